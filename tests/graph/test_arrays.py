import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from explorer.graph.adjacency import Adjacency
from explorer.graph.results import best_first


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3), st.integers(1, 9)), min_size=1), st.booleans())
def test_a_repeated_pair_keeps_its_largest_weight(edges, both_ways):
    expected = np.zeros((4, 4))
    for source, target, weight in edges:
        expected[source, target] = max(expected[source, target], weight)
    sources, targets, weights = np.array(edges).T
    made = Adjacency.from_pairs(4, sources, targets, weights.astype(float), both_ways=both_ways)
    assert (made.matrix(weighted=True).toarray() == (np.maximum(expected, expected.T) if both_ways else expected)).all()


@given(st.lists(st.integers(0, 4), min_size=1), st.integers(1, 12))
def test_the_best_few_are_the_start_of_a_stable_sort(scores, size):
    assert best_first(np.array(scores), size).tolist() == sorted(range(len(scores)), key=lambda at: -scores[at])[:size]
