"""Scoring seeded methods on a user's own yes and no, where there is no ground truth."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from explorer.errors import check_count
from explorer.graph.graph import Graph
from explorer.graph.types import NodeRefs
from explorer.local.community import first_rows
from explorer.local.methods import detect, labelled_rows, unpack
from explorer.measures.roc import Roc, check_enough_labels, roc
from explorer.runtime import progress
from explorer.sketch.index import Index

_DEPTH = 3000  # ranks looked at; accounts further down tie


def held_out_ranks(
    data: Graph | Index,
    seeds: NodeRefs,
    negatives: NodeRefs,
    *,
    methods: Sequence[str] | Mapping[str, Mapping[str, Any]] = ("auto",),
    folds: int = 5,
) -> pd.DataFrame:
    """Where each method ranks each labelled account when it is given only the labels of the other folds.

    Parameters
    ----------
    data
        A Graph or an Index.
    seeds, negatives
        The accounts labelled yes, and no. It takes three of each.
    methods
        Names for `detect`, or a dict from a name to its parameters.
    folds
        Into how many parts the labels are split.

    Returns
    -------
    DataFrame
        A row for each method and label: ``id``, ``is_yes``, ``rank`` (infinite if it was not reached), and ``chosen``,
        which is true if it was inside the method's own cut.

    Examples
    --------
    >>> import explorer as ex
    >>> ranks = ex.evaluate.held_out_ranks(ex.datasets.karate(), [1, 2, 4], [33, 34, 30])
    >>> bool(ranks[ranks.is_yes]["rank"].max() < ranks[~ranks.is_yes]["rank"].min())
    True
    """
    nodes = unpack(data)[2]
    yes, no, _ = labelled_rows(nodes, seeds, negatives, ())
    check_enough_labels(len(yes), len(no))
    chosen = methods if isinstance(methods, Mapping) else {name: {} for name in methods}
    labelled, is_yes = np.concatenate([yes, no]), np.arange(len(yes) + len(no)) < len(yes)
    folds = min(check_count("folds", folds, 2), len(yes), len(no))
    fold_of, records = np.arange(len(labelled)) % folds, []
    with progress.steps("Cross-validating", len(chosen) * folds) as advance:
        for method, parameters in chosen.items():
            for is_held in (fold_of == fold for fold in range(folds)):
                given_yes, given_no = (nodes.ids_at(labelled[~is_held & side]) for side in (is_yes, ~is_yes))
                found = detect(data, given_yes, method, negatives=given_no, **parameters)
                others = first_rows(found, found.n_seeds + _DEPTH)[found.n_seeds :].tolist()
                rank_of = {row: rank for rank, row in enumerate(others, 1)}
                for row, answer in zip(labelled[is_held].tolist(), is_yes[is_held].tolist(), strict=True):
                    records.append(
                        (method, nodes.ids_at([row])[0], answer, rank_of.get(row, np.inf), row in found.rows)
                    )
                advance(1)
    return pd.DataFrame(records, columns=["method", "id", "is_yes", "rank", "chosen"])


def curves_of(ranks: pd.DataFrame) -> dict[str, Roc]:
    """A ROC curve for each method of `held_out_ranks`."""
    return {str(name): roc(1 / own["rank"], own.is_yes) for name, own in ranks.groupby("method", sort=False)}


def cross_validate(
    data: Graph | Index,
    seeds: NodeRefs,
    negatives: NodeRefs,
    *,
    methods: Sequence[str] | Mapping[str, Mapping[str, Any]] = ("auto",),
    folds: int = 5,
) -> dict[str, Roc]:
    """Each method's ROC curve on your own labels, every label being scored by a ranking made without it.

    Suggested accounts are the doubtful ones, so they give lower curves than accounts picked at random would.

    Parameters
    ----------
    data, seeds, negatives, methods, folds
        As in `held_out_ranks`.

    Returns
    -------
    dict[str, Roc]
        A curve for each method.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.evaluate.cross_validate(ex.datasets.karate(), [1, 2, 4], [33, 34, 30], methods=["auto", "ppr"])["ppr"].auc
    1.0
    """
    return curves_of(held_out_ranks(data, seeds, negatives, methods=methods, folds=folds))
