"""Friend recommendations, with the mutual friends that are their reason."""

from typing import Any

import numba
import numpy as np
from numpy import uint32, uint64

from explorer.graph.errors import check_choice, check_count
from explorer.graph.graph import Graph, check_graph
from explorer.graph.results import Ranking
from explorer.local.diffusions import pagerank_values
from explorer.local.query import Space, space_of
from explorer.runtime.jit import kernel
from explorer.runtime.lanes import prefetch

RECOMMENDERS = {"mutual": "Mutual friends", "adamic_adar": "Adamic/Adar", "ppr": "PPR"}
_TIE, _NEXT_TO_NOTHING = 1e-10, 1e-300
_KNOWN = 128  # added to the count of a user and their friends, so that they are never candidates


@kernel
def _has(indices: np.ndarray, start: int, stop: int, node: int) -> bool:
    """Binary search of a stretch that is not empty. A slice would cost more here than the search."""
    while stop - start > 1:
        middle = (start + stop) >> 1
        start, stop = (middle, stop) if indices[middle] <= node else (start, middle)
    return indices[start] == node


@numba.njit(inline="always")
def _offer(best: np.ndarray, scores: np.ndarray, kept: int, other: Any, score: float) -> int:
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
    hub, hub_degree, volume, count = -1, 0, 0, uint64(0)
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
    hub = hub if hub_degree > 20 * (volume - hub_degree + enough) else -1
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
    """The usual case: counts fit a byte, and so the cache. Gives -1 for a user with too many friends or
    a huge one. Most people are met only once, and of those only each list's first few can win the tie."""
    start, stop, volume, count, kept = indptr[user], indptr[user + 1], 0, uint64(0), 0
    for position in range(start, stop):
        volume += indptr[indices[position] + 1] - indptr[indices[position]]
        prefetch(indices, indptr[indices[position]])
    if stop - start >= _KNOWN or volume > 500 * (stop - start):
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
    friends = space.indices[space.indptr[user] : space.indptr[user + 1]]
    nodes, ranks, _ = pagerank_values(space, np.array([user]), 0.85, 1e-3 / (len(friends) + 100), 20_000_000)
    kept = 0
    for at in range(1, len(nodes)):
        if not _has(friends, 0, len(friends), nodes[at]):
            kept = _offer(
                best, scores, kept, nodes[at], ranks[at] * (space.indptr[nodes[at] + 1] - space.indptr[nodes[at]])
            )
    return kept


@kernel
def recommend_range(
    space: Space, first: int, last: int, method: int, top: int, most_named: int
) -> tuple[np.ndarray, ...]:
    """Rows for these users: user, rank, who, score and number of mutual friends; and up to `most_named` of those for
    each row, end to end. A user with no recommendation gets one row of rank 0."""
    indptr, indices, state, _, found, _, value, _ = space
    size, n_named, done = (last - first) * top, 0, 0
    users, ranks, mutual = np.empty(size, np.int32), np.zeros(size, np.int64), np.zeros(size, np.int64)
    best, scores, named = np.zeros(size, np.int32), np.zeros(size), np.empty(size * most_named, np.int32)
    for user in range(first, last):
        places = best[done : done + top], scores[done : done + top]
        kept = _best_in_bytes(indptr, indices, found, state, user, *places) if method == 0 else -1
        if method == 2:
            kept = _best_by_pagerank(space, user, *places)
        elif kept < 0:
            kept = _best_by_mutual_friends(indptr, indices, found, value, user, method == 1, *places)
        start, stop, users[done] = indptr[user], indptr[user + 1], user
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


def recommend(graph: Graph, user: Any, top: int = 5, *, method: str = "mutual") -> Ranking:
    """The `top` people who are not yet friends, by "mutual" friends, "adamic_adar" or "ppr". Direction is ignored.

    The column ``mutual_friends`` holds the ids of each one's mutual friends, and ``mutual_names`` their names.
    """
    row, method = check_graph(graph).nodes.row(user, "user"), check_choice("method", method, RECOMMENDERS)
    most, friends = min(check_count("top", top), graph.n_nodes), graph.undirected.of(row)
    _, ranks, *found, _ = recommend_range(space_of(graph), row, row + 1, list(RECOMMENDERS).index(method), most, 0)
    rows, scores, mutual = (column[ranks > 0] for column in found)
    shared, names = np.empty(len(rows), object), np.empty(len(rows), object)
    for at, other in enumerate(rows):
        between = np.intersect1d(friends, graph.undirected.of(other), assume_unique=True)
        shared[at], names[at] = tuple(graph.nodes.ids_at(between)), "; ".join(graph.nodes.names_at(between))
    notes = []
    if graph.nodes.hidden_list(row) or not len(friends):
        notes.append(graph.why_no_friends(row) + ("; this goes by others' lists alone." if len(friends) else "."))
    elif not len(rows):
        notes.append("Their friends know nobody new.")
    return Ranking(
        nodes=graph.nodes,
        rows=rows,
        method=method,
        parameters={"user": graph.nodes.ids_at([row])[0], "top": top},
        columns={"score": scores, "mutual": mutual, "mutual_friends": shared, "mutual_names": names},
        notes=tuple(notes),
    )
