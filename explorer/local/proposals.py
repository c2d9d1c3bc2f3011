"""For `auto`: candidate communities at many scales, and numbers that describe each."""

import math

import numpy as np

from explorer.local.block_models import grow
from explorer.local.diffusions import push_pagerank
from explorer.local.query import FRINGE, MEMBER, Space
from explorer.local.sweep import best_first_order, conductances
from explorer.runtime.jit import kernel

SOURCES = ("asbm", "adcbm", "adcbm1k", "best first", "pagerank", "settled")
_OWN, _SHARED = 11, 3
N_FEATURES = 2 * _OWN + _SHARED + len(SOURCES)
_GROWTHS, _GROWN_TO = 5, 130


@kernel
def settle(space: Space, start: np.ndarray, seeds: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray, int]:
    """Let nodes join and leave by the degree-corrected likelihood ratio, at the set's own fitted rates.

    Unlike growth, this can shed a wrong first step. Gives the members, features before and after, and the work.
    """
    indptr, indices, state, links, touched = space[:5]
    total, count, n, inside, volume, work = len(indices), 0, 0, 0, 0, 0
    before = np.empty(0)
    for round_ in range(5):
        moves = 0
        rate_in = (2 * inside + 1) * total / max(volume, 1) ** 2
        rate_out = (volume - 2 * inside + 1) * total / max(volume * (total - volume), 1)
        if round_ and rate_in <= 1.01 * rate_out:
            break
        # Links a unit of degree at which membership is as likely as not. The second term holds for huge graphs.
        bar = 0.0 if not round_ else (rate_in - rate_out) / math.log(rate_in / rate_out) / total * volume
        bar = max(bar, min(0.5, 0.8 * inside / max(volume, 1)))
        for position in range(count if round_ else len(start)):
            node = touched[position] if round_ else start[position]
            degree = indptr[node + 1] - indptr[node]
            belongs = not round_ or links[node] >= max(bar * degree + 0.5, min(2, degree))
            if belongs == (state[node] == MEMBER) or (not belongs and (n < 4 or (seeds == node).any())):
                continue
            step = 1 if belongs else -1
            touched[count] = node
            count += state[node] == 0
            state[node] = MEMBER if belongs else FRINGE
            n, inside, volume = n + step, inside + step * links[node], volume + step * degree
            moves, work = moves + 1, work + degree
            for at in range(indptr[node], indptr[node + 1]):
                other = indices[at]
                links[other] += step
                touched[count] = other
                count += state[other] == 0
                state[other] = max(state[other], FRINGE)
        if not round_:
            before = _describe(space, count, seeds, n, inside, volume)
        if not moves or n > 2 * len(start) + 30:
            break
    after = _describe(space, count, seeds, n, inside, volume)
    members = np.array([node for node in touched[:count] if state[node] == MEMBER])
    for node in touched[:count]:
        state[node] = links[node] = 0
    return members, before, after, work + 4 * count


@kernel
def _describe(space: Space, count: int, seeds: np.ndarray, n: int, inside: int, volume: int) -> np.ndarray:
    indptr, indices, state, links, touched = space[:5]
    total, volume, own_degree = len(indices), max(volume, 1), (2 * inside + 0.5) / n
    pull = clumping = loyalty = weak = 0.0
    for node in touched[:count]:
        if state[node] == MEMBER:
            share = links[node] / max(indptr[node + 1] - indptr[node], 1)
            loyalty, weak = loyalty + share, weak + (links[node] < 2)
        elif links[node] > 1:
            clumping += links[node]
            pull += links[node] * (links[node] - 1) / (indptr[node + 1] - indptr[node])
    cut, seed_links = volume - 2 * inside, links[seeds].mean()
    return np.array(
        [
            math.log(n) / 3,
            cut / volume,
            min(cut / max(min(volume, total - volume), 1) * total / max(volume, total - volume), 1.5),
            math.sqrt(volume / total),
            min(own_degree / max(n - 1, 1), 1.0),
            math.log(own_degree) / 2,
            loyalty / n,
            weak / n,
            seed_links / max((indptr[seeds + 1] - indptr[seeds]).mean(), 1),
            math.tanh(math.log((seed_links + 0.2) / own_degree) / 2),
            (pull + 0.2 * clumping) / (cut + 1),
        ]
    )


@kernel
def _dips(curve: np.ndarray, first: int, most: int) -> np.ndarray:
    """Sizes at which a sweep curve is lowest for some way on both sides; the lowest `most` of them."""
    sizes = [
        at + 1
        for at in range(min(max(first, 2), len(curve) - 1), len(curve))
        if curve[at] <= curve[max(at - 1, 0)]
        and curve[at] <= curve[max(first - 1, at * 3 // 4) : at * 4 // 3 + 2].min()
    ]
    found = np.array(sizes, np.int64)
    return found[np.argsort(curve[found - 1], kind="mergesort")[:most]]


@kernel
def _closest_friends(space: Space, seeds: np.ndarray) -> tuple[np.ndarray, int]:
    """The seeds' neighbours, by the share of their own neighbours that are also the seeds'."""
    indptr, indices, state, _, friends = space[:5]
    count = work = 0
    state[seeds] = 1
    for seed in seeds:
        for other in indices[indptr[seed] : indptr[seed + 1]]:
            friends[count] = other
            count += state[other] == 0
            state[other] = 1
    ties = np.zeros(count)
    for at in range(0, count, 1 + count // 200):
        around = indices[indptr[friends[at]] : indptr[friends[at] + 1]][:1000]
        ties[at], work = (
            state[around].sum() / math.sqrt(indptr[friends[at] + 1] - indptr[friends[at]] + 5),
            work + len(around),
        )
    state[seeds], state[friends[:count]] = 0, 0
    return friends[np.argsort(-ties, kind="mergesort")], work


@kernel
def propose(
    space: Space, seeds: np.ndarray, random_state: int, max_work: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, int]:
    """Distinct candidates end to end, where each starts, a row of features for each, and the work done."""
    nodes, edges, own = float(len(space.indptr) - 1), len(space.indices) / 2, seeds.astype(np.int32)
    starts, sources, work = [own], [3], 0
    for run in range(10):
        source = run % 3 if run < 9 else 0
        size = 1000.0 if source == 2 else nodes
        model = (source > 0, size, edges * size / nodes, 1.0, 1.0, 2.0)
        members, done = grow(space, seeds, model, 2, random_state * 16 + run, min(max_work - work, 300_000))
        starts.append(members)
        sources.append(source)
        work += done
    friends, done = _closest_friends(space, seeds)
    work += done
    mean_degree = 2 * edges / nodes
    for run in range(_GROWTHS + 2):
        if run < _GROWTHS:
            if run >= len(friends):
                continue
            order, done = best_first_order(
                space, np.append(own, friends[run]), _GROWN_TO + len(own), min(max_work - work, 40_000)
            )
            tried = np.isin(friends[run + 1 :], order[: len(own) + 6])  # these would grow the same way
            friends[run + 1 :] = np.concatenate((friends[run + 1 :][~tried], friends[run + 1 :][tried]))
        else:
            go_on, reach = (0.85, 150) if run == _GROWTHS else (0.96, 400)
            order, _, done = push_pagerank(
                space, seeds, go_on, 1 / (reach * mean_degree * max(1.0, mean_degree / 8)), max_work - work
            )
        work += done
        for size in _dips(conductances(space, order), len(own), 3):
            starts.append(order[:size].copy())
            sources.append(3 if run < _GROWTHS else 4)

    sets, rows, settled = [own[:0]], np.zeros((2 * len(starts), N_FEATURES)), [-1] * (2 * len(starts))
    sets.pop()
    for start, source in zip(starts[1:], sources[1:]):  # noqa: B905 - numba has no strict=
        at = _place(sets, np.sort(start))
        if settled[at] < 0 and (work <= max_work or not at):
            members, before, after, done = settle(space, start, seeds)
            settled[at], work = _place(sets, np.sort(members)), work + done
            rows[at, :_OWN], rows[settled[at], :_OWN] = before, after
        rows[at, N_FEATURES - len(SOURCES) + source] += 1
        rows[max(settled[at], 0), -1] += 1
    rows = rows[: len(sets)]
    _add_context(space, sets, rows)
    ends = np.cumsum(np.array([0] + [len(members) for members in sets]))
    flat = np.empty(ends[-1], np.int32)
    for at, members in enumerate(sets):
        flat[ends[at] : ends[at + 1]] = members
    return flat, ends, rows, work


@kernel
def _place(sets: list[np.ndarray], members: np.ndarray) -> int:
    for at, other in enumerate(sets):
        if len(other) == len(members) and (other == members).all():
            return at
    sets.append(members)
    return len(sets) - 1


@kernel
def _add_context(space: Space, sets: list[np.ndarray], rows: np.ndarray) -> None:
    """How each candidate stands among the others: its features less their mean, and how far the others agree."""
    counts = rows[:, -len(SOURCES) :]
    votes = counts.sum(axis=1) / counts.sum()
    for at, members in enumerate(sets):
        space.value[members] += votes[at]
    mean_size = sum([votes[at] * len(members) for at, members in enumerate(sets)])  # noqa: C419 - numba needs the list
    mean = (rows[:, :_OWN] * votes.reshape(-1, 1)).sum(axis=0)
    for at, members in enumerate(sets):
        support = space.value[members].sum()
        rows[at, _OWN : 2 * _OWN] = rows[at, :_OWN] - mean
        rows[at, 2 * _OWN : 2 * _OWN + _SHARED] = (
            support / len(members),
            support / mean_size,
            rows[at, 2] - rows[:, 2].min(),
        )
    counts[:] = np.log1p(counts) / 2
    for members in sets:
        space.value[members] = 0
