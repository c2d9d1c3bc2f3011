"""Modularity: Newman's, and for a directed graph Leicht and Newman's."""

import numpy as np

from explorer.graph.adjacency import Adjacency
from explorer.runtime.jit import kernel


@kernel
def _modularity(indptr: np.ndarray, indices: np.ndarray, groups: np.ndarray) -> float:
    """The share of arcs inside groups, less that expected from the arcs `leaving` and `arriving` in each."""
    leaving, arriving, inside = np.zeros(groups.max() + 1), np.zeros(groups.max() + 1), 0
    for node, group in enumerate(groups):
        leaving[group] += indptr[node + 1] - indptr[node]
        for at in range(indptr[node], indptr[node + 1]):
            arriving[groups[indices[at]]] += 1
            inside += groups[indices[at]] == group
    return inside / len(indices) - (leaving * arriving).sum() / len(indices) ** 2


def _weighted_modularity(edges: Adjacency, weights: np.ndarray, groups: np.ndarray) -> float:
    tails, heads, count = groups[edges.sources()], groups[edges.indices], groups.max() + 1
    expected = (np.bincount(tails, weights, count) * np.bincount(heads, weights, count)).sum()
    return float(weights[tails == heads].sum() / weights.sum() - expected / weights.sum() ** 2)


def modularity_of(edges: Adjacency, groups: np.ndarray, *, weighted: bool = False) -> float:
    if weighted and edges.weights is not None and len(edges.indices):
        return _weighted_modularity(edges, edges.weights, np.asarray(groups))
    return _modularity(edges.indptr, edges.indices, np.array(groups, np.int64)) if len(edges.indices) else 0.0
