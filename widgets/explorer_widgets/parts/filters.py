"""A filter: keep the rows or accounts where a column has a value, or lies in a range."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as w

from explorer.graph.conditions import conditions
from explorer_widgets.parts import controls as c


class Filters(w.VBox):
    """`changed` is told the whole of ``where=``."""

    def __init__(self, label: str, changed: Callable[[dict[str, Any]], None]) -> None:
        self._changed = changed
        self._where: dict[str, Any] = {}
        self._examples: dict[str, list[str]] = {}
        self.column = c.dropdown(label, {})
        self.test = c.dropdown("", {"is": "is", "is from": "range"})
        self.value, self.up_to = (w.Combobox(layout={"width": "150px"}) for _ in range(2))
        self.up_to.description, self.up_to.layout.width = "to", "170px"
        self._applied = c.row()
        for control in (self.column, self.test):
            control.observe(self._offer_values, "value")
        self._offer_values()
        add = c.button("Add filter", self.add, "Dates are written as 2021, 2021-03 or 2021-03-31")
        super().__init__([c.row(self.column, self.test, self.value, self.up_to, add, self._applied)])

    def show(self, names: list[str], examples: dict[str, list[str]], where: dict[str, Any]) -> None:
        self._where, self._examples = where, examples or self._examples
        c.set_options(self.column, {name: name for name in names})
        self._offer_values()
        earlier = self._applied.children
        self._applied.children = [
            c.styled(c.button(f"{each} ×", partial(self.remove, each.column), "Remove this filter"), "ce-applied")
            for each in conditions(where)
        ]
        for button in earlier:
            c.close_all(button)
        c.show(self, bool(names or where))

    def add(self) -> None:
        """A second value for one column keeps the rows that have either."""
        column, low, high = self.column.value, self.value.value.strip(), self.up_to.value.strip()
        earlier = self._where.get(column)
        if column is None or not (low or (high and self.test.value == "range")):
            return
        either = [*earlier, low] if isinstance(earlier, list) else [low]
        self.value.value = self.up_to.value = ""
        self._changed({**self._where, column: (low or None, high or None) if self.test.value == "range" else either})

    def remove(self, column: str) -> None:
        self._changed({name: wanted for name, wanted in self._where.items() if name != column})

    def _offer_values(self, *_: object) -> None:
        self.value.options = self.up_to.options = examples = self._examples.get(self.column.value, [])
        self.value.placeholder = examples[0][:20] if examples else ""
        c.show(self.up_to, self.test.value == "range")
