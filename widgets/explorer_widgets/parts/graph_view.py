"""A network on an ipycytoscape canvas.

The canvas stays empty as far as ipycytoscape knows, because each of its own nodes and edges is a widget, which is
slow and leaks. A bridge beside it hands cytoscape.js the whole scene in one message.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import ipywidgets as w
import numpy as np
import traitlets
from ipycytoscape import CytoscapeWidget

from explorer.figures import palette
from explorer.figures.community_map import CommunityMap
from explorer.graph.errors import shorten
from explorer_widgets.parts.table import Actions
from explorer_widgets.parts.text import as_text
from explorer_widgets.parts.view import View, ignore, script

_MOST_LEGEND_ENTRIES = 40
_MOST_ATTRIBUTES = 8


class Bridge(View):
    _esm = script("labels", "graph_view")
    scene = traitlets.Dict().tag(sync=True)
    selected: Any = traitlets.List().tag(sync=True)
    owner: "GraphView"

    def _on_select(self, keys: list[int]) -> None:
        self.owner.on_select(keys)

    def _on_action(self, label: str, keys: list[int]) -> None:
        self.owner.actions[label](keys)

    def _on_group(self, group: int) -> None:
        self.owner.on_group(group)

    def _on_painted(self, version: int) -> None:
        self.owner.on_painted(version)


class GraphView(w.VBox):
    on_select: Callable[[list[int]], None] = staticmethod(ignore)
    on_group: Callable[[int], None] = staticmethod(ignore)
    on_painted: Callable[[int], None] = staticmethod(ignore)

    def __init__(
        self, actions: Actions, empty: str, group_hint: str = "Click to select this group", *, tint_edges: bool = True
    ) -> None:
        canvas = CytoscapeWidget(
            cytoscape_layout={"name": "preset"},
            tooltip_source="unused",  # its tooltips are HTML
            box_selection_enabled=True,
            auto_unselectify=False,
            min_zoom=0.02,
            max_zoom=8,
        )
        self.actions = actions
        self.picture: CommunityMap | None = None
        self._keys = np.empty(0, int)
        self._group_hint = group_hint
        self._tint_edges = tint_edges
        self._version = 0
        self.bridge = Bridge()
        self.bridge.owner = self
        self.clear(empty)
        super().__init__([canvas, self.bridge])
        self.add_class("ce-graph")

    def clear(self, message: str) -> None:
        self.picture = None
        self.paint({"nodes": [], "edges": [], "legend": [], "actions": [], "arrangement": 0, "empty": message})

    def show(self, picture: CommunityMap, keys: np.ndarray, facts: Mapping[str, Any] | None = None) -> None:
        """`keys` name the nodes in selections and actions; `facts` adds lines to each node's tooltip."""
        self.picture, self._keys = picture, keys
        scene = scene_of(picture, keys, facts or {}, self._tint_edges)
        self.paint(scene | {"actions": list(self.actions), "group_hint": self._group_hint, "empty": ""})

    def paint(self, scene: dict[str, Any]) -> None:
        self._version += 1
        self.bridge.scene = scene | {"version": self._version}

    def select(self, keys: Sequence[int]) -> None:
        self.bridge.selected = list(keys)

    def keys_of_group(self, group: int) -> list[int]:
        return [] if self.picture is None else self._keys[self.picture.groups == group].tolist()


def node_colours(picture: CommunityMap) -> list[str]:
    return [palette.colour(picture.styles[group]) for group in picture.groups]


def colours_of(picture: CommunityMap, rows: Iterable[int]) -> list[str | None]:
    """The colour of each of these rows in the picture, or None for one that is not drawn."""
    colours = dict(zip(picture.rows.tolist(), node_colours(picture), strict=True))
    return [colours.get(row) for row in rows]


def scene_of(picture: CommunityMap, keys: np.ndarray, facts: Mapping[str, Any], tint_edges: bool) -> dict[str, Any]:
    colours, groups = node_colours(picture), picture.groups.tolist()
    seeds, key_of = picture.is_seed.tolist(), keys.tolist()
    positions = picture.positions.round(1)
    sizes = (13 + 14 * picture.sizes + 4 * picture.is_seed).round().tolist()
    # Names are placed in this order: the first few, which are the closest, then the largest.
    ranks = np.argsort(np.lexsort((-picture.sizes, np.arange(len(picture)) >= sum(seeds) + 5))).tolist()
    attributes = picture.nodes.attributes_at(picture.rows)
    nodes = []
    for at, (name, node, (x, y)) in enumerate(zip(picture.names, picture.ids, positions.tolist(), strict=True)):
        lines = [] if str(node) == name else [("Id", str(node))]
        lines += [(what, as_text(values[at])) for what, values in facts.items()]
        lines += [(what, shorten(str(value))) for what, value in list(attributes[at].items())[:_MOST_ATTRIBUTES]]
        nodes.append(
            {
                "key": key_of[at],
                "x": x,
                "y": y,
                "size": sizes[at],
                "colour": colours[at],
                "shape": palette.shape(picture.styles[groups[at]]),
                "seed": seeds[at],
                "group": groups[at],
                "rank": ranks[at],
                "label": shorten(name, 26),
                "details": [shorten(name, 200), *((what, value) for what, value in lines if value)],
            }
        )
    edges, weights = picture.drawn_edges()
    spread = len(weights) and weights.max() > weights.min()
    widths = (np.round(2 + 6 * weights / weights.max()) / 2.5).tolist() if spread else [1.4] * len(weights)
    return {
        "nodes": nodes,
        "edges": [
            [key_of[i], key_of[j], width, colours[i] if tint_edges and groups[i] == groups[j] else palette.NEUTRAL]
            for (i, j), width in zip(edges.tolist(), widths, strict=True)
        ],
        "legend": [
            {
                "group": group,
                "name": name,
                "count": count,
                "colour": palette.colour(style),
                "shape": palette.shape(style),
            }
            for group, (name, style, count) in enumerate(
                zip(picture.group_names, picture.styles, picture.counts, strict=True)
            )
            if count
        ][:_MOST_LEGEND_ENTRIES],
        "arrangement": hash(np.sort(positions, axis=0).tobytes()) % 2**31,
    }
