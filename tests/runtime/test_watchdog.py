import subprocess
import sys
import time

import psutil
import pytest

from explorer.runtime.watchdog import end_with_this_process

WALKTRAP = """
import numpy as np, explorer as ex
from explorer.clustering import by_igraph
by_igraph.MOST_EDGES_HERE["walktrap"] = 0
graph = ex.read_graph(np.random.default_rng(0).integers(0, 30_000, (300_000, 2)))
by_igraph.find_communities(graph.undirected, "walktrap", 0)
"""
WARM_UP = """
import os, sys, time
from explorer_widgets import warm_up
os.environ["EXPLORER_WARM_UP"] = "1"
warm_up._is_free = lambda part: True
warm_up._PROGRAM = "sleeper"
sys.path.append(os.getcwd())
warm_up.start(["map"])
time.sleep(600)
"""


def living(processes):
    def is_alive(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return list(filter(is_alive, processes))


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.parametrize("code", [WALKTRAP, WARM_UP], ids=["igraph", "warm-up"])
def test_a_child_and_its_watchdog_end_when_the_parent_is_killed(code, tmp_path):
    (tmp_path / "sleeper.py").write_text("import time; time.sleep(600)")
    parent = psutil.Popen([sys.executable, "-c", code], cwd=tmp_path)
    wait_until(lambda: len(parent.children()) == 2)
    children = parent.children()
    wait_until(lambda: code == WARM_UP or max(child.cpu_times().user for child in children) > 1)  # it is in igraph
    assert len(living(children)) == 2
    parent.kill()
    wait_until(lambda: not living(children))
    parent.wait()


def test_the_watchdog_leaves_a_living_parents_child_to_finish_and_then_goes():
    before = set(psutil.Process().children())
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(1)"])
    end_with_this_process(child)
    started = set(psutil.Process().children()) - before
    assert (len(started), child.wait()) == (2, 0)
    wait_until(lambda: not living(started))
