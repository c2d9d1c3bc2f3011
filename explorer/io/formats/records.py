"""Edges from formats and objects that list nodes and links with their attributes."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from explorer.graph.errors import InputError
from explorer.graph.ids import id_column
from explorer.graph.report import Report
from explorer.io.cells import values
from explorer.io.formats.edge_list import with_return_edges
from explorer.io.options import Edges, Options

if TYPE_CHECKING:
    import igraph
    import networkx

Link = tuple[Any, Any, Mapping[str, Any]]


def from_records(
    nodes: Mapping[Any, Mapping[str, Any]],
    links: Sequence[Link],
    directed: bool,
    options: Options,
    place: str,
    report: Report,
    *,
    both_ways: Sequence[bool] = (),
) -> Edges:
    if len({str(node) for node in nodes}) < len(nodes):
        raise InputError(f"{place} has different nodes whose ids read the same, such as 1 and '1'. Rename one.")
    report.rows += len(links)
    keys = list(dict.fromkeys(key for _, _, data in links for key in data))
    wanted = [options.weight.lower()] if isinstance(options.weight, str) else ["weight", "value"]
    key = next((key for name in wanted for key in keys if str(key).lower() == name), None)
    if key is None and options.weight not in (None, False):
        raise InputError(f"{place} has no edge attribute {options.weight!r}. It has: {', '.join(map(str, keys))}.")
    weights = None
    if key is not None and options.weight is not False:
        weights = np.array([1.0 if data.get(key) is None else values.parse_weight(data[key]) for _, _, data in links])
        report.note(f"The edge attribute {key!r} holds the weights (weight=False ignores it).")
        keys.remove(key)
    if keys:
        report.note(f"Edge attributes not used: {', '.join(map(str, keys[:20]))}.")
    sources, targets = id_column(link[0] for link in links), id_column(link[1] for link in links)
    edges = Edges(sources, targets, weights, directed, listed=id_column(nodes), lists_both_sides=True)
    edges.attributes = values.records_table(list(nodes.values()))
    return with_return_edges(values.check_weights(edges, lambda _: place), list(both_ways))


def from_networkx(graph: "networkx.Graph", options: Options, report: Report) -> Edges:
    nodes, links = dict(graph.nodes(data=True)), list(graph.edges(data=True))
    if options.bipartite and all("bipartite" in data for data in nodes.values()):
        links = [(v, u, data) if nodes[u]["bipartite"] else (u, v, data) for u, v, data in links]
    return from_records(nodes, links, graph.is_directed(), options, "The networkx graph", report)


def from_igraph(
    graph: "igraph.Graph",
    options: Options,
    report: Report,
    place: str = "The igraph graph",
    ids: Sequence[Any] | None = None,
) -> Edges:
    records = [vertex.attributes() for vertex in graph.vs]
    if ids is None:
        names = [record.get("name") for record in records]
        by_name = None not in names and len(set(map(str, names))) == len(names)
        ids = [record.pop("name") for record in records] if by_name else range(len(records))
    links = [(ids[edge.source], ids[edge.target], edge.attributes()) for edge in graph.es]
    return from_records(dict(zip(ids, records, strict=True)), links, graph.is_directed(), options, place, report)
