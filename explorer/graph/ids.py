"""Columns of ids. A column is int64 when every id is a plainly written integer, and Arrow text otherwise."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.errors import InputError

IdColumn: TypeAlias = Any  # np.ndarray of int64, or pa.LargeStringArray

PLAIN_INTEGER = r"^(0|-?[1-9][0-9]{0,18})$"
_plain_integer = re.compile(PLAIN_INTEGER.replace("$", r"\Z"))


class SourceId(str):
    """A first-column id of a bipartite graph whose text is also an id in the second column.

    It prints as its text but differs from the plain id, so user 2 and item 2 stay apart.
    Where only text can be given, write ``source:2``.

    Examples
    --------
    >>> import explorer as ex
    >>> graph = ex.read_graph([(2, 2)], bipartite=True)
    >>> ex.SourceId(2) in graph, ex.SourceId(2) == 2
    (True, False)
    """

    __slots__ = ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SourceId) and str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(("source", str(self)))

    def __repr__(self) -> str:
        return f"SourceId({str(self)!r})"


def id_reference(node: object) -> str:
    """Text that finds this node again, for files and command lines."""
    return f"source:{node}" if isinstance(node, SourceId) else str(node)


def as_integer(text: str) -> int | None:
    """The int64 that prints exactly as `text`, if there is one."""
    return int(text) if _plain_integer.match(text) and -(2**63) <= int(text) < 2**63 else None


def is_text(column: IdColumn) -> bool:
    return not isinstance(column, np.ndarray)


def as_text(column: IdColumn) -> pa.Array:
    if isinstance(column, pa.ChunkedArray):
        return column.cast(pa.large_string()).combine_chunks()
    return (column if is_text(column) else pa.array(column)).cast(pa.large_string())


def narrow(column: IdColumn) -> IdColumn:
    """The column as int64 if that loses nothing of any id's text."""
    if not is_text(column):
        return column
    text = as_text(column)
    if len(text) and as_integer(text[0].as_py()) is None:
        return text
    try:
        numbers = text.cast(pa.int64())
    except pa.ArrowInvalid:
        return text
    return numbers.to_numpy() if as_text(numbers).equals(text) else text


def id_column(values: Iterable[Any]) -> IdColumn:
    if isinstance(values, np.ndarray) and values.dtype.kind == "i":
        return values.astype(np.int64, copy=False)
    try:
        return narrow(pa.array([str(value) for value in values], pa.large_string()))
    except UnicodeError as error:
        raise InputError(f"An id is not valid Unicode text: {error}.") from None


def concatenate(columns: Sequence[IdColumn]) -> IdColumn:
    filled = [column for column in columns if len(column)]
    if len(filled) == 1:
        return filled[0]
    if any(is_text(column) for column in filled):
        return pa.concat_arrays([as_text(column) for column in filled])
    return np.concatenate(filled) if filled else np.empty(0, np.int64)


def take(column: IdColumn, rows: np.ndarray) -> IdColumn:
    return column.take(pa.array(rows)) if is_text(column) else column[rows]


def loosely(texts: pa.Array) -> pa.Array:
    """Equal for texts that differ only in letter case or in how Unicode spells the same letters."""
    if pc.all(pc.string_is_ascii(texts)).as_py():
        return pc.ascii_lower(texts)
    return pc.utf8_lower(pc.utf8_normalize(texts, "NFKD"))


def factorize(columns: Sequence[IdColumn]) -> tuple[IdColumn, list[np.ndarray]]:
    """The distinct ids in sorted order, and each column as positions in them."""
    filled = [column for column in columns if len(column)]
    if filled and not any(is_text(column) for column in filled):
        highest = max(int(column.max()) for column in filled)
        if min(column.min() for column in filled) >= 0 and highest < 4 * sum(map(len, filled)):
            return _factorize_dense([c if len(c) else np.empty(0, np.int64) for c in columns], highest)
    joined = concatenate(columns)
    encoded = (joined if is_text(joined) else pa.array(joined)).dictionary_encode()
    distinct = narrow(encoded.dictionary) if is_text(joined) else encoded.dictionary.to_numpy()
    order = pc.sort_indices(distinct).to_numpy() if is_text(distinct) else np.argsort(distinct)
    position = np.empty(len(order), np.int32)
    position[order] = np.arange(len(order))
    codes = position[encoded.indices.to_numpy()]
    return take(distinct, order), np.split(codes, np.cumsum([len(column) for column in columns])[:-1])


def _factorize_dense(columns: Sequence[np.ndarray], highest: int) -> tuple[np.ndarray, list[np.ndarray]]:
    seen = np.zeros(highest + 1, bool)
    for column in columns:
        seen[column] = True
    position = np.cumsum(seen, dtype=np.int32) - 1
    return np.flatnonzero(seen), [position[column] for column in columns]


def sort_by_side(ids: IdColumn, is_first: np.ndarray) -> tuple[IdColumn, int, np.ndarray]:
    """Distinct ids as `Nodes` keeps them, the first side's ahead: the ids, the size of that side, and the order."""
    order = pc.sort_indices(ids).to_numpy().astype(np.int64) if is_text(ids) else np.argsort(ids)
    order = order[np.argsort(~is_first[order], kind="stable")]
    return take(ids, order), int(is_first.sum()), order


def locate(ids: IdColumn, wanted: IdColumn) -> np.ndarray:
    """The position of each wanted id in the sorted column `ids`, or -1."""
    if is_text(ids) or is_text(wanted):
        return pc.index_in(as_text(wanted), value_set=as_text(ids)).fill_null(-1).to_numpy().astype(np.int64)
    if not len(ids):
        return np.full(len(wanted), -1)
    at = np.minimum(np.searchsorted(ids, wanted), len(ids) - 1)
    return np.where(ids[at] == wanted, at, -1)


def find(ids: IdColumn, text: str, start: int, stop: int) -> int:
    """The position of one id within the sorted stretch ``ids[start:stop]``, or -1."""
    if is_text(ids):
        at = bisect_left(ids, text, start, stop, key=lambda value: value.as_py())
        return at if at < stop and ids[at].as_py() == text else -1
    number = as_integer(text)
    if number is None:
        return -1
    at = start + int(ids[start:stop].searchsorted(number))
    return at if at < stop and ids[at] == number else -1
