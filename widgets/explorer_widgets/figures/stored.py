"""Where the options of each figure are stored in the project."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from explorer.evaluate.quality import Dendrogram
from explorer.figures.aligned import AlignedMaps
from explorer.figures.community_map import CommunityMap
from explorer.figures.curves import Curves
from explorer.figures.map_data import MapData, unwrapped
from explorer.figures.options import FigureOptions
from explorer.figures.side_by_side import SideBySide
from explorer_widgets.lists.open_list import OpenList
from explorer_widgets.session import Session

Figure: TypeAlias = CommunityMap | SideBySide | Curves | Dendrogram
_ABOUT_ITS_SUBJECT = ("title", "caption", "labels", "group_names", "source")


class Slot(NamedTuple):
    """A `kind` of figure, such as the Friends tab's map, and its `subject`, such as whose friends they are.

    The options are stored with the list that is its `owner`, or else with the data set.
    """

    kind: str
    subject: str
    owner: OpenList | None = None

    @property
    def key(self) -> str:
        return f"{self.kind}: {self.subject}" if self.subject else self.kind


def slot_of(tab: str, figure: Figure) -> Slot:
    if isinstance(figure, SideBySide):
        return Slot("side by side", ", ".join(figure.pictures))
    kind = "chart" if isinstance(figure, Curves) else "map" if isinstance(figure, CommunityMap) else "tree"
    return Slot(f"{tab} {kind}", own_title(figure))


def own_title(figure: Figure) -> str:
    return "" if isinstance(figure, Dendrogram) else figure.title


def maps_in(figure: Figure) -> list[MapData]:
    data = unwrapped(figure)
    return data.maps if isinstance(data, AlignedMaps) else [data] if isinstance(data, MapData) else []


def group_names_in(figure: Figure) -> list[str]:
    named = (each.group_names[group] for each in maps_in(figure) for group in each.named_on_the_map)
    return list(dict.fromkeys(named))


class StoredFigures:
    """The options of one tab's figures."""

    def __init__(self, session: Session, slot_of: Callable[[Figure], Slot]) -> None:
        self._session, self.slot_of = session, slot_of

    def options(self, figure: Figure) -> FigureOptions:
        """A new subject has the width and the parts of the last of its kind, but never that one's words."""
        slot = self.slot_of(figure)
        stored = (self._session.store.read() if slot.owner is None else slot.owner.state.record).figures
        if slot.key in stored:
            return FigureOptions(**stored[slot.key])
        last = next((stored[key] for key in reversed(stored) if key.startswith(f"{slot.kind}: ")), {})
        return FigureOptions(**{name: value for name, value in last.items() if name not in _ABOUT_ITS_SUBJECT})

    def for_export(self, figure: Figure) -> FigureOptions:
        """Without the groups and accounts that were chosen to be named, and are gone."""
        options = self.options(figure)
        if isinstance(options.group_names, tuple):
            known = {name for each in maps_in(figure) for name in each.group_names}
            options = options.changed(group_names=[name for name in options.group_names if name in known])
        if isinstance(options.labels, tuple):
            nodes = self._session.nodes
            options = options.changed(labels=[account for account in options.labels if nodes.find_id(account) >= 0])
        return options

    def keep(self, slot: Slot, options: FigureOptions) -> None:
        def with_these(stored: dict[str, Any]) -> dict[str, Any]:
            return {key: each for key, each in stored.items() if key != slot.key} | {slot.key: options.to_dict()}

        if slot.owner is None:
            self._session.store.change(lambda work: work.with_(figures=with_these(work.figures)))
        else:
            slot.owner.change(lambda state: state.record.with_(figures=with_these(state.record.figures)))
