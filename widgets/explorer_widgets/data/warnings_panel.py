"""The reader's questions and guesses, each with its answers as buttons."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import ipywidgets as w

from explorer.graph.questions import WarningWithChoices
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text

_CONTROLS = {
    "nodes": "Node table",
    "communities": "Communities",
    "source_column": "From",
    "target_column": "To",
    "weight": "Weight",
    "where": "Keep rows where",
    "format": "This is",
    "separator": "Separator",
    "encoding": "Encoding",
    "sheet": "Sheet",
    "skip_rows": "Skip lines",
    "node_id": "Its ids",
    "node_name": "Its names",
}


def in_plain_words(message: str) -> str:
    """With the panel's controls in place of Python's arguments."""
    return re.sub(rf"\b({'|'.join(_CONTROLS)})=(?=[\s.,;)]|$)", lambda found: f"“{_CONTROLS[found[1]]}”", message)


def answered(arguments: Mapping[str, Any], answer: Mapping[str, Any]) -> dict[str, Any]:
    """An answer's filter is added to those that there are."""
    where = {**(arguments.get("where") or {}), **answer.get("where", {})}
    return {**arguments, **answer, **({"where": where} if where else {})}


class WarningsPanel(w.VBox):
    children: Any

    def __init__(self, chosen: Callable[[Mapping[str, Any]], None]) -> None:
        super().__init__()
        self._chosen = chosen
        self.add_class("ce-warnings")

    def show(
        self, warnings: Sequence[WarningWithChoices], *, can_choose: bool = True, can_dismiss: bool = False
    ) -> None:
        earlier, rows = self.children, []
        for warning in warnings:
            choices = warning.choices if can_choose else ()
            buttons = [c.button(each.label, partial(self._chosen, each.options)) for each in choices]
            rows.append(c.row(w.HTML(text.span(in_plain_words(warning.problem), "ce-warning-text")), *buttons))
        if rows and can_dismiss:
            rows[-1].children += (c.styled(c.button("Dismiss", lambda: self.show(())), "ce-push-right"),)
        self.children = rows
        for row in earlier:
            c.close_all(row)

    @property
    def buttons(self) -> dict[str, w.Button]:
        return {each.description: each for row in self.children for each in row.children[1:]}
