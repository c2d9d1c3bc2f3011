"""Signatures that grow as follows arrive, in memory that depends on the number of accounts alone."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa
from numpy import uint64

from explorer.graph import ids as id_columns
from explorer.graph.adjacency import frozen
from explorer.runtime.jit import kernel
from explorer.runtime.lanes import prefetch
from explorer.runtime.threads import split_range
from explorer.sketch.build import Settings
from explorer.sketch.follows import Follows
from explorer.sketch.signatures import EMPTY, absorb, estimate_sizes, for_each_share, hash_keys
from explorer.sketch.storage import table_bytes, table_from
from explorer.sketch.tokens import count_distinct

BATCH = 4_000_000  # follows held back, so that a signature is fetched once for many of them
_BATCH_FOR_AN_ACCOUNT = 64
# For each account: its token and side; its follows, less the repeats noticed; whether all were noticed; and its range.
_TOKEN, _SIDE, _COUNT, _EXACT, _LOW, _HIGH = range(6)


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
def _cell(token: int, mask: Any) -> Any:
    mixed = uint64(token) * uint64(0x9E3779B97F4A7C15)
    return (((mixed ^ (mixed >> uint64(32))) * uint64(0xBF58476D1CE4E5B9)) >> uint64(32)) & mask


@kernel
def _group_by_row(
    rows: np.ndarray, members: np.ndarray, n: int, spare: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rows present, where each one's members start, and the members in that order (a counting sort)."""
    falls = 0
    for at in range(1, len(rows)):
        falls += rows[at] < rows[at - 1]
    if not falls:
        present = np.arange(rows[0], rows[-1] + 1)
        starts = np.searchsorted(rows, np.arange(rows[0], rows[-1] + 2).astype(np.int32))
        return present[starts[1:] > starts[:-1]], np.unique(starts), members
    ends = np.zeros(n + 1, np.int64)
    for row in rows:
        ends[np.uint32(row) + np.uint32(1)] += 1
    present = np.flatnonzero(ends[1:])
    ends = np.cumsum(ends)
    starts = np.append(ends[present], len(rows))
    for at in range(len(rows)):
        prefetch(spare, ends[rows[min(at + 24, len(rows) - 1)]])
        row = np.uint32(rows[at])
        spare[uint64(ends[row])] = members[at]
        ends[row] += 1
    return present, starts, spare[: len(rows)]


@kernel
def _ranges(starts: np.ndarray, members: np.ndarray, ranges: np.ndarray) -> None:
    for group in range(len(ranges)):
        low = high = members[starts[group]]
        own = members[starts[group] : starts[group + 1]]
        for at in range(len(own)):
            low, high = min(low, own[at]), max(high, own[at])
        ranges[group, 0], ranges[group, 1] = low, high


@kernel
def _rearrange(signatures: np.ndarray, order: np.ndarray) -> None:
    """``signatures[:] = signatures[order]`` without a second copy."""
    done = np.zeros(len(order), np.bool_)
    for start in range(len(order)):
        if not done[start] and order[start] != start:
            held, row = signatures[start].copy(), start
            while order[row] != start:
                signatures[row], done[row] = signatures[order[row]], True
                row = order[row]
            signatures[row], done[row] = held, True


class Accumulator:
    """`make_room` is called with the number of accounts before memory is taken for them, and may refuse."""

    def __init__(self, settings: Settings, make_room: Callable[[int, int], None]) -> None:
        self.settings, self._make_room = settings, make_room
        self.n = 0
        self.has_text = False
        self._cells = np.zeros((1 << 12, 2), np.int64)
        self._facts = np.zeros((0, 6), np.int64)
        self._ids: list[Any] = []
        self._signatures = np.empty((0, settings.hashes), np.uint32)
        self._rows, self._members, self._spare = np.empty(0, np.int32), np.empty(0, np.int64), np.empty(0, np.int64)
        self._held = 0

    def add(self, follows: Follows) -> None:
        count = len(follows.accounts)
        if self._held + count > len(self._rows):
            self.flush()
            size = max(BATCH, _BATCH_FOR_AN_ACCOUNT * self.n, count)
            if size > 1.2 * len(self._rows) or count > len(self._rows):
                self._rows, self._members, self._spare = (
                    np.empty(size, np.int32),
                    np.empty(size, np.int64),
                    np.empty(size, np.int64),
                )
        place = slice(self._held, self._held + count)
        self._look_up(follows.accounts, follows.ids, follows.side, self._rows[place])
        self._members[place], self._held = follows.members, place.stop

    def knows(self, tokens: np.ndarray) -> np.ndarray:
        return np.isin(tokens, self._facts[: self.n, _TOKEN])

    def flush(self) -> None:
        if not self._held:
            return
        self._grow_signatures()
        rows, starts, members = _group_by_row(
            self._rows[: self._held], self._members[: self._held], self.n, self._spare
        )
        members, counts, ranges = frozen(members), np.diff(starts), np.empty((len(rows), 2), np.int64)
        keys = hash_keys(self.settings.hashes, self.settings.random_state)

        def work(first: int, last: int) -> None:
            bounds, own = starts[first : last + 1], slice(first, last)
            absorb(bounds, members, rows[own], False, *keys, self._signatures)
            _ranges(bounds, members, ranges[own])
            count_distinct(frozen(bounds), members, self._stays_exact(rows[own], ranges[own]), counts[own])

        for_each_share(starts, self.settings.hashes // 4, work)
        self._tally(rows, counts, ranges, True)
        self._held = 0

    def arrays(self) -> dict[str, np.ndarray]:
        """The whole state, for a checkpoint or to send from a worker. It shares memory with this object."""
        self.flush()
        ids = pa.table({"id": id_columns.as_text(self._all_ids()) if self.has_text else self._all_ids()})
        return {"ids": table_bytes(ids), "facts": self._facts[: self.n], "signatures": self._signatures[: self.n]}

    def merge(self, arrays: Mapping[str, np.ndarray]) -> None:
        self.flush()
        facts, ids = arrays["facts"], table_from(arrays["ids"])["id"].combine_chunks()
        self.has_text |= ids.type != pa.int64()
        rows = np.empty(len(facts), np.int32)
        self._look_up(
            np.ascontiguousarray(facts[:, _TOKEN]),
            ids if ids.type != pa.int64() else ids.to_numpy(),
            facts[:, _SIDE],
            rows,
        )
        self._grow_signatures()
        for first in range(0, len(rows), 4096):
            own = slice(first, first + 4096)
            self._signatures[rows[own]] = np.minimum(self._signatures[rows[own]], arrays["signatures"][own])
        self._tally(rows, facts[:, _COUNT], facts[:, _LOW:], facts[:, _EXACT] > 0)

    def counts(self) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Each account's token, follower count, whether that is exact, and the most that it can be.

        Where repeats may have gone unnoticed, the rows seen are the count unless the signature clearly says fewer.
        """
        self.flush()
        facts = self._facts[: self.n]
        most, is_exact = facts[:, _COUNT], facts[:, _EXACT] > 0
        counts, doubted = most.copy(), np.flatnonzero(~is_exact)
        for rows in np.array_split(doubted, len(doubted) // 4096 + 1):
            sizes = estimate_sizes(self._signatures[rows])
            counts[rows] = np.where(
                sizes * (1 + 4.5 / self.settings.hashes**0.5) < most[rows], np.maximum(sizes.round(), 1), most[rows]
            )
        return facts[:, _TOKEN], counts, is_exact, most

    def finish(self, kept: np.ndarray) -> tuple[Any, int, np.ndarray, np.ndarray]:
        """The kept accounts in id order: their ids, how many are on the first side, their old rows, and signatures."""
        ids = id_columns.take(self._all_ids(), kept)
        keys, split, order = id_columns.sort_by_side(
            id_columns.as_text(ids) if self.has_text else ids, self._facts[kept, _SIDE] == 0
        )
        signatures, rows = self._signatures, kept[order]
        del self._signatures, self._rows, self._members, self._spare
        _rearrange(signatures, np.concatenate([rows, np.setdiff1d(np.arange(self.n), rows)]))
        signatures.resize((len(rows), self.settings.hashes), refcheck=False)
        return keys, split, rows, signatures

    def _all_ids(self) -> Any:
        self._ids = [id_columns.concatenate(self._ids)]
        return self._ids[0]

    def _stays_exact(self, rows: np.ndarray, ranges: np.ndarray) -> np.ndarray:
        """Repeats across batches go unnoticed, but there are none if the new followers lie outside the old range."""
        facts = self._facts[rows]
        is_apart = (facts[:, _COUNT] == 0) | (ranges[:, 0] > facts[:, _HIGH]) | (ranges[:, 1] < facts[:, _LOW])
        return is_apart & (facts[:, _EXACT] > 0)

    def _tally(self, rows: np.ndarray, counts: np.ndarray, ranges: np.ndarray, is_exact: Any) -> None:
        facts = self._facts
        facts[rows, _EXACT] = self._stays_exact(rows, ranges) & is_exact
        facts[rows, _COUNT] += counts
        facts[rows, _LOW], facts[rows, _HIGH] = (
            np.minimum(facts[rows, _LOW], ranges[:, 0]),
            np.maximum(facts[rows, _HIGH], ranges[:, 1]),
        )

    def _look_up(self, tokens: np.ndarray, ids: Any, side: Any, rows: np.ndarray) -> None:
        done, tokens = 0, frozen(np.ascontiguousarray(tokens))
        while done < len(tokens):
            room = len(self._cells) // 2 - self.n
            firsts = np.empty(min(room, len(tokens) - done), np.int64)
            count, new = _find_rows(self._cells, tokens[done:], rows[done:], firsts, self.n, room)
            firsts, done = firsts[:new] + done, done + count
            if new:
                self._enrol(tokens[firsts], id_columns.take(ids, firsts), side if np.isscalar(side) else side[firsts])
            if done < len(tokens):
                self._cells, scratch = np.zeros((4 * len(self._cells), 2), np.int64), np.empty(self.n, np.int64)
                _find_rows(
                    self._cells,
                    frozen(self._facts[: self.n, _TOKEN].copy()),
                    np.empty(self.n, np.int32),
                    scratch,
                    0,
                    self.n,
                )

    def _enrol(self, tokens: np.ndarray, ids: Any, side: Any) -> None:
        new = slice(self.n, self.n + len(tokens))
        if new.stop > len(self._facts):
            self._facts = np.concatenate([self._facts[: self.n], np.empty((max(self.n, len(tokens)), 6), np.int64)])
        self._facts[new] = (0, 0, 0, 1, np.iinfo(np.int64).max, np.iinfo(np.int64).min)
        self._facts[new, _TOKEN], self._facts[new, _SIDE] = tokens, side
        self._ids.append(ids)
        self.n = new.stop

    def _grow_signatures(self) -> None:
        have = len(self._signatures)
        if self.n > have:
            self._make_room(self.n, self._signatures.nbytes)
            size = (max(int(1.02 * self.n), int(1.1 * have)), self.settings.hashes)
            if (
                self._signatures.nbytes < 256 << 20
            ):  # a new array this large gets huge pages, and keeps them as it grows
                earlier, self._signatures = self._signatures, np.empty(size, np.uint32)
                self._signatures[:have] = earlier
            else:
                self._signatures.resize(size, refcheck=False)
            split_range(lambda a, b: self._signatures[have + a : have + b].fill(EMPTY), size[0] - have, smallest=1000)
