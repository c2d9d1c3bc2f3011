"""On a real cluster of worker processes on loopback."""

import os
import signal

import pandas as pd
import pytest
from click.testing import CliRunner
from distributed import Client, LocalCluster, WorkerPlugin

import explorer as ex
from explorer.cli import main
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


def test_killing_a_worker_mid_build_changes_nothing(client, parts, index, tmp_path):  # noqa: F811
    client.register_plugin(DieOnce(tmp_path / "killed"), name="die")
    built = ex.Index.from_file(parts, directed=True, client=client)
    client.unregister_worker_plugin("die")
    assert (tmp_path / "killed").exists()
    assert_same(built, index)


def test_min_followers_from_the_command_line(client, parts, network, tmp_path):  # noqa: F811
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


def test_a_workers_bad_line_comes_back_with_its_place(client, parts):  # noqa: F811
    with (parts / "4.csv").open("a") as file:
        file.write("1.29403E+18,7\n")
    with pytest.raises(ex.InputError, match=r"4.csv, line \d+.*rounded"):
        ex.Index.from_file(parts, directed=True, client=client)


@pytest.mark.parametrize("function", [ex.recommend_all, ex.nearest_all])
def test_all_user_jobs(client, network, function):
    pd.testing.assert_frame_equal(function(network, client=client), function(network))
