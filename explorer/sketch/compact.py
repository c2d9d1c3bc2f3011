"""Signatures in 16 bits a slot.

Li and König keep a slot's lowest bits. Here it keeps the logarithm of its value instead, as SetSketch does (Ertl 2021):
two slots then agree by chance a little more often, but they keep their order, so coverage can still be estimated.
"""

import math
from functools import lru_cache

import numpy as np

from explorer.runtime import progress
from explorer.runtime.arrays import frozen
from explorer.runtime.jit import kernel
from explorer.runtime.threads import in_order
from explorer.sketch.signatures import LAST_PASS, ROUND_SPAN, ROUNDS, SCHEME, SECOND_ROUND, WEIGHTED

MOST_HASHES, MOST_BANDS = 768, 144  # 2,112 bytes, which leaves room for an id within 2.2 kB
_STEPS_AN_OCTAVE, _LEAST_OCTAVE = 1600, -27  # the waits of sets of one to a hundred million fit
# Two unrelated waits are exponential, and their logarithms fall in one step of size h with chance h/4 at the most.
CHANCE = math.log(2) / _STEPS_AN_OCTAVE / 4
_FALSE_ALARMS = 0.2  # unrelated accounts that a comparison of many may take for related, on average
_ROWS_AT_ONCE = 4096


def is_compact(signatures: np.ndarray) -> bool:
    return signatures.dtype == np.uint16


def corrected(share: np.ndarray) -> np.ndarray:
    """Li and König's estimate of the similarity, from the share of slots that agree."""
    return np.maximum(share - CHANCE, 0) / (1 - CHANCE)


@lru_cache(maxsize=4096)
def fewest_telling(slots: int, comparisons: int) -> int:
    """How many of so many slots must agree, before it is unlikely that any of these comparisons got that by chance."""
    mean, count, beyond = slots * CHANCE, 0, 1.0
    while beyond * comparisons > _FALSE_ALARMS and beyond > 1e-12:
        beyond -= math.exp(count * math.log(mean) - mean - math.lgamma(count + 1))
        count += 1
    return count


@kernel
def _shrink(signatures: np.ndarray, in_rounds: bool, small: np.ndarray) -> None:
    """Write the step of how long each slot waited for its member, in rounds; see `estimate_sizes`."""
    width = signatures.shape[1]
    for row in range(len(small)):
        for slot in range(small.shape[1]):
            value = signatures[row, slot] + 0.5
            if not in_rounds:  # datasketch's values are uniform
                waited = -1000 * math.log1p(-value / 2**32)
            elif value < SECOND_ROUND:
                waited = value / SECOND_ROUND
            elif value < LAST_PASS:
                waited = 1 + (value - SECOND_ROUND) / ROUND_SPAN
            else:
                waited = ROUNDS - width * math.log1p(-(value - LAST_PASS) / 2**30)
            small[row, slot] = min(max((math.log2(waited) - _LEAST_OCTAVE) * _STEPS_AN_OCTAVE, 0.0), 65535.0)


def compact_signatures(signatures: np.ndarray, scheme: str) -> np.ndarray:
    small = np.empty((len(signatures), min(signatures.shape[1], MOST_HASHES)), np.uint16)

    def shrink(first: int) -> int:
        own = slice(first, first + _ROWS_AT_ONCE)
        if scheme == WEIGHTED:  # these are hashes, in no order
            small[own] = signatures[own, : small.shape[1]]
        else:
            _shrink(frozen(signatures[own]), scheme == SCHEME, small[own])
        return len(small[own])

    with progress.steps("Compacting", len(small), unit="accounts") as advance:
        for done in in_order(shrink, range(0, len(small), _ROWS_AT_ONCE)):
            advance(done)
    return small
