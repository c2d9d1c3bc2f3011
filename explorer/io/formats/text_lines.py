"""A scanner for lines of plain text ids, such as handles. It gives up at anything that a careful reader must judge."""

import numpy as np
import pyarrow as pa
from numpy import uint64

from explorer.runtime.jit import kernel
from explorer.runtime.words import PIECE, WINDOW, copy_piece, lowest_bit, places_of

_LINE_END, _ZERO, _NINE = b"\n09"
_BYTES = np.arange(256)
# What could start a comment, a quotation, a guard against formulas, or a space in some script.
_OPENS_OTHERWISE = (_BYTES <= 32) | np.isin(_BYTES, list(b"#%/`'\"\xc2\xe1\xe2\xe3"))
_STARTS_A_WIDE_SPACE = np.isin(_BYTES, list(b"\xc2\xe1\xe2\xe3"))
_BEFORE_AN_EXPONENT = np.isin(_BYTES, list(b"Ee+"))


@kernel
def _find_cell_ends(text: np.ndarray, separator: int, ends: np.ndarray) -> int:
    """List where each separator and line end stands, after a -1. Gives how many, or -1 if `ends` is too short."""
    ends[0], count, whole = -1, 1, len(text) - len(text) % WINDOW
    for window in range(0, whole, WINDOW):
        if count + 2 * WINDOW > len(ends):
            return -1
        bits = places_of(text, window, separator) | places_of(text, window, _LINE_END)
        while bits:
            ends[uint64(count)] = window + lowest_bit(bits)
            bits, count = bits & (bits - uint64(1)), count + 1
    for at in range(whole, len(text)):
        if text[at] == separator or text[at] == _LINE_END:
            ends[count], count = at, count + 1
    return count - 1


@kernel
def _copy_column(
    text: np.ndarray, ends: np.ndarray, width: int, column: int, starts: np.ndarray, data: np.ndarray
) -> bool:
    """Copy one cell of each line. False unless each line ends where it should, and each of those cells is plain."""
    starts[0] = filled = 0
    for line in range(len(starts) - 1):
        first = uint64(line * width)
        start, stop = ends[first + uint64(column)] + 1, ends[first + uint64(column + 1)]
        if text[uint64(ends[first + uint64(width)])] != _LINE_END or _OPENS_OTHERWISE[text[uint64(ends[first] + 1)]]:
            return False
        opening, closing = text[uint64(start)], text[uint64(stop - 1)]
        if start == stop or _OPENS_OTHERWISE[opening] or closing <= 32:
            return False
        third_last = text[uint64(max(stop - 3, start))]
        if closing > 127 and (_STARTS_A_WIDE_SPACE[third_last] or _STARTS_A_WIDE_SPACE[text[stop - 2]]):
            return False
        if _ZERO <= opening <= _NINE and _BEFORE_AN_EXPONENT[third_last]:  # perhaps an id that a spreadsheet rounded
            return False
        if stop + PIECE <= len(text):
            for at in range(start, stop, PIECE):
                copy_piece(text, at, data, filled + at - start)
        else:
            for at in range(start, stop):
                data[filled + at - start] = text[at]
        starts[line + 1] = filled = filled + stop - start
    return True


@kernel
def _column_size(ends: np.ndarray, width: int, column: int, lines: int) -> int:
    size = 0
    for line in range(lines):
        size += ends[uint64(line * width + column + 1)] - ends[uint64(line * width + column)] - 1
    return size


def scan_text_lines(block: bytes, separator: str, width: int, columns: list[int]) -> list[pa.Array] | None:
    """These columns, if every line has `width` cells and those cells need no trimming or judging."""
    text = np.frombuffer(block, np.uint8)
    lines = int(np.count_nonzero(text == _LINE_END))
    if lines * width > len(text):
        return None
    ends = np.empty(lines * width + 3 * WINDOW, np.int32)
    if _find_cell_ends(text, ord(separator), ends) != lines * width:
        return None
    found = []
    for column in columns:
        # Arrow's allocator reuses its pages, and fresh ones would cost more than the copying.
        starts, data = (
            pa.allocate_buffer(8 * (lines + 1)),
            pa.allocate_buffer(_column_size(ends, width, column, lines) + PIECE),
        )
        if not _copy_column(text, ends, width, column, np.frombuffer(starts, np.int64), np.frombuffer(data, np.uint8)):
            return None
        found.append(pa.LargeStringArray.from_buffers(lines, starts, data))
    return found
