"""Numbering and sorting the edges of a large graph on all cores. Small graphs do without, and so without numba.

Edges are dealt into buckets by the high bits of their source. Within a bucket an edge then fits in 32 bits, and the
bucket in the processor's cache, where numpy sorts it several times as fast as it would sort them all.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy import uint32, uint64

from explorer.runtime.arrays import frozen
from explorer.runtime.jit import kernel
from explorer.runtime.threads import in_order, split_range, thread_count

MOST_NODES = 1 << 24  # beyond this there would be too many buckets
_BUCKET_BITS = 8  # at the least
_BUCKETS_A_TASK = 8


def sorted_rows(n: int, sources: np.ndarray, targets: np.ndarray, both_ways: bool) -> tuple[np.ndarray, np.ndarray]:
    """The `indptr` and `indices` of compressed rows, each ascending and without repeats."""
    sources, targets = (frozen(np.ascontiguousarray(ends, np.int32)) for ends in (sources, targets))
    target_bits = max(n - 1, 1).bit_length()
    source_bits = min(32 - target_bits, max(target_bits - _BUCKET_BITS, 0))  # those that its bucket does not tell
    n_buckets = ((n - 1) >> source_bits) + 1
    shares = [slice(*ends) for ends in pairwise(np.linspace(0, len(sources), thread_count() + 1).astype(int))]
    halves = [(sources, targets), (targets, sources)][: 1 + both_ways]
    stretches = [(tails[share], heads[share]) for tails, heads in halves for share in shares]

    counts = np.array(list(in_order(lambda stretch: _count(stretch[0], source_bits, n_buckets), stretches)))
    starts = np.append(0, counts.sum(axis=0).cumsum())
    places = starts[:-1] + counts.cumsum(axis=0) - counts
    keys = np.empty(starts[-1], np.uint32)
    list(in_order(lambda at: _deal(*stretches[at], source_bits, target_bits, places[at], keys), range(len(stretches))))

    indptr, kept = np.zeros((n_buckets << source_bits) + 1, np.int64), np.empty(n_buckets, np.int64)

    def sort_buckets(first: int) -> None:
        for bucket in range(first, min(first + _BUCKETS_A_TASK, n_buckets)):
            own = keys[starts[bucket] : starts[bucket + 1]]
            own.sort()
            kept[bucket] = _unpack(own, target_bits, indptr[(bucket << source_bits) + 1 :])

    list(in_order(sort_buckets, range(0, n_buckets, _BUCKETS_A_TASK)))
    filled = 0
    for start, count in zip(starts.tolist(), kept.tolist(), strict=False):  # close the gaps that repeats have left
        if filled < start:
            keys[filled : filled + count] = keys[start : start + count]
        filled += count
    keys = keys[:filled] if filled > 0.9 * len(keys) else keys[:filled].copy()
    return np.cumsum(indptr[: n + 1]), keys.view(np.int32)


@kernel
def _count(sources: np.ndarray, source_bits: int, n_buckets: int) -> np.ndarray:
    counts = np.zeros(n_buckets, np.int64)
    for at in range(len(sources)):
        counts[uint32(sources[at] >> source_bits)] += 1
    return counts


@kernel
def _deal(
    sources: np.ndarray, targets: np.ndarray, source_bits: int, target_bits: int, places: np.ndarray, keys: np.ndarray
) -> None:
    low = (1 << source_bits) - 1
    for at in range(len(sources)):
        bucket = uint32(sources[at] >> source_bits)
        keys[uint64(places[bucket])] = (sources[at] & low) << target_bits | targets[at]
        places[bucket] += 1


@kernel
def _unpack(keys: np.ndarray, target_bits: int, degrees: np.ndarray) -> int:
    """Write the targets of sorted keys over them, each edge once, and count them."""
    low, kept, previous = (1 << target_bits) - 1, 0, np.int64(-1)
    for at in range(len(keys)):
        key = np.int64(keys[at])
        is_new, previous = key != previous, key
        keys[uint64(kept)] = key & low
        degrees[uint64(key >> target_bits)] += is_new
        kept += is_new
    return kept


def number_ids(columns: Sequence[Sequence[np.ndarray]], highest: int) -> tuple[np.ndarray, list[np.ndarray]]:
    """The distinct ids, from 0 to `highest`, and each column as positions among them. A column comes in pieces."""
    seen = np.zeros(highest + 1, np.bool_)
    list(in_order(lambda piece: _mark(frozen(piece), seen), [piece for column in columns for piece in column]))
    position = np.cumsum(seen, dtype=np.int32) - 1
    numbered = [np.empty(sum(map(len, column)), np.int32) for column in columns]
    tasks = [
        (frozen(piece), position, out[start : start + len(piece)])
        for column, out in zip(columns, numbered, strict=True)
        for piece, start in zip(column, np.cumsum([0, *map(len, column)]), strict=False)
    ]
    list(in_order(lambda task: _look_up(*task), tasks))
    return np.flatnonzero(seen), numbered


@kernel
def _mark(ids: np.ndarray, seen: np.ndarray) -> None:
    for at in range(len(ids)):
        if not seen[uint64(ids[at])]:  # only reading leaves the other cores' caches alone
            seen[uint64(ids[at])] = True


@kernel
def _look_up(ids: np.ndarray, position: np.ndarray, out: np.ndarray) -> None:
    for at in range(len(ids)):
        out[at] = position[uint64(ids[at])]


def count_each(values: np.ndarray, n: int) -> np.ndarray:
    """`numpy.bincount`, without its copy of the values in 64 bits."""
    counts: list[np.ndarray] = []
    split_range(lambda first, last: counts.append(_count(frozen(values[first:last]), 0, n)), len(values))
    return np.sum(counts, axis=0)
