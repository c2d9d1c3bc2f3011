import pytest
from explorer_widgets import Workbench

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
    assert "3 accounts and 3 edges" in picker.outcome.value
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
    assert "=" not in picker.doubts.children[0].children[0].value.partition(">")[2]
    picker.doubts.buttons["Keep only the positive ties"].click()
    bench.wait()
    assert not picker.doubts.children
    assert "4 accounts and 2 edges" in picker.outcome.value


def test_a_guess_stays_in_view_until_it_is_answered(panel, write):
    bench, picker = panel(write("userID,artistID / 1,2 / 2,1 / 2,3"))
    picker.open_file()
    bench.wait()
    assert bench.graph.n_nodes == 5
    bench.warnings.buttons["They are one kind"].click()
    bench.wait()
    assert (bench.graph.n_nodes, bench.warnings.children) == (3, ())
