import copy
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
    assert again.result.positions.round().tolist() == pytest.approx(shown.positions.round(), abs=1)
    again.map.graph_view.bridge._on_offer(0, again.map.graph_view.bridge.scene["version"])  # the way out of the group
    assert len(again.result) == 22


def test_a_file_that_does_not_fit_is_refused_and_left_alone(open_bench, karate, tmp_path):
    path = tmp_path / "work.json"
    open_bench(karate, seeds=[30]).save(path)
    good = path.read_text()
    for text, data, message in (
        (good, None, "data from memory"),
        (good[:60], karate, "cut short"),
        (good.replace('"version": 1', '"version": 2'), karate, "Upgrade"),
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


def test_each_data_set_keeps_its_own_work(open_bench, write, tmp_path):
    path, other = tmp_path / "work.json", write("1,2 / 2,3 / 3,4 / 4,1")
    bench = open_bench(ex.datasets.load("karate"), seeds=[1], state=path)
    bench.picker.path.value = str(other)
    bench.picker.open_file()
    bench.wait()
    assert bench.seeds == []
    bench.seeds = [3]
    bench.load(ex.datasets.load("karate"))
    assert bench.seeds == [1]
    bench.load(other)
    bench.wait()
    assert open_bench(ex.datasets.load("karate"), seeds=[9], state=path, reopen=True).seeds == [3]
    last = open_bench(ex.datasets.load("karate"), seeds=[9], state=path)
    assert last.seeds == [1]
    last.wait()
    assert open_bench(other, state=path).seeds == [3]


def test_work_outlasts_a_change_to_the_file_and_its_loss(open_bench, write, karate, tmp_path):
    path, edges = tmp_path / "work.json", write("a,b / b,c")
    open_bench(edges, seeds=["c"], state=path).wait()
    edges.write_text("a,b\nb,c\nc,d\n")
    bench = open_bench(edges, state=path)
    bench.wait()
    assert bench.seeds == ["c"]
    edges.write_text("a,b\nb,e\n")
    assert "The data no longer has c." in open_bench(edges, state=path).message
    edges.unlink()
    with pytest.warns(UserWarning, match="could not be opened again"):
        open_bench(karate, state=path, reopen=True).wait()
    edges.write_text("a,b\nb,c\n")
    assert open_bench(edges, state=path).seeds == ["c"]


def test_an_earlier_version_survives_being_opened_with_other_data(open_bench, karate, tmp_path):
    path = tmp_path / "work.json"
    path.write_bytes((STORED / "v1.workbench.json").read_bytes())
    other = open_bench(karate, seeds=[1], state=path)
    assert (other.result.ids[0], other.project.names) == (1, [])
    own = open_bench(ex.read_graph(STORED / "follows.csv"), state=path)
    assert (own.seeds, list(own.friends.labels)) == (["jazz"], [("ann", "Music", "jazz", "yes")])


def test_format_version_3_opens(open_bench):
    bench = open_bench(ex.read_graph(STORED / "follows.csv"))
    bench.restore(STORED / "v3.workbench.json")
    picture = bench.result
    assert (picture.group_names[0], picture.colors[picture.groups.argmin()]) == ("Music", "#FF0000")
    assert (picture.positions[0].tolist(), picture.to_frame().name[picture.is_pinned].tolist()) == ([5, 7], ["7"])
    assert bench.communities().id.tolist() == ["jazz", "chess"]


def test_a_saved_view_without_answers_does_not_take_on_those_of_another_file(open_bench, tmp_path):
    plain = json.loads((STORED / "v3.workbench.json").read_text()) | {"edits": {}, "kept": {}}
    answered = copy.deepcopy(plain)
    answered["tabs"]["map"]["answers"] = {"chess": "no"}
    benches = []
    for name, saved in (("plain.json", plain), ("answered.json", answered)):
        (tmp_path / name).write_text(json.dumps(saved))
        benches.append(open_bench(ex.read_graph(STORED / "follows.csv")))
        benches[-1].restore(tmp_path / name)
    assert [(bench.seeds, bench.negatives) for bench in benches] == [(["jazz"], []), (["jazz"], ["chess"])]


def test_a_colour_given_to_the_friends_with_a_yes_outlasts_their_new_name(open_bench, tmp_path):
    saved = json.loads((STORED / "v3.workbench.json").read_text())
    recoloured = {"members": ["Labelled yes"], "name": None, "colour": "#123456"}
    saved["edits"]["groups in friends"] = {"groups": [recoloured], "positions": {}, "pinned": [], "colours": {}}
    (tmp_path / "saved.json").write_text(json.dumps(saved))
    bench = open_bench(ex.read_graph(STORED / "follows.csv"))
    bench.restore(tmp_path / "saved.json")
    bench.friends.observer = "ann"
    bench.friends.label("jazz")
    picture = bench.friends.picture
    assert picture.colors[picture.ids.index("jazz")] == "#123456"


def test_a_saved_copy_does_not_revive_a_withdrawn_answer(open_bench, karate, tmp_path):
    bench = open_bench(karate, seeds=[1], project=tmp_path / "my.project")
    bench.map.label([2, 3, 4], "yes")
    bench.save(tmp_path / "copy.json")
    bench.map.label(2, None)
    bench.map.label(3, "no")
    (name,) = bench.project.names
    bench.restore(tmp_path / "copy.json")
    assert (bench.project.names, bench.project[name].answers) == ([name], {3: "no", 4: "yes"})


def test_a_kept_list_is_exported_with_who_is_in_and_out_and_by_what(open_bench, karate, tmp_path):
    club = ex.Project(tmp_path / "my.project", karate).add("Club", seeds=[1])
    club.answer(2, "yes")
    club.answer(34, "no")
    club.excluded, club.cut = [33], 4
    club.keep()
    confirmed, chosen = club.community.ids[2:]
    club.answer(confirmed, "yes")
    club.seeds = [1, 17]
    table = open_bench(karate, project=tmp_path / "my.project").communities()
    assert table[["id", "member", "by"]].to_numpy().tolist() == [
        [1, "in", "seed"],
        [17, "in", "seed"],
        [2, "in", "label"],
        [confirmed, "in", "label"],
        [chosen, "in", "auto"],
        [34, "out", "label"],
        [33, "out", "exclusion"],
    ]


@pytest.mark.parametrize(("accounts", "is_taken"), [([1, 2, 99], True), ([1, 98, 99], False)])
def test_a_label_file_is_for_the_data_that_has_most_of_its_accounts(open_bench, karate, tmp_path, accounts, is_taken):
    ex.Labels(tmp_path / "my.labels").set(3, accounts, "yes")
    assert bool(open_bench(karate, state=tmp_path / "my.labels").project.names) == is_taken
