"""The seeded methods beside NetworKit's: speed and memory on DBLP, and F1 by the block-model paper's protocol."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import networkit as nk
import numpy as np
import pandas as pd

import explorer as ex
from benchmarks.common import data_folder, heading, in_new_process, ratio, seconds
from explorer.evaluate.f1 import draw_seeds, f1_trials
from explorer.graph.graph import Graph
from explorer.local.ties import ties_of

QUERIES = 100
PEERS: dict[str, Callable[[Any], Any]] = {
    "LTE": nk.scd.LocalTightnessExpansion,
    "Nibble": lambda graph: nk.scd.PageRankNibble(graph, 0.1, 1e-4),
    "TCE": nk.scd.TCE,
    "GCE": lambda graph: nk.scd.GCE(graph, "M"),
    "LFM": nk.scd.LFMLocal,
}


def as_networkit(graph: Any) -> Any:
    other, tails, heads = nk.Graph(graph.n_nodes), graph.undirected.sources(), graph.undirected.indices
    other.addEdges((tails[tails < heads].astype(np.uint64), heads[tails < heads].astype(np.uint64)))
    return other


def speed(graph: Graph) -> None:
    other, rows = as_networkit(graph), [int(seeds[0]) for _, seeds in draw_seeds(graph, QUERIES)]
    ids = graph.nodes.ids_at(rows)

    def each_query(graph: Graph, method: str, **options: float) -> float:
        return seconds(lambda: [ex.detect(graph, [seed], method, **options) for seed in ids], 3) / QUERIES

    def each_of_theirs(name: str) -> float:
        method = PEERS[name](other)
        return seconds(lambda: [method.expandOneCommunity(row) for row in rows], 3) / QUERIES

    # Nibble's walk is lazy: its alpha of 0.1 is a continue probability of 9/11.
    for method, peer, target, options in (
        ("asbm", "LTE", 0.5, {}),
        ("adcbm", "LTE", 0.5, {}),
        ("auto", "LTE", None, {}),
        ("ppr", "Nibble", 1, {"tolerance": 1e-4, "continue_probability": 9 / 11}),
    ):
        ours, theirs = each_query(graph, method, **options), each_of_theirs(peer)
        detail = f"{ours * 1e3:.2f} against {theirs * 1e3:.2f} ms"
        ratio(f"{method} on DBLP: time over {peer}", ours / theirs, detail, at_most=target)

    edges = graph.edge_frame().to_numpy()
    larger = ex.read_graph(np.concatenate([edges + copy * 10**6 for copy in range(10)]))
    for method in ("auto", "asbm", "adcbm", "yl"):
        growth = each_query(larger, method) / each_query(graph, method)
        ratio(f"{method}: time on a graph ten times larger", growth, "", at_most=1.5)


def first_query() -> None:
    """What `auto` prepares once for each graph, and the memory of a first map."""
    for name in ("com-dblp", "musae-facebook-pages", "facebook100/Harvard1.mat"):
        read = partial(ex.read_graph, data_folder() / name) if "/" in name else partial(ex.datasets.load, name)
        reading, graph = seconds(read, 3), read()
        preparing = seconds(lambda graph=graph: ties_of(replace(graph)), 3)
        detail = f"{preparing:.2f} against {reading:.2f} s"
        ratio(f"Preparing {name}: time over reading it", preparing / reading, detail, at_most=5)
    (peak,) = in_new_process(
        "import explorer as ex; from explorer_widgets import Workbench; from benchmarks.common import peak_memory\n"
        "graph = ex.datasets.load('com-dblp'); assert len(Workbench(graph, seeds=[0]).result); print(peak_memory())"
    )
    ratio("The Map tab's first map of com-dblp: peak GB", peak / 1e9, "", at_most=0.8)


def f1_table(graphs: dict[str, Graph], draws: int) -> None:
    table = {}
    for name, graph in graphs.items():
        other, methods = as_networkit(graph), {"auto": {}}
        for peer, make in PEERS.items():
            method = make(other)
            methods[peer] = lambda seeds, m=method, g=graph: g.ids[list(m.expandOneCommunity(g.nodes.row(seeds[0])))]
        table[name] = f1_trials(graph, methods, draws=draws).groupby("method", sort=False).f1.mean()
    frame = pd.DataFrame(table).T
    frame.loc["mean"] = frame.mean()
    print(f"\n{frame.round(3).to_string()}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=100)
    draws = parser.parse_args().draws
    data_folder()
    heading("Seeded methods")
    real = {name: ex.datasets.load(name) for name in ("com-dblp", "football", "karate", "polbooks", "email-eu-core")}
    speed(real["com-dblp"])
    first_query()
    f1_table(real | {f"LFR {mixing}": ex.datasets.lfr(mixing) for mixing in (0.1, 0.3, 0.5)}, draws)
