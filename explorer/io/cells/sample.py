"""Some rows of a table in any format."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from explorer.errors import first_few, shorten
from explorer.io.cells import headings
from explorer.io.cells.column import Column
from explorer.io.cells.rows import Layout

MOST_COLUMNS_COMPARED = 40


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
            self._columns[at] = Column(at, heading, [row[at] if at < len(row) else "" for row in self.rows])
        return self._columns[at]

    def find(self, option: str, wanted: str | int) -> Column:
        return self[headings.column_position(option, wanted, self.names, self.place)]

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
