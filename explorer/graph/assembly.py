"""From columns of ids to a graph."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from explorer.graph import ids as id_columns
from explorer.graph.adjacency import Adjacency
from explorer.graph.graph import Graph
from explorer.graph.ids import IdColumn
from explorer.graph.nodes import Nodes
from explorer.graph.report import Report

Factorize: TypeAlias = Callable[[Sequence[IdColumn]], tuple[IdColumn, list[np.ndarray]]]


def graph_from_edges(
    sources: IdColumn,
    targets: IdColumn,
    weights: np.ndarray | None = None,
    *,
    directed: bool = False,
    bipartite: bool = False,
    summed: bool = False,
    also: tuple[IdColumn, IdColumn] | None = None,
    report: Report | None = None,
    factorize: Factorize = id_columns.factorize,
) -> Graph:
    """Build a graph from id columns. `also` lists nodes of the first and second column that may have no edge."""
    report = report or Report()
    first_extra, second_extra = also or (np.empty(0, np.int64),) * 2
    if bipartite:
        keys, split, tails, heads = _two_sides(sources, targets, first_extra, second_extra, factorize)
    else:
        keys, (tails, heads, _, _) = factorize([sources, targets, first_extra, second_extra])
        split = 0
    listed = len(tails)
    loops = np.flatnonzero(tails == heads)
    report.self_loops = len(np.unique(tails[loops]))
    if report.self_loops:
        tails, heads = _without(tails, loops), _without(heads, loops)
        weights = None if weights is None else _without(weights.copy(), loops)
    edges = Adjacency.from_pairs(len(keys), tails, heads, weights, both_ways=not directed, summed=summed)
    popularity = edges.in_degrees() if directed else edges.degrees()
    graph = Graph(Nodes(keys, popularity, split), edges, directed, report)
    report.repeats = listed - report.self_loops - graph.n_edges
    return graph


def _without(values: np.ndarray, places: np.ndarray) -> np.ndarray:
    """The last values are moved into these ascending places, as a copy of millions would take far longer."""
    kept = len(values) - len(places)
    values[places[places < kept]] = values[np.setdiff1d(np.arange(kept, len(values)), places, assume_unique=True)]
    return values[:kept]


def _two_sides(
    sources: IdColumn, targets: IdColumn, first_extra: IdColumn, second_extra: IdColumn, factorize: Factorize
) -> tuple[IdColumn, int, np.ndarray, np.ndarray]:
    """The ids of both sides, the size of the first, and the edges' ends as positions."""
    first, (tails, _) = factorize([sources, first_extra])
    second, (heads, _) = factorize([targets, second_extra])
    if id_columns.is_text(first) != id_columns.is_text(second):  # then both are kept, and sorted, as text
        first, second = id_columns.as_text(first).sort(), id_columns.as_text(second).sort()
        tails, heads = id_columns.locate(first, sources), id_columns.locate(second, targets)
    return id_columns.concatenate([first, second]), len(first), tails, heads + len(first)
