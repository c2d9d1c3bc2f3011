"""The card of the friend who is being asked about. It takes the keys Y, N, S and U."""

from collections.abc import Callable, Sequence

import traitlets

from explorer_widgets.parts.view import View, script


class Card(View):
    _esm = script("card")
    person = traitlets.Dict().tag(sync=True)

    def __init__(self, answered: Callable[[list[int], str], None], undo: Callable[[], None]) -> None:
        super().__init__(person={"key": None, "question": "", "name": "", "facts": [], "turn": 0})
        self._answered, self._undo = answered, undo

    def show(self, key: int | None, question: str, name: str = "", facts: Sequence[tuple[str, str]] = ()) -> None:
        turn = self.person["turn"] + 1
        self.person = {"key": key, "question": question, "name": name, "facts": list(facts), "turn": turn}

    def ask_again(self) -> None:
        self.person = self.person | {"turn": self.person["turn"] + 1}

    def _on_answer(self, key: int, answer: str) -> None:
        self._answered([key], answer)

    def _on_undo(self) -> None:
        self._undo()
