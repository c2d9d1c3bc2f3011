"""A picture of some nodes of a graph and the edges among them."""

from typing import Any

import numpy as np

from explorer.figures.community_map import CommunityMap, check_drawable, lay_out
from explorer.figures.grouping import find_groups
from explorer.graph.graph import Graph

_EDGES_DRAWN = 700  # about as many as can be told apart


def map_of_subgraph(graph: Graph, rows: np.ndarray, *, method: str = "subgraph", **options: Any) -> CommunityMap:
    """The nodes at these ascending rows, grouped by Leiden. An edge weighs more the more neighbours its ends share."""
    check_drawable(len(rows))
    inside = graph.undirected.among(rows)
    edges = np.column_stack([inside.sources(), inside.indices]).astype(np.int64)
    edges = edges[edges[:, 0] < edges[:, 1]]
    linked = inside.matrix().astype(np.float32).toarray()
    shared = (linked @ linked)[edges[:, 0], edges[:, 1]].astype(float)
    weights = (shared + 2) / (inside.degrees()[edges].sum(axis=1) - shared)
    groups = find_groups(len(rows), edges, weights, "leiden")
    each = int(np.clip(_EDGES_DRAWN // len(rows), 2, 12))
    return lay_out(graph.nodes, rows, edges, weights, groups, method=method, edges_a_node=each, **options)
