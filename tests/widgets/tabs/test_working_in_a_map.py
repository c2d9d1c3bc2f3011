"""What every tab's graph and table can do."""

import io

import networkx as nx
import pandas as pd
import pytest

import explorer as ex


@pytest.fixture
def bench(open_bench, network, tmp_path):
    bench = open_bench(network, seeds=[3, 500], state=tmp_path / "work.json")
    bench.friends.observer = 3
    return bench


@pytest.mark.parametrize("name", ["map", "friends", "compare", "network"])
def test_colour_filter_columns_and_explanation_in_every_tab(bench, network, name):
    tab, attributes = getattr(bench, name), network.attributes
    tab.color_by, tab.columns = "topic", ["subtopic"]
    picture = tab.picture
    topics = attributes.topic[list(picture.ids)]
    assert len(set(zip(topics, picture.colors, strict=True))) == len(set(picture.colors)) == topics.nunique()
    assert {kind["name"]: kind["count"] for kind in tab.graph_view.bridge.scene["kinds"]} == dict(topics.value_counts())
    tab.where = {"topic": attributes.topic[3]}
    assert set(tab.picture.ids) - {500} == set(topics.index[topics == attributes.topic[3]])
    assert (tab.table.frame.topic != attributes.topic[3]).sum() <= 1 and "subtopic" in tab.table.frame
    bench.selection = [tab.picture.ids[5]]
    bench.wait()
    assert ("topic", attributes.topic[3]) in tab.graph_view.bridge.about["attributes"]
    tab.where = {"topic": "Nothing of the kind"}
    assert tab.picture is None or tab.picture.is_seed.all()


def test_changes_by_hand_outlast_updates_history_and_restarts_and_reach_every_export(
    bench, open_bench, network, tmp_path
):
    tab, first = bench.map, bench.result
    group, moved = int(first.groups[0]), first.ids[7]
    bridge = tab.graph_view.bridge
    bridge._on_edit("Mine <b>", "#123456", bridge.scene["version"], group=group)
    bridge._on_move([(int(first.rows[7]), 900.0, -40.0)])
    bridge._on_pin([int(first.rows[7])], True)

    def check(picture):
        at = picture.ids.index(moved)
        assert (picture.group_names[picture.groups[0]], picture.colors[0]) == ("Mine <b>", "#123456")
        assert (picture.positions[at].tolist(), bool(picture.is_pinned[at])) == ([900, -40], True)
        return picture

    check(bench.result)
    bench.seeds = [3, 500, 900]
    check(bench.result)
    tab.back()
    check(bench.result)
    tab.forward()
    shown = check(bench.result)
    again = check(open_bench(network, state=tmp_path / "work.json").result)
    assert abs(again.positions - shown.positions).max() < 0.1
    assert b"Mine &lt;b&gt;" in tab.exports.file("Figure", "svg")
    assert b"Mine \\u003cb>" in tab.exports.file("Interactive page", "html")
    assert "Mine <b>" in set(pd.read_csv(io.BytesIO(tab.exports.file("List", "csv"))).Group)
    node = nx.read_gexf(io.BytesIO(tab.exports.file("Gephi", "gexf"))).nodes[str(moved)]
    assert node["viz"]["position"]["x"] == 900
    bridge._on_lay_out()
    assert bench.result.positions[shown.ids.index(moved), 0] != 900


def test_a_second_click_on_the_legend_does_not_drill_again(bench):
    whole, bridge = bench.result, bench.map.graph_view.bridge
    version = bridge.scene["version"]
    for _ in range(3):
        bridge._on_group(1, version)
        bridge._on_group(1, version)
        assert bench.result.ids == whole.group(1).ids


def test_a_burst_of_answers_labels_those_who_were_on_show(bench):
    for tab in (bench.map, bench.friends):
        _ = tab.result
        keys = [tab.card.person["key"], *(person["key"] for person in tab.card.person["next"])][:11]
        for at in range(10):
            tab.card._on_answer(keys[at], ("yes", "no")[at % 2], keys[at + 1], str(at))
        _ = tab.result
        assert (tab.card.person["key"], tab.card.person["heard"], tab.graph_view.bridge.asked) == (
            keys[10],
            "9",
            keys[10],
        )
    assert len(list(bench.map.labels)) == 20


def test_a_pasted_list_tells_what_did_not_match(open_bench, network):
    bench = open_bench(network, seeds=[3])
    assert bench.add_seeds(f"500\n{network.name(7)}\nNobody At All\n8, 9") == ["Nobody At All"]
    assert bench.seeds == [3, 500, 7, 8, 9]


def test_the_table_is_filtered_by_text(bench):
    names = bench.result.names
    bench.map.table.filter = names[9][:6].upper()
    shown = [row["cells"] for row in bench.map.table.page["rows"]]
    assert names[9] in [cells[0] for cells in shown] and len(shown) < len(names)
    assert all(names[9][:6].lower() in " ".join(cells).lower() for cells in shown)


def test_kept_communities_and_all_circles_are_one_table_each(bench, open_bench, network, tmp_path):
    bench.map.label(600, "no")
    bench.map.keep("Two topics")
    with pytest.raises(ex.InputError, match="already a kept list"):
        bench.map.keep("Two topics")
    bench.wait()
    table = open_bench(network, state=tmp_path / "work.json").communities()
    assert table.id[table.member == "in"].tolist() == list(bench.map.community.ids)
    assert table[table.member == "out"].to_numpy().tolist() == [["Two topics", 600, network.name(600), "out", "label"]]

    tab = bench.friends
    tab.label(tab.view.friends[0])
    tab.circle = "Band"
    tab.label(tab.view.friends[1:3])
    tab.threshold = 0.8
    circles = tab.circles()
    assert circles.groupby("circle").size().tolist() == [len(tab.view.friends)] * 2
    assert set(circles.query("circle == 'Band' and member == 'in'").id) == set(tab.predicted)


def test_the_overview_draws_every_link_of_a_small_graph(open_bench):
    planted = nx.planted_partition_graph(4, 40, 0.4, 0.025, seed=1)
    picture = open_bench(ex.read_graph(planted)).network.picture
    drawn = {frozenset(picture.ids[end] for end in edge) for edge in picture.drawn_edges()[0].tolist()}
    assert drawn == set(map(frozenset, planted.edges))


def test_network_starts_on_leiden_and_says_whose_centrality_it_measures(open_bench, karate):
    bench = open_bench(karate, seeds=[17])
    bench.size, tab = 9, bench.network
    bench.wait()
    tab.page = "groups"
    assert tab.result.method == "leiden"
    tab.edit(lambda picture: picture.renamed({1: "Officers"}))
    bench.wait()
    assert list(tab.chart.curves.lines) == ["Leiden", "l1-graph"]
    assert tab.exports.file("Table", "csv").count(b"Officers") == len(tab.result.group(1))
    tab.page = "centrality"
    assert "among the 10 accounts on the Map" in tab.message
    tab.among = "network"
    assert "whole network of 34" in tab.message and tab.result.equals(ex.centrality(karate))


@pytest.mark.parametrize("method", ["auto", "ms"])
def test_bipartite_coverage_is_of_the_other_side(open_bench, method):
    listens = [(f"fan{fan}", f"band{band}") for fan in range(10) for band in range(40) if (fan + band) % 3]
    bench = open_bench(ex.read_graph(listens, bipartite=True), seeds=["band0"])
    bench.method = method
    assert bench.result and "10 of 10 on the other side" in bench.map._reach.value
    assert "Followers" not in bench.map.table.frame
