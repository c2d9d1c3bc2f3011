"""Giving every seed its share of the ranking, also one that has little to do with the others."""

from collections import Counter, deque

import numpy as np

from explorer.graph.results import best_first
from explorer.local.auto.nearness import Nearness, log_ranks
from explorer.local.auto.ranking import Ranked
from explorer.local.auto.region import Region

_MOST_SEEDS = 5  # among more, one that stands apart is more often a slip than a wish
_APART = 60  # a seed stands apart if the other seeds would not rank it this high
_SHARE = 0.8  # of an equal share
_TOP = 200  # ranks within which shares are kept


def in_turns(orders: list[np.ndarray]) -> np.ndarray:
    """The first of each order, then the second of each, and so on, without repeats."""
    turns = np.concatenate([np.arange(len(order)) for order in orders])
    merged = np.concatenate(orders)[np.argsort(turns, kind="stable")]
    return merged[np.sort(np.unique(merged, return_index=True)[1])]


def fair_order(region: Region, nearness: Nearness, ranked: Ranked) -> np.ndarray:
    """Positions in the region: the seeds, then the other nodes, best first.

    The accounts nearest to a seed that stands apart are moved up, as far as it takes to give it its share.
    """
    n_seeds = region.n_seeds
    others = n_seeds + np.lexsort((region.rows[n_seeds:], ranked.scores[n_seeds:]))
    apart = np.flatnonzero(ranked.levels[:n_seeds] > np.log(_APART))
    if len(apart) and n_seeds <= _MOST_SEEDS:
        walks, likeness = nearness.seed_walks[others, :n_seeds], region.likeness[others]
        owners = np.where(walks.any(axis=1), walks.argmax(axis=1), -1)
        nearest = {int(seed): _nearest_own(owners == seed, walks[:, seed], likeness[:, seed]) for seed in apart}
        others = others[_with_shares(owners, nearest, _SHARE / n_seeds)]
    return np.concatenate([np.arange(n_seeds), others])


def _nearest_own(is_own: np.ndarray, walk: np.ndarray, likeness: np.ndarray) -> list[int]:
    """The places of the nodes that are nearer to one seed than to any other, nearest first."""
    own = np.flatnonzero(is_own)
    if not len(own):
        return []
    standing = log_ranks(walk[own]) + log_ranks(likeness[own]) + np.log(np.arange(1, len(own) + 1))
    return own[best_first(-standing, _TOP)].tolist()


def _with_shares(owners: np.ndarray, nearest: dict[int, list[int]], share: float) -> np.ndarray:
    """Places in their own order, but a seed of `nearest` that has fallen behind its share takes the next turn."""
    waiting = {seed: deque(places) for seed, places in nearest.items()}
    in_order = deque(range(min(_TOP, len(owners))))
    top: dict[int, None] = {}
    counts: Counter[int] = Counter()
    for turn in range(1, len(in_order) + 1):
        behind = [queue for seed, queue in waiting.items() if counts[seed] + 1 <= turn * share]
        for queue in [*behind, in_order]:
            while queue and queue[0] in top:
                queue.popleft()
            if queue:
                top[queue[0]] = None
                counts[owners[queue[0]]] += 1
                break
    return np.concatenate([list(top), np.delete(np.arange(len(owners)), list(top))]).astype(np.int64)
