"""For `auto`: candidate communities at many scales, and numbers that describe each.

Only the loops over edges are kernels. Compiling the rest too would save a millisecond a query and cost 40 seconds.
"""

import math

import numpy as np

from explorer.graph.adjacency import offsets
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
    before, after = np.empty(_OWN), np.empty(_OWN)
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
            if belongs == (state[node] == MEMBER) or (not belongs and (n < 4 or _is_among(seeds, node))):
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
            _describe(space, count, seeds, n, inside, volume, before)
        if not moves or n > 2 * len(start) + 30:
            break
    _describe(space, count, seeds, n, inside, volume, after)
    members, n = np.empty(n + 1, np.int32), 0
    for node in touched[:count]:
        members[n] = node
        n += state[node] == MEMBER
        state[node] = links[node] = 0
    return members[:n], before, after, work + 4 * count


@kernel
def _is_among(nodes: np.ndarray, node: int) -> bool:
    matches = 0
    for other in nodes:
        matches += other == node
    return matches > 0


@kernel
def _describe(space: Space, count: int, seeds: np.ndarray, n: int, inside: int, volume: int, out: np.ndarray) -> None:
    indptr, indices, state, links, touched = space[:5]
    total, volume, own_degree = len(indices), max(volume, 1), (2 * inside + 0.5) / n
    pull = clumping = loyalty = weak = seed_links = seed_degree = 0.0
    for at in range(count):
        node = touched[at]
        degree = max(indptr[node + 1] - indptr[node], 1)
        if state[node] == MEMBER:
            loyalty, weak = loyalty + links[node] / degree, weak + (links[node] < 2)
        elif links[node] > 1:
            clumping, pull = clumping + links[node], pull + links[node] * (links[node] - 1) / degree
    for seed in seeds:
        seed_links += links[seed] / len(seeds)
        seed_degree += (indptr[seed + 1] - indptr[seed]) / len(seeds)
    cut = volume - 2 * inside
    out[0] = math.log(n) / 3
    out[1] = cut / volume
    out[2] = min(cut / max(min(volume, total - volume), 1) * total / max(volume, total - volume), 1.5)  # normalised cut
    out[3] = math.sqrt(volume / total)
    out[4] = min(own_degree / max(n - 1, 1), 1.0)  # density
    out[5] = math.log(own_degree) / 2
    out[6] = loyalty / n
    out[7] = weak / n
    out[8] = seed_links / max(seed_degree, 1)
    out[9] = math.tanh(math.log((seed_links + 0.2) / own_degree) / 2)
    out[10] = (pull + 0.2 * clumping) / (cut + 1)  # how much the outside looks like more of the same


@kernel
def _dips(curve: np.ndarray, first: int) -> np.ndarray:
    """The places at which a sweep curve is lowest for some way on both sides."""
    places, count = np.empty(len(curve), np.int64), 0
    for at in range(min(max(first, 2), len(curve) - 1), len(curve)):
        is_lowest, step = True, 1
        while is_lowest and step <= at // 3 + 1:
            is_lowest = curve[at] <= min(
                curve[max(at - step, first - 1, at * 3 // 4)], curve[min(at + step, len(curve) - 1)]
            )
            step += 1
        places[count] = at
        count += is_lowest
    return places[:count]


@kernel
def _ties_to_friends(space: Space, seeds: np.ndarray) -> tuple[np.ndarray, np.ndarray, int]:
    """The seeds' neighbours, and how many of each one's neighbours are also the seeds', for its degree."""
    indptr, indices, state, _, friends = space[:5]
    count = work = 0
    for seed in seeds:
        state[seed] = 1
    for seed in seeds:
        for at in range(indptr[seed], indptr[seed + 1]):
            friends[count] = indices[at]
            count += state[indices[at]] == 0
            state[indices[at]] = 1
    ties = np.zeros(count)
    for place in range(0, count, 1 + count // 200):
        start, degree = indptr[friends[place]], indptr[friends[place] + 1] - indptr[friends[place]]
        for at in range(start, start + min(degree, 1000)):
            ties[place] += state[indices[at]]
        ties[place], work = ties[place] / math.sqrt(degree + 5), work + min(degree, 1000)
    for place in range(count):
        state[friends[place]] = 0
    for seed in seeds:
        state[seed] = 0
    return friends[:count].copy(), ties, work


def _starts(
    space: Space, seeds: np.ndarray, random_state: int, max_work: int
) -> tuple[list[tuple[np.ndarray, int]], int]:
    """Raw candidates, each with its place in `SOURCES`, and the work done."""
    nodes, mean_degree = float(len(space.indptr) - 1), len(space.indices) / (len(space.indptr) - 1)
    starts, work = [], 0
    for run, source in enumerate((0, 1, 2, 0, 1, 2, 0, 1, 2, 0)):
        size = 1000.0 if source == 2 else nodes
        model = (source > 0, size, mean_degree * size / 2, 1.0, 1.0, 2.0)
        members, done = grow(space, seeds, model, 2, random_state * 16 + run, min(max_work - work, 300_000))
        starts.append((members, source))
        work += done
    friends, ties, done = _ties_to_friends(space, seeds)
    waiting, orders, work = friends[(-ties).argsort(kind="stable")[:100]].tolist(), [], work + done
    for _ in range(min(_GROWTHS, len(waiting))):
        start = np.array([*seeds.tolist(), waiting.pop(0)], np.int32)
        order, done = best_first_order(space, start, _GROWN_TO + len(seeds), min(max_work - work, 40_000))
        waiting.sort(key=set(order[: len(seeds) + 6].tolist()).__contains__)  # those would grow the same way
        orders.append((order, 3))
        work += done
    for go_on, reach in ((0.85, 150), (0.96, 400)):
        tolerance = 1 / (reach * max(mean_degree, 0.1) * max(1.0, mean_degree / 8))
        order, _, done = push_pagerank(space, seeds, go_on, tolerance, max_work - work)
        orders.append((order, 4))
        work += done
    for order, source in orders:
        curve = conductances(space, order)
        dips = _dips(curve, len(seeds))
        starts += [(order[: at + 1], source) for at in dips[curve[dips].argsort(kind="stable")[:3]].tolist()]
    return starts, work


def propose(
    space: Space, seeds: np.ndarray, random_state: int, max_work: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, int]:
    """Distinct candidates end to end, where each starts, a row of features for each, and the work done."""
    starts, work = _starts(space, seeds, random_state, max_work)
    places: dict[bytes, int] = {}
    settled: dict[int, int] = {}
    rows = np.zeros((2 * len(starts), N_FEATURES))
    for start, source in starts:
        key = np.sort(start).tobytes()
        if settled and work > max_work and places.get(key) not in settled:
            continue
        at = places.setdefault(key, len(places))
        if at not in settled:
            members, rows[at, :_OWN], after, done = settle(space, start, seeds)
            members.sort()
            settled[at], work = places.setdefault(members.tobytes(), len(places)), work + done
            rows[settled[at], :_OWN] = after
        rows[at, source - len(SOURCES)] += 1
        rows[settled[at], -1] += 1
    flat, ends = np.frombuffer(b"".join(places), np.int32), offsets(np.array([len(key) // 4 for key in places]))
    _add_context(flat, ends, rows[: len(places)])
    return flat, ends, rows[: len(places)], work


def _add_context(flat: np.ndarray, ends: np.ndarray, rows: np.ndarray) -> None:
    """How each candidate stands among the others: its features less their mean, and how far the others agree."""
    counts, sizes = rows[:, -len(SOURCES) :], np.diff(ends)
    votes = counts.sum(axis=1) / counts.sum()
    node = np.unique(flat, return_inverse=True)[1]
    support = np.add.reduceat(np.bincount(node, votes.repeat(sizes))[node], ends[:-1])
    rows[:, _OWN : 2 * _OWN] = rows[:, :_OWN] - votes @ rows[:, :_OWN]
    rows[:, 2 * _OWN : 2 * _OWN + _SHARED].T[:] = (
        support / sizes,
        support / (votes @ sizes),
        rows[:, 2] - rows[:, 2].min(),
    )
    counts[:] = np.log1p(counts) / 2
