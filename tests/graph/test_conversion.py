import copy

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import explorer as ex

NAMES = pd.DataFrame({"id": ["a", "b", "07"], "name": ["Ann", "<Bo> & co", "Cy"], "party": ["D", None, "R"]})
EDGES = [("a", "b", 2.0), ("b", "07", 0.5), ("07", "a", 3.0)]


@pytest.fixture(params=[False, True], ids=["undirected", "directed"])
def graph(request):
    return ex.read_graph(EDGES, directed=request.param, nodes=NAMES)


def expected_like(graph):
    other = nx.DiGraph() if graph.directed else nx.Graph()
    other.add_weighted_edges_from(EDGES)
    return other


def test_to_networkx(graph):
    other = graph.to_networkx()
    assert (other.is_directed(), other.adj) == (graph.directed, expected_like(graph).adj)
    assert (other.nodes["07"], other.nodes["b"]) == ({"name": "Cy", "party": "R"}, {"name": "<Bo> & co"})


def test_to_igraph(graph):
    other = graph.to_igraph()
    assert other.vs["id"] == list(graph)
    assert (other.vs.find("07")["label"], other.vs.find("07")["party"]) == ("Cy", "R")
    assert other.es[other.get_eid("b", "07")]["weight"] == 0.5
    assert other.are_adjacent("07", "b") != graph.directed


def test_to_scipy_is_a_copy_in_id_order(graph):
    expected = nx.to_numpy_array(expected_like(graph), list(graph))
    graph.to_scipy().data[:] = 9
    assert (graph.to_scipy().toarray() == expected).all()
    assert (graph.to_scipy(weighted=False).toarray() == (expected > 0)).all()


def test_the_two_sides_of_a_bipartite_graph_stay_apart():
    other = ex.read_graph([(1, 1), (1, 2)], bipartite=True).to_networkx()
    assert dict(other.nodes(data="bipartite")) == {ex.SourceId(1): 0, 1: 1, 2: 1}


def test_len_and_in(graph, karate):
    assert (len(graph), "07" in graph, 7 in graph, "Ann" in graph, None in graph) == (3, True, False, False, False)
    assert ("34" in karate, np.int64(34) in karate, 35 in karate) == (True, True, False)


@pytest.mark.parametrize(("suffix", "read"), [("gexf", nx.read_gexf), ("graphml", nx.read_graphml)])
def test_a_saved_graph_opens_in_networkx_and_here(graph, tmp_path, suffix, read):
    ex.save(graph, tmp_path / f"graph.{suffix}")
    other = read(tmp_path / f"graph.{suffix}")
    assert other.is_directed() == graph.directed
    assert [other[u][v]["weight"] for u, v, _ in EDGES] == [2, 0.5, 3]
    assert (other.nodes["b"]["label"], other.nodes["07"]["party"]) == ("<Bo> & co", "R")
    assert ex.read_graph(tmp_path / f"graph.{suffix}").fingerprint == graph.fingerprint


@pytest.mark.parametrize(("suffix", "read"), [("gexf", nx.read_gexf), ("graphml", nx.read_graphml)])
def test_a_saved_partition_has_every_edge_and_group(karate, tmp_path, suffix, read):
    found = ex.partition(karate, "leiden")
    ex.save(found, tmp_path / f"groups.{suffix}")
    other = read(tmp_path / f"groups.{suffix}")
    assert other.number_of_edges() == 78
    assert [other.nodes[str(node)]["group"] for node in found] == found.groups.tolist()


def test_groups_are_the_same_kind_everywhere_and_suit_networkx(karate):
    found, picture = ex.partition(karate, "leiden"), ex.community_map(karate, [1], size=33)
    assert nx.community.modularity(karate.to_networkx(), found.to_sets()) == pytest.approx(found.modularity)
    for grouped in (found, picture):
        group = grouped.group(0)
        assert isinstance(group, tuple)
        assert group == group.ids == copy.deepcopy(group)
        assert set(group.to_frame().id) == grouped.to_sets()[0]
