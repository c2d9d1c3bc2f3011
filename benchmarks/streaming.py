"""From text files to a graph or an index, beside the time that pyarrow takes just to parse them."""

import argparse
import tempfile
from pathlib import Path

from benchmarks.common import heading, in_new_process, ratio, write_edges

INDEX = "explorer.Index.from_file(path, directed=True, progress=False)"
GRAPH = "explorer.read_graph(path, directed=True)"
PARSE = "csv.read_csv(path, csv.ReadOptions(column_names=['u', 'v']), csv.ParseOptions(delimiter='\\t'))"
ENCODE = f"[column.dictionary_encode() for column in {PARSE}.columns]"


def cost(work: str, path: Path, runs: int = 3) -> list[float]:
    """Median seconds after one untimed run, and peak bytes, in a process of its own."""
    return in_new_process(
        "import explorer; from pyarrow import csv; from benchmarks.common import peak_memory, seconds\n"
        f"path = {str(path)!r}; {work}; peak = peak_memory()\n"
        f"print(seconds(lambda: {work}, {runs}, warm=False), peak)"
    )


def compare(what: str, ours: list[float], theirs: list[float], at_most: float) -> None:
    ratio(
        what, ours[0] / theirs[0], f"{ours[0]:.2f} s against {theirs[0]:.2f} s; {ours[1] / 1e9:.2f} GB", at_most=at_most
    )


def handles(folder: Path) -> None:
    path = write_edges(folder / "handles.tsv", 5_000_000, 1_500_000, 25_000, as_handles=True)
    compare("Handles to a Graph, over pyarrow's parse and encoding", cost(GRAPH, path), cost(ENCODE, path), 1)
    compare("Handles to an Index, over pyarrow's parse", cost(INDEX, path), cost(PARSE, path), 3)
    shuffled, in_order = (
        cost(INDEX, write_edges(path, 5_000_000, 1_500_000, 25_000, by_account=by_account))
        for by_account in (False, True)
    )
    compare("The same as integers: shuffled over sorted", shuffled, in_order, 1.5)


def integers(folder: Path, accounts: int) -> None:
    path = folder / "integers.tsv"
    small = cost(INDEX, write_edges(path, 10**7, 700_000_000, accounts), 1)
    in_order = cost(INDEX, write_edges(path, 10**8, 700_000_000, accounts, by_account=True), 1)
    shuffled = cost(INDEX, write_edges(path, 10**8, 700_000_000, accounts), 1)
    compare("100 million integer rows, over pyarrow's parse", shuffled, cost(PARSE, path, 1), 2)
    compare("Shuffled over sorted", shuffled, in_order, 1.5)
    ratio("Peak memory at 100 over 10 million rows", shuffled[1] / small[1], "", at_most=1.1)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--accounts", type=int, default=10_000)
    accounts = parser.parse_args().accounts
    with tempfile.TemporaryDirectory() as scratch:
        heading("5 million generated rows such as user_123.bsky.social: 25,000 accounts, 1.5 million followers")
        handles(Path(scratch))
        heading(f"Generated integer rows: {accounts:,} accounts, 700 million possible followers")
        integers(Path(scratch), accounts)
