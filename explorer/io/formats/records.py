"""Edges from formats and objects that list nodes and links with their attributes."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from explorer.errors import InputError, first_few
from explorer.graph.ids import IdColumn, SourceId, id_column, id_reference, is_text, take
from explorer.graph.questions import choice
from explorer.graph.report import Report
from explorer.io.cells import values
from explorer.io.edges import Edges, Link
from explorer.io.formats import two_mode
from explorer.io.options import Options

if TYPE_CHECKING:
    import igraph
    import networkx


def from_links(
    links: Sequence[Link], options: Options, place: str, report: Report, is_arc: Sequence[bool | None] = ()
) -> Edges:
    """`is_arc` is what the file says of each link's direction, if anything."""
    keys = list(dict.fromkeys(key for _, _, data in links for key in data))
    report.columns.setdefault("edges", list(map(str, keys[:500])))
    for name in keys[:40]:
        report.examples.setdefault(
            str(name), sorted({str(data[name]) for _, _, data in links[:2000] if name in data})[:40]
        )
    key = _weight_key(keys, links, options, place)
    edges = Edges(_ids([link[0] for link in links], place), _ids([link[1] for link in links], place))
    if key is not None and options.weight is not False:
        edges.weights = np.array(
            [values.parse_weight(1 if data.get(key) in (None, "") else data[key]) for _, _, data in links], float
        )
        report.note(f"The edge attribute {key!r} holds the weights (option: weight=).")
    report.settings.setdefault("weight", False if edges.weights is None else str(key))
    if unused := [str(each) for each in keys if each != key or edges.weights is None]:
        report.note(f"Edge attributes not used: {first_few(unused, 20)}.")
    if len(is_arc):
        edges = edges.with_directions(is_arc)
    kept = np.ones(len(links), bool)
    for condition in options.conditions if links else ():
        is_weight = condition.column.lower() == "weight" and key is not None
        own = key if is_weight else _key(keys, condition.column, place)
        cells = [data.get(own, 1 if is_weight else None) for _, _, data in links]
        kept &= condition.keeps(values.text_column(cells), options.day_first)
    report.filtered += int((~kept).sum())
    return values.check_weights(edges if kept.all() else edges.only(kept), lambda _: place)


def _ids(ids: Sequence[Any], place: str) -> IdColumn:
    column = id_column(ids)
    if is_text(column):
        values.check_not_rounded(column.to_pylist(), place)
    return column


def _key(keys: list[Any], wanted: str, place: str) -> Any:  # noqa: ANN401 - networkx allows any key
    key = next((key for key in keys if str(key).lower() == wanted.lower()), None)
    if key is None:
        raise InputError(
            f"{place} has no edge attribute {wanted!r}. It has: {first_few(list(map(str, keys)), 20) or 'none'}."
        )
    return key


def _weight_key(keys: list[Any], links: Sequence[Link], options: Options, place: str) -> Any:  # noqa: ANN401
    if not isinstance(options.weight, bool | None):
        return _key(keys, str(options.weight), place) if links else None
    key = next((key for name in ("weight", "value") for key in keys if str(key).lower() == name), None)
    if key is None and options.weight:
        return _key(keys, "weight", place)
    is_a_kind = (
        key is not None
        and str(key).lower() == "value"
        and all(np.isnan(values.parse_weight(data.get(key))) for _, _, data in links[:100])
    )
    return None if is_a_kind else key


def from_records(
    nodes: Mapping[Any, Mapping[str, Any]],
    links: Sequence[Link],
    is_arc: Sequence[bool | None] | bool | None,
    options: Options,
    place: str,
    report: Report,
) -> Edges:
    """`is_arc` is what the file says of direction: for each link, or for all."""
    if len(set(map(id_reference, nodes))) < len(nodes):
        raise InputError(f"{place} has different nodes whose ids read the same, such as 1 and '1'. Rename one.")
    report.rows += len(links)
    has_arcs = bool(is_arc) if isinstance(is_arc, bool | None) else any(is_arc)
    sides = two_mode.sides_of(nodes, links, has_arcs and options.directed is not False, options, report)
    ids = two_mode.plain_ids(sides) if sides else {node: id_reference(node) for node in nodes}
    if sides:
        links = [(ids[v], ids[u], data) if sides[u] else (ids[u], ids[v], data) for u, v, data in links]
    elif any(isinstance(node, SourceId) for node in nodes):
        links = [(ids[u], ids[v], data) for u, v, data in links]
    if isinstance(is_arc, bool | None):
        edges = replace(from_links(links, options, place, report), directed=is_arc, both_ways=is_arc is False)
    else:
        edges = from_links(links, options, place, report, is_arc)
    listed = _ids(list(ids.values()), place)
    edges = replace(edges, described=listed, attributes=values.records_table(list(nodes.values()), place))
    if not sides:
        return replace(edges, listed=listed, lists_both_sides=True)
    marks = np.array(list(sides.values()))
    first, second = (id_column(take(listed, np.flatnonzero(marks == side)).tolist()) for side in (0, 1))
    return replace(edges, bipartite=True, listed=first, listed_targets=second, described_sides=marks)


def warn_of_relations(names: Sequence[str], options: Options, place: str, report: Report) -> None:
    """Links of several kinds have their kind in the attribute ``relation``."""
    if len(names) > 1 and not any(each.column.lower() == "relation" for each in options.conditions):
        report.warn(
            f"{place} has several relations, which were all read as links: {first_few(names, 20)}.",
            *(choice(f"Only {name!r}", where={**(options.where or {}), "relation": name}) for name in names[:6]),
        )


def from_networkx(graph: "networkx.Graph", options: Options, report: Report) -> Edges:
    nodes, links = dict(graph.nodes(data=True)), list(graph.edges(data=True))
    return from_records(nodes, links, graph.is_directed(), options, "The networkx graph", report)


def from_igraph(graph: "igraph.Graph", options: Options, report: Report) -> Edges:
    records = [vertex.attributes() for vertex in graph.vs]
    names = [record.get("name") for record in records]
    by_name = None not in names and len(set(map(str, names))) == len(names)
    ids = [record.pop("name") for record in records] if by_name else list(range(len(records)))
    links = [(ids[edge.source], ids[edge.target], edge.attributes()) for edge in graph.es]
    nodes = dict(zip(ids, records, strict=True))
    return from_records(nodes, links, graph.is_directed(), options, "The igraph graph", report)
