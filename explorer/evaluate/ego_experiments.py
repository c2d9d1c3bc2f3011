"""The experiments of the two-hop PageRank paper, as tidy tables."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from explorer.ego.pagerank import SOLVERS
from explorer.ego.view import TEST_SETS, EgoView
from explorer.evaluate.roc import roc
from explorer.evaluate.summary import with_standard_errors
from explorer.graph.errors import check_choice
from explorer.runtime import progress


def auc_by_labels(
    view: EgoView,
    counts: Sequence[int],
    *,
    choice: str = "degree",
    method: str = "ppr",
    truth: Any = None,
    rounds: int = 20,
    paper_protocol: bool = False,
) -> pd.DataFrame:
    """AUC on both test sets against the number of positive labels, chosen by "degree" or at "random"."""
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
                    yes = view.view_rows(chosen)
                    rows = (
                        view.test_rows(test)
                        if paper_protocol
                        else np.setdiff1d(view.test_rows(test), yes, assume_unique=True)
                    )
                    scores = view.scores(method, yes, yes[:0])
                    records.append({"labels": count, "test": test, "auc": roc(scores[rows], members[rows]).auc})
            advance(1)
    return with_standard_errors(pd.DataFrame(records), ["test", "labels"], ["auc"])


def convergence(
    view: EgoView, positives: Any, tolerances: Sequence[float] = tuple(10.0 ** -np.arange(1, 8))
) -> pd.DataFrame:
    """For each solver and tolerance, the edges visited and the L1 error reached."""
    restart = np.zeros(view.graph.n_nodes)
    restart[np.append(view.view_rows(positives), view.centre)] = 1
    exact, _ = view.walk(restart, 0.9, "power", 1e-12)
    runs = (
        (solver, tolerance, *view.walk(restart, 0.9, solver, tolerance))
        for solver in SOLVERS
        for tolerance in tolerances
    )
    records = [(solver, tolerance, work, np.abs(rank - exact).sum()) for solver, tolerance, rank, work in runs]
    return pd.DataFrame(records, columns=["solver", "tolerance", "edges_visited", "error"])
