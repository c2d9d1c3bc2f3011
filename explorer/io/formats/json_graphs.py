"""JSON: node-link (networkx, D3, vis.js), Cytoscape, graphology and JGF; lists of edges or neighbours; JSON Lines."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from explorer.graph.errors import InputError, first_few
from explorer.graph.report import Report
from explorer.graph.types import JSON
from explorer.io import limits
from explorer.io.cells import values
from explorer.io.containers.parts import Part
from explorer.io.containers.text import read_blocks, read_text
from explorer.io.edges import Edges, Link
from explorer.io.formats.records import from_records
from explorer.io.formats.tables import from_tables
from explorer.io.options import Options
from explorer.runtime import progress

_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"), ("start", "end"))
_NESTED = ("data", "attributes", "metadata", "properties")  # where a node or an edge may keep its fields
_STRING = re.compile(r'"(?:[^"\\]++|\\.?)*+"?', re.S)
_DEEPEST_COLUMN = 3


def parse_json(text: str, name: str, first_line: int = 1) -> JSON:
    if text.count("[") + text.count("{") > limits.DEEPEST_NESTING:
        marks = np.frombuffer(
            _STRING.sub("", text).encode().translate(None, bytes(set(range(256)) - set(b"[]{}"))), np.uint8
        )
        if np.cumsum(np.where(np.isin(marks, list(b"[{")), 1, -1)).max(initial=0) > limits.DEEPEST_NESTING:
            raise InputError(f"{name}, line {first_line}: nested past the limit of {limits.DEEPEST_NESTING} levels.")
    try:
        return json.loads(text)
    except ValueError as error:
        line, reason = first_line + getattr(error, "lineno", 1) - 1, getattr(error, "msg", "a number is too long")
        raise InputError(f"{name}, line {line}: not valid JSON ({reason}). Mend it, or export it again.") from None


def read_json_lines(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    def tables() -> Iterator[pa.Table]:
        names: list[str] | None = None
        for block in read_blocks(part, options.encoding, report):
            lines = enumerate(block.lines(), block.first_line)
            if records := [parse_json(line, part.name, number) for number, line in lines if line.strip()]:
                table = _table(records, part.name, names)
                names = table.column_names
                yield table

    return from_tables(tables(), options, part.name, report)


def read_json(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    document = parse_json(read_text(part, options.encoding, report), part.name)
    if isinstance(document, dict):
        if str(document.get("format")).startswith("community-explorer"):
            raise InputError(f"{part.name} is saved work, not a graph. Open it with Workbench.from_state().")
        document = _innermost(document, part.name)
    if isinstance(document, list) and any(
        isinstance(each, dict) and isinstance(each.get("data"), dict) for each in document[:1]
    ):
        edges = [each for each in document if "source" in _fields(each)]  # Cytoscape's one list of both
        document = {"nodes": [each for each in document if "source" not in _fields(each)], "edges": edges}
    if isinstance(document, list) and document:
        yield from from_tables([_table(document, part.name)], options, part.name, report)
    elif isinstance(document, dict) and (document := _with_a_list_of_links(document)):
        yield _from_node_link(document, options, part.name, report)
    else:
        raise InputError(
            f"{part.name} is JSON, but holds neither nodes and links, nor a list of edges, nor each account's "
            "neighbours. Load it with pandas or networkx, and pass that."
        )


def _innermost(document: dict[str, JSON], name: str) -> JSON:
    graphs = document.get("graphs")
    if isinstance(graphs, list) and len(graphs) > 1:
        raise InputError(f"{name} holds {len(graphs)} graphs. Save the one that you want in a file of its own.")
    inner = graphs[0] if isinstance(graphs, list) and graphs else document.get("graph")
    if isinstance(inner, dict) and not {"nodes", "edges", "links"} & set(document):
        return inner
    return document.get("elements", document)


def _with_a_list_of_links(document: dict[str, JSON]) -> dict[str, JSON] | None:
    links = next((document[key] for key in ("links", "edges") if isinstance(document.get(key), list)), None)
    nodes, lists = document.get("nodes", []), document.get("adjacency")
    if links is not None and (all(isinstance(link, dict | list) for link in links) or "nodes" in document):
        return {**document, "links": links}
    if isinstance(lists, list) and isinstance(nodes, list) and all(isinstance(own, list) for own in lists):
        pairs = ((_fields(node), _fields(other)) for node, own in zip(nodes, lists, strict=False) for other in own)
        return {
            **document,
            "links": [{**other, "source": node.get("id"), "target": other.get("id")} for node, other in pairs],
        }
    if not document or "nodes" in document or not all(isinstance(own, list | dict) for own in document.values()):
        return None
    links = []
    for node, own in document.items():  # each account's neighbours, as networkx's dict of lists or of dicts
        for other in own:
            data = own[other] if isinstance(own, dict) else {}
            if isinstance(other, dict | list) or isinstance(data, str | list):
                return None
            links.append({**(data if isinstance(data, dict) else {"weight": data}), "source": node, "target": other})
    is_closed = any(_as_id(link["target"]) in document for link in links)
    are_columns = {"source", "target"} <= set(document)
    return {"nodes": list(document), "links": links} if is_closed and not are_columns else None


def _fields(item: JSON) -> dict[str, Any]:
    if not isinstance(item, dict):
        return dict(zip(("source", "target", "weight"), item, strict=False)) if isinstance(item, list) else {"id": item}
    inner = {name: value for key in _NESTED if isinstance(item.get(key), dict) for name, value in item[key].items()}
    return inner | {name: value for name, value in item.items() if name not in _NESTED or not isinstance(value, dict)}


def _as_id(value: JSON) -> str | None:
    """D3 leaves the nodes themselves in a link that it has laid out."""
    if isinstance(value, dict):
        value = value.get("id", value.get("index"))
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return None if value is None or value == "" or isinstance(value, dict) else str(int(value) if is_whole else value)


def _from_node_link(document: dict[str, JSON], options: Options, name: str, report: Report) -> Edges:
    listed = document.get("nodes") or []
    if isinstance(listed, dict):
        listed = [{**_fields(fields), "id": key} for key, fields in listed.items()]
    if not isinstance(listed, list):
        raise InputError(f"{name}: 'nodes' is not a list. Mend it, or export the graph again.")
    records, fields = list(map(_fields, listed)), list(map(_fields, document["links"]))
    ends = next((pair for pair in _ENDS for link in fields[:1] if set(pair) <= set(link)), _ENDS[0])
    ends = (str(options.source_column or ends[0]), str(options.target_column or ends[1]))
    said = _direction(document)
    links: list[Link] = []
    is_arc = []
    for number, link in enumerate(fields, 1):
        source, target = (_as_id(link.pop(end, None)) for end in ends)
        if source is None or target is None:
            raise InputError(
                f"{name}: link {number} has no {ends[0]!r} or no {ends[1]!r}. Name its ends with source_column= and "
                f"target_column=; it has: {first_few(list(link), 10)}."
            )
        own = not link.pop("undirected") if "undirected" in link else link.pop("directed", said)
        is_arc.append(own if isinstance(own, bool) else said)
        links.append((source, target, link))
    ids, links = _identify(records, links, name, report)
    plain = [{key: value for key, value in record.items() if not isinstance(value, dict)} for record in records]
    return from_records(dict(zip(ids, plain, strict=True)), links, is_arc or said, options, name, report)


def _direction(document: dict[str, JSON]) -> bool | None:
    if isinstance(document.get("options"), dict):  # graphology's edges are directed unless they say otherwise
        return document["options"].get("type") != "undirected"
    return document["directed"] if isinstance(document.get("directed"), bool) else None


def _identify(
    records: list[dict[str, Any]], links: list[Link], name: str, report: Report
) -> tuple[list[str], list[Link]]:
    """The nodes' ids, taken out of `records`. Links name their ends by those or, in older D3, by position."""
    ends = {end for link in links for end in link[:2]}
    places = [str(at) for at in range(len(records))]
    keys = [
        key for key in ("key", "id", "name", "label") if records and all(_as_id(record.get(key)) for record in records)
    ]
    named = next((key for key in keys if ends <= {_as_id(record[key]) for record in records}), None)
    if named is None and records and ends <= set(places):
        report.note("The links give positions in the list of nodes, from 0.")
        if "id" not in keys:
            return places, links
        ids = [str(_as_id(record.pop("id"))) for record in records]
        links = [(ids[int(source)], ids[int(target)], data) for source, target, data in links]
    else:
        if records and not keys:
            raise InputError(
                f"{name} has nodes with no id, and its links do not give positions. Give every node an 'id'."
            )
        ids = [str(_as_id(record.pop(named or keys[0]))) for record in records]
        if records and (strangers := sorted(ends - set(ids))):
            report.warn(f"The links of {name} name accounts that are not among its nodes: {first_few(strangers, 3)}.")
    if len(set(ids)) < len(ids):
        report.warn(f"{name} lists {len(ids) - len(set(ids)):,} of its nodes twice. Those with one id were made one.")
    return ids, links


def _table(records: list[JSON], name: str, names: list[str] | None = None) -> pa.Table:
    """Text columns such as ``user.id``. A list stays JSON, which is read as a list in a cell."""
    rows = [
        dict(_flattened(dict(enumerate(each)) if isinstance(each, list) else each, name))
        for each in progress.counted(records, f"Reading {name}")
    ]
    names = names or list(dict.fromkeys(key for row in rows for key in row))
    limits.check_attributes(len(names), len(rows), sum(map(len, rows)), name)
    headings = values.text_column(names).to_pylist()
    return pa.table(
        [values.text_column(row.get(key) for row in rows) for key in names], [str(each) for each in headings]
    )


def _flattened(record: JSON, name: str, prefix: str = "") -> Iterator[tuple[str, Any]]:
    if not isinstance(record, dict):
        raise InputError(f"{name} is a list of single values, such as accounts, and an edge needs two.")
    for key, value in record.items():
        if isinstance(value, dict):
            if prefix.count(".") < _DEEPEST_COLUMN - 1:
                yield from _flattened(value, name, f"{prefix}{str(key)[:100]}.")
        elif not isinstance(value, list):
            yield f"{prefix}{key}", value
        elif not any(isinstance(each, dict | list) for each in value):
            yield f"{prefix}{key}", json.dumps(value, ensure_ascii=False)
