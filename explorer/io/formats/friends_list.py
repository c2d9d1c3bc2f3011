"""Friendster's lists: ``user:friend,friend``."""

import re
from collections.abc import Iterator

from explorer.errors import InputError
from explorer.graph.ids import id_column
from explorer.graph.report import Report
from explorer.io.cells import values
from explorer.io.cells.layout import comment_pattern, sample_lines
from explorer.io.containers.parts import Part
from explorer.io.containers.text import read_blocks
from explorer.io.edges import Edges
from explorer.io.options import Options

FRIENDS_LINE = re.compile(r'\s*"?([^\s:,;"]+)\s*:(?!//)([^:]*)')
_STATUS = {"private": "private", "notfound": "notfound", "not found": "notfound"}


def looks_like_friends(text: str) -> bool:
    """``user:1,7`` on every line is not: that is an edge list whose ids have a prefix."""
    lines = [line for line in text.split("\n") if line.strip() and line.lstrip()[0] not in "#%"]
    are_prefixed = len(lines) > 1 and len({line.partition(":")[0] for line in lines}) <= len(lines) / 2
    return sum(FRIENDS_LINE.fullmatch(line) is not None for line in lines) > 0.7 * len(lines) and not are_prefixed


def read_friends_list(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    comment = None
    options.refuse_filters(part.name)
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
