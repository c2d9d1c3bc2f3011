"""From the pieces that the readers give to one graph."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np
import pyarrow as pa

from explorer.errors import InputError, plural
from explorer.graph import ids as id_columns
from explorer.graph.adjacency import MANY_EDGES
from explorer.graph.assembly import graph_from_edges
from explorer.graph.graph import Graph
from explorer.graph.ids import IdColumn
from explorer.graph.nodes import Nodes
from explorer.graph.report import Report
from explorer.io.about_nodes import node_table
from explorer.io.about_nodes.node_table import NodeTable
from explorer.io.edges import Edges
from explorer.io.options import Options
from explorer.io.outcome import check_not_empty
from explorer.runtime.threads import in_order

_MANY_TEXTS = 200_000


def build(pieces: list[Edges], options: Options, report: Report) -> Graph:
    """Empties `pieces`, so that their memory is free before the graph takes its own."""
    check_not_empty(pieces, options, report)
    claims = [piece.directed for piece in pieces if piece.directed is not None]
    said = any(claims) if claims else None
    unless_mutual = bool(said) and all(piece.directed_unless_mutual for piece in pieces if piece.directed)
    directed = bool(said if options.directed is None else options.directed)
    bipartite = bool(options.bipartite or any(piece.bipartite for piece in pieces))
    if directed and not bipartite and any(np.any(piece.both_ways) for piece in pieces):
        report.note("An edge that the data calls undirected goes both ways.")
        pieces[:] = [piece.as_arcs() for piece in pieces]
    edges = _join(pieces, options)
    pieces.clear()
    listed = edges.listed
    if bipartite and not len(edges.listed_targets) and edges.lists_both_sides:
        listed = _without(listed, edges.targets)  # one list for both sides
    graph = graph_from_edges(
        edges.sources,
        edges.targets,
        edges.weights,
        directed=directed,
        bipartite=bipartite,
        summed=options.repeats == "sum",
        also=(listed, edges.listed_targets),
        report=report,
        factorize=_factorize,
    )
    if options.directed is not None:
        report.note(f"{'Directed' if directed else 'Undirected'}, as asked.")
    elif unless_mutual and _is_mutual(graph):
        report.note("Undirected: every edge is listed both ways (option: directed=).")
        report.repeats += graph.n_edges // 2
        graph = replace(graph, directed=False)
    elif said is not None:
        report.note(f"{'Directed' if directed else 'Undirected'}, as the data says (option: directed=).")
    else:
        report.note("Undirected, as the data does not say. If a row 'u v' means that u follows v, pass directed=True.")
    _note_repeats(graph, options, report)
    report.settings.update(directed=graph.directed, bipartite=bipartite)
    return graph


def _note_repeats(graph: Graph, options: Options, report: Report) -> None:
    if report.repeats and options.repeats == "sum":
        both = "" if graph.directed else ", in either direction"
        report.note(f"The weight of an edge is the sum over its rows{both}; {report.repeats:,} repeats were added in.")
        report.repeats = 0
    if report.repeats and not graph.directed:
        report.note("An edge listed in both directions counts once, and once as a repeat.")
    if report.repeats:
        kept = "keeps its largest weight" if graph.weighted else "counts once"
        report.note(f"A repeated edge {kept} (repeats='sum' adds them up).")


def _end_to_end(columns: list[IdColumn]) -> IdColumn:
    """Many ids stay in their chunks, as copying them would take as long as reading them did."""
    if sum(len(column) for column in columns if id_columns.is_text(column)) >= _MANY_TEXTS:
        return pa.chunked_array([id_columns.as_text(column) for column in columns])
    if sum(map(len, columns)) >= MANY_EDGES and not any(map(id_columns.is_text, columns)):
        return pa.chunked_array(columns, pa.int64())
    return id_columns.concatenate(columns)


def _factorize(columns: Sequence[IdColumn]) -> tuple[IdColumn, list[np.ndarray]]:
    if not any(isinstance(column, pa.ChunkedArray) for column in columns):
        return id_columns.factorize(columns)
    from explorer.graph import large_edges  # loads numba
    from explorer.io import text_ids  # loads numba

    if any(len(column) and id_columns.is_text(column) and column.type != pa.int64() for column in columns):
        return text_ids.factorize(columns)
    pieces = list(map(_pieces_of, columns))
    least, most = np.array(list(in_order(lambda piece: (piece.min(), piece.max()), chain(*pieces)))).T
    if least.min() >= 0 and most.max() < 4 * sum(map(len, columns)):
        return large_edges.number_ids(pieces, int(most.max()))
    return id_columns.factorize(list(map(id_columns.concatenate, pieces)))


def _pieces_of(integers: IdColumn) -> list[np.ndarray]:
    chunks = integers.chunks if isinstance(integers, pa.ChunkedArray) else [integers]
    return [np.ascontiguousarray(chunk) for chunk in chunks if len(chunk)]


def _join(pieces: list[Edges], options: Options) -> Edges:
    weights = None
    if options.repeats == "sum" or any(piece.weights is not None for piece in pieces):
        weights = np.concatenate([np.ones(len(p.sources)) if p.weights is None else p.weights for p in pieces])
    return Edges(
        _end_to_end([piece.sources for piece in pieces]),
        _end_to_end([piece.targets for piece in pieces]),
        weights,
        listed=id_columns.concatenate([piece.listed for piece in pieces]),
        listed_targets=id_columns.concatenate([piece.listed_targets for piece in pieces]),
        lists_both_sides=any(piece.lists_both_sides for piece in pieces),
    )


def join_node_tables(tables: list[NodeTable], report: Report) -> list[NodeTable]:
    """What the pieces of one source say about their nodes, as one table or none."""
    tables = [table for table in tables if table.attributes is not None]
    if len(tables) < 2:
        return tables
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


def _without(ids: IdColumn, others: IdColumn) -> IdColumn:
    distinct, _ = _factorize([others])
    return id_columns.take(ids, np.flatnonzero(id_columns.locate(distinct, ids) < 0))


def _is_mutual(graph: Graph) -> bool:
    pairs = zip(graph.following, graph.followers, strict=True)
    return all(mine is None or theirs is None or np.array_equal(mine, theirs) for mine, theirs in pairs)


def with_listed_nodes(graph: Graph, table: NodeTable, keep: bool | None) -> Graph:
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
