"""Maps, graphs and results as networks for Gephi."""

import numpy as np

from explorer.figures.colouring import is_numeric
from explorer.figures.file_drawing import file_colours, file_positions
from explorer.figures.map_data import MapData
from explorer.figures.palette import NEUTRAL
from explorer.graph.graph import Graph
from explorer.graph.nodes import unused_name
from explorer.graph.results import Result
from explorer.io.write_networks import Drawn, Network

_LEAST_SIZE, _SIZE_RANGE = 4, 8  # in Gephi's units


def has_network(thing: object) -> bool:
    return isinstance(thing, Graph) or isinstance(getattr(thing, "graph", None), Graph)


def network_of(thing: Result | Graph) -> Network:
    """A map with its drawing; a whole graph; or a result that knows its graph, with the edges among its nodes."""
    if isinstance(thing, MapData):
        return _of_map(thing)
    if isinstance(thing, Graph):
        return _of_result(thing, Result(nodes=thing.nodes, rows=np.arange(thing.n_nodes), method=""))
    return _of_result(thing.graph, thing)  # type: ignore[attr-defined]


def edges_of(picture: MapData) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """All that a map's lines stand for. A line with two arrows is two edges."""
    edges, weights, ways = picture.all_lines
    if not ways.any():
        return edges[:, 0], edges[:, 1], weights
    assert picture.graph is not None
    order = np.argsort(picture.graph_rows)
    sources, targets, own = picture.graph.following.among(picture.graph_rows[order]).each_edge(directed=True)
    return order[sources], order[targets], np.ones(len(sources)) if own is None else own


def _of_map(picture: MapData) -> Network:
    drawn = []
    for colour, size, (x, y) in zip(picture.colors, picture.sizes.tolist(), picture.positions.tolist(), strict=True):
        red, green, blue = bytes.fromhex(colour.removeprefix("#"))
        drawn.append(Drawn(round(_LEAST_SIZE + _SIZE_RANGE * size, 2), round(x, 2), round(-y, 2), red, green, blue))
    sources, targets, weights = edges_of(picture)
    is_shown = weights >= (0 if picture.shows_links else picture.edge_threshold)
    table, is_directed = picture.to_frame().drop(columns=["x", "y"]), bool(picture.all_lines.ways.any())
    return Network(table, sources[is_shown], targets[is_shown], weights[is_shown], is_directed, drawn)


def _of_result(graph: Graph, result: Result) -> Network:
    table, order = result.to_frame(), np.argsort(result.rows)
    if graph.bipartite:
        table[unused_name("bipartite", table)] = (result.rows >= graph.nodes.split).astype(int)
    sources, targets, weights = graph.following.among(result.rows[order]).each_edge(graph.directed)
    return Network(table, order[sources], order[targets], weights, graph.directed, _as_read(result))


def _as_read(result: Result) -> list[Drawn]:
    """Nodes that came with a drawing go back with it."""
    nodes, rows = result.nodes, result.rows
    if (places := file_positions(nodes, rows)) is None:
        return []
    colours, blank = file_colours(nodes), [None] * len(rows)
    names = nodes.attribute("color").take(rows).to_pylist() if colours else blank
    has_sizes = "size" in nodes.headings and is_numeric(nodes.attribute("size"))
    sizes = nodes.attribute("size").take(rows).to_pylist() if has_sizes else blank
    return [
        Drawn(size or _LEAST_SIZE, x, y, *bytes.fromhex(colours.get(name or "", NEUTRAL).removeprefix("#")))
        for size, (x, y), name in zip(sizes, places.tolist(), names, strict=True)
    ]
