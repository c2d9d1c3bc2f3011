"""`across_periods`: one set of seeds, followed through time."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from explorer.errors import InputError, and_more, check_count, first_few, shorten
from explorer.expansion.maps import map_of_ranking
from explorer.expansion.periods import Period, Periods, named_periods
from explorer.expansion.rankings import ranking_of
from explorer.expansion.times import Events, column_of_times, time_span
from explorer.figures.community_map import CommunityMap
from explorer.figures.provenance import data_name
from explorer.figures.side_by_side import MOST_MAPS, SideBySide, side_by_side
from explorer.figures.similarity_map import MapOptions
from explorer.graph.graph import Graph
from explorer.graph.ids import id_reference
from explorer.graph.types import Evidence, GraphSource, Id, NodeRefs
from explorer.io.read import read_graph
from explorer.local.community import Community
from explorer.local.methods import detect, labelled_rows, unpack
from explorer.runtime import progress
from explorer.sketch.index import Index

MOST_DRAWN = 500  # in each of the maps


def across_periods(
    data: Graph | Index | GraphSource,
    seeds: NodeRefs,
    *,
    periods: Periods = None,
    size: int | None = None,
    method: str = "auto",
    negatives: NodeRefs = (),
    exclude: NodeRefs = (),
    evidence: Evidence = (),
    grouping: str = "walktrap",
    column: str | None = None,
    reading: Mapping[str, Any] | None = None,
    random_state: int = 0,
    **parameters: Any,
) -> SideBySide:
    """Map the same seeds in each of several periods, from that period's edges alone, and set the maps side by side.

    A period with no edges, and a seed with none in a period, are said in that period's place.

    Parameters
    ----------
    data
        A graph that was read from files, or its index. Or anything that `read_graph` takes, such as a DataFrame.
    seeds, method, negatives, exclude, evidence, grouping, random_state, **parameters
        As in `community_map`.
    periods
        A unit, such as "day", "week", "month" or "year"; or two to six periods, in a list or by name. Each is written
        as ``2021``, ``"2021-03"`` or ``(first, last)``. By default they are those of `TimeSpan.periods`.
    size
        How many accounts to add to the seeds. By default the method decides in each period, and up to 500 are drawn.
    column
        The column of times, if not the one that `time_column` finds.
    reading
        The options of `read_graph`, if `data` has yet to be read.

    Returns
    -------
    SideBySide
        A map for each period. Its ``changes`` say who joined, left and stayed.

    Examples
    --------
    >>> import explorer as ex, pandas as pd
    >>> log = pd.DataFrame({"source": ["ann", "ann"], "target": ["bo", "cy"], "year": [2020, 2021]})
    >>> ex.across_periods(log, ["ann"], size=1).changes[0]
    Change(before='2020', after='2021', joined=('cy',), left=('bo',), stayed=('ann',))
    """
    events, size = _events_of(data, column, reading), None if size is None else check_count("size", size)
    nodes = events.graph.nodes
    yes, no, excluded = (nodes.ids_at(rows) for rows in labelled_rows(nodes, seeds, negatives, exclude))
    named, source = _periods_of(events, periods), data_name(nodes, events.graph)
    maps: dict[str, CommunityMap | None] = dict.fromkeys(named)
    remarks = {}
    for name in progress.counted(list(named), "Mapping each period"):
        if (graph := events.during(named[name])) is None:
            remarks[name] = "The data has no links in this period."
            continue
        present = _present(yes, graph)
        said = [_absence(events.graph, [seed for seed in yes if seed not in present], len(present))]
        if present:
            barred = {"negatives": _present(no, graph), "exclude": _present(excluded, graph)}
            given: dict[str, Any] = {"evidence": evidence, "random_state": random_state, **barred, **parameters}
            found = detect(graph, present, method, **given)
            picture, limit = _map_of(found, size, MapOptions(grouping, random_state=random_state))
            maps[name], said = CommunityMap(picture.data, data_name=source), [*said, limit]
        remarks[name] = " ".join(filter(None, said))
    if all(picture is None for picture in maps.values()):
        raise InputError(f"No seed has a link in any of these periods: {first_few(list(named), MOST_MAPS)}.")
    title = f"Around {and_more(nodes.names_at(nodes.rows(yes)), 3)}"
    return side_by_side(maps, title=title, remarks=remarks, random_state=random_state)


def _events_of(data: Graph | Index | GraphSource, column: str | None, reading: Mapping[str, Any] | None) -> Events:
    if isinstance(data, Graph | Index):
        graph = unpack(data)[0]
        if reading:
            raise InputError("reading= is for data that has yet to be read, and this has been. Leave it out.")
        if graph is None or "source" not in (graph.origin or {}):
            raise InputError(
                "A graph does not keep the times of its edges, and this data has no file to read them from. "
                "Give the file or the table itself, with any options of read_graph as reading={...}."
            )
        arguments = graph.origin or {}
    else:
        arguments = {**(reading or {}), "source": data}
        graph = read_graph(**arguments)
    if not (column := column or column_of_times(graph.report)):
        known = first_few(graph.report.columns.get("edges", []), 12) or "none"
        raise InputError(f"Found no times in {graph.report.source}. Name their column with column=. It has: {known}.")
    return Events(graph, arguments, column)


def _periods_of(events: Events, periods: Periods) -> dict[str, Period]:
    if periods is None or isinstance(periods, str):
        is_usual = events.column == column_of_times(events.graph.report)
        span = (time_span(events.graph) if is_usual else None) or events.span()
        named = span.periods(periods)
        if len(named) > MOST_MAPS:
            raise InputError(
                f"By {periods}, {span} is {len(named):,} periods, and {MOST_MAPS} can stand side by side. Use a longer "
                f"unit, or give the periods, as in periods={list(named.values())[:2]}."
            )
        return named
    named = named_periods(periods)
    if not 2 <= len(named) <= MOST_MAPS:
        raise InputError(f"Give from 2 to {MOST_MAPS} periods, not {len(named)}.")
    return named


def _present(accounts: list[Id], graph: Graph) -> list[Id]:
    return [account for account in accounts if graph.nodes.find_id(account) >= 0]


def _absence(whole: Graph, absent: list[Id], present: int) -> str:
    if not absent:
        return ""
    names = and_more([shorten(whole.name(id_reference(seed)), 30) for seed in absent], 3)
    said = f"The seed {names} has" if len(absent) == 1 else f"The seeds {names} have"
    return f"{said} no links in this period{'' if present else ', so there is no map'}."


def _map_of(found: Community, size: int | None, options: MapOptions) -> tuple[CommunityMap, str]:
    """Also what to say if the community is too large to draw."""
    if size is not None:
        return map_of_ranking(found, ranking_of(found, size), options), ""
    picture = map_of_members(found, found.rows[:MOST_DRAWN], options)
    is_cut = len(found) > max(MOST_DRAWN, found.n_seeds)
    return picture, f"Only the first {len(picture):,} of {len(found):,} are drawn and counted." if is_cut else ""


def map_of_members(found: Community, wanted: np.ndarray, options: MapOptions = MapOptions()) -> CommunityMap:  # noqa: B008 - a tuple
    """A map of the community's seeds, and of those of its other members whose rows are `wanted`."""
    ranking = ranking_of(found, max(len(found) - found.n_seeds, 1))
    is_drawn = np.isin(ranking.rows, np.intersect1d(found.rows, wanted))
    columns = {name: values[is_drawn] for name, values in ranking.columns.items()}
    return map_of_ranking(found, replace(ranking, rows=ranking.rows[is_drawn], columns=columns), options)
