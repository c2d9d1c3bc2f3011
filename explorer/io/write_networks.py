"""GraphML and GEXF, as Gephi reads them."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from explorer.graph.ids import id_reference
from explorer.io.write import printable
from explorer.runtime import progress

if TYPE_CHECKING:
    import pandas as pd

NETWORK_FORMATS = ("graphml", "gexf")
_TYPES = {"b": "boolean", "i": "long", "f": "double"}
_DRAWING_TYPES = {"size": "double", "x": "double", "y": "double", "r": "int", "g": "int", "b": "int"}
_READ_BY_GEPHI = ("id", "label", "nodelabel", "d3", "color", "z", "xpos", "ypos")  # as orders, not as attributes
_GEXF = "http://www.gexf.net/1.2draft"


class Drawn(NamedTuple):
    """How a node looks. The fields are named as Gephi expects them in GraphML."""

    size: float
    x: float
    y: float
    r: int
    g: int
    b: int


class Network(NamedTuple):
    """`table` has a row for each node: its id, its name, then its attributes. Edges are between positions in it."""

    table: "pd.DataFrame"
    sources: np.ndarray
    targets: np.ndarray
    weights: np.ndarray | None
    directed: bool = False
    drawn: Sequence[Drawn] = ()


def network_bytes(network: Network, suffix: str) -> bytes:
    lines = _graphml(network) if suffix == "graphml" else _gexf(network)
    return "\n".join(
        [
            '<?xml version="1.0" encoding="utf-8"?>',
            "<!-- Written by Community Explorer -->",
            *progress.counted(lines, "Writing the network"),
            "",
        ]
    ).encode()


def _attributes(network: Network) -> Iterator[tuple[str, str]]:
    """Each attribute's quoted name, kept clear of those that Gephi takes for drawing orders, and its type."""
    taken = {*_READ_BY_GEPHI, *_DRAWING_TYPES}
    for name, kind in network.table.dtypes.iloc[2:].items():
        title = str(name)
        while title.lower() in taken:
            title = f"node_{title}"
        taken.add(title.lower())
        yield _quoted(title), _TYPES.get(kind.kind, "string")


def _nodes(network: Network) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    """Each node's name, and the key and text of each attribute that it has."""
    values = network.table.iloc[:, 2:]
    cells, is_known = values.astype(object).to_numpy().tolist(), values.notna().to_numpy().tolist()
    for name, row, known in zip(network.table["name"], cells, is_known, strict=True):
        yield name, [(f"a{at}", _as_text(value)) for at, value in enumerate(row) if known[at]]


def _edges(network: Network, ids: list[str]) -> Iterator[tuple[str, float | None]]:
    weights = [None] * len(network.sources) if network.weights is None else network.weights.tolist()
    ends = zip(network.sources.tolist(), network.targets.tolist(), weights, strict=True)
    for number, (source, target, weight) in enumerate(ends):
        yield f'id="e{number}" source={ids[source]} target={ids[target]}', weight


def _as_text(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _quoted(text: str) -> str:
    return quoteattr(printable(text))


def _data(key: str, value: object) -> str:
    return f'<data key="{key}">{escape(printable(str(value)), {chr(13): "&#13;"})}</data>'


def _graphml(network: Network) -> Iterator[str]:
    ids = [_quoted(id_reference(node)) for node in network.table["id"]]
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for name, kind in ({"label": "string"} | (_DRAWING_TYPES if network.drawn else {})).items():
        yield f'  <key id="{name}" for="node" attr.name="{name}" attr.type="{kind}"/>'
    for at, (name, kind) in enumerate(_attributes(network)):
        yield f'  <key id="a{at}" for="node" attr.name={name} attr.type="{kind}"/>'
    if network.weights is not None:
        yield '  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>'
    yield f'  <graph edgedefault="{"directed" if network.directed else "undirected"}">'
    for at, (name, values) in enumerate(_nodes(network)):
        drawing = network.drawn[at]._asdict().items() if network.drawn else ()
        yield f"    <node id={ids[at]}>{''.join(_data(*each) for each in [('label', name), *drawing, *values])}</node>"
    for ends, weight in _edges(network, ids):
        yield f"    <edge {ends}/>" if weight is None else f"    <edge {ends}>{_data('weight', weight)}</edge>"
    yield from ("  </graph>", "</graphml>")


def _gexf(network: Network) -> Iterator[str]:
    ids = [_quoted(id_reference(node)) for node in network.table["id"]]
    yield f'<gexf xmlns="{_GEXF}" xmlns:viz="{_GEXF}/viz" version="1.2">'
    yield f'  <graph defaultedgetype="{"directed" if network.directed else "undirected"}" mode="static">'
    yield '    <attributes class="node" mode="static">'
    for at, (name, kind) in enumerate(_attributes(network)):
        yield f'      <attribute id="a{at}" title={name} type="{kind}"/>'
    yield from ("    </attributes>", "    <nodes>")
    for at, (name, values) in enumerate(_nodes(network)):
        listed = "".join(f'<attvalue for="{key}" value={_quoted(text)}/>' for key, text in values)
        drawing = _viz(network.drawn[at]) if network.drawn else ""
        yield f"      <node id={ids[at]} label={_quoted(name)}><attvalues>{listed}</attvalues>{drawing}</node>"
    yield from ("    </nodes>", "    <edges>")
    for ends, weight in _edges(network, ids):
        yield f"      <edge {ends}/>" if weight is None else f'      <edge {ends} weight="{weight}"/>'
    yield from ("    </edges>", "  </graph>", "</gexf>")


def _viz(node: Drawn) -> str:
    return (
        f'<viz:color r="{node.r}" g="{node.g}" b="{node.b}"/>'
        f'<viz:position x="{node.x}" y="{node.y}" z="0"/><viz:size value="{node.size}"/>'
    )
