"""How many different followers a set of accounts reaches, and a few accounts that together reach a share."""

import heapq
from collections.abc import Callable
from numbers import Real

import numpy as np

from explorer.errors import InputError
from explorer.graph.adjacency import Adjacency
from explorer.runtime import progress
from explorer.runtime.arrays import frozen
from explorer.runtime.jit import kernel
from explorer.sketch.similarity import Exact


@kernel
def _running_union(signatures: np.ndarray, sizes: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """See `estimated_reach`. `least` is the union's signature so far, and `holders` how many sets have each minimum."""
    width = signatures.shape[1]
    least, holders = signatures[rows[0]].copy(), np.zeros(width, np.int32)
    reach, total, floor = np.empty(len(rows)), 0.0, 0.0
    for at, row in enumerate(rows):
        own, held = signatures[row], 0
        for slot in range(width):
            holders[slot] = 1 if own[slot] < least[slot] else holders[slot] + (own[slot] == least[slot])
            least[slot] = min(least[slot], own[slot])
            held += holders[slot]
        total += sizes[row]
        reach[at] = floor = max(floor, sizes[row], total * width / held)
    return reach


def estimated_reach(signatures: np.ndarray, sizes: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The size of the union U after each of `rows`, as Σ|A| / Σ J(A, U).

    For two sets this is the paper's (|C| + |A|)/(1 + J(C, A)); applying that step by step would add up its errors.
    """
    return _running_union(signatures, frozen(sizes), frozen(rows)) if len(rows) else np.empty(0)


@kernel
def least_and_holders(signatures: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The signature of the union of all the sets, and how many of them have each of its slots."""
    least, holders = signatures[0].copy(), np.zeros(signatures.shape[1], np.int32)
    for own in signatures:
        for slot in range(len(own)):
            holders[slot] = 1 if own[slot] < least[slot] else holders[slot] + (own[slot] == least[slot])
            least[slot] = min(least[slot], own[slot])
    return least, holders


def joint_reach(least: np.ndarray, holders: np.ndarray, sizes: np.ndarray) -> float:
    """The size of the union of all sets, as in `estimated_reach`, from a row of `least_and_holders` for each share."""
    held = holders[least == least.min(axis=0)].sum(dtype=np.int64)
    return float(max(sizes.max(), sizes.sum() * least.shape[1] / held))


def exact_reach(exact: Exact, rows: np.ndarray) -> np.ndarray:
    return distinct_so_far(exact.sets, exact.graph_rows[rows])


def distinct_so_far(sets: Adjacency, rows: np.ndarray) -> np.ndarray:
    """The number of different members of each prefix of these sets."""
    starts, entries = sets.entries(rows)
    first_seen = np.sort(np.unique(sets.indices[entries], return_index=True)[1])
    return np.searchsorted(first_seen, starts[1:]).astype(float)


def followers_wanted(coverage: float, audience: Callable[[], float]) -> float:
    """`coverage` is a share of the audience or, above 1, a number of followers."""
    if not isinstance(coverage, Real) or not float(coverage) > 0:
        raise InputError(f"coverage must be a share of the audience or a number of followers, not {coverage!r}.")
    return float(coverage) * (1 if float(coverage) > 1 else audience())


def stop_at_coverage(reach: np.ndarray, goal: float) -> tuple[int, list[str]]:
    """How many accounts to keep, and what to say of that. `reach` starts with that of the seeds alone."""
    if reach[-1] < goal:
        short = f"The coverage asked for was not reached: these reach {reach[-1]:,.0f} of {goal:,.0f} followers."
        return len(reach) - 1, [short]
    stop = int(np.argmax(reach >= goal))
    return stop, [] if stop else ["The seeds alone reach that coverage."]


def greedy_cover(
    members: Callable[[int], np.ndarray], bounds: np.ndarray, rows: np.ndarray, universe: int, goal: float
) -> list[int]:
    """Take the account that adds the most members until `goal` are covered or none adds any.

    Gains only fall, so an account is recounted only when its last known gain (at first, `bounds`) leads.
    """
    covered, chosen = np.zeros(universe, bool), []
    queue = list(zip((-bounds).tolist(), range(len(rows)), strict=True))
    heapq.heapify(queue)
    while queue and goal > 0:
        _, position = heapq.heappop(queue)
        own = members(rows[position])
        gain = len(own) - int(np.count_nonzero(covered[own]))
        if gain and queue and (-gain, position) > queue[0]:
            heapq.heappush(queue, (-gain, position))
        elif gain:
            covered[own] = True
            chosen.append(int(rows[position]))
            if not len(chosen) % 1000:
                progress.announce("Choosing accounts")
            goal -= gain
    return chosen


@kernel
def _slots_held(signatures: np.ndarray, rows: np.ndarray, least: np.ndarray, first: int) -> np.ndarray:
    """For each row, how many of the minima `least` it has, from slot `first` on."""
    held = np.zeros(len(rows), np.int64)
    for at, row in enumerate(rows):
        for slot in range(len(least)):
            held[at] += signatures[row, first + slot] == least[slot]
    return held


def sampled_cover(signatures: np.ndarray, sizes: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Greedy order from signatures alone, and the share of the union that each prefix covers.

    The union's slot minima are a random sample of its members. Half the sample chooses and the other half measures:
    measured on the sample it was fitted to, any choice would look far too good.
    """
    rows = rows[np.argsort(-sizes[rows], kind="stable")]
    half = signatures.shape[1] // 2
    least = np.min([signatures[rows[at : at + 4096]].min(axis=0) for at in range(0, len(rows), 4096)], axis=0)
    bounds = _slots_held(signatures, rows, least[:half], 0)
    # A handful of sampled members says little about what an account adds, so the tail goes by size.
    chosen = greedy_cover(
        lambda row: np.flatnonzero(signatures[row, :half] == least[:half]),
        bounds[bounds > 2],
        rows[bounds > 2],
        half,
        half,
    )
    order = np.concatenate([np.array(chosen, np.int64), rows[~np.isin(rows, chosen)]])
    covered, gains = np.zeros(len(least) - half, bool), np.zeros(len(order))
    for at in np.flatnonzero(_slots_held(signatures, order, least[half:], half)):
        new = (signatures[order[at], half:] == least[half:]) & ~covered
        gains[at], covered = new.sum(), covered | new
    return order, np.cumsum(gains) / len(covered)
