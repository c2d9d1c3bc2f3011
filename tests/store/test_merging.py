"""Two copies of the same work are merged without losing an answer, or bringing one back."""

import pytest

import explorer as ex


@pytest.fixture
def path(tmp_path):
    return tmp_path / "my.project"


def test_a_notebook_that_saw_an_answer_and_a_note_does_not_revive_them(karate, path):
    ours = ex.Project(path, karate).add("Club", seeds=[1])
    ours.answer([2, 3], "yes")
    ours.note(3, "Treasurer")
    theirs = ex.Project(path, karate)["Club"]
    theirs.answer(2, None)
    theirs.note(3, "")
    ours.answer(4, "no")
    assert (theirs.answers, theirs.notes) == ({3: "yes", 4: "no"}, {})


def test_a_replaced_file_gets_back_the_lists_and_notes_that_it_lacks(karate, path):
    project = ex.Project(path, karate)
    club = project.add("Club", seeds=[1])
    older = path.read_bytes()
    club.note(3, "Treasurer")
    project.add("Officers", seeds=[34]).answer(33, "yes")
    project.add("Dropped", seeds=[5])
    project.delete("Dropped")
    path.write_bytes(older)
    ex.Project(path, karate).add("Officers", seeds=[30])
    club.answer(2, "no")
    again = ex.Project(path, karate)
    assert {name: (again[name].seeds, again[name].answers, again[name].notes) for name in again} == {
        "Club": ([1], {2: "no"}, {3: "Treasurer"}),
        "Officers": ([30], {}, {}),
        "Officers (2)": ([34], {33: "yes"}, {}),
    }
    assert again.deleted == ["Dropped"]


def test_a_circle_that_two_copies_began_apart_becomes_one(path, tmp_path):
    ours, theirs = ex.Labels(path), ex.Labels(tmp_path / "other.labels")
    ours.set("ann", ["bo", "cy"], "yes")
    theirs.set("ann", ["cy", "di"], "no")
    path.write_bytes(theirs.path.read_bytes())
    assert (ours.circles("ann"), ours.get("ann", "yes"), ours.get("ann", "no")) == (["My circle"], ["bo"], ["cy", "di"])


def test_a_deleted_circle_gives_no_answer_to_a_new_one_of_its_name(karate, path, tmp_path):
    project, other = ex.Project(path, karate), ex.Project(tmp_path / "other.project", karate)
    for each, member in ((project, 2), (other, 3)):
        each.add("Club", seeds=[1])
        ex.Labels(each.path).set(1, member, "yes", circle="Band")
    project.delete("Band (friends of 1)")
    path.write_bytes(other.path.read_bytes())
    assert project["Band (friends of 1)"].answers == {3: "yes"}
    assert project.undelete().answers == {2: "yes"}
    assert sorted(ex.Labels(path).circles(1)) == ["Band", "Band (2)"]


def test_a_deleted_file_is_written_again_even_by_a_change_that_changes_nothing(karate, path):
    club = ex.Project(path, karate).add("Club", seeds=[1])
    club.answer(2, "yes")
    path.unlink()
    club.cut = None
    assert ex.Project(path, karate)["Club"].answers == {2: "yes"}


def test_a_file_replaced_by_work_on_other_data_ends_up_with_both(karate, path, tmp_path):
    pair = ex.read_graph([("ann", "bo")])
    club = ex.Project(path, karate).add("Club", seeds=[1])
    ex.Project(tmp_path / "other.project", pair).add("Pair", seeds=["ann"])
    path.write_bytes((tmp_path / "other.project").read_bytes())
    club.answer(2, "yes")
    assert (ex.Project(path, pair).names, ex.Project(path, karate)["Club"].answers) == (["Pair"], {2: "yes"})


def test_a_change_that_changes_nothing_does_not_write(karate, path, monkeypatch):
    club = ex.Project(path, karate).add("Club", seeds=[1])
    monkeypatch.setattr("os.fsync", lambda _: pytest.fail("it wrote"))
    club.cut, club.seeds = None, [1]
    club.note(2, "")
    club.rename("Club")
