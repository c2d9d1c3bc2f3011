"""The MinHash paper's evaluations: recall curves, and how the Jaccard estimate improves with more hashes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from explorer.errors import check_count, check_table
from explorer.evaluate.f1 import known_communities
from explorer.evaluate.summary import with_standard_errors
from explorer.evaluate.truth_columns import check_evidence, named_with
from explorer.figures.curves import UNIT_SQUARE, Curves
from explorer.graph.graph import Graph
from explorer.graph.nodes import as_list
from explorer.graph.results import best_first
from explorer.graph.types import Evidence
from explorer.local.methods import detect
from explorer.runtime import progress
from explorer.sketch.index import Index

SHORT_WALKS = ("ppr3", "ppr3/degree")
GRID = np.linspace(0, 1, 51)
AXES = ("Accounts added, over those to find", "Recall")


def recall_curve(ranked: np.ndarray, truth: np.ndarray, seeds: np.ndarray) -> np.ndarray:
    """Recall after 0, 1, ... additions, up to as many as there are members to find. Seeds are left out."""
    wanted = np.setdiff1d(truth, seeds)
    hits = np.isin(ranked[~np.isin(ranked, seeds)][: len(wanted)], wanted)
    return np.cumsum(np.pad(hits, (1, len(wanted) - len(hits)))) / max(len(wanted), 1)


def recall_area(curve: np.ndarray) -> float:
    """A perfect ranking scores 0.5."""
    return float(np.trapezoid(curve, np.linspace(0, 1, len(curve))))


def _ranked_rows(
    graph: Graph, index: Index | None, method: str, seeds: np.ndarray, size: int, exact: bool, evidence: Evidence
) -> np.ndarray:
    if method in SHORT_WALKS:
        matrix, degrees = graph.undirected.matrix(), np.maximum(graph.undirected.degrees(), 1)
        rank = restart = np.isin(np.arange(graph.n_nodes), seeds) / len(seeds)
        for _ in range(3):
            rank = 0.85 * (matrix @ (rank / degrees)) + 0.15 * restart
        return best_first(rank if method == "ppr3" else rank / degrees, size)
    if index is not None and method in ("ms", "ac"):
        known = index.nodes.ids_at(index.data.index_rows(seeds))
        return index.data.graph_rows[index.expand(known, size, method=method, exact=exact).rows] if known else seeds
    return (
        detect(graph, graph.nodes.ids_at(seeds), method, evidence=evidence if method == "auto" else ())
        .ranking(size)
        .rows
    )


def recall_trials(
    graph: Graph,
    methods: Sequence[str] = ("ms", "ac", *SHORT_WALKS),
    *,
    seeds: int = 5,
    draws: int = 5,
    smallest: int = 26,
    evidence: Evidence = (),
    index: Index | None = None,
    exact: bool = False,
    random_state: int = 0,
) -> pd.DataFrame:
    """Measure how soon rankings find the members of known communities.

    Parameters
    ----------
    graph
        A graph with known communities.
    methods
        Names for `detect`; or "ppr3", the paper's three-step PageRank, and "ppr3/degree", the same over degree.
    seeds
        The number of seeds in a draw.
    draws
        How many times to draw from each community.
    smallest
        The fewest members that a community must have.
    evidence
        Columns for "auto" to use, as in `detect`. The one that holds the known communities is refused.
    index
        The graph's index, for the methods that use signatures. By default one is built if needed.
    exact
        Use the graph's own sets, not the signatures. The graph must be at hand.
    random_state
        Fixes any random choices.

    Returns
    -------
    DataFrame
        The recall ``curve`` and its ``area`` for each draw and method. A perfect ranking has area 0.5.

    References
    ----------
    Chamberlain, Levy-Kramer and others, *Real-Time Community Detection in Large Social Networks on a Laptop*.

    Examples
    --------
    >>> import explorer as ex
    >>> len(ex.evaluate.recall_trials(ex.datasets.karate(), ["ms"], draws=2, smallest=10))
    4
    """
    communities = known_communities(graph, max(check_count("smallest", smallest, 0), check_count("seeds", seeds) + 1))
    check_evidence(graph, evidence, methods)
    if index is None and {"ms", "ac"} & set(methods):
        index = Index.build(graph)
    random, records = np.random.default_rng(random_state), []
    with progress.steps("Measuring recall", len(communities)) as advance:
        for name, members in communities:
            for draw in range(check_count("draws", draws)):
                chosen = np.sort(random.choice(members, seeds, replace=False))
                for method in methods:
                    curve = recall_curve(
                        _ranked_rows(graph, index, method, chosen, len(members), exact, evidence), members, chosen
                    )
                    on_grid = np.interp(GRID, np.linspace(0, 1, len(curve)), curve)
                    records.append(
                        {
                            "method": named_with(graph, method, evidence),
                            "community": name,
                            "draw": draw,
                            "area": recall_area(curve),
                            "curve": on_grid,
                        }
                    )
            advance(1)
    return pd.DataFrame(records)


def recall_areas(trials: pd.DataFrame) -> pd.DataFrame:
    """Sum up `recall_trials` as a table.

    Parameters
    ----------
    trials
        What it gave.

    Returns
    -------
    DataFrame
        Each method's mean area, with its standard error.

    Examples
    --------
    >>> import explorer as ex
    >>> len(ex.evaluate.recall_areas(ex.evaluate.recall_trials(ex.datasets.karate(), ["ms", "ac"], smallest=10)))
    2
    """
    check_table("trials", trials, ("method", "area"), "recall_trials")
    return with_standard_errors(trials, ["method"], ["area"])


def recall_curves(trials: pd.DataFrame) -> Curves:
    """Sum up `recall_trials` as a chart.

    Parameters
    ----------
    trials
        What it gave.

    Returns
    -------
    Curves
        Each method's mean curve.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.evaluate.recall_curves(ex.evaluate.recall_trials(ex.datasets.karate(), smallest=10)).save("recall.svg")
    """
    check_table("trials", trials, ("method", "area", "curve"), "recall_trials")
    groups = trials.groupby("method", sort=False)
    lines = {f"{name} {own.area.mean():.3f}": (GRID, np.mean(own.curve.tolist(), axis=0)) for name, own in groups}
    return Curves("Recall", AXES, lines, UNIT_SQUARE, note="The number after each method is the area under its curve.")


def sketch_accuracy(
    graph: Graph,
    hashes: Sequence[int] = (10, 30, 100, 300, 1000),
    *,
    accounts: int = 50,
    random_state: int = 0,
    **options: Any,
) -> pd.DataFrame:
    """How the estimates of similarity improve with more hashes.

    Parameters
    ----------
    graph
        The graph.
    hashes
        The lengths of signature to try.
    accounts
        How many random accounts to compare, each with all that share a follower with it.
    random_state
        Fixes any random choices.
    **options
        Those of `Index.build`.

    Returns
    -------
    DataFrame
        The mean absolute Jaccard ``error``, and Spearman's ``rank_correlation`` with the exact values, by length.

    Examples
    --------
    >>> import explorer as ex
    >>> len(ex.evaluate.sketch_accuracy(ex.datasets.karate(), [10, 100]))
    2
    """
    from scipy.stats import spearmanr

    records = []
    for count in as_list(hashes):
        index = Index.build(graph, hashes=count, bands=1, random_state=random_state, **options)
        exact = index.data.exact_sets
        for row in np.random.default_rng(random_state).permutation(len(index))[
            : check_count("accounts", accounts), None
        ]:
            others = np.setdiff1d(exact.overlapping(row), row)
            truth, estimate = exact.between(others, row)[:, 0], index.data.similarity().between(others, row)[:, 0]
            if len(others) > 2 and np.ptp(truth):
                correlation = spearmanr(truth, estimate).statistic if np.ptp(estimate) else 0.0
                records.append(
                    {"hashes": count, "error": np.abs(truth - estimate).mean(), "rank_correlation": correlation}
                )
    table = pd.DataFrame(records, columns=["hashes", "error", "rank_correlation"])
    return with_standard_errors(table, ["hashes"], ["error", "rank_correlation"])
