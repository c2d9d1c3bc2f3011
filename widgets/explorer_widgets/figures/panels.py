"""Live maps that stand side by side, with one legend."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as w
import numpy as np

from explorer.figures.side_by_side import SideBySide
from explorer.graph.nodes import Nodes
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.parts.graph_view import GraphView

_MOST_LEGEND_ENTRIES = 40


class _Panel(w.VBox):
    def __init__(self, on_select: Callable[[list[int]], None]) -> None:
        self.heading, self.view = c.styled(w.HTML(), "ce-panel-heading"), GraphView({}, "")
        self.view.on_select = on_select
        super().__init__([self.heading, self.view])


class Panels(w.VBox):
    """Keys are rows of `nodes`, so one selection serves every map."""

    def __init__(self, nodes: Nodes, on_select: Callable[[list[int]], None]) -> None:
        self._nodes, self._on_select = nodes, on_select
        self._panels: list[_Panel] = []
        self._selected: Sequence[int] = ()
        self._grid, self.legend = c.styled(w.GridBox(), "ce-panels"), w.HTML()
        super().__init__([self._grid, self.legend])
        c.styled(self, "ce-column", "ce-comparison-maps")

    @property
    def views(self) -> list[GraphView]:
        return [panel.view for panel in self._grid.children]

    def show(self, maps: SideBySide) -> None:
        self._lay_out(len(maps.pictures))
        places = np.concatenate([picture.positions for picture in maps.data.maps])
        frame = [{"x": x, "y": y} for x, y in (places.min(axis=0).tolist(), places.max(axis=0).tolist())]
        shared: dict[str, Any] = {"frame": frame, "arrangement": hash((places.tobytes(), len(maps.pictures))) % 2**31}
        if len(maps.pictures) > 2:
            shared["legend"] = []  # small maps have no room for their groups' names
        for panel, words, picture in zip(self._panels, maps.data.panels, maps.pictures.values(), strict=False):
            remark = text.span(words.remark, "ce-remark") if picture is not None and words.remark else ""
            panel.heading.value = text.span(words.name, "ce-heading ce-name") + text.span(words.summary) + remark
            if picture is None:
                panel.view.clear(words.remark)
            else:
                keys, facts = self._nodes.rows(picture.ids), {"Group": picture.columns["group_name"].tolist()}
                panel.view.show(picture, keys, facts, (), **shared)
        self.legend.value = _legend(maps) + text.span(maps.caption, "ce-muted ce-small")
        self.select(self._selected)

    def clear(self, message: str) -> None:
        self._lay_out(1)
        self._panels[0].heading.value = self.legend.value = ""
        self._panels[0].view.clear(message)

    def select(self, keys: Sequence[int]) -> None:
        self._selected = keys
        for view in self.views:
            view.select(keys)

    def close(self) -> None:
        for panel in self._panels:  # the spare ones are nobody's children
            c.close_all(panel)
        super().close()

    def _lay_out(self, count: int) -> None:
        self._panels += [_Panel(self._on_select) for _ in range(count - len(self._panels))]
        columns = count if count < 3 else 2 if count < 5 else 3
        self._grid.layout.grid_template_columns = f"repeat({columns}, minmax(0, 1fr))"
        self._grid.children = self._panels[:count]


def _legend(maps: SideBySide) -> str:
    entries = {key.name: key for picture in maps.data.maps for key in picture.colouring.keys if key.count}
    keys = list(entries.values())[:_MOST_LEGEND_ENTRIES]
    return text.keys([(key.colour, key.name) for key in keys], [key.shape for key in keys])
