"""The kernels that find each user's best recommendations."""

import numba
import numpy as np
from numpy import uint32, uint64

from explorer.measures.pagerank import push
from explorer.measures.space import Space
from explorer.runtime.jit import kernel
from explorer.runtime.lanes import prefetch

MUTUAL, ADAMIC_ADAR, PPR = range(3)  # the places in `recommend.RECOMMENDERS`
_TIE = 1e-10
_NEXT_TO_NOTHING = 1e-300  # marks a node as met without adding to its score
_GO_ON, _MOST_WORK = 0.85, 20_000_000
_HUB_RATIO = 20  # a friend's list is looked up, not read, if it is this many times longer than all the others
_LONGEST_USUAL_LIST = 500
_KNOWN = 128  # added to the count of a user and their friends, so that they are never candidates


@kernel
def _has(indices: np.ndarray, start: int, stop: int, node: int) -> bool:
    """Binary search of a stretch that is not empty. A slice would cost more here than the search."""
    while stop - start > 1:
        middle = (start + stop) >> 1
        start, stop = (middle, stop) if indices[middle] <= node else (start, middle)
    return indices[start] == node


@numba.njit(inline="always")
def _offer(best: np.ndarray, scores: np.ndarray, kept: int, other: int | np.unsignedinteger, score: float) -> int:
    """Put a candidate in its place among the best so far, if it has one; ties go to the lower id."""
    at = kept
    while at and score > scores[at - 1] + (-_TIE if other < best[at - 1] else _TIE):
        if at < len(best):
            best[at], scores[at] = best[at - 1], scores[at - 1]
        at -= 1
    if at < len(best):
        best[at], scores[at] = other, score
    return min(kept + 1, len(best))


@kernel
def _best_by_mutual_friends(
    indptr: np.ndarray,
    indices: np.ndarray,
    found: np.ndarray,
    value: np.ndarray,
    user: int,
    damped: bool,
    best: np.ndarray,
    scores: np.ndarray,
) -> int:
    """Fill `best` and `scores` by mutual friends, counted as 1/log(degree) if `damped`, and give how many there are.

    `value` holds each candidate's score, and minus infinity for the user and their friends. `found` lists those met.
    """
    hub, hub_degree = -1, 0
    volume, count = 0, uint64(0)
    value[user] = -np.inf
    for position in range(indptr[user], indptr[user + 1]):
        friend = indices[position]
        value[friend], degree = -np.inf, indptr[friend + 1] - indptr[friend]
        volume += degree
        prefetch(indices, indptr[friend])
        if degree > hub_degree:
            hub, hub_degree = friend, degree
    # Those met only through one huge list all tie, so its first few will do, and the others can be looked up in it.
    enough = len(best) + indptr[user + 1] - indptr[user] + 1
    hub = hub if hub_degree > _HUB_RATIO * (volume - hub_degree + enough) else -1
    for position in range(indptr[user], indptr[user + 1]):
        friend = indices[position]
        degree = indptr[friend + 1] - indptr[friend]
        worth = _NEXT_TO_NOTHING if friend == hub else 1 / np.log(max(degree, 2)) if damped else 1.0
        for at in range(uint64(indptr[friend]), uint64(indptr[friend] + (enough if friend == hub else degree))):
            found[count] = other = uint32(indices[at])
            count += uint64(value[other] == 0)
            value[other] += worth
    for spot in range(count if hub >= 0 else uint64(0)):
        if _has(indices, indptr[hub], indptr[hub + 1], found[spot]):
            value[found[spot]] += 1 / np.log(hub_degree) if damped else 1.0
    kept, least, last = 0, 0.0, 0
    for spot in range(count):
        other = uint32(found[spot])
        score, value[other] = value[other], 0.0
        if score > least + (-_TIE if other < last else _TIE):
            kept = _offer(best, scores, kept, other, score)
            if kept == len(best):
                least, last = scores[-1], best[-1]
    value[user] = 0
    for position in range(indptr[user], indptr[user + 1]):
        value[indices[position]] = 0
    return kept


@kernel
def _best_in_bytes(
    indptr: np.ndarray,
    indices: np.ndarray,
    found: np.ndarray,
    met: np.ndarray,
    user: int,
    best: np.ndarray,
    scores: np.ndarray,
) -> int:
    """The usual case: counts fit a byte, and so the cache. Gives -1 for a user with too many friends or a huge one.

    Most people are met only once, and of those only each list's first few can win the tie.
    """
    start, stop = indptr[user], indptr[user + 1]
    volume = kept = 0
    count = uint64(0)
    for position in range(start, stop):
        volume += indptr[indices[position] + 1] - indptr[indices[position]]
        prefetch(indices, indptr[indices[position]])
    if stop - start >= _KNOWN or volume > _LONGEST_USUAL_LIST * (stop - start):
        return -1
    met[user] = _KNOWN
    for position in range(start, stop):
        met[indices[position]] = _KNOWN
    for position in range(start, stop):
        for at in range(uint64(indptr[indices[position]]), uint64(indptr[indices[position] + 1])):
            found[count] = other = uint32(indices[at])
            count += uint64(met[other] == 1)
            met[other] += 1
    for spot in range(count):
        if kept < len(best) or met[uint32(found[spot])] >= scores[-1]:
            kept = _offer(best, scores, kept, found[spot], float(met[uint32(found[spot])]))
    for position in range(start, stop if kept < len(best) else start):
        for at in range(uint64(indptr[indices[position]]), uint64(indptr[indices[position] + 1])):
            if kept == len(best) and indices[at] > best[-1]:
                break
            if met[uint32(indices[at])] == 1:
                kept = _offer(best, scores, kept, indices[at], 1.0)
    for position in range(start, stop):
        met[indices[position]] = 0
        for at in range(uint64(indptr[indices[position]]), uint64(indptr[indices[position] + 1])):
            met[uint32(indices[at])] = 0
    met[user] = 0
    return kept


@kernel
def _best_by_pagerank(space: Space, user: int, best: np.ndarray, scores: np.ndarray) -> int:
    """Fill `best` and `scores` by personalised PageRank, and give how many there are."""
    friends = space.indices[space.indptr[user] : space.indptr[user + 1]]
    tolerance = 1e-3 / (len(friends) + 100)  # fine enough for the walk to get past the friends
    # Beside a hub, each of its other friends gets a tiny share. While too few are found, the walk is made finer.
    most = 1
    for friend in friends:
        most = max(most, space.indptr[friend + 1] - space.indptr[friend])
    finest = 0.5 * _GO_ON * _GO_ON / max(len(friends), 1) / most
    while True:
        nodes, ranks, work = push(space, np.array([user]), np.ones(1), _GO_ON, tolerance, _MOST_WORK + 4 * most)
        kept = 0
        for at in range(1, len(nodes)):
            if not _has(friends, 0, len(friends), nodes[at]):
                degree = space.indptr[nodes[at] + 1] - space.indptr[nodes[at]]
                kept = _offer(best, scores, kept, nodes[at], ranks[at] * degree)
        if kept == len(best) or work > _MOST_WORK or tolerance * most < finest:
            return kept
        tolerance /= 8


@kernel
def recommend_range(
    space: Space, first: int, last: int, method: int, top: int, most_named: int
) -> tuple[np.ndarray, ...]:
    """Rows for these users: user, rank, who, score and number of mutual friends.

    Then come up to `most_named` of those friends for each row, end to end. A user with no recommendation gets one row
    of rank 0.
    """
    indptr, indices = space.indptr, space.indices
    state, found, value = space.state, space.touched, space.value
    size = (last - first) * top
    n_named = done = 0
    users, ranks, mutual = np.empty(size, np.int32), np.zeros(size, np.int64), np.zeros(size, np.int64)
    best, scores, named = np.zeros(size, np.int32), np.zeros(size), np.empty(size * most_named, np.int32)
    for user in range(first, last):
        places = best[done : done + top], scores[done : done + top]
        kept = _best_in_bytes(indptr, indices, found, state, user, *places) if method == MUTUAL else -1
        if method == PPR:
            kept = _best_by_pagerank(space, user, *places)
        elif kept < 0:
            kept = _best_by_mutual_friends(indptr, indices, found, value, user, method == ADAMIC_ADAR, *places)
        start, stop = indptr[user], indptr[user + 1]
        users[done] = user
        for at in range(start, stop):
            state[indices[at]] = 1
        for row in range(done, done + kept):
            theirs, until, shared = indptr[best[row]], indptr[best[row] + 1], 0
            if until - theirs > 8 * (stop - start):
                for at in range(uint64(start), uint64(stop)):
                    found[shared] = indices[at]
                    shared += _has(indices, theirs, until, indices[at])
            else:
                for at in range(uint64(theirs), uint64(until)):
                    found[uint64(shared)] = indices[at]
                    shared += state[uint32(indices[at])]
            for spot in range(min(shared, most_named)):
                named[n_named + spot] = found[spot]
            n_named += min(shared, most_named)
            users[row], ranks[row], mutual[row] = user, row - done + 1, shared
        for at in range(start, stop):
            state[indices[at]] = 0
        done += max(kept, 1)
    return users[:done], ranks[:done], best[:done], scores[:done], mutual[:done], named[:n_named]
