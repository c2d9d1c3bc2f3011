"""Maps of a project's lists, side by side: several lists, or one list in several periods."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from explorer.errors import shorten
from explorer.expansion.across_periods import MOST_DRAWN, across_periods, map_of_members
from explorer.expansion.periods import Periods
from explorer.figures.community_map import CommunityMap
from explorer.figures.overrides import Overrides
from explorer.figures.overriding import with_overrides
from explorer.figures.side_by_side import SideBySide, side_by_side
from explorer.graph.graph import Graph
from explorer.graph.nodes import unused_name
from explorer.local.community import Community
from explorer.project.state import ListState
from explorer.sketch.index import Index
from explorer.store.records import ALL_PICTURES, MAP_GROUPS, ListRecord, Work


def lists_side_by_side(lists: Sequence[tuple[ListRecord, Community]], work: Work) -> SideBySide:
    """Of a long list only the first members are drawn. Whoever is drawn at all is drawn in every list that has it."""
    drawn = np.concatenate([found.rows[:MOST_DRAWN] for _, found in lists])
    maps: dict[str, CommunityMap] = {}
    remarks = {}
    for record, found in lists:
        name = unused_name(shorten(record.name, 100), ["id", "name", *maps])  # it heads a column of the table
        maps[name] = picture = _with_edits(map_of_members(found, drawn), record, work)
        if len(picture) < len(found):
            remarks[name] = f"Only {len(picture):,} of its {len(found):,} accounts are drawn and counted."
    return side_by_side(maps, remarks=remarks)


def list_across_periods(data: Graph | Index, state: ListState, periods: Periods) -> SideBySide:
    record = state.record
    seeds, noes, excluded = map(state.ids, (state.query_seeds, state.noes, state.excluded))
    size = None if record.cut is None else max(record.cut - len(seeds), 1)
    maps = across_periods(
        data, seeds, periods=periods, size=size, negatives=noes, exclude=excluded, evidence=state.evidence
    )
    return SideBySide(data=replace(maps.data, title=record.name))


def _with_edits(picture: CommunityMap, record: ListRecord, work: Work) -> CommunityMap:
    """With the names, colours and pins that the user gave on the list's own map."""
    shared, own = work.pictures.get(ALL_PICTURES), record.pictures.get(MAP_GROUPS)
    overrides = Overrides.from_plain(shared) if shared else Overrides()
    if own:
        overrides = replace(overrides, groups=Overrides.from_plain(own).groups)
    return CommunityMap(with_overrides(picture.data, overrides))
