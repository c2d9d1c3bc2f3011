"""GraphML and GEXF, read with expat. Entities are refused, never expanded or fetched; ids stay text."""

import re
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

from explorer.errors import InputError
from explorer.graph.report import Report
from explorer.io import limits
from explorer.io.containers.parts import Part
from explorer.io.containers.text import read_blocks
from explorer.io.edges import Edges, Link
from explorer.io.formats.records import from_records
from explorer.io.options import Options
from explorer.runtime import progress

_IS_ARC = dict.fromkeys(("directed", "true", "1"), True) | dict.fromkeys(("undirected", "mutual", "false", "0"), False)
_BYTES_AT_ONCE = 4 << 20
_OWN_FIELDS = {"node": ("label", "weight"), "edge": ("label", "weight", "kind", "start", "end", "timestamp")}


def read_xml(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    declared = re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", part.head(200))
    encoding = options.encoding
    if encoding is None and declared and not declared[1].lower().startswith(b"utf"):
        encoding = Options(encoding=declared[1].decode()).encoding
    document = _Document(part.name, report)
    try:
        for at, block in enumerate(read_blocks(part, encoding, report)):
            data = block.data if at else block.data.lstrip()
            for start in range(0, len(data), _BYTES_AT_ONCE):
                progress.announce(f"Reading {part.name}")
                document.parser.Parse(data[start : start + _BYTES_AT_ONCE], False)
        document.parser.Parse(b"", True)
    except expat.ExpatError as error:
        raise InputError(
            f"{part.name}, line {error.lineno}: broken XML ({expat.ErrorString(error.code)}). Export it again."
        ) from None
    yield from_records(document.nodes, document.links, document.is_arc or document.directed, options, part.name, report)


def _drawing(tag: str, given: dict[str, str]) -> dict[str, str]:
    """One of GEXF's viz elements, as attributes of its node."""
    if tag == "position":
        return {axis: given[axis] for axis in "xy" if axis in given}
    if tag == "size":
        return {"size": given["value"]} if "value" in given else {}
    levels = [given.get(channel, "") for channel in "rgb"]
    if all(re.fullmatch("[0-9]{1,3}", level) and int(level) < 256 for level in levels):
        return {"color": "#" + bytes(map(int, levels)).hex().upper()}
    return {"color": given["hex"]} if "hex" in given else {}


class _Document:
    """Collects nodes and links from either format: they differ only in how attributes are declared and given."""

    def __init__(self, name: str, report: Report) -> None:
        self.name, self.report = name, report
        self.nodes: dict[str, dict[str, Any]] = {}
        self.links: list[Link] = []
        self.is_arc: list[bool | None] = []
        self.directed: bool | None = None
        self._by_default: list[bool | None] = [None]  # for each graph that is open
        self._titles: dict[tuple[str, str], str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self._declaring = "node"
        self._open: list[tuple[str, dict[str, str]]] = []
        self._items: list[tuple[str, dict[str, Any]]] = []
        self._texts: list[list[str]] = [[]]  # of each element that is open, without that of its children
        self.parser = expat.ParserCreate("utf-8")
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._start, self._end
        self.parser.CharacterDataHandler = lambda text: self._texts[-1].append(text)
        self.parser.EntityDeclHandler = self.parser.SkippedEntityHandler = self._refuse_entity

    def _fail(self, problem: str) -> InputError:
        return InputError(f"{self.name}, line {self.parser.CurrentLineNumber}: {problem}")

    def _refuse_entity(self, name: str, *_: object) -> None:
        raise self._fail(f"the XML entity {name!r} is not expanded, for safety. Replace it by its text.")

    def _start(self, tag: str, given: dict[str, str]) -> None:
        tag, given = tag.rpartition(":")[2].lower(), {key.lower(): value for key, value in given.items()}
        if not self._open and tag not in ("graphml", "gexf"):
            raise self._fail(f"<{tag}> is neither GraphML nor GEXF. Export the graph in one of those.")
        if len(self._open) >= limits.DEEPEST_NESTING:
            raise self._fail(f"nested past the limit of {limits.DEEPEST_NESTING} levels.")
        self._open.append((tag, given))
        self._texts.append([])
        if tag == "graph":
            said = given.get("edgedefault", given.get("defaultedgetype", ""))
            self._by_default.append(_IS_ARC.get(said.lower(), self._by_default[-1]))
            self.directed = self._by_default[1]
        elif tag == "attributes":
            self._declaring = given.get("class", "node").lower()
        elif tag in ("key", "attribute") and (title := given.get("attr.name", given.get("title", given.get("id")))):
            for owner in self._owners(tag, given):
                self._titles[owner, given.get("id", "")] = title
        elif tag in ("node", "edge"):
            self._items.append((tag, self._add(tag, given)))
        elif tag == "attvalue":
            self._set(given.get("for", given.get("id", "")), given.get("value", ""))
        elif tag in ("position", "color", "size") and self._items and self._items[-1][0] == "node":
            self._items[-1][1].update(_drawing(tag, given) | self._items[-1][1])
        elif tag == "hyperedge":
            self.report.drop(self.name, self.parser.CurrentLineNumber, "hyperedges are not read", "<hyperedge>")

    def _end(self, _: str) -> None:
        tag, given = self._open.pop()
        text = "".join(self._texts.pop()).strip()
        if tag == "graph":
            self._by_default.pop()
        elif tag in ("node", "edge"):
            data = self._items.pop()[1]
            if tag == "node":  # in GraphML, Gephi gives a colour as three attributes
                data.update(_drawing("color", data) | data)
        elif tag == "data" and text:
            self._set(given.get("key", ""), text)
        elif tag == "nodelabel" and text and self._items:  # yEd
            self._items[-1][1].setdefault("label", text)
        elif tag == "default" and self._open:
            for owner in self._owners(*self._open[-1]):
                if title := self._titles.get((owner, self._open[-1][1].get("id", ""))):
                    self._defaults[owner][title] = text

    def _owners(self, tag: str, given: dict[str, str]) -> list[str]:
        owner = given.get("for", "all").lower() if tag == "key" else self._declaring
        return [kind for kind in ("node", "edge") if owner in (kind, "all")]

    def _set(self, key: str, value: str) -> None:
        if self._items:
            kind, data = self._items[-1]
            data[self._titles.get((kind, key), key)] = value

    def _add(self, tag: str, given: dict[str, str]) -> dict[str, Any]:
        data = self._defaults[tag] | {key: given[key] for key in _OWN_FIELDS[tag] if key in given}
        if not all(given.get(key) for key in (("id",) if tag == "node" else ("source", "target"))):
            self.report.drop(self.name, self.parser.CurrentLineNumber, "an id is missing", f"<{tag}> {given}")
        elif tag == "node":
            return self.nodes.setdefault(given["id"], data)
        else:
            self.links.append((given["source"], given["target"], data))
            said = given.get("directed", given.get("type", ""))
            self.is_arc.append(_IS_ARC.get(said.lower(), self._by_default[-1]))
        return data
