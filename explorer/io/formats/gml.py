"""GML, parsed by igraph once the text is decoded and checked."""

import html
import re
import tempfile
import warnings
from collections.abc import Iterator
from html.entities import html5
from pathlib import Path
from typing import TYPE_CHECKING, Any

from explorer.errors import InputError
from explorer.graph.report import Report
from explorer.io import limits
from explorer.io.containers.parts import Part
from explorer.io.containers.text import read_text
from explorer.io.edges import Edges
from explorer.io.formats.records import from_records
from explorer.io.options import Options

if TYPE_CHECKING:
    import igraph

_TOKEN = re.compile(r'"[^"]*"|#[^\n]*|[\[\]]|[^\s\[\]"]+')
_KEYS = {"graph", "node", "edge", "id", "source", "target", "directed", "label"}
_ID_PLACES = (("graph", "node", "id"), ("graph", "edge", "source"), ("graph", "edge", "target"))
_ENTITY = re.compile(r"&(#[0-9]{1,7};|#[xX][0-9a-fA-F]{1,6};|\w{2,32};)")


def read_gml(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    rewriter = _Rewriter(read_text(part, options.encoding, report), part.name)
    graph = _parse(rewriter.rewritten(), part.name, report)
    records, known = [_attributes(vertex) for vertex in graph.vs], list(rewriter.numbers)
    if any(not isinstance(record.get("id"), float | int) for record in records):
        raise InputError(f"{part.name} has a node with no id. Give every node one.")
    ids = [known[int(record.pop("id"))] for record in records]
    links = [(ids[edge.source], ids[edge.target], _attributes(edge)) for edge in graph.es]
    own = [data.pop("directed", None) for _, _, data in links]
    is_arc = [rewriter.directed if said is None else said in (1, "1", "true") for said in own]
    yield from_records(
        dict(zip(ids, records, strict=True)), links, is_arc or rewriter.directed, options, part.name, report
    )


def _attributes(item: "igraph.Vertex | igraph.Edge") -> dict[str, Any]:
    """Igraph writes NaN for what a node or an edge lacks."""
    given = item.attributes().items()
    return {name: _unescaped(value) if isinstance(value, str) else value for name, value in given if value == value}


def _unescaped(text: str) -> str:
    """Only whole entities: HTML would also take the ``&reg`` of an address's ``&region=``."""
    return _ENTITY.sub(
        lambda found: html.unescape(found[0]) if found[1][0] == "#" or found[1] in html5 else found[0], text
    )


class _Rewriter:
    """Keeps from igraph what it would change: it rounds long numbers, and turns undirected edges round."""

    def __init__(self, text: str, name: str) -> None:
        self.numbers: dict[str, int] = {}
        self.directed: bool | None = None
        self._text, self._name = text, name
        self._path: list[str] = []
        self._key: str | None = None

    def rewritten(self) -> str:
        return _TOKEN.sub(self._rewrite, self._text)

    def _rewrite(self, match: re.Match[str]) -> str:
        token, key = match[0], self._key
        if token[0] == "#":
            return ""
        if token != "]" and key is None:
            self._key = token.lower() if token.lower() in _KEYS else token
            return "saysDirected" if (*self._path, self._key) == ("graph", "directed") else self._key
        self._key = None
        if token == "]" or key is None:
            del self._path[-1:]
        elif token == "[":
            self._path.append(key)
            if len(self._path) > limits.DEEPEST_NESTING:
                line = self._text.count("\n", 0, match.start()) + 1
                raise InputError(
                    f"{self._name}, line {line}: nested past the limit of {limits.DEEPEST_NESTING} levels."
                )
            return "[ directed 1" if self._path == ["graph"] else token
        else:
            return self._value((*self._path, key), token)
        return token

    def _value(self, place: tuple[str, ...], token: str) -> str:
        if place in _ID_PLACES:
            return str(self.numbers.setdefault(_unescaped(token.strip('"')), len(self.numbers)))
        if place == ("graph", "directed"):
            self.directed = token.strip('"').lower() in ("1", "true")
            return "0"
        if place[-1] == "weight" and token.lower() == "nan":
            return '"not a number"'
        if re.fullmatch(r"-?\d{16,}|true|false", token):
            return f'"{token}"'
        return token.replace("&", "&amp;")  # which igraph undoes, leaving the text's own entities to us


def _parse(text: str, name: str, report: Report) -> "igraph.Graph":
    import igraph

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always")
        path = Path(folder) / "graph"
        path.write_bytes(text.encode())
        try:
            graph = igraph.Graph.Read_GML(str(path))
        except (igraph.InternalError, ValueError, OverflowError, MemoryError, NotImplementedError) as error:
            reason = re.sub(r"^Error at [^ ]+ | -- .*$", "", str(error))
            raise InputError(f"{name} is not valid GML: {reason} Mend it, or name its format=.") from None
    for remark in remarks:
        if "entities" not in str(remark.message):
            report.note(re.sub(r" (Location:|at) \S+:\d+$", "", str(remark.message)))
    return graph
