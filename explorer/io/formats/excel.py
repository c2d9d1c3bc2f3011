"""Workbooks, NodeXL's among them. A sheet becomes CSV text, so that it is made sense of like any other table."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from explorer.errors import InputError, first_few, plural
from explorer.graph.questions import Question, choice
from explorer.graph.report import Report
from explorer.io.containers.parts import Part
from explorer.io.edges import Edges
from explorer.io.formats import nodexl
from explorer.io.formats.text_table import read_text_table
from explorer.io.options import Options
from explorer.io.shapes.shape import NotEdges
from explorer.io.write import MAKER, guard_formula
from explorer.runtime import progress

NODE_SHEETS = ("nodes", "vertices")
_EDGE_SHEETS = ("edges", "links")
_ABOUT = re.compile(
    r"read.?me|about|notes?|info(rmation)?|cover|codebook|intro(duction)?|description|contents|meta.?data"
)
_MOST_SHEETS_TRIED = 12


class Workbook:
    """`n_skipped` counts, for each sheet that has been read, the rows that NodeXL's Skip left out."""

    def __init__(self, part: Part, options: Options) -> None:
        import openpyxl

        self._part, self._obeys_nodexl, data = part, not options.as_before, part.read()
        self.n_skipped: dict[str, int] = {}
        if not data.startswith(b"PK"):
            raise InputError(
                f"{part.name} is not an .xlsx workbook (old .xls files are not read). Save it as .xlsx or CSV."
            )
        with self._reading():
            self._book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            self.titles = [sheet.title for sheet in self._book.worksheets if any(map(any, self._rows(sheet.title)))]
        if not self.titles:
            raise InputError(f"{part.name} is empty: no sheet has any cells.")

    def find(self, *wanted: str) -> str | None:
        """The first of these titles that it has, in any letter case."""
        by_name = {title.strip().lower(): title for title in self.titles}
        return next((by_name[name.strip().lower()] for name in wanted if name.strip().lower() in by_name), None)

    def sheet(self, title: str) -> Part:
        text = io.StringIO()
        with self._reading():
            if self._book.properties.creator == MAKER:  # every cell is then exactly an id, and no row a comment
                csv.writer(text, quoting=csv.QUOTE_ALL).writerows(map(guard_formula, row) for row in self._rows(title))
            else:
                csv.writer(text).writerows(self._unskipped_rows(title))
        return Part(Path(f"{self._part.path.name} [{title}]"), content=text.getvalue().encode())

    def says_directed(self) -> bool | None:
        """NodeXL's own setting, or else what its metrics were last computed with."""
        titles = [self.find("Misc") if self._obeys_nodexl else None, self.find("Overall Metrics")]
        with self._reading():
            said = [nodexl.says_directed(self._rows(title)) for title in titles if title]
        return next((each for each in said if each is not None), None)

    @cached_property
    def skipped_vertices(self) -> set[str]:
        title = self.find("Vertices") if self._obeys_nodexl else None
        with self._reading():
            rows = nodexl.marked_rows(self._rows(title) if title else (), set())
            return {vertex for _, skipped in rows for vertex in skipped if vertex}

    def _unskipped_rows(self, title: str) -> Iterator[list[str]]:
        """A skipped row is left empty, so that the others keep their numbers."""
        self.n_skipped[title] = 0
        if not self._obeys_nodexl or title not in (self.find("Edges"), self.find("Vertices")):
            yield from self._rows(title)
            return
        for row, skipped in nodexl.marked_rows(self._rows(title), self.skipped_vertices):
            self.n_skipped[title] += bool(skipped)
            yield [] if skipped else row

    def _rows(self, title: str) -> Iterator[list[str]]:
        sheet = self._book[title]
        sheet.reset_dimensions()
        return (
            list(map(_cell_text, row))
            for row in progress.counted(sheet.iter_rows(values_only=True), f"Reading {self._part.name}")
        )

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
            raise InputError(
                f"{self._part.name} is not a readable workbook ({error}). Save it again, or as CSV."
            ) from None


def node_sheet(part: Part) -> str | None:
    """Which of `NODE_SHEETS` a file has, found without opening it as a workbook."""
    if not part.head(4).startswith(b"PK\x03\x04"):
        return None
    workbook = replace(part, members=(*part.members, "xl/workbook.xml")).read()
    found = re.search(rb'(?i)sheet [^>]{0,300}name="(nodes|vertices)"', workbook)
    return found[1].decode().lower() if found else None


def _cell_text(value: object) -> str:
    if isinstance(value, int | float) and abs(value) >= 1e15:
        return f"{value:.14E}"  # Excel keeps 15 digits; written so, it is refused as an id
    return "" if value is None else str(int(value) if isinstance(value, float) and value.is_integer() else value)


def sheet_options(options: Options) -> Options:
    return replace(options, separator=",", encoding=None, format=None if options.format == "excel" else options.format)


def read_excel(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    book = Workbook(part, options)
    title, directed = edge_sheet(book, part.name, options, report), book.says_directed()
    sheet = book.sheet(title)
    if book.n_skipped.get(title) or book.skipped_vertices:
        vertices = first_few(sorted(book.skipped_vertices), 5) or "none"
        report.note(f"Left out, as marked Skip: {plural(book.n_skipped.get(title, 0), 'edge')}; vertices: {vertices}.")
    for edges in read_text_table(sheet, sheet_options(options), report):
        yield edges if directed is None else replace(edges, directed=directed)


def edge_sheet_of(part: Part, options: Options) -> Part:
    book = Workbook(part, options)
    return book.sheet(edge_sheet(book, part.name, options, Report()))


def edge_sheet(book: Workbook, name: str, options: Options, report: Report) -> str:
    report.columns.setdefault("sheets", book.titles)
    others = [title for title in book.titles if title.strip().lower() not in NODE_SHEETS]
    title = book.find(options.sheet) if options.sheet else book.find(*_EDGE_SHEETS, *others)
    if title is None:
        raise InputError(f"{name} has no sheet {options.sheet or 'of edges'!r}. It has: {', '.join(book.titles)}.")
    if not options.sheet and title.strip().lower() not in _EDGE_SHEETS and len(others) > 1:
        usable = [each for each in others[:_MOST_SHEETS_TRIED] if _may_hold_edges(book, each, options)]
        choices = [choice(f"Open the sheet {each!r}", sheet=each) for each in usable]
        if usable and title not in usable:
            raise Question(f"The first sheet of {name}, {title!r}, does not look like edges.", *choices)
        if len(usable) > 1:
            report.warn(
                f"{name} has edges on several sheets ({first_few(usable, 6)}); only the first was read.", *choices
            )
    report.note(f"Sheet: {title} (of {', '.join(book.titles)}; option: sheet=).")
    report.settings.setdefault("sheet", title)
    return title


def _may_hold_edges(book: Workbook, title: str, options: Options) -> bool:
    """Notes set out in two columns are pairs too, but no name in them occurs twice."""
    if _ABOUT.fullmatch(title.strip().lower()):
        return False
    try:
        edges = next(read_text_table(book.sheet(title), sheet_options(options), Report()))
    except InputError as error:
        return isinstance(error, Question) and not isinstance(error, NotEdges)
    ends = [*edges.sources.tolist(), *edges.targets.tolist()]
    return len(set(ends)) < len(ends)
