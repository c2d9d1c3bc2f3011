"""Timing, reporting and generated inputs for the benchmarks."""

import gc
import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from explorer.runtime import progress
from explorer.runtime.threads import thread_count


def seconds(work: Callable[[], Any], repeats: int = 5, *, warm: bool = True) -> float:
    """The median time, after one untimed run that loads kernels and touches memory."""
    if warm:
        work()
    times = []
    for _ in range(repeats):
        gc.collect()
        start = time.perf_counter()
        outcome = work()
        times.append(time.perf_counter() - start)
        del outcome
    return statistics.median(times)


def quietly(work: Callable[..., Any], *arguments: Any) -> Any:
    """For one of several worker processes: no progress bars, and no threads for small matrices."""
    with progress.watching(lambda what, share: None), threadpool_limits(1):
        return work(*arguments)


def heading(title: str) -> None:
    print(f"\n{title} ({platform.machine()}, {thread_count()} cores, Python {platform.python_version()})\n")


def ratio(what: str, value: float, detail: str, *, at_least: float | None = None, at_most: float | None = None) -> None:
    verdict = ""
    if at_least is not None:
        verdict = f"target >= {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    if at_most is not None:
        verdict = f"target <= {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    print(f"{what:<58} {value:>8.3g}  {verdict:<24} {detail}", flush=True)


def peak_memory() -> int:
    """The highest resident size of this process, in bytes."""
    status = Path("/proc/self/status")
    if status.exists():  # getrusage would count the parent's peak too
        return int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def in_new_process(code: str, **environment: str) -> list[float]:
    """The numbers on the last line that this code prints."""
    command = [sys.executable, "-c", code]
    output = subprocess.run(command, env=os.environ | environment, check=True, stdout=subprocess.PIPE, text=True).stdout
    return [float(word) for word in output.splitlines()[-1].split()]


def planted_sets(accounts: int, community: int, followers: int, seed: int = 0) -> tuple[np.ndarray, np.ndarray]:
    """Generated follower sets: 70% from the community's own fans and the rest from everyone's."""
    random = np.random.default_rng(seed)
    fans, own = 3 * followers, int(0.7 * followers)
    sets = [
        np.union1d(
            account // community * fans + random.choice(fans, own, replace=False),
            random.integers(0, accounts // community * fans, followers - own),
        )
        for account in range(accounts)
    ]
    return np.cumsum([0, *map(len, sets)]), np.concatenate(sets)


def write_edges(
    path: Path, rows: int, followers: int, accounts: int, *, by_account: bool = False, as_handles: bool = False
) -> Path:
    """A generated list of random ``follower<TAB>account`` rows, in no order unless sorted `by_account`."""
    import pyarrow as pa
    import pyarrow.compute as pc
    import pyarrow.csv

    random, pieces = np.random.default_rng(0), -(-rows // 5_000_000)
    options = pyarrow.csv.WriteOptions(include_header=False, delimiter="\t", quoting_style="none")
    with path.open("wb") as file:
        for piece in range(pieces):
            count = min(5_000_000, rows - piece * 5_000_000)
            own = (accounts * piece // pieces, accounts * (piece + 1) // pieces) if by_account else (0, accounts)
            table = pa.table([random.integers(0, followers, count), random.integers(*own, count)], ["u", "v"])
            if by_account:
                table = table.sort_by([("v", "ascending"), ("u", "ascending")])
            if as_handles:
                ends = (ids.cast(pa.string()) for ids in table.columns)
                table = pa.table(
                    [pc.binary_join_element_wise("user_", ids, ".bsky.social", "") for ids in ends], ["u", "v"]
                )
            pyarrow.csv.write_csv(table, file, options)
    return path


def data_folder() -> Path:
    if not os.environ.get("EXPLORER_DATA"):
        sys.exit("This benchmark needs the real graphs: set EXPLORER_DATA to their folder.")
    return Path(os.environ["EXPLORER_DATA"])
