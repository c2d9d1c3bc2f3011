"""A picture of some nodes of a graph and the edges among them."""

from typing import Any

import numpy as np

from explorer.figures.community_map import CommunityMap
from explorer.figures.grouping import find_groups
from explorer.figures.layout import check_drawable, lay_out
from explorer.graph.graph import Graph


def map_of_subgraph(
    graph: Graph, rows: np.ndarray, *, method: str = "subgraph", previous: CommunityMap | None = None, **options: Any
) -> CommunityMap:
    """The nodes at these ascending rows, grouped by Leiden. A link pulls harder the more neighbours its ends share."""
    check_drawable(len(rows))
    inside = graph.undirected.among(rows)
    edges = np.column_stack(inside.each_edge(directed=False)[:2]).astype(np.int64)
    linked = inside.matrix().astype(np.float32)
    shared = (linked @ linked).toarray()[edges[:, 0], edges[:, 1]].astype(float)
    weights = (shared + 2) / (inside.degrees()[edges].sum(axis=1) - shared)
    groups = find_groups(len(rows), edges, weights, "leiden")
    real: dict[str, Any] = {"graph": graph, "edge_meaning": "", "shows_links": True}
    options["previous"] = None if previous is None else previous.data
    return CommunityMap(lay_out(graph.nodes, rows, edges, weights, groups, method=method, **real, **options))
