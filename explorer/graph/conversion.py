"""A graph's nodes and edges in igraph and networkx."""

from typing import TYPE_CHECKING

import numpy as np

from explorer.graph.adjacency import Adjacency
from explorer.graph.ids import id_reference
from explorer.graph.nodes import Nodes, unused_name

if TYPE_CHECKING:
    import igraph
    import networkx


def as_igraph(edges: Adjacency, *, directed: bool = False) -> "igraph.Graph":
    import igraph

    sources, targets, weights = edges.each_edge(directed)
    graph = igraph.Graph(n=edges.n_nodes, directed=directed)
    graph.add_edges(np.column_stack([sources, targets]).astype(np.int64))
    if weights is not None:
        graph.es["weight"] = weights.tolist()
    return graph


def described_igraph(nodes: Nodes, edges: Adjacency, directed: bool) -> "igraph.Graph":
    other, rows = as_igraph(edges, directed=directed), np.arange(len(nodes))
    ids = nodes.ids_at(rows)
    columns: dict[str, list] = {"id": ids, "name": [id_reference(node) for node in ids], "label": nodes.names_at(rows)}
    if nodes.split:
        columns["type"] = (rows >= nodes.split).tolist()
    for name, values in _with_attributes(columns, nodes).items():
        other.vs[name] = values
    return other


def described_networkx(nodes: Nodes, edges: Adjacency, directed: bool) -> "networkx.Graph":
    import networkx

    other, rows = networkx.DiGraph() if directed else networkx.Graph(), np.arange(len(nodes))
    ids, columns = nodes.ids_at(rows), {}
    if nodes.names is not None:
        columns["name"] = nodes.names_at(rows)
    if nodes.split:
        columns["bipartite"] = (rows >= nodes.split).astype(int).tolist()
    columns = _with_attributes(columns, nodes)
    for row, node in enumerate(ids):
        known = {name: values[row] for name, values in columns.items() if values[row] is not None}
        other.add_nodes_from([(node, known)])
    sources, targets, weights = edges.each_edge(directed)
    ends = [ids[row] for row in sources.tolist()], [ids[row] for row in targets.tolist()]
    if weights is None:
        other.add_edges_from(zip(*ends, strict=True))
    else:
        other.add_weighted_edges_from(zip(*ends, weights.tolist(), strict=True))
    return other


def _with_attributes(columns: dict[str, list], nodes: Nodes) -> dict[str, list]:
    columns = dict(columns)
    if nodes.attributes is not None:
        for name, values in nodes.attributes.to_pydict().items():
            columns[unused_name(name, columns)] = values
    return columns
