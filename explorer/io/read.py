"""`read_graph`: from any source to a `Graph`."""

import os
import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from explorer.graph import ids as id_columns
from explorer.graph.assembly import graph_from_edges
from explorer.graph.errors import InputError, and_more, plural
from explorer.graph.graph import Graph
from explorer.graph.ids import IdColumn
from explorer.graph.nodes import Nodes
from explorer.graph.report import Report
from explorer.graph.types import JSON, CommunitySource, GraphSource, NodeTableSource
from explorer.io.about_nodes import node_table
from explorer.io.about_nodes.node_table import NodeTable
from explorer.io.about_nodes.truth import read_truth
from explorer.io.containers.finding import find_parts
from explorer.io.containers.parts import Part
from explorer.io.formats import choice, tables
from explorer.io.options import Edges, EmptyFile, Options
from explorer.runtime import progress

_NODE_FILE = re.compile(r"(.*[-_. ])?(nodes?|vertices)(\.\w+)?")
_TRUTH_FILE = re.compile(r".*\.(circles|communities|cmty(\.\w+)?)")


def read_graph(
    source: GraphSource,
    *,
    directed: bool | None = None,
    bipartite: bool = False,
    nodes: NodeTableSource | None = None,
    communities: CommunitySource | None = None,
    format: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    header: bool | None = None,
    skip_rows: int | None = None,
    comments: str | None = None,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    weight: str | int | bool | None = None,
    missing: Collection[str] = (),
    sheet: str | None = None,
    node_id: str | int | None = None,
    node_name: str | int | None = None,
    keep_isolated: bool | None = None,
    communities_format: str | None = None,
    strict: bool = False,
) -> Graph:
    """Read a graph from files, or from a pandas, scipy, networkx or igraph object.

    Whatever is left at None is worked out from the data. What is truly ambiguous raises an `InputError` that names the
    option to give.

    Parameters
    ----------
    source
        A file, folder, glob or archive; a table, a matrix or a list of pairs; or another library's graph.
    directed
        Whether ``u, v`` means that u follows v. A file that does not say is undirected.
    bipartite
        Whether the columns are different kinds of node. A first-column id that also occurs in the second is written
        ``source:2``.
    nodes
        A table of names and attributes, or a dict from id to name.
    communities
        Ground truth, which may overlap: the name of a node column, a file, a list or a dict.
    format
        The format, where neither the name nor the content tells it.
    encoding
        The code page. Unicode is recognised, and Western text falls back to cp1252.
    separator
        What stands between the cells of a text file.
    header
        Whether the first row holds the columns' names.
    skip_rows
        How many lines to pass over at the top.
    comments
        The characters that start a comment line.
    source_column
        The column of followers, by name or position. Headings such as ``follower`` are understood.
    target_column
        The column of the accounts that they follow.
    weight
        The column of weights, by name or position.
    missing
        Values that mean "no id".
    sheet
        The sheet of a workbook.
    node_id
        The column of ids in `nodes`.
    node_name
        The column of names in `nodes`.
    keep_isolated
        Whether rows of `nodes` that have no edge become nodes. By default only a bare list of ids adds them.
    communities_format
        "pairs" (``node label``), "lines" (one community each), SNAP "circles" or "json".
    strict
        Stop at the first bad line, instead of reporting it.

    Returns
    -------
    Graph
        Its ``report`` lists each decision, with the option that overrides it, and all that was dropped.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.read_graph([("ann", "bo"), ("bo", "cy")], directed=True).n_edges
    2
    """
    origin = _origin(dict(locals()))
    options = Options(
        format=format,
        directed=directed,
        bipartite=bipartite,
        encoding=encoding,
        separator=separator,
        header=header,
        skip_rows=skip_rows,
        comments=comments,
        source_column=source_column,
        target_column=target_column,
        weight=weight,
        missing=missing,
        sheet=sheet,
        strict=strict,
    )
    report = Report()
    node_source: NodeTableSource | list[Part] | None = nodes
    truth_source: CommunitySource | list[Part] | None = communities
    if choice.is_object(source):
        report.source = type(source).__name__
        pieces = [choice.read_object(source, options, report)]
    else:
        parts = sort_parts(find_parts(source, report), report)
        if nodes is None and parts.nodes:
            node_source = parts.nodes
        if communities is None and parts.communities:
            truth_source = parts.communities
        pieces = _read_parts(parts.edges, options, report)
    edges = _join(pieces, report)
    described = join_node_tables([NodeTable(report.source, piece.listed, piece.attributes) for piece in pieces], report)
    del pieces
    graph = _build(edges, options, report)
    _note_look_alikes(graph.nodes, report)
    if node_source is not None:
        table = node_table.read_node_table(node_source, graph.nodes, node_id, options, report)
        graph = _with_listed_nodes(graph, table, keep_isolated)
        described.append(table)
    named = describe_nodes(graph.nodes, described, node_name, report)
    truth = read_truth(truth_source, named, communities_format, options, report)
    return replace(graph, nodes=named, truth=truth, origin=origin)


def _origin(arguments: dict[str, Any]) -> dict[str, Any] | None:
    """The arguments that were given, with absolute paths, or None if one is an object in memory."""

    def plain(name: str, value: object) -> JSON:
        if isinstance(value, list | tuple) and (name == "missing" or not choice.is_object(value)):
            return [plain(name, each) for each in value]
        if isinstance(value, str | os.PathLike) and name in ("source", "nodes", "communities"):
            path = os.path.abspath(os.path.expanduser(value))  # noqa: PTH100, PTH111 - these never raise
            is_attribute = name == "communities" and not os.path.exists(path) and "*" not in path  # noqa: PTH110
            return str(value) if is_attribute else path
        if not isinstance(value, str | int):
            raise TypeError
        return value

    defaults = read_graph.__kwdefaults__ or {}
    try:
        return {name: plain(name, value) for name, value in arguments.items() if value is not defaults.get(name, ...)}
    except TypeError:
        return None


def join_node_tables(tables: list[NodeTable], report: Report) -> list[NodeTable]:
    """What the pieces of one source say about their nodes, as one table or none."""
    tables = [table for table in tables if table.attributes is not None]
    if not tables:
        return []
    try:
        attributes = pa.concat_tables([table.attributes for table in tables], promote_options="permissive")
    except pa.ArrowException as error:
        raise InputError(f"The parts of {report.source} give their nodes different attributes ({error}).") from None
    return [NodeTable(report.source, id_columns.concatenate([table.ids for table in tables]), attributes)]


def describe_nodes(nodes: Nodes, described: list[NodeTable], node_name: str | int | None, report: Report) -> Nodes:
    """The nodes with the attributes of these tables, and with their names chosen."""
    for table in described:
        nodes = node_table.attach(nodes, table, report)
    return node_table.choose_names(nodes, node_name, report)


class SortedParts(NamedTuple):
    """The files of a folder or archive, by what they hold."""

    edges: list[Part]
    nodes: list[Part]
    communities: list[Part]


def sort_parts(parts: list[Part], report: Report) -> SortedParts:
    """The edge files, node tables and community files of a folder or archive, told apart by name."""
    node_parts = [part for part in parts if _NODE_FILE.fullmatch(part.plain_name)]
    truth_parts = [part for part in parts if _TRUTH_FILE.fullmatch(part.plain_name)]
    others = set(node_parts + truth_parts)
    edge_parts = [part for part in parts if part not in others]
    if not edge_parts:
        edge_parts, node_parts, truth_parts = parts, [], []
    if len(parts) == 1 and tables.has_nodes_sheet(parts[0]):
        node_parts = parts
    report.source = and_more([part.name for part in edge_parts], 1)
    return SortedParts(edge_parts, node_parts, truth_parts)


def read_nonempty(part: Part, options: Options, report: Report, alone: bool) -> Iterator[Edges]:
    """The edges of one part. Among many parts an empty one is no error: exporters leave them."""
    try:
        yield from choice.read_part(part, options, report)
    except EmptyFile:
        if alone:
            raise
        report.note(f"{part.name} has no rows.")


def _read_parts(parts: list[Part], options: Options, report: Report) -> list[Edges]:
    pieces = []
    with progress.steps(f"Reading {report.source}", None, unit="edges") as advance:
        for part in parts:
            for edges in read_nonempty(part, options, report, len(parts) == 1):
                pieces.append(edges)
                advance(len(edges.sources))
    return pieces


def _join(pieces: list[Edges], report: Report) -> Edges:
    if not any(len(piece.sources) or len(piece.listed) for piece in pieces):
        cause = f" The first bad line: {report.bad_lines[0]}." if report.bad_lines else ""
        raise InputError(f"{report.source} is empty: it has no edges.{cause}")
    weights = None
    if any(piece.weights is not None for piece in pieces):
        weights = np.concatenate([np.ones(len(p.sources)) if p.weights is None else p.weights for p in pieces])
    claims = [piece.directed for piece in pieces if piece.directed is not None]
    return Edges(
        id_columns.concatenate([piece.sources for piece in pieces]),
        id_columns.concatenate([piece.targets for piece in pieces]),
        weights,
        directed=any(claims) if claims else None,
        directed_unless_mutual=all(piece.directed_unless_mutual for piece in pieces if piece.directed),
        bipartite=any(piece.bipartite for piece in pieces),
        listed=id_columns.concatenate([piece.listed for piece in pieces]),
        listed_targets=id_columns.concatenate([piece.listed_targets for piece in pieces]),
        lists_both_sides=any(piece.lists_both_sides for piece in pieces),
    )


def _build(edges: Edges, options: Options, report: Report) -> Graph:
    directed = bool(edges.directed if options.directed is None else options.directed)
    bipartite = bool(options.bipartite or edges.bipartite)
    listed, listed_targets = edges.listed, edges.listed_targets
    if bipartite and not len(listed_targets) and edges.lists_both_sides:
        listed = _without(listed, edges.targets)  # one list for both sides
    graph = graph_from_edges(
        edges.sources,
        edges.targets,
        edges.weights,
        directed=directed,
        bipartite=bipartite,
        also=(listed, listed_targets),
        report=report,
    )
    if options.directed is not None:
        report.note(f"{'Directed' if directed else 'Undirected'}, as asked.")
    elif directed and edges.directed_unless_mutual and _is_mutual(graph):
        report.note("Undirected: every edge is listed both ways (option: directed=).")
        report.repeats += graph.n_edges // 2
        graph = replace(graph, directed=False)
    elif edges.directed is not None:
        report.note(f"{'Directed' if directed else 'Undirected'}, as the data says (option: directed=).")
    else:
        report.note("Undirected, as the data does not say. If a row 'u v' means that u follows v, pass directed=True.")
    if report.repeats and not graph.directed:
        report.note("An edge listed in both directions counts once, and once as a repeat.")
    if report.repeats and graph.weighted:
        report.note("A repeated edge keeps its largest weight.")
    return graph


def _note_look_alikes(nodes: Nodes, report: Report) -> None:
    if not id_columns.is_text(nodes.keys):
        return
    for keys in (nodes.keys[: nodes.split], nodes.keys[nodes.split :]):
        loose = id_columns.loosely(keys)
        first = id_columns.locate(loose, loose)
        if len(later := np.flatnonzero(first != np.arange(len(keys)))):
            example = f"{keys[first[later[0]]].as_py()!r} and {keys[later[0]].as_py()!r}"
            count = plural(len(later), "id differs", "ids differ")
            report.note(
                f"{count} from another only in letter case or Unicode form, such as {example}; they stay apart."
            )


def _without(ids: IdColumn, others: IdColumn) -> IdColumn:
    distinct, _ = id_columns.factorize([others])
    return id_columns.take(ids, np.flatnonzero(id_columns.locate(distinct, ids) < 0))


def _is_mutual(graph: Graph) -> bool:
    pairs = zip(graph.following, graph.followers, strict=True)
    return all(mine is None or theirs is None or np.array_equal(mine, theirs) for mine, theirs in pairs)


def _with_listed_nodes(graph: Graph, table: NodeTable, keep: bool | None) -> Graph:
    """The graph with the nodes that only the table names. By default only a bare list of ids adds nodes."""
    keep = table.attributes is None if keep is None else keep
    known, report = graph.nodes, graph.report
    side = node_table.side_of(table, known)
    extra = id_columns.take(table.ids, np.flatnonzero(known.locate(table.ids, side) < 0))
    if not len(extra):
        return graph
    fate = "kept as isolated nodes" if keep else "left out (keep_isolated=True keeps them)"
    report.note(f"{table.place}: {plural(len(extra), 'id')} with no edge, such as {str(extra[0])!r}, {fate}.")
    if not keep:
        return graph
    first, second = known.keys[: known.split], known.keys[known.split :]
    if side == 0:
        first = id_columns.concatenate([first, extra])
    else:
        second = id_columns.concatenate([second, extra])
    sources, targets, weights = graph.following.each_edge(graph.directed)
    larger = graph_from_edges(
        id_columns.take(known.keys, sources),
        id_columns.take(known.keys, targets),
        weights,
        directed=graph.directed,
        bipartite=graph.bipartite,
        also=(first, second),
    )
    return replace(larger, report=report)
