"""aSBM and aDCBM: greedy growth under a block model in which every community is like the seed's."""

import math
from typing import NamedTuple

import numpy as np

from explorer.errors import check_count, check_range
from explorer.local.likelihoods import dcbm_likelihood, dcbm_rate, sbm_likelihood
from explorer.local.query import Found, Query
from explorer.measures.space import FRINGE, MEMBER, Space
from explorer.runtime.jit import kernel
from explorer.runtime.randomness import below, first_random, next_random

_REMEMBERED = 8  # link counts for which the least degree refused is kept


class Model(NamedTuple):
    """The priors are the Beta's two counts or, if `corrected` for degree, the Gamma's shape and scale."""

    corrected: bool
    nodes: float
    edges: float
    first_prior: float = 1.0
    second_prior: float = 1.0
    size_exponent: float = 2.0


@kernel
def local_score(model: Model, n: int, inside: int, volume: float, squares: float) -> float:
    """The log posterior of a graph made of copies of this community. Degrees come shifted by the prior's shape - 1."""
    corrected, nodes, edges, first, second, exponent = model
    size_prior = math.log((exponent - 1) / float(n) ** exponent) if exponent != 2 else -2 * math.log(n)
    if not corrected:
        copies = nodes / n
        return copies * size_prior + sbm_likelihood(copies * inside, nodes * (n - 1) / 2, edges, nodes, first, second)
    total = 2 * edges + nodes * (first - 1)
    # The paper's shape for the inside rate is a - 1 + kw, so with no inside edge its bound is minus infinity.
    if not 0 < volume < total or first - 1 + inside <= 0:
        return -np.inf
    copies, rate = total / volume, dcbm_rate(nodes, total, first, second)
    masses = copies * (volume * volume - squares) / 2, total * (total - volume) / 2
    return copies * size_prior + dcbm_likelihood(copies * inside, masses[0], masses[1], edges, first, rate)


@kernel
def grow(
    space: Space, seeds: np.ndarray, model: Model, restarts: int, random_state: int, max_work: int
) -> tuple[np.ndarray, int]:
    """Offer each neighbour in random order and keep it if the score rises, until none does. The best run wins.

    `members` holds the first `n` nodes, and `links` each node's edges to them. `fringe` holds the `waiting` neighbours:
    a round shuffles those up to `round_end`, of which `offered` have had their turn.
    """
    indptr, indices, state = space.indptr, space.indices, space.state
    links, fringe, members = space.links, space.touched, space.queue
    shift = model.first_prior - 1 if model.corrected else 0.0
    random, work = first_random(random_state), 0
    best, best_score = members[:0], -np.inf
    # A node with no more links and no lower degree than one just refused would be refused too.
    refused = np.empty(_REMEMBERED, np.int64)
    for _ in range(restarts):
        n = inside = waiting = offered = round_end = 0
        volume = squares = score = 0.0
        grew = True
        while True:
            if n < len(seeds):
                node = seeds[n]
            else:
                if offered == round_end:
                    if not grew or not waiting or work > max_work:
                        break
                    offered, round_end, grew = 0, waiting, False
                    work += waiting
                random = next_random(random)
                pick = offered + below(random, round_end - offered)
                node = fringe[pick]
                fringe[pick], fringe[offered] = fringe[offered], node
                offered += 1
                if state[node] == MEMBER:
                    continue
            degree, own = indptr[node + 1] - indptr[node], links[node]
            if n >= len(seeds) and own < _REMEMBERED and degree >= refused[own]:
                continue
            weight = degree + shift
            trial = local_score(model, n + 1, inside + own, volume + weight, squares + weight * weight)
            if n >= len(seeds) and (trial <= score or work > max_work):
                if own < _REMEMBERED:
                    refused[own] = degree if model.corrected else 0
                continue
            state[node], members[n] = MEMBER, node
            n, inside, volume, squares = n + 1, inside + own, volume + weight, squares + weight * weight
            score, grew = trial, True
            refused[:] = len(indices)
            work += degree
            for at in range(indptr[node], indptr[node + 1]):
                other = indices[at]
                links[other] += 1
                fringe[waiting] = other
                waiting += state[other] == 0
                state[other] = max(state[other], FRINGE)
        if score > best_score or not len(best):
            best, best_score = members[:n].copy(), score
        for at in range(waiting):
            state[fringe[at]] = links[fringe[at]] = 0
        for at in range(len(seeds)):
            state[seeds[at]] = links[seeds[at]] = 0
        if work > max_work:
            break
    return best, work


def _run(
    query: Query,
    priors: tuple[float, float],
    *,
    corrected: bool,
    graph_size: int | None,
    exponent: float,
    restarts: int,
) -> Found:
    nodes = len(query.space.indptr) - 1
    size = nodes if graph_size is None else check_count("graph_size", graph_size, 2)
    exponent = check_range("size_exponent", exponent, 1, 100, ends=False)
    model = Model(corrected, float(size), len(query.space.indices) / 2 * size / nodes, *priors, exponent)
    members, work = grow(
        query.space, query.seeds, model, check_count("restarts", restarts), query.random_state, query.max_work
    )
    return Found(members, len(members), work)


def asbm(
    query: Query,
    *,
    restarts: int = 10,
    graph_size: int | None = None,
    prior_edges: float = 1.0,
    prior_gaps: float = 1.0,
    size_exponent: float = 2.0,
) -> Found:
    """The approximate stochastic block model. It favours small dense groups.

    A larger `graph_size` (N) gives larger communities.
    The Beta prior is (`prior_edges`, `prior_gaps`); `size_exponent` is gamma.
    """
    priors = (
        check_range("prior_edges", prior_edges, 0, 1e9, ends=False),
        check_range("prior_gaps", prior_gaps, 0, 1e9, ends=False),
    )
    return _run(query, priors, corrected=False, graph_size=graph_size, exponent=size_exponent, restarts=restarts)


def adcbm(
    query: Query,
    *,
    restarts: int = 10,
    graph_size: int | None = None,
    prior_shape: float = 1.0,
    prior_scale: float = 1.0,
    size_exponent: float = 2.0,
) -> Found:
    """The approximate degree-corrected block model.

    A larger `graph_size` (N) gives larger communities.
    The Gamma prior is (`prior_shape`, `prior_scale`); `size_exponent` is gamma.
    """
    priors = (
        check_range("prior_shape", prior_shape, 0, 1e9, ends=False),
        check_range("prior_scale", prior_scale, 0, 1e9, ends=False),
    )
    return _run(query, priors, corrected=True, graph_size=graph_size, exponent=size_exponent, restarts=restarts)
