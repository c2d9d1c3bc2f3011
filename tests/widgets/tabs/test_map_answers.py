"""Yes and no on the Map."""

import pytest
from explorer_widgets import MapTab

import explorer as ex


def asked(tab):
    _ = tab.result
    return tab.session.nodes.ids_at([tab.card.person["key"]])[0]


def press(tab, answer):
    node = asked(tab)
    tab.card._on_answer(tab.card.person["key"], answer)
    return node


def on_disk(tab):
    return {label.node: label.answer for label in ex.Labels(tab.labels.path)}


def test_the_card_asks_learns_and_undoes(open_bench, network):
    tab = open_bench(network, seeds=[3]).map
    assert [asked(tab)] == ex.detect(network, [3]).suggest()
    yes, no, skipped = (press(tab, answer) for answer in ("yes", "no", "skip"))
    assert (tab.seeds, tab.negatives, asked(tab) != skipped) == ([3, yes], [no], True)
    assert tab.result.ids == ex.community_map(network, [3, yes], negatives=[no]).ids
    assert on_disk(tab) == {str(yes): "yes", str(no): "no", str(skipped): "skip"}
    names = {"graph": network}
    exec(tab.exports.code, names)
    assert names["result"].ids == tab.result.ids
    for node in (skipped, no, yes):
        tab.card._on_undo()
        assert asked(tab) == node
    assert (tab.seeds, tab.negatives, on_disk(tab)) == ([3], [], {})


def test_answers_come_back_with_their_first_seed_and_stay_out_of_other_searches(open_bench, network):
    first = open_bench(network, seeds=[3])
    first.map.label([4, 5])
    first.map.label(600, "no")
    first.seeds = [3, 4]  # as when a chip is removed
    first.seeds = [900]
    assert first.negatives == []
    again = open_bench(network, seeds=[3])
    assert (again.seeds, again.negatives) == ([3, 4], [600])
    assert "Brought back 2 earlier answers" in again.message
    assert open_bench(ex.datasets.generated(800), seeds=[3]).seeds == [3]


def test_a_state_file_carries_the_answers_of_its_label_file(open_bench, network, tmp_path):
    bench = open_bench(network, seeds=[3], state=tmp_path / "work.json", labels=tmp_path / "my.labels")
    bench.map.label(4)
    bench.map.label(600, "no")
    shown = bench.result.ids
    bench.wait()
    (tmp_path / "my.labels").unlink()
    again = open_bench(network, state=tmp_path / "work.json")
    assert (again.seeds, again.negatives, again.result.ids) == ([3, 4], [600], shown)
    assert on_disk(again.map) == {"4": "yes", "600": "no"}


def test_a_later_answer_wins_but_the_last_seed_stays(open_bench, network):
    bench = open_bench(network, seeds=[3, 4])
    bench.map.label(3, "no")
    assert (bench.seeds, bench.negatives) == ([4], [3])
    with pytest.warns(UserWarning, match="is the last seed"):
        bench.map.label(4, "no")
    with pytest.warns(UserWarning, match="both a seed and a negative"):
        bench.negatives = [4]
    assert (bench.seeds, bench.negatives) == ([4], [3])
    bench.seeds = [4, 3]
    assert (bench.negatives, on_disk(bench.map)) == ([], {})


def test_an_answer_that_cannot_be_saved_does_not_count(open_bench, network, tmp_path):
    (tmp_path / "folder").mkdir()
    bench = open_bench(network, seeds=[3], labels=tmp_path / "folder/my.labels")
    (tmp_path / "folder/my.labels.lock").mkdir()
    with pytest.warns(UserWarning, match="Could not write to"):
        bench.map.label(4)
    assert bench.seeds == [3]


def test_three_nodes_and_a_seed_with_no_edges(open_bench):
    bench = open_bench(ex.read_graph([("a", "b"), ("b", "c"), ("d", "d")]), seeds=["a"])
    assert bench.result.ids == ("a", "b", "c")
    press(bench.map, "yes")
    press(bench.map, "yes")
    assert (len(bench.result), bench.map.card.person["question"]) == (3, "Every account near the seeds has an answer.")
    bench.seeds = ["d"]
    assert bench.message.startswith("d has no friends in this graph.")
    assert bench.map.card.person["key"] is None


def test_the_slider_marks_the_sizes_and_cuts_the_list(open_bench, network):
    tab, found = open_bench(network, seeds=[3, 4]).map, ex.detect(network, [3, 4])
    drawn = tab.result.ids
    assert tab.community.sizes == found.sizes == tuple(tab.slider.scale["sizes"])
    tab.slider._on_choose(12)
    assert (tab.community.ids, tab.result.ids) == (found.ids[:12], drawn)
    assert tab.result.columns["member"].tolist() == [True] * 12 + [False] * (len(drawn) - 12)
    tab.slider._on_choose(None)
    assert tab.community.ids == found.ids
    tab.method = "ms"
    assert tab.result.method == "ms" and not tab.slider.scale


def test_enough_answers_give_a_curve_and_let_compare_score_every_method(open_bench, network):
    bench = open_bench(ex.read_graph(network.edge_frame(), directed=True), seeds=[3, 4, 5])
    bench.negatives = [600, 700]
    assert bench.result and bench.map.roc_chart.curves is None
    bench.negatives = [600, 700, 800]
    assert bench.result and "AUC 1.00" in bench.map.roc_chart.curves.title
    bench.compare.methods = list(ex.METHODS)
    assert bench.compare.result["auto"].ids == bench.map.community.ids
    assert len(bench.compare.roc_chart.curves.lines) == bench.compare.summary.f1.count() == len(ex.METHODS)


def test_an_index_alone_learns_too(index, tmp_path):
    index.save(tmp_path / "my.index")
    tab = MapTab(tmp_path / "my.index")
    tab.seeds = [3]
    no = press(tab, "no")
    assert tab.result.ids == ex.community_map(ex.Index.open(tmp_path / "my.index"), [3], negatives=[no]).ids
    assert on_disk(tab) == {str(no): "no"}


def test_evidence_is_chosen_shown_and_saved(open_bench, network, tmp_path):
    bench = open_bench(network, seeds=[3, 4], state=tmp_path / "work.json")
    tab = bench.map
    assert tab.evidence == () and "Evidence" not in tab.message
    tab.evidence = ["bio"]
    tab.label(700, "no")
    assert tab.result.ids == ex.community_map(network, [3, 4], negatives=[700], evidence=["bio"]).ids
    assert (
        "Evidence: the links and bio." in tab.message and "% of the ranking" in tab.controls["evidence"].details["bio"]
    )
    names = {"graph": network}
    exec(tab.exports.code, names)
    assert names["result"].ids == tab.result.ids
    bench.wait()
    assert open_bench(network, state=tmp_path / "work.json").map.evidence == ("bio",)
    with pytest.raises(ex.InputError, match="Choose from: 'topic', 'subtopic', 'bio', 'name'"):
        tab.evidence = ["boi"]
    tab.method = "ms"
    assert tab.result.method == "ms" and "Evidence" not in tab.message
