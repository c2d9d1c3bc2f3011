"""Seed expansion by Minhash Similarity (MS) and Agglomerative Clustering (AC); Chamberlain et al. 2018."""

from typing import TYPE_CHECKING

import numpy as np

from explorer.graph.errors import plural
from explorer.graph.results import best_first
from explorer.runtime.jit import kernel
from explorer.sketch.bands import bucket_mates, retrieval_probability
from explorer.sketch.similarity import Estimated, Exact

if TYPE_CHECKING:
    from explorer.sketch.index import Index

METHODS = ("ms", "ac")
SEARCHES = ("auto", "lsh", "scan")
_CHEAP_SCAN = 300_000  # pairs of an account and a seed: a few milliseconds
_MOST_CANDIDATES = 8000
MOST_AC_STEPS = 2000
_AC_POOL = 3000
_AC_LOOKAHEAD = 16


def score_candidates(
    index: "Index", seeds: np.ndarray, barred: np.ndarray, size: int, threshold: float, search: str
) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """Ascending rows with their mean estimated similarity to the seeds, and notes on how they were found."""
    similarity = Estimated(index.signatures)

    def scored(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return positive(rows, similarity.mean_to(rows, seeds), barred)

    if search == "scan":
        return *scored(np.arange(len(index))), []
    most = max(_MOST_CANDIDATES, 4 * size + len(barred))
    mates, cut_short = bucket_mates(index.links, seeds, most)
    rows, scores = scored(mates)
    notes = ["Some LSH buckets are very large; only part of them was scored."] * cut_short
    weakest = max(threshold, float(np.partition(scores, -size)[-size]) if len(rows) >= size else 0.0)
    chance = retrieval_probability(weakest, index.bands * len(seeds), index.rows)
    if search == "lsh" or (chance >= 0.99 and not cut_short):
        return rows, scores, notes
    is_cheap = len(index) * (len(seeds) + 4) <= _CHEAP_SCAN
    if not is_cheap and len(rows) and chance < 0.99:
        further = np.setdiff1d(bucket_mates(index.links, rows[best_first(scores, 32)], most)[0], mates, assume_unique=True)
        more_rows, more_scores = scored(further)
        order = np.argsort(np.concatenate([rows, more_rows]))
        rows, scores = np.concatenate([rows, more_rows])[order], np.concatenate([scores, more_scores])[order]
        notes.append("Similarities are low for this LSH setting, so the best accounts' buckets were searched too.")
    if is_cheap or (len(rows) < size and retrieval_probability(threshold, index.bands * len(seeds), index.rows) < 0.99):
        return *scored(np.arange(len(index))), [f"LSH found {plural(len(mates), 'candidate')}; a scan topped them up."]
    return rows, scores, notes


def positive(rows: np.ndarray, scores: np.ndarray, barred: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    keep = scores > 0
    if len(rows):
        at = np.minimum(rows.searchsorted(barred), len(rows) - 1)
        keep[at[rows[at] == barred]] = False
    return rows[keep], scores[keep]


@kernel
def _join_known(
    totals: np.ndarray, known: np.ndarray, place: np.ndarray, members: int, size: int, order: np.ndarray, scores: np.ndarray, done: int
) -> int:
    """Keep joining the best candidate for as long as its similarities are among those `known`."""
    while done < size:
        best = np.argmax(totals > totals.max() - 1e-9)  # sums that differ by rounding alone are ties
        if place[best] < 0:
            break
        order[done], scores[done] = best, totals[best] / (members + done)
        totals += known[:, place[best]]
        totals[best] = -np.inf
        done += 1
    return done


def agglomerate(
    similarity: Estimated | Exact, rows: np.ndarray, scores: np.ndarray, n_seeds: int, size: int
) -> tuple[np.ndarray, np.ndarray]:
    """AC: each account that joins counts as a member when the rest are scored. Gives rows and scores on joining.

    Similarities are fetched for the next few likely joiners at once, which is several times quicker than singly.
    """
    pool = np.sort(best_first(scores, max(_AC_POOL, 2 * size)))
    rows, totals, size = rows[pool], scores[pool] * n_seeds, min(size, len(pool))
    order, joined_at, done = np.empty(size, np.int64), np.empty(size), 0
    while done < size:
        likely = np.union1d(best_first(totals, min(_AC_LOOKAHEAD, size - done) - 1 or 1), np.argmax(totals > totals.max() - 1e-9))
        place = np.full(len(rows), -1)
        place[likely] = np.arange(len(likely))
        done = _join_known(totals, similarity.between(rows, rows[likely]), place, n_seeds, size, order, joined_at, done)
    return rows[order], joined_at
