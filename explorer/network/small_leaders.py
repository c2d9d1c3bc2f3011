"""The central members of everyone's nearest-50 community, in one kernel.

On graphs this small a call to igraph costs more than the counting; ``benchmarks.network`` measures by how much.
"""

import numpy as np

from explorer.local.neighbourhoods import nearest_by_friends
from explorer.measures.space import Space, edges_among
from explorer.network.centrality import MEASURES, TIE
from explorer.runtime.jit import kernel

_N_MEASURES = len(MEASURES)
_DEGREE, _CLOSENESS, _BETWEENNESS, _EIGENVECTOR, _DISTANCE = range(_N_MEASURES)


@kernel
def by_paths(indptr: np.ndarray, indices: np.ndarray, closeness: np.ndarray, betweenness: np.ndarray) -> None:
    """Fill in closeness and betweenness, normalised as in `centrality`, by Brandes's algorithm.

    From each source, `paths` counts the shortest paths to a node, and `owed` is its share of those that go beyond it.
    """
    n = len(closeness)
    hops, paths, owed, queue = np.empty(n, np.int64), np.empty(n), np.empty(n), np.empty(n, np.int64)
    for source in range(n):
        hops[:], paths[:], owed[:] = -1, 0, 0
        hops[source], paths[source], queue[0] = 0, 1, source
        head, tail, total = 0, 1, 0
        while head < tail:
            node = queue[head]
            head, total = head + 1, total + hops[node]
            for other in indices[indptr[node] : indptr[node + 1]]:
                if hops[other] < 0:
                    hops[other], queue[tail] = hops[node] + 1, other
                    tail += 1
                if hops[other] == hops[node] + 1:
                    paths[other] += paths[node]
        closeness[source] = (tail - 1) ** 2 / max(total * (n - 1), 1)
        for node in queue[1:tail][::-1]:
            for other in indices[indptr[node] : indptr[node + 1]]:
                if hops[other] == hops[node] - 1:
                    owed[other] += paths[other] / paths[node] * (1 + owed[node])
            betweenness[node] += owed[node] / max((n - 1) * (n - 2), 1)


@kernel
def _eigenvector(indptr: np.ndarray, indices: np.ndarray) -> np.ndarray:
    """Eigenvector centrality, by power iteration from all ones."""
    vector, image = np.ones(len(indptr) - 1), np.empty(len(indptr) - 1)
    for _ in range(3000):
        for node in range(len(vector)):
            image[node] = vector[node]  # the shift keeps a bipartite graph from oscillating
            for at in range(indptr[node], indptr[node + 1]):
                image[node] += vector[indices[at]]
        length, change = np.sqrt(np.dot(image, image)), 0.0
        for node in range(len(vector)):
            change, vector[node] = max(change, abs(image[node] / length - vector[node])), image[node] / length
        if change < TIE / 100:
            break
    return vector


@kernel
def _by_distance(space: Space, members: np.ndarray, closeness: np.ndarray) -> None:
    """Fill in one over each member's mean distance to the others: the root of the friends that only one has."""
    indptr, indices, state = space.indptr, space.indices, space.state
    for i, one in enumerate(members):
        own = indices[indptr[one] : indptr[one + 1]]
        state[own] = 1
        for j in range(i):
            apart = len(own)
            for at in range(indptr[members[j]], indptr[members[j] + 1]):
                apart += 1 - 2 * (state[indices[at]] == 1)
            closeness[i], closeness[j] = closeness[i] + np.sqrt(apart), closeness[j] + np.sqrt(apart)
        state[own] = 0
    if len(members) > 1:
        closeness[:] = (len(members) - 1) / closeness


@kernel
def nearest_range(space: Space, first: int, last: int, size: int, strangers: np.ndarray) -> tuple[np.ndarray, ...]:
    """For these users: each community's size, all their members end to end, and each measure's leader and value."""
    counts, listed, done = np.zeros(last - first, np.int64), np.empty((last - first) * size, np.int32), 0
    leaders, values = np.empty((_N_MEASURES, last - first), np.int32), np.empty((_N_MEASURES, last - first))
    for user in range(first, last):
        members = nearest_by_friends(space, np.array([user]), size, strangers, 2**62)[0]
        indptr, indices = edges_among(space, members)
        table = np.zeros((_N_MEASURES, len(members)))
        table[_DEGREE] = np.diff(indptr) / (len(members) - 1) if len(members) > 1 else np.ones(1)
        by_paths(indptr, indices, table[_CLOSENESS], table[_BETWEENNESS])
        table[_EIGENVECTOR] = _eigenvector(indptr, indices)
        _by_distance(space, members, table[_DISTANCE])
        for measure in range(_N_MEASURES):
            at = np.argmax(table[measure] >= table[measure].max() - TIE)
            leaders[measure, user - first], values[measure, user - first] = members[at], table[measure, at]
        counts[user - first], listed[done : done + len(members)] = len(members), members
        done += len(members)
    return counts, listed[:done], leaders, values
