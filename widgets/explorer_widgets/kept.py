"""Communities that the user has named and kept."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from explorer.ego.circles import Members, membership_table
from explorer.graph.errors import InputError
from explorer.graph.ids import id_reference
from explorer.graph.nodes import Nodes
from explorer.graph.types import Id

if TYPE_CHECKING:
    import pandas as pd


class Kept:
    """By name, the ids of those who are in. Those who were ruled out by hand are kept beside them."""

    def __init__(self, nodes: Nodes) -> None:
        self._nodes = nodes
        self._communities: dict[str, Members] = {}
        self.on_change: list[Callable[[], None]] = []

    def members(self) -> dict[str, list[Id]]:
        return {name: self._nodes.ids_at(each.rows[each.is_in]) for name, each in self._communities.items()}

    def add(self, name: str, inside: Mapping[int, str], outside: Mapping[int, str]) -> None:
        """Each row comes with how it was decided."""
        name = " ".join(str(name).split())
        if not name:
            raise InputError("Give the community a name.")
        if name in self._communities:
            raise InputError(f"A community named {name!r} is already kept. Choose another name, or forget that one.")
        if not inside:
            raise InputError("There is nobody to keep yet.")
        decided = {**inside, **{row: by for row, by in outside.items() if row not in inside}}
        is_in = np.arange(len(decided)) < len(inside)
        members = Members(name, self._nodes, np.array(list(decided)), is_in, np.array(list(decided.values())))
        self._set({**self._communities, name: members})

    def forget(self, name: str) -> None:
        if name not in self._communities:
            raise InputError(f"No community named {name!r} is kept.")
        self._set({other: each for other, each in self._communities.items() if other != name})

    def table(self) -> "pd.DataFrame":
        return membership_table(self._communities.values(), "community")

    def plain(self) -> dict[str, Any]:
        return {
            name: {
                "accounts": [id_reference(node) for node in self._nodes.ids_at(each.rows)],
                "in": int(each.is_in.sum()),
                "by": each.by.tolist(),
            }
            for name, each in self._communities.items()
        }

    def restore(self, plain: Mapping[str, Any]) -> None:
        communities = {}
        for name, each in plain.items():
            rows = self._nodes.rows(each["accounts"])
            communities[name] = Members(
                name, self._nodes, rows, np.arange(len(rows)) < each["in"], np.array(each["by"])
            )
        self._set(communities)

    def _set(self, communities: dict[str, Members]) -> None:
        self._communities = communities
        for listener in self.on_change:
            listener()
