"""The names, colours, places and pins that the user has set by hand, as the project holds them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.figures.community_map import CommunityMap
from explorer.figures.layout import with_layout
from explorer.figures.overrides import Overrides
from explorer.figures.overriding import with_overrides
from explorer.store.records import ALL_PICTURES
from explorer.store.store import Store
from explorer_widgets.lists.open_list import OpenList


class OverrideScope(NamedTuple):
    """Group names and colours hold for all pictures of one `topic`, and places for those of one `layout`.

    Those of a list's map are stored with that list, its `owner`.
    """

    topic: str
    layout: str
    owner: OpenList | None = None


class StoredOverrides:
    """Pinned names and the colours of an attribute's values hold everywhere."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def applied_to(self, picture: CommunityMap, scope: OverrideScope) -> CommunityMap:
        """A moved node's place only means something among the others', so theirs are used too while they fit."""
        moved, places = (self._of(f"{kind} in {scope.layout}", scope.owner) for kind in ("moved", "places"))
        data = picture.data
        if places.positions and all(account in places.positions for account in data.references):
            data = with_layout(data, np.array([places.positions[account] for account in data.references]))
        groups = self._of(f"groups in {scope.topic}", scope.owner).groups
        overrides = replace(self._of(ALL_PICTURES, None), groups=groups, positions=moved.positions)
        return CommunityMap(with_overrides(data, overrides))

    def keep(self, picture: CommunityMap, scope: OverrideScope, *, with_places: bool) -> None:
        overrides = picture.data.overrides
        own = {f"groups in {scope.topic}": Overrides(groups=overrides.groups)}
        if with_places:
            own[f"moved in {scope.layout}"] = Overrides(positions=overrides.positions)
            own[f"places in {scope.layout}"] = Overrides(positions=places_of(picture))
        self._write(own, scope.owner)
        self._write({ALL_PICTURES: Overrides(pinned=overrides.pinned, colours=overrides.colours)}, None)

    def _of(self, name: str, owner: OpenList | None) -> Overrides:
        plain = (self._store.read() if owner is None else owner.state.record).pictures.get(name)
        return Overrides() if plain is None else Overrides.from_plain(plain)

    def _write(self, overrides: dict[str, Overrides], owner: OpenList | None) -> None:
        if not (changed := {name: own.plain() for name, own in overrides.items() if own != self._of(name, owner)}):
            return
        if owner is None:
            self._store.change(lambda work: work.with_(pictures={**work.pictures, **changed}))
        else:
            owner.store_overrides(changed)


def places_of(picture: CommunityMap) -> dict[str, tuple[float, float]]:
    return {
        account: (x, y)
        for account, (x, y) in zip(picture.data.references, picture.positions.round(1).tolist(), strict=True)
    }
