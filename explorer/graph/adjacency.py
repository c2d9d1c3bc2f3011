"""Neighbour lists in compressed sparse rows."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from explorer.errors import InputError
from explorer.runtime.arrays import frozen

if TYPE_CHECKING:
    from scipy.sparse import csr_array

MANY_EDGES = 1_000_000  # from here on, kernels are worth their loading


def checked_rows(rows: ArrayLike, n: int) -> np.ndarray:
    """Positions that a kernel can be given. Kernels do not check bounds, and one wrong position kills the process."""
    rows = np.asarray(rows)
    if rows.ndim == 1 and (not rows.size or rows.dtype.kind in "iu"):
        rows = np.ascontiguousarray(rows, np.int64)
        if not rows.size or np.maximum.reduce(rows.view(np.uint64)) < n:  # a negative one looks huge
            return frozen(rows)
    raise InputError(f"Rows must be a list of whole numbers from 0 to {n - 1:,}.")


def offsets(lengths: np.ndarray) -> np.ndarray:
    starts = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=starts[1:])
    return starts


class Adjacency(NamedTuple):
    """Node i has the sorted neighbours ``indices[indptr[i]:indptr[i + 1]]``."""

    indptr: np.ndarray
    indices: np.ndarray
    weights: np.ndarray | None = None

    @classmethod
    def from_pairs(
        cls,
        n: int,
        sources: np.ndarray,
        targets: np.ndarray,
        weights: np.ndarray | None = None,
        *,
        both_ways: bool = False,
        summed: bool = False,
    ) -> "Adjacency":
        """A repeated pair is kept once, with its largest weight, or if `summed` with all of them added up."""
        if weights is None and len(sources) >= MANY_EDGES:
            from explorer.graph import large_edges  # loads numba

            if n <= large_edges.MOST_NODES:
                return cls(*map(frozen, large_edges.sorted_rows(n, sources, targets, both_ways)))
        copies = 2 if both_ways else 1
        # Read as one little-endian int64, (target, source) sorts by source and then by target.
        pairs = np.empty((len(sources) * copies, 2), "<i4")
        pairs[: len(sources), 1], pairs[: len(sources), 0] = sources, targets
        if both_ways:
            pairs[len(sources) :, 1], pairs[len(sources) :, 0] = targets, sources
        keys = pairs.view("<i8").ravel()
        if weights is None:
            keys.sort()
        else:
            # Rounding makes a sum depend on its order, which must not be the file's.
            order = np.lexsort((np.tile(weights, copies), keys)) if summed else np.argsort(keys)
            keys, weights = keys[order], np.tile(weights, copies)[order]
        is_new = np.ones(len(keys), bool)
        np.not_equal(keys[1:], keys[:-1], out=is_new[1:])
        if not is_new.all():
            keys = keys[is_new]
            combine = np.add if summed else np.maximum
            weights = None if weights is None else combine.reduceat(weights, np.flatnonzero(is_new))
        indptr = np.searchsorted(keys, np.arange(n + 1, dtype=np.int64) << 32)
        return cls(frozen(indptr), frozen(keys.astype(np.int32)), None if weights is None else frozen(weights))

    def __reduce__(self) -> tuple[object, ...]:
        return _read_only, tuple(self)

    @property
    def n_nodes(self) -> int:
        return len(self.indptr) - 1

    def degrees(self) -> np.ndarray:
        return np.diff(self.indptr)

    def in_degrees(self) -> np.ndarray:
        if len(self.indices) < MANY_EDGES:
            return np.bincount(self.indices, minlength=self.n_nodes)
        from explorer.graph import large_edges  # loads numba

        return large_edges.count_each(self.indices, self.n_nodes)

    def degrees_of(self, rows: np.ndarray) -> np.ndarray:
        return self.indptr[rows + 1] - self.indptr[rows]

    def of(self, row: int) -> np.ndarray:
        return self.indices[self.indptr[row] : self.indptr[row + 1]]

    def sources(self) -> np.ndarray:
        return np.repeat(np.arange(self.n_nodes, dtype=np.int32), self.degrees())

    def each_edge(self, directed: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
        """Sources, targets and weights, with an undirected edge listed once."""
        sources = self.sources()
        once = slice(None) if directed else sources < self.indices
        return sources[once], self.indices[once], None if self.weights is None else self.weights[once]

    def entries(self, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For these rows: new row offsets, and where their entries stand in `indices`."""
        lengths = self.indptr[rows + 1] - self.indptr[rows]
        starts = offsets(lengths)
        return starts, np.arange(starts[-1]) + np.repeat(self.indptr[rows] - starts[:-1], lengths)

    def around(self, rows: np.ndarray) -> np.ndarray:
        """The distinct neighbours of these rows."""
        return np.unique(self.indices[self.entries(rows)[1]]).astype(np.int64)

    def among(self, rows: np.ndarray) -> "Adjacency":
        """The edges among these ascending rows, renumbered from 0."""
        starts, entries = self.entries(rows)
        targets = self.indices[entries]
        positions = np.minimum(np.searchsorted(rows, targets), max(len(rows) - 1, 0))
        inside = rows[positions] == targets
        weights = None if self.weights is None else frozen(self.weights[entries[inside]])
        return Adjacency(frozen(offsets(inside)[starts]), frozen(positions[inside].astype(np.int32)), weights)

    def reversed(self) -> "Adjacency":
        return Adjacency.from_pairs(self.n_nodes, self.indices, self.sources(), self.weights)

    def symmetric(self, *, summed: bool = False) -> "Adjacency":
        return Adjacency.from_pairs(
            self.n_nodes, self.sources(), self.indices, self.weights, both_ways=True, summed=summed
        )

    def matrix(self, *, weighted: bool = False) -> "csr_array":
        from scipy.sparse import csr_array

        values = self.weights.copy() if weighted and self.weights is not None else np.ones(len(self.indices))
        indptr = self.indptr.astype(np.int32 if len(values) < 2**31 else np.int64)
        return csr_array((values, self.indices.copy(), indptr), shape=(self.n_nodes, self.n_nodes))


def _read_only(indptr: np.ndarray, indices: np.ndarray, weights: np.ndarray | None) -> Adjacency:
    return Adjacency(frozen(indptr), frozen(indices), None if weights is None else frozen(weights))
