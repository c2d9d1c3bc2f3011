"""Choosing where a ranking ends. Each function gives the least score that still counts as in the circle."""

import numpy as np

from explorer.errors import InputError, check_range
from explorer.graph.types import Scores

_HEAVY_TAIL = 20  # the top score over the median


def _falling(scores: Scores) -> np.ndarray:
    try:
        values = np.asarray(getattr(scores, "scores", scores), float)
    except (TypeError, ValueError):
        values = np.array(np.nan)
    if values.ndim != 1:
        raise InputError(f"scores must be a ranking or a list of numbers, not this {type(scores).__name__}.")
    if not len(values):
        raise InputError("There are no scores to choose a threshold from.")
    return np.sort(values)[::-1]


def threshold_at_share(scores: Scores, share: float) -> float:
    """The threshold that keeps the best share of the scores, and any that tie with the last.

    Parameters
    ----------
    scores
        A ranking, or just its scores.
    share
        From 0 to 1.

    Returns
    -------
    float
        The least score that counts as in the circle.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.threshold_at_share([9, 8, 2, 1], 0.5)
    8.0
    """
    values = _falling(scores)
    count = round(check_range("share", share, 0, 1) * len(values))
    return float(values[count - 1]) if count else np.inf


def threshold_from_prior(scores: Scores, share: float = 0.5, *, tpr: float = 0.9, fpr: float = 0.19) -> float:
    """The threshold that aims at a point of the ROC curve, given the circle's likely share.

    Parameters
    ----------
    scores
        A ranking, or just its scores.
    share
        The share of the nodes that you believe to be in the circle.
    tpr
        The true positive rate to aim at.
    fpr
        The false positive rate to aim at.

    Returns
    -------
    float
        The least score that counts as in the circle.

    References
    ----------
    Hu and Lau, *Localized Algorithm of Community Detection on Large-Scale Decentralized Social Networks*, section V-D.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.threshold_from_prior([9, 8, 2, 1], 0.5)
    8.0
    """
    share = check_range("share", share, 0, 1)
    return threshold_at_share(
        scores, check_range("tpr", tpr, 0, 1) * share + check_range("fpr", fpr, 0, 1) * (1 - share)
    )


def threshold_at_sharp_drop(scores: Scores) -> float:
    """The threshold at the sharp drop in the scores, which the two-hop paper leaves open.

    The widest gap alone nearly always comes after the first few nodes. So first find the split that best separates two
    levels of score (Otsu's), and take the widest gap near it. Heavy-tailed scores are compared as logarithms.

    Parameters
    ----------
    scores
        A ranking, or just its scores.

    Returns
    -------
    float
        The least score that counts as in the circle.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.threshold_at_sharp_drop([9, 8, 7, 2, 1])
    7.0
    """
    values = _falling(scores)
    if values[0] == values[-1]:
        return float(values[0])
    levels, positive = values, values[values > 0]
    if values[-1] >= 0 and values[0] > _HEAVY_TAIL * np.median(positive) and positive[0] > positive[-1]:
        levels = np.log(values + 0.2 * np.median(positive))
    n, above = len(values), np.arange(1, len(values))
    sums, gaps = np.cumsum(levels - levels.mean())[:-1], -np.diff(levels)
    split = int(np.argmax(np.where(gaps > 0, sums**2 / (above * (n - above)), -1)))
    reach = min(split, n - split) // 10
    return float(values[split - reach + np.argmax(gaps[split - reach : split + reach + 1])])
