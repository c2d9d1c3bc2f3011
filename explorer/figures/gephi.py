"""GraphML and GEXF with positions, colours and groups, as Gephi reads them."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np
import pandas as pd

from explorer.figures import palette
from explorer.figures.community_map import CommunityMap
from explorer.graph.ids import id_reference
from explorer.io.write import printable

_TYPES = {"b": "boolean", "i": "long", "f": "double"}
_DRAWING = {"label": "string", "size": "double", "x": "double", "y": "double", "r": "int", "g": "int", "b": "int"}


def _attributes(picture: CommunityMap) -> tuple[dict[str, str], list[dict[str, str]]]:
    """Each attribute's type, and each node's values as text."""
    frame = picture.to_frame().drop(columns=["id", "name", "x", "y"])
    frame = frame.rename(columns=lambda name: printable(f"node_{name}" if name.lower() in _DRAWING else name))
    types = {name: _TYPES.get(frame[name].dtype.kind, "string") for name in frame}

    def text(value: Any) -> str:
        return str(value).lower() if isinstance(value, bool) else printable(str(value))

    return types, [{k: text(v) for k, v in row.items() if not pd.isna(v)} for row in frame.to_dict("records")]


def _drawings(picture: CommunityMap) -> Iterator[dict[str, str]]:
    for name, group, size, (x, y) in zip(picture.names, picture.groups, picture.sizes, picture.positions, strict=True):
        r, g, b = bytes.fromhex(palette.colour(picture.styles[group])[1:])
        values = (printable(name), f"{4 + 8 * size:.2f}", f"{x:.2f}", f"{-y:.2f}", str(r), str(g), str(b))
        yield dict(zip(_DRAWING, values, strict=True))


def _edges(picture: CommunityMap, ids: list[str]) -> Iterator[tuple[dict[str, str], str]]:
    for at in np.flatnonzero(picture.weights >= picture.edge_threshold):
        source, target = picture.edges[at]
        yield {"id": f"e{at}", "source": ids[source], "target": ids[target]}, f"{picture.weights[at]:.6g}"


def _as_bytes(root: Element) -> bytes:
    indent(root)
    return tostring(root, "utf-8", xml_declaration=True)


def graphml(picture: CommunityMap) -> bytes:
    root = Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    types, values = _attributes(picture)
    keys = {name: name for name in _DRAWING} | {name: f"a{at}" for at, name in enumerate(types)}
    for name, kind in (_DRAWING | types).items():
        SubElement(root, "key", {"id": keys[name], "for": "node", "attr.name": name, "attr.type": kind})
    SubElement(root, "key", {"id": "weight", "for": "edge", "attr.name": "weight", "attr.type": "double"})
    graph = SubElement(root, "graph", edgedefault="undirected")
    ids = [printable(id_reference(node)) for node in picture.ids]
    for node, drawing, own in zip(ids, _drawings(picture), values, strict=True):
        element = SubElement(graph, "node", id=node)
        for name, value in (drawing | own).items():
            SubElement(element, "data", key=keys[name]).text = value
    for ends, weight in _edges(picture, ids):
        SubElement(SubElement(graph, "edge", ends), "data", key="weight").text = weight
    return _as_bytes(root)


def gexf(picture: CommunityMap) -> bytes:
    home = "http://www.gexf.net/1.2draft"
    root = Element("gexf", {"xmlns": home, "xmlns:viz": f"{home}/viz", "version": "1.2"})
    graph = SubElement(root, "graph", defaultedgetype="undirected", mode="static")
    types, values = _attributes(picture)
    keys = {name: f"a{at}" for at, name in enumerate(types)}
    declared = SubElement(graph, "attributes", {"class": "node", "mode": "static"})
    for name, kind in types.items():
        SubElement(declared, "attribute", id=keys[name], title=name, type=kind)
    nodes, edges = SubElement(graph, "nodes"), SubElement(graph, "edges")
    ids = [printable(id_reference(node)) for node in picture.ids]
    for node, drawing, own in zip(ids, _drawings(picture), values, strict=True):
        element = SubElement(nodes, "node", id=node, label=drawing["label"])
        listed = SubElement(element, "attvalues")
        for name, value in own.items():
            SubElement(listed, "attvalue", {"for": keys[name], "value": value})
        SubElement(element, "viz:color", r=drawing["r"], g=drawing["g"], b=drawing["b"])
        SubElement(element, "viz:position", x=drawing["x"], y=drawing["y"], z="0")
        SubElement(element, "viz:size", value=drawing["size"])
    for ends, weight in _edges(picture, ids):
        SubElement(edges, "edge", ends, weight=weight)
    return _as_bytes(root)
