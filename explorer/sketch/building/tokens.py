"""The 64-bit number that stands for a follower in a signature. It depends on the id alone, never on its position."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy import uint64

from explorer.graph import ids as id_columns
from explorer.graph.adjacency import frozen
from explorer.graph.ids import IdColumn
from explorer.graph.nodes import Nodes
from explorer.runtime.jit import kernel
from explorer.sketch.signatures import mix

# Keeps user 2 and item 2 of a bipartite graph from counting as one follower.
SECOND_COLUMN = np.int64(0x5BD1E9955BD1E995)


@kernel
def _hash_texts(starts: np.ndarray, text: np.ndarray) -> np.ndarray:
    """A hash of each ``text[starts[i]:starts[i + 1]]``, eight bytes at a time. Stored indexes depend on it."""
    hashed = np.empty(len(starts) - 1, np.int64)
    for row in range(len(hashed)):
        start, stop = starts[row], starts[row + 1]
        state = mix(uint64(stop - start) + uint64(0x9E3779B97F4A7C15))
        for word_start in range(start, stop, 8):
            word = uint64(0)
            for at in range(word_start, min(word_start + 8, stop)):
                word = (word << uint64(8)) | uint64(text[at])
            state = mix(state ^ word)
        hashed[row] = state
    return hashed


def tokens(ids: IdColumn) -> np.ndarray:
    """A plainly written integer is its own token, whatever other ids stand beside it; any other text is hashed."""
    if not id_columns.is_text(ids):
        return ids
    text = id_columns.as_text(ids)
    if not len(text):
        return np.empty(0, np.int64)
    _, starts, data = text.buffers()
    starts = np.frombuffer(starts, np.int64)[text.offset : text.offset + len(text) + 1]
    result = _hash_texts(frozen(starts), frozen(np.frombuffer(data or b"", np.uint8)))
    digits = np.flatnonzero(pc.match_substring_regex(text, id_columns.PLAIN_INTEGER).to_numpy(zero_copy_only=False))
    try:
        result[digits] = text.take(digits).cast(pa.int64()).to_numpy()
    except pa.ArrowInvalid:  # some are past 2^63
        for row, number in zip(digits, map(id_columns.as_integer, text.take(digits).tolist()), strict=True):
            result[row] = result[row] if number is None else number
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
