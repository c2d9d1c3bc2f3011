"""Hashes of numbers and texts, and a table that numbers them. Stored indexes depend on the hashes."""

import numpy as np
import pyarrow as pa
from numpy import uint64

from explorer.runtime.arrays import frozen
from explorer.runtime.jit import kernel
from explorer.runtime.lanes import prefetch
from explorer.runtime.words import word_at


@kernel
def mix(value: np.uint64) -> np.uint64:
    """The SplitMix64 finaliser."""
    value = (value ^ (value >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> uint64(27))) * uint64(0x94D049BB133111EB)
    return value ^ (value >> uint64(31))


def text_buffers(texts: pa.LargeStringArray) -> tuple[np.ndarray, np.ndarray]:
    """Text i is ``data[starts[i]:starts[i + 1]]``."""
    _, starts, data = texts.buffers()
    starts = np.frombuffer(starts, np.int64)[texts.offset : texts.offset + len(texts) + 1]
    return frozen(starts), frozen(np.frombuffer(data or b"", np.uint8))


@kernel
def bytes_at(text: np.ndarray, start: int, count: int) -> np.uint64:
    """From one to eight bytes as a number."""
    if start + 8 <= len(text):
        return word_at(text, start) >> uint64(64 - 8 * count)
    word = uint64(0)
    for at in range(start, start + count):
        word = (word << uint64(8)) | uint64(text[at])
    return word


@kernel
def hash_texts(starts: np.ndarray, text: np.ndarray) -> np.ndarray:
    """A hash of each ``text[starts[i]:starts[i + 1]]``, eight bytes at a time."""
    hashed = np.empty(len(starts) - 1, np.int64)
    for row in range(len(hashed)):
        at, stop = starts[row], starts[row + 1]
        state = mix(uint64(stop - at) + uint64(0x9E3779B97F4A7C15))
        if stop + 8 <= len(text):  # the usual case, spelled out because a call here would cost more than the hash
            while at < stop:
                state = mix(state ^ (word_at(text, at) >> uint64(64 - 8 * min(stop - at, 8))))
                at += 8
        while at < stop:
            state = mix(state ^ bytes_at(text, at, min(stop - at, 8)))
            at += 8
        hashed[row] = state
    return hashed


@kernel
def _find_rows(
    cells: np.ndarray, wanted: np.ndarray, rows: np.ndarray, firsts: np.ndarray, known: int, room: int
) -> tuple[int, int]:
    """Look tokens up in an open hash table of (token, row + 1), numbering new ones from `known` while there is `room`.

    Gives how many were looked up and how many were new; `firsts` says where each new one was met.
    """
    mask, new = uint64(len(cells) - 1), 0
    for at in range(len(wanted)):
        token = wanted[at]
        if at and token == wanted[at - 1]:
            rows[at] = rows[at - 1]
            continue
        prefetch(cells, 2 * np.int64(_cell(wanted[min(at + 16, len(wanted) - 1)], mask)))
        cell = _cell(token, mask)
        while cells[cell, 0] != token and cells[cell, 1]:
            cell = (cell + uint64(1)) & mask
        if not cells[cell, 1]:
            if new == room:
                return at, new
            cells[cell, 0], cells[cell, 1], firsts[new] = token, known + new + 1, at
            new += 1
        rows[at] = cells[cell, 1] - 1
    return len(wanted), new


@kernel
def _cell(token: int, mask: np.uint64) -> np.uint64:
    """Where the search for a token starts. Tokens may be consecutive integers, so they are mixed first."""
    mixed = uint64(token) * uint64(0x9E3779B97F4A7C15)
    return (((mixed ^ (mixed >> uint64(32))) * uint64(0xBF58476D1CE4E5B9)) >> uint64(32)) & mask


class Numbering:
    """Numbers tokens from 0 in the order in which they are first met."""

    def __init__(self) -> None:
        self.count = 0
        self._cells = np.zeros((1 << 12, 2), np.int64)

    def number(self, tokens: np.ndarray, numbers: np.ndarray) -> np.ndarray:
        """Fill `numbers`, and give the places where new tokens were first met."""
        done, tokens, firsts = 0, frozen(np.ascontiguousarray(tokens)), [np.empty(0, np.int64)]
        while done < len(tokens):
            room = len(self._cells) // 2 - self.count
            own = np.empty(min(room, len(tokens) - done), np.int64)
            looked_up, new = _find_rows(self._cells, tokens[done:], numbers[done:], own, self.count, room)
            firsts.append(own[:new] + done)
            done, self.count = done + looked_up, self.count + new
            if done < len(tokens):
                earlier, self._cells = self._cells, np.zeros((4 * len(self._cells), 2), np.int64)
                _move_cells(earlier, self._cells)
        return np.concatenate(firsts)


@kernel
def _move_cells(earlier: np.ndarray, cells: np.ndarray) -> None:
    mask = uint64(len(cells) - 1)
    for at in range(len(earlier)):
        if earlier[at, 1]:
            cell = _cell(earlier[at, 0], mask)
            while cells[cell, 1]:
                cell = (cell + uint64(1)) & mask
            cells[cell, 0], cells[cell, 1] = earlier[at, 0], earlier[at, 1]
