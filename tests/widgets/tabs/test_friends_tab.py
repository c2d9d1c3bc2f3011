import pytest

import explorer as ex


@pytest.fixture
def bench(open_bench, network, tmp_path):
    bench = open_bench(network, state=tmp_path / "state.json")
    bench.tab, bench.friends.observer = "friends", 3
    return bench


def test_a_label_moves_the_ranking_and_the_curves(bench, network):
    tab, view = bench.friends, ex.ego_view(network, 3)
    tab.label(view.top_positives(2))
    expected = view.rank(positives=view.top_positives(2), test="friends")
    assert tab.result.ids == expected.ids
    assert f"Auto {view.evaluate(expected).auc:.3f}" in tab.verdict.chart.curves.lines
    assert len(tab.verdict.chart.curves.lines) == 5
    names = {}
    exec(tab.exports.code, {"graph": network}, names)
    assert names["result"].ids == expected.ids
    tab.send_to_map()
    assert (set(bench.seeds), bench.tab) == (set(view.top_positives(2)), "map")


def test_the_threshold_moves_the_point_and_the_counts(bench):
    tab = bench.friends
    tab.label(tab.view.top_positives(2))
    seen = []
    for tab.threshold in (0.9, 0.31):
        predicted, counts = tab.predicted, tab.verdict.confusion
        assert counts.true_positives + counts.false_positives == len(predicted) - 2
        seen.append(tab.verdict.chart.curves.point)
    assert tab.rule == "hand"
    assert seen[0] < seen[1]


def test_without_ground_truth_the_curves_are_cross_validated(bench):
    tab = bench.friends
    tab.truth = ""
    tab.label(tab.view.top_positives(3))
    assert tab.result and tab.verdict.chart.curves is None
    assert "Too few answers" in tab.verdict.chart.children[0].value
    tab.label(tab.view.friends[-3:], "no")
    assert tab.result and "your own answers, cross-validated" in tab.verdict.chart.curves.title


def test_bad_labels_and_observers_are_told_in_place(open_bench, write):
    tab = open_bench(write("a,b / b,c / c,far / d,d")).friends
    tab.observer = "a"
    with pytest.warns(UserWarning, match="only about people in"):
        tab.label("far")
    assert "only about people in" in tab.message
    with pytest.warns(UserWarning, match="no friends"):
        tab.observer = "d"
    assert (tab.observer, list(tab.labels)) == ("a", [])


def test_the_saved_workbench_carries_its_labels(bench, open_bench, network, tmp_path):
    tab = bench.friends
    tab.circle, tab.method, tab.rule = "Band", "ppr", "prior"
    tab.label(tab.view.friends[:2])
    before = tab.result
    again = open_bench(network, state=tmp_path / "state.json")
    assert (again.tab, again.friends.circle, again.friends.rule, again.friends.result.ids) == (
        "friends",
        "Band",
        "prior",
        before.ids,
    )


def test_with_no_labels_nobody_is_likely(open_bench, network):
    tab = open_bench(network).friends
    tab.observer = 3
    assert (tab.predicted, set(tab.table.frame["Circle"])) == ([], {""})
    tab.label(tab.view.top_positives(2))
    assert len(tab.predicted) > 2
