"""Some rows of a table in any format, and what can be seen of each column."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np

from explorer.graph.conditions import unix_unit
from explorer.graph.errors import first_few, shorten
from explorer.io.cells import headings
from explorer.io.cells.rows import Layout, is_date, is_number
from explorer.io.cells.values import WHOLE_FLOAT, YES_OR_NO

NOTHING = frozenset(("", "NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "None", "-", "."))
MOST_COLUMNS_COMPARED = 40
_MOST_CELLS_TYPED = 200
_INTEGER = re.compile(r"-?[0-9]{1,30}")


@dataclass(frozen=True, eq=False)
class Column:
    at: int
    heading: str  # empty if the table has no header, or only placeholders
    cells: list[str]  # those that are not empty

    @cached_property
    def meaning(self) -> str:
        return headings.meaning(self.heading)

    @cached_property
    def values(self) -> frozenset[str]:
        """Its distinct values, as ids would be read: ``2.0`` is ``2``."""
        return frozenset(cell.removesuffix(".0") for cell in self.cells) - NOTHING

    @cached_property
    def kind(self) -> str:
        """One of empty, yes or no, integer, decimal, date, prose and text."""
        cells = [cell for cell in self.cells[:: len(self.cells) // _MOST_CELLS_TYPED + 1] if cell not in NOTHING]
        if not cells:
            return "text" if self.cells else "empty"
        if {cell.lower() for cell in cells} <= {"true", "false", "yes", "no"}:
            return "yes or no"
        tests = {
            "integer": lambda cell: _INTEGER.fullmatch(cell) or (WHOLE_FLOAT.fullmatch(cell) and float(cell) % 1 == 0),
            "decimal": is_number,
            "date": is_date,
        }
        for kind, test in tests.items():
            if test(cells[-1][:400]) and all(test(cell[:400]) for cell in cells):
                return kind
        return "prose" if sum(cell.count(" ") > 6 for cell in cells) > len(cells) / 3 else "text"

    @property
    def is_numeric(self) -> bool:
        """Nearly all numbers. The few others are then faults to be reported, not a reason to ignore the column."""
        if self.kind in ("integer", "decimal"):
            return True
        cells = self.cells[:_MOST_CELLS_TYPED]
        return bool(cells) and sum(map(is_number, cells)) >= 0.9 * len(cells)

    @cached_property
    def numbers(self) -> np.ndarray:
        return np.array([float(cell.replace(",", ".")) for cell in self.cells if is_number(cell)])

    @cached_property
    def is_flag(self) -> bool:
        """Only 0 and 1, or yes and no."""
        return bool(self.values) and {YES_OR_NO.get(value.lower(), value) for value in self.values} <= {"0", "1"}

    @cached_property
    def is_unique(self) -> bool:
        return len(set(self.cells)) == len(self.cells)

    @cached_property
    def is_counter(self) -> bool:
        """Row numbers."""
        return self.kind == "integer" and len(self.cells) > 2 and self.numbers[0] in (0, 1) and self._steps == {1}

    @cached_property
    def rises(self) -> bool:
        return self.kind in ("integer", "decimal") and len(self._steps) > 0 and min(self._steps) >= 0 < max(self._steps)

    @cached_property
    def is_unix_time(self) -> bool:
        """Long ids can lie in the same range, but are spread over far more than the years of one study."""
        if self.kind not in ("integer", "decimal") or not (ticks := unix_unit(self.numbers)):
            return False
        return self.numbers.max() < 2.1e9 * ticks and (ticks < 10**9 or self.rises)

    @cached_property
    def is_clock(self) -> bool:
        """Rises in ticks of ten or more, as the seconds of a sensor do."""
        return self.kind == "integer" and self.rises and math.gcd(*map(int, self._steps)) >= 10

    @cached_property
    def _steps(self) -> set[float]:
        return {later - earlier for earlier, later in pairwise(self.numbers.tolist())}

    @property
    def can_hold_ids(self) -> bool:
        is_named_otherwise = self.heading and self.meaning in headings.NOT_AN_END | headings.WEIGHT
        return self.kind in ("integer", "text") and not is_named_otherwise

    def likeness(self, other: "Column") -> float:
        """The Jaccard similarity of the two sets of values."""
        return len(self.values & other.values) / max(len(self.values | other.values), 1)

    def share_in(self, other: "Column") -> float:
        return len(self.values & other.values) / max(len(self.values), 1)


@dataclass(frozen=True)
class Sample:
    """Cells are text. A row may end early. `is_whole` says that the table has no further rows.

    The rows after the `n_first` come from across the table. Of a text, `lines` says where the first ones stand.
    """

    place: str
    header: Sequence[str] | None
    rows: Sequence[Sequence[str]]
    width: int
    is_whole: bool
    lines: Sequence[int] = ()
    n_first: int | None = None
    _columns: dict[int, Column] = field(default_factory=dict)

    @classmethod
    def of_text(cls, layout: Layout, place: str, later: Sequence[list[str]] = ()) -> "Sample":
        rows = [row for row in layout.sample if tuple(row.cells) != layout.header] or list(layout.sample)
        cells, lines = [row.cells for row in rows], [row.line for row in rows]
        return cls(place, layout.header, [*cells, *later], layout.width, layout.is_whole, lines, len(cells))

    @cached_property
    def names(self) -> list[str]:
        """What options and messages call the columns."""
        given = list(self.header or ())
        return headings.distinct_headings(given + [""] * (self.width - len(given)))

    @cached_property
    def is_named(self) -> bool:
        return self.header is not None and not headings.are_placeholders(self.header)

    @cached_property
    def has_row_names(self) -> bool:
        """Whether the first column stands under no heading, where R and pandas put the rows' names or numbers."""
        if not self.header or self.width < 3:
            return False
        return not headings.meaning(self.header[0]) or (self.header[0] in ("X", "...1") and self[0].is_counter)

    def __getitem__(self, at: int) -> Column:
        if at not in self._columns:
            heading = self.header[at] if self.is_named and self.header and at < len(self.header) else ""
            self._columns[at] = Column(at, heading, [row[at] for row in self.rows if at < len(row) and row[at]])
        return self._columns[at]

    def columns(self, start: int = 0) -> list[Column]:
        """Those that are worth comparing: of a very wide table, the first few and any with a telling name."""
        later = range(MOST_COLUMNS_COMPARED, min(len(self.header or ()), 2000))
        named = [at for at in later if self.header and headings.is_column_word(self.header[at])][:MOST_COLUMNS_COMPARED]
        return [self[at] for at in (*range(start, min(self.width, MOST_COLUMNS_COMPARED)), *named)]

    def name(self, column: Column) -> str:
        return self.names[column.at]

    def describe(self, column: Column) -> str:
        """``'age' (31, 40, …)``"""
        examples = [shorten(cell, 24) for cell in dict.fromkeys(column.cells[:50])]
        return f"{shorten(self.name(column), 40)!r} ({first_few(examples, 2)})"
