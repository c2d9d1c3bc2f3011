"""The Workbench's lists: what keeps them whole, and what the screen does with them."""

import io

import pandas as pd
import pytest

import explorer as ex


@pytest.fixture
def path(tmp_path):
    return tmp_path / "work.project"


@pytest.fixture
def bench(open_bench, network, path):
    bench = open_bench(network, seeds=[3, 4], project=path)
    bench.map.label(5)
    bench.map.label(600, "no")
    bench.wait()
    return bench


def exported(tab, what):
    _ = tab.result
    return pd.read_csv(io.BytesIO(tab.exports.file(what, "csv")))


def test_looking_around_changes_no_answer_and_writes_nothing(bench, path):
    before = path.read_bytes()
    bench.seeds = [900]
    bench.wait()
    bench.map.drill(0)
    for step in (bench.map.back, bench.map.back, bench.map.back, bench.map.forward, bench.map.back):
        bench.wait()
        step()
    bench.selection, bench.tab = [7], "network"
    bench.wait()
    assert (bench.seeds, bench.negatives, path.read_bytes()) == ([3, 4, 5], [600], before)


def test_answers_come_back_with_the_seeds_in_any_order(bench, open_bench, network, path):
    bench.seeds = [900]
    bench.seeds = [4, 3]
    assert bench.current_list.answers == {5: "yes", 600: "no"}
    assert open_bench(network, seeds=[4, 3], project=path).negatives == [600]


def test_swapping_a_seed_files_nothing_under_the_old_one(bench, network):
    bench.seeds = [6, 4]
    bench.map.label(700, "no")
    assert bench.current_list.name == f"Around {network.name(6)} and 1 more"
    bench.seeds = [900]
    bench.seeds = [3]
    assert bench.current_list.answers == {}


def test_yeses_outlast_clear_the_same_seeds_and_one_more(bench):
    bench._seed_picker._on_clear()
    assert bench.seeds == []
    bench.add_seeds("3, 4")
    bench.add_seeds("7")
    assert (bench.seeds, bench.negatives, len(bench.project.names)) == ([3, 4, 7, 5], [600], 1)


def test_two_workbenches_on_one_state_file_keep_each_others_communities(open_bench, karate, path):
    first, second = (open_bench(karate, seeds=[seed], state=path) for seed in (1, 34))
    first.map.keep("First", [1, 2])
    second.map.keep("Second", [34])
    first.map.size = 5
    first.wait()
    assert open_bench(karate, state=path).communities().community.tolist() == ["First", "First", "Second"]


@pytest.mark.parametrize(
    "damage", [('"method": "auto"', '"method": "magic"'), ('"tabs": {', '"tab": "moon", "tabs": {'), ("}", "")]
)
def test_a_refused_restore_changes_nothing(open_bench, karate, path, tmp_path, damage):
    open_bench(karate, seeds=[34]).save(other := tmp_path / "other.json")
    other.write_text(other.read_text().replace(*damage, 1))
    bench = open_bench(karate, seeds=[1], state=path)
    bench.map.label(2)
    bench.map.size = 9
    bench.wait()
    shown, before = bench.result.ids, path.read_bytes()
    with pytest.raises(ex.InputError, match="damaged"):
        bench.restore(other)
    assert (bench.seeds, bench.result.ids, path.read_bytes()) == ([1, 2], shown, before)


def test_a_restored_workbench_keeps_its_own_seeds_and_answers(open_bench, karate, tmp_path):
    open_bench(karate, seeds=[1]).save(tmp_path / "plain.json")
    (bench := open_bench(karate)).restore(tmp_path / "plain.json")
    open_bench(karate, seeds=[1]).map.label(2)
    assert bench.seeds == [1]


def test_work_with_no_file_named_outlasts_a_row_more_and_an_account_less(open_bench, write):
    edges = write("a,b / b,c / c,d / d,a / d,e")
    first = open_bench(edges, seeds=["a"])
    first.map.label(["b", "e"])
    write("a,b / b,c / c,d / d,a / c,f")
    again = open_bench(edges, seeds=["a"])
    assert again.seeds == ["a", "b"] and "The data no longer has e." in again.message


def test_a_rename_lands_on_the_group_that_was_on_show(bench):
    bridge, seen = bench.map.graph_view.bridge, bench.result
    version, members = bridge.scene["version"], set(seen.group(1).ids)
    bench.seeds = [3, 4, 500, 900, 1100]
    assert not set(bench.result.group(1).ids) & members
    bridge._on_edit("Mine", None, version, group=1)
    bench.wait()
    for picture in (bench.result, bench.map.back() or bench.result):
        named = picture.to_frame().query("group_name == 'Mine'").id
        assert named.empty or len(set(named) & members) > len(named) / 2
    assert set(named) == members


@pytest.mark.parametrize("drawn", [20, 600])
def test_the_status_keep_and_export_all_mean_the_list(bench, network, drawn):
    tab, found = bench.map, ex.detect(network, [3, 4, 5], negatives=[600])
    tab.size = drawn
    assert tab.message.startswith(f"{len(found)} accounts: 3 by you, {len(found) - 3} likely.")
    assert ("The map shows 23 of them." in tab.message) == (drawn < len(found))
    assert tab.result.columns["member"].tolist() == [node in found.ids for node in tab.result.ids]
    assert exported(tab, "List").id.tolist() == list(found.ids)
    tab.keep("Kept")
    assert bench.communities().query("member == 'in'").id.tolist() == list(found.ids)


def test_the_export_has_the_screens_headings_and_says_when_it_takes_filtered_rows(bench, network):
    tab, table = bench.map, exported(bench.map, "List")
    assert set(tab.table.frame) <= set(table)
    assert table["Decided by"].tolist() == ["you"] * 3 + ["model"] * (len(table) - 3)
    tab.table.filter = network.name(5)
    tab.exports._on_open()
    details = {offer["name"]: offer["detail"] for offer in tab.exports.offers}
    assert (details["List"], details["Table"]) == (f"all {len(table)} accounts", "the 1 filtered row under In")
    assert exported(tab, "Table").id.tolist() == [5]


def test_many_rows_or_a_whole_group_are_answered_in_one_step(bench):
    tab, bridge = bench.map, bench.map.graph_view.bridge
    ticked = tab.table.passing[10:14].tolist()
    tab.table._on_tick(ticked, True)
    tab.table._on_action("No")
    assert bench.negatives == [600, *tab.session.nodes.ids_at(ticked)]
    tab.undo()
    group = set(tab.result.group(1).ids)
    bridge._on_select_group(1, bridge.scene["version"])
    bridge._on_action("Yes", tab.session.selected_keys())
    assert (set(bench.seeds), bench.negatives) == ({3, 4, 5} | group, [600])


def test_a_nodes_neighbours_are_drawn_and_selected(bench, network):
    edges = network.edge_frame()
    neighbours = set(edges.target[edges.source == 900]) | set(edges.source[edges.target == 900])
    bench.map.graph_view.bridge._on_action("Add neighbours", [network.nodes.row(900)])
    assert set(bench.selection) == neighbours - {3, 4, 5, 600} <= set(bench.result.ids)


def test_find_says_why_an_account_is_missing_and_a_failure_passes(bench, network):
    bridge, shown = bench.map.graph_view.bridge, bench.result.ids
    bridge._on_find("nobody at all")
    assert "no account that matches" in bench.message and bench.map.picture.ids == shown
    bridge._on_find(network.name(600))
    assert bench.message.startswith(f"{len(bench.map.community)} accounts")
    assert bridge.about["lines"][0] == bench.current_list.why(600)


def test_a_spot_check_is_asked_on_the_card_and_outlasts_a_restart(bench, open_bench, network, path):
    tab, truth = bench.map, network.attributes.topic == network.attributes.topic[3]
    check, said = tab.community.spot_check(40, random_state=2), {}
    tab.quality.start()
    while tab.result and tab.card.person["question"].startswith("Spot check"):
        assert not tab.card.person["facts"], "what the model thinks would sway the answer"
        (node,) = tab.session.nodes.ids_at([tab.card.person["key"]])
        said[node] = "yes" if truth[node] else "no"
        tab.card._on_answer(tab.card.person["key"], said[node])
    low, _, high = check.estimate(said).precision
    again = open_bench(network, project=path).map
    assert again.result and f"{low:.0%} to {high:.0%}" in again.quality.verdict.value


def test_the_menu_renames_copies_deletes_undeletes_pastes_and_imports(bench, network, path):
    menu = bench.list_menu
    menu._on_rename("Jazz <b>")
    menu._on_copy()
    menu._on_paste("7, 8, nobody")
    assert "nobody" in menu.remark["text"] and bench.seeds == [3, 4, 5, 7, 8]
    menu._on_rename("Jazz <b>")
    assert menu.remark["kind"] == "error"
    key = menu.current["key"]
    menu._on_delete(key)
    assert (bench.seeds, [entry["name"] for entry in menu.entries]) == ([], ["Jazz <b>"])
    menu._on_undelete(key)
    assert bench.seeds == [3, 4, 5, 7, 8]
    menu._on_import("../theirs.csv", b"id\n900\n901\n")
    assert bench.seeds == [900, 901]
    assert ex.Project(path, network).names == ["Jazz <b>", "Jazz <b>, copy", "theirs"]


def test_new_data_offers_unlike_places_to_start(open_bench, network):
    bench = open_bench(network)
    bench.wait()
    offers = bench.map.graph_view.bridge.scene["offers"]
    topics = network.attributes.topic[network.nodes.resolve([offer["label"] for offer in offers])]
    assert topics.nunique() == min(len(offers), network.attributes.topic.nunique())
    bench.map.graph_view.bridge._on_offer(1, bench.map.graph_view.bridge.scene["version"])
    assert bench.result.names[0] == offers[1]["label"]


def test_compare_scores_against_own_answers_once_there_are_enough_unless_told_otherwise(bench):
    assert bench.compare.result and bench.compare.truth == "known"
    bench.map.label([700, 800], "no")
    assert bench.compare.result and "Scored against your" in bench.compare._scored_against.value
    bench.compare.truth = "known"
    bench.map.label(900, "no")
    assert bench.compare.result and "the known community" in bench.compare._scored_against.value
