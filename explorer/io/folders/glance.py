"""A quick look at one file among several, to compare it with the others."""

from dataclasses import replace
from typing import NamedTuple

from explorer.errors import InputError
from explorer.graph.report import Report
from explorer.io.cells.layout import detect_layout
from explorer.io.cells.sample import Sample
from explorer.io.containers.parts import Part
from explorer.io.containers.text import Block, read_blocks
from explorer.io.formats import choice, excel, tables
from explorer.io.options import EmptyFile, Options

_BYTES = 1 << 15


class Glance(NamedTuple):
    """`sample` is None for a file that is not a plain table, and `format` is empty for one that has no rows."""

    part: Part
    format: str
    sample: Sample | None = None


def glance(part: Part, options: Options) -> Glance:
    """Faults are left to the reader, which meets them with its work so far kept."""
    try:
        kind = choice.detect_format(part, options)
        if kind == "parquet":
            first = next(tables.parquet_tables(part, batch=200), None)
            return (
                Glance(part, "")
                if first is None
                else Glance(part, kind, tables.sample_of(first, part.name, is_whole=False))
            )
        table = part
        if kind == "excel":
            table = excel.edge_sheet_of(part, options)
            options = excel.sheet_options(options)
        elif kind != "text":
            return Glance(part, kind)
        block = next(read_blocks(table, options.encoding, Report(), size=_BYTES), Block(b"", 1))
        layout = detect_layout(block, options, part.name, Report())
        sample = Sample.of_text(layout, part.name)
        return Glance(part, kind, replace(sample, is_whole=sample.is_whole and len(block.data) < _BYTES / 2))
    except EmptyFile:
        return Glance(part, "")
    except InputError:
        return Glance(part, "unreadable")
