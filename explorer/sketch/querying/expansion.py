"""Seed expansion by MinHash Similarity (MS) and Agglomerative Clustering (AC); Chamberlain et al. 2018."""

import numpy as np

from explorer.graph.results import best_first
from explorer.runtime.jit import kernel
from explorer.sketch.bands import bucket_mates
from explorer.sketch.index_data import IndexData
from explorer.sketch.similarity import Estimated, Exact, Scored

METHODS = ("ms", "ac")
SEARCHES = ("adaptive", "lsh", "scan")
_CHEAP_SCAN = 300_000  # pairs of an account and a seed: a few milliseconds
_MOST_CANDIDATES = 8000
MOST_AC_STEPS = 2000
_SURE = 0.99  # the chance of retrieval from which LSH is trusted
_PROBES = 32  # best candidates whose own buckets are searched when it is not
_GLANCE = 192  # slots by which candidates are screened
_MARGIN = 4  # standard errors
_AC_POOL = 3000  # MS's best, among which AC chooses
_AC_LOOKAHEAD = 32  # likely joiners whose similarities are fetched together


def score_candidates(
    index: IndexData,
    seeds: np.ndarray,
    barred: np.ndarray,
    *,
    size: int,
    threshold: float,
    search: str,
    screen: bool,
) -> tuple[Scored, list[str]]:
    """Ascending rows with their mean estimated similarity to the seeds, and notes on how they were found.

    With `screen`, candidates that cannot be among the best `size` may be left out.
    """

    def scored(rows: np.ndarray) -> Scored:
        return admissible(index.similarity().to_seeds(rows, seeds), barred)

    def screened(rows: np.ndarray) -> Scored:
        return scored(_contenders(index, rows, seeds, size + len(barred) - len(seeds)) if screen else rows)

    def is_sure(score: float) -> bool:
        """Whether LSH finds an account with this mean, even if that is spread evenly over the seeds."""
        return 1 - (1 - score**index.rows) ** (index.bands * len(seeds)) >= _SURE

    if search == "scan":
        return scored(np.arange(len(index))), []
    most = max(_MOST_CANDIDATES, 4 * size + len(barred))
    mates, cut_short = bucket_mates(index.links, seeds, most)
    found = screened(mates)
    notes = []
    if cut_short:
        notes.append("Very many accounts are alike here, and only some of them were compared.")
    weakest = max(threshold, float(np.partition(found.scores, -size)[-size]) if len(found.rows) >= size else 0.0)
    if search == "lsh" or (is_sure(weakest) and not cut_short):
        return found, notes
    is_cheap = len(index) * (len(seeds) + 4) <= _CHEAP_SCAN
    if not is_cheap and len(found.rows) and not is_sure(weakest):
        further, _ = bucket_mates(index.links, found.rows[best_first(found.scores, _PROBES)], most)
        more = screened(np.setdiff1d(further, mates, assume_unique=True))
        found = Scored(*map(np.concatenate, zip(found, more, strict=True)))
        found = found.at(np.argsort(found.rows))
        notes.append("Similarities are low, so the quick search also looked around the best matches.")
    if is_cheap or (len(found.rows) < size and not is_sure(threshold)):
        return scored(np.arange(len(index))), ["The quick search found too few, so every account was compared."]
    return found, notes


def _contenders(index: IndexData, rows: np.ndarray, seeds: np.ndarray, size: int) -> np.ndarray:
    """The rows that could make the cut, judging by their first slots. Most of a query is fetching signatures.

    The square root of a share of n slots has a standard error of at most 1/(2 sqrt n); `_MARGIN` of those are allowed.
    """
    if len(rows) < 4 * size or index.hashes < 3 * _GLANCE:
        return rows
    roots = np.sqrt(Estimated(index.signatures, _GLANCE).to_seeds(rows, seeds).scores)
    return rows[roots >= np.partition(roots, -size)[-size] - _MARGIN / (2 * _GLANCE**0.5)]


def admissible(found: Scored, barred: np.ndarray) -> Scored:
    """Those of these ascending rows that share a follower with a seed and are not barred."""
    keep = found.scores > 0
    if len(keep):
        at = np.minimum(found.rows.searchsorted(barred), len(keep) - 1)
        keep[at[found.rows[at] == barred]] = False
    return found.at(keep)


@kernel
def _join_known(
    totals: np.ndarray,
    known: np.ndarray,
    place: np.ndarray,
    members: int,
    order: np.ndarray,
    scores: np.ndarray,
    done: int,
) -> tuple[int, int]:
    """Join the best candidate for as long as its similarities are `known`. Gives the count and the one that is not.

    `totals` is each candidate's summed similarity to the members, and ``known[place[c]]`` candidate c's similarity to
    all the others. `order` and `scores` are filled in from `done` on.
    """
    best = 0
    while done < len(order):
        bar = totals.max() - 1e-9  # sums that differ by rounding alone are ties
        best = 0
        while totals[best] < bar:
            best += 1
        if place[best] < 0:
            break
        order[done], scores[done] = best, totals[best] / (members + done)
        totals += known[place[best]]
        totals[best] = -np.inf
        done += 1
    return done, best


def agglomerate(similarity: Estimated | Exact, found: Scored, n_seeds: int, size: int) -> Scored:
    """AC: each account that joins counts as a member when the rest are scored. Its score is the one it joined with.

    Similarities are fetched for the next few likely joiners at once, which is several times quicker than singly.
    """
    pool = found.at(np.sort(best_first(found.scores, max(_AC_POOL, 2 * size))))
    totals, size = pool.scores * n_seeds, min(size, len(pool.rows))
    order, joined_at, done = np.empty(size, np.int64), np.empty(size), 0
    known, place = np.empty((0, len(totals))), np.full(len(totals), -1)
    while True:
        done, needed = _join_known(totals, known, place, n_seeds, order, joined_at, done)
        if done == size:
            return pool.at(order)._replace(scores=joined_at)
        waiting = np.flatnonzero((place >= 0) & (totals > -np.inf))
        unknown = np.flatnonzero(place < 0)
        likely = np.union1d(unknown[best_first(totals[unknown], min(_AC_LOOKAHEAD, size - done))], needed)
        known = np.concatenate([known[place[waiting]], similarity.between(pool.rows, pool.rows[likely]).T])
        known = np.ascontiguousarray(known)
        place[np.concatenate([waiting, likely])] = np.arange(len(known))
