"""gSBM and gDCBM: the block models fitted to the whole graph by Louvain-style moves."""

import math
from typing import NamedTuple

import numpy as np

from explorer.clustering.by_igraph import find_communities
from explorer.errors import check_range
from explorer.graph.graph import Graph
from explorer.local.likelihoods import dcbm_likelihood, dcbm_rate, sbm_likelihood
from explorer.runtime import progress
from explorer.runtime.jit import kernel

_MOST_SWEEPS, _REPEATS = 30, 3


class Model(NamedTuple):
    """A node's mass is its degree if the model is `corrected` for degree, and otherwise 1."""

    corrected: bool
    nodes: float
    edges: float
    squared_masses: float
    size_exponent: float


@kernel
def likelihood(model: Model, inside: float, squares: float) -> float:
    """`squares` is the sum over groups of their squared mass: volume if degree-corrected, and size otherwise."""
    corrected, nodes, edges, own_squares, _ = model
    if not corrected:
        return sbm_likelihood(inside, (squares - own_squares) / 2, edges, nodes, 1.0, 1.0)
    rate = dcbm_rate(nodes, 2 * edges, 1.0, 1.0)
    return dcbm_likelihood(inside, (squares - own_squares) / 2, (4 * edges * edges - squares) / 2, edges, 1.0, rate)


@kernel
def _size_prior(size: float, exponent: float) -> float:
    return math.log(exponent - 1) - exponent * math.log(size) if size else 0.0


@kernel
def _move_nodes(
    indptr: np.ndarray,
    indices: np.ndarray,
    weights: np.ndarray,
    sizes: np.ndarray,
    masses: np.ndarray,
    groups: np.ndarray,
    order: np.ndarray,
    model: Model,
) -> int:
    """Move each node to the neighbouring group that raises the posterior most, until none moves. Counts the moves.

    A node may stand for a merged group, with its `sizes` and `masses`. `links` holds the moving node's edges to each
    of the groups listed in `near`.
    """
    n, exponent = len(groups), model.size_exponent
    group_size, group_mass = np.bincount(groups, sizes, n), np.bincount(groups, masses, n)
    inside, squares = 0.0, (group_mass**2).sum()
    for node in range(n):
        for at in range(indptr[node], indptr[node + 1]):
            inside += weights[at] / 2 * (groups[indices[at]] == groups[node])
    links, near, moves = np.zeros(n), np.empty(n + 1, np.int64), 0
    for _ in range(_MOST_SWEEPS):
        before = moves
        for node in order:
            near[0], count = groups[node], 1
            for at in range(indptr[node], indptr[node + 1]):
                if indices[at] != node:
                    near[count] = group = groups[indices[at]]
                    count += links[group] == 0
                    links[group] += weights[at]
            best = old = near[0]
            group_size[old], group_mass[old] = group_size[old] - sizes[node], group_mass[old] - masses[node]
            inside, squares = inside - links[old], squares - 2 * masses[node] * group_mass[old]
            best_score = -np.inf
            for group in near[:count]:
                score = likelihood(model, inside + links[group], squares + 2 * masses[node] * group_mass[group])
                score += _size_prior(group_size[group] + sizes[node], exponent) - _size_prior(
                    group_size[group], exponent
                )
                if score > best_score + 1e-6:
                    best, best_score = group, score
            inside, squares = inside + links[best], squares + 2 * masses[node] * group_mass[best]
            group_size[best], group_mass[best] = group_size[best] + sizes[node], group_mass[best] + masses[node]
            groups[node], moves = best, moves + (best != old)
            links[near[:count]] = 0
        if moves - before <= n // 1000:
            break
    return moves


def block_model_groups(
    graph: Graph, corrected: bool, random_state: int, *, size_exponent: float = 2.0, louvain_start: bool = True
) -> np.ndarray:
    """Move nodes, merge each group into one node, and repeat; then all again from that partition, a few times.

    The paper starts from single nodes only. In a small or dense graph no first merge may pay for its size prior, so
    with `louvain_start` it also starts from Louvain's partition, and the more probable outcome wins.
    """
    from scipy.sparse import csr_array

    if not graph.n_edges:
        return np.arange(graph.n_nodes)
    n, random = graph.n_nodes, np.random.default_rng(random_state)
    masses = graph.undirected.degrees().astype(float) if corrected else np.ones(n)
    exponent = check_range("size_exponent", size_exponent, 1, 100, ends=False)
    model = Model(corrected, float(n), len(graph.undirected.indices) / 2, float((masses**2).sum()), exponent)
    whole = graph.undirected.matrix()

    def move(matrix: "csr_array", members: np.ndarray, start: np.ndarray) -> int:
        progress.announce("Moving nodes between groups")
        sizes = np.bincount(members).astype(float)
        arrays = (matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), matrix.data)
        return _move_nodes(*arrays, sizes, np.bincount(members, masses), start, random.permutation(len(sizes)), model)

    def improved(groups: np.ndarray) -> np.ndarray:
        for _ in range(_REPEATS):
            moves = move(whole, np.arange(n), groups) + 1
            while moves:
                groups = np.unique(groups, return_inverse=True)[1]
                merge = csr_array((np.ones(n), (groups, np.arange(n))))
                coarse = np.arange(merge.shape[0])
                moves = move((merge @ whole @ merge.T).tocsr(), groups, coarse)
                groups = coarse[groups]
        return groups

    def posterior(groups: np.ndarray) -> float:
        inside = (groups[graph.undirected.sources()] == groups[graph.undirected.indices]).sum() / 2
        sizes = np.unique(groups, return_counts=True)[1]
        prior = len(sizes) * math.log(exponent - 1) - exponent * np.log(sizes).sum()
        return likelihood(model, inside, (np.bincount(groups, masses) ** 2).sum()) + prior

    if not louvain_start:
        return improved(np.arange(n))
    by_modularity = find_communities(graph.undirected._replace(weights=None), "louvain", random_state).numbers
    return max(improved(np.arange(n)), improved(by_modularity), key=posterior)
