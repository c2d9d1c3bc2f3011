"""Pajek networks and projects. igraph's reader refuses much that real programs write, so they are parsed here."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np

from explorer.errors import InputError, first_few
from explorer.graph.questions import Question, choice
from explorer.graph.report import Report
from explorer.io import limits
from explorer.io.cells import values
from explorer.io.cells.rows import is_number
from explorer.io.containers.parts import Part
from explorer.io.containers.text import read_text
from explorer.io.edges import Edges, Link
from explorer.io.formats.records import from_links, warn_of_relations
from explorer.io.options import Options
from explorer.runtime import progress

_WORD = re.compile(r'"[^"]*"|\[[^\]\[]*\]|\S+')
_RELATION = re.compile(r':\s*(\d+)\s*(?:"([^"]*)"|(\S+))?')
_LINKS = {"arcs": True, "arcslist": True, "matrix": True, "edges": False, "edgeslist": False}  # whether directed
_COLUMNS = ("partition", "vector")


@dataclass
class _Network:
    title: str
    size: int = 0
    first_mode: int = 0  # how many vertices are on the first side, if it has two
    vertices: dict[int, dict[str, Any]] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    is_arc: list[bool] = field(default_factory=list)
    relations: dict[str, str] = field(default_factory=dict)  # names, by number
    has_only_matrices: bool = True


def read_pajek(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    project = _Project(part.name)
    for number, line in enumerate(
        progress.counted(read_text(part, options.encoding, report).split("\n"), f"Reading {part.name}"), 1
    ):
        project.take(number, line.strip())
    network = _chosen([each for each in project.networks if each.size], options, part.name, report)
    limits.check_declared_nodes(network.size, len(network.vertices) + len(network.links), part.name)
    for _, _, data in network.links if network.relations else ():
        data["relation"] = network.relations.get(data.get("relation", ""), data.get("relation"))  # type: ignore[index]
    warn_of_relations(list(dict.fromkeys(network.relations.values())), options, part.name, report)
    report.rows += len(network.links)
    edges = from_links(network.links, options, part.name, report, network.is_arc)
    edges.directed_unless_mutual = network.has_only_matrices
    if network.first_mode:
        edges = _two_mode(edges, network, part.name)
    else:
        edges.listed, edges.lists_both_sides = np.arange(1, network.size + 1), True
    yield edges
    for title, column in project.columns:
        for vertex, value in enumerate(column if len(column) == network.size else (), 1):
            network.vertices.setdefault(vertex, {}).setdefault(title, value)
    if attributes := values.records_table(list(network.vertices.values()), part.name):
        yield Edges(
            edges.listed[:0], edges.listed[:0], described=np.array(list(network.vertices)), attributes=attributes
        )


def _chosen(networks: list[_Network], options: Options, name: str, report: Report) -> _Network:
    if not networks:
        raise InputError(f"{name} has no *Vertices line, so it is not a Pajek file. Name its format=.")
    titles = [each.title or f"network {number}" for number, each in enumerate(networks, 1)]
    if options.part in titles:
        report.settings.setdefault("part", options.part)
        return networks[titles.index(options.part)]
    if len(networks) > 1:
        raise Question(
            f"{name} is a project of {len(networks)} networks: {first_few(titles, 20)}.",
            *(choice(f"Open {title!r}", part=title) for title in titles[:8]),
        )
    return networks[0]


def _two_mode(edges: Edges, network: _Network, name: str) -> Edges:
    """Whichever way a line is written, it runs from the first side to the second."""
    lower, higher = np.minimum(edges.sources, edges.targets), np.maximum(edges.sources, edges.targets)
    if len(wrong := np.flatnonzero((lower > network.first_mode) | (higher <= network.first_mode))):
        raise InputError(
            f"{name} says that it has two kinds of vertex, but links {lower[wrong[0]]} and {higher[wrong[0]]}, which "
            "are of one kind. Mend the second number after *Vertices."
        )
    first, second = np.split(np.arange(1, network.size + 1), [network.first_mode])
    return Edges(lower, higher, edges.weights, directed=False, bipartite=True, listed=first, listed_targets=second)


class _Project:
    """Takes a line at a time. A partition or vector has a *Vertices line of its own, and then a value a line."""

    def __init__(self, name: str) -> None:
        self.networks = [_Network("")]
        self.columns: list[tuple[str, list[str]]] = []
        self._name, self._line = name, 0
        self._object, self._section, self._relation = "network", "", ""
        self._cells_read = 0

    def take(self, number: int, line: str) -> None:
        self._line = number
        if not line or line[0] in "%#":
            return
        if line[0] == "*":
            keyword = re.match(r"\*\s*([a-z]*)", line, re.I)
            assert keyword is not None
            self._begin(keyword[1].lower(), line[keyword.end() :].strip())
        elif self._object in _COLUMNS:
            self.columns[-1][1].extend(line.split())
        elif self._object == "network" and self._section == "vertices":
            self._vertex(_WORD.findall(line))
        elif self._object == "network" and self._section == "matrix":
            self._matrix_cells(line.split())
        elif self._object == "network" and self._section in _LINKS:
            self._links(line)

    def _fail(self, problem: str) -> InputError:
        return InputError(f"{self._name}, line {self._line}: {problem} Mend it, or name the file's format=.")

    def _begin(self, keyword: str, rest: str) -> None:
        self._section = keyword
        if keyword == "network":
            self._object = keyword
            self.networks.append(_Network(rest.strip('"')))
        elif keyword in _LINKS:
            self._cells_read, self._relation = 0, ""
            self.networks[-1].has_only_matrices &= keyword == "matrix"
            if relation := _RELATION.match(rest):
                self._relation = relation[1]
                named = self.networks[-1].relations
                named[relation[1]] = relation[2] or relation[3] or named.get(relation[1], relation[1])
        elif keyword != "vertices":
            self._object = keyword if keyword in (*_COLUMNS, "permutation", "cluster", "hierarchy") else self._object
            if keyword in _COLUMNS:
                self.columns.append((re.sub(r'^.*[\\/]|\.(clu|vec)$|"', "", rest[:300]) or keyword, []))
        elif self._object == "network":
            sizes = re.match(r"([0-9]{1,30})(?:\s+([0-9]{1,30}))?", rest)
            if sizes is None:
                raise self._fail("*Vertices is not followed by their number.")
            if self.networks[-1].size:
                self.networks.append(_Network(""))
            network = self.networks[-1]
            network.size = int(sizes[1])
            network.first_mode = int(sizes[2]) if sizes[2] and int(sizes[2]) < network.size else 0

    def _number(self, word: str) -> int:
        size = self.networks[-1].size
        if not re.fullmatch(r"-?[0-9]{1,18}", word) or not 1 <= abs(int(word)) <= size:
            raise self._fail(f"{word[:40]!r} is not a vertex's number, from 1 to {size:,}.")
        return abs(int(word))

    def _vertex(self, words: list[str]) -> None:
        record = self.networks[-1].vertices.setdefault(self._number(words[0]), {})
        if len(words) > 1 and not words[1].startswith("["):
            record["name"] = words[1].strip('"').strip().replace("&#34;", '"')
        for word, value in pairwise(words[2:]):
            if word == "ic":
                record["color"] = value.strip('"')

    def _links(self, line: str) -> None:
        relation = self._relation
        if prefix := re.match(r"([0-9]+):\s*", line):
            relation, line = prefix[1], line[prefix.end() :]
            self.networks[-1].relations.setdefault(relation, relation)
        words = [word for word in _WORD.findall(line) if not word.startswith("[")]
        if self._section.endswith("list") and words:
            for other in words[1:]:
                self._add(self._number(words[0]), self._number(other), relation, "-1" if other[0] == "-" else None)
        elif len(words) < 2:
            raise self._fail("a link needs the numbers of two vertices.")
        else:
            weight = words[2] if len(words) > 2 and is_number(words[2]) else None
            self._add(self._number(words[0]), self._number(words[1]), relation, weight)

    def _matrix_cells(self, cells: list[str]) -> None:
        """A long row may go on over several lines. A two-mode matrix has only the first side's rows."""
        network = self.networks[-1]
        width = network.size - network.first_mode
        if self._cells_read + len(cells) > (network.first_mode or network.size) * width:
            raise self._fail("the matrix has more cells than its vertices need.")
        for at, cell in enumerate(cells, self._cells_read):
            if cell != "0" and values.parse_weight(cell) != 0:
                weight = None if values.parse_weight(cell) == 1 else cell
                self._add(at // width + 1, at % width + 1 + network.first_mode, self._relation, weight)
        self._cells_read += len(cells)

    def _add(self, source: int, target: int, relation: str, weight: str | None) -> None:
        data = {name: value for name, value in (("weight", weight), ("relation", relation)) if value}
        self.networks[-1].links.append((source, target, data))
        self.networks[-1].is_arc.append(_LINKS[self._section])
