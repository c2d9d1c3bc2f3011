"""Giving every seed its share of the ranking, also one that has little to do with the others."""

from itertools import chain

import numpy as np

from explorer.graph.results import best_first
from explorer.local.auto.nearness import Nearness, log_ranks
from explorer.local.auto.ranking import Ranked
from explorer.local.auto.region import YES_LANES, Region

_APART = 60  # a seed stands apart if the other seeds would not rank it this high
_SHARE = 0.8  # of an equal share
_TOP = 200  # ranks within which shares are kept


def in_turns(orders: list[np.ndarray]) -> np.ndarray:
    """The first of each order, then the second of each, and so on, without repeats."""
    turns = np.concatenate([np.arange(len(order)) for order in orders])
    merged = np.concatenate(orders)[np.argsort(turns, kind="stable")]
    return merged[np.sort(np.unique(merged, return_index=True)[1])]


def fair_order(region: Region, nearness: Nearness, ranked: Ranked) -> np.ndarray:
    """Positions in the region: the seeds, then the unlabelled nodes, best first.

    The accounts nearest to a seed that stands apart are moved up, as far as it takes to give it its share.
    """
    first, n_lanes = region.n_labelled, min(region.n_seeds, YES_LANES)
    others = first + np.lexsort((region.rows[first:], ranked.scores[first:]))
    apart = np.unique(np.flatnonzero(ranked.levels[: region.n_seeds] > np.log(_APART)) % YES_LANES)
    if len(apart):
        walks, likeness = nearness.lanes[others, :n_lanes], region.likeness[others]
        owners = np.where(walks.any(axis=1), walks.argmax(axis=1), -1)
        nearest = {int(lane): _nearest_own(owners == lane, walks[:, lane], likeness[:, lane]) for lane in apart}
        others = others[_with_shares(owners, nearest, _SHARE / n_lanes)]
    return np.concatenate([np.arange(region.n_seeds), others])


def _nearest_own(is_own: np.ndarray, walk: np.ndarray, likeness: np.ndarray) -> list[int]:
    """The places of the nodes that are nearer to one seed than to any other, nearest first."""
    own = np.flatnonzero(is_own)
    if not len(own):
        return []
    standing = log_ranks(walk[own]) + log_ranks(likeness[own]) + np.log(np.arange(1, len(own) + 1))
    return own[best_first(-standing, _TOP)].tolist()


def _with_shares(owners: np.ndarray, nearest: dict[int, list[int]], share: float) -> np.ndarray:
    """Places in their own order, but a lane of `nearest` that has fallen behind its share takes the next turn."""
    is_taken, counts = np.zeros(len(owners), bool), np.zeros(YES_LANES + 1, int)
    waiting = {lane: (place for place in places if not is_taken[place]) for lane, places in nearest.items()}
    in_order, top = (place for place in range(len(owners)) if not is_taken[place]), []
    for turn in range(1, min(_TOP, len(owners)) + 1):
        behind = (waiting[lane] for lane in waiting if counts[lane] + 1 <= turn * share)
        top.append(next(chain(*behind, in_order)))
        is_taken[top[-1]] = True
        counts[owners[top[-1]]] += 1
    return np.concatenate([top, np.flatnonzero(~is_taken)]).astype(np.int64)
