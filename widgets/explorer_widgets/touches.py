"""Everything that the user has changed by hand in the pictures of one data set."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from explorer.figures.community_map import CommunityMap
from explorer.figures.edits import Edits

_EVERYWHERE = "everywhere"


class Context(NamedTuple):
    """Group names and colours hold for all pictures of one `topic`, and places for those of one `layout`."""

    topic: str
    layout: str


class Touches:
    """Pinned names and the colours of an attribute's values hold everywhere."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed = changed
        self._edits: dict[str, Edits] = {}

    def _of(self, name: str) -> Edits:
        return self._edits.get(name, Edits())

    def applied_to(self, picture: CommunityMap, context: Context) -> CommunityMap:
        """A moved node's place only means something among the others', so theirs are kept too while they fit."""
        moved, all_places = (self._of(f"{kind} in {context.layout}").positions for kind in ("moved", "places"))
        if all_places and all(account in all_places for account in picture.references):
            picture = picture.placed(np.array([all_places[account] for account in picture.references]), picture.edits)
        elif all_places:
            self._keep_places(picture, context)
            self._changed()
        marks = self._of(f"groups in {context.topic}").marks
        return picture.edited(replace(self._of(_EVERYWHERE), marks=marks, positions=moved))

    def keep(self, picture: CommunityMap, context: Context, *, with_places: bool) -> None:
        edits = picture.edits
        self._edits[_EVERYWHERE] = Edits(pinned=edits.pinned, colours=edits.colours)
        self._edits[f"groups in {context.topic}"] = Edits(marks=edits.marks)
        if with_places:
            self._edits[f"moved in {context.layout}"] = Edits(positions=edits.positions)
            self._keep_places(picture, context)

    def _keep_places(self, picture: CommunityMap, context: Context) -> None:
        places = dict(zip(picture.references, map(tuple, picture.positions.round(1).tolist()), strict=True))
        self._edits[f"places in {context.layout}"] = Edits(positions=places)

    def plain(self) -> dict[str, Any]:
        return {name: edits.plain() for name, edits in self._edits.copy().items() if edits != Edits()}

    def restore(self, plain: Mapping[str, Any]) -> None:
        self._edits = {name: Edits.from_plain(each) for name, each in plain.items()}
