"""Ending a child process when its parent dies, in the same way on Linux, macOS and Windows.

The child cannot see to that itself: igraph holds the GIL for as long as it runs, and on Windows `os.getppid` goes on
giving a dead parent's number. So this file is run as a third, small process, which imports nothing of ours.
"""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress

import psutil

_GLANCE = 0.2  # seconds


def end_with_this_process(child: subprocess.Popen) -> None:
    """The watchdog goes when the child does."""
    command, quiet = [sys.executable, "-P", __file__, str(os.getpid()), str(child.pid)], subprocess.DEVNULL
    with suppress(OSError):  # the child then merely runs to its end
        watchdog = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet, start_new_session=True)
        threading.Thread(target=watchdog.wait, name="explorer-watchdog", daemon=True).start()


def _is_alive(process: psutil.Process) -> bool:
    """Psutil also compares starting times, so it is not fooled by a number that has been given out again."""
    return process.is_running() and process.status() != psutil.STATUS_ZOMBIE


def _watch(parent_id: int, child_id: int) -> None:
    child = psutil.Process(child_id)
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(parent_id)
        while _is_alive(parent) and _is_alive(child):
            time.sleep(_GLANCE)
    child.kill()


if __name__ == "__main__":
    with suppress(psutil.NoSuchProcess):
        _watch(*map(int, sys.argv[1:]))
