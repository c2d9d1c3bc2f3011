"""Personalised PageRank by pushing, which touches only the nodes near its start."""

import numpy as np

from explorer.measures.space import QUEUED, SEEN, Space
from explorer.measures.sweep import collect_values
from explorer.runtime.jit import kernel

Diffused = tuple[np.ndarray, np.ndarray, int]  # nodes, their scores, and the edges visited


@kernel
def push(
    space: Space, starts: np.ndarray, masses: np.ndarray, go_on: float, tolerance: float, max_work: int
) -> Diffused:
    """Andersen, Chung and Lang's push, from these nodes with these restart masses.

    Gives the starts and the other nodes reached, each with a score within `tolerance` of its PageRank over degree.
    A node in the ring `queue` keeps 1 - `go_on` of its `residual` as `value` and shares the rest among its neighbours.
    """
    indptr, indices, state = space.indptr, space.indices, space.state
    touched, queue, value, residual = space.touched, space.queue, space.value, space.residual
    count = tail = len(starts)
    for at, node in enumerate(starts):
        touched[at] = queue[at] = node
        state[node], residual[node] = QUEUED, masses[at]
    head = work = 0
    while head != tail and work <= max_work:
        node = queue[head]
        head = head + 1 if head + 1 < len(queue) else 0
        degree, mass = indptr[node + 1] - indptr[node], residual[node]
        value[node] += (1 - go_on) * mass
        state[node], residual[node] = SEEN, 0.0
        share = go_on * mass / max(degree, 1)
        work += degree
        for at in range(indptr[node], indptr[node + 1]):
            other = indices[at]
            residual[other] += share
            if state[other] != QUEUED:
                touched[count] = other
                count += state[other] == 0
                state[other] = SEEN
                if residual[other] > tolerance * (indptr[other + 1] - indptr[other]):
                    state[other], queue[tail] = QUEUED, other
                    tail = tail + 1 if tail + 1 < len(queue) else 0
    reached, scores = collect_values(space, len(starts), count)
    return reached, scores, work
