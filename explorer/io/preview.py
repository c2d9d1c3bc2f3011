"""What a file would be read as: its first rows, the decisions, and the graph or the reason why there is none."""

from typing import Any, NamedTuple

import numpy as np

from explorer.errors import InputError
from explorer.graph.graph import Graph
from explorer.graph.ids import id_column
from explorer.graph.report import Report
from explorer.io.read import read_with

_MOST_ROWS = 300_000


class RowRead(NamedTuple):
    """What one row became: the names at each end, of which it may have several or none, and the graph's weights."""

    sources: list[str]
    targets: list[str]
    weights: list[float]


class Preview(NamedTuple):
    """`report` holds whatever was decided before any `problem`."""

    report: Report
    graph: Graph | None = None
    problem: InputError | None = None

    @property
    def is_partial(self) -> bool:
        return "stopped_early" in self.report.settings

    def rows_read(self) -> list[RowRead]:
        """One for each of the report's `first_rows`. Of a file that is no table, its first edges."""
        graph = self.graph
        return [] if graph is None else [_as_in_graph(pairs, graph) for pairs in self.report.first_edges]


def _as_in_graph(pairs: list[tuple[str, str]], graph: Graph) -> RowRead:
    nodes, edges = graph.nodes, graph.following
    tails = nodes.locate(id_column(source for source, _ in pairs), 0 if graph.bipartite else None)
    heads = nodes.locate(id_column(target for _, target in pairs))
    sources, targets, weights = [], [], []
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        if tail >= 0 and len(places := np.flatnonzero(edges.of(tail) == head)):
            sources.append(tail)
            targets.append(head)
            if edges.weights is not None:
                weights.append(float(edges.weights[edges.indptr[tail] + places[0]]))
    return RowRead(nodes.names_at(list(dict.fromkeys(sources))), nodes.names_at(list(dict.fromkeys(targets))), weights)


def preview(arguments: dict[str, Any]) -> Preview:
    """`arguments` are those of `read_graph`. Of a long file only the start is read."""
    report = Report()
    try:
        return Preview(report, read_with(arguments, report, _MOST_ROWS))
    except InputError as problem:
        return Preview(report, problem=problem)
