"""Reading one stretch of a text file, as a worker does."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

from explorer.errors import InputError
from explorer.graph.report import Report
from explorer.io.containers.parts import CannotSplit, Part
from explorer.io.containers.text import Block, read_blocks

Piece = TypeVar("Piece")
_UNKNOWN_LINE = 1 << 40  # past any header


def read_stretch(
    part: Part, report: Report, parse: Callable[[Iterator[Block], Report], Iterator[Piece]]
) -> Iterator[Piece]:
    """The lines before it are counted only if something has to be said about one of its own."""
    assert part.span is not None
    own, first_line = Report(), _UNKNOWN_LINE if part.span[0] else 1
    try:
        yield from parse(_checked_blocks(part, first_line), own)
    except InputError:
        for _ in parse(_checked_blocks(part, _line_at_start(part)), Report()):  # the same error, with its true line
            pass
        raise
    shift = _line_at_start(part) - first_line if own.bad_lines else 0
    own.bad_lines = [bad._replace(line=bad.line + shift) for bad in own.bad_lines]
    report.absorb(own)


def _checked_blocks(part: Part, first_line: int) -> Iterator[Block]:
    """An open quotation may run over the cut, and each stretch could guess another code page."""
    report, quotes = Report(), 0
    try:
        for block in read_blocks(part, None, report, line=first_line):
            quotes += block.data.count(b'"') if b'"' in block.data else 0
            if report.settings or quotes % 2:
                raise CannotSplit
            yield block
    except InputError:
        raise CannotSplit from None


def _line_at_start(part: Part) -> int:
    assert part.span is not None
    before = read_blocks(replace(part, span=(0, part.span[0])), "latin-1", Report())
    return 1 + sum(block.data.count(b"\n") for block in before)
