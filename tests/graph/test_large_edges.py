"""The kernels that build a large graph, made to run on small ones, against plain sets."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import explorer as ex
from explorer.graph import adjacency
from explorer.graph.large_edges import MOST_NODES, sorted_rows
from explorer.io import joining
from tests.helpers import edges_of


@given(st.sampled_from([1, 2, 255, 257, 5000, 2**16 + 1]), st.integers(1, 3000), st.booleans(), st.integers(0, 99))
def test_rows_are_sorted_and_have_no_repeats(n, count, both_ways, seed):
    ends = np.random.default_rng(seed).choice([0, n - 1, *np.random.default_rng(seed).integers(0, n, 40)], (2, count))
    indptr, indices = sorted_rows(n, *ends, both_ways)
    pairs = list(zip(*ends.tolist(), strict=True))
    found = zip(np.repeat(np.arange(n), np.diff(indptr)).tolist(), indices.tolist(), strict=True)
    assert list(found) == sorted({*pairs, *(pair[::-1] for pair in pairs if both_ways)})


def test_the_largest_rows_fit_their_32_bits():
    last = MOST_NODES - 1
    indptr, indices = sorted_rows(MOST_NODES, np.array([last, last, 255]), np.array([last, 0, last]), False)
    assert (indices.tolist(), indptr[[255, 256, last, -1]].tolist()) == ([last, 0, last], [0, 1, 1, 3])


@pytest.mark.parametrize("ids", [range(300), range(-5, 295), range(0, 3 * 10**14, 10**12), [*range(299), "text"]])
@pytest.mark.parametrize("options", [{"directed": True}, {"directed": False}, {"bipartite": True}], ids=str)
def test_a_large_graph_is_read_as_a_small_one_is(write, monkeypatch, ids, options):
    rows = np.random.default_rng(0).choice(list(map(str, ids)), (4000, 2))
    parts = [write(" / ".join(map(",".join, part)), f"{at}.csv") for at, part in enumerate(np.split(rows, [5, 900]))]
    small = ex.read_graph(parts, header=False, **options)
    for module in (adjacency, joining):
        monkeypatch.setattr(module, "MANY_EDGES", 10)
    large = ex.read_graph(parts, header=False, **options)
    assert (large.fingerprint, edges_of(large), repr(large.report)) == (
        small.fingerprint,
        edges_of(small),
        repr(small.report),
    )
    assert large.nodes.popularity.tolist() == small.nodes.popularity.tolist()
