"""The compact index beside the full one on real graphs, and a query on millions of generated accounts."""

import argparse
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np

import explorer as ex
from benchmarks.common import data_folder, heading, peak_memory, ratio

COMMUNITY, FOLLOWERS, FANS = 200, 60, 180


def real_graphs() -> Iterator[tuple[str, ex.Graph]]:
    for name in ("musae-facebook-pages", "twitter-us-politicians", "marvel", "com-dblp", "polblogs", "renren"):
        yield name, ex.datasets.load(name)
    yield "lastfm", ex.read_graph(data_folder() / "lastfm-hetrec/user_artists.dat.gz", bipartite=True)


def exact_similarity_found(index: ex.Index, seeds: list) -> float:
    found = index.expand(seeds, 100)
    return float(index.data.exact_sets.between(found.rows, index.data.seed_rows(seeds)).sum())


def accuracy() -> None:
    """The summed exact similarity of the top 100. Seeds are an account drawn by followers, and those most like it."""
    for name, graph in real_graphs():
        full, random = ex.Index.build(graph, progress=False), np.random.default_rng(0)
        small, shares, errors = full.compact(), [], []
        firsts = [full.ids[row] for row in random.choice(len(full), 60, p=full.counts / full.counts.sum())]
        for count in (1, 5):
            queries = [[first, *full.expand([first], 5, exact=True).ids[: count - 1]] for first in firsts]
            ours, theirs = (sum(exact_similarity_found(index, seeds) for seeds in queries) for index in (small, full))
            shares.append(ours / theirs)
        for first in firsts:
            accounts = [first, *full.expand([first], 100).ids]
            errors.append(abs(small.coverage(accounts) / full.coverage(accounts, exact=True) - 1))
        detail = (
            f"{shares[0]:.3f} from 1 seed, {shares[1]:.3f} from 5; coverage off by {np.mean(errors):.1%}; "
            f"{small.nbytes / len(small):,.0f} bytes each"
        )
        ratio(f"Exact similarity found over the full index's: {name}", min(shares), detail, at_least=0.98)


def follows(accounts: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Generated: each account draws 70% of its followers from its community's fans, and the rest from everyone's."""
    random, own = np.random.default_rng(0), int(0.7 * FOLLOWERS)
    for batch in np.array_split(np.arange(accounts), max(accounts // 50_000, 1)):
        near = (batch // COMMUNITY * FANS)[:, None] + random.integers(0, FANS, (len(batch), own))
        far = random.integers(0, accounts // COMMUNITY * FANS, (len(batch), FOLLOWERS - own))
        yield accounts + np.hstack([near, far]).ravel(), np.repeat(batch, FOLLOWERS)


def build(accounts: int, path: str, how: str, memory: int | None) -> tuple[float, int]:
    """Seconds and peak bytes. It runs in a process of its own, so that the peak is its alone."""
    start, batches = time.perf_counter(), partial(follows, accounts)
    if how == "directly":
        ex.Index.from_batches(batches, compact=True, out=path, memory=memory, progress=False)
    else:
        ex.Index.from_batches(batches, progress=False).compact().save(path)
    return time.perf_counter() - start, peak_memory()


def measured_build(accounts: int, path: Path, how: str, memory: int | None = None) -> tuple[float, int]:
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as process:
        return process.submit(build, accounts, str(path), how, memory).result()


def building(accounts: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "small.index"
        measured_build(1000, path, "directly")  # compiles
        (ours, our_peak), (theirs, their_peak) = (
            measured_build(accounts, path, how) for how in ("directly", "by way of a full index")
        )
        size = path.stat().st_size
    detail = f"{our_peak / 1e9:.2f} GB for {size / 1e9:.2f} GB; {their_peak / size:.1f} by way of a full index"
    ratio(f"Building {accounts:,} accounts: peak memory over the result", our_peak / size, detail, at_most=1.5)
    ratio("  time over that by way of a full index", ours / theirs, f"{ours:.0f} s against {theirs:.0f} s")


def millions(accounts: int, memory: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "small.index"
        seconds, peak = measured_build(accounts, path, "directly", memory)
        index, random, times, shares = ex.Index.open(path), np.random.default_rng(1), [], []
        detail = f"{peak / 1e9:.1f} GB for {path.stat().st_size / 1e9:.1f} GB, in {seconds:.0f} s"
        ratio(f"Building {len(index):,} accounts: peak over memory=", peak / memory, detail, at_most=1)
        for community in random.integers(accounts // COMMUNITY, size=300):
            seeds, start = community * COMMUNITY + random.choice(COMMUNITY, 30, replace=False), time.perf_counter()
            found = index.expand(seeds, 100)
            times.append(time.perf_counter() - start)
            shares.append((np.array(found.ids) // COMMUNITY == community).sum() / 100)
        detail = (
            f"99th percentile {np.percentile(times[5:], 99) * 1e3:.1f} ms; {np.mean(shares):.1%} of the top "
            "100 are in the seeds' community"
        )
        ratio("30-seed query on the saved index, median ms", np.median(times[5:]) * 1e3, detail)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--accounts", type=int, help="build and query so many generated ones; each takes 4.3 kB of disk"
    )
    parser.add_argument("--memory", type=float, default=6, help="the GB to build them in")
    heading("The compact index")
    if (arguments := parser.parse_args()).accounts:
        millions(arguments.accounts, int(arguments.memory * 1e9))
    else:
        building(1_000_000)
        data_folder()
        accuracy()
