"""From a table of similarities to edges, and sums over a million of those in a few milliseconds."""

import numpy as np

from explorer.runtime.arrays import frozen
from explorer.runtime.jit import kernel


@kernel
def _upper_triangle(similarity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    n, count = len(similarity), 0
    for i in range(n):
        for j in range(i + 1, n):
            count += similarity[i, j] > 0
    edges, weights, at = np.empty((count + 1, 2), np.int64), np.empty(count + 1), np.uint64(0)
    for i in range(n):
        for j in range(i + 1, n):
            edges[at, 0], edges[at, 1], weights[at] = i, j, min(similarity[i, j], 1)
            at += np.uint64(similarity[i, j] > 0)
    return edges[:count], weights[:count]


def alike_pairs(similarity: np.ndarray, most_each: int | None = None) -> tuple[np.ndarray, np.ndarray]:
    """The pairs that are alike at all, or those among the `most_each` most alike of either; and their similarities."""
    if most_each is None:
        return _upper_triangle(frozen(np.ascontiguousarray(similarity)))
    n, keys = len(similarity), []
    for row, own in enumerate(similarity):
        others = np.flatnonzero(own > 0)
        others = others[others != row]
        if len(others) > most_each:
            others = others[own[others] >= np.partition(own[others], -most_each)[-most_each]]
            # Of equals, those nearest in the ranking, so that the first do not become everyone's hubs.
            others = others[np.lexsort((abs(others - row), -own[others]))[:most_each]]
        keys.append(np.minimum(row, others) * n + np.maximum(row, others))
    edges = np.column_stack(np.divmod(np.unique(np.concatenate(keys)), n))
    return edges, np.minimum(similarity[edges[:, 0], edges[:, 1]].astype(float), 1)


@kernel
def _add_at_ends(edges: np.ndarray, values: np.ndarray, groups: np.ndarray) -> np.ndarray:
    sums = np.zeros(len(groups))
    for at in range(len(values)):
        one, other = np.uint64(edges[at, 0]), np.uint64(edges[at, 1])
        value = values[at] if groups[one] == groups[other] else 0.0
        sums[one] += value
        sums[other] += value
    return sums


def node_sums(edges: np.ndarray, values: np.ndarray, n: int, *, within: np.ndarray | None = None) -> np.ndarray:
    """For each node, the sum of its edges' values; with the groups `within`, of the edges inside its own."""
    groups = np.zeros(n, np.int64) if within is None else within
    given = ((edges.reshape(-1, 2), np.int64), (values, float), (groups, np.int64))
    return _add_at_ends(*(frozen(np.ascontiguousarray(*each)) for each in given))
