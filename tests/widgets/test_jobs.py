"""Each job has one owner, and ends without harm to the others."""

import sys
import threading

import pytest
from explorer_widgets.parts.runner import Runner
from explorer_widgets.parts.status import Status

from explorer.runtime import progress


def endless(started):
    while True:
        progress.announce("Working")
        started.set()
        threading.Event().wait(0.002)


def test_the_worker_outlives_an_exit():
    runner, status, done = Runner(), Status(), []
    runner.submit("exit", lambda: sys.exit(3), status)
    runner.submit("next", lambda: done.append(1), Status())
    runner.wait()
    assert (done, status.text) == ([1], "Unexpected SystemExit: 3")


def test_a_job_that_ends_leaves_the_busy_line_of_another():
    slow, quick, status, started = Runner(), Runner(), Status(), threading.Event()
    quick.submit("save", started.wait, status)
    slow.submit("long", lambda: endless(started), status)
    quick.wait()
    assert (status.kind, status.text, status.line["cancellable"]) == ("busy", "Working", True)
    status.on_cancel()
    slow.wait()
    assert status.text == "Cancelled."


def test_finding_the_radius_waits_for_the_page(open_bench, network):
    bench = open_bench(network)
    bench.tab, bench.network.page = "network", "groups"
    bench.network.find_radius()
    assert bench.network.result.n_groups > 1 and "radius" in bench.message


def test_a_mistyped_seed_is_told_at_once_and_stays_told(open_bench, karate):
    bench, started, may_end = open_bench(karate), threading.Event(), threading.Event()
    unrelated = bench.session.new_runner()
    unrelated.submit("long", lambda: endless(started), Status())
    bench.session.quick.submit("held", may_end.wait, Status())
    bench.seeds = [1]
    with pytest.warns(UserWarning, match="Unknown seed"):
        bench.seeds = ["nobody"]
    may_end.set()
    assert bench.result.ids[0] == 1 and "Unknown seed" in bench.message
    unrelated.cancel()
