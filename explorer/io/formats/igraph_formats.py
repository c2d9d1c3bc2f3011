"""GML and Pajek, parsed by igraph once the text is decoded and checked."""

import html
import re
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from explorer.graph import ids as id_columns
from explorer.graph.errors import InputError
from explorer.graph.report import Report
from explorer.io import limits
from explorer.io.containers.parts import Part
from explorer.io.containers.text import read_text
from explorer.io.formats.edge_list import with_return_edges
from explorer.io.formats.matrix import check_declared_nodes
from explorer.io.formats.records import from_igraph
from explorer.io.options import Edges, Options

if TYPE_CHECKING:
    import igraph

_GML_TOKEN = re.compile(r'"[^"]*"|#[^\n]*|[\[\]]|[^\s\[\]"]+')
_GML_KEYS = {"graph", "node", "edge", "id", "source", "target", "directed", "label"}


def read_gml(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    text, ids = _renumber_gml(read_text(part, options.encoding, report), part.name)
    graph = _parse(text, "GML", part.name, report)
    if graph.vcount() and ("id" not in graph.vs.attributes() or any(number != number for number in graph.vs["id"])):
        raise InputError(f"{part.name} has a node with no id. Give every node one.")
    numbers = [int(number) for number in graph.vs["id"]] if graph.vcount() else []
    for items in (graph.vs, graph.es):
        for name in items.attributes():
            items[name] = [_gml_value(value) for value in items[name]]
    if numbers:
        del graph.vs["id"]
    yield from_igraph(graph, options, report, part.name, [ids[number] for number in numbers])


def _gml_value(value: object) -> object:
    """Igraph leaves most character entities as they are, and writes NaN for what a node or an edge lacks."""
    return html.unescape(value) if isinstance(value, str) else None if value != value else value


def _renumber_gml(text: str, name: str) -> tuple[str, list[str]]:
    """Number the nodes from 0 and quote long integers, which igraph would round to floats."""
    numbers: dict[str, int] = {}
    path: list[str] = []
    key: str | None = None

    def rewrite(match: re.Match[str]) -> str:
        nonlocal key
        token = match[0]
        if token[0] == "#":
            return ""
        if token == "]":
            del path[-1:]
        elif key is None:
            key = token.lower() if token.lower() in _GML_KEYS else token
            return key
        elif token == "[":
            path.append(key)
            if len(path) > limits.DEEPEST_NESTING:
                line = text.count("\n", 0, match.start()) + 1
                raise InputError(f"{name}, line {line}: nested past the limit of {limits.DEEPEST_NESTING} levels.")
        elif (*path, key) in (("graph", "node", "id"), ("graph", "edge", "source"), ("graph", "edge", "target")):
            token = str(numbers.setdefault(html.unescape(token.strip('"')), len(numbers)))
        elif re.fullmatch(r"-?\d{16,}", token):
            token = f'"{token}"'
        elif key == "weight" and token.lower() == "nan":
            token = '"not a number"'
        key = None
        return token

    return _GML_TOKEN.sub(rewrite, text), list(numbers)


def read_pajek(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    text = read_text(part, options.encoding, report)
    size = re.search(r"(?im)^[ \t]*\*vertices[ \t]+([0-9]{1,30})(?:[ \t]+([0-9]{1,18}))?", text)
    if size is None:
        raise InputError(f"{part.name} has no *Vertices line, so it is not a Pajek file. Name its format=.")
    check_declared_nodes(int(size[1]), part.name)
    sections = re.split(r"(?im)^(?=[ \t]*\*(?:arcs|edges))", re.sub(r"(?m)^[ \t]*%.*", "", text))
    graph = _parse("".join(sections), "Pajek", part.name, report)
    for drawing in {"id", "x", "y", "z", "type"} & set(graph.vs.attributes()):
        del graph.vs[drawing]
    if "weight" in graph.es.attributes():
        graph.es["weight"] = [1.0 if weight != weight else weight for weight in graph.es["weight"]]
    edges = from_igraph(graph, options, report, part.name, range(1, graph.vcount() + 1))
    # igraph takes the direction of the whole file from its last section.
    is_edge = [flag for section in sections[1:] for flag in _links_in(section)]
    if is_edge and len(is_edge) == graph.ecount():
        edges.directed = not all(is_edge)
        if edges.directed:
            edges.sources, edges.targets = _as_written(sections[1:])
            edges = with_return_edges(edges, is_edge)
    if size[2] and not edges.directed:
        edges.bipartite = True
        edges.sources, edges.targets = edges.sources.clip(max=edges.targets), edges.targets.clip(min=edges.sources)
    yield edges


def _pairs_in(section: str) -> list[tuple[str, str]]:
    heading, *lines = section.split("\n")
    rows = [line.split() for line in lines if line.strip()]
    return [(row[0], other) for row in rows for other in (row[1:] if "list" in heading.lower() else row[1:2])]


def _links_in(section: str) -> list[bool]:
    return [section.lstrip().lower().startswith("*edges")] * len(_pairs_in(section))


def _as_written(sections: list[str]) -> tuple[Any, Any]:
    pairs = [pair for section in sections for pair in _pairs_in(section)]
    return id_columns.id_column(u.lstrip("0") for u, _ in pairs), id_columns.id_column(v.lstrip("-0") for _, v in pairs)


def _parse(text: str, kind: str, name: str, report: Report) -> "igraph.Graph":
    import igraph

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always")
        path = Path(folder) / "graph"
        path.write_bytes(text.encode())
        try:
            graph = getattr(igraph.Graph, f"Read_{kind}")(str(path))
        except (igraph.InternalError, ValueError, OverflowError, MemoryError, NotImplementedError) as error:
            reason = re.sub(r"^Error at [^ ]+ | -- .*$", "", str(error))
            raise InputError(f"{name} is not valid {kind}: {reason} Mend it, or name its format=.") from None
    for remark in remarks:
        if "entities" not in str(remark.message):
            report.note(re.sub(r" (Location:|at) \S+:\d+$", "", str(remark.message)))
    return graph
