import pytest

import explorer as ex


@pytest.fixture
def bench(open_bench, network, tmp_path):
    return open_bench(network, seeds=[3], state=tmp_path / "state.json")


def reproduced(tab, graph):
    names = {"graph": graph}
    exec(tab.exports.code, names)
    return names["result"]


def export_everything(tab, leave_out=()):
    tab.exports._on_open()
    offers = tab.exports.offers
    assert len(offers) >= 4 and not {offer["name"] for offer in offers} & {"Kept lists", *leave_out}
    assert all(len(tab.exports.file(offer["name"], offer["formats"][0])) > 30 for offer in offers)


def test_compare_runs_the_ticked_methods_with_their_parameters(bench, network):
    tab = bench.compare
    tab.methods, tab.parameters = ["auto", "bfs", "ms"], {"bfs": {"size": 9}}
    assert {name: found.ids for name, found in tab.result.items()} == {
        "auto": ex.detect(network, [3]).ids,
        "bfs": ex.detect(network, [3], "bfs", size=9).ids,
        "ms": ex.detect(bench.index, [3], "ms").ids,
    }
    assert tab.summary[["f1", "conductance", "cohesiveness"]].notna().all(axis=None)
    tab.sweep_method, tab.cut = "bfs", 20
    assert len(tab.result["bfs"]) == tab.sweep_chart.curves.point[0] == 20
    assert reproduced(tab, network)["bfs"].ids == tab.result["bfs"].ids
    tab.leaderboard.run(10)
    bench.wait()
    assert set(tab.leaderboard.frame.method) == {"auto", "bfs", "ms"}
    export_everything(tab)
    tab.parameters = {"bfs": {"size": "many"}}
    assert "size must be a whole number" in tab.message


def test_compare_scores_against_the_users_labels(bench):
    bench.friends.observer, bench.compare.truth = 3, "labels"
    assert bench.compare.result and bench.compare.roc_chart.curves is None
    bench.friends.label(bench.friends.view.top_positives(4))
    bench.friends.label(bench.friends.view.friends[-4:], "no")
    bench.tab = "compare"
    assert bench.compare.result and "your answers" in bench.compare.roc_chart.curves.title


def test_the_page_stays_alive_during_a_long_run_which_can_be_cancelled(bench):
    tab = bench.compare
    tab.leaderboard.run(200_000)
    bench.seeds = [500]
    bench.session.quick.wait()
    assert 500 in bench.map.graph_view.picture.ids
    assert tab.leaderboard.status.line["cancellable"]
    tab.leaderboard.status.on_cancel()
    bench.wait()
    assert tab.leaderboard.status.text == "Cancelled."


def test_groups_open_into_members_and_become_seeds(bench, network):
    tab, bench.tab = bench.network, "network"
    tab.page, tab.sample, tab.k = "groups", 200, 8
    assert (tab.result.n_groups, len(tab.graph_view.picture), tab.chart.curves.point[0]) == (8, 8, 8)
    assert (reproduced(tab, network).groups == tab.result.groups).all()
    export_everything(tab)
    tab.graph_view.on_select([int(tab.graph_view.picture.rows[2])])
    members = set(tab.result.group(2).ids)
    assert set(tab.graph_view.picture.ids) == members
    tab.use_as_seeds()
    assert (set(bench.seeds) <= members, len(bench.seeds), bench.tab) == (True, 30, "map")
    tab.sample, tab.k = 20, 21
    assert "above the sample size" in tab.message


def test_paths_recommendations_and_centralities(bench, network, open_bench, tmp_path):
    tab = bench.network
    assert tab.result["nodes"] == 1200
    export_everything(tab)
    tab.page, tab.person, tab.target = "path", 3, 900
    assert (
        tab.result == ex.shortest_path(network, 3, 900) == list(tab.graph_view.picture.ids) == reproduced(tab, network)
    )
    export_everything(tab, ["Curves"])
    tab.page = "recommend"
    assert tab.result.ids == ex.recommend(network, 3, top=10).ids
    export_everything(tab, ["Curves"])
    bench.selection, tab.page = [1, 2, 3, 4], "centrality"
    assert tab.result.equals(ex.centrality(network, [1, 2, 3, 4]))
    with pytest.warns(UserWarning, match="Unknown user"):
        tab.person = "nobody"
    bench.map.node_size = "betweenness"
    assert bench.result.sizes.argmax() == ex.centrality(network, bench.result).betweenness.argmax()
    again = open_bench(network, state=tmp_path / "state.json")
    assert (again.network.page, again.network.target, again.map.node_size) == ("centrality", 900, "betweenness")


def test_tabs_that_need_the_graph_say_so_on_a_saved_index(open_bench, index, tmp_path):
    index.save(tmp_path / "i")
    bench = open_bench(tmp_path / "i", seeds=[3])
    assert all("needs the graph" in tab.message for tab in (bench.friends, bench.compare, bench.network))
