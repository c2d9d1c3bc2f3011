"""Jaccard similarity between accounts: estimated from signatures, or exact from the graph."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from explorer.graph.adjacency import Adjacency, checked_rows, frozen
from explorer.runtime.jit import kernel
from explorer.runtime.lanes import LANES, add_where_equal, load, prefetch, total, zeros
from explorer.runtime.threads import split_range

_SLOTS_WORTH_A_THREAD = 5_000_000


class Scored(NamedTuple):
    """Rows, their scores, and the position among the seeds of the one that each is most like."""

    rows: np.ndarray
    scores: np.ndarray
    closest: np.ndarray

    @classmethod
    def of(cls, rows: np.ndarray, similarities: np.ndarray) -> "Scored":
        return cls(rows, similarities.mean(axis=1), similarities.argmax(axis=1))

    def at(self, positions: np.ndarray | slice) -> "Scored":
        return Scored(self.rows[positions], self.scores[positions], self.closest[positions])


@kernel
def _pack(signatures: np.ndarray, others: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray]:
    """The first `width` slots of these signatures as `_count_matches` reads them: pair by pair, block by block.

    The last block steps back to fit, so the second array gives each block's slots a weight: 0 for those seen already.
    """
    pairs, blocks = (len(others) + 1) // 2, (width + LANES - 1) // LANES
    room = np.empty(pairs * blocks * 2 * LANES + LANES, np.uint32)
    packed = room[-(room.ctypes.data // 4) % LANES :]  # on a cache line
    for j in range(2 * pairs):
        own = signatures[others[min(j, len(others) - 1)]]
        for block in range(blocks):
            start, at = min(block * LANES, width - LANES), ((j // 2 * blocks + block) * 2 + j % 2) * LANES
            for lane in range(LANES):
                packed[np.uint64(at + lane)] = own[np.uint64(start + lane)]
    weights = np.ones(blocks * LANES, np.uint32)
    weights[(blocks - 1) * LANES : (blocks - 1) * LANES + blocks * LANES - width] = 0
    return packed, weights


@kernel
def _count_matches(
    signatures: np.ndarray,
    rows: np.ndarray,
    packed: np.ndarray,
    weights: np.ndarray,
    width: int,
    n_others: int,
    summed: bool,
    out: np.ndarray,
) -> None:
    """Write the equal slots of rows[i] and the j-th packed signature to out[i, j].

    If `summed`, out[i] is instead their total, the most with any one, and which that was.
    Four rows meet two others at a time, so that eight sums stay in registers.
    """
    stride, last = signatures.shape[1], len(rows) - 1
    for i in range(0, len(rows), 4):
        a, b = rows[i] * stride, rows[min(i + 1, last)] * stride
        c, d = rows[min(i + 2, last)] * stride, rows[min(i + 3, last)] * stride
        for j in range(0, n_others, 2):
            ahead = rows[min(i + 4 + min(j // 2, 3), last)] * stride  # the first four passes fetch the next four rows
            a0 = a1 = b0 = b1 = c0 = c1 = d0 = d1 = zeros()
            for block in range(0, len(weights), LANES):
                slot, weight, at = min(block, width - LANES), load(weights, block), j * len(weights) + 2 * block
                prefetch(signatures, ahead + slot)
                first, second = load(packed, at), load(packed, at + LANES)
                own = load(signatures, a + slot)
                a0, a1 = add_where_equal(a0, own, first, weight), add_where_equal(a1, own, second, weight)
                own = load(signatures, b + slot)
                b0, b1 = add_where_equal(b0, own, first, weight), add_where_equal(b1, own, second, weight)
                own = load(signatures, c + slot)
                c0, c1 = add_where_equal(c0, own, first, weight), add_where_equal(c1, own, second, weight)
                own = load(signatures, d + slot)
                d0, d1 = add_where_equal(d0, own, first, weight), add_where_equal(d1, own, second, weight)
            with_first, with_second = (
                (total(a0), total(b0), total(c0), total(d0)),
                (total(a1), total(b1), total(c1), total(d1)),
            )
            for k in range(min(4, len(rows) - i)):
                for other in range(j, min(j + 2, n_others)):
                    matches = with_first[k] if other == j else with_second[k]
                    if summed:
                        out[i + k, 0] += matches
                        out[i + k, 2] = other if matches > out[i + k, 1] else out[i + k, 2]
                        out[i + k, 1] = max(out[i + k, 1], matches)
                    else:
                        out[i + k, other] = matches


@dataclass(frozen=True)
class Estimated:
    """The share of equal slots among the first `width`."""

    signatures: np.ndarray
    width: int

    def between(self, rows: np.ndarray, others: np.ndarray) -> np.ndarray:
        if self.width < LANES:
            own = self.signatures[rows, : self.width]
            return (
                np.array([(own == self.signatures[other, : self.width]).mean(axis=1) for other in others])
                .reshape(len(others), len(rows))
                .T
            )
        return self._matches(rows, others, False) / self.width

    def to_seeds(self, rows: np.ndarray, seeds: np.ndarray) -> Scored:
        if self.width < LANES:
            return Scored.of(rows, self.between(rows, seeds))
        out = self._matches(rows, seeds, True)
        return Scored(rows, out[:, 0] / (self.width * len(seeds)), out[:, 2])

    def _matches(self, rows: np.ndarray, others: np.ndarray, summed: bool) -> np.ndarray:
        out = np.zeros((len(rows), 3 if summed else len(others)), np.int64)
        rows, others = (checked_rows(each, len(self.signatures)) for each in (rows, others))
        packed, weights = _pack(self.signatures, others, self.width)
        split_range(
            lambda a, b: _count_matches(
                self.signatures, rows[a:b], packed, weights, self.width, len(others), summed, out[a:b]
            ),
            len(rows),
            smallest=_SLOTS_WORTH_A_THREAD // (self.width * (len(others) + 16)),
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
        return _exact_jaccard(
            self.sets.indptr, self.sets.indices, weights, self.graph_rows[rows], self.graph_rows[others]
        )

    def to_seeds(self, rows: np.ndarray, seeds: np.ndarray) -> Scored:
        return Scored.of(rows, self.between(rows, seeds))

    def members(self, row: int) -> np.ndarray:
        return self.sets.of(self.graph_rows[row])

    def overlapping(self, rows: np.ndarray) -> np.ndarray:
        """The index rows that share a member with any of these."""
        return np.flatnonzero(np.isin(self.graph_rows, self.holders.around(self.sets.around(self.graph_rows[rows]))))
