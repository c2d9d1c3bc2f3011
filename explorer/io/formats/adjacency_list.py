"""Lists with one node a line: ``u v w`` adjacency lists, and Friendster's ``u:v,w``."""

import re
from collections.abc import Iterator
from itertools import chain

from explorer.graph.errors import InputError
from explorer.graph.ids import id_column
from explorer.graph.report import Report
from explorer.io.cells import values
from explorer.io.cells.layout import comment_pattern, detect_layout, sample_lines
from explorer.io.containers.parts import Part
from explorer.io.containers.text import Block, read_blocks
from explorer.io.options import Edges, Options

FRIENDS_LINE = re.compile(r'\s*"?([^\s:,;"]+)\s*:(?!//)([^:]*)')
_STATUS = {"private": "private", "notfound": "notfound", "not found": "notfound"}


def read_adjacency_list(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    blocks = read_blocks(part, options.encoding, report)
    first = next(blocks, Block(b"", 1))
    layout = detect_layout(first, options, part.name, report, ragged=True)
    report.note("Each line is a node and its neighbours (format='edges' reads one edge a line).")
    for block in chain([first], blocks):
        lists = []
        for row in layout.rows(block, report):
            if row.cells[0]:
                lists.append((row.line, row.cells[0], row.cells[1:]))
            else:
                report.drop(part.name, row.line, "the node's id is missing", row.text)
        yield _as_edges(lists, part, options, report)


def read_friends_list(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    comment = None
    report.note("Each line is 'user:friend,friend'; the attribute list_status marks private and missing lists.")
    for block in read_blocks(part, options.encoding, report):
        comment = comment or comment_pattern(sample_lines(block), options.comments, report)
        block = block.from_line(1 + (options.skip_rows or 0))
        lists, statuses = [], []
        for number, text in enumerate(block.lines(), block.first_line):
            if comment.match(text):
                report.comment_lines += 1
            elif match := FRIENDS_LINE.fullmatch(text):
                status = _STATUS.get(match[2].strip(' \t,;"').lower())
                lists.append((number, match[1], [] if status else re.split(r'[\s,;|"]+', match[2])))
                statuses.append(status or "listed")
            elif text.strip(" \t,;"):
                report.drop(part.name, number, "expected 'user:friend,friend'", text)
        edges = _as_edges(lists, part, options, report)
        edges.attributes = values.attribute_table({"list_status": statuses})
        yield edges


def _as_edges(lists: list[tuple[int, str, list[str]]], part: Part, options: Options, report: Report) -> Edges:
    if options.strict and report.bad_lines:
        raise InputError(f"{report.bad_lines[0]}. Mend the line.")
    sources, targets = [], []
    for line, node, neighbours in lists:
        kept = [other for other in neighbours if other and other not in options.missing]
        values.check_not_rounded((node, *kept), f"{part.name}, line {line}")
        sources += [node] * len(kept)
        targets += kept
    report.rows += len(lists)
    return Edges(id_column(sources), id_column(targets), listed=id_column(node for _, node, _ in lists))
