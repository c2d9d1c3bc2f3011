"""A KONECT download: ``out.*`` has the edges and ``ent.*`` the nodes' attributes. The rest is about the data."""

import re

import numpy as np
import pyarrow as pa

from explorer.graph.ids import id_column
from explorer.graph.nodes import Nodes
from explorer.graph.report import Report
from explorer.io.about_nodes.node_table import NodeTable
from explorer.io.cells import values
from explorer.io.cells.rows import Layout, cell_at
from explorer.io.containers.parts import Part
from explorer.io.containers.text import read_text
from explorer.io.options import Options


def is_download(parts: list[Part]) -> bool:
    kinds = {part.plain_name.partition(".")[0] for part in parts}
    return "out" in kinds and bool(kinds & {"meta", "ent", "rel"})


def read_entities(parts: list[Part], nodes: Nodes, options: Options, report: Report) -> list[NodeTable]:
    """Line i of ``ent.set.person.name`` is about node i. ``ent.set`` is a table, with its header in a comment."""
    texts = {part: read_text(part, options.encoding, report) for part in parts}
    metas = " ".join(text for part, text in texts.items() if part.plain_name.startswith("meta."))
    sides = re.search(r"entity-names: *([^,\n]+), *([^,\n]+)", metas.lower())
    tables = []
    for part, text in texts.items():
        if not part.plain_name.startswith("ent."):
            continue
        lines = [line.strip() for line in text.split("\n")[:-1] if not line.startswith("%")]
        entity, attribute = part.plain_name.split(".")[-2:]
        side = (
            [name.strip() for name in sides.groups()].index(entity)
            if sides and entity in map(str.strip, sides.groups())
            else None
        )
        own = (
            nodes.keys
            if side is None or not nodes.split
            else (nodes.keys[: nodes.split], nodes.keys[nodes.split :])[side]
        )
        lasts = {str(keys[-1]) for keys in (own, own[: nodes.split]) if len(keys)}
        if header := re.search(r"(?m)^% *ent +(.*)", text):
            ids, attributes = _table(lines, [name.removeprefix("dat.") for name in header[1].split()])
        elif str(len(lines)) in lasts or (not nodes.split and _may_end_in_isolates(lines, nodes)):
            ids = np.arange(1, len(lines) + 1)
            attributes = values.attribute_table({attribute: [line.strip('"') for line in lines]})
        else:
            report.warn(f"{part.name} has {len(lines):,} lines, which is not one for each node, so it was not used.")
            continue
        tables.append(NodeTable(part.name, ids, attributes, side if nodes.split else None))
    return tables


def _may_end_in_isolates(lines: list[str], nodes: Nodes) -> bool:
    """One line too many is more likely a header, which would shift every name."""
    last = str(nodes.keys[-1])
    return last.isdecimal() and len(lines) > int(last) + 1


def _table(lines: list[str], names: list[str]) -> tuple[np.ndarray, pa.Table | None]:
    rows = [row.cells for row in Layout(" ", re.compile("%")).split(list(enumerate(lines)), Report())]
    columns = {name: [cell_at(row, at) for row in rows] for at, name in enumerate(names[:200], 1)}
    return id_column(row[0] for row in rows), values.attribute_table(columns)
