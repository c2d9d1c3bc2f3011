"""Scoring a ranker on the observer's own labels."""

import numpy as np

from explorer.ego.rankers import USES_LABELS, Rankers
from explorer.ego.view_data import ViewData
from explorer.measures.roc import Roc, roc


def cross_validated(
    view: ViewData, rankers: Rankers, method: str, yes: np.ndarray, no: np.ndarray, *, test: str, folds: int
) -> Roc:
    """Scores of different folds are not comparable, so each label's becomes the share of the test set that it beats."""
    labelled, is_yes = np.concatenate([yes, no]), np.arange(len(yes) + len(no)) < len(yes)
    if method not in USES_LABELS:
        folds = 1
    fold_of, standing = np.arange(len(labelled)) % folds, np.empty(len(labelled))
    for fold in range(folds):
        is_held = fold_of == fold
        scores = rankers.scores(method, labelled[~is_held & is_yes], labelled[~is_held & ~is_yes])
        field = np.sort(scores[np.setdiff1d(np.union1d(view.test_rows(test), labelled), labelled[~is_held])])
        below, up_to = (field.searchsorted(scores[labelled[is_held]], side) for side in ("left", "right"))
        standing[is_held] = (below + up_to) / 2 / len(field)
    return roc(standing, is_yes)
