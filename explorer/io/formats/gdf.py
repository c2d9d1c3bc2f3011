"""GDF, as GUESS, Gephi and Netvizz write it: a table of nodes, then one of edges."""

import re
from collections.abc import Iterator
from typing import Any

from explorer.errors import InputError
from explorer.graph.report import Report
from explorer.io.containers.parts import Part
from explorer.io.containers.text import read_text
from explorer.io.edges import Edges, Link
from explorer.io.formats.records import from_records
from explorer.io.options import Options
from explorer.runtime import progress

# A cell is in either kind of quotes or in none. A quote that does not end the cell is a letter, as in 'O'Hara'.
_QUOTED = r"{0}((?:[^{0}]|{0}(?![ \t]*+(?:,|$))){{0,5000}}+){0}"
_CELL = re.compile(r"[ \t]*+(?:" + "|".join(map(_QUOTED.format, "\"'")) + r"|([^,]*+))[ \t]*+,")
_DEFINITION = re.compile(r"""(?:'[^']*+'|"[^"]*+"|\([^()]*+\)|[^,])++""")  # a default or a size may hold commas
_TYPE = re.compile(r"\s(?:varchar|char|text|string|boolean|double|float|(?:tiny|big)?int|integer|long)\b", re.I)
_SAID = {"true": True, "1": True, "false": False, "0": False}


def _cells(line: str) -> list[str]:
    if '"' not in line and "'" not in line:
        return [cell.strip() for cell in line.split(",")]
    return [double.replace('""', '"') or single or bare.strip() for double, single, bare in _CELL.findall(line + ",")]


def _columns(definitions: str) -> dict[str, str]:
    """Each column's name, and its default."""
    columns = {}
    for definition in _DEFINITION.findall(definitions):
        default = re.search(r"(?i)\sdefault\s(.*)", definition)
        columns[_TYPE.split(definition)[0].strip(" \t'\"")] = default[1].strip(" '\"") if default else ""
    return columns


def read_gdf(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    nodes: dict[str, dict[str, Any]] = {}
    links: list[Link] = []
    is_arc: list[bool | None] = []
    section, columns, defaults = "", {}, {}
    for number, line in enumerate(
        progress.counted(read_text(part, options.encoding, report).split("\n"), f"Reading {part.name}"), 1
    ):
        if heading := re.match(r"(?i)\s*(node|edge)def>(.*)", line):
            section, columns = heading[1].lower(), _columns(heading[2])
            defaults = dict([(name, default) for name, default in columns.items() if default][:100])
            continue
        if not line.strip() or not section or line.startswith("# "):
            continue
        cells, n_ids = _cells(line), 1 if section == "node" else 2
        if len(cells) < n_ids or not all(cells[:n_ids]):
            report.drop(part.name, number, "an id is missing", line)
            continue
        given = list(zip(columns, cells, strict=False))[n_ids:]
        data = defaults | {name: cell for name, cell in given if cell}
        if section == "node":
            nodes.setdefault(cells[0], data)
        else:
            is_arc.append(_SAID.get(data.pop("directed", "").lower()))
            links.append((cells[0], cells[1], data))
    if not section:
        raise InputError(f"{part.name} has no nodedef> line, so it is not GDF. Name its format=.")
    yield from_records(nodes, links, is_arc, options, part.name, report)
