"""Ordering a region: first by nearness to the seeds, then a few times by how each node is tied to those above it.

A diffusion fades smoothly across a community's border. Asking whom a node is tied to sharpens it.
"""

from typing import NamedTuple

import numpy as np

from explorer.local.auto.fitted import Features, Network
from explorer.local.auto.nearness import Nearness, log_ranks
from explorer.local.auto.region import TINY, Region
from explorer.runtime.jit import kernel

ROUNDS = 3
_FIRST_MIX = {"close walk": 0.5, "plain walk": 0.15, "likeness": 0.35}  # of their log ranks
_REACHES = (0.25, 0.5, 1, 2)  # a node's ties are counted to those ranked within these multiples of its own rank
_BANDS = len(_REACHES)
_BEFORE_ALL = -9  # a log rank ahead of any real one
_PEER_SPAN = 1.6  # a node's peers are those ranked within this factor of it


class Ranked(NamedTuple):
    """Lower `scores` are better, and `levels` are their log ranks. Each seed stands as if it were no seed."""

    scores: np.ndarray
    levels: np.ndarray


def by_nearness(nearness: Nearness) -> Ranked:
    scores = np.sum([weight * nearness.ranks[name] for name, weight in _FIRST_MIX.items()], axis=0)
    return Ranked(scores, log_ranks(-scores))


def seeds_held_out(region: Region, nearness: Nearness) -> np.ndarray:
    """Each seed's log rank by nearness to the other seeds alone. It is infinite if they do not reach it at all.

    This is sterner than `Ranked.levels`, in which a seed is lifted by its own neighbours, whom it has lifted.
    """
    seeds = np.arange(region.n_seeds)
    if len(seeds) == 1:
        return np.zeros(1)
    counts = {}
    for name, roots in nearness.roots.items():
        by_others = (roots.sum(axis=0) - roots)[seeds % len(roots)]
        own = by_others[seeds, seeds]
        counts[name] = np.where(own > 0, (by_others[:, len(seeds) :] > own[:, None]).sum(axis=1) + 1, np.inf)
    counts["likeness"] = np.where(np.isinf(counts["likeness"]), counts["plain walk"], counts["likeness"])
    return np.sum([weight * np.log(counts[name]) for name, weight in _FIRST_MIX.items()], axis=0)


def rank(region: Region, nearness: Nearness, rank_model: Network) -> Ranked:
    ranked = by_nearness(nearness)
    for _ in range(ROUNDS):
        ranked = moved(region, ranked, rank_model(node_features(region, nearness, ranked.levels)))
    return ranked


def moved(region: Region, ranked: Ranked, moves: np.ndarray) -> Ranked:
    scores = ranked.levels + moves
    if region.n_seeds == 1:
        scores[0] = scores.min() - 1
    return Ranked(scores, log_ranks(-scores))


def node_features(region: Region, nearness: Nearness, levels: np.ndarray) -> Features:
    """Nearly all are relative to a node's peers or to the seeds, so that they carry over from graph to graph."""
    own = _tie_shares(region, levels) | {
        "log degree": np.log(region.degrees + 1),
        "log triangle share": np.log(region.close_strength / (region.plain_strength + TINY) + 1e-3),
    }
    peers_mean, above_peers = _compared_with_peers(own, levels)
    upward = ("plain ties within 1x its rank", "close ties within 1x its rank")
    return {
        **{f"rank by {name}, less its rank": ranks - levels for name, ranks in nearness.ranks.items()},
        **nearness.features,
        **{f"{name}, above its peers": values for name, values in above_peers.items()},
        **{name: own[name] for name in upward},
        **{f"its peers' {name}": peers_mean[name] for name in upward},
        "log rank": levels,
        "its peers' log triangle share": peers_mean["log triangle share"],
        "one over its peers' root degree": np.exp(-peers_mean["log degree"] / 2),
        **region.query_features(len(levels)),
    }


def _tie_shares(region: Region, levels: np.ndarray) -> Features:
    as_neighbours = levels.copy()
    as_neighbours[: region.n_seeds] = _BEFORE_ALL
    shares = np.zeros((len(levels), 2 * _BANDS), np.float32)
    _share_ties(region, levels, as_neighbours, shares)
    names = [f"{kind} ties within {reach}x its rank" for kind in ("plain", "close") for reach in _REACHES]
    return dict(zip(names, shares.T, strict=True))


def _compared_with_peers(own: Features, levels: np.ndarray) -> tuple[Features, Features]:
    values = np.column_stack(list(own.values()))
    means, above = np.empty_like(values.T, order="C"), np.empty_like(values.T, order="C")
    _beside_peers(values, np.argsort(levels, kind="stable"), means, above)
    return dict(zip(own, means, strict=True)), dict(zip(own, above, strict=True))


@kernel
def _share_ties(region: Region, levels: np.ndarray, as_neighbours: np.ndarray, shares: np.ndarray) -> None:
    """For each node and band, the share of its plain ties, and then of its close ties, that go into the band."""
    indices, plain, close = region.indices, region.plain, region.close
    sums, per_band = np.zeros((_BANDS + 1, 2), np.float32), np.float32(1 / np.log(2))
    for node in range(len(levels)):
        for at in range(region.indptr[node], region.indptr[node + 1]):
            behind = (as_neighbours[np.uint32(indices[np.uint64(at)])] - levels[node]) * per_band
            band = np.uint32(min(max(behind + np.float32(_BANDS - 1), np.float32(0)), np.float32(_BANDS)))
            sums[band, 0] += plain[np.uint64(at)]
            sums[band, 1] += close[np.uint64(at)]
        plain_sum = close_sum = 0.0
        for widest in range(_BANDS):
            plain_sum, close_sum = plain_sum + sums[widest, 0], close_sum + sums[widest, 1]
            shares[node, widest] = plain_sum / (region.plain_strength[node] + TINY)
            shares[node, _BANDS + widest] = close_sum / (region.close_strength[node] + TINY)
            sums[widest, 0] = sums[widest, 1] = 0


@kernel
def _beside_peers(values: np.ndarray, order: np.ndarray, usual: np.ndarray, standing: np.ndarray) -> None:
    """For each node's values: their mean among its peers, and how many deviations above that mean they are."""
    n, width = values.shape
    sums, squares = np.zeros((n + 1, width)), np.zeros((n + 1, width))
    for place in range(n):
        for column in range(width):
            value = values[order[place], column]
            sums[place + 1, column] = sums[place, column] + value
            squares[place + 1, column] = squares[place, column] + value * value
    for place in range(n):
        first, last = max(int(place / _PEER_SPAN) - 1, 0), min(int(place * _PEER_SPAN) + 3, n)
        each = 1 / (last - first)
        for column in range(width):
            mean = (sums[last, column] - sums[first, column]) * each
            variance = (squares[last, column] - squares[first, column]) * each - mean * mean
            usual[column, order[place]] = mean
            standing[column, order[place]] = np.float32(values[order[place], column] - mean) / np.sqrt(
                np.float32(variance + 0.002)
            )
