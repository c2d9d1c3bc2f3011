"""From a query to the map that the Map tab draws, and the list that it is a map of."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from explorer.errors import InputError
from explorer.expansion.maps import community_map, map_of_ranking
from explorer.expansion.rankings import ranking_of
from explorer.expansion.reach import follower_counts
from explorer.figures.community_map import CommunityMap
from explorer.figures.similarity_map import MapOptions
from explorer.graph.results import Ranking
from explorer.local.community import Community
from explorer.project.maps import seed_name
from explorer.project.members import confidence_of
from explorer.sketch.index import Index
from explorer_widgets.session import Session
from explorer_widgets.stored_overrides import OverrideScope
from explorer_widgets.tabs.map.history import Query


@dataclass(frozen=True)
class ListMap:
    """`keys` go with the picture's nodes. `found` is Auto's list; with MS or AC, the list on show is what is drawn."""

    query: Query
    picture: CommunityMap
    keys: np.ndarray
    found: Community | None

    @property
    def members(self) -> np.ndarray:
        """The rows of the list or, inside a group, of those of the group who are in it."""
        if self.found is None:
            return self.keys
        return self.found.rows[np.isin(self.found.rows, self.keys)] if self.query.drilled else self.found.rows


def options_of(query: Query) -> dict[str, Any]:
    """The arguments of `community_map`."""
    settings, state = query.settings, query.state
    names = ["size", "method", "threshold", "grouping", *(("exact", "search") if query.method != "auto" else ())]
    coverage = settings["coverage"] if settings["coverage"] < 1 else None
    lists = {"negatives": state.ids(state.noes), "exclude": state.ids(state.excluded), "evidence": query.evidence}
    return {name: settings[name] for name in names} | {"coverage": coverage} | lists


def scope_of(query: Query) -> OverrideScope:
    topic = "/".join(["map", *map(str, query.drilled)])
    return OverrideScope(topic, topic, query.open_list)


class MapBuilder:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._banded: Index | None = None

    def index(self, query: Query) -> Index:
        index, rows = self._session.index(), query.settings["band_rows"]
        if self._banded is None or self._banded.rows != rows:
            self._banded = index if rows == index.rows else index.with_bands(rows=rows)
        return self._banded

    def picture(self, query: Query, last: Query | None, previous: CommunityMap | None) -> CommunityMap:
        """`last` is the step of the history that is on show, whose picture may serve."""
        if last is not None and last.picture is not None and last.basis == query.basis:
            if query == last:
                return last.picture
            if query.drilled and replace(query, drilled=query.drilled[:-1]) == last:
                return self._inside(last.picture, query)
        picture = self._whole_picture(query, previous)
        _check_worth_drawing(picture)
        for depth in range(len(query.drilled)):
            picture = self._inside(picture, replace(query, drilled=query.drilled[: depth + 1]))
        return picture

    def list_map(self, query: Query) -> ListMap:
        """With its members marked, which moving the cut changes without a new map."""
        picture = query.picture
        assert picture is not None
        name = query.state.record.name
        title = picture.title if query.drilled or name.startswith("Around ") else name
        picture = CommunityMap(picture.data, title=title, seed_name=seed_name(query.state))
        if query.method != "auto":
            return ListMap(query, picture, self.index(query).data.graph_rows[picture.rows], None)
        found = query.open_list.community_in(query.state)
        columns = {**picture.columns, "member": np.isin(picture.rows, found.rows)}
        is_whole = query.drilled or columns["member"].sum() == len(found)
        scope = "" if is_whole else f"{columns['member'].sum():,} of the list's {len(found):,} accounts are drawn."
        return ListMap(query, CommunityMap(picture.data, columns=columns, scope=scope), picture.rows, found)

    def _whole_picture(self, query: Query, previous: CommunityMap | None) -> CommunityMap:
        options, state = options_of(query), query.state
        if query.method != "auto":
            return community_map(self.index(query), state.ids(state.query_seeds), previous=previous, **options)
        # The cut is left out, so that moving it never changes who is drawn.
        is_kept = state.record.kept is not None
        found = query.open_list.community_in(state) if is_kept else query.open_list.ranked_in(state)
        ranking = ranking_of(found, options["size"], options["threshold"], options["coverage"])
        ranking = _with_rows(ranking, found, np.array(query.neighbours, np.int64))
        return map_of_ranking(found, ranking, MapOptions(options["grouping"], previous=previous))

    def _inside(self, picture: CommunityMap, query: Query) -> CommunityMap:
        """With the user's names, as one of them becomes the title."""
        outer = scope_of(replace(query, drilled=query.drilled[:-1]))
        return self._session.overrides.applied_to(picture, outer).drill(query.drilled[-1])


def _with_rows(ranking: Ranking, found: Community, rows: np.ndarray) -> Ranking:
    rows = rows[~np.isin(rows, np.concatenate([found.order[: found.n_seeds], ranking.rows, found.barred]))]
    if not len(rows):
        return ranking
    more = {"score": confidence_of(found, rows), "followers": follower_counts(found, rows)}
    columns = {name: np.concatenate([values, more[name]]) for name, values in ranking.columns.items()}
    return replace(ranking, rows=np.concatenate([ranking.rows, rows]), columns=columns)


def _check_worth_drawing(picture: CommunityMap) -> None:
    added = [name for name, is_seed in zip(picture.names, picture.is_seed, strict=True) if not is_seed]
    if picture.method == "auto" and len(picture) < 2:
        raise InputError(f"{picture.notes[-1]} Try other seeds, or loosen the settings.")
    if picture.method != "auto" and len(added) < 2:
        cause = (
            f"Only one account was found ({added[0]}): too few for a map." if added else " ".join(picture.notes[-2:])
        )
        raise InputError(f"{cause} Raise the size, lower the similarity, or try other seeds.")
