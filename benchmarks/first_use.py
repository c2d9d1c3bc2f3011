"""The wait for each tab in real JupyterLab: on a fresh install, with and without the warm-up, and on a later day."""

import os
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.common import heading, ratio
from tests.browser.lab import Notebook, chromium, jupyter_lab

UNTIL_RUN_ALL = 20  # seconds from the command
TABS = {
    "Friends": "bench.tab = 'friends'; tab = bench.friends; tab.observer = 3; tab.label(tab.view.top_positives(3))",
    "Compare": "bench.tab = 'compare'",
    "Network": "bench.tab = 'network'",
}


def waits(browser: Browser, folder: Path, kernels: Path, warm_up: bool) -> dict[str, float]:
    """The tabs are opened one straight after another, which leaves the warm-up no further time."""
    os.environ |= {"NUMBA_CACHE_DIR": str(kernels), "EXPLORER_WARM_UP": str(int(warm_up))}
    command, started = [sys.executable, "-m", "explorer", "lab", "--no-browser"], time.perf_counter()
    with jupyter_lab(folder, lambda port: [*command, f"--port={port}"]) as server:
        lab = Notebook(server, browser, name="community-explorer.ipynb")
        time.sleep(max(started + UNTIL_RUN_ALL - time.perf_counter(), 0))
        start = time.perf_counter()
        lab.run_all().wait_for_name("Jazz")
        found = {"Map": time.perf_counter() - start}
        for tab, code in TABS.items():
            start = time.perf_counter()
            lab.python(f"{code}; bench.wait()")
            found[tab] = time.perf_counter() - start
        lab.close()
    return found


if __name__ == "__main__":
    heading(f"First use, with Run All {UNTIL_RUN_ALL} s after `community-explorer lab`")
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        folder = Path(scratch)
        cold = waits(browser, folder / "cold", folder / "own kernels", False)
        warm = waits(browser, folder / "warm", folder / "own kernels", False)
        first = waits(browser, folder / "first", folder / "other kernels", True)
    for tab in first:
        detail = f"{first[tab]:.1f} s against {warm[tab]:.1f} s; {cold[tab]:.1f} s without the warm-up"
        ratio(f"{tab}: first wait over the warm one", first[tab] / warm[tab], detail, at_most=2)
