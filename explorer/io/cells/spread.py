"""Rows from across a table, so that what is made of it does not depend on how it is sorted."""

import io
import re
from itertools import pairwise
from typing import IO

from explorer.graph.report import Report
from explorer.io.cells.rows import Layout
from explorer.io.containers.parts import Part
from explorer.io.containers.text import BLOCK_SIZE, Block

_RUNS, _ROWS_A_RUN = 32, 50  # neighbouring rows are taken together, as only they show that an id repeats
_BYTES_A_RUN = 1 << 14
_WIDEST = 200  # a wider table may be a matrix, whose rows must stay in their places


def later_runs(n_first: int, n_rows: int, width: int) -> list[slice]:
    """Which rows to look at after the first few, in a table that is in memory."""
    if n_rows <= n_first or width > _WIDEST:
        return []
    cuts = [n_first + (n_rows - n_first) * run // _RUNS for run in range(_RUNS + 1)]
    return [slice(max(start, stop - _ROWS_A_RUN), stop) for start, stop in pairwise(cuts)]


def later_rows(part: Part, first: Block, layout: Layout, *, is_recoded: bool) -> list[list[str]]:
    """Rows from beyond the layout's sample: from the whole file if it can be sought in, or else its first block."""
    are_bare_pairs = not layout.header and layout.width < 3 and "".join(layout.sample[0].cells).isdecimal()
    if layout.is_whole or layout.width > _WIDEST or are_bare_pairs:  # those leave nothing to decide
        return []
    rest = first.from_line(layout.sample[-1].line + 1).data
    if is_recoded or part.packed_size <= BLOCK_SIZE or part.is_packed:
        runs = _runs(io.BytesIO(rest), 0, len(rest))
    else:
        with part.open() as stream:
            runs = _runs(stream, len(first.data) - len(rest), part.packed_size)
    # An odd quote shows a cell of several lines, inside which the run may have begun.
    runs = [run for run in runs if not any(line.count(layout.quote) % 2 for line in run)]
    rows = (row.cells for run in runs for row in layout.split(list(enumerate(run)), Report()))
    return [row for row in rows if len(row) <= layout.width and tuple(row) != layout.header]


def _runs(stream: IO[bytes], start: int, stop: int) -> list[list[str]]:
    """The last whole lines of each of some equal stretches."""
    runs, step = [], (stop - start) // _RUNS
    size = min(step, _BYTES_A_RUN)
    for run in range(_RUNS):
        stream.seek(stop - run * step - size)
        runs.append(re.split("[\r\n]+", stream.read(size).decode(errors="replace"))[1:-1][-_ROWS_A_RUN:])
    return runs[::-1]
