"""Reading a file again as it was read when some work on it was stored, though the reader has changed since."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from explorer.errors import InputError
from explorer.graph.graph import Graph
from explorer.graph.report import Report
from explorer.io.cells import headings
from explorer.io.read import read_with

Arguments = dict[str, Any]
# The first release kept every row, asked nothing, and knew no table but edges and adjacency lists.
_FIRST_RELEASE = {"as_before": True, "keep_zeros": True}
_NOTHING_ASKED = {"format": "edges", "part": "*", "bipartite": False}
_ID_SUFFIX = re.compile(r"(?<=.)((node|user|account)?(ids?|name)|node|user|account)$")
_MOST_READINGS = 16


def read_as_stored(origin: Mapping[str, Any], fingerprint: str | None) -> Graph:
    """Read the graph that stored work was made from, by whichever release.

    Parameters
    ----------
    origin
        The arguments of `read_graph`, as ``graph.origin`` gave them.
    fingerprint
        That graph's. None stands for work that was stored before there were fingerprints.

    Returns
    -------
    Graph
        The reading that has the fingerprint. If none has, the file has changed, and it is read as it would be today.

    Examples
    --------
    >>> import pandas as pd
    >>> pd.DataFrame({"from": ["ann", "bo"], "to": ["bo", "cy"], "weight": [2, 0]}).to_csv("ties.csv", index=False)
    >>> read_as_stored({"source": "ties.csv"}, None).n_edges
    2
    """
    report = Report()
    today = _attempt(dict(origin), report)
    if isinstance(today, Graph) and today.fingerprint == fingerprint:
        return today
    tried = [dict(origin)]
    for changes in _earlier_readings(today, report, is_first_release=fingerprint is None):
        arguments = changes | dict(origin)
        if arguments in tried or len(tried) > _MOST_READINGS:
            continue
        tried.append(arguments)
        graph = _attempt(arguments, Report())
        if isinstance(graph, Graph) and fingerprint in (None, graph.fingerprint):
            if isinstance(today, Graph) and graph.fingerprint == today.fingerprint:
                return today
            return _marked(graph, today)
    if isinstance(today, InputError):
        raise today
    return today


def _attempt(arguments: Arguments, report: Report) -> Graph | InputError:
    try:
        return read_with(arguments, report)
    except InputError as error:
        return error


def _earlier_readings(today: Graph | InputError, report: Report, *, is_first_release: bool) -> Iterator[Arguments]:
    """Options that undo what the reader has learnt, the likeliest first. Those that were stored win over them."""
    names, settings = report.columns.get("edges", []), report.settings
    is_a_table = bool(report.first_rows) and len(names) > 1 and settings.get("table") != "adjacency"
    by_heading = _NOTHING_ASKED | _ends_by_heading(names) if is_a_table else {}
    if is_first_release:
        yield from (_FIRST_RELEASE | changes for changes in (by_heading, {}, {"part": "*"}))
        return
    if report.zero_weights:
        yield {"keep_zeros": True}
    doubts = report.warnings if isinstance(today, Graph) else [today]
    others = [dict(each.options) for doubt in doubts for each in getattr(doubt, "choices", ())]
    if not is_a_table:
        others = [{}, *others, {"directed": not settings.get("directed")}]
    elif not _is_plain(today, report, by_heading):
        others = [{}, by_heading, *others]
    for changes in others:
        yield from ({"as_before": True} | changes, _FIRST_RELEASE | changes)
    if is_a_table and settings.get("header"):
        yield _FIRST_RELEASE | _NOTHING_ASKED | {"header": False, "source_column": 0, "target_column": 1}


def _is_plain(today: Graph | InputError, report: Report, by_heading: Arguments) -> bool:
    """A list of edges that every release has read alike, which saves reading a changed file many times."""
    ends = ("source_column", "target_column")
    has_same_ends = all(report.settings.get(end) == report.columns["edges"][by_heading[end]] for end in ends)
    is_text = report.settings.get("format") == "text" and not any("KONECT" in each for each in report.decisions)
    return isinstance(today, Graph) and has_same_ends and is_text and not today.bipartite


def _ends_by_heading(names: list[str]) -> Arguments:
    """Headings such as ``source``, whatever stands under them, or else the first columns that could be ends."""
    words = [_ID_SUFFIX.sub("", re.sub(r"^unnamed: \d+$|[^a-z0-9]", "", name.lower())) for name in names]
    source, target = (
        next((at for role in roles for at, word in enumerate(words) if word in role), None)
        for roles in ((headings.FOLLOWER, headings.SOURCE), (headings.FOLLOWED, headings.TARGET))
    )
    free = [at for at in range(len(names)) if at not in (source, target)]
    has_row_names = names[0] == "column 1" and names[1] != "column 2"
    likely = [at for at in free[has_row_names:] if words[at] not in headings.NOT_AN_END | headings.WEIGHT]
    if len(likely) > 2 and words[likely[0]] == "id":
        likely.pop(0)
    spare = iter(dict.fromkeys(likely + free))
    return {
        "source_column": next(spare) if source is None else source,
        "target_column": next(spare) if target is None else target,
    }


def _marked(graph: Graph, today: Graph | InputError) -> Graph:
    """With a warning, and an origin that `read_graph` takes."""
    now = f"has {today.n_edges:,} edges" if isinstance(today, Graph) else "would be asked about"
    graph.report.warn(
        f"{graph.report.source} was read as it was when this work was stored, with {graph.n_edges:,} edges. Opened "
        f"afresh it {now}."
    )
    origin = graph.origin and {name: value for name, value in graph.origin.items() if name != "as_before"}
    return replace(graph, origin=origin)
