"""What every method in the table must do."""

from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

import explorer as ex
from explorer.measures.space import space_of

SIZED = {"nearest", "bfs", "ms", "ac"}
pytestmark = pytest.mark.parametrize("method", list(ex.METHODS))


@pytest.fixture(scope="module")
def cliques():
    """Thirty cliques of eight in a ring, a separate triangle, and an isolated node."""
    graph = nx.ring_of_cliques(30, 8)
    graph.add_edges_from([(300, 301), (301, 302), (300, 302)])
    graph.add_node(999)
    return ex.Index.build(ex.read_graph(graph))


def test_it_finds_the_clique_or_a_run_of_whole_cliques(cliques, method):
    found = ex.detect(cliques, [20], method, **({"size": 8} if method in SIZED else {}))
    assert set(range(16, 24)) <= set(found.ids)
    assert len(found) == 8 or (method in ("ppr", "hk", "lemon") and found.conductance < 2 / 58)
    assert (found.ids[0], found.method, len(found.scores), len(found.to_frame())) == (
        20,
        method,
        len(found),
        len(found),
    )
    assert found.ranking().ids[: len(found)] == found.ids
    assert found.cut(3).ids == found.ids[:3]


def test_seeds_in_different_components_and_isolated_ones(cliques, method):
    assert {20, 300, 999} <= set(ex.detect(cliques, [20, 300, 999], method).ids)
    alone = ex.detect(cliques, 999, method)
    assert (alone.ids, alone.notes) == ((999,), ("999 has no friends in this graph.",))
    assert set(ex.detect(cliques, 300, method).ids) <= {300, 301, 302}


def test_the_answer_does_not_depend_on_order_or_on_what_ran_before(index, network, method):
    shuffled = ex.Index.build(ex.read_graph(network.edge_frame().sample(frac=1, random_state=0), directed=True))
    options = {"max_work": 2_000_000}
    first = ex.detect(index, [3, 10], method, **options)
    assert not any(getattr(space_of(network), name).any() for name in ("state", "links", "value", "residual"))
    with ThreadPoolExecutor(2) as pool:
        others = list(pool.map(lambda seeds: ex.detect(shuffled, seeds, method, **options).ids, [[10, 3], ["3", 10]]))
    assert others == [first.ids] * 2
    assert ("Edge directions were ignored." in first.notes) == (method not in ("auto", "ms", "ac"))


def test_a_hub_meets_the_work_limit_and_says_so(method):
    star = ex.Index.build(ex.read_graph(np.column_stack([np.zeros(5000, int), 1 + np.arange(5000)])), hashes=16)
    found = ex.detect(star, 0, method, max_work=100)
    assert found.ids[0] == 0
    assert (
        found.work_limit_reached == any("work limit" in note for note in found.notes) != ex.METHODS[method].needs_index
    )


def test_bad_input(cliques, method):
    for arguments, message in (
        ({"seeds": []}, "at least one seed"),
        ({"seeds": "x"}, "Unknown seed"),
        ({"typo": 1}, "no parameter 'typo'"),
    ):
        with pytest.raises(ex.InputError, match=message):
            ex.detect(cliques, method=method, **{"seeds": [1], **arguments})
    for name in set(ex.METHODS[method].defaults) - {"strangers"}:
        with pytest.raises(ex.InputError, match=name):
            ex.detect(cliques, [1], method, **{name: -1})
