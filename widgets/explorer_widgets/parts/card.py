"""The card of the account that is being asked about. It takes the keys Y, N, S and U."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import traitlets

from explorer.errors import first_few, shorten
from explorer.graph.nodes import Nodes
from explorer_widgets.parts.profile import profile_of
from explorer_widgets.parts.view import View, script

AHEAD = 12  # people sent with each card, enough for three seconds of the quickest keys


def some_names(nodes: Nodes, rows: np.ndarray, count: str, *, most: int) -> str:
    """``count: Ann, Bo, …``"""
    names = [shorten(name, 30) for name in nodes.names_at(rows[: most + 1])]
    return f"{count}: {first_few(names, most)}" if names else count


def described(nodes: Nodes, row: int, key: int, facts: Sequence[tuple[str, str]]) -> dict[str, Any]:
    """Who the account is, and then these facts."""
    return {"key": key, **profile_of(nodes, row), "facts": list(facts)}


class Card(View):
    """After an answer the browser moves on by itself. That person is then held: not swapped under the user's eyes."""

    _esm = script("card")
    person = traitlets.Dict().tag(sync=True)

    def __init__(
        self, answered: Callable[[list[int], Any], None], undo: Callable[[], None], noted: Callable[[int, str], None]
    ) -> None:
        super().__init__(person={"turn": 0})
        self._answered, self._undo, self._noted = answered, undo, noted
        self._heard: str | None = None
        self._held: dict[str, Any] | None = None
        self._sent: dict[int, dict[str, Any]] = {}
        self._is_answering = False
        self.show("")

    def show(self, question: str, people: Sequence[dict[str, Any]] = ()) -> None:
        """The first of `people` is asked about, and the others may follow."""
        heard, held = self._heard, self._held
        self._sent = dict(list(self._sent.items())[-10 * AHEAD :]) | {each["key"]: each for each in people}
        if held is not None and people:
            people = [self._sent.get(held["key"], held), *(each for each in people if each["key"] != held["key"])]
        first = people[0] if people else {"key": None, "name": "", "facts": []}
        turn = {"turn": self.person["turn"] + 1, "heard": heard, "is_held": held is not None}
        self.person = {**first, "question": question, "next": list(people[1:]), **turn}

    def release(self) -> None:
        """The question has changed for some other reason than an answer, so the card may change too."""
        if not self._is_answering:
            self._held = None

    def _on_answer(self, key: int, answer: str, showing: int | None = None, ticket: str | None = None) -> None:
        self._held, self._is_answering = None if showing is None else self._sent.get(showing), True
        self._heard = ticket
        try:
            self._answered([key], answer)
        finally:
            self._is_answering = False

    def ask_again(self, key: int) -> None:
        """The answer was refused."""
        self._held = None
        self.show(self.person["question"], [self._sent[key]] if key in self._sent else [])

    def _on_note(self, key: int, text: str) -> None:
        self._held, self._is_answering = self._sent.get(key) if key == self.person["key"] else self._held, True
        try:
            self._noted(key, text)
        finally:
            self._is_answering = False

    def _on_undo(self, ticket: str | None = None) -> None:
        self._held, self._heard = None, ticket
        self._undo()
