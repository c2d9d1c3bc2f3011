"""The part of the data that one query works on, and sums over its ties."""

from typing import NamedTuple

import numpy as np

from explorer.runtime.jit import kernel
from explorer.runtime.lanes import LANES, add_scaled, load, store, zeros

TINY = np.float32(1e-30)


class Region(NamedTuple):
    """The seeds, then the accounts around them, with their ties in compressed rows.

    `plain` and `close` are as in `Ties`. Strengths, totals, `n_nodes` and `n_links` also count what lies outside.
    A kernel carries sixteen values, its lanes, for the price of one. So each seed has a lane, which it shares if there
    are more than that, and ``likeness[i, lane]`` is the Jaccard similarity of node i to the seeds of that lane.
    """

    rows: np.ndarray
    n_seeds: int
    indptr: np.ndarray
    indices: np.ndarray
    plain: np.ndarray
    close: np.ndarray
    plain_strength: np.ndarray
    close_strength: np.ndarray
    plain_total: float
    close_total: float
    n_nodes: int
    n_links: int
    degrees: np.ndarray
    likeness: np.ndarray
    by_audience: bool

    def query_features(self, items: int) -> dict[str, np.ndarray]:
        """Features of the whole query, the same for each item."""
        return {
            "one over the seeds": np.full(items, 1 / self.n_seeds),
            "by audience": np.full(items, self.by_audience),
        }


def lane_means(n_nodes: int, n_seeds: int) -> np.ndarray:
    """A column for each lane, which adds up to 1 over the lane's seeds."""
    lanes = np.arange(n_seeds) % LANES
    means = np.zeros((n_nodes, LANES), np.float32)
    means[np.arange(len(lanes)), lanes] = 1 / np.bincount(lanes)[lanes]
    return means


def neighbour_sums(indptr: np.ndarray, indices: np.ndarray, weights: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each node and lane, the weighted sum of its neighbours' values."""
    sums = np.zeros_like(values)
    add_from_neighbours(indptr, indices, weights, np.ones(len(values), np.float32), values, sums, sums)
    return sums


@kernel
def add_from_neighbours(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    factors: np.ndarray,
    values: np.ndarray,
    base: np.ndarray,
    out: np.ndarray,
) -> None:
    """``out = base + factors * (weights @ values)`` in float32 lanes. With `values` as `out`, a Gauss-Seidel sweep."""
    for node in range(len(factors)):
        even, odd, last = zeros(), zeros(), indptr[node + 1] - 1
        for at in range(indptr[node], last, 2):  # two sums, so that one addition need not wait for the other
            even = add_scaled(even, weights[np.uint64(at)], load(values, indices[np.uint64(at)] * LANES))
            odd = add_scaled(odd, weights[np.uint64(at + 1)], load(values, indices[np.uint64(at + 1)] * LANES))
        if (last - indptr[node]) % 2 == 0:
            even = add_scaled(even, weights[last], load(values, indices[last] * LANES))
        total = add_scaled(even, np.float32(1), odd)
        store(out, node * LANES, add_scaled(load(base, node * LANES), factors[node], total))
