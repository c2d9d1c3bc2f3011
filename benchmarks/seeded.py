"""The seeded methods beside NetworKit's: speed on DBLP, and F1 by the block-model paper's protocol."""

import argparse
from collections.abc import Callable
from typing import Any

import networkit as nk
import numpy as np
import pandas as pd

import explorer as ex
from benchmarks.common import data_folder, heading, ratio, seconds
from explorer.evaluate.f1 import draw_seeds, f1_trials

OURS = ("auto", "asbm", "adcbm", "adcbm1k", "yl", "lemon", "hk", "ppr", "nearest", "bfs")
SLOW = ("ppr",)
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


def speed() -> None:
    graph = ex.datasets.load("com-dblp")
    other, rows = as_networkit(graph), [int(seeds[0]) for _, seeds in draw_seeds(graph, 1000)]
    ids = graph.nodes.ids_at(rows)

    def theirs(name: str) -> float:
        method = PEERS[name](other)
        return seconds(lambda: [method.expandOneCommunity(row) for row in rows], 3)

    # Nibble's walk is lazy: its alpha of 0.1 is a continue probability of 9/11.
    for method, peer, target, options in (
        ("asbm", "LTE", 0.5, {}),
        ("adcbm", "LTE", 0.5, {}),
        ("auto", "LTE", 10, {}),
        ("ppr", "Nibble", 1, {"tolerance": 1e-4, "continue_probability": 9 / 11}),
    ):
        ours, peers = (
            seconds(lambda m=method, o=options: [ex.detect(graph, [seed], m, **o) for seed in ids], 3),
            theirs(peer),
        )
        ratio(f"{method} on DBLP: time over {peer}", ours / peers, f"{ours:.3f} against {peers:.3f} ms", at_most=target)

    edges = graph.edge_frame().to_numpy()
    larger = ex.read_graph(np.concatenate([edges + copy * 10**6 for copy in range(10)]))
    for method in ("auto", "asbm", "adcbm", "yl"):
        small, large = (
            seconds(lambda g=g, m=method: [ex.detect(g, [seed], m) for seed in ids], 3) for g in (graph, larger)
        )
        ratio(f"{method}: time on a graph ten times larger", large / small, "", at_most=1.3)


def f1_table(graphs: dict[str, Any], draws: int) -> pd.DataFrame:
    table = {}
    for name, graph in graphs.items():
        other, methods = as_networkit(graph), {method: {} for method in OURS if method not in SLOW}
        for peer, make in PEERS.items():
            method = make(other)
            methods[peer] = lambda seeds, m=method, g=graph: g.ids[list(m.expandOneCommunity(g.nodes.row(seeds[0])))]
        trials = pd.concat([f1_trials(graph, methods, draws=draws), f1_trials(graph, SLOW, draws=draws // 10)])
        table[name] = trials.groupby("method").f1.mean()
    frame = pd.DataFrame(table).T.reindex(columns=[*OURS, *PEERS])
    frame.loc["mean"] = frame.mean()
    print(frame.round(3).to_string(), "\n", flush=True)
    return frame


def held_out() -> dict[str, Any]:
    folder = data_folder()
    return {
        **{name: ex.datasets.load(name) for name in ("dolphins", "polblogs", "twitter-politics-uk")},
        "amazon subset": ex.read_graph(folder / "com-amazon-subset"),
        "school": ex.read_graph(folder / "format-samples/sp_data_school_day_1_g.gexf"),
        "Caltech dorms": ex.read_graph(folder / "facebook100/Caltech36.mat"),
        "ego-facebook": ex.read_graph(
            folder / "ego-facebook/facebook_combined.txt.gz", communities=folder / "ego-facebook/*/*.circles"
        ),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=500)
    draws = parser.parse_args().draws
    data_folder()
    heading("Seeded methods")
    speed()
    eight = {name: ex.datasets.load(name) for name in ("com-dblp", "football", "karate", "polbooks", "email-eu-core")}
    means = f1_table(eight | {f"LFR {mixing}": ex.datasets.lfr(mixing) for mixing in (0.1, 0.3, 0.5)}, draws).loc[
        "mean"
    ]
    ratio(
        "Mean F1 of auto less the next best",
        means["auto"] - means.drop("auto").max(),
        str(means.drop("auto").idxmax()),
        at_least=0.04,
    )
    print("\nNot used in making auto:")
    f1_table(held_out(), draws // 5)
