"""MinHash signatures by Fast Similarity Sketching (Dahlgaard, Knudsen and Thorup 2017).

In each of `ROUNDS` rounds a member is hashed into one slot; after them it is hashed once for every slot. A slot keeps
its least value, and later rounds give greater values, so a round is skipped when it could win no slot. Large sets cost
one hash a member, small sets one vector pass, and the signature of a union is still the slot-wise minimum.

Stored indexes depend on every constant here: a change needs a new `SCHEME` name.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise

import numpy as np
import pyarrow as pa
from numpy import uint32, uint64

from explorer.errors import InputError, check_count
from explorer.graph.types import Integers
from explorer.runtime.arrays import frozen
from explorer.runtime.hashing import mix
from explorer.runtime.jit import kernel
from explorer.runtime.progress import Advance
from explorer.runtime.threads import in_order, thread_count

SCHEME = "fast-similarity-8"
WEIGHTED = "datasketch-weighted"  # the scheme of an index built with weighted=True
ROUNDS = 8
EMPTY = 0xFFFFFFFF
MOST_HASHES = 1 << 16
# Round 0 has 31 bits, so that sets of 10^8 stay apart; rounds 1 to 7 have 27 each, and the last pass has 30.
SECOND_ROUND, ROUND_SPAN, LAST_PASS = 1 << 31, 1 << 27, 3 << 30
_CHUNK = 1024


@lru_cache(maxsize=16)
def hash_keys(hashes: int, random_state: int) -> tuple[np.ndarray, np.ndarray]:
    """A key for each round and an odd multiplier for each slot, the same on every platform and numpy version."""
    import hashlib

    stream = hashlib.shake_128(f"{SCHEME} {random_state}".encode()).digest(8 * ROUNDS + 4 * hashes)
    round_keys = np.frombuffer(stream, "<u8", ROUNDS) | uint64(1)
    return frozen(round_keys), frozen(np.frombuffer(stream, "<u4", offset=8 * ROUNDS) | uint32(1))


@kernel
def _ceiling(signature: np.ndarray) -> np.uint32:
    """The greatest slot. A round whose values all lie above it can change nothing."""
    highest = uint32(0)
    for slot in range(len(signature)):
        highest = max(highest, signature[slot])
    return highest


@kernel
def _scatter(slots: np.ndarray, values: np.ndarray, count: int, signature: np.ndarray) -> None:
    """Keep the least value in each slot. It stands apart from the hashing so that that can be vectorised."""
    for at in range(count):
        slot = slots[at]
        signature[slot] = min(signature[slot], values[at])


@kernel
def _first_round(
    members: np.ndarray, key: np.uint64, signature: np.ndarray, slots: np.ndarray, values: np.ndarray
) -> None:
    """The high half of a member's hash picks its slot, and the low half is its value. `slots` and `values` are room."""
    width = uint64(uint32(len(signature)))
    for at in range(len(members)):
        hashed = mix(uint64(members[at]) ^ key)
        slots[at] = ((hashed >> uint64(32)) * width) >> uint64(32)
        values[at] = uint32(hashed) >> uint32(1)
    _scatter(slots, values, len(members), signature)


@kernel
def _later_round(
    members: np.ndarray, keys: np.ndarray, round_: int, signature: np.ndarray, slots: np.ndarray, values: np.ndarray
) -> None:
    """As `_first_round`, with the round's number in the high bits of each value."""
    width, key, round_key = uint64(uint32(len(signature))), keys[0], keys[round_]
    floor = uint32(SECOND_ROUND + (round_ - 1) * ROUND_SPAN)
    for at in range(len(members)):
        hashed = mix(uint64(members[at]) ^ key) * round_key
        slots[at] = ((hashed >> uint64(32)) * width) >> uint64(32)
        values[at] = floor | (uint32(hashed) >> uint32(5))
    _scatter(slots, values, len(members), signature)


@kernel
def _last_pass(
    members: np.ndarray,
    key: np.uint64,
    multipliers: np.ndarray,
    signature: np.ndarray,
    hashed: np.ndarray,
    least: np.ndarray,
) -> None:
    """Hash every member for each slot that no round has reached, vectorised along whichever is longer."""
    count, width = len(members), len(signature)
    for at in range(count):
        hashed[at] = mix(uint64(members[at]) ^ key) >> uint64(32)
    padded = (count + 63) & -64
    hashed[count:padded] = hashed[0]  # repeats change no minimum, and spare the loops their remainders
    unreached = 0
    for slot in range(width):
        unreached += signature[slot] >= uint32(LAST_PASS)
    if unreached * (padded + 100) < count * width // 2:
        for slot in range(width):
            if signature[slot] >= uint32(LAST_PASS):
                multiplier, lowest = multipliers[slot], uint32(EMPTY)
                for at in range(padded):
                    lowest = min(lowest, uint32(hashed[at] * multiplier))
                signature[slot] = min(signature[slot], _last_pass_value(lowest))
        return
    least[:] = EMPTY
    for at in range(0, count, 4):
        a, b, c, d = hashed[at], hashed[at + 1], hashed[at + 2], hashed[at + 3]
        for slot in range(len(least)):
            m = multipliers[slot]
            least[slot] = min(least[slot], min(min(uint32(a * m), uint32(b * m)), min(uint32(c * m), uint32(d * m))))
    for slot in range(width):
        signature[slot] = min(signature[slot], _last_pass_value(least[slot]))


@kernel
def _last_pass_value(hashed: np.uint32) -> np.uint32:
    return min(uint32(uint32(LAST_PASS) | (hashed >> uint32(2))), uint32(EMPTY - 1))


@kernel
def absorb(
    starts: np.ndarray,
    members: np.ndarray,
    rows: np.ndarray,
    fresh: bool,
    keys: np.ndarray,
    multipliers: np.ndarray,
    signatures: np.ndarray,
) -> None:
    """Add ``members[starts[i]:starts[i + 1]]`` to ``signatures[rows[i]]``, which is emptied first if `fresh`."""
    slots, values = np.empty(_CHUNK, uint32), np.empty(_CHUNK + 64, uint32)
    padded_width = (len(multipliers) + 63) & -64
    least, padded = np.empty(padded_width, uint32), np.ones(padded_width, uint32)
    for slot in range(len(multipliers)):  # a slice copy would take seconds more to compile
        padded[slot] = multipliers[slot]
    for group in range(len(rows)):
        signature, start, stop = signatures[rows[group]], starts[group], starts[group + 1]
        if fresh:
            signature[:] = EMPTY
        for at in range(start, stop, _CHUNK):
            _first_round(members[at : min(at + _CHUNK, stop)], keys[0], signature, slots, values)
        is_small = stop - start < 256  # then a round costs less than finding out whether it is needed
        ceiling = _ceiling(signature)
        for round_ in range(1, ROUNDS):
            if ceiling < SECOND_ROUND + (round_ - 1) * ROUND_SPAN:
                break
            for at in range(start, stop, _CHUNK):
                _later_round(members[at : min(at + _CHUNK, stop)], keys, round_, signature, slots, values)
            if not is_small:
                ceiling = _ceiling(signature)
        if ceiling >= LAST_PASS:
            for at in range(start, stop, _CHUNK):
                _last_pass(members[at : min(at + _CHUNK, stop)], keys[0], padded, signature, values, least)


def for_each_share(
    starts: np.ndarray, hashes: int, work: Callable[[int, int], object], advance: Advance | None = None
) -> None:
    """Call ``work(first, last)`` on all cores, for runs of sets that cost about the same."""
    cost = starts - starts[0] + hashes * np.arange(len(starts))
    shares = int(np.clip(cost[-1] // 400_000, 1, max(4 * thread_count(), cost[-1] // 8_000_000)))
    edges = np.unique(np.searchsorted(cost, np.linspace(0, cost[-1], shares + 1))).tolist()

    def run(share: tuple[int, int]) -> int:
        work(*share)
        return int(starts[share[1]] - starts[share[0]])

    for done in (in_order if shares > 1 else map)(run, pairwise(edges)):
        if advance:
            advance(done)


def check_hashing(hashes: int, random_state: int) -> tuple[int, int]:
    if check_count("hashes", hashes) > MOST_HASHES:
        raise InputError(f"hashes must be at most {MOST_HASHES:,}, not {hashes:,}.")
    return int(hashes), check_count("random_state", random_state, 0)


def check_sets(indptr: Integers, members: Integers) -> tuple[np.ndarray, np.ndarray]:
    """The two arrays as the kernels need them. Kernels do not check bounds, so this must."""
    indptr, members = np.asarray(indptr), np.asarray(members)
    for name, array in (("indptr", indptr), ("members", members)):
        if array.ndim != 1 or (array.dtype.kind not in "iu" and array.size):
            raise InputError(f"{name} must be a flat array of integers, not {array.dtype} of shape {array.shape}.")
    indptr = indptr.astype(np.int64, copy=False)
    if not len(indptr) or indptr[0] != 0 or indptr[-1] != len(members) or (indptr[1:] < indptr[:-1]).any():
        raise InputError(f"indptr must rise from 0 to len(members), which is {len(members):,}, and never fall.")
    members = members.view(np.int64) if members.dtype == uint64 else members.astype(np.int64, copy=False)
    return frozen(np.ascontiguousarray(indptr)), frozen(np.ascontiguousarray(members))


def signatures(indptr: Integers, members: Integers, *, hashes: int = 1000, random_state: int = 0) -> np.ndarray:
    """MinHash signatures of sets, without an index around them.

    The share of equal slots in two rows estimates the Jaccard similarity J of their sets, with variance at most J(1 -
    J)/hashes.

    Parameters
    ----------
    indptr
        Set i is ``members[indptr[i]:indptr[i + 1]]``.
    members
        The members of all sets, as whole numbers.
    hashes
        The length of a signature. An estimate of a similarity J is off by about √(J(1 - J)/hashes).
    random_state
        Fixes any random choices.

    Returns
    -------
    ndarray
        A row of uint32 for each set. An empty set gives a row of the largest value.

    References
    ----------
    Dahlgaard, Knudsen and Thorup, *Fast Similarity Sketching*.

    Examples
    --------
    >>> import explorer as ex
    >>> a, b = ex.signatures([0, 3, 6], [1, 2, 3, 3, 2, 1])
    >>> bool((a == b).all())
    True
    """
    indptr, members = check_sets(indptr, members)
    return sketch_sets(indptr, lambda start, stop: members[start:stop], *check_hashing(hashes, random_state))


def sketch_sets(
    starts: np.ndarray,
    members_at: Callable[[int, int], np.ndarray],
    hashes: int,
    random_state: int,
    advance: Advance | None = None,
) -> np.ndarray:
    """Signatures of sets whose members are fetched a stretch at a time."""
    # For small sets, fresh pages from the system cost more than the hashing. Arrow's allocator reuses its own.
    result = np.frombuffer(pa.allocate_buffer(4 * (len(starts) - 1) * hashes), uint32).reshape(-1, hashes)
    keys, multipliers = hash_keys(hashes, random_state)

    def work(first: int, last: int) -> None:
        members = frozen(members_at(starts[first], starts[last]))
        absorb(
            starts[first : last + 1] - starts[first], members, np.arange(first, last), True, keys, multipliers, result
        )

    for_each_share(starts, hashes, work, advance)
    return result


@kernel
def estimate_sizes(signatures: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """The size of each of these sets from its signature alone, to about 1/sqrt(hashes).

    A value says how long its slot waited, in rounds; a set of n reaches a slot at rate n/hashes.
    """
    width, sizes = signatures.shape[1], np.empty(len(rows))
    for at in range(len(rows)):
        own, in_first_round, in_later_rounds, highest = signatures[rows[at]], 0, 0, 0
        for slot in range(width):  # in whole numbers, so that it is vectorised
            value = int(np.int64(own[slot]))
            in_first_round += min(value, SECOND_ROUND)
            in_later_rounds += max(min(value, LAST_PASS - ROUND_SPAN) - SECOND_ROUND, 0)
            highest = max(highest, value)
        waited, unreached = in_first_round / SECOND_ROUND + in_later_rounds / ROUND_SPAN, 1.0
        for slot in range(width if highest > LAST_PASS else 0):
            unreached *= 1 - max(np.float64(own[slot]) - LAST_PASS, 0.0) / (1 << 30)
            if unreached < 1e-200:  # one logarithm serves many slots
                waited, unreached = waited - width * np.log(unreached), 1.0
        sizes[at] = width * max(width - 1, 1) / max(waited - width * np.log(unreached), 1e-9)
    return sizes
