"""Which edges to draw when there are too many."""

import numpy as np

from explorer.runtime.arrays import frozen
from explorer.runtime.jit import kernel


@kernel
def _count_off(ends: np.ndarray, order: np.ndarray, n: int) -> np.ndarray:
    """For each row of `ends` and each entry in it, how many of the rows before it in `order` have the same entry."""
    seen, places = np.zeros(n, np.int32), np.empty(ends.shape, np.int32)
    for at in order:
        for side in range(ends.shape[1]):
            places[at, side] = seen[ends[at, side]]
            seen[ends[at, side]] += 1
    return places


@kernel
def _are_among_the_best(edges: np.ndarray, keys: np.ndarray, n: int, each: int) -> np.ndarray:
    """``best[node]`` holds the highest keys of its edges so far, ascending, and `bar` the least of those."""
    best, bar = np.zeros((n, each), np.uint64), np.zeros(n, np.uint64)
    for at in range(len(keys)):
        for side in range(2):
            node = np.uint64(edges[at, side])
            if keys[at] > bar[node]:
                place = 0
                while place + 1 < each and best[node, place + 1] < keys[at]:
                    best[node, place] = best[node, place + 1]
                    place += 1
                best[node, place] = keys[at]
                bar[node] = best[node, 0]
    is_kept = np.empty(len(keys), np.bool_)
    for at in range(len(keys)):
        is_kept[at] = keys[at] >= min(bar[np.uint64(edges[at, 0])], bar[np.uint64(edges[at, 1])])
    return is_kept


def _keys_of(weights: np.ndarray) -> np.ndarray:
    """A weight's leading bits, and then a hash, so that all differ and equal weights keep to no pattern."""
    keys = weights.astype(np.float32).view(np.uint32).astype(np.uint64)
    keys <<= np.uint64(32)
    keys |= np.arange(len(keys), dtype=np.uint32) * np.uint32(2654435761)
    return keys


def _places(ends: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Each edge's place among the edges at each of its ends, heaviest first. Weights are not negative."""
    ends = np.ascontiguousarray(ends, np.int64)
    return _count_off(ends, np.argsort(_keys_of(weights))[::-1].copy(), int(ends.max(initial=0)) + 1)


def strongest(edges: np.ndarray, weights: np.ndarray, each: int) -> np.ndarray:
    """Which edges are among the `each` heaviest of either end."""
    ends = frozen(np.ascontiguousarray(edges, np.int64))
    return _are_among_the_best(ends, _keys_of(weights), int(ends.max(initial=0)) + 1, each)


def in_proportion(edges: np.ndarray, weights: np.ndarray, groups: np.ndarray, most: int) -> np.ndarray:
    """About `most` edges, shared among the pairs of groups as the weight of all edges is.

    Keeping only each node's strongest would drop nearly all between groups, and draw one network as islands.
    """
    if len(edges) <= most:
        return np.ones(len(edges), bool)
    first, second = groups[edges[:, 0]].astype(np.int64), groups[edges[:, 1]]
    pair = np.minimum(first, second) * (groups.max() + 1) + np.maximum(first, second)
    totals = np.bincount(pair, weights)
    if np.count_nonzero(totals) <= most / 4:
        quotas = np.maximum(np.round(most * totals / totals.sum()), 1)
    else:  # too many pairs for one each, so the fractions are carried from pair to pair
        quotas = np.diff(np.round(most * np.cumsum(totals) / totals.sum()), prepend=0)
    # Inside a group every node's best edge goes before anyone's second, so that none is left looking alone. Between
    # groups both ends must rank an edge high, or a few nodes would get them all and look like the only bridges.
    places = _places(edges, weights).T
    place = np.where(first == second, np.minimum(*places), np.maximum(*places))
    standing = (1 + weights / weights.max() / (2 + place)) / (1 + place)
    return _places(pair[:, None], standing)[:, 0] < quotas[pair]
