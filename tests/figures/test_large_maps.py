import igraph
import numpy as np
from hypothesis import assume, given
from hypothesis import strategies as st

import explorer as ex
from explorer.figures import similarity_map
from explorer.figures.edge_sums import alike_pairs, node_sums
from explorer.figures.grouping import by_falling_size, find_groups
from explorer.figures.thinning import strongest
from explorer.sketch import similarity


def random_similarities(n, seed):
    upper = np.triu(np.random.default_rng(seed).uniform(-1, 1, (n, n)).clip(0), 1)
    return upper + upper.T + np.eye(n)


@given(st.integers(2, 30), st.integers(1, 6), st.integers(0, 99))
def test_each_keeps_its_most_alike_as_sorting_finds_them(n, each, seed):
    table = random_similarities(n, seed)
    ranked = [[j for j in np.argsort(-table[i]).tolist() if j != i and table[i, j]][:each] for i in range(n)]
    expected = sorted({(min(i, j), max(i, j)) for i in range(n) for j in ranked[i]})
    edges, weights = alike_pairs(table)
    assert edges.tolist() == np.argwhere(np.triu(table, 1)).tolist()
    assert np.allclose(node_sums(edges, weights, n), table.sum(axis=1) - 1)
    for found in (alike_pairs(table, each)[0], edges[strongest(edges, weights, each)]):
        assert list(map(tuple, found.tolist())) == expected


def test_a_map_with_too_many_pairs_keeps_the_nearest_and_says_so(index, monkeypatch):
    whole = index.community_map([3, 500], 700)
    monkeypatch.setattr(similarity_map, "_MOST_COMPARED_IN_FULL", 100)
    monkeypatch.setattr(similarity, "_MOST_AT_ONCE", 100)
    large = index.community_map([3, 500], 700)
    true_weights = dict(zip(map(tuple, whole.edges.tolist()), whole.weights.tolist(), strict=True))
    assert np.allclose(large.weights, [true_weights[edge] for edge in map(tuple, large.edges.tolist())])
    assert large.ids == whole.ids and np.bincount(large.edges.ravel()).min() >= 30 > len(large.edges) / len(large)
    assert "to the 30 most like it" in large.caption and "most like it" not in whole.caption


def test_a_large_layout_does_not_depend_on_the_number_of_threads(network, monkeypatch):
    places = ex.community_map(network, [3, 500], size=700).positions
    monkeypatch.setattr("explorer.runtime.threads.thread_count", lambda: 1)
    assert np.array_equal(ex.community_map(network, [3, 500], size=700).positions, places)


@given(st.integers(3, 40), st.integers(0, 99))
def test_walktraps_groups_are_those_that_igraph_itself_cuts(n, seed):
    edges, weights = alike_pairs(random_similarities(n, seed) - 0.7)
    assume(len(edges))
    theirs = igraph.Graph(n, edges.tolist()).community_walktrap(weights.tolist()).as_clustering().membership
    assert find_groups(n, edges, weights, "walktrap").tolist() == by_falling_size(theirs).tolist()
