"""Ordering a region: first by the evidence, then a few times by how each node is tied to those ranked above it.

A diffusion fades smoothly across a community's border. Asking whom a node is tied to sharpens it.
"""

from typing import NamedTuple

import numpy as np

from explorer.local.auto.evidence import Evidence, log_ranks
from explorer.local.auto.fitted import Network
from explorer.local.auto.region import TINY, Region
from explorer.runtime.jit import kernel
from explorer.runtime.threads import small_product

ROUNDS = 3
_FIRST_MIX = np.array([0.5, 0.15, 0.35], np.float32)  # of the close walk's, the plain walk's and likeness' log ranks
_PUSH = 1.0  # log ranks a round, for a twin of a no. It costs no accuracy, and a no then always shows.
_BANDS = 4  # a node's ties are counted to those ranked within 1/4, 1/2, 1 and 2 times its own rank
_DEGREE, _CLANNISH = 2 * _BANDS, 2 * _BANDS + 1  # columns after those of the bands
_PEER_SPAN = 1.6  # a node's peers are those ranked within this factor of it


class Ranked(NamedTuple):
    """Lower `scores` are better, and `levels` are their log ranks. Labelled accounts stand as if they were not."""

    scores: np.ndarray
    levels: np.ndarray


def first_ranking(evidence: Evidence) -> Ranked:
    scores = small_product(_FIRST_MIX, evidence.ranks)
    return Ranked(scores, log_ranks(-scores))


def rank(region: Region, evidence: Evidence, ranker: Network) -> Ranked:
    ranked = first_ranking(evidence)
    for _ in range(ROUNDS):
        ranked = moved(region, evidence, ranked, ranker(node_features(region, evidence, ranked.levels)))
    return ranked


def moved(region: Region, evidence: Evidence, ranked: Ranked, moves: np.ndarray) -> Ranked:
    scores = ranked.levels + moves + _PUSH * evidence.like_a_no**2
    if region.n_seeds == 1:
        scores[0] = scores.min() - 1
    return Ranked(scores, log_ranks(-scores))


def node_features(region: Region, evidence: Evidence, levels: np.ndarray) -> np.ndarray:
    """A column for each node. Nearly all are relative to its peers or to the seeds, so they carry between graphs."""
    as_neighbours = levels.copy()
    as_neighbours[: region.n_seeds], as_neighbours[region.n_seeds : region.n_labelled] = -9, 99
    own = np.zeros((len(levels), 2 * _BANDS + 2), np.float32)
    _share_ties(region, levels, as_neighbours, own)
    own[:, _DEGREE] = np.log(region.degrees + 1)
    own[:, _CLANNISH] = np.log(region.close_strength / (region.plain_strength + TINY) + 1e-3)
    usual, standing = np.empty_like(own.T, order="C"), np.empty_like(own.T, order="C")
    _beside_peers(own, np.argsort(levels, kind="stable"), usual, standing)
    above = slice(2, 2 * _BANDS, _BANDS)  # the shares of plain and close ties to those ranked above the node
    return np.concatenate(
        [
            evidence.ranks - levels,
            evidence.features,
            standing,
            own.T[above],
            usual[above],
            [levels, usual[_CLANNISH], np.exp(-usual[_DEGREE] / 2)],
            region.context(len(levels)),
        ]
    )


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
