"""Tables in text: CSV, TSV, SNAP, KONECT, Gephi spreadsheets and the sheets of a workbook."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

from explorer.graph.report import Report
from explorer.io.cells.layout import detect_layout
from explorer.io.cells.rows import Layout
from explorer.io.cells.sample import Sample
from explorer.io.cells.spread import later_rows
from explorer.io.containers.parts import CannotSplit, Part
from explorer.io.containers.stretches import read_stretch
from explorer.io.containers.text import Block, read_blocks
from explorer.io.edges import Edges
from explorer.io.formats.dense_matrix import matrix_of_rows
from explorer.io.formats.edge_list import BlockParser, without_repeated_headers
from explorer.io.formats.konect_events import edges_at_the_end
from explorer.io.formats.many_a_row import edges_of_rows, note_first_edges
from explorer.io.options import Options
from explorer.io.shapes.decide import decide
from explorer.io.shapes.shape import Shape

_KONECT = re.compile(r"%\s*(sym|asym|bip)\b")
_KONECT_EVENTS = re.compile(r"%\s*(sym|asym|bip)[ \t]+dynamic\b")


def layout_of(first: Block, options: Options, name: str, report: Report) -> tuple[Layout, Options]:
    """Also the options, with what the file's own comments settle."""
    layout = detect_layout(first, options, name, report, ragged=options.format == "adjacency")
    if options.format is None and _KONECT.match("\n".join(layout.preamble).lower()):
        options = replace(options, format="edges")
        if options.source_column is None and options.target_column is None:
            options = replace(options, source_column=0, target_column=1)
    return layout, options


def read_text_table(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    blocks = read_blocks(replace(part, span=None), options.encoding, report)  # the file's start says how to read it
    first, comment_lines = next(blocks, Block(b"", 1)), report.comment_lines
    layout, options = layout_of(first, options, part.name, report)
    if part.span and part.span[0]:
        report.comment_lines = comment_lines  # the first stretch has counted those
    later = later_rows(part, first, layout, is_recoded="encoding" in report.settings)
    sample = Sample.of_text(layout, part.name, later)
    shape, blocks = decide(sample, options, report), chain([first], blocks)
    if shape.kind in ("matrix", "incidence"):
        rows = (row for block in blocks for row in layout.rows(block, report))
        yield matrix_of_rows(rows, sample, shape, options, report)
        return
    note_first_edges(sample, shape, options, report)
    pieces: Iterable[Edges]
    if (dynamic := _KONECT_EVENTS.match("\n".join(layout.preamble).lower())) and not options.as_before:
        if part.span:
            raise CannotSplit
        rows = (row for each in blocks for row in shape.filters.kept_rows(list(layout.rows(each, report)), report))
        pieces = [edges_at_the_end(rows, part.name, report, is_symmetric=dynamic[1] == "sym")]
    elif shape.kind == "edges":
        parse = BlockParser(part.name, layout, shape, options).parse_all
        pieces = read_stretch(part, report, parse) if part.span else parse(blocks, report)
    else:
        by_block = (without_repeated_headers(layout.rows(block, report), layout, part.name, report) for block in blocks)
        pieces = (edges_of_rows(rows, shape, part.name, options, report) for rows in by_block)
    declared = _declarations(layout, shape, report)
    for edges in pieces:
        yield replace(edges, **declared)


def _declarations(layout: Layout, shape: Shape, report: Report) -> dict[str, Any]:
    """What the comments and the header say about direction and sides."""
    comments = "\n".join(layout.preamble).lower()
    if konect := _KONECT.match(comments):
        report.note(f"KONECT header: {konect[1]}.")
        return {"directed": konect[1] == "asym", "bipartite": konect[1] == "bip", "both_ways": konect[1] == "sym"}
    if shape.says_follows:
        return {"directed": True, "bipartite": shape.bipartite}
    if snap := re.search(r"(?m)^#\s*(un)?directed\b", comments):
        return {"directed": not snap[1], "directed_unless_mutual": True, "bipartite": shape.bipartite}
    return {"bipartite": shape.bipartite}
