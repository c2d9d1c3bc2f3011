import os
import subprocess
import sys
from pathlib import Path

import networkx as nx

STORED = Path(__file__).parent / "stored"  # an example of each version of each stored format


def edges_of(graph):
    """The edges as pairs of text; an undirected pair is sorted."""
    pairs = [(str(u), str(v)) for u, v in graph.edge_frame()[["source", "target"]].itertuples(index=False)]
    return {pair if graph.directed else tuple(sorted(pair)) for pair in pairs}


def as_networkx(graph, directed=False):
    other = nx.DiGraph() if directed else nx.Graph()
    other.add_nodes_from(graph.ids.tolist())
    other.add_edges_from(graph.edge_frame()[["source", "target"]].itertuples(index=False))
    return other


def follower_sets(graph):
    other = as_networkx(graph, graph.directed)
    return {node: set(other.pred[node] if graph.directed else other[node]) for node in other}


def jaccard(a, b):
    return len(a & b) / len(a | b) if a and b else 0.0


def run_python(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()
