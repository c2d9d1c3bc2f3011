"""From a big text file to an index, beside the time that pyarrow takes just to parse it."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.common import heading, in_new_process, ratio, write_edges

OURS = "explorer.Index.from_file(path, directed=True, progress=False)"
PYARROW = "csv.read_csv(path, csv.ReadOptions(column_names=['u', 'v']), csv.ParseOptions(delimiter='\\t'))"


def cost(work: str, path: Path, warm_up: Path) -> list[float]:
    """Seconds and peak bytes, in a process of its own that has already done a small file."""
    return in_new_process(
        "import time, explorer; from pyarrow import csv; from benchmarks.common import peak_memory\n"
        f"path = {str(warm_up)!r}; {work}\n"
        f"path = {str(path)!r}; start = time.perf_counter(); outcome = {work}\n"
        "print(time.perf_counter() - start, peak_memory())"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--accounts", type=int, default=10_000)
    accounts = parser.parse_args().accounts
    heading(f"Streaming generated rows in random order: {accounts:,} accounts, 700 million possible followers")
    with tempfile.TemporaryDirectory() as folder:
        tiny, small, large = (
            write_edges(Path(folder) / f"{rows}.tsv", rows, 700_000_000, accounts) for rows in (10**5, 10**7, 10**8)
        )
        ours, theirs = (min(cost(work, large, tiny) for _ in range(2)) for work in (OURS, PYARROW))
        ratio(
            "100 million rows: time over pyarrow's parse",
            ours[0] / theirs[0],
            f"{ours[0]:.1f} s against {theirs[0]:.1f} s",
            at_most=2,
        )
        ratio(
            "Peak memory at 100 over 10 million rows",
            ours[1] / cost(OURS, small, tiny)[1],
            f"{ours[1] / 1e6:.0f} MB",
            at_most=1.1,
        )
