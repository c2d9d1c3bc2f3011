"""The menu that keeps the community on show under a name."""

from collections.abc import Callable

import ipywidgets as w
from traitlets import Bunch

from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text


class KeepMenu(w.HBox):
    """`what` says which accounts would be kept."""

    def __init__(self, keep: Callable[[str], None], what: Callable[[], str]) -> None:
        self._keep, self._what, self._heading = keep, what, w.HTML()
        self.name = c.text_box("", "A name ⏎", "auto")
        self.name.observe(self._named, "value")
        hint = w.HTML(text.span("A kept list stays as it is, and is in the menu of lists.", "ce-muted ce-small"))
        content = c.styled(c.panel(self._heading, self.name, hint), "ce-keep")
        self._opener, _ = children = c.menu("Keep", content, "Keep these accounts under a name").children
        self._opener.observe(self._opened, "value")
        super().__init__(children)
        self.add_class("ce-opens")

    def _opened(self, change: Bunch) -> None:
        if change.new:
            self._heading.value = text.span(f"Keep {self._what()} as", "")

    def _named(self, _: object) -> None:
        if name := self.name.value.strip():
            self.name.value, self._opener.value = "", False
            self._keep(name)
