"""Jaccard similarity between accounts: estimated from signatures, or exact from the graph."""

from dataclasses import dataclass

import numpy as np
from numpy import int32

from explorer.graph.adjacency import Adjacency, frozen
from explorer.runtime.jit import kernel
from explorer.runtime.threads import split_range

_PAIRS_WORTH_A_THREAD = 12_000


@kernel
def _count_matches(signatures: np.ndarray, rows: np.ndarray, others: np.ndarray, summed: bool, out: np.ndarray) -> None:
    """Add the equal slots of rows[i] and others[j] to out[i, j], or to out[i, 0] if `summed`."""
    width, step = signatures.shape[1], 0 if summed else 1
    fours = len(others) & -4
    for tile in range(0, len(rows), 4):  # a tile of rows stays in the first-level cache while the others pass by
        for j in range(0, fours, 4):
            a, b = signatures[others[j]], signatures[others[j + 1]]
            c, d = signatures[others[j + 2]], signatures[others[j + 3]]
            for i in range(tile, min(tile + 4, len(rows))):
                own = signatures[rows[i]]
                with_a = with_b = with_c = with_d = int32(0)
                for slot in range(width):
                    value = own[slot]
                    with_a = int32(with_a + (value == a[slot]))
                    with_b = int32(with_b + (value == b[slot]))
                    with_c = int32(with_c + (value == c[slot]))
                    with_d = int32(with_d + (value == d[slot]))
                out[i, j * step] += with_a
                out[i, (j + 1) * step] += with_b
                out[i, (j + 2) * step] += with_c
                out[i, (j + 3) * step] += with_d
        for j in range(fours, len(others)):
            a = signatures[others[j]]
            for i in range(tile, min(tile + 4, len(rows))):
                own, with_a = signatures[rows[i]], int32(0)
                for slot in range(width):
                    with_a = int32(with_a + (own[slot] == a[slot]))
                out[i, j * step] += with_a


@dataclass(frozen=True)
class Estimated:
    signatures: np.ndarray

    def between(self, rows: np.ndarray, others: np.ndarray) -> np.ndarray:
        return self._matches(rows, others, False) / self.signatures.shape[1]

    def mean_to(self, rows: np.ndarray, others: np.ndarray) -> np.ndarray:
        return self._matches(rows, others, True)[:, 0] / (self.signatures.shape[1] * len(others))

    def _matches(self, rows: np.ndarray, others: np.ndarray, summed: bool) -> np.ndarray:
        out = np.zeros((len(rows), 1 if summed else len(others)), np.int64)
        rows, others = frozen(rows), frozen(others)
        split_range(
            lambda start, stop: _count_matches(self.signatures, rows[start:stop], others, summed, out[start:stop]),
            len(rows),
            smallest=_PAIRS_WORTH_A_THREAD // (len(others) + 4),
        )
        return out


@kernel
def _exact_jaccard(
    indptr: np.ndarray, indices: np.ndarray, weights: np.ndarray, rows: np.ndarray, others: np.ndarray
) -> np.ndarray:
    """Sum of minima over sum of maxima; with no weights, every weight is 1."""
    out, marked = np.zeros((len(rows), len(others))), np.zeros(len(indptr) - 1)
    for j, other in enumerate(others):
        other_total = 0.0
        for at in range(indptr[other], indptr[other + 1]):
            marked[indices[at]] = weights[at] if len(weights) else 1.0
            other_total += marked[indices[at]]
        for i, row in enumerate(rows):
            shared = total = 0.0
            for at in range(indptr[row], indptr[row + 1]):
                weight = weights[at] if len(weights) else 1.0
                shared += min(weight, marked[indices[at]])
                total += weight
            out[i, j] = shared / (total + other_total - shared) if shared else 0.0
        marked[indices[indptr[other] : indptr[other + 1]]] = 0.0
    return out


@dataclass(frozen=True)
class Exact:
    """`sets` holds each graph row's members, and `holders` each member's sets. Index row i is ``graph_rows[i]``."""

    sets: Adjacency
    holders: Adjacency
    graph_rows: np.ndarray
    weighted: bool = False

    def between(self, rows: np.ndarray, others: np.ndarray) -> np.ndarray:
        weights = self.sets.weights if self.weighted and self.sets.weights is not None else frozen(np.empty(0))
        return _exact_jaccard(self.sets.indptr, self.sets.indices, weights, self.graph_rows[rows], self.graph_rows[others])

    def mean_to(self, rows: np.ndarray, others: np.ndarray) -> np.ndarray:
        return self.between(rows, others).mean(axis=1)

    def members(self, row: int) -> np.ndarray:
        return self.sets.of(self.graph_rows[row])

    def overlapping(self, rows: np.ndarray) -> np.ndarray:
        """The index rows that share a member with any of these."""
        return np.flatnonzero(np.isin(self.graph_rows, self.holders.around(self.sets.around(self.graph_rows[rows]))))
