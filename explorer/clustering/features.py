"""Feature vectors: how near each node is to each node of a sample. The graph may have no isolated node."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy import uint64

from explorer.graph.adjacency import Adjacency
from explorer.runtime import progress
from explorer.runtime.jit import kernel
from explorer.runtime.threads import in_order

FAR = 255
_WALK_STEPS, _GO_ON = 10, 0.85


@kernel
def _search_from_64(indptr: np.ndarray, indices: np.ndarray, sources: np.ndarray, first: int, hops: np.ndarray) -> None:
    """Breadth-first searches side by side, one in each bit of a word."""
    n = len(indptr) - 1
    seen, front, ahead = np.zeros(n, uint64), np.zeros(n, uint64), np.zeros(n, uint64)
    for bit, source in enumerate(sources):
        ahead[source] |= uint64(1) << uint64(bit)
    for distance in range(FAR):
        moved = False
        for node in range(n):
            front[node] = new = ahead[node] & ~seen[node]
            if new:
                seen[node] |= new
                moved = True
                own = hops[node, first : first + len(sources)]
                for bit in range(len(own)):
                    own[bit] = distance if (new >> uint64(bit)) & uint64(1) else own[bit]
        if not moved:
            return
        for node in range(n):
            if front[node]:
                for at in range(indptr[node], indptr[node + 1]):
                    ahead[indices[at]] |= front[node]


@kernel
def _walk_from_64(indptr: np.ndarray, indices: np.ndarray, sources: np.ndarray, first: int, levels: np.ndarray) -> None:
    """A truncated personalised PageRank from each source, over degree, as steps of 2^-(1/4) below 1."""
    n = len(indptr) - 1
    near, ahead, total = np.zeros((n, 64), np.float32), np.empty((n, 64), np.float32), np.empty(64, np.float32)
    for _ in range(_WALK_STEPS + 1):
        for node in range(n):
            total[:] = 0
            for at in range(indptr[node], indptr[node + 1]):
                other = indices[at]
                for column in range(64):
                    total[column] += near[other, column]
            share = np.float32(_GO_ON / (indptr[node + 1] - indptr[node]))
            for column in range(64):
                ahead[node, column] = total[column] * share if total[column] > 1e-25 else 0
        for column, source in enumerate(sources):
            ahead[source, column] += (1 - _GO_ON) / (indptr[source + 1] - indptr[source])
        near, ahead = ahead, near
    for node in range(n):
        for column in range(len(sources)):
            if near[node, column] > 0:
                levels[node, first + column] = min(0.5 - 4 * np.log2(near[node, column]), FAR - 1)


def _from_each(measure: Callable[..., None], edges: Adjacency, sample: np.ndarray) -> np.ndarray:
    levels = np.full((edges.n_nodes, len(sample)), FAR, np.uint8)

    def run(first: int) -> None:
        measure(edges.indptr, edges.indices, sample[first : first + 64], first, levels)

    with progress.steps("Measuring distances", len(sample) / 64) as advance:
        for _ in in_order(run, range(0, len(sample), 64)):
            advance(1)
    return levels


class Features(NamedTuple):
    """A byte for each node and sampled node says how far apart they are, and `table` what that is worth."""

    levels: np.ndarray
    table: np.ndarray

    def of(self, rows: np.ndarray | slice) -> np.ndarray:
        """Unit vectors; all zero for a node that no sampled one reaches."""
        return _unit_vectors(self.levels[rows], self.table)


def hop_features(edges: Adjacency, sample: np.ndarray, width: float = 1.0) -> Features:
    """exp(-d²/2σ²) of the hop distance d, with σ = `width`."""
    return Features(
        _from_each(_search_from_64, edges, sample), np.append(np.exp(-0.5 * (np.arange(FAR) / width) ** 2), 0)
    )


def walk_features(edges: Adjacency, sample: np.ndarray) -> Features:
    """How readily short walks lead from each sampled node. Unlike hops, this tells one stray tie from many.

    It is the square root of that chance, so that the nearest sampled node does not drown the others.
    """
    return Features(_from_each(_walk_from_64, edges, sample), np.append(2 ** (-np.arange(FAR) / 8), 0))


@kernel
def _unit_vectors(levels: np.ndarray, table: np.ndarray) -> np.ndarray:
    """``table[levels]``, with each row scaled to length 1."""
    vectors, squares = np.empty(levels.shape, np.float32), table * table
    for row in range(len(levels)):
        length = 0.0
        for level in levels[row]:
            length += squares[level]
        scaled = table / np.sqrt(length) if length > 0 else table * 0
        for column, level in enumerate(levels[row]):
            vectors[row, column] = scaled[level] if scaled[level] > 1e-9 else 0.0  # denormal floats are slow
    return vectors
