"""Cytoscape's simple interaction format: ``source relation target target…``."""

from collections.abc import Iterator
from typing import Any

from explorer.graph.report import Report
from explorer.io.containers.parts import Part
from explorer.io.containers.text import read_text
from explorer.io.edges import Edges, Link
from explorer.io.formats.records import from_records, warn_of_relations
from explorer.io.options import Options
from explorer.runtime import progress


def read_sif(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    text = read_text(part, options.encoding, report)
    separator = "\t" if "\t" in text else None  # with a tab anywhere, spaces belong to the names
    nodes: dict[str, dict[str, Any]] = {}
    links: list[Link] = []
    relations: dict[str, dict[str, str]] = {}
    for number, line in enumerate(progress.counted(text.split("\n"), f"Reading {part.name}"), 1):
        words = [word.strip() for word in line.split(separator) if word.strip()]
        if len(words) == 1:
            nodes[words[0]] = {}
        elif len(words) == 2:
            report.drop(part.name, number, "expected a node, a relation and its targets", line)
        elif words:
            data = relations.setdefault(words[1], {"relation": words[1]})
            links += [(words[0], target, data) for target in words[2:]]
    warn_of_relations(list(relations), options, part.name, report)
    yield from_records(nodes, links, None, options, part.name, report)
