"""LGL, as igraph writes it: ``# node``, and then a neighbour a line, each with a weight or none."""

import re
from collections.abc import Iterator

from explorer.errors import InputError
from explorer.graph.report import Report
from explorer.io.containers.parts import Part
from explorer.io.containers.text import read_text
from explorer.io.edges import Edges, Link
from explorer.io.formats.records import from_records
from explorer.io.options import Options


def looks_like_lgl(text: str) -> bool:
    """Its nodes look like comments, so it must have several, and a line that could be no edge."""
    is_lgl = re.fullmatch(r"(?:# \S++\n(?:[^#\s,;]++(?: [-+.0-9e]++)?\n)*+){2,}+\s*", text)
    return bool(is_lgl and re.search(r"(?m)^[^#\s]++\n# ", text))


def read_lgl(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    nodes: list[str] = []
    links: list[Link] = []
    for number, line in enumerate(read_text(part, options.encoding, report).split("\n"), 1):
        words = line.removeprefix("#").split()
        if line.startswith("#") and len(words) == 1:
            nodes.append(words[0])
        elif line.startswith("#") or len(words) > 2 or (words and not nodes):
            raise InputError(
                f"{part.name}, line {number}: LGL has '# node', or a neighbour and its weight. Mend it, or name the "
                "file's format=."
            )
        elif words:
            links.append((nodes[-1], words[0], {"weight": words[1]} if words[1:] else {}))
    yield from_records({node: {} for node in nodes}, links, None, options, part.name, report)
