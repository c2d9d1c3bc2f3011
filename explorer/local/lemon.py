"""LEMON, local expansion by minimum one-norm (Li, He, Bindel and Hopcroft 2015)."""

import numpy as np

from explorer.errors import check_count
from explorer.local.diffusions import push_pagerank
from explorer.local.query import Found, Query
from explorer.measures.space import edges_among
from explorer.measures.sweep import conductances
from explorer.runtime.jit import kernel

_FAR = 1e7
_SAMPLING_GO_ON, _SAMPLING_TOLERANCE = 0.75, 0.02  # a push that stands in for the paper's short walks


@kernel
def sparsest_in_span(basis: np.ndarray, floors: np.ndarray) -> tuple[np.ndarray, bool]:
    """Minimise the sum of y = basis·x with y >= floors, by the dual simplex method; false if there is no such y.

    With three unknowns this takes microseconds, where setting up a general solver takes milliseconds a round.
    """
    cost = basis.sum(axis=0)
    tight, levels = np.diag(np.where(cost < 0, -1.0, 1.0)), np.full(len(cost), -_FAR)  # a far corner to start from
    for _ in range(500):
        inverse = np.linalg.inv(tight)
        y = basis @ (inverse @ levels)
        worst = np.argmin(y - floors)
        if y[worst] - floors[worst] > -1e-7:
            return y, True
        prices, direction = cost @ inverse, basis[worst] @ inverse
        ratios = np.where(direction > 1e-9, prices / np.maximum(direction, 1e-9), np.inf)
        if ratios.min() == np.inf:
            break
        leaving = np.argmin(ratios)
        tight[leaving], levels[leaving] = basis[worst], floors[worst]
    return floors, False


@kernel
def _walk_span(indptr: np.ndarray, indices: np.ndarray, start: np.ndarray, steps: int, dimension: int) -> np.ndarray:
    """An orthonormal basis of successive walk vectors, with a loop at every node and symmetric normalisation."""
    scale = 1 / np.sqrt(np.diff(indptr) + 1.0)
    vector, basis, found = start / start.sum(), np.zeros((dimension, len(start))), 0
    for step in range(steps + dimension):
        if step >= steps:
            rest = vector - (basis @ vector) @ basis
            if np.linalg.norm(rest) > 1e-7 * np.linalg.norm(vector):
                basis[found] = rest / np.linalg.norm(rest)
                found += 1
        shares = vector * scale
        for node in range(len(start)):
            total = shares[node]
            for at in range(indptr[node], indptr[node + 1]):
                total += shares[indices[at]]
            vector[node] = total * scale[node]
    return np.ascontiguousarray(basis[:found].T)


def lemon(
    query: Query,
    *,
    sample: int = 3000,
    dimension: int = 3,
    steps: int = 3,
    step_size: int = 6,
    rounds: int = 10,
    max_size: int = 100,
) -> Found:
    """Find a sparse vector in the span of a few short walks, add its top nodes to the seeds, and repeat.

    The sweep looks at sets of up to `max_size`; the round of least conductance wins.
    """
    for name, value in (
        ("sample", sample),
        ("dimension", dimension),
        ("steps", steps),
        ("step_size", step_size),
        ("max_size", max_size),
    ):
        check_count(name, value)
    space, first = query.space, len(query.seeds)
    nodes, _, work = push_pagerank(space, query.seeds, _SAMPLING_GO_ON, _SAMPLING_TOLERANCE / sample, query.max_work)
    nodes = nodes[: max(sample, first)]
    indptr, indices = edges_among(space, nodes)
    is_seed = (np.arange(len(nodes)) < first).astype(float)
    best, least, start = Found(nodes, first, work), np.inf, is_seed
    for round_ in range(1, check_count("rounds", rounds) + 1):
        y, is_feasible = sparsest_in_span(_walk_span(indptr, indices, start, steps, dimension), start)
        if not is_feasible:
            break
        y = np.where(is_seed, y.max(), y)
        order = np.lexsort((-is_seed, -y.round(9)))
        curve = conductances(space, nodes[order[: max(max_size, first)]])[first - 1 :]
        if curve.min() < least:
            best, least = Found(nodes[order], first + int(curve.argmin()), work, y[order]), curve.min()
        start = np.zeros(len(nodes))
        start[order[: first + round_ * step_size]] = 1
        work += (steps + dimension) * len(indices)
        if work > query.max_work:
            break
    return best._replace(work=work)
