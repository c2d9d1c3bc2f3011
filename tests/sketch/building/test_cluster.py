"""On a real cluster of worker processes on loopback."""

# ruff: noqa: F811  (fixtures are imported)

import os
import signal

import pandas as pd
import pytest
from click.testing import CliRunner
from distributed import Client, LocalCluster, WorkerPlugin

import explorer as ex
from explorer.cli import main
from explorer.sketch.building.streamed import splitting
from tests.sketch.building.test_streaming import assert_same, messy, parts  # noqa: F401


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        yield client


class DieOnce(WorkerPlugin):
    """The first worker to start a second task is killed, with its finished work."""

    def __init__(self, marker):
        self.marker, self.started = marker, 0

    def transition(self, key, start, finish, **_):
        self.started += finish == "executing" and "swapped" in str(key)
        if self.started == 2 and not self.marker.exists():
            self.marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)


def test_killing_a_worker_mid_build_changes_nothing(client, parts, index, tmp_path):
    client.register_plugin(DieOnce(tmp_path / "killed"), name="die")
    built = ex.Index.from_file(parts, directed=True, client=client)
    client.unregister_worker_plugin("die")
    assert (tmp_path / "killed").exists()
    assert_same(built, index)


def test_min_followers_from_the_command_line(client, parts, network, tmp_path):
    arguments = [
        "index",
        parts,
        "--directed",
        "--min-followers",
        60,
        "--scheduler",
        client.scheduler.address,
        "-o",
        tmp_path / "i",
    ]
    assert CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False).exit_code == 0
    assert_same(ex.Index.open(tmp_path / "i"), ex.Index.build(network, min_followers=60))


def test_a_workers_bad_line_comes_back_with_its_place(client, parts):
    with (parts / "4.csv").open("a") as file:
        file.write("1.29403E+18,7\n")
    with pytest.raises(ex.InputError, match=r"4.csv, line \d+.*rounded"):
        ex.Index.from_file(parts, directed=True, client=client)


@pytest.fixture
def stretches(monkeypatch):
    """Lets small files be cut, and lists where they were."""
    cuts, find = [], splitting._cuts
    monkeypatch.setattr(splitting, "LEAST_STRETCH", 1000)
    monkeypatch.setattr(splitting, "_cuts", lambda *arguments: cuts.extend(found := find(*arguments)) or found)
    return cuts


@pytest.mark.parametrize("name", ["follows.csv", "follows.parquet"])
def test_one_file_is_shared_among_workers_in_another_folder(
    client, stretches, messy, index, tmp_path, monkeypatch, name
):
    monkeypatch.chdir(tmp_path)
    turned = messy[["target", "source"]]  # only the file's start says which column is which
    turned.to_csv(name, index=False) if name.endswith("csv") else turned.to_parquet(name, row_group_size=9000)
    assert str(tmp_path) not in client.run(os.getcwd).values()
    built = ex.Index.from_file(name, directed=True, client=client)
    assert len(stretches) == 3
    assert_same(built, index, counts=False)
    assert built.report.rows == len(messy)


def test_a_bad_line_in_a_later_stretch_has_its_true_number(client, stretches, messy, write):
    text = "# a comment\n" + messy.to_csv(index=False)
    report = ex.Index.from_file(write(text + "7"), directed=True, client=client).report
    assert ([bad.line for bad in report.bad_lines], report.comment_lines) == ([len(messy) + 3], 1)
    with pytest.raises(ex.InputError, match=f"line {len(messy) + 1_200_003}.*rounded"):
        ex.Index.from_file(write(text + "1,2\n" * 1_200_000 + "1.29403E+18,7"), directed=True, client=client)
    assert len(stretches) == 6


def test_a_cut_inside_a_quotation_is_noticed(client, stretches, write):
    rows = "".join(f"u{at % 50},u{at % 7},x\n" for at in range(400))
    path = write("source,target,note\n" + rows + 'u1,u2,"' + "not,edges,x\n" * 40 + '"\n' + rows)
    built = ex.Index.from_file(path, directed=True, client=client)
    assert stretches and "one worker read all" in str(built.report)
    assert_same(built, ex.Index.from_file(path, directed=True))
    assert "edges" not in built.ids


@pytest.mark.parametrize("function", [ex.recommend_all, ex.nearest_all])
def test_all_user_jobs(client, network, function):
    pd.testing.assert_frame_equal(function(network, client=client), function(network))
