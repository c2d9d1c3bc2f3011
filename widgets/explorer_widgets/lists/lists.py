"""Which list is open, and what a change of seeds does to that."""

import threading

import numpy as np

from explorer.errors import InputError
from explorer.graph.graph import Graph
from explorer.local.methods import labelled_rows, unpack
from explorer.project.state import ListState
from explorer.sketch.index import Index
from explorer.store.records import MAP_OBSERVER, Answer, ListRecord, new_key
from explorer.store.store import Store
from explorer_widgets.lists.open_list import OpenList


class Lists:
    """Answers belong to the open list, whatever becomes of its seeds.

    Seeds that have nothing in common with it leave it as it is, and open the list that has those seeds, or a draft.
    """

    def __init__(self, store: Store, data: Graph | Index) -> None:
        self._store, self._data, self._nodes = store, data, unpack(data)[2]
        self.lock = threading.RLock()
        self._opened: dict[str, OpenList] = {}
        self.brought_back: ListRecord | None = None  # the list as it was when its seeds opened it
        self.open = self._new_draft(ListRecord("", ""))

    def open_key(self, key: str) -> None:
        with self.lock:
            self.go_to(self._stored(key), None)

    def go_to(self, chosen: OpenList, shown: tuple[tuple[str, ...], tuple[str, ...]] | None) -> None:
        """`shown` are the seeds and exclusions to show it with, if not its own. Nothing is written."""
        with self.lock:
            self.open, chosen.earlier = chosen, {}
            if shown is not None:
                chosen.show(*shown)
            self._store.announce()

    def start_new(self, *, stays_apart: bool = False) -> None:
        with self.lock:
            draft = self._new_draft(self.open.state.record)
            draft.stays_apart = stays_apart
            self.go_to(draft, None)

    def resume(self, key: str | None, seeds: tuple[str, ...] | None, excluded: tuple[str, ...] | None) -> None:
        """As a saved view has it, even if another list has since been given the same seeds."""
        with self.lock:
            stored = self._store.read().find(key)
            if stored is None or stored.is_deleted:
                draft = self._new_draft(self.open.state.record)
                draft.stays_apart = bool(seeds)
                self.go_to(draft, (seeds or (), excluded or ()))
            else:
                shown = (stored.seeds if seeds is None else seeds, stored.excluded if excluded is None else excluded)
                self.go_to(self._stored(stored.key), shown)

    def open_latest(self) -> None:
        lists = [each for each in self._store.read().latest_first if each.observer is None]
        if lists:
            self.open_key(lists[0].key)

    def catch_up(self) -> None:
        """A draft gives way to a stored list with the same seeds, which another notebook may just have begun."""
        with self.lock:
            state = self.open.state
            if not self.open.stays_apart and not self.open.is_saved and (stored := self._list_with(state.seeds)):
                self.open, self.brought_back = self._stored(stored.key), stored
                self.open.earlier = {}

    def set_seeds(self, rows: np.ndarray) -> None:
        """A program reads the yeses among the seeds. If it gives some of them back, it withdraws the others."""
        with self.lock:
            self.catch_up()
            state = self.open.state
            if (len(state.query_seeds) and not np.isin(rows, state.query_seeds).any()) or (
                not len(state.query_seeds) and not self.open.is_saved and not self.open.stays_apart
            ):
                self._start_from(rows)
            else:
                self.open.change(lambda state: self._with_seeds(state, rows))

    def add_seeds(self, rows: np.ndarray) -> None:
        with self.lock:
            self.catch_up()
            state = self.open.state
            if not len(state.query_seeds) and not self.open.is_saved and not self.open.stays_apart:
                self._start_from(rows)
                return

            def change(state: ListState) -> ListRecord:
                new = rows[~np.isin(rows, state.seeds)]
                record = state.with_seeds(np.concatenate([state.seeds, new]), self._store.new_step())
                return record.with_(
                    excluded=state.with_excluded(state.excluded[~np.isin(state.excluded, rows)]).excluded
                )

            self.open.change(change)

    def remove_seed(self, row: int) -> None:
        with self.lock:
            state = self.open.state
            if state.query_seeds.tolist() == [row]:
                self.start_new()
            else:
                self.open.change(lambda state: state.with_seeds(state.seeds[state.seeds != row], None))

    def answer(self, rows: np.ndarray, answer: Answer | None) -> None:
        with self.lock:
            self.catch_up()
            state = self.open.state
            if not len(state.query_seeds):
                if answer != "yes":
                    raise InputError("Pick a seed first: an answer says whether an account belongs with the seeds.")
                self.add_seeds(rows)
                return
            if answer in ("skip", "yes"):  # a skip unseats no yes, and a seed needs none
                rows = rows[~np.isin(rows, state.positives if answer == "skip" else state.seeds)]
            self.open.answer(self._nodes.ids_at(rows), answer)

    def set_negatives(self, rows: np.ndarray) -> None:
        def change(state: ListState) -> ListRecord:
            if len(rows):  # refuses an account that is a seed too
                labelled_rows(self._nodes, state.ids(state.query_seeds), state.ids(rows), ())
            answers: dict[str, Answer | None] = dict.fromkeys(state.references(state.noes[~np.isin(state.noes, rows)]))
            answers |= dict.fromkeys(state.references(rows[~np.isin(rows, state.noes)]), "no")
            return state.record.answered(answers, self._store.new_step())

        with self.lock:
            self.catch_up()
            self.open.change(change)

    def exclude(self, rows: np.ndarray) -> None:
        """Also if they are seeds or yeses."""

        def change(state: ListState) -> ListRecord:
            yeses = rows[np.isin(rows, state.rows(state.record.said("yes")))]
            seeds = state.with_seeds(state.seeds[~np.isin(state.seeds, rows)], None).seeds
            excluded = state.with_excluded(np.concatenate([state.excluded, rows[~np.isin(rows, state.excluded)]]))
            return excluded.with_(seeds=seeds).answered(dict.fromkeys(state.references(yeses)), self._store.new_step())

        self.open.change(change)

    def _with_seeds(self, state: ListState, rows: np.ndarray) -> ListRecord:
        yeses = state.positives[len(state.seeds) :]
        is_yes = np.isin(rows, yeses)
        withdrawn = yeses[~np.isin(yeses, rows)] if is_yes.any() else yeses[:0]
        record = state.with_seeds(rows[~is_yes], self._store.new_step())
        return record.answered(dict.fromkeys(state.references(withdrawn)), self._store.new_step())

    def _start_from(self, rows: np.ndarray) -> None:
        draft = self._new_draft(self.open.state.record)
        if (stored := self._list_with(rows)) is not None:
            self.brought_back = stored
            self.go_to(self._stored(stored.key), None)
        elif (stored := self._unnamed_list_within(rows)) is not None:
            self.brought_back, chosen = stored, self._stored(stored.key)
            self.go_to(chosen, (tuple(ListState(stored, self._nodes).references(rows)), stored.excluded))
        else:
            excluded = () if self.open.is_saved else self.open.state.record.excluded  # they are in no list yet
            self.go_to(draft, (tuple(draft.state.references(rows)), excluded))

    def _candidates(self) -> list[ListState]:
        lists = self._store.read().latest_first
        return [ListState(each, self._nodes) for each in lists if each.observer is None and each.kept is None]

    def _list_with(self, rows: np.ndarray) -> ListRecord | None:
        """The list that has these seeds, in any order; or else the one that was begun with them and still has them."""
        wanted, states = set(rows.tolist()), self._candidates() if len(rows) else []
        same = (each for each in states if wanted in (set(each.seeds.tolist()), set(each.positives.tolist())))
        begun = (
            each
            for each in states
            if set(each.record.first_seeds) <= set(each.record.seeds)
            and wanted == set(each.rows(each.record.first_seeds).tolist())
        )
        found = next(same, None) or next(begun, None)
        return None if found is None else found.record

    def _unnamed_list_within(self, rows: np.ndarray) -> ListRecord | None:
        """Earlier releases knew a search by its first seed alone, and have not stored its others."""
        for each in self._candidates() if len(rows) else ():
            if each.seeds.tolist() == rows[:1].tolist() and each.record.circle == (MAP_OBSERVER, each.record.name):
                return each.record
        return None

    def _stored(self, key: str) -> OpenList:
        if key not in self._opened:
            self._opened[key] = OpenList(self._store, self._data, ListRecord(key, ""), self.lock)
        return self._opened[key]

    def _new_draft(self, like: ListRecord) -> OpenList:
        draft = ListRecord(new_key(), "", evidence=like.evidence, has_sides=bool(self._nodes.split))
        return OpenList(self._store, self._data, draft, self.lock)
