"""ROC curves, AUC with ties, precision and recall, and the confusion matrix."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from explorer.errors import InputError, check_range, plural
from explorer.runtime.arrays import frozen

if TYPE_CHECKING:
    import pandas as pd

FEWEST_FOR_CURVES = 3  # labels of each kind


class Confusion(NamedTuple):
    """The four counts at one threshold."""

    true_positives: int
    false_negatives: int
    false_positives: int
    true_negatives: int

    @property
    def precision(self) -> float:
        """The share of those predicted that are positive."""
        return self.true_positives / max(self.true_positives + self.false_positives, 1)

    @property
    def recall(self) -> float:
        """The share of the positives that are predicted."""
        return self.true_positives / max(self.true_positives + self.false_negatives, 1)

    @property
    def false_positive_rate(self) -> float:
        """The share of the negatives that are predicted."""
        return self.false_positives / max(self.false_positives + self.true_negatives, 1)

    @property
    def accuracy(self) -> float:
        """The share of all that are judged rightly."""
        return (self.true_positives + self.true_negatives) / sum(self)


@dataclass(frozen=True, eq=False, repr=False)
class Roc:
    """A ROC curve, with one point for each distinct score after a first at infinity.

    Attributes
    ----------
    thresholds
        Falling. A node is predicted when its score is at least the threshold.
    true_positives, false_positives
        The counts at each threshold.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.roc([3, 2, 1], [True, False, True]).tpr.tolist()
    [0.0, 0.5, 0.5, 1.0]
    """

    thresholds: np.ndarray
    true_positives: np.ndarray
    false_positives: np.ndarray

    @property
    def tpr(self) -> np.ndarray:
        """The true positive rate, or recall, at each threshold."""
        return self.true_positives / self.true_positives[-1]

    recall = tpr

    @property
    def fpr(self) -> np.ndarray:
        """The false positive rate at each threshold."""
        return self.false_positives / self.false_positives[-1]

    @property
    def precision(self) -> np.ndarray:
        """The precision at each threshold."""
        return np.append(1, self.true_positives[1:] / (self.true_positives + self.false_positives)[1:])

    @property
    def auc(self) -> float:
        """The chance that a positive outscores a negative, a tie counting half."""
        return float(np.trapezoid(self.tpr, self.fpr))

    def confusion(self, threshold: float) -> Confusion:
        """The confusion matrix at one threshold.

        Parameters
        ----------
        threshold
            The least score that counts as predicted.

        Returns
        -------
        Confusion
            The four counts, with their precision and recall.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.roc([3, 2, 1], [True, False, True]).confusion(2).precision
        0.5
        """
        at = np.searchsorted(-self.thresholds, -check_range("threshold", threshold, -np.inf, np.inf), "right") - 1
        hits, alarms = int(self.true_positives[at]), int(self.false_positives[at])
        return Confusion(hits, int(self.true_positives[-1]) - hits, alarms, int(self.false_positives[-1]) - alarms)

    def to_frame(self) -> "pd.DataFrame":
        """The curve as a table.

        Returns
        -------
        DataFrame
            A row for each threshold.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.roc([3, 2, 1], [True, False, True]).to_frame().columns.tolist()
        ['threshold', 'fpr', 'tpr', 'precision']
        """
        import pandas as pd

        return pd.DataFrame(
            {"threshold": self.thresholds, "fpr": self.fpr, "tpr": self.tpr, "precision": self.precision}
        )

    def __repr__(self) -> str:
        return (
            f"<Roc: AUC {self.auc:.4f}, {self.true_positives[-1]:,} positive and {self.false_positives[-1]:,} negative>"
        )


def roc(scores: ArrayLike, truth: ArrayLike) -> Roc:
    """The ROC curve of any scores.

    Parameters
    ----------
    scores
        A number for each node; higher means more likely positive.
    truth
        Whether each node is positive. Both kinds must occur.

    Returns
    -------
    Roc
        The curve, with its ``auc``.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.roc([3, 2, 2, 1], [True, True, False, False]).auc
    0.875
    """
    scores, truth = _paired(scores, truth)
    if scores.shape != truth.shape or scores.ndim != 1 or np.isnan(scores).any():
        raise InputError("Give one score, not NaN, for each true or false.")
    if truth.all() or not truth.any():
        side = "in" if truth.any() else "outside"
        raise InputError(
            f"The test set has one class: its {plural(len(truth), 'node')} are all {side} the circle, and a curve "
            "needs both kinds. Use another circle or test set."
        )
    thresholds = np.unique(scores)[::-1]
    at_least = (len(own) - np.searchsorted(np.sort(own), thresholds) for own in (scores[truth], scores[~truth]))
    return Roc(frozen(np.append(np.inf, thresholds)), *(frozen(np.append(0, counts)) for counts in at_least))


def _paired(scores: ArrayLike, truth: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Two Series are matched by their index. Truth is true and false, or numbers of which those above 0 are true."""
    first, second = (getattr(each, "index", None) for each in (scores, truth))
    if hasattr(first, "equals") and hasattr(second, "equals") and set(first) == set(second) and second.is_unique:  # type: ignore[union-attr, arg-type]
        truth = truth.loc[first]  # type: ignore[union-attr]
    try:
        numbers, known = np.asarray(scores, float), np.asarray(truth, float)
    except (TypeError, ValueError):
        raise InputError("Scores must be numbers, and truth must be true or false for each.") from None
    if np.isnan(known).any():
        raise InputError(
            f"The truth of item {np.isnan(known).argmax()} is missing. Leave out those that are not known."
        )
    return numbers, known > 0


def check_enough_labels(n_yes: int, n_no: int) -> None:
    """Refuse to cross-validate on too few labels."""
    if min(n_yes, n_no) < FEWEST_FOR_CURVES:
        raise InputError(
            f"Too few answers for a curve: it needs {FEWEST_FOR_CURVES} yes and {FEWEST_FOR_CURVES} no, "
            f"and there are {n_yes} and {n_no}."
        )
