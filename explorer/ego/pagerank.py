"""Personalised PageRank, x = a·A·D⁻¹·x + (1 - a)·b, on an undirected graph with no isolated node.

`a` is the probability that the walk continues, the paper's alpha. Every solver stops at a bound on the L1 error.
"""

from typing import NamedTuple

import numpy as np

from explorer.graph.adjacency import Adjacency, offsets
from explorer.measures.pagerank import push
from explorer.measures.space import new_space
from explorer.runtime.arrays import frozen
from explorer.runtime.jit import kernel

SOLVERS = ("cg", "power", "push")
_MOST_ROUNDS = 100_000


@kernel
def power_iteration(
    indptr: np.ndarray, indices: np.ndarray, restart: np.ndarray, go_on: float, tolerance: float
) -> tuple[np.ndarray, int]:
    """The paper's equation 13. Also gives the number of edges visited."""
    n = len(restart)
    rank, share, work = restart.copy(), np.empty(n), 0
    for _ in range(_MOST_ROUNDS):
        for node in range(n):
            share[node] = rank[node] / (indptr[node + 1] - indptr[node])
        change = 0.0
        for node in range(n):
            arriving = 0.0
            for at in range(indptr[node], indptr[node + 1]):
                arriving += share[indices[at]]
            value = go_on * arriving + (1 - go_on) * restart[node]
            change += abs(value - rank[node])
            rank[node] = value
        work += len(indices)
        if change * go_on / (1 - go_on) <= tolerance:
            break
    return rank, work


def ink_spilling(edges: Adjacency, restart: np.ndarray, go_on: float, tolerance: float) -> tuple[np.ndarray, int]:
    """The paper's Algorithm 2 is the PageRank push, once its omitted step is added: pushed ink is no longer wet."""
    starts, rank = np.flatnonzero(restart), np.zeros(len(restart))
    least = tolerance / len(edges.indices)
    reached, over_degree, work = push(new_space(edges), starts, restart[starts], go_on, least, np.iinfo(np.int64).max)
    rank[reached] = over_degree
    return rank * edges.degrees(), work


class Folded(NamedTuple):
    """A view with its outer ring folded into the rest.

    No edge joins two outer nodes, so they can be eliminated exactly. Most have one neighbour and become a number in
    `leaves`; the others are listed in `shared_*` by the inner nodes that they join.
    """

    inner: np.ndarray
    outer: np.ndarray
    degrees: np.ndarray
    leaves: np.ndarray
    indptr: np.ndarray
    indices: np.ndarray
    shared_indptr: np.ndarray
    shared_indices: np.ndarray
    outer_indptr: np.ndarray
    outer_indices: np.ndarray

    @classmethod
    def of(cls, edges: Adjacency, inner: np.ndarray, outer: np.ndarray) -> "Folded":
        """A node in neither list absorbs the walks that reach it. It must have no outer neighbour."""
        position = np.zeros(edges.n_nodes, np.uint32)
        position[inner] = np.arange(len(inner))
        starts, entries = edges.entries(outer)
        touched, counts = position[edges.indices[entries]], np.diff(starts)
        is_shared = np.repeat(counts > 1, counts)
        leaves = np.bincount(touched[~is_shared], minlength=len(inner)).astype(float)
        # Lists of one length side by side keep the branch predictor right.
        by_length = np.flatnonzero(counts > 1)[np.argsort(counts[counts > 1], kind="stable")]
        shared_starts, shared = Adjacency(starts, touched).entries(by_length)
        among = edges.among(inner)
        degrees = edges.degrees()[inner].astype(float)
        parts = (
            among.indptr,
            among.indices.astype(np.uint32),
            shared_starts,
            touched[shared],
            offsets(counts),
            touched,
        )
        return cls(*map(frozen, (inner, outer, degrees, leaves, *parts)))


@kernel
def spread(view: Folded, values: np.ndarray, direct: float, through_outer: float) -> np.ndarray:
    """What each inner node gets from its inner neighbours and, averaged, through the outer nodes that it touches."""
    result = through_outer * view.leaves * values
    for node in range(len(values)):
        total = 0.0
        for at in range(view.indptr[node], view.indptr[node + 1]):
            total += values[view.indices[np.uint64(at)]]
        result[node] += direct * total
    for shared in range(len(view.shared_indptr) - 1):
        start, stop, total = view.shared_indptr[shared], view.shared_indptr[shared + 1], 0.0
        for at in range(start, stop):
            total += values[view.shared_indices[np.uint64(at)]]
        total *= through_outer / (stop - start)
        for at in range(start, stop):
            result[view.shared_indices[np.uint64(at)]] += total
    return result


@kernel
def solve_inner(view: Folded, restart: np.ndarray, go_on: float, tolerance: float) -> tuple[np.ndarray, int]:
    """PageRank over degree for the inner nodes, by conjugate gradients on (D - aA)y = (1 - a)b, which is symmetric."""
    n, twice = len(view.inner), go_on * go_on  # in loops, as array expressions take seconds to compile
    residual, diagonal, solution, direction = np.zeros(n), np.zeros(n), np.zeros(n), np.zeros(n)
    for at in range(n):
        residual[at], diagonal[at] = (1 - go_on) * restart[view.inner[at]], view.degrees[at] - twice * view.leaves[at]
    for at in range(len(view.outer)):
        start, stop, share = view.outer_indptr[at], view.outer_indptr[at + 1], restart[view.outer[at]]
        for entry in range(start, stop if share else start):
            residual[view.outer_indices[entry]] += go_on * (1 - go_on) * share / (stop - start)
    size, work = np.inf, 0
    for _ in range(_MOST_ROUNDS):
        before, size, error, curvature = size, 0.0, 0.0, 0.0
        for at in range(n):
            size, error = size + residual[at] * residual[at] / diagonal[at], error + abs(residual[at])
        if error <= tolerance * (1 - go_on):
            break
        for at in range(n):
            direction[at] = residual[at] / diagonal[at] + size / before * direction[at]
        image = spread(view, direction, go_on, twice)
        for at in range(n):
            image[at] = view.degrees[at] * direction[at] - image[at]
            curvature += direction[at] * image[at]
        for at in range(n):
            solution[at] += size / curvature * direction[at]
            residual[at] -= size / curvature * image[at]
        work += len(view.indices) + 2 * len(view.shared_indices)
    for at in range(n):
        solution[at] = max(solution[at], 0.0)
    return solution, work


@kernel
def outer_sums(view: Folded, values: np.ndarray) -> np.ndarray:
    """For each outer node, the sum of `values` over the inner nodes that it touches."""
    sums = np.zeros(len(view.outer))
    for node in range(len(sums)):
        for at in range(view.outer_indptr[node], view.outer_indptr[node + 1]):
            sums[node] += values[view.outer_indices[np.uint64(at)]]
    return sums


def conjugate_gradients(view: Folded, restart: np.ndarray, go_on: float, tolerance: float) -> tuple[np.ndarray, int]:
    per_edge, work = solve_inner(view, restart, go_on, tolerance)
    rank = (1 - go_on) * restart
    rank[view.outer] += go_on * outer_sums(view, per_edge)
    rank[view.inner] = view.degrees * per_edge
    return rank, work + len(view.outer_indices)
