import subprocess
import sys

import pytest

import explorer as ex
from tests.helpers import STORED


@pytest.fixture
def labels(tmp_path):
    return ex.Labels(tmp_path / "my.labels")


def test_circles_overlap_and_undo_goes_step_by_step(labels):
    labels.set("me", ["a", "b"], "yes", circle="work")
    labels.set("me", "a", "yes", circle="home")
    labels.set("me", "b", "no", circle="work")
    assert (labels.circles("me"), labels.get("me", "yes", circle="work")) == (["work", "home"], ["a"])
    labels.undo()
    labels.undo()
    assert [label[1:] for label in ex.Labels(labels.path)] == [("work", "a", "yes"), ("work", "b", "yes")]


def test_two_processes_that_are_then_killed_lose_nothing(labels):
    code = (
        "import os, sys, explorer as ex\nl = ex.Labels(sys.argv[1])\nfor at in range(60): l.set(1, "
        "sys.argv[2] + str(at), 'yes')\nos.kill(os.getpid(), 9)"
    )
    for process in [subprocess.Popen([sys.executable, "-c", code, labels.path, name]) for name in "ab"]:
        process.wait()
    assert len(labels.get(1, "yes")) == 120


def test_undo_leaves_another_notebooks_later_label(labels):
    labels.set(1, 2, "yes")
    ex.Labels(labels.path).set(1, 2, "no")
    labels.undo()
    assert labels.get(1, "no") == ["2"]


def test_a_torn_line_of_an_earlier_file_costs_only_itself_and_that_file_is_kept(tmp_path):
    path, earlier = (
        tmp_path / "my.labels",
        (STORED / "v1.labels").read_bytes() + b'[["1", "My cir\n[["1", "a", "2", "no"]]',
    )
    path.write_bytes(earlier)
    labels = ex.Labels(path)
    before = list(labels)
    assert (len(before), labels.damaged_lines, path.read_bytes()) == (3, [earlier.count(b"\n")], earlier)
    labels.set(1, 3, "yes")
    assert list(ex.Labels(path)) == [*before, ("1", "My circle", "3", "yes")]
    assert (tmp_path / "my.labels.bak").read_bytes() == earlier


def test_a_newer_or_foreign_file_is_refused_untouched(write):
    for text, message in (
        ('{"format": "community-explorer labels", "version": 2}', "Upgrade"),
        ("id,label", "damaged"),
    ):
        with pytest.raises(ex.InputError, match=message):
            ex.Labels(write(text))


def test_csv_round_trip(labels, tmp_path):
    labels.set(1294030472427835393, ["=1+1", "@ann", "'@bo", "Zoë", "007", "a,b"], "yes", circle="-x")
    labels.export_csv(tmp_path / "out.csv")
    assert ",'=1+1," in (tmp_path / "out.csv").read_text()
    other = ex.Labels(tmp_path / "other.labels")
    other.import_csv(tmp_path / "out.csv")
    assert list(other) == list(labels)


@pytest.mark.parametrize("content", ["ID;Label\r\nZoë;YES\r\n".encode("utf-16"), "Zoë\t1".encode("cp1252")])
def test_csv_as_people_save_it(labels, write, content):
    labels.import_csv(write(content), observer="me")
    assert labels.get("me", "yes") == ["Zoë"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,yes / a,yes / a,no", "Contradictory.*line 2.*line 3"),
        ("x,yes / b,no", "line 2.*contradicts"),
        ("x,yes / a,maybe", "line 2"),
    ],
)
def test_a_bad_import_changes_nothing(labels, write, text, message):
    labels.set("me", "b", "yes")
    with pytest.raises(ex.InputError, match=message):
        labels.import_csv(write(text), observer="me")
    assert labels.get("me", "yes") == ["b"]


def test_format_version_1_opens():
    assert list(ex.Labels(STORED / "v1.labels")) == [("ann", "Music", "jazz", "yes"), ("ann", "Music", "cy", "no")]


@pytest.mark.parametrize(("overwrite", "skipped"), [(False, ["c"]), (True, ["a", "b", "c"])])
def test_an_imported_skip_replaces_an_answer_only_when_told_to(labels, write, overwrite, skipped):
    labels.set("me", "a", "yes")
    labels.set("me", "b", "no")
    assert labels.import_csv(write("a,skip / b,skip / c,skip"), observer="me", overwrite=overwrite) == 3
    assert {label.node: label.answer for label in labels} == {"a": "yes", "b": "no"} | dict.fromkeys(skipped, "skip")
