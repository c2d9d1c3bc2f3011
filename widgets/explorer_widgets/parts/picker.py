"""Type-ahead choice of accounts, shown as removable chips."""

from collections.abc import Callable, Sequence
from typing import Any

import traitlets

from explorer.graph.errors import plural, shorten
from explorer.graph.nodes import Nodes
from explorer.graph.types import Id
from explorer_widgets.parts.view import View, script

_OPTIONS = 20


class Picker(View):
    """Searches in the kernel; the browser sees only rows and text. With no `placeholder` it only shows chips."""

    _esm = script("picker")
    label = traitlets.Unicode().tag(sync=True)
    placeholder = traitlets.Unicode().tag(sync=True)
    chips: Any = traitlets.List().tag(sync=True)

    def __init__(
        self, nodes: Nodes, changed: Callable[[list[Id]], None], *, single: bool = False, **traits: Any
    ) -> None:
        super().__init__(**traits)
        self._nodes, self._changed, self._single = nodes, changed, single

    def show(self, ids: Sequence[Id]) -> None:
        self.chips = self._entries(self._nodes.rows(ids).tolist())

    def _entries(self, rows: list[int]) -> list[dict[str, Any]]:
        nodes = self._nodes
        described = zip(rows, nodes.ids_at(rows), nodes.names_at(rows), nodes.attributes_at(rows), strict=True)
        entries = []
        for row, node, name, attributes in described:
            words = [shorten(value, 24) for value in attributes.values() if isinstance(value, str)][:2]
            facts = [*words, plural(int(nodes.popularity[row]), "follower")]
            if str(node) != name:
                facts.append(f"id {node}")
            entries.append({"key": row, "label": name, "detail": " · ".join(facts)})
        return entries

    def _on_search(self, text: str, ticket: str) -> None:
        rows = self._nodes.search(text, _OPTIONS) or self._nodes.searcher.close(text)
        self.send({"ticket": ticket, "options": self._entries(rows)})

    def _on_pick(self, key: int) -> None:
        others = [] if self._single else [chip["key"] for chip in self.chips]
        self._changed(self._nodes.ids_at([*others, key]))

    def _on_remove(self, key: int) -> None:
        self._changed(self._nodes.ids_at([chip["key"] for chip in self.chips if chip["key"] != key]))

    def _on_clear(self) -> None:
        self._changed([])
