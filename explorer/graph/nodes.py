"""Who the nodes are: ids, names and attributes, and finding a node from what a user typed."""

import re
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.errors import InputError, UnknownNode, shorten
from explorer.graph import ids as id_columns
from explorer.graph.copying import Copyable
from explorer.graph.ids import IdColumn, SourceId
from explorer.graph.search import NameSearch
from explorer.graph.types import Id, Integers, NodeRefs
from explorer.graph.words import WordSearch

LIST_STATUSES = {
    "private": "has a private friend list",
    "notfound": "was not found when the lists were collected",
    "incomplete": "has a list that was collected only in part",
}
ALIAS_WORDS = ("name", "handle", "login")
_NO_WORDS = (*ALIAS_WORDS, "list_status", "color")  # the aliases are searched as names
_PROSE_HEADINGS = r"(.*[ _])?(text|bio|biography|description|about|abstract|summary|notes?|keywords|tags)"
_WORDS_OF_PROSE = 12
_NUMBER = r'"?([-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|nan)"?'


def as_list(nodes: object) -> list[Any]:
    """One node or many, as a list."""
    if nodes is None:
        return []
    if isinstance(nodes, Mapping) and 0 < len(refused := _answered_no(nodes)) < len(nodes):
        raise _answers_are_no_list(refused[0], nodes)
    return [nodes] if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable) else list(nodes)


def _answered_no(answers: Mapping[Any, object]) -> list[Any]:
    """The keys whose value says no, or nothing. A dict of scores or of names has none."""
    values = [str(value).lower() for value in answers.values()]
    is_binary = set(values) <= {"1", "0", "-1"}
    noes = ("0", "-1") if is_binary else ("false", "no", "skip", "none")
    return [key for key, value in zip(answers, values, strict=True) if value in noes]


def _answers_are_no_list(key: object, answers: Mapping[Any, object]) -> InputError:
    return InputError(
        f"This dict says {answers[key]!r} of {key!r}, but a dict counts as the list of all its keys. "
        "Give those that belong as one list, and those that do not as negatives=."
    )


def unused_name(name: str, taken: Container[str]) -> str:
    """What to call a node attribute beside columns of our own."""
    while name in taken:
        name = f"node_{name}"
    return name


def _is_text(column: pa.Array | pa.ChunkedArray) -> bool:
    return pa.types.is_large_string(column.type) or pa.types.is_string(column.type)


def is_prose(heading: str, column: pa.ChunkedArray) -> bool:
    """Whether it is text about the accounts, such as their bios, by its heading or its length."""
    if not _is_text(column) or column.null_count == len(column) or holds_vectors(column):
        return False
    spaces = pc.count_substring(column.drop_null()[:1000], " ").to_numpy()
    return bool(re.fullmatch(_PROSE_HEADINGS, heading.strip(), re.I) or np.median(spaces) >= _WORDS_OF_PROSE)


def holds_vectors(column: pa.Array | pa.ChunkedArray) -> bool:
    """Whether its cells are lists of numbers, such as ``[0.1, -2, 3e-4]``. Attributes keep those as text."""
    if not _is_text(column) or column.null_count == len(column):
        return False
    first = column.drop_null()[:20]
    is_list = pc.match_substring_regex(first, rf"^\s*[\[(]?\s*{_NUMBER}([,;\s]+{_NUMBER})+[,\s]*[\])]?\s*$")
    if not pc.all(is_list).as_py():
        return False
    # Whole numbers may as well be a telephone number, or a list of groups.
    is_bracketed = pc.all(pc.match_substring_regex(first, r"^\s*[\[(]")).as_py()
    is_even = len(pc.unique(pc.count_substring_regex(first, _NUMBER))) == 1
    return bool(pc.any(pc.match_substring(first, ".")).as_py() or (is_bracketed and is_even))


@dataclass(frozen=True, eq=False)
class Nodes(Copyable):
    """Nodes in id order, so that a row number breaks ties by id and never depends on a file's row order.

    In a bipartite graph the first column's nodes are the rows below `split`, and each side is sorted by itself.
    """

    keys: IdColumn
    popularity: np.ndarray
    split: int = 0
    names: pa.Array | None = None
    attributes: pa.Table | None = None
    inputs: tuple[Path, ...] = ()  # the files that they were read from, which no output of theirs may replace

    def __len__(self) -> int:
        return len(self.keys)

    def are_the_same_as(self, other: "Nodes") -> bool:
        """Also after a trip through pickle."""
        return self is other or (self.split == other.split and pa.array(self.keys).equals(pa.array(other.keys)))

    def take(self, rows: np.ndarray) -> "Nodes":
        """The nodes at these ascending rows."""
        return replace(
            self,
            keys=id_columns.take(self.keys, rows),
            popularity=self.popularity[rows],
            split=int(np.searchsorted(rows, self.split)),
            names=None if self.names is None else self.names.take(rows),
            attributes=None if self.attributes is None else self.attributes.take(rows),
        )

    def ids_at(self, rows: Integers) -> list[Id]:
        rows = np.asarray(rows, np.int64)
        ids = id_columns.take(self.keys, rows).tolist()
        if self.split:
            for position in np.flatnonzero(self._on_both_sides[rows]):
                ids[position] = SourceId(ids[position])
        return ids

    def names_at(self, rows: Integers) -> list[str]:
        """Each node's name, or its id as text where it has none."""
        rows = np.asarray(rows, np.int64)
        texts = id_columns.as_text(id_columns.take(self.keys, rows))
        return (texts if self.names is None else pc.coalesce(self.names.take(rows), texts)).tolist()

    def attributes_at(self, rows: Integers) -> list[dict[str, Any]]:
        if self.attributes is None:
            return [{} for _ in rows]
        records = self.attributes.take(np.asarray(rows, np.int64)).to_pylist()
        return [{name: value for name, value in record.items() if value is not None} for record in records]

    def attribute(self, name: str) -> pa.ChunkedArray:
        """One attribute of every node, by its name in any letter case."""
        heading = _heading_among(name, self.headings)
        assert self.attributes is not None
        return self.attributes[heading]

    @property
    def headings(self) -> list[str]:
        return [] if self.attributes is None else self.attributes.column_names

    def column_name(self, name: object) -> str:
        """The heading of an attribute that is given in any letter case. "name" stands for the names."""
        has_names = self.names is not None or id_columns.is_text(self.keys)
        return _heading_among(name, self.headings + ["name"] * has_names)

    def column(self, name: str) -> pa.Array:
        """The attribute of that heading, or else the names."""
        if self.attributes is not None and name in self.attributes.column_names:
            return self.attributes[name].combine_chunks()
        return id_columns.as_text(self.keys) if self.names is None else self.names

    def describe(self, row: int) -> str:
        """``Name (id 7)``, for messages."""
        name, node = self.names_at([row])[0], id_columns.id_reference(self.ids_at([row])[0])
        return shorten(name) if name == node else f"{shorten(name)} (id {node})"

    def hidden_list(self, row: int) -> str:
        """Why this node's own friend list is not known in full, or nothing if it is."""
        return LIST_STATUSES.get(self.attributes_at([row])[0].get("list_status", ""), "")

    @cached_property
    def list_is_hidden(self) -> np.ndarray:
        if self.attributes is None or "list_status" not in self.attributes.column_names:
            return np.zeros(len(self), bool)
        return id_columns.locate(pa.array(LIST_STATUSES), self.attributes["list_status"]) >= 0

    @cached_property
    def list_is_incomplete(self) -> np.ndarray:
        if self.attributes is None or "list_status" not in self.attributes.column_names:
            return np.zeros(len(self), bool)
        return (
            pc.equal(self.attributes["list_status"].cast(pa.large_string()), "incomplete").fill_null(False).to_numpy()
        )

    def find_id(self, node: object) -> int:
        """The row of the node with this id, or -1. Names are not tried."""
        if type(node) is int and not self.split and not id_columns.is_text(self.keys) and abs(node) < 2**63:
            row = int(self.keys.searchsorted(node))  # the commonest case, and a query can take just microseconds
            return row if row < len(self.keys) and self.keys[row] == node else -1
        text = str(node)
        if isinstance(node, SourceId):
            return id_columns.find(self.keys, text, 0, self.split or len(self))
        row = id_columns.find(self.keys, text, self.split, len(self))
        if row < 0 and self.split:
            row = id_columns.find(self.keys, text, 0, self.split)
        if row < 0 and self.split and text.startswith("source:"):
            row = id_columns.find(self.keys, text.removeprefix("source:"), 0, self.split)
        return row

    def locate(self, wanted: IdColumn, side: int | None = None) -> np.ndarray:
        """The rows of many ids, -1 where unknown. With no `side`, a bipartite graph's second column wins."""
        first = id_columns.locate(self.keys[: self.split], wanted) if self.split else np.full(len(wanted), -1)
        if side == 0:
            return first
        second = id_columns.locate(self.keys[self.split :], wanted)
        return np.where(second >= 0, second + self.split, -1 if side == 1 else first)

    def row(self, node: object, role: str = "account") -> int:
        """The row of a node given by id or name. An id wins over a name."""
        row = self.find_id(node)
        if row >= 0:
            return row
        text = str(node)
        matches = self.searcher.whole(text) if isinstance(node, str) else []
        if len(matches) > 1:
            spelled_alike = [row for row, name in zip(matches, self.names_at(matches), strict=True) if name == text]
            matches = spelled_alike or matches
        if len(matches) == 1:
            return matches[0]
        if matches:
            listed = "; ".join(self.describe(row) for row in matches[:10]) + ("; …" if len(matches) > 10 else "")
            raise InputError(f"{len(matches)} accounts are named {shorten(text)!r}: {listed}. Give the id instead.")
        close = "; ".join(self.describe(row) for row in self.searcher.close(text))
        mend = f"Close names: {close}." if close else "Look names up with search()."
        raise UnknownNode(f"Unknown {role} {shorten(text)!r}. {mend}")

    def rows(self, nodes: NodeRefs | None, role: str = "account") -> np.ndarray:
        """The rows of one node or many, in the order given and without repeats."""
        if role == "seed" and isinstance(nodes, Mapping) and (refused := _answered_no(nodes)):
            raise _answers_are_no_list(refused[0], nodes)
        nodes = as_list(nodes)
        if len(nodes) > 3 and not self.split and not id_columns.is_text(self.keys) and _are_int64(nodes):
            found = id_columns.locate(self.keys, np.array(nodes, np.int64)).tolist()
            rows = [row if row >= 0 else self.row(node, role) for row, node in zip(found, nodes, strict=True)]
        else:
            rows = [self.row(node, role) for node in nodes]
        return np.array(list(dict.fromkeys(rows)), np.int64)

    def resolve(self, nodes: NodeRefs | None, role: str = "account") -> list[Id]:
        """The ids of one node or many, given by id or by name."""
        return self.ids_at(self.rows(nodes, role))

    def match(self, given: str | Iterable[object]) -> tuple[list[int], list[str]]:
        """The rows of a pasted list, and what matched no account or several. A name may itself hold a comma."""

        def only_row(text: str) -> int:
            for spelling in (text, text.strip("\"'"), text.removeprefix("@")):
                named = [self.find_id(spelling)] if self.find_id(spelling) >= 0 else self.searcher.whole(spelling)
                if len(named) == 1:
                    return named[0]
            return -1

        lines = re.split(r"[\r\n\t]+", given) if isinstance(given, str) else map(id_columns.id_reference, given)
        pieces: list[str] = []
        for line in filter(None, map(str.strip, lines)):
            parts = [part.strip() for part in re.split("[,;]", line) if part.strip()]
            is_spaced = len(parts) == 1 and sum(only_row(word) >= 0 for word in line.split()) > len(line.split()) / 2
            pieces += [line] if only_row(line) >= 0 else line.split() if is_spaced else parts
        rows = {piece: only_row(piece) for piece in pieces}
        return [row for row in rows.values() if row >= 0], [piece for piece, row in rows.items() if row < 0]

    def seed_rows(self, seeds: NodeRefs) -> np.ndarray:
        rows = self.rows(seeds, "seed")
        if not len(rows):
            raise InputError("Give at least one seed: an account's id or name.")
        return rows

    def search(self, query: str, limit: int) -> list[int]:
        """By id, then by name, and then by the words of the attributes."""
        by_id = self.find_id(query.strip())
        found = ([by_id] if by_id >= 0 else []) + self.searcher.find(query, limit)
        if len(set(found)) < limit and self.word_searcher is not None:
            rows = self.word_searcher.find(query)
            found += rows[np.argsort(-self.popularity[rows].astype(np.int64), kind="stable")[: 2 * limit]].tolist()
        return list(dict.fromkeys(found))[:limit]

    @cached_property
    def word_searcher(self) -> WordSearch | None:
        """None if no attribute holds text."""
        columns = [self.column(name) for name in self.headings if not name.lower().endswith(_NO_WORDS)]
        texts = [each.cast(pa.large_string()) for each in columns if _is_text(each) and not holds_vectors(each)]
        return WordSearch(texts) if texts and len(self) else None

    @cached_property
    def searcher(self) -> NameSearch:
        texts = id_columns.as_text(self.keys)
        columns = [texts] if self.names is None else [pc.coalesce(self.names, texts)]
        if self.names is not None and id_columns.is_text(self.keys):
            columns.append(texts)
        if self.attributes is not None:
            aliases = [name for name in self.attributes.column_names if name.lower().endswith(ALIAS_WORDS)]
            columns += [id_columns.as_text(self.attributes[name]) for name in aliases]
        return NameSearch(columns, self.popularity)

    @cached_property
    def _on_both_sides(self) -> np.ndarray:
        shared = np.zeros(len(self), bool)
        shared[: self.split] = self.locate(self.keys[: self.split], side=1) >= 0
        return shared


def _heading_among(name: object, known: list[str]) -> str:
    found = name if name in known else next((each for each in known if each.lower() == str(name).lower()), None)
    if found is None:
        mend = f"They have: {', '.join(known)}." if known else "Give a node table with nodes=."
        raise InputError(f"The accounts have no attribute {name!r}. {mend}")
    return str(found)


def _are_int64(values: list[Any]) -> bool:
    return set(map(type, values)) <= {int, np.int64} and min(values) >= -(2**63) and max(values) < 2**63
