"""`keep`, `forget` and `communities`: the project's kept lists, as the tabs offer them."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from explorer.ego.circles import membership_table
from explorer.errors import InputError
from explorer.graph.nodes import Nodes
from explorer.local.community import Community
from explorer.project.account_list import free_name, kept_from
from explorer.project.state import ListState
from explorer.project.tables import kept_members
from explorer.store.records import Answer, ListRecord, Work, new_key
from explorer.store.store import Store

if TYPE_CHECKING:
    import pandas as pd


class Kept:
    """A program that names no file expects to start with nothing kept. `hides_earlier` gives it that."""

    def __init__(self, store: Store, nodes: Nodes, *, hides_earlier: bool) -> None:
        self._store, self._nodes = store, nodes
        self.hidden = {each.key for each in store.read().lists} if hides_earlier else set()

    @property
    def lists(self) -> list[ListRecord]:
        return [each for each in self._store.read().live if each.kept is not None and each.key not in self.hidden]

    def add(
        self,
        name: str,
        inside: Mapping[int, str],
        outside: Mapping[int, str],
        *,
        source: ListRecord | None = None,
        found: Community | None = None,
    ) -> None:
        """Each row comes with how it was decided. The notes, evidence and picture overrides come from `source`."""
        if not inside:
            raise InputError("There is nobody to keep yet.")
        record, name = self._record(inside, outside, source, found), " ".join(str(name).split())
        shown_again: list[str] = []

        def change(work: Work) -> Work:
            if (other := work.named(name)) is not None and other.kept is not None:
                if other.key not in self.hidden:
                    raise InputError(f"There is already a kept list named {name!r}. Choose another name.")
                if other.with_(key=record.key, name="") == record:
                    shown_again.append(other.key)
                    return work
                work = work.with_list(other.with_(name=work.unused_name(f"{name}, kept earlier")))
            return work.with_list(record.with_(name=free_name(work, name)))

        self._store.change(change)
        self.hidden.difference_update(shown_again)

    def forget(self, name: str) -> None:
        def change(work: Work) -> Work:
            if (record := work.named(name)) is None or record.kept is None:
                raise InputError(f"No kept list is named {name!r}.")
            return work.without(record)

        self._store.change(change)

    def table(self) -> "pd.DataFrame":
        return membership_table([kept_members(ListState(each, self._nodes)) for each in self.lists], "community")

    def _record(
        self, inside: Mapping[int, str], outside: Mapping[int, str], source: ListRecord | None, found: Community | None
    ) -> ListRecord:
        record = ListRecord(new_key(), "", has_sides=bool(self._nodes.split))
        if source is not None:
            record = source.with_(key=record.key, name="", circle=None, first_seeds=(), steps=(), cut=None)
        state = ListState(record, self._nodes)

        def decided(rows: Mapping[int, str], *ways: str) -> list[str]:
            return state.references(np.array([row for row, by in rows.items() if by in ways], np.int64))

        # What the source says of accounts that are not in this data is kept too.
        answers: dict[str, Answer | None] = {
            account: answer
            for account, answer in record.answers.items()
            if not len(state.rows([account] * bool(answer)))
        }
        answers |= dict.fromkeys(decided(inside, "label"), "yes")
        answers |= dict.fromkeys(decided(outside, "label"), "no")
        seeds, excluded = decided(inside, "seed", "selection"), decided(outside, "exclusion")
        kept = kept_from(state, inside, found)
        return record.with_(seeds=tuple(seeds), answers=answers, excluded=tuple(excluded), kept=kept)
