"""How near each node of a region is to the seeds, by three measures.

A seed is measured without its own lane, as if it were no seed. Where the seeds then fall in the ranking tells of the
community's size, and of a seed that does not belong.
"""

from typing import NamedTuple

import numpy as np

from explorer.graph.adjacency import Adjacency
from explorer.local.auto.fitted import Features
from explorer.local.auto.region import TINY, Region, add_from_neighbours, lane_means
from explorer.local.block_models import Model, grow
from explorer.measures.space import new_space
from explorer.runtime.arrays import frozen
from explorer.runtime.lanes import LANES

_CLOSE_WALK, _PLAIN_WALK = 0.97, 0.93  # continue probabilities
_LINK_VISITS = 2_000_000  # for one walk. A dense region gets fewer sweeps, and needs fewer.
_FEWEST_SWEEPS, _MOST_SWEEPS = 5, 16
_CORE_LINK_VISITS = 100_000


class Nearness(NamedTuple):
    """`values` holds the close walk, the plain walk and likeness by name, and `ranks` their `log_ranks`.

    `seed_walks` is the close walk from each seed. `core` marks the densest group around the seeds. `features` are those
    for `ranking`. `roots` holds the square root of each measure, with a row for each lane.
    """

    values: Features
    ranks: Features
    seed_walks: np.ndarray
    core: np.ndarray
    core_density: float
    features: Features
    roots: Features


def log_ranks(scores: np.ndarray) -> np.ndarray:
    """The logarithm of each score's rank, 0 for the highest. Equal scores share their middle rank."""
    order = np.argsort(-scores)
    falling = scores[order]
    starts = np.flatnonzero(np.concatenate([[True], falling[1:] != falling[:-1], [True]]))
    ranks = np.empty(len(scores), np.float32)
    ranks[order] = np.repeat(np.log((starts[:-1] + starts[1:] + 1) / 2), np.diff(starts))
    return ranks


def measure_nearness(region: Region, random_state: int = 0) -> Nearness:
    close = _walk(region, region.close, region.close_strength, _CLOSE_WALK)
    plain = _walk(region, region.plain, region.plain_strength, _PLAIN_WALK)
    close_yes, plain_yes, like_yes = (_held_out(region, values) for values in (close, plain, region.likeness))
    roots = {"close walk": np.sqrt(close_yes), "plain walk": np.sqrt(plain_yes), "likeness": np.sqrt(like_yes)}
    nearness = {name: _mean_root(region, own) for name, own in roots.items()}
    nearness["likeness"] += 1e-3 * nearness["plain walk"] / (nearness["plain walk"].max() + TINY)  # beyond two hops
    if region.n_seeds == 1:  # there is no other seed to measure it by
        for values in nearness.values():
            values[0] = 2 * values.max() + TINY
    ranks = {name: log_ranks(values) for name, values in nearness.items()}
    degrees = np.log(region.degrees + 1)
    seed_degrees = degrees[: region.n_seeds]
    core, core_links = _densest_group(region, random_state)
    core_degree = max(core_links[core].mean(), 1)
    core_density = core_degree / max(core.sum() - 1, 1)
    fits_core = core.copy()
    fits_core[: region.n_seeds] = core_links[: region.n_seeds] > core_degree / 2
    features = {
        "rank by the nearest seed, less by all": log_ranks(close_yes.max(axis=0)) - ranks["close walk"],
        "log degree, less the seeds' mean": degrees - seed_degrees.mean(),
        "log degree above every seed's": np.maximum(degrees - seed_degrees.max(), 0),
        "log degree below every seed's": np.maximum(seed_degrees.min() - degrees, 0),
        "one over root degree": 1 / np.sqrt(region.degrees + 1),
        "in the core": fits_core,
        "in the core, times its density": fits_core * core_density,
        "links into the core": np.minimum(core_links / core_degree, 1.5),
    }
    return Nearness(nearness, ranks, close, core, core_density, features, roots)


def _walk(region: Region, weights: np.ndarray, strength: np.ndarray, go_on: float) -> np.ndarray:
    """Personalised PageRank over strength, from each lane. Sweeps run outward from the seeds, so a few will do."""
    strength = np.maximum(strength, np.float32(1e-12))
    start = lane_means(len(strength), region.n_seeds) / strength[:, None]
    values, factors = start.copy(), go_on / strength
    for _ in range(min(max(_LINK_VISITS // (len(weights) + 1), _FEWEST_SWEEPS), _MOST_SWEEPS)):
        add_from_neighbours(region.indptr, region.indices, weights, factors, values, start, values)
    return values


def _densest_group(region: Region, random_state: int) -> tuple[np.ndarray, np.ndarray]:
    """ASBM's answer, and each node's links into it. Of a seed's several cliques, a walk mixes all; this picks one."""
    edges, n = Adjacency(frozen(region.indptr), frozen(region.indices)), len(region.rows)
    model = Model(corrected=False, nodes=float(max(region.n_nodes, 2)), edges=region.n_links / 2)
    members, _ = grow(new_space(edges), np.arange(region.n_seeds), model, 10, random_state, _CORE_LINK_VISITS)
    core = np.zeros(n, bool)
    core[members] = True
    return core, np.bincount(edges.indices[edges.entries(members)[1]], minlength=n)


def _held_out(region: Region, values: np.ndarray) -> np.ndarray:
    """The lanes in use, as rows, with each seed's value in its own lane removed."""
    seeds = np.arange(region.n_seeds)
    by_lane = values[:, : min(region.n_seeds, LANES)].T.copy()
    by_lane[seeds % LANES, seeds] = 0
    return by_lane


def _mean_root(region: Region, roots: np.ndarray) -> np.ndarray:
    """The mean of square roots favours a node that is near all the seeds over one that is very near one."""
    means = roots.mean(axis=0)
    means[: region.n_seeds] *= len(roots) / max(len(roots) - 1, 1)
    return means
