"""A box for each parameter of one method at a time."""

from collections.abc import Callable
from typing import Any

import ipywidgets as w
from traitlets import Bunch

from explorer.io.parameters import parse_value
from explorer.local.methods import METHODS
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text

_MOST_PARAMETERS = 8


class ParameterForm(w.VBox):
    """`values` holds, by method, the parameters that differ from the defaults. The boxes are reused."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self.values: dict[str, dict[str, Any]] = {}
        self._changed, self._filling = changed, False
        self.method = c.dropdown("Parameters of", {entry.title: name for name, entry in METHODS.items()})
        self._about = w.HTML()
        self._boxes = [c.text_box("", width="230px") for _ in range(_MOST_PARAMETERS)]
        self.method.observe(self.fill, "value")
        for box in self._boxes:
            box.layout.max_width = "340px"
            box.observe(self._typed, "value")
        super().__init__([c.row(self.method, self._about), c.row(*self._boxes)])
        self.add_class("ce-panel")
        self.fill()

    def fill(self, *_: object) -> None:
        entry, given = METHODS[self.method.value], self.values.get(self.method.value, {})
        self._about.value, self._filling = text.span(entry.summary), True
        for at, box in enumerate(self._boxes):
            c.show(box, at < len(entry.defaults))
        for box, (name, default) in zip(self._boxes, entry.defaults.items(), strict=False):
            box.description, box.placeholder = name, repr(default).strip("()")
            box.value = repr(given[name]) if name in given else ""
        self._filling = False

    def _typed(self, change: Bunch) -> None:
        if self._filling:
            return
        given, name = self.values.setdefault(self.method.value, {}), change.owner.description
        given.pop(name, None)
        if change.new.strip():
            given[name] = parse_value(change.new)
        self._changed()
