import json

import pytest
from explorer_widgets import Workbench

import explorer as ex
from tests.helpers import STORED


def test_state_is_saved_as_it_changes_and_opens_its_own_data(open_bench, tmp_path):
    path = tmp_path / "work.json"
    bench = open_bench(ex.datasets.load("karate"), seeds=[1], state=path)
    bench.seeds, bench.excluded, bench.map.size, bench.map.method = [1, 34], [2], 20, "ac"
    bench.map.drill(0)
    shown = bench.result
    again = open_bench(state=path)
    assert (again.seeds, again.excluded, again.map.size, again.map.method) == ([1, 34], [2], 20, "ac")
    assert again.result.ids == shown.ids
    assert json.loads(path.read_text())["seeds"] == ["1", "34"]


def test_a_file_that_does_not_fit_is_refused_and_left_alone(open_bench, karate, tmp_path):
    path = tmp_path / "work.json"
    open_bench(karate, seeds=[30]).save(path)
    good = path.read_text()
    for text, data, message in (
        (good, ex.read_graph([("a", "b")]), "does not fit this data"),
        (good, None, "data from memory"),
        (good[:60], karate, "cut short"),
        (good.replace('"version": 2', '"version": 3'), karate, "Upgrade"),
    ):
        path.write_text(text)
        with pytest.raises(ex.InputError, match=message):
            Workbench(data, state=path)
        assert path.read_text() == text


def test_format_version_1_opens(open_bench):
    bench = open_bench(ex.read_graph(STORED / "follows.csv"))
    bench.restore(STORED / "v1.workbench.json")
    assert (bench.seeds, bench.excluded, bench.map.size, bench.map.method) == (["jazz"], ["chess"], 20, "ac")
    assert (bench.friends.circle, list(bench.friends.labels)) == ("Music", [("ann", "Music", "jazz", "yes")])


def test_format_version_2_opens(open_bench):
    bench = open_bench(ex.read_graph(STORED / "follows.csv"))
    bench.restore(STORED / "v2.workbench.json")
    assert (bench.seeds, bench.negatives, bench.method) == (["jazz", "ann"], ["chess"], "auto")


def test_the_empty_workbench_previews_opens_and_reports(open_bench, write):
    bench = open_bench()
    picker = bench.picker
    picker.path.value = str(write("note,from,to / <i>hi</i>,a,b / x,b,"))
    bench.wait()
    assert "&lt;i&gt;hi" in picker.preview.value
    picker.fields["directed"].value = True
    picker.open_file()
    bench.wait()
    assert (bench.graph.n_edges, bench.graph.directed) == (1, True)
    assert "line 3" in picker.report.value
    picker.path.value = "nowhere.csv"
    picker.open_file()
    bench.wait()
    assert "nowhere.csv" in picker.status.text
    assert bench.graph.n_edges == 1
