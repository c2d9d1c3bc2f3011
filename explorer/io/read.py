"""`read_graph`: from any source to a `Graph`."""

import os
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

from explorer.graph.conditions import conditions
from explorer.graph.graph import Graph
from explorer.graph.report import Report
from explorer.graph.types import JSON, CommunitySource, GraphSource, NodeTableSource, Where
from explorer.io import joining, outcome
from explorer.io.about_nodes.node_table import NodeTable, read_node_table
from explorer.io.about_nodes.truth import read_truth
from explorer.io.edges import Edges
from explorer.io.folders import konect
from explorer.io.folders.plan import Plan, plan_reading, read_edges
from explorer.io.formats import choice
from explorer.io.options import Options
from explorer.runtime import progress


@dataclass(frozen=True)
class AboutNodes:
    """The options of `read_graph` that are not about the edges."""

    nodes: NodeTableSource | None = None
    communities: CommunitySource | None = None
    node_id: str | int | None = None
    node_name: str | int | None = None
    keep_isolated: bool | None = None
    communities_format: str | None = None


def read_graph(
    source: GraphSource,
    *,
    directed: bool | None = None,
    bipartite: bool | None = None,
    nodes: NodeTableSource | None = None,
    communities: CommunitySource | None = None,
    format: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    header: bool | None = None,
    skip_rows: int | None = None,
    comments: str | None = None,
    source_column: str | int | None = None,
    target_column: str | int | Sequence[str | int] | None = None,
    weight: str | int | bool | None = None,
    missing: Collection[str] = (),
    sheet: str | None = None,
    node_id: str | int | None = None,
    node_name: str | int | None = None,
    keep_isolated: bool | None = None,
    communities_format: str | None = None,
    strict: bool = False,
    repeats: str = "max",
    where: Where | None = None,
    day_first: bool | None = None,
    list_separator: str | None = None,
    part: str | None = None,
    keep_zeros: bool | None = None,
) -> Graph:
    """Read a graph from files, or from a pandas, polars, Arrow, scipy, networkx or igraph object.

    Whatever is left at None is worked out from the data. What the data does not settle raises a `Question` that names
    the option to give, and a guess that could change the graph is a `GuessWarning`.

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
        What a table is: "edges", "adjacency" (a node and its neighbours), "nominations", "matrix" or "incidence".
        What each file of a folder lists: "following" or "followers". Or a file format, such as "gdf".
    encoding
        The code page. Unicode is recognised, and others are guessed from the words.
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
        The column of the accounts that they follow, or a list of columns that each name one.
    weight
        The column of weights, by name or position, or False for none.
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
    repeats
        "max" keeps the largest weight of a repeated edge. "sum" adds them up, or counts the rows of a log.
    where
        Keep only some rows: ``{"type": "retweet", "year": (2019, 2021)}``. A list is several values, and a tuple a
        range with both ends included; None leaves an end open. Against dates and Unix times, ``2019`` or ``"2019-03"``
        is that whole year or month, in UTC. ``"weight"`` and ``"time"`` find those columns under any name.
    day_first
        Whether ``01/02/2024`` is in February, for `where`.
    list_separator
        What stands between several ids in one cell, or "" if each cell is one id.
    part
        Which files of a folder or archive hold the edges, as a name or glob; or which network of a Pajek project.
    keep_zeros
        Whether a row of weight 0 is an edge. By default such rows are dropped, with a warning. A 0 in a full matrix is
        never an edge.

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
    arguments, report = dict(locals()), Report()
    graph = read_with(arguments, report)
    report.announce_warnings(stacklevel=2)
    return graph


def read_with(arguments: dict[str, Any], report: Report, most_rows: int | None = None) -> Graph:
    """`read_graph`, into a report that outlasts an error. With `most_rows` it stops soon after that many."""
    options = Options(**{each.name: arguments[each.name] for each in fields(Options) if each.name in arguments})
    about = AboutNodes(**{each.name: arguments[each.name] for each in fields(AboutNodes) if each.name in arguments})
    source = arguments["source"]
    if choice.is_object(source):
        report.source, plan = type(source).__name__, Plan([])
        stream = choice.read_object(source, options, report)
    else:
        plan = plan_reading(source, options, report)
        alone = len(plan.edges) == 1
        stream = (edges for part in plan.edges for edges in read_edges(part, options, report, plan.lists, alone=alone))
    pieces = _collect(stream, report, most_rows)
    described = [
        NodeTable(report.source, each.with_attributes, each.attributes, sides=each.described_sides) for each in pieces
    ]
    described, first = joining.join_node_tables(described, report), outcome.first_pairs(pieces)
    report.first_edges = report.first_edges or [[pair] for pair in first]
    outcome.check_not_a_grouping(pieces, options, report)
    graph = joining.build(pieces, options, report)
    outcome.check_graph_read(graph, first, options)
    described += konect.read_entities(plan.entities, graph.nodes, options, report)
    node_source = about.nodes if about.nodes is not None else plan.nodes or None
    if node_source is not None:
        table = read_node_table(node_source, graph.nodes, about.node_id, options, report)
        keep_isolated = plan.keep_isolated if about.keep_isolated is None else about.keep_isolated
        graph = joining.with_listed_nodes(graph, table, keep_isolated)
        described.append(table)
    named = joining.describe_nodes(graph.nodes, described, about.node_name, report)
    truth_source = about.communities if about.communities is not None else plan.communities or None
    truth = read_truth(truth_source, named, about.communities_format, options, report)
    return replace(graph, nodes=replace(named, inputs=tuple(report.inputs)), truth=truth, origin=_origin(arguments))


def _collect(stream: Iterable[Edges], report: Report, most_rows: int | None) -> list[Edges]:
    pieces = []
    with progress.steps(f"Reading {report.source}", None, unit="edges") as advance:
        for edges in stream:
            pieces.append(edges)
            advance(len(edges.sources))
            if most_rows is not None and report.rows > most_rows and len(edges.sources):
                report.settings["stopped_early"] = True
                break
    return pieces


def _origin(arguments: dict[str, Any]) -> dict[str, Any] | None:
    """The arguments that were given, with absolute paths, or None if one is an object in memory."""

    def plain(name: str, value: object) -> JSON:
        if name == "where":
            return {each.column: each.plain() for each in conditions(arguments[name])}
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
        return {
            name: plain(name, value)
            for name, value in arguments.items()
            if not _is_default(value, defaults.get(name, ...))
        }
    except TypeError:
        return None


def _is_default(value: object, default: object) -> bool:
    return value is default or (isinstance(value, str) and value == default)
