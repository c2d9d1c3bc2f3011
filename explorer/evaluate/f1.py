"""The block-model paper's protocol: a random community, a random seed in it, and F1 without the seed."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from explorer.clustering.methods import partition
from explorer.errors import InputError, check_choice, check_count, check_table
from explorer.evaluate.summary import with_standard_errors
from explorer.evaluate.truth_columns import check_evidence, named_with
from explorer.graph.graph import Graph, check_graph
from explorer.graph.nodes import as_list
from explorer.graph.types import Evidence, Id
from explorer.local.methods import METHODS, detect
from explorer.runtime import progress
from explorer.sketch.index import Index

MEASURES = ("f1", "precision", "recall", "size", "seconds")
GLOBAL_METHODS = ("gsbm", "gdcbm")
Finder = Callable[[list[Any]], Any]


def known_communities(graph: Graph, smallest: int) -> list[tuple[str, np.ndarray]]:
    """The name and rows of each known community of at least this size."""
    found = [(name, rows) for name, rows in check_graph(graph).truth.items() if len(rows) >= smallest]
    if not found:
        raise InputError(
            f"This needs a known community of {smallest} or more. Give some with read_graph(communities=...)."
        )
    return found


def draw_seeds(graph: Graph, draws: int, seeds: int = 1, random_state: int = 0) -> list[tuple[str, np.ndarray]]:
    """Each draw is a community's name and some of its rows."""
    known, random = (
        known_communities(graph, check_count("seeds", seeds) + 2),
        np.random.default_rng(check_count("random_state", random_state, 0)),
    )
    picks = random.integers(len(known), size=check_count("draws", draws))
    return [(known[at][0], random.choice(known[at][1], seeds, replace=False)) for at in picks]


def overlap(found: np.ndarray, truth: np.ndarray, seeds: np.ndarray) -> dict[str, float]:
    """F1, precision and recall of some rows, with the seeds left out of both sets."""
    found, truth = found[~np.isin(found, seeds)], truth[~np.isin(truth, seeds)]
    hits = int(np.isin(found, truth).sum())
    return {
        "f1": 2 * hits / max(len(found) + len(truth), 1),
        "precision": hits / max(len(found), 1),
        "recall": hits / max(len(truth), 1),
    }


def _finder(
    graph: Graph,
    name: str,
    how: Mapping[str, Any] | Callable[[list[Id]], Iterable[Id]],
    index: Index | None,
    random_state: int,
) -> Finder:
    if callable(how):
        return how
    if name in GLOBAL_METHODS:
        whole = partition(graph, name, random_state=random_state, **{"louvain_start": False, **how})
        return lambda seeds: whole.around(seeds)
    check_evidence(graph, how.get("evidence", ()), [name])
    return partial(detect, graph, method=name, index=index, random_state=random_state, **how)


def f1_trials(
    graph: Graph,
    methods: Sequence[str] | Mapping[str, Any],
    *,
    draws: int = 100,
    seeds: int = 1,
    evidence: Evidence = (),
    index: Index | None = None,
    random_state: int = 0,
) -> pd.DataFrame:
    """Try methods on random seeds from random known communities. All get the same draws, and seeds are not scored.

    Parameters
    ----------
    graph
        A graph with known communities.
    methods
        Names for `detect`, or a dict from a name to its parameters or to a function from seed ids to member ids. "gsbm"
        and "gdcbm" will do too; as in the paper, they start from single nodes only.
    draws
        How many times to draw.
    seeds
        The number of seeds in a draw.
    evidence
        Columns for "auto" to use, as in `detect`. The one that holds the known communities is refused.
    index
        The graph's index, for the methods that use signatures. By default one is built if needed.
    random_state
        Fixes any random choices.

    Returns
    -------
    DataFrame
        A row for each draw and method, with F1, precision, recall, size and time.

    References
    ----------
    van Laarhoven, *Generative models for local network community detection*.

    Examples
    --------
    >>> import explorer as ex
    >>> len(ex.evaluate.f1_trials(ex.datasets.karate(), ["auto", "bfs"], draws=5))
    10
    """
    chosen = (
        methods
        if isinstance(methods, Mapping)
        else {check_choice("method", name, (*METHODS, *GLOBAL_METHODS)): {} for name in as_list(methods)}
    )
    drawn, records = draw_seeds(graph, draws, seeds, random_state), []
    check_evidence(graph, evidence, [name for name, how in chosen.items() if not callable(how)])
    if as_list(evidence):
        chosen = {**chosen, "auto": {"evidence": evidence, **chosen["auto"]}}
    with progress.steps("Running methods on random seeds", len(drawn) * len(chosen)) as advance:
        for name, how in chosen.items():
            find = _finder(graph, name, how, index, random_state)
            title = name if callable(how) else named_with(graph, name, how.get("evidence", ()))
            find(graph.nodes.ids_at(drawn[0][1]))  # loads the kernels, which is not the method's own time
            for number, (community, rows) in enumerate(drawn):
                ids, start = graph.nodes.ids_at(rows), time.perf_counter()
                answer = find(ids)
                seconds = time.perf_counter() - start
                found = answer.rows if getattr(answer, "nodes", None) is graph.nodes else graph.nodes.rows(answer)
                scores = overlap(found, graph.truth[community], rows)
                records.append(
                    {
                        "method": title,
                        "draw": number,
                        "community": community,
                        **scores,
                        "size": len(found),
                        "seconds": seconds,
                    }
                )
                advance(1)
    return pd.DataFrame(records)


def leaderboard(trials: pd.DataFrame) -> pd.DataFrame:
    """Sum up `f1_trials`.

    Parameters
    ----------
    trials
        What it gave.

    Returns
    -------
    DataFrame
        Means with standard errors, best F1 first. ``p_value`` is a paired t-test of F1 against the best method.

    Examples
    --------
    >>> import explorer as ex
    >>> len(ex.evaluate.leaderboard(ex.evaluate.f1_trials(ex.datasets.karate(), ["auto", "bfs"], draws=5)))
    2
    """
    from scipy.stats import t

    check_table("trials", trials, ("method", "draw", *MEASURES), "f1_trials")
    board = with_standard_errors(trials, ["method"], MEASURES).sort_values("f1", ascending=False, ignore_index=True)
    scores = trials.pivot(index="draw", columns="method", values="f1")
    gaps = scores.rsub(scores[board.method[0]], axis=0)
    p_values = pd.Series(2 * t.sf((gaps.mean() / gaps.sem()).abs(), len(gaps) - 1), gaps.columns).fillna(1.0)
    return board.assign(p_value=p_values[board.method].to_numpy())
