"""The region of accounts that are known by their audiences: each is tied to the others most like it."""

import numpy as np

from explorer.graph.adjacency import offsets
from explorer.local.audiences import Audiences
from explorer.local.auto.region import TINY, Region, lane_means
from explorer.local.auto.shares import in_turns
from explorer.local.ties import row_sums

MOST_ACCOUNTS = 700
_TIES_EACH = 30
_MOST_HOPS, _PROBES = 6, 48
_MOST_PROBED_ALONE = 10  # seeds
_TOO_FEW = 100


def region_by_audience(audiences: Audiences, seeds: np.ndarray) -> Region:
    rows = _gather(audiences, seeds)
    similarities = audiences.among(rows, len(seeds))
    np.fill_diagonal(similarities, 0)
    tails, heads, plain = _nearest_ties(similarities)
    indptr, close = offsets(np.bincount(tails, minlength=len(rows))), plain**3
    return Region(
        rows=rows,
        n_seeds=len(seeds),
        indptr=indptr,
        indices=heads.astype(np.int32),
        plain=plain,
        close=close,
        plain_strength=row_sums(indptr, plain),
        close_strength=row_sums(indptr, close),
        plain_total=float(plain.sum()),
        close_total=float(close.sum()),
        n_nodes=len(rows),
        n_links=len(plain),
        degrees=audiences.sizes(rows).astype(np.float32),
        likeness=similarities[:, : len(seeds)] @ lane_means(len(seeds), len(seeds)),
        by_audience=True,
    )


def _gather(audiences: Audiences, seeds: np.ndarray) -> np.ndarray:
    """The nearest to all the seeds and to each, in turns. Where those run out, the nearest to them, and so on."""
    most = MOST_ACCOUNTS + len(seeds)
    probes = [seeds, *seeds[:, None]] if 1 < len(seeds) <= _MOST_PROBED_ALONE else [seeds]
    rows, probed = _joined(seeds, in_turns([audiences.nearest(own, most) for own in probes])), len(seeds)
    for _ in range(_MOST_HOPS):
        if not probed < len(rows) < most:
            break
        further = audiences.nearest(rows[probed : probed + _PROBES], most)
        rows, probed = _joined(rows, further), min(probed + _PROBES, len(rows))
    if len(rows) < _TOO_FEW:
        rows = _joined(rows, audiences.nearest(seeds, most, thorough=True))
    return rows[:most]


def _joined(rows: np.ndarray, more: np.ndarray) -> np.ndarray:
    return np.concatenate([rows, more[~np.isin(more, rows)]])


def _nearest_ties(similarities: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Pairs in which one is among the other's nearest. A weight is relative to both ends' usual nearest.

    So a niche whose audiences overlap little holds together as well as a scene in which everyone follows everyone.
    """
    count = min(_TIES_EACH, len(similarities))
    nearest = np.partition(similarities, -count, axis=1)[:, -count:]
    least, usual = np.maximum(nearest[:, 0], TINY), np.sqrt(nearest.mean(axis=1))
    is_near = similarities >= least
    tails, heads = np.divmod(np.flatnonzero(is_near | is_near.T), len(similarities))
    return tails, heads, similarities[tails, heads] / (usual[tails] * usual[heads])
