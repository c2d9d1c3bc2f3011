"""Whose audiences are alike: exactly from a graph, or estimated from an index's signatures."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from explorer.graph.adjacency import Adjacency
from explorer.graph.graph import Graph, kept_with
from explorer.graph.results import best_first
from explorer.local.ties import damped, row_sums, ties_of
from explorer.runtime.arrays import frozen
from explorer.runtime.jit import kernel
from explorer.sketch.bands import bucket_mates
from explorer.sketch.index import Index
from explorer.sketch.similarity import Estimated, all_pairs

_QUICK_WIDTH = 384  # slots compared between unlabelled accounts, of which there are many pairs
_CHEAP_SCAN = 5000  # accounts
_MOST_CANDIDATES = 4000
_TILE = 32


class Audiences(Protocol):
    """Accounts are rows of the graph, or of the index's `everyone`."""

    def sizes(self, rows: np.ndarray) -> np.ndarray: ...

    def nearest(self, probes: np.ndarray, most: int, *, thorough: bool = False) -> np.ndarray:
        """The accounts most like these on average, best first. All share a follower with one of them.

        Unless `thorough`, a large index looks only in its LSH buckets.
        """

    def among(self, rows: np.ndarray, n_labelled: int) -> np.ndarray:
        """The Jaccard similarity of every pair, in float32. It may be rough, but for the first `n_labelled` rows."""


@dataclass(frozen=True, eq=False)
class ExactAudiences:
    """`sets` holds each account's audience, and `holders` the accounts that each member is in the audience of.

    With weights, the similarity is Tanimoto's: the dot product, over the sum of squares less that. It is taken of the
    weights' roots, so that one keen follower counts for no more than their weight.
    """

    sets: Adjacency
    holders: Adjacency

    def sizes(self, rows: np.ndarray) -> np.ndarray:
        return self.sets.degrees_of(rows)

    def nearest(self, probes: np.ndarray, most: int, *, thorough: bool = False) -> np.ndarray:
        members, weights = _pass_on(self.sets, self._weights, probes, np.full(len(probes), 1 / len(probes)))
        rows, shared = _pass_on(self.holders, self._holder_weights, members, weights)
        return rows[best_first(shared / (self._squares[rows] + self._squares[probes].mean() - shared), most)]

    def among(self, rows: np.ndarray, n_labelled: int) -> np.ndarray:
        starts, entries = self.sets.entries(rows)
        return set_similarities(starts, self.sets.indices[entries], self._weights[entries])

    @cached_property
    def _weights(self) -> np.ndarray:
        return frozen(np.sqrt(damped(self.sets)))

    @cached_property
    def _holder_weights(self) -> np.ndarray:
        return self._weights if self.holders is self.sets else frozen(np.sqrt(damped(self.holders)))

    @cached_property
    def _squares(self) -> np.ndarray:
        return row_sums(self.sets.indptr, self._weights**2)


def exact_audiences(graph: Graph) -> ExactAudiences:
    """Each account's followers; in a bipartite graph, its neighbours on the other side."""
    return kept_with(graph, _exact_audiences)


def _exact_audiences(graph: Graph) -> ExactAudiences:
    if graph.bipartite:
        return ExactAudiences(graph.undirected, graph.undirected)
    return ExactAudiences(graph.followers, graph.following)


def _pass_on(edges: Adjacency, weights: np.ndarray, rows: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, ...]:
    """The neighbours of these rows, ascending, and the weighted sum of the values that reach each."""
    starts, entries = edges.entries(rows)
    reached, amounts = edges.indices[entries], weights[entries] * np.repeat(values, np.diff(starts))
    if edges.n_nodes < 8 * len(entries):  # then a cell for every node is quicker than sorting
        sums = np.bincount(reached, amounts)
        return np.flatnonzero(sums), sums[sums != 0]
    reached, position = np.unique(reached[amounts > 0], return_inverse=True)
    return reached.astype(np.int64), np.bincount(position, amounts[amounts > 0])


def set_similarities(starts: np.ndarray, members: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The similarity of every pair of sets, where set i is ``members[starts[i]:starts[i + 1]]``."""
    n = len(starts) - 1
    by_member = np.sort(members.astype(np.int64) << 32 | np.arange(len(members)))
    entry = by_member & 0xFFFFFFFF
    shared = np.zeros((n, n), np.float32)
    _add_products(by_member >> 32, np.repeat(np.arange(n), np.diff(starts))[entry], weights[entry], shared)
    _to_similarities(shared, row_sums(starts, weights**2))
    return shared


def neighbourhood_similarities(graph: Graph, rows: np.ndarray) -> np.ndarray:
    """The similarity of every pair's neighbours. Each node counts as its own, so a link alone makes two alike."""
    ties = ties_of(graph)
    starts, entries = graph.undirected.entries(rows)
    own_weights = np.sqrt(ties.squares[rows] / np.maximum(np.diff(starts), 1))
    members = np.insert(ties.indices[entries], starts[:-1], rows)
    weights = np.insert(ties.plain[entries], starts[:-1], own_weights)
    return set_similarities(starts + np.arange(len(starts)), members, weights)


@kernel
def _add_products(members: np.ndarray, owners: np.ndarray, weights: np.ndarray, shared: np.ndarray) -> None:
    """For every two entries with the same member, which stand together, add their product to their owners' cell."""
    first = 0
    for at in range(len(members)):
        if members[at] != members[first]:
            first = at
        row = shared[owners[at]]
        for earlier in range(first, at):
            row[np.uint64(owners[np.uint64(earlier)])] += weights[at] * weights[np.uint64(earlier)]


@kernel
def _to_similarities(shared: np.ndarray, squares: np.ndarray) -> None:
    """From the dot products in the lower triangle, in place, and a tile at a time for the sake of the cache."""
    for top in range(0, len(squares), _TILE):
        for left in range(0, top + 1, _TILE):
            for i in range(top, min(top + _TILE, len(squares))):
                for j in range(left, min(left + _TILE, i + 1)):
                    product = shared[i, j] + shared[j, i]
                    shared[i, j] = shared[j, i] = product / max(squares[i] + squares[j] - product, np.float32(1e-30))


@dataclass(frozen=True, eq=False)
class SketchedAudiences:
    """Every account that is asked about must be in the index."""

    index: Index

    def sizes(self, rows: np.ndarray) -> np.ndarray:
        return self.index.counts[self.index.data.index_rows(rows)]

    def nearest(self, probes: np.ndarray, most: int, *, thorough: bool = False) -> np.ndarray:
        index, probes = self.index, self.index.data.index_rows(probes)
        if not len(probes):
            return probes
        scans = thorough or len(index) <= _CHEAP_SCAN
        rows = np.arange(len(index)) if scans else bucket_mates(index.data.links, probes, _MOST_CANDIDATES)[0]
        scores = index.data.similarity().to_seeds(rows, probes).scores
        best = best_first(scores, most)
        return index.data.graph_rows[rows[best[scores[best] > 0]]]

    def among(self, rows: np.ndarray, n_labelled: int) -> np.ndarray:
        index, rows = self.index, self.index.data.index_rows(rows)
        if n_labelled == len(rows):
            return all_pairs(index.data.similarity(), rows).astype(np.float32, copy=False)
        rough = Estimated(index.signatures, min(index.hashes, _QUICK_WIDTH))
        similarities = rough.between(rows, rows).astype(np.float32)
        similarities[:, :n_labelled] = index.data.similarity().between(rows, rows[:n_labelled])
        similarities[:n_labelled] = similarities[:, :n_labelled].T.copy()
        return similarities
