"""Sweeps: order some nodes, and find the prefix of least conductance."""

import numpy as np

from explorer.measures.space import FRINGE, MEMBER, Space
from explorer.runtime.jit import kernel

_ONE_LINK = 0.7  # taken off a node's links, as a single one is weak evidence however few others it has


@kernel
def conductances(space: Space, order: np.ndarray) -> np.ndarray:
    """Cut / min(volume, rest) for each prefix; 1 where that is 0/0."""
    indptr, indices, state = space.indptr, space.indices, space.state
    curve, cut, volume = np.ones(len(order)), 0, 0
    for position, node in enumerate(order):
        inside = 0
        for at in range(indptr[node], indptr[node + 1]):
            inside += state[indices[at]]
        state[node] = 1
        degree = indptr[node + 1] - indptr[node]
        cut, volume = cut + degree - 2 * inside, volume + degree
        if 0 < volume < len(indices):
            curve[position] = cut / min(volume, len(indices) - volume)
    for node in order:
        state[node] = 0
    return curve


def deepest_dips(curve: np.ndarray, n_seeds: int) -> list[int]:
    """The sizes at which a sweep curve has a local minimum, the most prominent first."""
    from scipy.signal import find_peaks

    places, about = find_peaks(-np.append(curve[n_seeds - 1 :], 1), prominence=0.01)
    return (n_seeds + places[np.argsort(-about["prominences"], kind="stable")]).tolist()


@kernel
def collect_values(space: Space, n_seeds: int, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The seeds and the other touched nodes that have a value, with value over degree. Clears the scratch space."""
    nodes, scores, kept = np.empty(count, np.int32), np.empty(count), 0
    for at in range(count):
        node = space.touched[at]
        nodes[kept], scores[kept] = node, space.value[node] / max(space.indptr[node + 1] - space.indptr[node], 1)
        kept += at < n_seeds or space.value[node] > 0
        space.state[node] = space.value[node] = space.residual[node] = 0
    return nodes[:kept], scores[:kept]


def in_sweep_order(
    n_seeds: int, nodes: np.ndarray, scores: np.ndarray, work: int
) -> tuple[np.ndarray, np.ndarray, int]:
    """Seeds first, then by falling score. The nodes come in the order of their discovery, which settles ties."""
    scores[:n_seeds] = scores.max()
    order = (-scores).argsort(kind="stable")
    return nodes[order], scores[order], work


@kernel
def _place_of_greatest(keys: np.ndarray, count: int) -> int:
    best, greatest = 0, keys[0]
    for at in range(count):
        if keys[at] > greatest:
            best, greatest = at, keys[at]
    return best


@kernel
def best_first_order(
    space: Space, start: np.ndarray, barred: np.ndarray, most: int, max_work: int
) -> tuple[np.ndarray, int]:
    """`start`, then again and again the neighbour, not `barred`, that is most tied to those so far for its degree."""
    indptr, indices, state = space.indptr, space.indices, space.state
    links, fringe, members, keys = space.links, space.touched, space.queue, space.value
    position = space.residual  # where each node stands in the fringe
    n = waiting = work = 0
    for other in barred:
        state[other] = MEMBER
    while n < most:
        if n < len(start):
            node = start[n]
        elif waiting and work < max_work:
            node = fringe[_place_of_greatest(keys, waiting)]
            work += waiting // 16
        else:
            break
        if state[node] == FRINGE:
            waiting -= 1
            place = int(position[node])
            fringe[place], keys[place], keys[waiting] = fringe[waiting], keys[waiting], 0.0
            position[fringe[place]] = place
        state[node], members[n] = MEMBER, node
        n += 1
        work += indptr[node + 1] - indptr[node]
        for at in range(indptr[node], indptr[node + 1]):
            other = indices[at]
            if state[other] == 0:
                state[other], fringe[waiting], position[other] = FRINGE, other, waiting
                waiting += 1
            if state[other] == FRINGE:
                links[other] += 1
                keys[int(position[other])] = (links[other] - _ONE_LINK) / (indptr[other + 1] - indptr[other] + 2)
    keys[: waiting + 1] = 0
    for other in barred:
        state[other] = 0
    for nodes in (members[:n], fringe[:waiting]):
        for other in nodes:
            state[other] = links[other] = position[other] = 0
    return members[:n].copy(), work
