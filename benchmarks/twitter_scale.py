"""A generated network of the MinHash paper's size, streamed through the public API and never written to disk.

At scale 1: 675,000 accounts of 10,000 followers or more, 700 million followers and 15 billion follows. Accounts form
communities of 500, whose fans they draw on to differing degrees; fields of 20 communities share fans too.
"""

import argparse
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numba
import numpy as np

import explorer as ex
from benchmarks.common import heading, peak_memory, ratio, seconds
from explorer.evaluate.recall import recall_area, recall_curve

ACCOUNTS, USERS, COMMUNITY, FIELD = 675_000, 700_000_000, 500, 10_000
FANS, FIELD_FANS = 40_000, 1_000_000


@numba.njit(nogil=True)
def draw(out: np.ndarray, first: int, pool: int, state: np.ndarray) -> None:
    """Distinct rising ids from a pool: one from each of len(out) strata, at a random place."""
    stride, seed = pool / len(out), state[0]
    for at in range(len(out)):
        mixed = (seed + np.uint64(at)) * np.uint64(0x9E3779B97F4A7C15)
        mixed = ((mixed ^ (mixed >> np.uint64(31))) * np.uint64(0xBF58476D1CE4E5B9)) >> np.uint64(40)
        low, high = np.int64(at * stride), np.int64((at + 1) * stride)
        out[at] = first + low + ((np.int64(mixed) * (high - low)) >> 24)
    state[0] += np.uint64(len(out))


def follows(accounts: int, users: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    random, state = np.random.default_rng(0), np.ones(1, np.uint64)
    sizes = np.minimum(10_000 * (1 + random.pareto(1.81, accounts)), users / 20).astype(np.int64)
    fan_share = random.uniform(0.3, 0.8, accounts)
    fields_start = -(-accounts // COMMUNITY) * FANS
    public_start = fields_start + -(-accounts // FIELD) * FIELD_FANS
    for batch in np.array_split(np.arange(accounts), max(accounts // 100, 1)):
        followers, start = np.empty(sizes[batch].sum(), np.int64), 0
        for account in batch:
            own, near = (
                min(int(sizes[account] * fan_share[account]), FANS * 3 // 4),
                min(sizes[account] // 10, FIELD_FANS // 2),
            )
            pools = (
                (own, account // COMMUNITY * FANS, FANS),
                (near, fields_start + account // FIELD * FIELD_FANS, FIELD_FANS),
                (sizes[account] - own - near, public_start, users - public_start),
            )
            for count, first, pool in pools:
                draw(followers[start : start + count], first, pool, state)
                start += count
        yield followers, np.repeat(users + batch, sizes[batch])


def build(scale: float) -> tuple[Any, float]:
    accounts, start = round(ACCOUNTS * scale / COMMUNITY) * COMMUNITY, time.perf_counter()
    index = ex.Index.from_batches(follows(accounts, max(int(USERS * scale), 10**7)), accounts=accounts, progress=False)
    return index, time.perf_counter() - start


def queries(index: Any, count: int, seeds: int = 30) -> list[np.ndarray]:
    random = np.random.default_rng(1)
    firsts = random.integers(len(index) // COMMUNITY, size=count) * COMMUNITY
    return [index.nodes.keys[first + random.choice(COMMUNITY, seeds, replace=False)] for first in firsts]


def query_times(index: Any, seeds: int = 30) -> np.ndarray:
    times = []
    for chosen in queries(index, 505, seeds):
        start = time.perf_counter()
        index.expand(chosen, 100)
        times.append(time.perf_counter() - start)
    return np.array(times[5:])


def accuracy(index: Any, seeds: int) -> tuple[float, float]:
    shares, areas = [], []
    for chosen in queries(index, 20, seeds):
        shares.append(np.isin(index.expand(chosen, 100, search="scan").rows, index.expand(chosen, 100).rows).mean())
        rows = index.data.seed_rows(chosen)
        community = rows[0] // COMMUNITY * COMMUNITY + np.arange(COMMUNITY)
        areas.append(recall_area(recall_curve(index.expand(chosen, COMMUNITY).rows, community, rows)))
    return float(np.mean(shares)), float(np.mean(areas))


def huge_bucket() -> None:
    members = np.concatenate([np.tile(np.arange(100), 10_000), 100 + np.arange(100 * 100_000)])
    index = ex.Index.from_arrays(np.arange(110_001) * 100, members)
    ours, scan = (
        seconds(lambda search=search: index.expand(range(30), 100, search=search)) for search in ("auto", "scan")
    )
    ratio("Seeds among 10,000 identical accounts: speed over a scan", scan / ours, f"{ours * 1e3:.0f} ms", at_least=1)


def compact(index: Any, path: Path) -> None:
    index.compact().save(path)
    small = ex.Index.open(path)
    ratio(
        "Compact index, GB",
        path.stat().st_size / 1e9,
        f"{np.median(query_times(small)) * 1e3:.2f} ms a query",
        at_most=1.5,
    )


def map_tab(path: Path, seeds: list[int]) -> None:
    from explorer_widgets import Workbench

    start = time.perf_counter()
    bench = Workbench(path, seeds=seeds[:3])
    first, opened = bench.result, time.perf_counter() - start
    update = seconds(lambda: (setattr(bench, "seeds", [seeds.pop()]), bench.result), 15)
    print(
        f"Map tab on the saved index: {len(first)} accounts {opened:.1f} s after opening, "
        f"then {update * 1e3:.0f} ms a change"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scale", type=float, nargs="?", default=0.1, help="1 is the paper's size")
    scale = parser.parse_args().scale
    heading(f"Twitter scale {scale:g}")
    index, taken = build(scale)
    print(
        f"{len(index):,} accounts, {index.counts.sum():,} follows, about {index.audience:,.0f} followers; "
        f"built in {taken:.0f} s"
    )
    times, scan = query_times(index), seconds(lambda: index.expand(queries(index, 1)[0], 100, search="scan"))
    detail = (
        f"median {np.median(times) * 1e3:.2f} ms, 99th percentile {np.percentile(times, 99) * 1e3:.2f} ms, "
        f"scan {scan * 1e3:.0f} ms"
    )
    ratio("30-seed query: speed over a scan", scan / np.median(times), detail, at_least=20)
    for seeds in (30, 1):
        share, area = accuracy(index, seeds)
        ratio(f"Share of the scan's top 100, seeds: {seeds}", share, f"recall area {area:.3f}", at_least=0.95)
    with tempfile.TemporaryDirectory() as folder:
        index.save(path := Path(folder) / "big.index")
        ratio("Index size, GB", path.stat().st_size / 1e9, "", at_most=4.2)
        ratio("Peak memory, GB", peak_memory() / 1e9, "", at_most=8)
        compact(index, Path(folder) / "compact.index")
        map_tab(path, queries(index, 1)[0].tolist())
    del index
    tenth = np.median(query_times(build(scale / 10)[0]))
    ratio(
        "Query time over that at a tenth of the accounts", np.median(times) / tenth, f"{tenth * 1e3:.2f} ms", at_most=2
    )
    huge_bucket()
