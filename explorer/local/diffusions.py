"""Diffusions from the seeds, cut by a sweep: personalised PageRank, the heat kernel, and Yang-Leskovec."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from explorer.errors import InputError, check_range
from explorer.graph.nodes import as_list
from explorer.local.query import Found, Query
from explorer.measures.pagerank import Diffused, push
from explorer.measures.space import QUEUED, SEEN, Space
from explorer.measures.sweep import collect_values, conductances, in_sweep_order
from explorer.runtime.jit import kernel


@kernel
def _heat_values(space: Space, seeds: np.ndarray, time: float, tolerance: float, max_work: int) -> Diffused:
    """Kloster and Gleich's relaxation of exp(-t(I - P))·s.

    Term by term of the Taylor series: `nodes` and `masses` are the present term, and `residual` collects the next.
    An entry is skipped below tolerance·degree/(N·psi). The proof of the error bound has 2N there, but the published
    figures are reached only without the 2.
    """
    indptr, indices, state = space.indptr, space.indices, space.state
    touched, queue, value, residual = space.touched, space.queue, space.value, space.residual
    terms, term, tail = 0, math.exp(-time), 1 - math.exp(-time)
    while tail > tolerance / 2:
        terms += 1
        term *= time / terms
        tail -= term
    still_to_come = np.ones(terms + 1)  # psi: what a unit at term j adds up to by the end
    for j in range(terms - 1, -1, -1):
        still_to_come[j] = 1 + still_to_come[j + 1] * time / (j + 1)
    count, work = len(seeds), 0
    touched[:count], state[seeds] = seeds, SEEN
    nodes, masses = seeds.astype(np.int32), np.full(count, math.exp(-time) / count)
    for j in range(terms + 1):
        reached, least = 0, tolerance / (max(terms, 1) * still_to_come[j])
        for node, mass in zip(nodes, masses):  # noqa: B905 - numba has no strict=
            degree = indptr[node + 1] - indptr[node]
            if (j and mass < least * degree) or work > max_work:
                continue
            value[node] += mass
            work += degree
            for at in range(indptr[node], indptr[node + 1]):
                other = indices[at]
                touched[count], queue[reached] = other, other
                count, reached = count + (state[other] == 0), reached + (state[other] != QUEUED)
                state[other] = QUEUED
                residual[other] += mass * time / (j + 1) / degree
        nodes = queue[:reached].copy()
        masses = residual[nodes]
        state[nodes], residual[nodes] = SEEN, 0.0
    reached_nodes, scores = collect_values(space, len(seeds), count)
    return reached_nodes, scores, work


def push_pagerank(space: Space, seeds: np.ndarray, go_on: float, tolerance: float, max_work: int) -> Diffused:
    masses = np.full(len(seeds), 1 / len(seeds))
    return in_sweep_order(len(seeds), *push(space, seeds, masses, go_on, tolerance, max_work))


def push_heat(space: Space, seeds: np.ndarray, time: float, tolerance: float, max_work: int) -> Diffused:
    return in_sweep_order(len(seeds), *_heat_values(space, seeds, time, tolerance, max_work))


def _best_sweep(query: Query, diffuse: Callable[..., Diffused], settings: Sequence[tuple[float, float]]) -> Found:
    if not settings:
        raise InputError("Give at least one tolerance.")
    best, least, work, first = None, np.inf, 0, len(query.seeds) - 1
    for setting in settings:
        order, scores, done = diffuse(query.space, query.seeds, *setting, query.max_work - work)
        curve = conductances(query.space, order)
        size, work = first + int(curve[first:].argmin()) + 1, work + done
        if curve[size - 1] < least:
            best, least = Found(order, size, work, scores), curve[size - 1]
        if work > query.max_work:
            break
    assert best is not None
    return best._replace(work=work)


def _tolerance(value: float) -> float:
    return check_range("tolerance", value, 1e-12, 1)


def ppr(
    query: Query, *, continue_probability: float = 0.99, tolerance: float | Sequence[float] = (1e-3, 1e-4, 1e-5, 1e-6)
) -> Found:
    """Personalised PageRank at one tolerance or several; the sweep set of least conductance wins."""
    go_on = check_range("continue_probability", continue_probability, 0, 1, ends=False)
    return _best_sweep(query, push_pagerank, [(go_on, _tolerance(each)) for each in as_list(tolerance)])


def heat_kernel(
    query: Query,
    *,
    time: float | Sequence[float] = (10.0, 20.0, 40.0, 80.0),
    tolerance: float | Sequence[float] = (1e-4, 1e-3, 5e-3, 1e-2),
) -> Found:
    """The heat kernel at each pair of time and tolerance; the sweep set of least conductance wins."""
    times, tolerances = as_list(time), as_list(tolerance)
    if len(times) != len(tolerances) and 1 not in (len(times), len(tolerances)):
        raise InputError(f"Give one tolerance for each time, not {len(tolerances)} for {len(times)}.")
    pairs = np.broadcast(times, tolerances)
    return _best_sweep(query, push_heat, [(check_range("time", t, 0, 500), _tolerance(each)) for t, each in pairs])


def yang_leskovec(
    query: Query, *, continue_probability: float = 0.99, tolerance: float = 1e-4, rise: float = 1.2
) -> Found:
    """A PageRank sweep that stops once conductance has risen to `rise` times the best so far."""
    go_on = check_range("continue_probability", continue_probability, 0, 1, ends=False)
    order, scores, work = push_pagerank(query.space, query.seeds, go_on, _tolerance(tolerance), query.max_work)
    curve = conductances(query.space, order)[len(query.seeds) - 1 :]
    stop = np.argmax(np.append(curve > check_range("rise", rise, 1, 100) * np.minimum.accumulate(curve), True))
    return Found(order, len(query.seeds) + int(curve[:stop].argmin()), work, scores)
