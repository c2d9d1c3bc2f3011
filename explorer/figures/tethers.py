"""Unseen edges that keep the first-ranked accounts of a map near the seeds."""

import numpy as np

from explorer.figures.force_atlas import BETWEEN_GROUPS

_TETHERED = 10
_STRENGTH = (
    0.5  # over rank + 1, as a share of the weight of an account's edges, or an average one's. More mixes groups.
)


def tethers(
    edges: np.ndarray, weights: np.ndarray, strength: np.ndarray, groups: np.ndarray, is_seed: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """An edge from each of the first accounts to the seed most like it, and its weight.

    An account can rank high and still be far more like its own group, which would draw it to the far side of the map.
    `strength` is the weight of the edges that pull at each node.
    """
    to_a_seed = np.flatnonzero(is_seed[edges[:, 0]] != is_seed[edges[:, 1]])
    chosen, pulls = [], []
    for rank, account in enumerate(np.flatnonzero(~is_seed)[:_TETHERED].tolist(), 1):
        if len(own := to_a_seed[(edges[to_a_seed] == account).any(axis=1)]):
            chosen.append(own[weights[own].argmax()])
            pulls.append(_STRENGTH * max(strength[account], strength.mean()) / (rank + 1))
    ends = edges[np.array(chosen, int)]
    return ends, np.array(pulls) / np.where(groups[ends[:, 0]] == groups[ends[:, 1]], 1, BETWEEN_GROUPS)
