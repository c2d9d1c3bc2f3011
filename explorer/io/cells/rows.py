"""Splitting the lines of a text table into rows of cells, once its `Layout` is known."""

import csv
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from explorer.graph.report import Report
from explorer.io import limits
from explorer.io.containers.text import Block

_MOST_LINES_IN_A_CELL = 100
_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|\.\d+)([eE][-+]?\d+)?|[-+]?(nan|inf|infinity)", re.I)
_SPACED_CELL = re.compile(r'"((?:[^"]|"")*)"(?=[ \t]|$)|(\{.*\}$|[^ \t]+)')


csv.field_size_limit(max(csv.field_size_limit(), limits.LONGEST_LINE))


class Row(NamedTuple):
    line: int
    cells: list[str]
    text: str


@dataclass(frozen=True)
class Layout:
    separator: str
    comment: re.Pattern[str]
    first_data_line: int = 1
    header: tuple[str, ...] | None = None
    width: int = 0
    sample: tuple[Row, ...] = ()
    preamble: tuple[str, ...] = ()  # the comments above the data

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
            if self.separator == " ":
                cells = _split_on_spaces(text)
            elif '"' in text:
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
        lines = [text] if text.count('"') % 2 == 0 else [text, *(line for _, line in following)]
        reader = csv.reader(
            (line + "\n" for line in lines), delimiter=self.separator, skipinitialspace=True, strict=True
        )
        try:
            return next(reader), reader.line_num - 1
        except csv.Error:
            trimmed = re.sub(f'" +(?={re.escape(self.separator)}|$)', '"', text)
            return self._split_quoted(trimmed, []) if trimmed != text else (text.split(self.separator), 0)

    def numeric_columns(self) -> list[bool]:
        return [is_numeric(self.sample, at) for at in range(self.width)]

    def filled_columns(self) -> list[bool]:
        return [any(len(row.cells) > at and row.cells[at] for row in self.sample) for at in range(self.width)]


def _split_on_spaces(text: str) -> list[str]:
    if text.isascii() and '"' not in text and "{" not in text:
        return text.split()
    return [quoted.replace('""', '"') or bare for quoted, bare in _SPACED_CELL.findall(text)]


def is_number(text: str) -> bool:
    return len(text) < 400 and _NUMBER.fullmatch(text) is not None


def is_numeric(rows: Iterable[Row], column: int) -> bool:
    cells = [row.cells[column] for row in rows if len(row.cells) > column and row.cells[column]]
    return bool(cells) and sum(map(is_number, cells)) >= 0.9 * len(cells)
