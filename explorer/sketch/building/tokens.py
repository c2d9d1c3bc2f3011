"""The 64-bit number that stands for a follower in a signature. It depends on the id alone, never on its position."""

import numpy as np
from numpy import uint64

from explorer.graph import ids as id_columns
from explorer.graph.ids import IdColumn
from explorer.graph.nodes import Nodes
from explorer.runtime.hashing import hash_texts, mix, text_buffers
from explorer.runtime.jit import kernel

# Keeps user 2 and item 2 of a bipartite graph from counting as one follower.
SECOND_COLUMN = np.int64(0x5BD1E9955BD1E995)
_MINUS, _ZERO = b"-0"
_MOST_DIGITS = 19


@kernel
def _read_integers(starts: np.ndarray, text: np.ndarray, tokens: np.ndarray) -> None:
    """Where a text is exactly how an int64 prints, make that its token."""
    for row in range(len(tokens)):
        at, stop = starts[row], starts[row + 1]
        is_negative = at < stop and text[at] == _MINUS
        at += is_negative
        if not 0 < stop - at <= _MOST_DIGITS or (text[at] == _ZERO and stop - starts[row] > 1):
            continue
        number = uint64(0)
        while at < stop and _ZERO <= text[at] <= _ZERO + 9:
            number = number * uint64(10) + uint64(text[at] - _ZERO)
            at += 1
        if at == stop and number < (uint64(1) << uint64(63)) + uint64(is_negative):
            tokens[row] = np.int64(uint64(0) - number if is_negative else number)


def tokens(ids: IdColumn) -> np.ndarray:
    """A plainly written integer is its own token, whatever other ids stand beside it; any other text is hashed."""
    if not id_columns.is_text(ids):
        return ids
    if not len(ids):
        return np.empty(0, np.int64)
    starts, text = text_buffers(id_columns.as_text(ids))
    result = hash_texts(starts, text)
    _read_integers(starts, text, result)
    return result


def node_tokens(nodes: Nodes) -> np.ndarray:
    own = tokens(nodes.keys)
    return np.concatenate([own[: nodes.split], own[nodes.split :] ^ SECOND_COLUMN]) if nodes.split else own


@kernel
def count_distinct(starts: np.ndarray, members: np.ndarray, wanted: np.ndarray, counts: np.ndarray) -> None:
    """For each wanted set, the number of different members in ``members[starts[i]:starts[i + 1]]``."""
    table = np.empty(0, np.int32)
    for group in range(len(counts)):
        if not wanted[group]:
            continue
        own = members[starts[group] : starts[group + 1]]
        rises = 0
        for at in range(1, len(own)):
            rises += own[at] > own[at - 1]
        counts[group] = len(own)
        if rises >= len(own) - 1:
            continue
        size = 16
        while size < 3 * len(own):
            size *= 2
        if size > len(table):
            table = np.empty(size, np.int32)
        table[:size] = -1
        for at in range(len(own)):
            cell = np.int64(mix(uint64(own[at])) >> uint64(1)) & (size - 1)
            while table[cell] >= 0 and own[table[cell]] != own[at]:
                cell = (cell + 1) & (size - 1)
            counts[group] -= table[cell] >= 0
            table[cell] = at
