"""Kernels that sort a batch of follows by account, for the `Accumulator`."""

import numpy as np
from numpy import uint64

from explorer.runtime.jit import kernel
from explorer.runtime.lanes import prefetch
from explorer.runtime.threads import in_order, thread_count

_WORTH_A_THREAD = 100_000  # follows


def group_by_row(
    rows: np.ndarray, members: np.ndarray, n: int, spare: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rows present, where each one's members start, and the members in that order.

    It is a counting sort, in which each thread counts and then places its own stretch of the follows.
    """
    if _is_sorted(rows):
        starts = np.searchsorted(rows, np.arange(rows[0], rows[-1] + 2, dtype=np.int32))
        return np.flatnonzero(np.diff(starts)) + rows[0], np.unique(starts), members
    shares = int(np.clip(len(rows) // max(8 * n, _WORTH_A_THREAD), 1, thread_count()))
    stretches = [slice(len(rows) * share // shares, len(rows) * (share + 1) // shares) for share in range(shares)]
    counts = np.array(list(in_order(lambda own: _count_rows(rows[own], n), stretches)))
    totals = counts.sum(axis=0)
    places = np.cumsum(totals) - totals + np.cumsum(counts, axis=0) - counts
    present = np.flatnonzero(totals)
    starts = np.append(places[0, present], len(rows))
    list(in_order(lambda at: _place(rows[stretches[at]], members[stretches[at]], places[at], spare), range(shares)))
    return present, starts, spare[: len(rows)]


@kernel
def _is_sorted(rows: np.ndarray) -> bool:
    for first in range(1, len(rows), 4096):
        own, falls = rows[first - 1 : first + 4096], 0
        for at in range(1, len(own)):
            falls += own[at] < own[at - 1]
        if falls:
            return False
    return True


@kernel
def _count_rows(rows: np.ndarray, n: int) -> np.ndarray:
    counts = np.zeros(n, np.int32)
    for row in rows:
        counts[np.uint32(row)] += 1
    return counts


@kernel
def _place(rows: np.ndarray, members: np.ndarray, places: np.ndarray, spare: np.ndarray) -> None:
    for at in range(len(rows)):
        prefetch(places, rows[min(at + 64, len(rows) - 1)])
        prefetch(spare, places[np.uint32(rows[min(at + 32, len(rows) - 1)])])
        row = np.uint32(rows[at])
        spare[uint64(places[row])] = members[at]
        places[row] += 1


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
