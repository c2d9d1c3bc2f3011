import json
import shutil

import numpy as np
import pandas as pd
import pytest

import explorer as ex
from tests.helpers import STORED


@pytest.fixture
def path(tmp_path):
    return tmp_path / "my.project"


@pytest.fixture
def jazz(path, network):
    jazz = ex.Project(path, network).add("Jazz", seeds=[3, 4])
    jazz.answer([5, 6], "yes")
    jazz.answer(600, "no")
    return jazz


def test_a_list_is_what_detect_makes_of_its_seeds_and_answers(jazz, path, network):
    jazz.evidence, jazz.excluded = ["bio"], [7]
    found = ex.detect(network, [3, 4, 5, 6], negatives=[600], exclude=[7], evidence=["bio"])
    again = ex.Project(path, network)["Jazz"]
    assert (again.seeds, again.answers) == ([3, 4], {5: "yes", 6: "yes", 600: "no"})
    assert again.community.ids == found.ids and (again.community.confidence == found.confidence).all()
    jazz.cut = 12
    assert again.community.ids == found.cut(12).ids
    jazz.cut = 1
    assert set(again.community) == {3, 4, 5, 6}


def test_looking_never_writes(jazz, path, network):
    before = path.stat().st_mtime_ns, path.read_bytes()
    again = ex.Project(path, ex.read_graph(network.edge_frame()[:-1], directed=True))
    _ = again.to_frame(), again["Jazz"].to_frame(), again["Jazz"].why(9), repr(again), list(ex.Labels(path))
    assert (path.stat().st_mtime_ns, path.read_bytes()) == before


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda project: project["Jazz"].answer([7, "nobody"], "no"), "Unknown account 'nobody'"),
        (lambda project: project["Jazz"].answer(7, "perhaps"), "yes, no, skip"),
        (lambda project: project["Jazz"].answer([3, 4, 5, 6], "no"), "last seed"),
        (lambda project: project["Jazz"].note(7, "\ud800"), "not valid Unicode"),
        (lambda project: project["Jazz"].copy(" Jazz "), "already a list"),
        (lambda project: project["Jazz"].rename(" "), "Give the list a name"),
        (lambda project: setattr(project["Jazz"], "cut", 0), "cut must be"),
        (lambda project: setattr(project["Jazz"], "evidence", ["boi"]), "no attribute 'boi'"),
        (lambda project: project.add("Jazz", seeds=[1]), "already a list"),
        (lambda project: project.add("Other", seeds=["nobody"]), "Unknown seed"),
        (lambda project: project["Jaz"], "There are: Jazz"),
        (lambda project: project.undelete(), "No list has been deleted"),
        (lambda project: ex.save(project.to_frame(), project.path), "is not written over|Cannot write"),
    ],
)
def test_a_refused_change_leaves_no_trace(jazz, path, network, change, message):
    project, before = ex.Project(path, network), path.read_bytes()
    with pytest.raises(ex.InputError, match=message):
        change(project)
    assert (path.read_bytes(), project["Jazz"].answers) == (before, jazz.answers)


def test_a_change_that_cannot_be_written_is_not_shown(jazz, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(ex.InputError, match="No space left"):
        patch.setattr("os.fsync", full_disk)
        jazz.answer(7, "no")
    assert 7 not in jazz.answers


def test_undo_outlasts_a_restart_but_leaves_another_notebooks_answers(jazz, path, network):
    other = ex.Project(path, network)["Jazz"]
    jazz.answer(7, "yes")
    other.answer(5, "no")
    assert (other.undo(), other.undo()) == ([5], [600])
    assert jazz.answers == {5: "yes", 6: "yes", 7: "yes"}
    other.answer(7, "no")
    assert jazz.undo() == [] and jazz.answers[7] == "no"


def test_a_no_outweighs_a_seed_until_it_is_undone(jazz):
    jazz.answer(3, "no")
    assert jazz.seeds == [4] and 3 not in jazz.community
    jazz.undo()
    assert jazz.seeds == [3, 4]
    jazz.seeds = [600]
    assert (jazz.seeds, jazz.answers) == ([600], {5: "yes", 6: "yes"})


def test_lists_are_renamed_copied_deleted_and_brought_back(jazz, path, network):
    project = ex.Project(path, network)
    project["Jazz"].copy("Second").answer(5, "no")
    project["Jazz"].rename("First")
    assert (jazz.name, jazz.answers[5], project["Second"].answers[5]) == ("First", "yes", "no")
    project.delete("Second")
    project.delete("First")
    with pytest.raises(ex.InputError, match="has been deleted"):
        jazz.answer(8, "yes")
    project.add("First", seeds=[9])
    back = ex.Project(path, network).undelete()
    assert (project.names, project.deleted, back.answers) == (["First (2)", "First"], ["Second"], jazz.answers)


def test_a_kept_list_changes_only_by_hand_until_it_is_updated(jazz, path, network):
    before = jazz.to_frame()
    jazz.keep()
    jazz.answer(list(range(700, 710)), "yes")
    jazz.answer(before.id.iloc[-1], "no")
    assert set(jazz.community) == {*before.id[:-1], *range(700, 710)}
    assert (jazz.to_frame().set_index("id").Confidence[before.id[:-1]] == before.Confidence[:-1].to_numpy()).all()
    kept = jazz.community.ids
    jazz.update()
    yes, no = ([node for node, answer in jazz.answers.items() if answer == said] for said in ("yes", "no"))
    assert set(jazz.community) == set(ex.detect(network, [3, 4, *yes], negatives=no)) != set(kept)
    assert ex.Project(path, network).undelete().community.ids == kept


def test_missing_accounts_are_named_and_come_back(jazz, path, network):
    edges = network.edge_frame()
    jazz.note(5, "Plays bass")
    smaller = ex.read_graph(edges[~edges.source.isin([3, 5]) & ~edges.target.isin([3, 5])], directed=True)
    there = ex.Project(path, smaller)["Jazz"]
    assert (there.missing, there.seeds, "no longer has" in there.why(5)) == ([3, 5], [4], True)
    assert there.community.ids == ex.detect(smaller, [4, 6], negatives=[600]).ids
    assert there.answers_frame().id.tolist() == ["5", "6", "600", "3", "4"]
    there.seeds = [4, 8]
    assert (jazz.missing, sorted(jazz.seeds), jazz.answers[5], jazz.notes) == ([], [3, 4, 8], "yes", {5: "Plays bass"})


def test_an_answer_about_an_item_never_passes_to_the_user_of_the_same_number(path):
    listens = [(user, item) for user in range(1, 6) for item in range(2, 9)]
    before = ex.Project(path, ex.read_graph(listens, bipartite=True)).add("Bands", seeds=[8])
    before.answer([2, 1], "no")  # item 2, and user 1
    changed = ex.read_graph([(user, 1 if item == 2 else item) for user, item in listens], bipartite=True)
    after = ex.Project(path, changed)["Bands"]
    assert (after.missing, after.answers) == ([2], {ex.SourceId(1): "no"})


def test_work_on_a_graph_opens_on_its_index_and_after_a_move(tmp_path, network):
    folder = tmp_path / "before"
    folder.mkdir()
    network.edge_frame().to_csv(folder / "follows.csv", index=False)
    graph = ex.read_graph(folder / "follows.csv", directed=True)
    ex.Project(folder / "my.project", graph).add("Jazz", seeds=[3]).answer(600, "no")
    ex.Index.build(graph).save(tmp_path / "my.index")
    moved = folder.rename(tmp_path / "after") / "my.project"
    assert ex.Project(moved).data.fingerprint == graph.fingerprint
    on_index = ex.Project(moved, tmp_path / "my.index")["Jazz"]
    assert on_index.community.ids == ex.detect(ex.Index.open(tmp_path / "my.index"), [3], negatives=[600]).ids


def test_data_that_has_little_in_common_is_warned_of(jazz, path):
    with pytest.warns(UserWarning, match="little in common"):
        assert ex.Project(path, ex.datasets.generated(1200, random_state=5)).names == ["Jazz"]


def test_the_export_says_who_decided_and_names_the_seeds(jazz, network, tmp_path):
    jazz.note(5, "=1+1")
    jazz.save(tmp_path / "jazz.csv")
    table, found = pd.read_csv(tmp_path / "jazz.csv"), jazz.community
    assert table.id.tolist() == list(found.ids) and table.Account.tolist() == list(found.names)
    assert table["Decided by"].tolist() == ["you"] * 4 + ["model"] * (len(found) - 4)
    assert np.allclose(table.Confidence, found.confidence, atol=1e-4)
    assert set(table.Seeds) == {f"{network.name(3)}, {network.name(4)}"} and table.Note[2] == "'=1+1"
    drawn = ex.community_map(network, [3, 4, 5, 6], negatives=[600], size=20).to_frame()
    assert table["Closest seed"][4:24].tolist() == [network.name(seed) for seed in drawn.closest_seed[4:]]


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_an_exported_list_and_its_answers_import_whole(jazz, path, network, tmp_path, suffix):
    jazz.note(5, "=1+1")
    jazz.excluded = [8]
    project = ex.Project(path, network)
    jazz.save(tmp_path / f"list.{suffix}")
    columns = ["id", "Decided by", "Confidence", "Note"]
    assert project.import_list(tmp_path / f"list.{suffix}").to_frame()[columns].equals(jazz.to_frame()[columns])
    ex.save(jazz.answers_frame(), tmp_path / f"answers.{suffix}")
    again = project.import_list(tmp_path / f"answers.{suffix}")
    assert (again.seeds, again.answers, again.notes, again.excluded) == (jazz.seeds, jazz.answers, jazz.notes, [8])


def test_plain_ids_and_names_import_and_a_bad_file_does_not(path, network, write):
    project = ex.Project(path, network)
    imported = project.import_list(write(f"7 / {network.name(9)} / Nobody At All", "mine.txt"))
    assert (imported.name, imported.answers, imported.missing) == ("mine", {7: "yes", 9: "yes"}, ["Nobody At All"])
    for text, message in (
        ("id,answer / 7,yes / 8,perhaps", "row 2: expected yes"),
        ("id,answer / 7,yes / 7,no", "both yes and no"),
        ("7,yes / 8,no", "no headings"),
        ("Nobody / Else", "names no account"),
    ):
        with pytest.raises(ex.InputError, match=message):
            project.import_list(write(text))
    assert project.names == ["mine"]


def test_why_an_account_is_in_or_missing(jazz):
    found = jazz.community
    outside = found.ranking(len(found) + 3).ids[-1]
    assert f"number {len(found) + 3}" in jazz.why(outside) and jazz.why(outside).startswith("Not in the list")
    assert jazz.why(found[9]).startswith(f"In the list: it is number 10, with confidence {found.confidence[9]:.2f}")


def test_a_circle_of_friends_is_a_list(path, network):
    view, labels = ex.ego_view(network, 3), ex.Labels(path)
    labels.set(3, view.top_positives(3), "yes", circle="Band")
    project = ex.Project(path, network)
    (band,) = (project[name] for name in project)
    band.answer(view.friends[-1], "no")
    assert set(band.community) == set(view.circles(labels).query("member == 'in'").id)
    band.rename("Trio")
    assert labels.get(3, "no", circle="Trio") == [str(view.friends[-1])]


def test_a_damaged_or_newer_file_is_refused_with_the_place(jazz, path, network):
    good = path.read_text()
    for text, message in (
        (good[:200], "cut short"),
        (good.replace('"600": "no"', '"600": "nope"'), r"damaged.*lists\[0\]\.answers"),
        (good.replace('"version": 1', '"version": 2'), "Upgrade"),
        ("a,b\n1,2\n", "not a Community Explorer project"),
    ):
        path.write_text(text)
        with pytest.raises(ex.InputError, match=message):
            ex.Project(path, network)
        assert path.read_text() == text


def test_an_older_copy_put_in_its_place_loses_and_revives_nothing(jazz, path, network):
    older = path.read_bytes()
    jazz.answer(7, "yes")
    path.write_bytes(older)
    jazz.answer(8, "no")
    assert ex.Project(path, network)["Jazz"].answers == {5: "yes", 6: "yes", 7: "yes", 600: "no", 8: "no"}


def test_format_version_1_opens(tmp_path):
    project = ex.Project(shutil.copy(STORED / "v1.project", tmp_path), ex.read_graph(STORED / "follows.csv"))
    music = project["Music"]
    assert (project.names, project.deleted) == (["Music", "Kept"], ["Old"])
    assert (music.seeds, music.answers, music.notes) == (["jazz"], {"ann": "yes", "chess": "no"}, {"ann": "Sings"})
    assert (music.cut, project["Kept"].is_kept, music.undo()) == (3, True, ["chess"])


def test_an_earlier_workbench_and_its_label_file_open_whole_as_a_project(tmp_path):
    path, saved = tmp_path / "work.json", json.loads((STORED / "v3.workbench.json").read_text())
    saved["seeds"] = ["jazz", "bo"]
    saved["tabs"]["map"] |= {"answers": {"bo": "yes", "cy": "no", "blue": "no"}, "label_file": "old.labels"}
    path.write_text(json.dumps(saved))
    later = [["(map)", "Around jazz", "cy", None], ["(map)", "Around chess", "cy", "yes"], ["ann", "Band", "bo", "no"]]
    (tmp_path / "old.labels").write_text('{"format": "community-explorer labels", "version": 1}\n' + json.dumps(later))
    graph, earlier = ex.read_graph(STORED / "follows.csv"), path.read_bytes()
    ex.Project(path, graph).add("New")
    (tmp_path / "old.labels").unlink()
    project = ex.Project(path, graph)
    assert {name: (project[name].seeds, project[name].answers) for name in project} == {
        "Pair": (["jazz", "chess"], {}),
        "Around jazz": (["jazz"], {"bo": "yes", "blue": "no"}),
        "Around chess": (["chess"], {"cy": "yes"}),
        "Band (friends of ann)": ([], {"bo": "no"}),
        "New": ([], {}),
    }
    assert (tmp_path / "work.json.bak").read_bytes() == earlier


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_earlier_workbench_with_any_entry_gone_or_wrong_opens_or_says_that_it_is_damaged(tmp_path, version):
    def spoilt(value):
        for key in value if isinstance(value, dict) else ():
            yield {name: each for name, each in value.items() if name != key}
            yield from ({**value, key: wrong} for wrong in ([[1]], *spoilt(value[key])))

    path, refused = tmp_path / "work.json", 0
    for saved in spoilt(json.loads((STORED / f"v{version}.workbench.json").read_text())):
        path.write_text(json.dumps(saved))
        try:
            ex.Labels(path)
        except ex.InputError as error:
            refused += str(path) in str(error)
    assert refused > 10
