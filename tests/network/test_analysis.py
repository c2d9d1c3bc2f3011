import math

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import explorer as ex
from tests.helpers import as_networkx

GRAPHS = st.builds(nx.gnm_random_graph, st.integers(2, 45), st.integers(1, 80), st.integers(0, 999))


@given(GRAPHS)
def test_centralities_against_networkx(other):
    members = list(other)[::-1][: max(2 * len(other) // 3, 2)]
    table, inside = ex.centrality(ex.read_graph(other), members), other.subgraph(members)
    assert table.index.tolist() == members
    for name in ("degree", "closeness", "betweenness"):
        assert table[name].to_dict() == pytest.approx(getattr(nx, f"{name}_centrality")(inside))
    assert table.eigenvector.to_dict() == pytest.approx(nx.eigenvector_centrality(inside, 10**5, 1e-10), abs=1e-4)
    apart = sum(math.sqrt(len(set(other[members[0]]) ^ set(other[node]))) for node in members)
    assert table.distance_closeness.iloc[0] == pytest.approx((len(members) - 1) / apart if apart else math.inf)


@given(GRAPHS)
def test_radius_against_networkx(other):
    largest = other.subgraph(max(nx.connected_components(other), key=lambda nodes: (len(nodes), -min(nodes))))
    found = ex.radius(graph := ex.read_graph(other))
    assert (found.radius, found.diameter, set(found.center)) == (
        nx.radius(largest),
        nx.diameter(largest),
        set(nx.center(largest)),
    )
    assert ex.eccentricity(graph, min(largest)) == nx.eccentricity(largest, min(largest))


@given(st.integers(0, 999), st.booleans())
def test_paths_against_networkx(seed, directed):
    other = nx.gnm_random_graph(25, 40, seed=seed, directed=directed)
    if nx.has_path(other, 0, 24):
        assert ex.shortest_path(ex.read_graph(other), 0, 24) == min(nx.all_shortest_paths(other, 0, 24))
    else:
        with pytest.raises(ex.InputError, match="no path from 0 to 24"):
            ex.separation(ex.read_graph(other), 0, 24)


@given(GRAPHS, st.sampled_from(["mutual", "adamic_adar"]), st.booleans())
def test_recommendations_against_networkx(other, method, with_hub):
    other.add_edges_from((1, leaf) for leaf in range(2, 3000 * with_hub, 2))
    other.add_edge(0, 1)
    mutual = {node: sorted(nx.common_neighbors(other, 0, node)) for node in nx.descendants_at_distance(other, 0, 2)}
    scores = {
        node: sum(1 if method == "mutual" else 1 / math.log(other.degree[f]) for f in own)
        for node, own in mutual.items()
    }
    best = sorted(scores, key=lambda node: (-round(scores[node], 9), node))[:5]
    found = ex.recommend(ex.read_graph(other), 0, method=method)
    assert list(found.ids) == best
    assert found.scores == pytest.approx([scores[node] for node in best])
    assert [list(own) for own in found.columns["mutual_friends"]] == [mutual[node] for node in best]
    assert found.columns["mutual"].tolist() == [len(mutual[node]) for node in best]


def test_ppr_recommendations(karate):
    exact = nx.pagerank(other := as_networkx(karate), 0.85, {1: 1})
    assert (
        list(ex.recommend(karate, 1, top=3, method="ppr").ids)
        == sorted(nx.non_neighbors(other, 1), key=exact.get, reverse=True)[:3]
    )


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_all_users_agree_with_one_at_a_time(karate, tmp_path, suffix):
    ex.recommend_all(karate, tmp_path / f"all.{suffix}", top=3)
    table = getattr(pd, f"read_{suffix}")(tmp_path / f"all.{suffix}")
    assert all(tuple(own.id) == ex.recommend(karate, user, top=3).ids for user, own in table.groupby("user"))
    first = table.mutual_friends[0]
    assert (first if suffix == "csv" else "; ".join(map(str, first))) == ex.recommend(karate, 1).columns[
        "mutual_names"
    ][0]


def test_names_in_an_all_user_file_stay_text(tmp_path):
    ex.recommend_all(ex.read_graph([("=1+1", "@b"), ("@b", "c")]), tmp_path / "all.csv")
    assert pd.read_csv(tmp_path / "all.csv").iloc[0][["user", "mutual_friends"]].tolist() == ["'=1+1", "'@b"]


@pytest.mark.parametrize("strangers", [False, True])
def test_everyones_nearest_community_agrees_with_igraph(karate, strangers):
    for row in ex.nearest_all(karate, size=12, strangers=strangers).to_dict("records"):
        found = ex.detect(karate, row["user"], "nearest", size=12, strangers=strangers)
        assert tuple(row["members"]) == found.ids
        for measure, (leader, value) in ex.leaders(ex.centrality(karate, found)).iterrows():
            assert (row[f"{measure}_leader"], row[measure]) == pytest.approx((leader, value), abs=1e-5)


def test_private_and_missing_lists_are_not_called_friendless(write):
    graph = ex.read_graph(write("1:private / 2:notfound / 3: / 4:5,6 / 7:5"))
    assert [ex.recommend(graph, user).notes[0] for user in (1, 2, 3)] == [
        "1 has a private friend list.",
        "2 was not found when the lists were collected.",
        "3 has no friends in this graph.",
    ]
    for table in (ex.recommend_all(graph), ex.nearest_all(graph, strangers=True)):
        assert table.status[:5].tolist() == ["private", "notfound", "no friends", "ok", "not listed"]
    assert not {1, 2} & set(ex.detect(graph, 4, "nearest", strangers=True).ids)
    assert ex.overview(graph)[["isolated", "lists private"]].tolist() == [1, 1]
    with pytest.raises(ex.InputError, match="private friend list"):
        ex.shortest_path(graph, 4, 1)
    with pytest.raises(ex.InputError, match="Unknown user '99'"):
        ex.recommend(graph, 99)


def test_the_reference_values(data, real):
    graph = ex.read_graph(data / "friendster-sample/friends-000______small.txt")
    assert ex.shortest_path(graph, 902, 222) == [902, 899, 779, 222]
    assert np.array_equal(ex.recommend(graph, 302).to_frame()[["id", "score"]][:2], [[220, 6], [874, 5]])
    for found, expected in (
        (ex.radius(graph), (3763, 9, 16)),
        (ex.radius(real("musae-facebook-pages")), (22_470, 8, 15)),
    ):
        assert (found.size, found.radius, found.diameter) == expected
        assert found.searches < found.size / 20


def test_recommendations_count_more_mutual_friends_than_a_byte_holds():
    edges = [(user, friend) for user, count in ((0, 300), (1, 260), (2, 100)) for friend in range(10, 10 + count)]
    found = ex.recommend(ex.read_graph(edges), 0)
    assert (found.ids, found.scores.tolist()) == ((1, 2), [260, 100])


def test_recommendations_get_past_the_users_own_friends_in_a_hubs_list():
    edges = [(1, other) for other in range(2, 5000)] + [(0, friend) for friend in range(1, 9)]
    assert ex.recommend(ex.read_graph(edges), 0).ids == (9, 10, 11, 12, 13)
