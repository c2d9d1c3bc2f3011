"""A stored list, matched to the accounts of the data that is open."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from explorer.errors import InputError
from explorer.graph.ids import as_integer, id_reference, is_text
from explorer.graph.nodes import Nodes
from explorer.graph.types import Id, Integers
from explorer.store.records import Answer, ListRecord

_FIRST_SIDE = "source:"
_STAND_INS = 5


def references(nodes: Nodes, rows: Integers, record: ListRecord) -> list[str]:
    """The text under which the list stores these accounts."""
    if not record.has_sides:
        return [id_reference(node) for node in nodes.ids_at(rows)]
    return [
        _FIRST_SIDE * bool(row < nodes.split) + str(node) for row, node in zip(rows, nodes.ids_at(rows), strict=True)
    ]


def row_of(nodes: Nodes, reference: str, record: ListRecord) -> int:
    """Or -1. When item 2 leaves a bipartite graph, what was said of it must not pass to user 2."""
    if not record.has_sides:
        return nodes.find_id(reference)
    is_first = reference.startswith(_FIRST_SIDE)
    if not nodes.split:
        return nodes.find_id(reference.removeprefix(_FIRST_SIDE))
    row = nodes.find_id(reference)
    return row if (row < nodes.split) == is_first else -1


@dataclass(frozen=True, eq=False)
class ListState:
    """Its arrays are rows of `nodes`, in the order in which they were given. Missing accounts are left out."""

    record: ListRecord
    nodes: Nodes

    @cached_property
    def _row_by_reference(self) -> dict[str, int]:
        return {account: row_of(self.nodes, account, self.record) for account in self.record.accounts}

    def rows(self, accounts: Iterable[str]) -> np.ndarray:
        found = (self._row_by_reference[account] for account in accounts)
        return np.array(list(dict.fromkeys(row for row in found if row >= 0)), np.int64)

    def references(self, rows: Integers) -> list[str]:
        """An account that the list knows keeps the text that it was first stored under."""
        known = {row: account for account, row in self._row_by_reference.items()}
        new = references(self.nodes, rows, self.record)
        return [known.get(int(row), text) for row, text in zip(rows, new, strict=True)]

    def ids(self, rows: np.ndarray) -> tuple[Id, ...]:
        return tuple(self.nodes.ids_at(rows))

    def find(self, accounts: Iterable[str]) -> list[Id]:
        """The ids of those that the data has, whether or not the list still knows them."""
        rows = (row_of(self.nodes, account, self.record) for account in accounts)
        return self.nodes.ids_at([row for row in rows if row >= 0])

    def with_seeds(self, rows: np.ndarray, step: str | None) -> ListRecord:
        """Seeds that are missing stay. A no about a new seed is withdrawn."""
        seeds, record = self.references(rows), self.record
        noes = [account for account in seeds if record.answers.get(account) == "no"]
        return record.with_(seeds=(*seeds, *self._absent(record.seeds))).answered(dict.fromkeys(noes), step)

    def with_excluded(self, rows: np.ndarray) -> ListRecord:
        return self.record.with_(excluded=(*self.references(rows), *self._absent(self.record.excluded)))

    def with_answers(self, rows: np.ndarray, answer: Answer | None, step: str) -> ListRecord:
        needs_a_seed = self.record.observer is None and len(self.positives) and not self.kept
        if answer == "no" and needs_a_seed and np.isin(self.positives, rows).all():
            last = self.nodes.describe(self.positives[-1])
            raise InputError(f"{last} is the last seed, and a list needs one. Add another seed first.")
        return self.record.answered(dict.fromkeys(self.references(rows), answer), step)

    def with_note(self, row: int, note: str) -> ListRecord:
        (account,) = self.references([row])
        is_the_same = self.record.notes.get(account, "") == note
        return self.record if is_the_same else self.record.with_(notes={**self.record.notes, account: note})

    def _absent(self, accounts: Iterable[str]) -> list[str]:
        return [account for account in accounts if self._row_by_reference[account] < 0]

    @cached_property
    def seeds(self) -> np.ndarray:
        return self.rows(self.record.standing_seeds)

    @cached_property
    def positives(self) -> np.ndarray:
        """The seeds, and then the yeses."""
        return self.rows(self.record.positives)

    @cached_property
    def noes(self) -> np.ndarray:
        return _without(self.rows(self.record.said("no")), self.positives)

    @cached_property
    def skipped(self) -> np.ndarray:
        return _without(self.rows(self.record.said("skip")), self.positives)

    @cached_property
    def excluded(self) -> np.ndarray:
        """A yes outweighs an exclusion for as long as it stands."""
        return _without(self.rows(self.record.excluded), self.rows(self.record.said("yes")))

    @cached_property
    def kept(self) -> dict[int, tuple[str, float | None]]:
        """For each member of a kept list that a method chose, and the user has not ruled out: by what, how surely."""
        ruled_out = {-1, *self.positives.tolist(), *self.noes.tolist(), *self.excluded.tolist()}
        chosen = (each for each in self.record.kept or () if each.by not in ("seed", "label", "selection"))
        by_row = {self._row_by_reference[each.account]: (each.by, each.confidence) for each in chosen}
        return {row: how for row, how in by_row.items() if row not in ruled_out}

    @cached_property
    def query_seeds(self) -> np.ndarray:
        """What the model starts from. In a kept list with no seed or yes, its first members stand in."""
        return self.positives if len(self.positives) else np.array(list(self.kept)[:_STAND_INS], np.int64)

    @cached_property
    def evidence(self) -> tuple[str, ...]:
        """Those of its columns that the data has. It may have been opened without its node table."""
        known = [*self.nodes.headings, *["name"] * (self.nodes.names is not None or is_text(self.nodes.keys))]
        return tuple(column for column in self.record.evidence if column in known)

    @cached_property
    def notes(self) -> dict[int, str]:
        noted = ((self._row_by_reference[account], note) for account, note in self.record.notes.items() if note)
        return {row: note for row, note in noted if row >= 0}

    @cached_property
    def missing(self) -> list[Id]:
        absent = [account for account, row in self._row_by_reference.items() if row < 0]
        texts = [account.removeprefix(_FIRST_SIDE) if self.record.has_sides else account for account in absent]
        if is_text(self.nodes.keys):
            return list(texts)
        return [text if (number := as_integer(text)) is None else number for text in texts]


def _without(rows: np.ndarray, others: np.ndarray) -> np.ndarray:
    return rows[~np.isin(rows, others)]
