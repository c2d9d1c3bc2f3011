import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import explorer as ex
from explorer.runtime.arrays import frozen
from explorer.sketch.signatures import EMPTY, ROUNDS, absorb, estimate_sizes, hash_keys


def signature(members, **options):
    return ex.signatures([0, len(members)], np.asarray(members, np.int64), **options)[0]


def by_the_definition(members, hashes):
    """The scheme in plain Python, with none of the kernel's short cuts."""
    keys, multipliers = (array.tolist() for array in hash_keys(hashes, 0))
    slots = [EMPTY] * hashes
    for member in members:
        h = member ^ keys[0]
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
            h = (h ^ h >> shift) * factor % 2**64
        h ^= h >> 31
        for round_ in range(ROUNDS):
            g = h * keys[round_] % 2**64 if round_ else h
            value = 2**31 + (round_ - 1) * 2**27 + (g % 2**32 >> 5) if round_ else g % 2**32 >> 1
            slot = (g >> 32) * hashes >> 32
            slots[slot] = min(slots[slot], value)
        slots = [
            min(old, 3 * 2**30 + ((h >> 32) * m % 2**32 >> 2), EMPTY - 1)
            for old, m in zip(slots, multipliers, strict=True)
        ]
    return slots


@pytest.mark.parametrize(
    ("size", "hashes"), [(0, 8), (1, 1), (3, 100), (70, 1000), (400, 1000), (1500, 1000), (3000, 64)]
)
def test_the_kernel_follows_the_definition(size, hashes):
    members = np.random.default_rng(size).integers(0, 2**62, size).tolist()
    assert signature(members, hashes=hashes).tolist() == by_the_definition(members, hashes)


@given(st.integers(0, 5000), st.integers(0, 5000), st.integers(0, 5000), st.sampled_from([7, 64, 1000]))
def test_a_union_is_the_slotwise_minimum_in_any_order(first, start, second, hashes):
    a, b = np.arange(first), start + np.arange(second)
    both = np.random.default_rng(0).permutation(np.concatenate([a, b]))
    assert (
        signature(both, hashes=hashes) == np.minimum(signature(a, hashes=hashes), signature(b, hashes=hashes))
    ).all()


@pytest.mark.parametrize(("size", "trials"), [(2, 300), (30, 300), (500, 300), (20_000, 300), (10**7, 12)])
def test_estimates_are_unbiased_and_no_noisier_than_independent_hashes(size, trials):
    members = np.concatenate([np.arange(size), np.arange(size) + size // 2])
    pairs = (ex.signatures([0, size, 2 * size], members, random_state=seed) for seed in range(trials))
    errors = np.array([(a == b).mean() for a, b in pairs]) - 1 / 3
    independent = np.sqrt(2 / 9 / 1000)
    assert abs(errors.mean()) < 3.5 * independent / np.sqrt(trials)
    assert errors.std() < independent * (1 + 3 / np.sqrt(2 * trials))


def test_huge_disjoint_sets_do_not_match():
    assert not (signature(np.arange(10**7)) == signature(10**7 + np.arange(10**7))).any()


@pytest.mark.parametrize("size", [1, 10, 300, 5000, 10**6])
def test_a_signature_tells_its_size(size):
    assert estimate_sizes(signature(np.arange(size))[None], np.zeros(1, int))[0] == pytest.approx(size, rel=0.12)


@pytest.mark.parametrize(
    ("indptr", "members"), [([0, 5], [1]), ([1, 1], [1]), ([0, 2, 1], [1]), ([0, 1], [0.5]), ([], [])]
)
def test_arrays_that_do_not_fit_are_refused(indptr, members):
    with pytest.raises(ex.InputError, match="indptr|members"):
        ex.signatures(indptr, members)


@pytest.mark.parametrize("size", [20, 60, 150, 400])
def test_members_absorbed_later_still_compete_in_the_later_rounds(size):
    for first in range(0, 20 * size, size):
        members, made = first + np.arange(size), np.full((1, 32), EMPTY, np.uint32)
        halves = np.array([0, size // 2, size])
        absorb(frozen(halves), frozen(members), np.zeros(2, np.int64), False, *hash_keys(32, 0), made)
        assert made[0].tolist() == by_the_definition(members.tolist(), 32)
