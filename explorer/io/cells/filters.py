"""The option ``where=`` on a table: which columns it means, and which rows pass."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from explorer.graph.conditions import Condition
from explorer.graph.report import Report
from explorer.io.cells import headings
from explorer.io.cells.column import Column
from explorer.io.cells.rows import Row, cell_at
from explorer.io.cells.sample import Sample
from explorer.io.options import Options


@dataclass(frozen=True)
class Filters:
    """The place of the column for each condition."""

    columns: tuple[int, ...] = ()
    conditions: tuple[Condition, ...] = ()
    day_first: bool | None = None

    def __bool__(self) -> bool:
        return bool(self.conditions)

    def keeps(self, columns: Sequence[pa.Array | pa.ChunkedArray], report: Report) -> np.ndarray:
        """Which rows pass, given the cells of each of the `columns`."""
        pairs = zip(self.conditions, columns, strict=True)
        kept = np.logical_and.reduce([condition.keeps(cells, self.day_first) for condition, cells in pairs])
        report.filtered += int((~kept).sum())
        return kept

    def kept_rows(self, rows: list[Row], report: Report) -> list[Row]:
        if not self or not rows:
            return rows
        columns = [pa.array([cell_at(row.cells, at) for row in rows], pa.large_string()) for at in self.columns]
        return [row for row, is_kept in zip(rows, self.keeps(columns, report), strict=True) if is_kept]


def find_filters(sample: Sample, ends: Collection[int], weight: int | None, options: Options) -> Filters:
    """``weight`` and ``time`` also find their columns where those have other names, or none."""
    columns, names = [], [name.casefold() for name in sample.names]
    for condition in options.conditions:
        wanted = condition.column.casefold()
        at = weight if wanted == "weight" else None
        if wanted in ("time", "date", "year") and wanted not in names:
            at = next((each.at for each in sample.columns() if each.at not in ends and _is_dated(each)), None)
        columns.append(sample.find("where", condition.column).at if at is None else at)
    return Filters(tuple(columns), options.conditions, options.day_first)


def _is_dated(column: Column) -> bool:
    is_headed_so = {"date", "time", "timestamp"} & set(headings.words(column.heading))
    return column.kind == "date" or column.is_unix_time or bool(is_headed_so)
