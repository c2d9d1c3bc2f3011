"""How near each node of a region is to the labelled accounts, by three measures.

A labelled account is measured without its own lane, as if it had no label. Where the seeds and the noes then fall in
the ranking is what tells the community's size.
"""

from typing import NamedTuple

import numpy as np

from explorer.graph.adjacency import Adjacency, frozen
from explorer.local.auto.fitted import Features
from explorer.local.auto.region import TINY, YES_LANES, Region, add_from_neighbours, lane_means, lanes_of
from explorer.local.block_models import Model, grow
from explorer.measures.space import MEMBER, new_space

_CLOSE_WALK, _PLAIN_WALK = 0.97, 0.93  # continue probabilities
_LINK_VISITS = 2_000_000  # for one walk. A dense region gets fewer sweeps, and needs fewer.
_FEWEST_SWEEPS, _MOST_SWEEPS = 5, 16
_CORE_LINK_VISITS = 100_000


class Nearness(NamedTuple):
    """`values` holds the close walk, the plain walk and likeness by name, and `ranks` their `log_ranks`.

    `lanes` is the close walk from each lane. `like_a_no` is above a half for a node that is more like a no than like
    any seed. `core` marks the densest group around the seeds. `features` are those for `ranking`.
    """

    values: Features
    ranks: Features
    lanes: np.ndarray
    like_a_no: np.ndarray
    core: np.ndarray
    core_density: float
    features: Features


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
    (close_yes, close_no), (plain_yes, _), (like_yes, like_no) = (
        _held_out(region, values) for values in (close, plain, region.likeness)
    )
    near_close, near_plain = _mean_root(region, close_yes), _mean_root(region, plain_yes)
    near_like = _mean_root(region, like_yes) + 1e-3 * near_plain / (near_plain.max() + TINY)  # beyond two hops
    nearness = {"close walk": near_close, "plain walk": near_plain, "likeness": near_like}
    if region.n_seeds == 1:  # there is no other seed to measure it by
        for values in nearness.values():
            values[0] = 2 * values.max() + TINY
    ranks = {name: log_ranks(values) for name, values in nearness.items()}
    degrees = np.log(region.degrees + 1)
    seed_degrees = degrees[: region.n_seeds]
    like_a_no = _share(like_no.max(axis=0, initial=0), like_yes.max(axis=0))
    core, core_links = _densest_group(region, like_a_no > 0.5, random_state)
    core_degree = max(core_links[core].mean(), 1)
    core_density = core_degree / max(core.sum() - 1, 1)
    fits_core = core.copy()
    fits_core[: region.n_labelled] = core_links[: region.n_labelled] > core_degree / 2
    features = {
        "rank by the nearest seed, less by all": log_ranks(close_yes.max(axis=0)) - ranks["close walk"],
        "share of all noes": _share(close_no.sum(axis=0), close_yes.sum(axis=0)),
        "share of the nearest no": _share(close_no.max(axis=0, initial=0), close_yes.max(axis=0)),
        "like a no": like_a_no,
        "log degree, less the seeds' mean": degrees - seed_degrees.mean(),
        "log degree above every seed's": np.maximum(degrees - seed_degrees.max(), 0),
        "log degree below every seed's": np.maximum(seed_degrees.min() - degrees, 0),
        "one over root degree": 1 / np.sqrt(region.degrees + 1),
        "in the core": fits_core,
        "in the core, times its density": fits_core * core_density,
        "links into the core": np.minimum(core_links / core_degree, 1.5),
    }
    return Nearness(nearness, ranks, close, like_a_no, core, core_density, features)


def _walk(region: Region, weights: np.ndarray, strength: np.ndarray, go_on: float) -> np.ndarray:
    """Personalised PageRank over strength, from each lane. Sweeps run outward from the seeds, so a few will do."""
    strength = np.maximum(strength, np.float32(1e-12))
    start = lane_means(len(strength), region.n_seeds, region.n_negatives) / strength[:, None]
    values, factors = start.copy(), go_on / strength
    for _ in range(min(max(_LINK_VISITS // (len(weights) + 1), _FEWEST_SWEEPS), _MOST_SWEEPS)):
        add_from_neighbours(region.indptr, region.indices, weights, factors, values, start, values)
    return values


def _densest_group(region: Region, is_barred: np.ndarray, random_state: int) -> tuple[np.ndarray, np.ndarray]:
    """ASBM's answer, and each node's links into it. Of a seed's several cliques, a walk mixes all; this picks one."""
    edges, n = Adjacency(frozen(region.indptr), frozen(region.indices)), len(region.rows)
    model = Model(corrected=False, nodes=float(max(region.n_nodes, 2)), edges=region.n_links / 2)
    space = new_space(edges)
    space.state[region.n_seeds : n][is_barred[region.n_seeds :]] = (
        MEMBER  # growth passes over those it takes for members
    )
    space.state[region.n_seeds : region.n_labelled] = MEMBER
    members, _ = grow(space, np.arange(region.n_seeds), model, 10, random_state, _CORE_LINK_VISITS)
    core = np.zeros(n, bool)
    core[members] = True
    return core, np.bincount(edges.indices[edges.entries(members)[1]], minlength=n)


def _held_out(region: Region, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The yes lanes and the no lanes in use, as rows, with each labelled account's value in its own lane removed."""
    lanes = lanes_of(region.n_seeds, region.n_negatives)
    by_lane = values[:, : lanes.max() + 1].T.copy()
    by_lane[lanes, np.arange(len(lanes))] = 0
    return by_lane[: min(region.n_seeds, YES_LANES)], by_lane[YES_LANES:]


def _mean_root(region: Region, yes: np.ndarray) -> np.ndarray:
    """The mean of square roots favours a node that is near all the seeds over one that is very near one."""
    means = np.sqrt(yes).mean(axis=0)
    means[: region.n_seeds] *= len(yes) / max(len(yes) - 1, 1)
    return means


def _share(no: np.ndarray, yes: np.ndarray) -> np.ndarray:
    return no / (no + yes + TINY)
