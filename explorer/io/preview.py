"""A look at the first rows of a file before it is read."""

from typing import NamedTuple

from explorer.graph.report import Report
from explorer.graph.types import FileSource
from explorer.io.cells.columns import numbered_headings
from explorer.io.cells.layout import detect_layout
from explorer.io.containers.finding import find_parts
from explorer.io.containers.text import Block, read_blocks
from explorer.io.formats import choice, tables
from explorer.io.options import Options
from explorer.io.read import sort_parts


class Preview(NamedTuple):
    """`headings` and `rows` are empty for a format that is not a table."""

    file: str
    format: str
    headings: list[str]
    rows: list[list[str]]


def preview(source: FileSource, options: Options, count: int = 6) -> Preview:
    part = sort_parts(find_parts(source, Report()), Report()).edges[0]
    name, kind = part.name, choice.detect_format(part, options)
    if kind == "parquet":
        for table in tables.parquet_tables(part):
            rows = [[str(cell) for cell in row.values()] for row in table.slice(0, count).to_pylist()]
            return Preview(name, kind, table.column_names, rows)
    if kind == "excel":
        part, options = tables.edge_sheet(part, options, Report()), tables.sheet_options(options)
    elif kind != "edges":
        return Preview(name, kind, [], [])
    first = next(read_blocks(part, options.encoding, Report(), size=1 << 18), Block(b"", 1))
    layout = detect_layout(first, options, name, Report())
    headings = [*(layout.header or ()), *numbered_headings(layout.width)[len(layout.header or ()) :]]
    return Preview(name, kind, headings, [row.cells for row in layout.sample[:count]])
