import threading

import pytest
from explorer_widgets import MapTab
from explorer_widgets.parts.runner import Runner
from explorer_widgets.parts.status import Status
from ipywidgets.widgets import widget

import explorer as ex
from explorer.runtime import progress


def test_controls_are_set_from_a_cell(open_bench, network, index):
    bench = open_bench(network, seeds=[3, "500"])
    bench.map.method, bench.size, bench.excluded = "ac", 40, [4]
    assert bench.result.ids == index.community_map([3, 500], size=40, method="ac", exclude=[4]).ids
    assert len(bench.map.graph_view.bridge.scene["nodes"]) == len(bench.map.table.page["rows"]) == 42
    with pytest.raises(ex.InputError, match="'ms', 'ac'"):
        bench.map.method = "other"


def test_the_shown_python_reproduces_the_map(open_bench, write, network):
    bench = open_bench(write(network.edge_frame().to_csv(index=False)), seeds=[3, 500])
    bench.map.method = "ms"
    bench.map.threshold, bench.map.band_rows, bench.map.grouping = 0.04, 3, "leiden"
    bench.map.drill(0)
    shown, names = bench.result, {}
    exec(bench.map.exports.code, names)
    assert names["result"].ids == shown.ids


def test_a_bad_query_says_why_and_keeps_the_last_map(open_bench, write):
    bench = open_bench(ex.read_graph(write("a,x / a,y / a,z / b,w / c,p / c,q"), directed=True), seeds="x")
    bench.method = "ms"
    good = bench.result
    with pytest.warns(UserWarning, match="Unknown seed"):
        bench.seeds = ["nobody"]
    assert (bench.seeds, "Unknown seed 'nobody'" in bench.message) == (["x"], True)
    for seed, message in (
        ("a", "a has no followers"),
        ("w", "No other account"),
        ("p", "Only one account was found (q)"),
    ):
        bench.seeds = [seed]
        assert message in bench.message
        assert bench.result is good
    bench.map.back()
    assert (bench.seeds, bench.result.ids) == (["x"], good.ids)


def test_back_and_forward(open_bench, index):
    bench = open_bench(index, seeds=[3])
    first = bench.result
    bench.seeds = [3, 500]
    second = bench.result
    for bench.size in (90, 80, 70):
        third = bench.result
    bench.map.drill(1)
    assert bench.result.ids == third.group(1)
    for expected in (third, second, first):
        bench.map.back()
        assert bench.result.to_frame().equals(expected.to_frame())
    bench.map.forward()
    assert (bench.seeds, bench.size, bench.result.ids) == ([3, 500], 100, second.ids)


def test_no_widgets_are_made_by_updates_or_left_by_closing(open_bench, index):
    before = len(widget._instances)
    bench = open_bench(index, seeds=[0])
    bench.wait()
    count = len(widget._instances)
    for seed in range(25):
        bench.seeds = [seed]
        assert bench.result.ids[0] == seed
    assert len(widget._instances) == count
    bench.close()
    assert len(widget._instances) - before < 0.05 * (count - before)


def test_a_saved_index_drives_the_tab_alone(index, tmp_path):
    index.save(tmp_path / "my.index")
    tab = MapTab(tmp_path / "my.index")
    tab.seeds = index.search("jazz")[0]
    assert tab.result.names == ex.community_map(ex.Index.open(tmp_path / "my.index"), tab.seeds).names


def test_the_newest_request_wins_and_work_can_be_cancelled():
    runner, status, started, done = Runner(), Status(), threading.Event(), []

    def endless():
        while True:
            progress.announce("Working")
            started.set()

    runner.submit("long", endless, status)
    started.wait()
    for number in range(5):
        runner.submit("short", lambda number=number: done.append(number), Status())
    status.on_cancel()
    runner.wait()
    assert (done, status.text) == ([4], "Cancelled.")
