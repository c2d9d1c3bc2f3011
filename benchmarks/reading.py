"""Reading an integer edge list beside networkx and pandas plus igraph; opening an index; searching names."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

import explorer as ex
from benchmarks.common import heading, in_new_process, ratio, seconds, write_edges
from explorer.graph.nodes import Nodes

READERS = {
    "ours": ("import explorer as ex", "ex.read_graph(path)"),
    "networkx": ("import networkx as nx", "nx.read_edgelist(path, nodetype=int)"),
    "pandas": (
        "import igraph, pandas as pd",
        "igraph.Graph.DataFrame(pd.read_csv(path, sep='\\t', header=None, engine='pyarrow'), directed=False)",
    ),
}


def read_cost(reader: str, path: Path, warm_up: Path) -> list[float]:
    """Seconds and added peak bytes, in a process of its own that has already read a small file."""
    imports, read = READERS[reader]
    return in_new_process(
        f"import time; from benchmarks.common import peak_memory; {imports}\n"
        f"path = {str(warm_up)!r}; {read}\n"
        f"path = {str(path)!r}; before, start = peak_memory(), time.perf_counter(); graph = {read}\n"
        "print(time.perf_counter() - start, peak_memory() - before)"
    )


def reading(folder: Path) -> None:
    files = {rows: write_edges(folder / f"{rows}.tsv", rows, rows // 10, rows // 10) for rows in (10**4, 10**6, 10**7)}
    small, large = (min(read_cost("ours", files[rows], files[10**4]) for _ in range(3)) for rows in (10**6, 10**7))
    for peer, target in (("networkx", 10), ("pandas", 1)):
        theirs = read_cost(peer, files[10**7], files[10**4])[0]
        ratio(
            f"10 million edges: speed over {peer}",
            theirs / large[0],
            f"{large[0]:.2f} s against {theirs:.1f} s",
            at_least=target,
        )
    ratio("Time for 10 million over 1 million", large[0] / small[0], f"{small[0]:.3f} s for 1 million", at_most=13)
    ratio("Memory for 10 million over 1 million", large[1] / small[1], f"{large[1] / 1e6:.0f} MB", at_most=13)

    leaves = np.arange(1, 200_001)
    for name, others in (("star", leaves * 0), ("path", leaves - 1)):
        np.savetxt(folder / name, np.concatenate([np.c_[others, leaves], np.c_[leaves, others]]), "%d")
    star, path = (seconds(lambda name=name: ex.read_graph(folder / name)) for name in ("star", "path"))
    ratio("A star of 200,000 leaves: time over a path", star / path, f"{star * 1e3:.0f} ms", at_most=1.5)


def to_the_first_answer(folder: Path) -> None:
    """The best of three, each on a newly read graph. The kernels have been loaded by the first."""
    path, random = folder / "edges.csv", np.random.default_rng(0)
    pyarrow.csv.write_csv(pa.table(list(random.integers(0, 10**6, (2, 10**7))), ["source", "target"]), path)
    for directed in (False, True):
        times = []
        for _ in range(4):
            parsing, start = seconds(lambda: pyarrow.csv.read_csv(path), 1), time.perf_counter()
            graph = ex.read_graph(path, directed=directed)
            read = time.perf_counter()
            ex.detect(graph, [1, 2, 3])
            times.append((parsing, read - start, time.perf_counter() - read))
        parsing, *ours = np.min(times[1:], axis=0)
        for what, own in zip(("to a Graph", "its first detect"), ours, strict=True):
            about = f"10 million {'directed' if directed else 'undirected'} edges, {what}: over pyarrow"
            ratio(about, own / parsing, f"{own:.2f} s against {parsing:.2f} s", at_most=3)


def opening(folder: Path) -> None:
    times = []
    for accounts in (1000, 100_000):
        ex.Index.from_arrays(np.arange(accounts + 1), np.arange(accounts), names=range(accounts)).save(folder / "index")
        times.append(seconds(lambda: ex.Index.open(folder / "index"), 21))
    ratio("Opening an index 100 times larger: time", times[1] / times[0], f"{times[1] * 1e3:.2f} ms")


def searching() -> None:
    random = np.random.default_rng(0)
    syllables = np.array([consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aeiouéö"])
    names = [f"{a}{b}{c} {d}{e}{f}".title() for a, b, c, d, e, f in random.choice(syllables, (10**6, 6)).tolist()]
    nodes = Nodes(np.arange(10**6), random.integers(0, 1000, 10**6), names=pa.array(names, pa.large_string()))
    first = seconds(lambda: nodes.searcher, 1, warm=False)
    ours = max(
        seconds(lambda query=query: nodes.search(query, 20)) for query in ("b", "bal", names[7], "nobody at all")
    )
    scan = seconds(lambda: [name for name in names if "bal" in name.lower()], 3)
    ratio(
        "Slowest search of a million names: speed over a scan",
        scan / ours,
        f"{ours * 1e3:.0f} ms, after {first:.1f} s to prepare",
    )


if __name__ == "__main__":
    heading("Reading")
    with tempfile.TemporaryDirectory() as scratch:
        reading(Path(scratch))
        to_the_first_answer(Path(scratch))
        opening(Path(scratch))
    searching()
