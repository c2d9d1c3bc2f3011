import os
import sys

import pytest
from click.testing import CliRunner
from explorer_widgets import Workbench, warm_up
from explorer_widgets.warm_up_tasks import BY_NAME

from explorer.cli import main
from tests.helpers import run_python

KERNELS_IN_USE = """
import gc, numba
def in_use():
    kernels = [each for each in gc.get_objects() if type(each) is numba.core.registry.CPUDispatcher]
    return {(each.py_func, kind) for each in kernels for kind in each.signatures if "explorer" in each.__module__}
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(warm_up, "_folder", lambda: tmp_path)
    return tmp_path


def test_a_background_process_compiles_for_the_next_one_and_only_once(tmp_path):
    start = (
        "from explorer_widgets import warm_up\nprint([process.wait() for process in warm_up.start(['walks', 'walks'])])"
    )
    environment = {"NUMBA_CACHE_DIR": str(tmp_path), "EXPLORER_THREADS": "2"}
    assert run_python(start, **environment) == "[]"  # it is turned off for the tests
    environment["EXPLORER_WARM_UP"] = "1"
    assert (run_python(start, **environment), run_python(start, **environment)) == ("[0]", "[]")
    use = (
        "import explorer as ex; from explorer.measures.pagerank import push\n"
        "ex.detect(ex.datasets.karate(), [1], method='ppr'); print(len(push.stats.cache_hits), "
        "len(push.stats.cache_misses))"
    )
    assert run_python(use, **environment) == "1 0"
    assert not (tmp_path / "work").exists()


def test_the_tasks_use_every_kernel_that_the_tabs_do(data):
    assert tuple(BY_NAME) == warm_up.TASKS
    code = f"""{KERNELS_IN_USE}
import explorer as ex
from explorer_widgets.warm_up import FIRST_VIEWS, TASKS
from explorer_widgets import Workbench
from explorer_widgets.warm_up_tasks import run_task
graphs = [ex.datasets.load(name) for name in ("generated", "polblogs", "marvel")]
for task in FIRST_VIEWS:
    run_task(task)
compiled = in_use()
for graph in graphs:
    seed = graph.ids[graph.nodes.popularity.argsort()[-40]]
    bench = Workbench(graph, seeds=[seed])
    bench.friends.observer = seed
    for bench.tab in ("map", "compare", "network", "friends"):
        bench.wait()
    bench.friends.label(bench.friends.view.friends[:3])
    bench.wait()
print(sorted(kernel.__name__ for kernel, _ in in_use() - compiled), len(compiled) > 15)
for task in TASKS[len(FIRST_VIEWS):]:
    run_task(task)"""
    assert run_python(code) == "[] True"


def test_a_task_is_done_once_even_if_it_fails_and_again_after_an_upgrade(folder, monkeypatch):
    done = []

    def run_task(task):
        done.append(task)
        raise ValueError

    with warm_up._lock("index"):  # another process is at it
        warm_up.work_through(["map", "index"], run_task)
    warm_up.work_through(["map", "index"], run_task)
    monkeypatch.setattr(warm_up, "_installation", lambda: "newer")
    warm_up.work_through(["map"], run_task)
    assert done == ["map", "index", "map"]
    assert [path.name for path in folder.glob("warm-up-map-*")] == ["warm-up-map-newer"]


def test_rarer_tasks_wait_for_a_pause(folder, monkeypatch):
    loads, done = [90, 80, 5], []
    monkeypatch.setattr(warm_up.psutil, "cpu_percent", lambda _: loads.pop(0))
    warm_up.work_through(["reading", "map", "other_methods"], lambda task: done.append((task, len(loads))))
    assert done == [("reading", 3), ("map", 3), ("other_methods", 0)]


def test_the_lab_command_and_a_shown_workbench_start_it(karate, write, tmp_path, monkeypatch):
    started = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(warm_up, "start", lambda tasks, **_: started.append(tasks[0]))
    monkeypatch.setattr(os, "execv", lambda *_: sys.exit(0))
    for arguments in ([], [str(write("a,b"))]):
        assert CliRunner().invoke(main, ["lab", *arguments]).exit_code == 0
    bench = Workbench(karate, seeds=[1])
    assert started == ["map", "reading"]
    bench._ipython_display_()
    assert started == ["map", "reading", "layout"]
    bench.close()
