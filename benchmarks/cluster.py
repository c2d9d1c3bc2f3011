"""One large file on Dask: two worker processes beside one, each with one thread."""

import tempfile
from pathlib import Path

import pyarrow.csv
import pyarrow.parquet
from distributed import Client, LocalCluster

import explorer as ex
from benchmarks.common import heading, ratio, seconds, write_edges

ROWS, ACCOUNTS = 100_000_000, 10_000
ONE_THREAD = {"EXPLORER_THREADS": "1", "OMP_NUM_THREADS": "1"}  # the second is for Arrow


def indexing_time(path: Path, client: Client | None = None) -> float:
    return seconds(lambda: ex.Index.from_file(path, directed=True, client=client, progress=False), 3)


def on_workers(path: Path, workers: int) -> float:
    on_loopback = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    cluster = LocalCluster(
        n_workers=workers, threads_per_worker=1, env=ONE_THREAD, dashboard_address=None, **on_loopback
    )
    with cluster, Client(cluster) as client:
        return indexing_time(path, client)


if __name__ == "__main__":
    heading(f"Dask: {ROWS:,} generated rows in one file, {ACCOUNTS:,} accounts")
    with tempfile.TemporaryDirectory() as folder:
        text, parquet = write_edges(Path(folder) / "e.tsv", ROWS, 700_000_000, ACCOUNTS), Path(folder) / "e.parquet"
        options = pyarrow.csv.ReadOptions(column_names=["source", "target"]), pyarrow.csv.ParseOptions(delimiter="\t")
        pyarrow.parquet.write_table(pyarrow.csv.read_csv(text, *options), parquet)
        # Before any cluster, since starting one changes this process's environment.
        alone = {path: indexing_time(path) for path in (text, parquet)}
        for path in (text, parquet):
            one, two = on_workers(path, 1), on_workers(path, 2)
            detail = f"{two:.1f} s against {one:.1f} s; {alone[path]:.1f} s without Dask, on all cores"
            ratio(f"{path.suffix}: speed of 2 workers over 1", one / two, detail)
