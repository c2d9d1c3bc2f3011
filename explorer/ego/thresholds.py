"""Choosing where a ranking ends. Each function gives the least score that still counts as in the circle."""

from typing import Any

import numpy as np

from explorer.graph.errors import InputError, check_range


def _falling(scores: Any) -> np.ndarray:
    values = np.asarray(getattr(scores, "scores", scores), float)
    if not len(values):
        raise InputError("There are no scores to choose a threshold from.")
    return np.sort(values)[::-1]


def threshold_at_share(scores: Any, share: float) -> float:
    """Keeps the best `share` of the scores, and any that tie with the last."""
    values = _falling(scores)
    count = round(check_range("share", share, 0, 1) * len(values))
    return float(values[count - 1]) if count else np.inf


def threshold_from_prior(scores: Any, share: float = 0.5, *, tpr: float = 0.9, fpr: float = 0.19) -> float:
    """Aim at the ROC point (`fpr`, `tpr`), believing that `share` of the nodes are in the circle (section V-D)."""
    share = check_range("share", share, 0, 1)
    return threshold_at_share(
        scores, check_range("tpr", tpr, 0, 1) * share + check_range("fpr", fpr, 0, 1) * (1 - share)
    )


def threshold_at_sharp_drop(scores: Any) -> float:
    """The sharp drop that the paper leaves open.

    The widest gap alone nearly always comes after the first few nodes. So first find the split that best separates
    two levels of score (Otsu's), and take the widest gap near it. Heavy-tailed scores are compared as logarithms.
    """
    values = _falling(scores)
    if values[0] == values[-1]:
        return float(values[0])
    levels, positive = values, values[values > 0]
    if values[-1] >= 0 and values[0] > 20 * np.median(positive) and positive[0] > positive[-1]:
        levels = np.log(values + 0.2 * np.median(positive))
    n, above = len(values), np.arange(1, len(values))
    sums, gaps = np.cumsum(levels - levels.mean())[:-1], -np.diff(levels)
    split = int(np.argmax(np.where(gaps > 0, sums**2 / (above * (n - above)), -1)))
    reach = min(split, n - split) // 10
    return float(values[split - reach + np.argmax(gaps[split - reach : split + reach + 1])])
