"""The list that the tabs show."""

import threading
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from explorer.errors import and_more, shorten
from explorer.graph.graph import Graph
from explorer.local.community import Community
from explorer.project.account_list import AccountList
from explorer.project.state import ListState
from explorer.sketch.index import Index
from explorer.store.records import MAP_OBSERVER, ListRecord, Work
from explorer.store.store import Store, live_list

UNNAMED = "New list"


class OpenList(AccountList):
    """Trying seeds should not litter the project, so a list is a draft until it has a name, an answer or an edit.

    Going back shows a stored list with earlier seeds and exclusions. Those are written only with the next change.
    """

    def __init__(self, store: Store, data: Graph | Index, draft: ListRecord, lock: threading.RLock) -> None:
        super().__init__(store, data, draft.key)
        self.key, self._draft, self._lock = draft.key, draft, lock
        self.earlier: dict[str, tuple[str, ...]] = {}
        self.stays_apart = False  # or else, as a draft, it gives way to a stored list with the same seeds

    @property
    def is_saved(self) -> bool:
        return self._store.read().find(self.key) is not None

    @property
    def state(self) -> ListState:
        return self._state()

    def community_in(self, state: ListState) -> Community:
        """For the worker thread, which must see one moment's state throughout."""
        return self._community(state)

    def ranked_in(self, state: ListState) -> Community:
        return self._ranked(state)

    def change(self, change: Callable[[ListState], ListRecord]) -> None:
        self._change(change)

    def show(self, seeds: tuple[str, ...], excluded: tuple[str, ...]) -> None:
        """With these seeds and exclusions. Nothing is written."""
        with self._lock:
            wanted = {"seeds": seeds, "excluded": excluded}
            if (stored := self._store.read().find(self.key)) is None:
                self._draft = self._draft.with_(**wanted, first_seeds=self._draft.first_seeds or seeds)
            else:
                self.earlier = {name: own for name, own in wanted.items() if own != getattr(stored, name)}

    def store_overrides(self, pictures: Mapping[str, dict[str, Any]]) -> None:
        self._change(lambda state: state.record.with_(pictures={**state.record.pictures, **pictures}))

    def _record(self) -> ListRecord:
        stored = self._store.read().find(self.key)
        return self._named_by_its_seeds(self._draft) if stored is None else stored.with_(**self.earlier)

    def _record_to_change(self, work: Work) -> ListRecord:
        if work.find(self.key) is None:
            return live_list(work.with_new(self._named_by_its_seeds(self._draft)), self.key)
        return live_list(work, self.key).with_(**self.earlier)

    def _change(self, change: Callable[[ListState], ListRecord]) -> None:
        with self._lock:
            if self.is_saved or _holds_work(draft := change(self._state())):
                super()._change(change)
            else:
                self._draft = draft.with_(first_seeds=draft.first_seeds or draft.seeds)
                self._store.announce()

    def _transact(self, change: Callable[[Work], Work]) -> None:
        with self._lock:
            self._store.change(lambda work: self._with_fitting_name(work, change(work)), quietly=True)
            self.earlier = {}
            self._store.announce()

    def _with_fitting_name(self, before: Work, after: Work) -> Work:
        """A name that was made from the seeds follows them."""
        old, new = before.find(self.key), after.find(self.key)
        if old is None or new is None or old.seeds == new.seeds or not new.seeds or old.name != new.name:
            return after
        if not old.name.startswith((self._named_by_its_seeds(old).name, *(old.circle or ())[1:])):
            return after
        others = after.with_list(new.with_(is_deleted=True))
        return others.with_new(self._named_by_its_seeds(new))

    def _named_by_its_seeds(self, record: ListRecord) -> ListRecord:
        state = ListState(record, self._nodes)
        rows: np.ndarray = state.seeds if len(state.seeds) else state.positives
        if not len(rows):
            return record.with_(name=UNNAMED)
        names = [shorten(name, 30) for name in self._nodes.names_at(rows[:1])] * len(rows)
        circle = (MAP_OBSERVER, f"Around {state.references(rows[:1])[0]}")
        return record.with_(name=f"Around {and_more(names, 1)}", circle=circle)


def _holds_work(record: ListRecord) -> bool:
    return bool(record.answers or record.notes or record.pictures or record.figures or record.spot_check or record.cut)
