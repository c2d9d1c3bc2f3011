import networkx as nx
import numpy as np
import pytest

import explorer as ex
from explorer.measures.pagerank import push
from explorer.measures.space import space_of
from explorer.measures.sweep import _ONE_LINK, best_first_order, conductances


@pytest.fixture(params=range(3))
def other(request):
    return nx.powerlaw_cluster_graph(60, 3, 0.5, seed=request.param)


def is_clean(space):
    return not any(array.any() for array in (space.state, space.value, space.residual, space.links))


def test_the_push_from_uneven_starts_against_networkx(other):
    space = space_of(ex.read_graph(other))
    nodes, scores, _ = push(space, np.array([5, 40]), np.array([0.8, 0.2]), 0.9, 1e-7, 10**9)
    exact = nx.pagerank(other, 0.9, {5: 0.8, 40: 0.2}, max_iter=1000, tol=1e-13)
    assert dict(zip(nodes.tolist(), scores, strict=True)) == pytest.approx(
        {node: rank / other.degree[node] for node, rank in exact.items()}, abs=2e-7
    )
    assert is_clean(space)


def test_conductance_of_every_prefix_against_networkx(other):
    order = np.random.default_rng(0).permutation(60)[:59].astype(np.int32)
    expected = [nx.conductance(other, order[:size].tolist()) for size in range(1, 60)]
    assert conductances(space_of(ex.read_graph(other)), order) == pytest.approx(expected)


def test_best_first_always_takes_a_best_tied_neighbour(other):
    space = space_of(ex.read_graph(other))
    order = best_first_order(space, np.array([7]), np.array([0]), 40, 10**9)[0].tolist()
    assert len(set(order) - {0}) == 40
    for size in range(1, 40):
        inside = set(order[:size])
        ties = {
            node: (len(inside & set(other[node])) - _ONE_LINK) / (other.degree[node] + 2)
            for node in nx.node_boundary(other, inside) - {0}
        }
        assert ties[order[size]] == pytest.approx(max(ties.values()))
    assert is_clean(space)
