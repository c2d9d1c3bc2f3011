"""Maps of a project's lists: of one, of several side by side, or of one in several periods."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from explorer.errors import shorten
from explorer.expansion.across_periods import MOST_DRAWN, across_periods, map_of_members
from explorer.expansion.periods import Periods
from explorer.figures.community_map import CommunityMap
from explorer.figures.map_data import MapData
from explorer.figures.overrides import Overrides
from explorer.figures.overriding import with_overrides
from explorer.figures.provenance import SEED_OR_YES
from explorer.figures.side_by_side import SideBySide, side_by_side
from explorer.graph.copying import ReadOnly
from explorer.graph.graph import Graph
from explorer.graph.nodes import unused_name
from explorer.local.community import Community
from explorer.project.state import ListState
from explorer.sketch.index import Index
from explorer.store.records import ALL_PICTURES, MAP_GROUPS, Work


def map_of_list(state: ListState, found: Community, work: Work, wanted: np.ndarray) -> CommunityMap:
    """Of the members whose rows are `wanted`, with the names, colours and pins that the user gave in the Workbench."""
    shared, own = work.pictures.get(ALL_PICTURES), state.record.pictures.get(MAP_GROUPS)
    overrides = Overrides.from_plain(shared) if shared else Overrides()
    if own:
        overrides = replace(overrides, groups=Overrides.from_plain(own).groups)
    data = with_overrides(map_of_members(found, wanted).data, overrides)
    scope = f"Only {len(data):,} of the list's {len(found):,} accounts are drawn." if len(data) < len(found) else ""
    return CommunityMap(data, title=state.record.name, scope=scope, seed_name=seed_name(state))


def lists_side_by_side(lists: Sequence[tuple[ListState, Community]], work: Work) -> SideBySide:
    """Of a long list only the first members are drawn. Whoever is drawn at all is drawn in every list that has it."""
    drawn = np.concatenate([found.rows[:MOST_DRAWN] for _, found in lists])
    maps: dict[str, CommunityMap] = {}
    remarks = {}
    for state, found in lists:
        name = unused_name(shorten(state.record.name, 100), ["id", "name", *maps])  # it heads a column of the table
        maps[name] = picture = CommunityMap(map_of_list(state, found, work, drawn).data, scope="")
        if len(picture) < len(found):
            remarks[name] = f"Only {len(picture):,} of its {len(found):,} accounts are drawn and counted."
    return side_by_side(maps, remarks=remarks)


def list_across_periods(data: Graph | Index, state: ListState, periods: Periods) -> SideBySide:
    record = state.record
    seeds, noes, excluded = map(state.ids, (state.query_seeds, state.noes, state.excluded))
    size = None if record.cut is None else max(record.cut - len(seeds), 1)
    maps = across_periods(
        data, seeds, periods=periods, size=size, negatives=noes, exclude=excluded, evidence=state.evidence
    ).data
    named = {name: each and replace(each, seed_name=seed_name(state)) for name, each in maps.pictures.items()}
    return SideBySide(data=replace(maps, pictures=ReadOnly(named), title=record.name))


def seed_name(state: ListState) -> str:
    return SEED_OR_YES if len(state.positives) > len(state.seeds) else MapData.seed_name
