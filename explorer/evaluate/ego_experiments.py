"""The experiments of the two-hop PageRank paper, as tidy tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from explorer.ego.pagerank import SOLVERS
from explorer.ego.view import EgoView
from explorer.ego.view_data import TEST_SETS
from explorer.errors import check_choice, check_kind
from explorer.evaluate.summary import with_standard_errors
from explorer.graph.types import Circle, NodeRefs
from explorer.measures.roc import roc
from explorer.runtime import progress


def auc_by_labels(
    view: EgoView,
    counts: Sequence[int],
    *,
    choice: str = "degree",
    method: str = "ppr",
    truth: Circle | None = None,
    rounds: int = 20,
    paper_protocol: bool = False,
) -> pd.DataFrame:
    """How a ranker of friends gains from more positive labels.

    Parameters
    ----------
    view
        An observer's view, from `ego_view`.
    counts
        The numbers of labels to try.
    choice
        Pick them by "degree" or at "random".
    method
        A name for `EgoView.rank`.
    truth
        The circle: a known community's name, or its members' ids. By default, the observer's own community.
    rounds
        How many random picks to average.
    paper_protocol
        Count labelled nodes too and, in the whole view, the observer, as the paper does.

    Returns
    -------
    DataFrame
        The AUC on both test sets, for each count.

    References
    ----------
    Hu and Lau, *Localized Algorithm of Community Detection on Large-Scale Decentralized Social Networks*.

    Examples
    --------
    >>> import explorer as ex
    >>> len(ex.evaluate.auc_by_labels(ex.ego_view(ex.datasets.karate(), 1), [1, 3]))
    4
    """
    check_kind("view", view, EgoView, "what ego_view gives")
    is_random = check_choice("choice", choice, ("degree", "random")) == "random"
    members, records = view.truth_mask(truth), []
    with progress.steps("Ranking", len(counts)) as advance:
        for count in counts:
            for test in TEST_SETS:
                for round_ in range(rounds if is_random else 1):
                    chosen = (
                        view.random_positives(count, truth=truth, test=test, random_state=round_)
                        if is_random
                        else view.top_positives(count, truth=truth)
                    )
                    yes = view.data.view_rows(chosen)
                    rows = (
                        view.data.test_rows(test)
                        if paper_protocol
                        else np.setdiff1d(view.data.test_rows(test), yes, assume_unique=True)
                    )
                    scores = view.rankers.scores(method, yes, yes[:0])
                    records.append({"labels": count, "test": test, "auc": roc(scores[rows], members[rows]).auc})
            advance(1)
    return with_standard_errors(pd.DataFrame(records), ["test", "labels"], ["auc"])


def convergence(
    view: EgoView, positives: NodeRefs, tolerances: Sequence[float] = tuple(10.0 ** -np.arange(1, 8))
) -> pd.DataFrame:
    """The cost and accuracy of the PageRank solvers.

    Parameters
    ----------
    view
        An observer's view, from `ego_view`.
    positives
        Those known to be in the circle.
    tolerances
        The L1 errors to ask for.

    Returns
    -------
    DataFrame
        For each solver and tolerance, the edges visited and the L1 error reached.

    References
    ----------
    Hu and Lau, *Localized Algorithm of Community Detection on Large-Scale Decentralized Social Networks*.

    Examples
    --------
    >>> import explorer as ex
    >>> len(ex.evaluate.convergence(ex.ego_view(ex.datasets.karate(), 1), [2], [1e-3]))
    3
    """
    check_kind("view", view, EgoView, "what ego_view gives")
    restart = np.zeros(view.graph.n_nodes)
    restart[np.append(view.data.view_rows(positives), view.data.centre)] = 1
    exact, _ = view.rankers.walk(restart, 0.9, "power", 1e-12)
    runs = (
        (solver, tolerance, *view.rankers.walk(restart, 0.9, solver, tolerance))
        for solver in SOLVERS
        for tolerance in tolerances
    )
    records = [(solver, tolerance, work, np.abs(rank - exact).sum()) for solver, tolerance, rank, work in runs]
    return pd.DataFrame(records, columns=["solver", "tolerance", "edges_visited", "error"])
