"""A long first line is skipped if it is prose, and read if it is data."""

import networkx as nx
import pytest

import explorer as ex
from tests.helpers import edges_of


def test_the_hub_that_starts_an_adjacency_list_is_no_title(tmp_path):
    other = nx.relabel_nodes(nx.barabasi_albert_graph(30, 2, seed=0), lambda node: f"user_{node}")
    nx.write_adjlist(other, tmp_path / "friends.txt")
    assert edges_of(ex.read_graph(tmp_path / "friends.txt")) == {tuple(sorted(edge)) for edge in other.edges}


@pytest.mark.parametrize(
    ("first", "more"),
    [("ann bo # met at school", {("ann", "bo")}), ("Who knows ann and bo", set()), ("ann # and her friends", set())],
)
def test_an_edge_with_a_remark_is_no_title_but_prose_that_names_accounts_is(write, first, more):
    graph = ex.read_graph(write(f"{first} / bo cy / ann cy / ann di"))
    assert edges_of(graph) == {("bo", "cy"), ("ann", "cy"), ("ann", "di")} | more
