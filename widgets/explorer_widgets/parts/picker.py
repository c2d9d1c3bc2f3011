"""Type-ahead choice of accounts, shown as removable chips."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import traitlets

from explorer.errors import InputError, plural, shorten
from explorer.graph.nodes import Nodes
from explorer.graph.types import Id
from explorer_widgets.parts.view import View, script

_OPTIONS, _MOST_UNMATCHED, _MOST_CHIPS = 20, 200, 200


class Picker(View):
    """Searches in the kernel; the browser sees only rows and text.

    `audience` is what an account's neighbours are called.
    """

    _esm = script("picker")
    label = traitlets.Unicode().tag(sync=True)
    placeholder = traitlets.Unicode().tag(sync=True)
    takes_lists = traitlets.Bool().tag(sync=True)
    notice = traitlets.Unicode().tag(sync=True)
    chips: Any = traitlets.List().tag(sync=True)
    n_more = traitlets.Int().tag(sync=True)  # beyond the chips

    def __init__(
        self, nodes: Nodes, changed: Callable[[list[Id]], None], audience: str, *, single: bool = False, **traits: Any
    ) -> None:
        super().__init__(takes_lists=not single, **traits)
        self._nodes, self._changed, self._single = nodes, changed, single
        self._audience = audience
        self.chosen: list[int] = []

    def show(self, ids: Sequence[Id]) -> None:
        self.chosen = self._nodes.rows(ids).tolist()
        self.chips, self.n_more = self._entries(self.chosen[:_MOST_CHIPS]), max(len(self.chosen) - _MOST_CHIPS, 0)

    def _entries(self, rows: list[int]) -> list[dict[str, Any]]:
        nodes = self._nodes
        described = zip(rows, nodes.ids_at(rows), nodes.names_at(rows), nodes.attributes_at(rows), strict=True)
        entries = []
        for row, node, name, attributes in described:
            words = [shorten(value, 24) for value in attributes.values() if isinstance(value, str)][:2]
            facts = [*words, plural(int(nodes.popularity[row]), self._audience.removesuffix("s"))]
            if str(node) != name:
                facts.append(f"id {node}")
            entries.append({"key": row, "label": name, "detail": " · ".join(facts)})
        return entries

    def _on_search(self, text: str, ticket: str) -> None:
        rows = self._nodes.search(text, _OPTIONS) or self._nodes.searcher.close(text)
        self.send({"ticket": ticket, "text": text, "options": self._entries(rows)})

    def add_list(self, given: str | Iterable[object]) -> list[str]:
        """Add those that match one account each, and tell of the others."""
        rows, unmatched = self._nodes.match(given)
        if rows:
            self._changed(self._nodes.ids_at([*self.chosen, *rows]))
        listed = "; ".join(shorten(text, 60) for text in unmatched[:_MOST_UNMATCHED])
        if len(unmatched) > _MOST_UNMATCHED:
            listed += f"; and {len(unmatched) - _MOST_UNMATCHED:,} more"
        told = f"Added {len(rows):,}. {len(unmatched):,} matched no account, or more than one: {listed}"
        self.notice = told if unmatched else ""
        return unmatched

    def _on_paste(self, text: str, ticket: str) -> None:
        rows, unmatched = self._nodes.match(text)
        if not rows and len(unmatched) == 1:  # part of one name
            self._on_search(text, ticket)
        else:
            try:
                self.add_list(text)
            except InputError as error:
                self.notice = str(error)
            self.send({"ticket": ticket})

    def _on_dismiss(self) -> None:
        self.notice = ""

    def _on_pick(self, key: int) -> None:
        others = [] if self._single else self.chosen
        self._choose([*others, key])

    def _on_remove(self, key: int) -> None:
        self._choose([row for row in self.chosen if row != key])

    def _on_clear(self) -> None:
        self._choose([])

    def _choose(self, rows: list[int]) -> None:
        try:
            self._changed(self._nodes.ids_at(rows))
        except InputError as error:
            self.notice = str(error)
        else:
            self.notice = ""
