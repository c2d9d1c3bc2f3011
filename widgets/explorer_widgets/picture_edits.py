"""What the user has changed by hand in the pictures, as the project holds it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from explorer.figures.community_map import CommunityMap
from explorer.figures.edits import Edits
from explorer.store.records import ALL_PICTURES
from explorer.store.store import Store
from explorer_widgets.lists.open_list import OpenList


class Context(NamedTuple):
    """Group names and colours hold for all pictures of one `topic`, and places for those of one `layout`.

    Those of a list's map are stored with that list, its `owner`.
    """

    topic: str
    layout: str
    owner: OpenList | None = None


class PictureEdits:
    """Pinned names and the colours of an attribute's values hold everywhere."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def applied_to(self, picture: CommunityMap, context: Context) -> CommunityMap:
        """A moved node's place only means something among the others', so theirs are used too while they fit."""
        moved, places = (self._of(f"{kind} in {context.layout}", context.owner) for kind in ("moved", "places"))
        if places.positions and all(account in places.positions for account in picture.references):
            picture = picture.placed(np.array([places.positions[each] for each in picture.references]), picture.edits)
        marks = self._of(f"groups in {context.topic}", context.owner).marks
        return picture.edited(replace(self._of(ALL_PICTURES, None), marks=marks, positions=moved.positions))

    def keep(self, picture: CommunityMap, context: Context, *, with_places: bool) -> None:
        edits = picture.edits
        own = {f"groups in {context.topic}": Edits(marks=edits.marks)}
        if with_places:
            own[f"moved in {context.layout}"] = Edits(positions=edits.positions)
            own[f"places in {context.layout}"] = Edits(positions=places_of(picture))
        self._write(own, context.owner)
        self._write({ALL_PICTURES: Edits(pinned=edits.pinned, colours=edits.colours)}, None)

    def _of(self, name: str, owner: OpenList | None) -> Edits:
        plain = (self._store.read() if owner is None else owner.state.record).pictures.get(name)
        return Edits() if plain is None else Edits.from_plain(plain)

    def _write(self, edits: dict[str, Edits], owner: OpenList | None) -> None:
        if not (changed := {name: own.plain() for name, own in edits.items() if own != self._of(name, owner)}):
            return
        if owner is None:
            self._store.change(lambda work: work.with_(pictures={**work.pictures, **changed}))
        else:
            owner.edit_pictures(changed)


def places_of(picture: CommunityMap) -> dict[str, tuple[float, float]]:
    return {
        account: (x, y) for account, (x, y) in zip(picture.references, picture.positions.round(1).tolist(), strict=True)
    }
