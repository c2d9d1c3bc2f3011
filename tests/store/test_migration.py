"""The files of earlier releases lose nothing on becoming projects."""

import json

import pytest

import explorer as ex
from tests.helpers import STORED

LABELS = '{"format": "community-explorer labels", "version": 1}\n'


@pytest.fixture(scope="module")
def follows():
    return ex.read_graph(STORED / "follows.csv")


@pytest.fixture
def workbench(tmp_path):
    """Writes the stored workbench of version 3, with changes."""

    def workbench(of_map=(), **changes):
        saved = json.loads((STORED / "v3.workbench.json").read_text()) | changes
        saved["tabs"]["map"].update(of_map)
        (tmp_path / "work.json").write_text(json.dumps(saved))
        return tmp_path / "work.json"

    return workbench


def test_a_kept_community_keeps_how_each_account_was_decided(workbench, follows):
    decided = {"jazz": "seed", "ann": "label", "bo": "auto", "chess": "label", "cy": "exclusion"}
    path = workbench(kept={"Music": {"accounts": list(decided), "in": 3, "by": list(decided.values())}})
    music = ex.Project(path, follows)["Music"]
    assert (music.seeds, music.answers, music.excluded) == (["jazz"], {"ann": "yes", "chess": "no"}, ["cy"])
    assert set(music.community) == {"jazz", "ann", "bo"}


@pytest.mark.parametrize(("anchor", "name"), [("chess", "Around chess"), (None, "Around jazz")])
def test_the_open_search_keeps_its_seeds_exclusions_and_answers(workbench, follows, anchor, name):
    of_map = {"anchor": anchor, "answers": {"bo": "yes", "7": "no"}}
    search = ex.Project(workbench(of_map, seeds=["jazz", "blue", "bo"], excluded=["cy"]), follows)[name]
    assert (search.seeds, search.excluded, search.answers) == (["jazz", "blue"], ["cy"], {"bo": "yes", "7": "no"})


def test_a_search_whose_seeds_were_cleared_keeps_its_first_seed(workbench, follows):
    search = ex.Project(workbench({"answers": {"bo": "yes"}}, seeds=[]), follows)["Around jazz"]
    assert (search.seeds, search.answers) == (["jazz"], {"bo": "yes"})


def test_blank_lines_are_not_damage(write):
    labels = ex.Labels(write(LABELS + '\n[["ann", "Band", "bo", "yes"]]\n', "my.labels"))
    assert (list(labels), labels.damaged_lines) == ([("ann", "Band", "bo", "yes")], [])


def test_an_earlier_backup_is_not_written_over(write, tmp_path):
    backup = write(LABELS + '[["ann", "Band", "cy", "no"]]', "my.labels.bak")
    path = write(LABELS + '[["ann", "Band", "bo", "yes"]]', "my.labels")
    before = backup.read_bytes(), path.read_bytes()
    ex.Labels(path).set("ann", "di", "yes")
    assert (backup.read_bytes(), (tmp_path / "my.labels.bak1").read_bytes()) == before


def test_answers_on_other_data_are_not_taken_from_the_label_file(workbench, follows, karate, tmp_path):
    ex.Project(tmp_path / "shared.labels", karate).add("Club", seeds=[1])
    assert ex.Project(workbench({"label_file": "shared.labels"}), follows).names == ["Pair", "Around jazz"]
