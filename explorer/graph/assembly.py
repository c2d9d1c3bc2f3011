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
    is_loop = tails == heads
    report.self_loops = len(np.unique(tails[is_loop]))
    if report.self_loops:
        tails, heads, weights = tails[~is_loop], heads[~is_loop], None if weights is None else weights[~is_loop]
    edges = Adjacency.from_pairs(len(keys), tails, heads, weights, both_ways=not directed, summed=summed)
    popularity = np.bincount(edges.indices, minlength=len(keys)) if directed else edges.degrees()
    graph = Graph(Nodes(keys, popularity, split), edges, directed, report)
    report.repeats = listed - report.self_loops - graph.n_edges
    return graph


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
