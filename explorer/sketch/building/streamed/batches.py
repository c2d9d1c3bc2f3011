"""Kernels that sort a batch of follows by account, for the `Accumulator`."""

import numpy as np
from numpy import uint64

from explorer.runtime.jit import kernel
from explorer.runtime.lanes import prefetch


@kernel
def find_rows(
    cells: np.ndarray, wanted: np.ndarray, rows: np.ndarray, firsts: np.ndarray, known: int, room: int
) -> tuple[int, int]:
    """Look tokens up in an open hash table of (token, row + 1), numbering new ones from `known` while there is `room`.

    Gives how many were looked up and how many were new; `firsts` says where each new one was met.
    """
    mask, new = uint64(len(cells) - 1), 0
    for at in range(len(wanted)):
        token = wanted[at]
        if at and token == wanted[at - 1]:
            rows[at] = rows[at - 1]
            continue
        prefetch(cells, 2 * np.int64(_cell(wanted[min(at + 16, len(wanted) - 1)], mask)))
        cell = _cell(token, mask)
        while cells[cell, 0] != token and cells[cell, 1]:
            cell = (cell + uint64(1)) & mask
        if not cells[cell, 1]:
            if new == room:
                return at, new
            cells[cell, 0], cells[cell, 1], firsts[new] = token, known + new + 1, at
            new += 1
        rows[at] = cells[cell, 1] - 1
    return len(wanted), new


@kernel
def _cell(token: int, mask: np.uint64) -> np.uint64:
    """Where the search for a token starts. Tokens may be consecutive integers, so they are mixed first."""
    mixed = uint64(token) * uint64(0x9E3779B97F4A7C15)
    return (((mixed ^ (mixed >> uint64(32))) * uint64(0xBF58476D1CE4E5B9)) >> uint64(32)) & mask


@kernel
def group_by_row(
    rows: np.ndarray, members: np.ndarray, n: int, spare: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rows present, where each one's members start, and the members in that order (a counting sort)."""
    falls = 0
    for at in range(1, len(rows)):
        falls += rows[at] < rows[at - 1]
    if not falls:
        present = np.arange(rows[0], rows[-1] + 1)
        starts = np.searchsorted(rows, np.arange(rows[0], rows[-1] + 2).astype(np.int32))
        return present[starts[1:] > starts[:-1]], np.unique(starts), members
    ends = np.zeros(n + 1, np.int64)
    for row in rows:
        ends[np.uint32(row) + np.uint32(1)] += 1
    present = np.flatnonzero(ends[1:])
    ends = np.cumsum(ends)
    starts = np.append(ends[present], len(rows))
    for at in range(len(rows)):
        prefetch(spare, ends[rows[min(at + 24, len(rows) - 1)]])
        row = np.uint32(rows[at])
        spare[uint64(ends[row])] = members[at]
        ends[row] += 1
    return present, starts, spare[: len(rows)]


@kernel
def find_ranges(starts: np.ndarray, members: np.ndarray, ranges: np.ndarray) -> None:
    """The least and the greatest member of each group."""
    for group in range(len(ranges)):
        low = high = members[starts[group]]
        own = members[starts[group] : starts[group + 1]]
        for at in range(len(own)):
            low, high = min(low, own[at]), max(high, own[at])
        ranges[group, 0], ranges[group, 1] = low, high


@kernel
def rearrange(signatures: np.ndarray, order: np.ndarray) -> None:
    """``signatures[:] = signatures[order]`` without a second copy."""
    done = np.zeros(len(order), np.bool_)
    for start in range(len(order)):
        if not done[start] and order[start] != start:
            held, row = signatures[start].copy(), start
            while order[row] != start:
                signatures[row], done[row] = signatures[order[row]], True
                row = order[row]
            signatures[row], done[row] = held, True
