"""Stored work comes back on the graph that it was made from, whichever release read the file."""

import json
import shutil

import pytest

import explorer as ex
from explorer.project.data import open_data
from tests.helpers import STORED, edges_of

ROWS = "source,target,weight / a,b,2 / b,c,0 / c,a,1"
WITH_ZEROS, WITHOUT = {("a", "b"), ("b", "c"), ("c", "a")}, {("a", "b"), ("c", "a")}


def released_workbench(source, fingerprint=None, **changes):
    """The first release stored no fingerprint, and took rows of weight 0 for edges."""
    saved = json.loads((STORED / "v1.workbench.json").read_text())
    saved |= {"data": {"source": str(source), "directed": True}, "seeds": ["a"], "excluded": []}
    saved |= {"version": 2, "fingerprint": fingerprint} if fingerprint else {}
    (path := source.with_name("work.json")).write_text(json.dumps(saved | changes))
    return path


def fingerprint_of(pairs):
    return ex.read_graph(sorted(pairs), directed=True).fingerprint


@pytest.mark.parametrize(("pairs", "is_marked"), [(WITH_ZEROS, False), (WITH_ZEROS, True), (WITHOUT, True)])
def test_released_work_reopens_on_its_own_graph_and_stays_on_it(write, pairs, is_marked):
    path = released_workbench(source := write(ROWS), fingerprint_of(pairs) if is_marked else None)
    assert edges_of(open_data(source, None, path)) == pairs
    project = ex.Project(path)
    assert edges_of(project.data) == pairs
    project.add("Later", seeds=["b"])
    assert edges_of(ex.Project(path).data) == edges_of(open_data(source, path)) == pairs


def test_so_does_work_on_an_index(write, tmp_path):
    source = write(ROWS)
    ex.Index.build(ex.read_graph(sorted(WITH_ZEROS), directed=True), hashes=8).save(index := tmp_path / "a.index")
    origin = {"index": str(index), "graph": {"source": str(source), "directed": True}}
    assert edges_of(ex.Project(released_workbench(source, data=origin)).data.graph) == WITH_ZEROS


def test_a_copy_of_the_file_is_known_by_its_fingerprint(write, tmp_path):
    path = released_workbench(source := write(ROWS), fingerprint_of(WITH_ZEROS))
    (tmp_path / "copies").mkdir()
    with pytest.warns(ex.GuessWarning, match="as it was when this work was stored"):
        assert edges_of(open_data(shutil.copy(source, tmp_path / "copies"), path)) == WITH_ZEROS
    other = open_data(write(ROWS + " / c,d,1", "other/edges.csv"), path)
    assert (other.directed, other.n_edges) == (False, 3)


def test_a_changed_file_keeps_its_options_while_they_fit(write, tmp_path):
    source = write("u,v,w / a,b,c / b,c,a")
    graph = ex.read_graph(source, directed=True, source_column="u", target_column="w")
    ex.Project(path := tmp_path / "my.project", graph).add("One", seeds=["a"])
    assert edges_of(open_data(write("u,v,w / a,b,c / b,c,d"), path)) == {("a", "c"), ("b", "d")}
    assert open_data(write("source,target / a,b"), path).n_edges == 1


@pytest.mark.parametrize("damage", [{"source": None}, {"nodes": []}, {"index": {}}, {"where": 7}, {"dataset": []}])
def test_a_damaged_account_of_the_data_is_a_clear_error(write, damage):
    source = write(ROWS)
    with pytest.raises(ex.InputError):
        ex.Project(released_workbench(source, data={"source": str(source)} | damage))


@pytest.mark.parametrize("place", ["edges.csv", "data/edges.csv"])
def test_data_that_moved_with_the_project_is_found_beside_it_or_in_its_folder(write, tmp_path, place):
    graph = ex.read_graph(write("source,target / a,b", f"before/{place}"))
    ex.Project(tmp_path / "before/my.project", graph).add("One", seeds=["a"])
    moved = (tmp_path / "before").rename(tmp_path / "after")
    assert edges_of(ex.Project(moved / "my.project").data) == {("a", "b")}


def test_data_that_is_still_there_wins_over_a_namesake_beside_the_project(write, tmp_path):
    graph = ex.read_graph(write("source,target / a,b", "data/edges.csv"))
    ex.Project(path := tmp_path / "work/my.project", graph).add("One", seeds=["a"])
    write("source,target / a,z", "work/edges.csv")
    assert edges_of(ex.Project(path).data) == {("a", "b")}


def test_an_index_that_was_opened_without_its_graph_is_opened_so_again(tmp_path, karate):
    ex.Index.build(karate, hashes=8).save(tmp_path / "my.index")
    ex.Project(tmp_path / "my.project", tmp_path / "my.index").add("One", seeds=[1])
    again = ex.Project(tmp_path / "my.project").data
    assert (len(again), again.graph) == (34, None)


def test_a_column_is_not_taken_for_a_file_of_its_name_beside_the_project(write, tmp_path):
    graph = ex.read_graph(write("u,v,w / a,b,c"), source_column="u", target_column="w")
    ex.Project(tmp_path / "my.project", graph).add("One", seeds=["a"])
    write("", "w")
    assert edges_of(ex.Project(tmp_path / "my.project").data) == {("a", "c")}
