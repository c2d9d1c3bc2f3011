"""Cutting a graph down by attribute, weight, degree and k-core."""

import numpy as np

from explorer.errors import InputError
from explorer.graph.adjacency import Adjacency, offsets
from explorer.graph.conditions import Condition
from explorer.graph.conversion import as_igraph
from explorer.graph.nodes import Nodes
from explorer.runtime.arrays import frozen


def rows_where(nodes: Nodes, wanted: tuple[Condition, ...]) -> np.ndarray:
    kept = np.ones(len(nodes), bool)
    for condition in wanted:
        kept &= condition.keeps(nodes.attribute(condition.column))
    return np.flatnonzero(kept)


def at_least(edges: Adjacency, weight: float) -> Adjacency:
    if edges.weights is None:
        raise InputError("min_weight needs weights. Read the graph with weight=, or count its rows with repeats='sum'.")
    kept = edges.weights >= weight
    return Adjacency(frozen(offsets(kept)[edges.indptr]), frozen(edges.indices[kept]), frozen(edges.weights[kept]))


def well_linked(edges: Adjacency, min_degree: int, core: int) -> np.ndarray:
    """The rows with `min_degree` neighbours in either direction, and of those the ones in the `core`-core."""
    undirected = edges._replace(weights=None).symmetric()
    rows = np.flatnonzero(undirected.degrees() >= min_degree)
    return rows[np.array(as_igraph(undirected.among(rows)).coreness(), int) >= core] if core else rows
