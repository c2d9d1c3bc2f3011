"""A picture shows what is there, and says what it leaves out."""

from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import silhouette_score

import explorer as ex
from explorer.figures.naming import name_groups, short_labels
from explorer.figures.thinning import in_proportion, strongest


@pytest.mark.parametrize("seed", range(4))
def test_thinning_keeps_the_share_between_groups_and_each_nodes_strongest(seed):
    random = np.random.default_rng(seed)
    groups, edges = random.integers(0, 4, 120), np.argwhere(np.triu(np.ones((120, 120)), 1))
    is_between = groups[edges[:, 0]] != groups[edges[:, 1]]
    weights = random.random(len(edges)) * np.where(is_between, 0.1, 1)
    kept = in_proportion(edges, weights, groups, 500)
    assert kept.sum() == pytest.approx(500, abs=10)
    assert is_between[kept].mean() == pytest.approx(weights[is_between].sum() / weights.sum(), abs=0.02)
    own = (np.flatnonzero((edges == node).any(axis=1)) for node in range(120))
    best = {edge for each in own for edge in each[np.argsort(-weights[each])[:3]]}
    assert set(np.flatnonzero(strongest(edges, weights, 3))) == best


def test_real_links_are_the_graphs_own_with_their_direction(network):
    picture = ex.community_map(network, [3, 500]).with_edges("links")
    follows = nx.from_pandas_edgelist(network.edge_frame(), create_using=nx.DiGraph).subgraph(picture.ids)
    arcs = set()
    for (first, second), ways in zip(picture.lines.edges.tolist(), picture.lines.ways, strict=True):
        arcs |= set([(picture.ids[first], picture.ids[second]), (picture.ids[second], picture.ids[first])][:ways])
    assert arcs == set(follows.edges)
    assert f"all {follows.to_undirected().number_of_edges():,} are drawn" in picture.caption


def test_an_explanation_names_what_networkx_finds_in_common(karate):
    club, picture = nx.relabel_nodes(nx.karate_club_graph(), lambda node: node + 1), ex.community_map(karate, [1, 34])
    for node in range(2, 34):
        why = picture.explain(node)
        assert set(why.neighbors) == set(club[node])
        for tie in why.ties:
            common = set(map(str, nx.common_neighbors(club, node, tie.seed)))
            assert (tie.link == "Linked") == club.has_edge(node, tie.seed)
            assert sum(each.count for each in tie.shared) == len(common)
            assert all(set(each.names) <= common for each in tie.shared)


def test_circles_for_groups_have_areas_in_proportion():
    graph = ex.read_graph(nx.random_partition_graph([41, 39, 10], 0.8, 0.01, seed=0))
    picture = ex.partition(graph, "leiden").map()
    assert picture.diameters**2 / picture.diameters[0] ** 2 == pytest.approx(np.array([41, 39, 10]) / 41)


def test_a_group_of_groups_is_coloured_by_its_members(network):
    found = ex.partition(network, "leiden")
    expected = pd.crosstab(found.groups, network.attributes.topic[list(found.ids)].to_numpy())
    assert (found.map().make_up("topic")[expected.columns].to_numpy() == expected.to_numpy()).all()


def test_names_tell_what_sets_a_group_apart_and_not_what_chance_does():
    names = ["NASA", *(f"Army {word}" for word in "ABCDEFGHI"), *(f"{word} Football Club" for word in "ABCDEFGHIJ")]
    graph = ex.read_graph([(at, at + 1) for at in range(19)], nodes=dict(enumerate(names)))
    told = name_groups(graph.nodes, np.arange(20), np.arange(20) // 10, -np.arange(20.0))
    assert told == ("Army · NASA", "Football Club · A Football Club")
    first_names = np.random.default_rng(0).choice([f"Na{'m' * length}e" for length in range(12)], 300)
    graph = ex.read_graph(
        [(at, at + 1) for at in range(299)], nodes={at: f"{name} {at}" for at, name in enumerate(first_names)}
    )
    told = name_groups(graph.nodes, np.arange(300), np.arange(300) // 30, np.ones(300))
    assert set(first_names).isdisjoint(name.split(" · ")[0] for name in told)


def test_shortened_labels_still_differ():
    names = [f"The Embassy of the United States in {city}" for city in ("Paris", "Prague", "Oslo")] + ["Ann"] * 2
    labels = short_labels(names, range(5), 26)
    assert max(Counter(labels).values()) == 1 and "Prague" in labels[1]


def test_adding_seeds_one_at_a_time_leaves_the_groups_as_clear_as_a_fresh_map(data):
    folder, warm, seeds = data / "lastfm-hetrec", None, []
    graph = ex.read_graph(folder / "user_artists.dat.gz", nodes=folder / "artists.dat.gz", bipartite=True)
    for name in ("Miles Davis", "Metallica", "Britney Spears"):
        seeds.append(name)
        warm = ex.community_map(graph, seeds, previous=warm)
    fresh = ex.community_map(graph, seeds)
    assert silhouette_score(warm.positions, warm.groups) > silhouette_score(fresh.positions, fresh.groups) - 0.07


def test_the_first_ranked_accounts_stay_near_the_seed(real):
    picture = ex.community_map(real("musae-facebook-pages"), ["Barack Obama"])
    for each in (picture, picture.laid_out_again(1)):
        nearness = np.hypot(*(each.positions - each.positions[0]).T).argsort().argsort()
        assert nearness[1:4].max() <= 20
