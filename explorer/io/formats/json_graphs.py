"""JSON and JSON Lines: nodes and links wherever they lie, lists of edges or neighbours, and posts."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import pyarrow as pa

from explorer.errors import InputError, first_few
from explorer.graph.report import Report
from explorer.graph.types import JSON
from explorer.io.cells.rows import is_number
from explorer.io.containers.parts import Part
from explorer.io.containers.text import read_blocks, read_text
from explorer.io.edges import Edges, Link
from explorer.io.formats import posts
from explorer.io.formats.json_search import Found, find_graph
from explorer.io.formats.json_values import as_id, as_table, fields_of, parse_json, without_assignment
from explorer.io.formats.records import from_records
from explorer.io.formats.tables import from_tables
from explorer.io.options import Options

_ID_KEYS = ("key", "id", "_id", "name", "label")
_IS_ARC = {"directed": True, "undirected": False, "mutual": False}  # Kumu's "direction"


def read_json_lines(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    def batches() -> Iterator[list[JSON]]:
        for block in read_blocks(part, options.encoding, report):
            lines = enumerate(block.lines(), block.first_line)
            if records := [parse_json(line, part.name, number) for number, line in lines if line.strip()]:
                yield records

    return _from_batches(batches(), options, part.name, report)


def read_json(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    document, name = parse_json(without_assignment(read_text(part, options.encoding, report)), part.name), part.name
    if isinstance(document, dict) and str(document.get("format")).startswith("community-explorer"):
        raise InputError(f"{name} is saved work, not a graph. Open it with Workbench.from_state().")
    records = document if isinstance(document, list) else [document]
    if posts.are_posts(records):
        return _from_batches(iter([records]), options, name, report)
    found = find_graph(document, options, name, report) or _as_neighbours(document)
    if found and found.ends:
        return iter([_from_node_link(found, options, name, report)])
    if found or (records is document and records and not _is_a_bundle_of_lists(records)):
        return _from_batches(iter([found.links if found else records]), options, name, report)
    raise InputError(
        f"{name} is JSON in a shape that is not known: it holds neither nodes and links, nor a list of edges, nor each "
        "account's neighbours, nor posts. Load it with pandas or networkx, and pass that."
    )


def _is_a_bundle_of_lists(records: list[JSON]) -> bool:
    """One object in brackets is no table, unless it is one edge."""
    only = records[0] if len(records) == 1 else None
    return isinstance(only, dict) and all(isinstance(value, list) for value in only.values())


def _from_batches(batches: Iterator[list[JSON]], options: Options, name: str, report: Report) -> Iterator[Edges]:
    """Posts, unless their columns have been named; or else a table with a row for each record."""
    first = next(batches, [])
    is_told = options.source_column is not None or options.target_column is not None or options.as_before
    if posts.are_posts(first) and not is_told:
        yield from posts.read_posts(chain([first], batches), options, name, report)
        return

    def tables() -> Iterator[pa.Table]:
        names: list[str] | None = None
        for records in chain([first], batches):
            if rows := [row for record in records for row in posts.rows_of(record)]:
                table = as_table(rows, name, names)
                names = table.column_names
                yield table

    yield from from_tables(tables(), options, name, report)


def _as_neighbours(document: JSON) -> Found | None:
    """Networkx's adjacency data, or each account's neighbours as its dict of lists or of dicts."""
    if not isinstance(document, dict):
        return None
    nodes, lists, ends = document.get("nodes", []), document.get("adjacency"), ("source", "target")
    if isinstance(lists, list) and isinstance(nodes, list) and all(isinstance(own, list) for own in lists):
        pairs = ((fields_of(node), fields_of(other)) for node, own in zip(nodes, lists, strict=False) for other in own)
        links = [{**other, "source": node.get("id"), "target": other.get("id")} for node, other in pairs]
        said = document.get("directed")
        return Found(list(map(fields_of, nodes)), links, ends, said if isinstance(said, bool) else None)
    if not document or "nodes" in document or not all(isinstance(own, list | dict) for own in document.values()):
        return None
    links = []
    for node, own in document.items():
        for other in own:
            data = own[other] if isinstance(own, dict) else {}
            if isinstance(other, dict | list) or isinstance(data, str | list):
                return None
            links.append({**(data if isinstance(data, dict) else {"weight": data}), "source": node, "target": other})
    is_closed = any(as_id(link["target"]) in document for link in links)
    are_columns = {"source", "target"} <= set(document)
    return Found([{"id": node} for node in document], links, ends) if is_closed and not are_columns else None


def _from_node_link(found: Found, options: Options, name: str, report: Report) -> Edges:
    assert found.ends is not None
    links: list[Link] = []
    is_arc = []
    for number, link in enumerate(found.links, 1):
        source, target = (as_id(link.get(end)) for end in found.ends)
        if source is None or target is None:
            raise InputError(
                f"{name}: link {number} has no {found.ends[0]!r} or no {found.ends[1]!r}. Name its ends with "
                f"source_column= and target_column=; it has: {first_few(list(link), 10)}."
            )
        for end in found.ends:
            link.pop(end, None)
        own = not link.pop("undirected") if "undirected" in link else link.pop("directed", None)
        is_arc.append(own if isinstance(own, bool) else _IS_ARC.get(str(link.get("direction")), found.directed))
        links.append((source, target, link))
    first = {key.lower(): value for _, _, link in links[:100] for key, value in link.items()}
    if (
        options.weight in (None, True)
        and is_number(str(first.get("strength")))
        and not {"weight", "value"} & set(first)
    ):
        options = replace(options, weight="strength")
    ids, links = _identify(found.nodes, links, name, report)
    plain = [{key: value for key, value in record.items() if not isinstance(value, dict)} for record in found.nodes]
    return from_records(dict(zip(ids, plain, strict=True)), links, is_arc or found.directed, options, name, report)


def _identify(
    records: list[dict[str, Any]], links: list[Link], name: str, report: Report
) -> tuple[list[str], list[Link]]:
    """The nodes' ids, taken out of `records`. Links name their ends by those or, in older D3, by position."""
    ends = {end for link in links for end in link[:2]}
    places = [str(at) for at in range(len(records))]
    if any("id" in record for record in records):  # Kumu gives an id only where a label is not enough
        records[:] = [{"id": record.get("label")} | record for record in records]
    whole = [key for record in records[:1] for key in record if all(as_id(each.get(key)) for each in records)]
    keys = [key for key in _ID_KEYS if key in whole]
    # Where links may give positions, a rank or a group can hold the same numbers by chance.
    tried = keys + [key for key in whole if key.lower().endswith("id") or not ends <= set(places)]
    named = next((key for key in tried if ends <= {as_id(record[key]) for record in records}), None)
    if named is None and records and ends <= set(places):
        report.note("The links give positions in the list of nodes, from 0.")
        if "id" not in keys:
            return places, links
        ids = [str(as_id(record.pop("id"))) for record in records]
        links = [(ids[int(source)], ids[int(target)], data) for source, target, data in links]
    else:
        if records and not (named or keys):
            raise InputError(
                f"{name} has nodes with no id, and its links do not give positions. Give every node an 'id'."
            )
        ids = [str(as_id(record.pop(named or keys[0]))) for record in records]
        if records and (strangers := sorted(ends - set(ids))):
            report.warn(f"The links of {name} name accounts that are not among its nodes: {first_few(strangers, 3)}.")
    if len(set(ids)) < len(ids):
        report.warn(f"{name} lists {len(ids) - len(set(ids)):,} of its nodes twice. Those with one id were made one.")
    return ids, links
