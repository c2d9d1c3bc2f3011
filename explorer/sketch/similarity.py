"""Jaccard similarity between accounts: estimated from signatures, or exact from the graph."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from explorer.graph.adjacency import Adjacency, checked_rows
from explorer.runtime import progress
from explorer.runtime.arrays import frozen
from explorer.runtime.jit import kernel
from explorer.runtime.lanes import add_where_equal, lanes_in, load, prefetch, total, zeros_like
from explorer.runtime.threads import split_range
from explorer.sketch import compact

_MOST_AT_ONCE, _COLUMNS_AT_ONCE = 3000, 256
_BYTES_WORTH_A_THREAD = 20_000_000  # compared


def all_pairs(similarity: "Estimated | Exact", rows: np.ndarray) -> np.ndarray:
    """That of every two rows. Many are compared some at a time, which takes a quarter of the memory."""
    if len(rows) <= _MOST_AT_ONCE:
        return similarity.between(rows, rows)
    pairs = np.empty((len(rows), len(rows)), np.float32)
    for first in range(0, len(rows), _COLUMNS_AT_ONCE):
        progress.announce("Comparing the accounts")
        own = slice(first, first + _COLUMNS_AT_ONCE)
        pairs[first:, own] = block = similarity.between(rows[first:], rows[own])
        pairs[own, first:] = block.T
    return pairs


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
    lanes = lanes_in(signatures)
    pairs, blocks = (len(others) + 1) // 2, (width + lanes - 1) // lanes
    room = np.empty(pairs * blocks * 2 * lanes + lanes, signatures.dtype)
    packed = room[-(room.ctypes.data // (64 // lanes)) % lanes :]  # on a cache line
    for j in range(2 * pairs):
        own = signatures[others[min(j, len(others) - 1)]]
        for block in range(blocks):
            start, at = min(block * lanes, width - lanes), ((j // 2 * blocks + block) * 2 + j % 2) * lanes
            for lane in range(lanes):
                packed[np.uint64(at + lane)] = own[np.uint64(start + lane)]
    weights = np.ones(blocks * lanes, signatures.dtype)
    weights[(blocks - 1) * lanes : (blocks - 1) * lanes + blocks * lanes - width] = 0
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
    stride, last, lanes = signatures.shape[1], len(rows) - 1, lanes_in(signatures)
    for i in range(0, len(rows), 4):
        a, b = rows[i] * stride, rows[min(i + 1, last)] * stride
        c, d = rows[min(i + 2, last)] * stride, rows[min(i + 3, last)] * stride
        for j in range(0, n_others, 2):
            ahead = rows[min(i + 4 + min(j // 2, 3), last)] * stride  # the first four passes fetch the next four rows
            a0 = a1 = b0 = b1 = c0 = c1 = d0 = d1 = zeros_like(signatures)
            for block in range(0, len(weights), lanes):
                slot, weight, at = min(block, width - lanes), load(weights, block), j * len(weights) + 2 * block
                prefetch(signatures, ahead + slot)
                first, second = load(packed, at), load(packed, at + lanes)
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
    """The share of equal slots among the first `width`. Compact slots also agree by chance, which is taken off."""

    signatures: np.ndarray
    width: int

    def between(self, rows: np.ndarray, others: np.ndarray) -> np.ndarray:
        matches = self._matches(rows, others, False)
        if not compact.is_compact(self.signatures):
            return matches / self.width
        return np.where(
            matches >= compact.fewest_telling(self.width, len(rows)), compact.corrected(matches / self.width), 0
        )

    def to_seeds(self, rows: np.ndarray, seeds: np.ndarray) -> Scored:
        in_all, most, closest = self._matches(rows, seeds, True).T
        scores = in_all / (self.width * len(seeds))
        if compact.is_compact(self.signatures):
            is_telling = in_all >= compact.fewest_telling(self.width * len(seeds), len(rows))
            is_telling |= most >= compact.fewest_telling(self.width, len(rows) * len(seeds))
            scores = np.where(is_telling, compact.corrected(scores), 0)
        return Scored(rows, scores, closest)

    def _matches(self, rows: np.ndarray, others: np.ndarray, summed: bool) -> np.ndarray:
        out = np.zeros((len(rows), 3 if summed else len(others)), np.int64)
        rows, others = (checked_rows(each, len(self.signatures)) for each in (rows, others))
        if not out.size or not len(others):
            return out
        if self.width * self.signatures.itemsize < 64:  # less than one vector
            own = self.signatures[rows, : self.width]
            each = np.column_stack([(own == self.signatures[other, : self.width]).sum(axis=1) for other in others])
            return np.column_stack([each.sum(axis=1), each.max(axis=1), each.argmax(axis=1)]) if summed else each
        packed, weights = _pack(self.signatures, others, self.width)
        split_range(
            lambda a, b: _count_matches(
                self.signatures, rows[a:b], packed, weights, self.width, len(others), summed, out[a:b]
            ),
            len(rows),
            smallest=_BYTES_WORTH_A_THREAD // (self.signatures.itemsize * self.width * (len(others) + 16)),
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
