"""A scanner for the commonest big file: lines of plainly written integers.

A general CSV reader would take ``01`` for ``1``, so its output would need a second pass to prove that no id changed.
"""

import numpy as np

from explorer.runtime.jit import kernel

_TAB, _LINE_END, _SPACE, _ZERO = b"\t\n 0"
_MOST_DIGITS = 19  # of an int64


@kernel
def scan_integer_lines(
    text: np.ndarray, separator: int, width: int, wanted: np.ndarray, values: np.ndarray, others: np.ndarray
) -> tuple[int, int]:
    """Put column c of each regular line into ``values[wanted[c]]``, unless that is negative.

    Any other line goes into `others` as (line, start, end). Returns how many of each; -1 if `others` fills up.
    """
    at = np.uint64(0)
    one, end = np.uint64(1), np.uint64(len(text))
    second_separator = _TAB if separator == _SPACE else separator
    regular = irregular = 0
    while at < end:
        line_start = at
        fits = True
        for column in range(width):
            start = at
            number = np.uint64(0)
            digit = np.uint64(text[at]) - np.uint64(_ZERO)
            while digit < np.uint64(10):  # the text ends in LF, which stops this
                number = number * np.uint64(10) + digit
                at += one
                digit = np.uint64(text[at]) - np.uint64(_ZERO)
            length = at - start
            after = text[at]
            ends_well = (
                after == _LINE_END if column == width - 1 else (after == separator) | (after == second_separator)
            )
            too_big = length - one >= np.uint64(_MOST_DIGITS) or number >> np.uint64(63) != 0
            if not ends_well or too_big or (text[start] == _ZERO and length > one):
                fits = False
                break
            at += one
            if wanted[column] >= 0:
                values[wanted[column], regular] = number
        if fits:
            regular += 1
            continue
        while text[at] != _LINE_END:
            at += one
        if irregular == len(others):
            return -1, -1
        others[irregular, 0], others[irregular, 1], others[irregular, 2] = regular + irregular, line_start, at
        irregular += 1
        at += one
    return regular, irregular
