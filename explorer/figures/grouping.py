"""Splitting the nodes of a picture into groups."""

import numpy as np

from explorer.figures.edge_sums import node_sums
from explorer.figures.thinning import strongest
from explorer.graph.types import Column
from explorer.runtime.seeding import seeded_igraph

GROUPINGS = ("walktrap", "leiden")
_MOST_EDGES_GROUPED = 12_000  # Walktrap's time grows with edges times nodes


def by_falling_size(groups: Column) -> np.ndarray:
    """Groups renumbered from 0, largest first; of two equal ones, the one met first."""
    _, first, inverse, counts = np.unique(groups, return_index=True, return_inverse=True, return_counts=True)
    return np.argsort(np.lexsort((first, -counts)))[inverse]


def find_groups(n: int, edges: np.ndarray, weights: np.ndarray, grouping: str, random_state: int = 0) -> np.ndarray:
    """Groups numbered from the largest. Each isolated node is one of its own."""
    if len(edges) > _MOST_EDGES_GROUPED:
        keep = strongest(edges, weights, max(_MOST_EDGES_GROUPED // (2 * n), 8))
        edges, weights = edges[keep], weights[keep]
    if not len(edges):
        return np.arange(n)
    if grouping == "leiden":
        from igraph import Graph

        with seeded_igraph(random_state):
            found = Graph(n, edges.tolist()).community_leiden("modularity", weights.tolist(), n_iterations=4)
        return by_falling_size(found.membership)
    with seeded_igraph(random_state) as core:
        merges, modularities = core.GraphBase(n, edges.tolist()).community_walktrap(weights.tolist(), 4)
    best = len(merges) - int(np.argmax(modularities[::-1]))  # of equally good cuts, that with the fewest groups
    return by_falling_size(groups_after(np.array(merges, np.int64).reshape(-1, 2), n, n - best))


def groups_after(merges: np.ndarray, n: int, k: int) -> np.ndarray:
    """Each node's group once Walktrap's merges have left `k`. Merge i makes the group n + i."""
    group = np.arange(2 * n)
    for step in reversed(range(n - k)):
        group[merges[step]] = group[n + step]
    return group[:n]


def balanced_groups(n: int, edges: np.ndarray, weights: np.ndarray, grouping: str, random_state: int) -> np.ndarray:
    squares = node_sums(edges, weights**2, n)
    weights = weights**2 / np.sqrt(squares[edges[:, 0]] * squares[edges[:, 1]])
    groups = find_groups(n, edges, weights, grouping, random_state)
    # A hub that is a little like everyone is often left by itself. It joins the group of the node most like it.
    for node in np.flatnonzero((np.bincount(groups)[groups] == 1) & (squares > 0)):
        own = np.flatnonzero((edges == node).any(axis=1))
        nearest = edges[own[weights[own].argmax()]].sum() - node
        groups[groups == groups[node]] = groups[nearest]
    return by_falling_size(groups)
