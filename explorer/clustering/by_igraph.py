"""Leiden, Louvain and Walktrap. A long run gets a process of its own, which is the only safe way to stop igraph."""

import io
import json
import subprocess
import sys
from typing import Any, NamedTuple

import numpy as np

from explorer.errors import InputError
from explorer.graph.adjacency import Adjacency
from explorer.runtime import igraph_child
from explorer.runtime.seeding import seeded_igraph
from explorer.runtime.stopping import stoppable
from explorer.runtime.watchdog import end_with_this_process

MOST_EDGES_HERE = {"leiden": 100_000, "louvain": 100_000, "walktrap": 10_000}  # each takes about half a second


class Found(NamedTuple):
    """`numbers` are the groups or, for Walktrap, the pairs that it merged. Merge i makes the group n + i."""

    numbers: np.ndarray
    best_count: int


def find_communities(edges: Adjacency, method: str, random_state: int, **options: Any) -> Found:
    sources, targets, weights = edges.each_edge(directed=False)
    arrays: dict[str, Any] = {
        "edges": np.column_stack([sources, targets]),
        "weights": np.empty(0) if weights is None else weights,
    }
    request: dict[str, Any] = {"n": edges.n_nodes, "method": method, "options": options}
    if len(sources) <= MOST_EDGES_HERE[method]:
        with seeded_igraph(random_state):
            return Found(*igraph_child.find(**arrays, **request))
    packed = io.BytesIO()
    np.savez(packed, **arrays)
    command = [sys.executable, "-P", igraph_child.__file__, json.dumps(request | {"random_state": random_state})]
    # In a session of its own, Ctrl-C does not reach it.
    child = subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True
    )
    try:
        end_with_this_process(child)
        reply, complaint = stoppable(f"Running {method.capitalize()}", lambda: child.communicate(packed.getvalue()))
    finally:
        child.kill()
    if child.returncode:
        cause = (complaint.decode(errors="replace").strip().splitlines() or ["it probably ran out of memory"])[-1]
        raise InputError(f"{method.capitalize()} stopped on this graph of {len(sources):,} edges: {cause}.")
    numbers, best_count = np.load(io.BytesIO(reply)).values()
    return Found(numbers, int(best_count))
