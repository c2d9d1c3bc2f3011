import re

import pytest
from explorer_widgets import Workbench
from explorer_widgets.data.picker import DataPicker

import explorer as ex

LOG = (
    "by,of,kind,year,likes / a,b,reply,2019,3 / a,b,reply,2020,4 / b,c,reply,2020,1 / c,a,quote,2020,2 / "
    "a,b,reply,2020,2"
)


@pytest.fixture
def panel(open_bench):
    bench = open_bench()

    def panel(path):
        bench.picker.path.value = str(path)
        bench.wait()
        return bench, bench.picker

    return panel


def test_it_shows_its_guesses_and_takes_a_weight_a_filter_and_a_node_table(panel, write, tmp_path):
    bench, picker = panel(write(LOG))
    fields, filters = picker.fields, picker.form.filters
    shown = {name: fields[name].label for name in ("format", "source_column", "target_column", "weight", "separator")}
    assert list(shown.values()) == ["A list of edges", "by", "of", "None", "Comma"]
    assert "3 accounts and 3 links" in picker.outcome.value
    fields["weight"].value, fields["repeats"].value = "likes", "sum"
    fields["nodes"].value = str(write("id,name,nick / a,Ann,Annie / b,Bob,Bobby", "people.csv"))
    filters.column.value, filters.value.value = "kind", "reply"
    filters.add()
    bench.wait()
    filters.column.value, filters.test.value, filters.value.value = "year", "range", "2020"
    filters.add()
    bench.wait()
    assert (fields["node_id"].value, fields["node_name"].value) == ("id", "name")
    fields["node_name"].value = "nick"
    bench.wait()
    assert "<td>Annie</td><td>—</td><td>Bobby</td><td>6</td>" in picker.outcome.value
    picker.open_file()
    bench.wait()
    assert picker.layout.display == "none"
    bench.save(tmp_path / "work.json")
    again = Workbench.from_state(tmp_path / "work.json")
    assert again.graph.edge_frame().to_numpy().tolist() == [["a", "b", 6], ["b", "c", 1]]
    again.close()


def test_a_question_is_answered_by_a_button(panel, write):
    bench, picker = panel(write("1,2,3 / 2,3,-1 / 3,4,1"))
    assert "=" not in picker.warnings.children[0].children[0].value.partition(">")[2]
    picker.warnings.buttons["Keep only the positive links"].click()
    bench.wait()
    assert not picker.warnings.children
    assert "4 accounts and 2 links" in picker.outcome.value


def test_a_guess_stays_in_view_until_it_is_answered(panel, write):
    bench, picker = panel(write("userID,artistID / 1,2 / 2,1 / 2,3"))
    picker.open_file()
    bench.wait()
    assert bench.graph.n_nodes == 5
    bench.warnings.buttons["They are one kind"].click()
    bench.wait()
    assert (bench.graph.n_nodes, bench.warnings.children) == (3, ())


@pytest.fixture
def lone_picker():
    """Makes a picker with no workbench, and the list of what it opens."""

    def lone_picker():
        opened = []
        return DataPicker(opened.append), opened

    return lone_picker


def test_one_click_opens_a_recent_file_with_its_options(lone_picker, write, tmp_path):
    picker, _ = lone_picker()
    picker.path.value = str(write(LOG, "log.csv"))
    picker.runner.wait()
    picker.form.choose({"directed": True, "where": {"year": (2020, None)}, "repeats": "sum"})
    picker.open_file()
    picker.runner.wait()
    gone = ex.read_graph(write("a,b", "gone.csv"))
    ex.Index.build(gone, hashes=8).save(tmp_path / "a.index")
    for origin in (
        {"index": tmp_path / "a.index"},
        gone.origin,
        {"dataset": "karate"},
        {"index": tmp_path / "a.index"},
    ):
        picker.remember(origin)
    (tmp_path / "gone.csv").unlink()
    later, opened = lone_picker()
    assert [button.description for button in later.recent.children] == ["a.index", "log.csv"]
    for _ in range(2):
        later.recent.children[1].click()
        later.runner.wait()
    assert opened[0].edge_frame().to_numpy().tolist() == [["a", "b", 2], ["b", "c", 1], ["c", "a", 1]]
    assert opened[1].path == tmp_path / "a.index"


@pytest.mark.parametrize("damage", ["{", '{"format": "community-explorer recent", "version": 1, "opened": [3]}', None])
def test_a_damaged_or_unwritable_list_of_recent_files_stops_nothing(lone_picker, write, damage):
    write("a file in the folder's place", "work") if damage is None else write(damage, "work/recent.json")
    picker, opened = lone_picker()
    picker.path.value = str(write("a,b / b,c"))
    picker.open_file()
    picker.runner.wait()
    assert (opened[0].n_edges, len(picker.recent.children)) == (2, int(damage is not None))


@pytest.mark.parametrize(
    ("text", "options", "lines"),
    [
        ("z,y / m,m / b,a", {}, ["z — y", "(no link)", "b — a"]),
        ("from,to,weight / z,y,2 / y,b,0 / b,a,1.5", {"directed": True}, ["z → y 2", "(no link)", "b → a 1.5"]),
        ("from,to,kind / z,y,like / z,y,reply", {"where": {"kind": "reply"}}, ["(no link)", "z — y"]),
        (",z,y,b / z,0,1,1 / y,0,0,0 / b,0,1,0", {}, ["z → y, b", "(no link)", "b → y"]),
        ("userID,artistID / 2,1 / 1,2", {}, ["2 — 1", "1 — 2"]),
        ("*Vertices 3 / *Arcs / 3 2 / 1 2", {}, ["3 → 2", "1 → 2"]),
    ],
)
def test_the_preview_shows_what_each_row_of_the_file_becomes(lone_picker, write, text, options, lines):
    picker, _ = lone_picker()
    picker.path.value = str(write(text))
    picker.form.choose(options)
    picker.runner.wait()
    rows = re.findall("<tr>(<td>.*?)</tr>", picker.outcome.value)
    assert [" ".join(re.findall("<td>([^<]+)", row)) for row in rows] == lines
