"""Checks on what came out of a file, for the faults that its first rows could not show."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.errors import InputError, plural
from explorer.graph import ids as id_columns
from explorer.graph.graph import Graph
from explorer.graph.nodes import Nodes
from explorer.graph.questions import Question, choice
from explorer.graph.report import FIRST_ROWS, Report
from explorer.io.cells.headings import ROLES, meaning
from explorer.io.edges import Edges
from explorer.io.options import Options

_FEWEST_EDGES = 6  # fewer show no pattern
_NOT_ACCOUNTS = ("true", "false", "True", "False", "TRUE", "FALSE")
_NO_WIDTH = r"[\x{200B}\x{2060}\x{FEFF}]"
_GAPS = ("NA", "NaN", "nan", "NULL", "null", "None", "N/A", "#N/A")


def check_not_empty(pieces: list[Edges], options: Options, report: Report) -> None:
    if any(len(piece.sources) for piece in pieces):
        return
    if report.filtered:
        wanted = " and ".join(map(str, options.conditions))
        raise InputError(
            f"None of the {plural(report.filtered, 'row')} of {report.source} passes the filter: {wanted}."
        )
    if report.zero_weights:
        raise Question(
            f"Every edge of {report.source} has weight 0, which means no link.",
            choice("They are all links", weight=False),
        )
    if not any(len(piece.listed) for piece in pieces):
        cause = f" The first bad line: {report.bad_lines[0]}." if report.bad_lines else ""
        raise InputError(f"{report.source} is empty: it has no edges.{cause}")


def warn_of_zeros(options: Options, report: Report) -> None:
    if report.zero_weights and options.keep_zeros is None:
        report.warn(
            f"In {report.source}, {plural(report.zero_weights, 'row was', 'rows were')} dropped for a weight of 0.",
            choice("Keep them as edges", keep_zeros=True),
            choice("They are not links", keep_zeros=False),
        )


def check_not_a_grouping(pieces: list[Edges], options: Options, report: Report) -> None:
    """``node group`` has the form of an edge list, but each node has one row, and there are few groups."""
    is_vouched_for = options.format or options.bipartite or options.source_column is not None
    headings = {meaning(str(report.settings.get(end))) for end in ("source_column", "target_column")}
    if (
        is_vouched_for
        or report.settings.get("table") != "edges"
        or headings & ROLES
        or not pieces
        or pieces[0].bipartite
    ):
        return
    sources, targets = pieces[0].sources[:20_000], pieces[0].targets[:20_000]
    if len(sources) < 10 or len(id_columns.factorize([sources])[0]) < len(sources):
        return
    if 1 < len(id_columns.factorize([targets])[0]) <= len(sources) / 4:
        everyone = id_columns.concatenate([piece.sources for piece in pieces])
        if len(id_columns.factorize([everyone])[0]) == len(everyone):
            report.warn(
                f"In {report.source}, each account has one row, and the second column has few values. "
                "If those are groups, give the file as communities= beside the edges.",
                choice("They are edges", format="edges"),
                choice("Link accounts to their groups", bipartite=True),
            )


def first_pairs(pieces: list[Edges]) -> list[tuple[str, str]]:
    return next((piece.first_pairs(FIRST_ROWS) for piece in pieces if len(piece.sources)), [])


def check_graph_read(graph: Graph, first: list[tuple[str, str]], options: Options) -> None:
    report = graph.report
    warn_of_zeros(options, report)
    _note_look_alikes(graph.nodes, report)
    if report.n_bad_lines > max(report.rows / 10, 1):
        report.warn(
            f"{plural(report.n_bad_lines, 'row')} of {report.rows:,} could not be read, such as {report.bad_lines[0]}."
        )
    if graph.n_edges < _FEWEST_EDGES or "table" not in report.settings:
        return
    is_text = id_columns.is_text(graph.nodes.keys)
    if is_text and first and options.header is None and report.settings.get("header") is False:
        _check_first_row(graph, first[0])
    if is_text and not options.missing:
        _check_for_gaps(graph)
    n, is_unweighted = graph.n_nodes, not graph.weighted and options.weight is None
    if is_unweighted and n > 5 and len(graph.following.indices) == n * (n - 1) and len(report.columns["edges"]) > 2:
        report.warn(
            f"In {report.source} everyone is linked to everyone. If a column says who is tied, or how strongly, "
            "name it with weight= or where=."
        )


def _check_first_row(graph: Graph, first: tuple[str, str]) -> None:
    """A header that was read as data is a pair apart from everyone else, in a graph that has few of those."""
    if any(map(str.isdigit, "".join(first))):
        return
    degrees = graph.undirected.degrees()
    is_apart = (degrees == 1) & (
        np.bincount(graph.undirected.indices, degrees[graph.undirected.sources()], len(degrees)) == 1
    )
    if is_apart[graph.nodes.find_id(first[1])] and is_apart.sum() / 2 <= max(1, graph.n_edges / 20):
        graph.report.warn(
            f"The first row of {graph.report.source} ({', '.join(first)}) was read as an edge, but never recurs.",
            choice("It is a header", header=True),
            choice("It is an edge", header=False),
        )


def _check_for_gaps(graph: Graph) -> None:
    """An account may be called NA, so such words are never dropped unasked."""
    found = [word for word in (*_GAPS, *_NOT_ACCOUNTS) if word in graph]
    if found:
        graph.report.warn(
            f"{graph.report.source} has an account called {' and one called '.join(found)}.",
            choice("That means nobody", missing=found),
        )


def _warn_of_odd_spaces(keys: pa.Array, report: Report) -> None:
    """Text that was pasted from a web page may hold a no-break space, which nobody can see."""
    if pc.all(pc.string_is_ascii(keys)).as_py() is not False:
        return
    plain = pc.replace_substring_regex(pc.replace_substring_regex(keys, _NO_WIDTH, ""), r"\pZ", " ")
    first = id_columns.locate(plain, plain)
    if len(later := np.flatnonzero(first != np.arange(len(keys)))):
        report.warn(
            f"In {report.source}, {plural(len(later), 'id differs', 'ids differ')} from another only by a kind of "
            f"space, such as {keys[first[later[0]]].as_py()!r} and {keys[later[0]].as_py()!r}. They stay apart; if "
            "they are one account, mend the file."
        )


def _note_look_alikes(nodes: Nodes, report: Report) -> None:
    if not id_columns.is_text(nodes.keys):
        return
    for keys in (nodes.keys[: nodes.split], nodes.keys[nodes.split :]):
        _warn_of_odd_spaces(keys, report)
        loose = id_columns.loosely(keys)
        if loose.equals(keys):
            continue
        first = id_columns.locate(loose, loose)
        if len(later := np.flatnonzero(first != np.arange(len(keys)))):
            example = f"{keys[first[later[0]]].as_py()!r} and {keys[later[0]].as_py()!r}"
            count = plural(len(later), "id differs", "ids differ")
            report.note(
                f"{count} from another only in letter case or Unicode form, such as {example}; they stay apart."
            )
