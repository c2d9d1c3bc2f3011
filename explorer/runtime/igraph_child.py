"""igraph's community methods on plain arrays. Run as a program, it answers one request, and imports nothing of ours."""

import io
import json
import random
import sys
from typing import Any

import numpy as np


def find(
    n: int, edges: np.ndarray, weights: np.ndarray, method: str, options: dict[str, Any]
) -> tuple[np.ndarray, int]:
    """Each node's group or, for Walktrap, its merges; and the best number of groups. No `weights` means all alike."""
    import igraph

    graph = igraph.Graph(n=n)
    graph.add_edges(edges.astype(np.int64))
    given = weights.tolist() if len(weights) else None
    if method == "walktrap":
        tree = graph.community_walktrap(given, **options)
        return np.array(tree.merges, np.int64).reshape(-1, 2), tree.optimal_count
    if method == "leiden":
        found = graph.community_leiden("modularity", given, n_iterations=4, **options)
    else:
        found = graph.community_multilevel(given, **options)
    return np.array(found.membership), len(found)


if __name__ == "__main__":
    sys.modules["matplotlib"] = None  # type: ignore[assignment]  # igraph would load it, which takes half a second
    request, arrays = json.loads(sys.argv[1]), np.load(io.BytesIO(sys.stdin.buffer.read()))
    random.seed(request.pop("random_state"))
    reply = io.BytesIO()
    np.savez(reply, *find(edges=arrays["edges"], weights=arrays["weights"], **request))
    sys.stdout.buffer.write(reply.getvalue())
