"""Numbering text ids, against Python's own sorting."""

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer.io import text_ids

TEXTS = st.tuples(st.sampled_from(["u", "user_", "https://example.org/users/"]), st.text("ab\0é中0", max_size=20)).map(
    "".join
)


def assert_numbered_in_order(first, second):
    chunks = [pa.array(own, pa.large_string()) for own in (first[::2], [], first[1::2])]
    ids, (one, other) = text_ids.factorize([pa.chunked_array(chunks), pa.array(["", *second], pa.large_string())[1:]])
    assert ids.to_pylist() == sorted({*first, *second}, key=str.encode)
    assert (ids.take(one).to_pylist(), ids.take(other).to_pylist()) == (first[::2] + first[1::2], second)


@given(st.lists(TEXTS, min_size=1, max_size=60), st.lists(TEXTS, max_size=20))
def test_any_texts(first, second):
    assert_numbered_in_order(first, second)


def test_more_ids_than_the_first_table_holds():
    assert_numbered_in_order([f"user_{at * 7919 % 20_000}.example" for at in range(50_000)], ["a"])


@pytest.mark.parametrize("texts", [["ann", "bob"], ["a long name, one", "a long name, two"], ["a", "ab"]])
def test_two_ids_with_one_hash_stay_two(monkeypatch, texts):
    monkeypatch.setattr(text_ids, "hash_texts", lambda starts, _: np.zeros(len(starts) - 1, np.int64))
    assert_numbered_in_order(texts, texts)


def test_texts_that_are_all_numbers_become_numbers():
    ids, (positions,) = text_ids.factorize([pa.chunked_array([pa.array(["10", "9", "10"], pa.large_string())])])
    assert (ids.tolist(), positions.tolist()) == ([9, 10], [1, 0, 1])
