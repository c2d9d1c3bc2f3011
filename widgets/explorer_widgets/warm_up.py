"""Compiling kernels ahead of their first use, in processes of low priority that fill the cache on disk.

A process takes each task that nobody has finished or holds, so several can share them.
"""

import hashlib
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil
from filelock import FileLock, Timeout

import explorer
from explorer.runtime.optional_cache import cache_folder
from explorer.runtime.threads import thread_count
from explorer.runtime.watchdog import end_with_this_process

# In the order in which they are likely to be needed. The other tabs use the kernels of the first four.
FIRST_VIEWS = ("map", "layout", "index", "walks", "friends", "compare", "network")
TASKS = (*FIRST_VIEWS, "reading", "network_pages", "other_methods")
_PROGRAM = f"{__name__}_tasks"  # what each process runs
_MOST_PROCESSES = 4  # each takes about 400 MB
_QUIET_PERCENT, _QUIET_SECONDS, _MOST_WAITS = 25, 3, 20
_LIBRARY = Path(explorer.__file__).parent


def start(tasks: Sequence[str] = TASKS, *, spare_cores: int = 0) -> list[subprocess.Popen]:
    """Start on the tasks that are still to do, unless ``EXPLORER_WARM_UP`` is 0. Nothing depends on its success."""
    if os.environ.get("EXPLORER_WARM_UP") == "0":
        return []
    processes = []
    with suppress(OSError):
        left = list(filter(_is_free, dict.fromkeys(tasks))) if _folder() else []
        command, quiet = [sys.executable, "-P", "-m", _PROGRAM, *left], subprocess.DEVNULL
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "EXPLORER_THREADS": "1"}
        for _ in range(min(len(left), max(thread_count() - spare_cores, 1), _MOST_PROCESSES)):
            process = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, env=environment)
            threading.Thread(target=process.wait, name="explorer-warm-up", daemon=True).start()
            end_with_this_process(process)
            processes.append(process)
            with suppress(psutil.Error):
                psutil.Process(process.pid).nice(getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 15))
    return processes


def work_through(tasks: Sequence[str], run_task: Callable[[str], None]) -> None:
    """Tasks after the last of the `FIRST_VIEWS` wait for a pause in the user's work."""
    for at, task in enumerate(tasks):
        with suppress(Timeout), _lock(task):
            if not _stamp(task).exists() and set(tasks[at:]).isdisjoint(FIRST_VIEWS):
                for _ in range(_MOST_WAITS):
                    if psutil.cpu_percent(_QUIET_SECONDS) < _QUIET_PERCENT:
                        break
            if _stamp(task).exists():
                continue
            with suppress(Exception):  # it would only fail again; its kernels then compile when they are needed
                run_task(task)
            for outdated in _stamp(task).parent.glob(f"warm-up-{task}-*"):
                outdated.unlink(missing_ok=True)
            _stamp(task).touch()


def _is_free(task: str) -> bool:
    if _stamp(task).exists():
        return False
    with suppress(Timeout), _lock(task):
        return True
    return False


def _lock(task: str) -> FileLock:
    return FileLock(_stamp(task).with_name(f"warm-up-{task}.lock"), timeout=0)


def _stamp(task: str) -> Path:
    """It lies among the compiled kernels, and goes when they do."""
    return Path(str(_folder()), f"warm-up-{task}-{_installation()}")


@cache
def _folder() -> Path | None:
    return cache_folder(end_with_this_process)  # any function that lies among the kernels will do


@cache
def _installation() -> str:
    """Changes with anything that could call for compiling again."""
    import llvmlite.binding

    from explorer.runtime.kernel_cache import LIBRARIES  # loads numba

    files = sorted((str(path), path.stat().st_size, path.stat().st_mtime_ns) for path in _LIBRARY.rglob("*.py"))
    described = repr((files, LIBRARIES, sys.version, llvmlite.binding.get_host_cpu_name()))
    return hashlib.sha256(described.encode()).hexdigest()[:16]
