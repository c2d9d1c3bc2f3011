"""A network on an ipycytoscape canvas.

The canvas stays empty as far as ipycytoscape knows, because each of its own nodes and edges is a widget, which is
slow and leaks. A bridge beside it hands cytoscape.js the whole scene in one message.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import ipywidgets as w
import numpy as np
import traitlets

from explorer.figures.community_map import CommunityMap
from explorer.figures.scene import edges_for_browser, scene_of
from explorer_widgets.parts.cytoscape import CytoscapeWidget
from explorer_widgets.parts.table import Actions
from explorer_widgets.parts.view import View, ignore, script

_NOTHING: dict[str, Any] = {"nodes": [], "edges": [], "legend": [], "kinds": [], "actions": [], "caption": ""}


class Offer(NamedTuple):
    """A button on the canvas. On an empty one, it stands `under` a heading."""

    label: str
    action: Callable[[], None]
    detail: str = ""
    under: str = ""


def _without_edges(scene: dict[str, Any], _: object) -> dict[str, Any]:
    """They are most of a scene and often stay the same, so they travel apart."""
    return {name: value for name, value in scene.items() if name != "edges"}


class Bridge(View):
    _esm = script("canvas", "legend", "about", "graph_view")
    scene = traitlets.Dict().tag(sync=True, to_json=_without_edges)
    edges: Any = traitlets.List().tag(sync=True)
    selected: Any = traitlets.List().tag(sync=True)
    about = traitlets.Dict().tag(sync=True)
    asked: Any = traitlets.Any(None).tag(sync=True)
    owner: "GraphView"

    def _on_select(self, keys: list[int]) -> None:
        self.owner.on_select(keys)

    def _on_action(self, label: str, keys: list[int]) -> None:
        self.owner.actions[label](keys)

    def _on_group(self, group: int, version: int | None = None) -> None:
        if self.owner.has_same_groups(version):
            self.owner.on_group(group)

    def _on_select_group(self, group: int, version: int) -> None:
        if self.owner.has_same_groups(version):
            self.owner.on_select(self.owner.keys_of_group(group))

    def _on_edit(
        self, name: str | None, colour: str | None, version: int, group: int | None = None, value: str | None = None
    ) -> None:
        self.owner.on_edit(version, value if group is None else group, name, colour)

    def _on_find(self, text: str) -> None:
        self.owner.on_find(text)

    def _on_offer(self, at: int, version: int) -> None:
        if version == self.owner.version:
            self.owner.offers[at].action()

    def _on_move(self, places: list[tuple[int, float, float]]) -> None:
        self.owner.on_move({key: (x, y) for key, x, y in places})

    def _on_pin(self, keys: list[int], pin: bool) -> None:
        self.owner.on_pin(keys, pin)

    def _on_lay_out(self) -> None:
        self.owner.on_lay_out()

    def _on_painted(self, version: int) -> None:
        self.owner.on_painted(version)


class GraphView(w.VBox):
    on_select: Callable[[list[int]], None] = staticmethod(ignore)
    on_group: Callable[[int], None] = staticmethod(ignore)
    on_edit: Callable[[int, Any, str | None, str | None], None] = staticmethod(ignore)
    on_move: Callable[[dict[int, tuple[float, float]]], None] = staticmethod(ignore)
    on_pin: Callable[[list[int], bool], None] = staticmethod(ignore)
    on_find: Callable[[str], None] = staticmethod(ignore)
    on_lay_out: Callable[[], None] = staticmethod(ignore)
    on_painted: Callable[[int], None] = staticmethod(ignore)

    def __init__(self, actions: Actions, empty: str) -> None:
        canvas = CytoscapeWidget(
            cytoscape_layout={"name": "preset"},
            tooltip_source="unused",  # its tooltips are HTML
            box_selection_enabled=True,
            auto_unselectify=False,
            min_zoom=0.02,
            max_zoom=8,
        )
        self.actions = actions
        self.group_hint = "Click to select this group"
        self.picture: CommunityMap | None = None
        self._keys = np.empty(0, int)
        self.version = self.groups_since = 0
        self.bridge = Bridge()
        self.bridge.owner = self
        self.clear(empty)
        super().__init__([canvas, self.bridge])
        self.add_class("ce-graph")

    def clear(self, message: str, offers: Sequence[Offer] = ()) -> None:
        self.picture = None
        self.paint(_NOTHING | {"arrangement": 0, "empty": message}, offers)

    def show(
        self, picture: CommunityMap, keys: np.ndarray, facts: Mapping[str, Any], offers: Sequence[Offer], **more: Any
    ) -> None:
        """`keys` name the nodes in selections and actions; `facts` adds lines to each node's tooltip.

        `more` holds `can_lay_out`, and an `arrangement` whose change makes the view fit the nodes again.
        """
        before = self.picture
        if before is None or not (np.array_equal(keys, self._keys) and np.array_equal(picture.groups, before.groups)):
            self.groups_since = self.version + 1
        self.picture, self._keys = picture, keys
        own = {
            "edges": edges_for_browser(picture.data, keys),
            "actions": list(self.actions),
            "group_hint": self.group_hint,
        }
        self.paint(scene_of(picture.data, keys, facts) | own | more, offers)

    def paint(self, scene: dict[str, Any], offers: Sequence[Offer] = ()) -> None:
        self.version += 1
        self.offers = offers
        scene = scene | {
            "offers": [{"label": each.label, "detail": each.detail, "under": each.under} for each in offers]
        }
        with self.bridge.hold_sync():
            self.bridge.edges = scene["edges"]
            self.bridge.scene = scene | {"version": self.version}

    def has_same_groups(self, version: int | None) -> bool:
        """Whether a click on that version of the legend means the same now."""
        return self.picture is not None and (version is None or version >= self.groups_since)

    def select(self, keys: Sequence[int]) -> None:
        self.bridge.selected = list(keys)

    def keys_of_group(self, group: int) -> list[int]:
        return [] if self.picture is None else self._keys[self.picture.groups == group].tolist()
