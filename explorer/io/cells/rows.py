"""Splitting the lines of a text table into rows of cells, once its `Layout` is known."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from explorer.graph.report import Report
from explorer.io import limits
from explorer.io.containers.text import Block

_MOST_LINES_IN_A_CELL = 100
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)([eE][-+]?\d+)?|[-+]?(nan|inf|infinity)", re.I)
_DATE = re.compile(
    r"(1[5-9]|20)[0-9]{2}[-/][01]?[0-9][-/][0-3]?[0-9]([T ].*)?|[0-3]?[0-9][/.][0-3]?[0-9][/.](19|20)[0-9]{2}( .*)?"
    r"|[0-3]?[0-9]/[0-3]?[0-9]/[0-9]{2}( .*)?|[0-2]?[0-9]:[0-5][0-9](:[0-5][0-9])?"
    r"|(\w{3},? )?([0-3]?[0-9][ -])?(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)[a-z]*[ -][-+0-9:, ]{4,}"
)
_SPACED_CELL = {q: re.compile(rf"{q}((?:[^{q}]|{q}{q})*+){q}(?=[ \t]|$)|([^ \t]+)") for q in "\"'"}
_DICT_START = re.compile(r"""[\s,;|]\{(\}|['"])""")


csv.field_size_limit(max(csv.field_size_limit(), limits.LONGEST_LINE))


class Row(NamedTuple):
    line: int
    cells: list[str]
    text: str


@dataclass(frozen=True)
class Layout:
    separator: str
    comment: re.Pattern[str]
    quote: str = '"'
    first_data_line: int = 1
    header: tuple[str, ...] | None = None
    width: int = 0
    sample: tuple[Row, ...] = ()
    preamble: tuple[str, ...] = ()  # the comments above the data
    is_whole: bool = False  # whether the sample is all there is

    def rows(self, block: Block, report: Report) -> Iterator[Row]:
        block = block.from_line(self.first_data_line)
        return self.split(list(enumerate(block.lines(), block.first_line)), report)

    def split(self, lines: list[tuple[int, str]], report: Report) -> Iterator[Row]:
        """Trimmed cells, without the empty ones that end a row. Comments and empty rows are passed over."""
        at = 0
        while at < len(lines):
            number, text = lines[at]
            at += 1
            if self.comment.match(text):
                report.comment_lines += 1
                continue
            if "{" in text and (before := without_dict(text)) != text:
                ends = next(self.split([(number, before[:-2])], report), Row(number, [], text))
                cells = [*ends.cells, text[len(before) - 2 :]]
            elif self.separator == " ":
                cells = _split_on_spaces(text, self.quote)
            elif self.quote in text:
                cells, extra_lines = self._split_quoted(text, lines[at : at + _MOST_LINES_IN_A_CELL])
                at += extra_lines
            else:
                cells = text.split(self.separator)
            cells = [cell.strip() for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(number, cells, text)

    def _split_quoted(self, text: str, following: list[tuple[int, str]]) -> tuple[list[str], int]:
        """The cells of a row with quotes, and how many more lines it takes up. A stray quote is just a letter."""
        lines = [text] if text.count(self.quote) % 2 == 0 else [text, *(line for _, line in following)]
        reader = csv.reader(
            (line + "\n" for line in lines),
            delimiter=self.separator,
            quotechar=self.quote,
            skipinitialspace=True,
            strict=True,
        )
        try:
            return next(reader), reader.line_num - 1
        except (csv.Error, ValueError):
            trimmed = re.sub(f"{self.quote} ++(?={re.escape(self.separator)}|$)", self.quote, text)
            return self._split_quoted(trimmed, []) if trimmed != text else (text.split(self.separator), 0)


def without_dict(text: str) -> str:
    """Networkx ends a line with the edge's attributes, whose commas and spaces separate nothing: they become {}."""
    start = _DICT_START.search(text) if text.rstrip().endswith("}") else None
    return text[: start.start() + 1] + "{}" if start else text


def _split_on_spaces(text: str, quote: str) -> list[str]:
    if text.isascii() and quote not in text:
        return text.split()
    return [quoted.replace(quote * 2, quote) or bare for quoted, bare in _SPACED_CELL[quote].findall(text)]


def is_number(text: str) -> bool:
    return len(text) < 400 and _NUMBER.fullmatch(text) is not None


def is_date(text: str) -> bool:
    return len(text) < 60 and _DATE.fullmatch(text) is not None


def cell_at(cells: Sequence[str], at: int) -> str:
    """Rows lose the empty cells that end them."""
    return cells[at] if at < len(cells) else ""


def is_numeric(rows: Iterable[Row], column: int) -> bool:
    cells = [row.cells[column] for row in rows if len(row.cells) > column and row.cells[column]]
    return bool(cells) and sum(map(is_number, cells)) >= 0.9 * len(cells)
