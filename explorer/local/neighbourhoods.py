"""Two methods of fixed size: breadth-first search, and the Friendster report's nearest 50."""

import numpy as np

from explorer.errors import check_count
from explorer.graph.graph import Graph, kept_with
from explorer.local.query import Found, Query
from explorer.measures.space import Space
from explorer.runtime.arrays import frozen
from explorer.runtime.jit import kernel
from explorer.runtime.randomness import below, first_random, next_random

NO_STRANGERS = frozen(np.empty(0, np.int32))


@kernel
def _by_hops(
    space: Space, seeds: np.ndarray, size: int, random_state: int, max_work: int
) -> tuple[np.ndarray, np.ndarray, int]:
    """The nearest nodes ring by ring, each ring shuffled, with 1/(1 + hops) for each, and the edges visited."""
    indptr, indices, state = space.indptr, space.indices, space.state
    found = space.touched
    random, count = first_random(random_state), len(seeds)
    ring_start = work = 0
    found[:count], state[seeds] = seeds, 1
    closeness, hops = np.ones(max(size, count)), 0
    while ring_start < count < size and work <= max_work:
        ring_end, hops = count, hops + 1
        for node in found[ring_start:ring_end]:
            work += indptr[node + 1] - indptr[node]
            for other in indices[indptr[node] : indptr[node + 1]]:
                found[count] = other
                count += state[other] == 0
                state[other] = 1
        for at in range(ring_end, min(count, size)):
            random = next_random(random)
            pick = at + below(random, count - at)
            found[at], found[pick], closeness[at] = found[pick], found[at], 1 / (1 + hops)
        ring_start = ring_end
    state[found[:count]] = 0
    count = min(count, len(closeness))
    return found[:count].copy(), closeness[:count], work


def bfs(query: Query, *, size: int = 50) -> Found:
    """The `size` nodes nearest by hops, ties at random: the floor that any method should beat."""
    size = min(check_count("size", size), query.graph.n_nodes)
    order, scores, work = _by_hops(query.space, query.seeds, size, query.random_state, query.max_work)
    return Found(order, len(order), work, scores)


@kernel
def nearest_by_friends(
    space: Space, seeds: np.ndarray, size: int, strangers: np.ndarray, max_work: int
) -> tuple[np.ndarray, np.ndarray, int]:
    """The seeds and their nearest, with root mean square distances to the seeds. `strangers` ascend by degree.

    `shared` counts each node's friends in common with the seeds. A key holds the summed squared distance above the
    node's row, so that one sort also breaks ties by id.
    """
    indptr, indices, state = space.indptr, space.indices, space.state
    shared, found = space.links, space.touched
    count = work = own = 0
    state[seeds] = 1
    for seed in seeds:
        own += indptr[seed + 1] - indptr[seed]
        for friend in indices[indptr[seed] : indptr[seed + 1]]:
            work += indptr[friend + 1] - indptr[friend]
            for other in indices[indptr[friend] : indptr[friend + 1] if work <= max_work else 0]:
                found[count] = other
                count += state[other] == 0
                state[other] = 1
                shared[other] += 1
    for other in strangers[: size + count]:
        found[count] = other
        count += state[other] == 0
    keys = np.empty(count, np.int64)
    for at, node in enumerate(found[:count]):
        keys[at] = (own + len(seeds) * (indptr[node + 1] - indptr[node]) - 2 * shared[node]) << 32 | node
        state[node] = shared[node] = 0
    state[seeds], shared[seeds] = 0, 0
    wanted = min(max(size - len(seeds), 0), count)
    keys = np.sort(np.partition(keys, wanted)[:wanted] if wanted < count else keys)
    order = np.concatenate((seeds.astype(np.int32), (keys & 0xFFFFFFFF).astype(np.int32)))
    return order, np.concatenate((np.zeros(len(seeds)), np.sqrt((keys >> 32) / len(seeds)))), work


def strangers_of(graph: Graph) -> np.ndarray:
    """Everyone by rising degree, but for those whose list is hidden: that is not the same as having no friends."""
    return kept_with(graph, _fewest_friends_first)


def _fewest_friends_first(graph: Graph) -> np.ndarray:
    order = np.argsort(graph.undirected.degrees(), kind="stable")
    return frozen(order[~graph.nodes.list_is_hidden[order]].astype(np.int32))


def nearest(query: Query, *, size: int = 50, strangers: bool = False) -> Found:
    """The `size` users, seeds included, nearest by sqrt(|A| + |B| - 2|A∩B|) over friend sets; a score is minus that.

    The report lets anyone qualify (`strangers`), which favours people with few friends. By default they must share one.
    """
    others = strangers_of(query.graph) if strangers else NO_STRANGERS
    size = min(check_count("size", size), query.graph.n_nodes)
    order, distances, work = nearest_by_friends(query.space, query.seeds, size, others, query.max_work)
    return Found(order, len(order), work, 0.0 - distances)
