"""`ids.factorize` for millions of text ids: they are numbered by their hashes, and sorted eight bytes at a time."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
from numpy import uint64

from explorer.graph import ids as id_columns
from explorer.graph.ids import IdColumn
from explorer.runtime import progress
from explorer.runtime.hashing import Numbering, bytes_at, hash_texts, text_buffers
from explorer.runtime.jit import kernel
from explorer.runtime.lanes import prefetch
from explorer.runtime.threads import in_order
from explorer.runtime.words import word_at

_MOST_ROUNDS = 12  # of sorting; texts that still tie are left to Arrow


def factorize(columns: Sequence[IdColumn]) -> tuple[IdColumn, list[np.ndarray]]:
    """The distinct ids in sorted order, and each column as positions in them. A column may be in chunks."""
    chunks = [
        id_columns.as_text(chunk)
        for column in columns
        for chunk in (column.chunks if isinstance(column, pa.ChunkedArray) else [column])
        if len(chunk)
    ]
    numbers = np.empty(sum(map(len, chunks)), np.int32)
    stretches = np.split(numbers, np.cumsum([len(chunk) for chunk in chunks])[:-1])
    numbering, firsts = Numbering(), []
    for hashes, own in zip(in_order(lambda chunk: hash_texts(*text_buffers(chunk)), chunks), stretches, strict=True):
        progress.announce("Numbering the accounts")
        firsts.append(numbering.number(hashes, own))
    del numbering
    distinct = pa.concat_arrays([chunk.take(own) for chunk, own in zip(chunks, firsts, strict=True)])
    known = text_buffers(distinct)
    are_right = all(
        in_order(
            lambda pair: _are_the_same(*text_buffers(pair[0]), pair[1], *known), zip(chunks, stretches, strict=True)
        )
    )
    order = _sorted_order(*known) if are_right and id_columns.is_text(id_columns.narrow(distinct)) else None
    if order is None:  # two ids share a hash, all are numbers, or they are very alike
        return id_columns.factorize([id_columns.as_text(column) for column in columns])
    position = np.empty(len(order), np.int32)
    position[order] = np.arange(len(order), dtype=np.int32)
    list(in_order(lambda own: _renumber(own, position), stretches))
    return distinct.take(order), np.split(numbers, np.cumsum([len(column) for column in columns])[:-1])


@kernel
def _renumber(numbers: np.ndarray, position: np.ndarray) -> None:
    for at in range(len(numbers)):
        numbers[at] = position[np.uint32(numbers[at])]


@kernel
def _are_the_same(
    starts: np.ndarray, text: np.ndarray, numbers: np.ndarray, known_starts: np.ndarray, known: np.ndarray
) -> bool:
    """Whether each text is the known one that has its number."""
    last = len(numbers) - 1
    for row in range(len(numbers)):
        prefetch(known_starts, numbers[min(row + 32, last)])
        prefetch(known, known_starts[numbers[min(row + 16, last)]])
        own, other = starts[row], known_starts[numbers[row]]
        length = starts[row + 1] - own
        if length != known_starts[numbers[row] + 1] - other:
            return False
        if length >= 8:  # the last word overlaps the one before it
            for at in range(0, length, 8):
                if word_at(text, own + min(at, length - 8)) != word_at(known, other + min(at, length - 8)):
                    return False
        elif length and bytes_at(text, own, length) != bytes_at(known, other, length):
            return False
    return True


@kernel
def _next_words(
    starts: np.ndarray, text: np.ndarray, rows: np.ndarray, ties: np.ndarray, depths: np.ndarray, count: int
) -> np.ndarray:
    """A sorting key for each row: the number of its run of `ties`, then `count` bytes from where the run differs.

    ``ties[i]`` is true where row i ties with the one before. `depths` is how far each row has been compared.
    """
    keys, first, run = np.empty(len(rows), uint64), 0, uint64(0)
    while first < len(rows):
        stop, leader, depth = first + 1, starts[rows[first]], depths[first]
        shared = starts[rows[first] + 1] - leader
        while stop < len(rows) and ties[stop]:
            own, same = starts[rows[stop]], depth
            shared = min(shared, starts[rows[stop] + 1] - own)
            while same < shared and text[own + same] == text[leader + same]:
                same += 1
            shared, stop = min(shared, same), stop + 1
        depth = max(depth, shared)
        for at in range(first, stop):
            start = starts[rows[at]] + depth
            taken = min(starts[rows[at] + 1] - start, count)
            word = bytes_at(text, start, taken) << uint64(8 * (count - taken)) if taken > 0 else uint64(0)
            keys[at], depths[at] = (run << uint64(8 * count) if count < 8 else uint64(0)) | word, depth + count
        first, run = stop, run + uint64(1)
    return keys


def _sorted_order(starts: np.ndarray, text: np.ndarray) -> np.ndarray | None:
    """Each round sorts only the texts that still tie with a neighbour."""
    order = np.arange(len(starts) - 1)
    places, ties, depths = order.copy(), order > 0, np.zeros(len(order), np.int64)
    for _ in range(_MOST_ROUNDS):
        count = (64 - (int((~ties).sum()) - 1).bit_length()) // 8
        rows = order[places]
        keys = _next_words(starts, text, rows, ties, depths, count)
        by_key = np.argsort(keys)
        order[places], keys = rows[by_key], keys[by_key]
        ties = np.append(False, keys[1:] == keys[:-1])
        is_open = ties | np.append(ties[1:], False)
        places, ties, depths = places[is_open], ties[is_open], depths[is_open]
        if not len(places):
            return order
    return None
