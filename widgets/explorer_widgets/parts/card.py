"""The card of the account that is being asked about. It takes the keys Y, N, S and U."""

from collections.abc import Callable, Sequence

import numpy as np
import traitlets

from explorer.graph.errors import first_few, shorten
from explorer.graph.nodes import Nodes
from explorer_widgets.parts.view import View, script


def some_names(nodes: Nodes, rows: np.ndarray, count: str, *, most: int) -> str:
    """``count: Ann, Bo, …``"""
    names = [shorten(name, 30) for name in nodes.names_at(rows[: most + 1])]
    return f"{count}: {first_few(names, most)}" if names else count


class Card(View):
    _esm = script("card")
    person = traitlets.Dict().tag(sync=True)

    def __init__(self, answered: Callable[[list[int], str], None], undo: Callable[[], None]) -> None:
        super().__init__(person={"key": None, "question": "", "name": "", "facts": [], "turn": 0})
        self._answered, self._undo = answered, undo

    def show(self, key: int | None, question: str, name: str = "", facts: Sequence[tuple[str, str]] = ()) -> None:
        turn = self.person["turn"] + 1
        self.person = {"key": key, "question": question, "name": name, "facts": list(facts), "turn": turn}

    def show_account(self, nodes: Nodes, row: int, key: int, question: str, facts: Sequence[tuple[str, str]]) -> None:
        """With these facts, and then the account's id and attributes."""
        name, node, facts = nodes.names_at([row])[0], str(nodes.ids_at([row])[0]), list(facts)
        if node != name:
            facts.append(("Id", node))
        facts += [(what, shorten(str(value))) for what, value in nodes.attributes_at([row])[0].items()]
        self.show(key, question, name, facts)

    def ask_again(self) -> None:
        self.person = self.person | {"turn": self.person["turn"] + 1}

    def _on_answer(self, key: int, answer: str) -> None:
        self._answered([key], answer)

    def _on_undo(self) -> None:
        self._undo()
