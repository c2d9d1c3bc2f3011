"""The verdict on a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from explorer.graph.conditions import Condition
from explorer.graph.questions import Question
from explorer.graph.report import Report
from explorer.io.cells.rows import Row, cell_at
from explorer.io.options import Options

TABLE_FORMATS = ("edges", "adjacency", "nominations", "matrix", "incidence")


class NotEdges(Question):
    """The table describes accounts, and has no edges."""


class OwnOutput(NotEdges):
    """The table is a result that this product wrote."""


class Filter(NamedTuple):
    column: int
    condition: Condition


@dataclass(frozen=True)
class Shape:
    """What a table is, and which of its columns hold what.

    `kind` is one of `TABLE_FORMATS`; or "lists", with several ids in a cell; "dicts", with networkx's attributes in
    the last column; or "interactions", with Cytoscape's ``a (knows) b`` in the column `source`.
    """

    kind: str
    source: int = 0
    targets: tuple[int, ...] = (1,)
    weight: int | None = None
    direction: int | None = None  # Gephi's Type column
    says_follows: bool = False
    bipartite: bool = False
    has_row_names: bool = False
    list_column: int | None = None
    list_separator: str = ""
    nobody: frozenset[str] = frozenset()  # what stands for "no one" among nominations
    whole_numbers: bool = False
    filters: tuple[Filter, ...] = ()

    @property
    def target(self) -> int:
        return self.targets[0]

    def keeps(self, columns: Sequence[pa.Array | pa.ChunkedArray], options: Options, report: Report) -> np.ndarray:
        """Which rows pass the filters, given the column of each."""
        pairs = zip(self.filters, columns, strict=True)
        kept = np.logical_and.reduce([each.condition.keeps(cells, options.day_first) for each, cells in pairs])
        report.filtered += int((~kept).sum())
        return kept

    def kept_rows(self, rows: list[Row], options: Options, report: Report) -> list[Row]:
        if not self.filters or not rows:
            return rows
        columns = [pa.array([cell_at(row.cells, at) for row in rows], pa.large_string()) for at, _ in self.filters]
        return [row for row, is_kept in zip(rows, self.keeps(columns, options, report), strict=True) if is_kept]
