"""Random numbers for kernels, which are the same on every machine and thread."""

import numpy as np

from explorer.runtime.jit import kernel


@kernel
def next_random(state: np.uint64) -> np.uint64:
    """A step of a 64-bit linear congruential generator; use the high bits."""
    return state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)


@kernel
def first_random(random_state: int) -> np.uint64:
    """A state in which nearby seeds have already drifted apart."""
    state = next_random(np.uint64(random_state))
    return next_random(state ^ (state >> np.uint64(29)))


@kernel
def below(state: np.uint64, bound: int) -> int:
    """A number from 0 up to `bound`, from the state's high bits."""
    return np.int64(((state >> np.uint64(32)) * np.uint64(bound)) >> np.uint64(32))  # type: ignore[return-value]
