"""What a file would be read as: its first rows, the decisions, and the graph or the reason why there is none."""

from typing import Any, NamedTuple

from explorer.graph.errors import InputError
from explorer.graph.graph import Graph
from explorer.graph.report import Report
from explorer.io.read import read_with

_MOST_ROWS = 300_000


class Preview(NamedTuple):
    """`report` holds whatever was decided before any `problem`."""

    report: Report
    graph: Graph | None = None
    problem: InputError | None = None

    @property
    def is_partial(self) -> bool:
        return "stopped_early" in self.report.settings


def preview(arguments: dict[str, Any]) -> Preview:
    """`arguments` are those of `read_graph`. Of a long file only the start is read."""
    report = Report()
    try:
        return Preview(report, read_with(arguments, report, _MOST_ROWS))
    except InputError as problem:
        return Preview(report, problem=problem)
