"""Signatures that grow as follows arrive, in memory that depends on the number of accounts alone."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from explorer.graph import ids as id_columns
from explorer.graph.ids import IdColumn
from explorer.runtime.arrays import frozen
from explorer.runtime.hashing import Numbering
from explorer.runtime.threads import split_range
from explorer.sketch.building.streamed.batches import find_ranges, group_by_row, rearrange
from explorer.sketch.building.streamed.follows import Follows
from explorer.sketch.building.tokens import count_distinct
from explorer.sketch.settings import Settings
from explorer.sketch.signatures import EMPTY, absorb, estimate_sizes, for_each_share, hash_keys
from explorer.sketch.stored.container import table_bytes, table_from

BATCH = 4_000_000  # follows held back, so that a signature is fetched once for many of them
_BATCH_FOR_AN_ACCOUNT = 64
# For each account: its token and side; its follows, less the repeats noticed; whether all were noticed; and its range.
_TOKEN, _SIDE, _COUNT, _EXACT, _LOW, _HIGH = range(6)
_CLEARLY_FEWER = 4.5  # standard errors of a size estimated from a signature
_HUGE_PAGES = 256 << 20  # bytes. A new array this large gets huge pages, and keeps them as it grows in place.


class Accumulator:
    """`make_room` is called with the number of accounts before memory is taken for them, and may refuse."""

    def __init__(self, settings: Settings, make_room: Callable[[int, int], None]) -> None:
        self.settings, self._make_room = settings, make_room
        self.n = 0
        self.has_text = False
        self._numbering = Numbering()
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
                self._rows = np.empty(size, np.int32)
                self._members, self._spare = np.empty(size, np.int64), np.empty(size, np.int64)
        place = slice(self._held, self._held + count)
        self._look_up(follows.accounts, follows.ids, follows.side, self._rows[place])
        self._members[place], self._held = follows.members, place.stop

    def knows(self, tokens: np.ndarray) -> np.ndarray:
        return np.isin(tokens, self._facts[: self.n, _TOKEN])

    def flush(self) -> None:
        if not self._held:
            return
        self._grow_signatures()
        rows, starts, members = group_by_row(self._rows[: self._held], self._members[: self._held], self.n, self._spare)
        members, counts, ranges = frozen(members), np.diff(starts), np.empty((len(rows), 2), np.int64)
        keys = hash_keys(self.settings.hashes, self.settings.random_state)

        def work(first: int, last: int) -> None:
            bounds, own = starts[first : last + 1], slice(first, last)
            absorb(bounds, members, rows[own], False, *keys, self._signatures)
            find_ranges(bounds, members, ranges[own])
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
        sizes = np.empty(len(doubted))

        def estimate(first: int, last: int) -> None:
            sizes[first:last] = estimate_sizes(self._signatures, doubted[first:last])

        split_range(estimate, len(doubted), smallest=500)
        is_fewer = sizes * (1 + _CLEARLY_FEWER / self.settings.hashes**0.5) < most[doubted]
        counts[doubted[is_fewer]] = np.maximum(sizes[is_fewer].round(), 1)
        return facts[:, _TOKEN], counts, is_exact, most

    def finish(self, kept: np.ndarray) -> tuple[Any, int, np.ndarray, np.ndarray]:
        """The kept accounts in id order: their ids, how many are on the first side, their old rows, and signatures."""
        ids = id_columns.take(self._all_ids(), kept)
        keys, split, order = id_columns.sort_by_side(
            id_columns.as_text(ids) if self.has_text else ids, self._facts[kept, _SIDE] == 0
        )
        signatures, rows = self._signatures, kept[order]
        del self._signatures, self._rows, self._members, self._spare
        rearrange(signatures, np.concatenate([rows, np.setdiff1d(np.arange(self.n), rows)]))
        signatures.resize((len(rows), self.settings.hashes), refcheck=False)
        return keys, split, rows, signatures

    def _all_ids(self) -> IdColumn:
        self._ids = [id_columns.concatenate(self._ids)]
        return self._ids[0]

    def _stays_exact(self, rows: np.ndarray, ranges: np.ndarray) -> np.ndarray:
        """Repeats across batches go unnoticed, but there are none if the new followers lie outside the old range."""
        facts = self._facts[rows]
        is_apart = (facts[:, _COUNT] == 0) | (ranges[:, 0] > facts[:, _HIGH]) | (ranges[:, 1] < facts[:, _LOW])
        return is_apart & (facts[:, _EXACT] > 0)

    def _tally(self, rows: np.ndarray, counts: np.ndarray, ranges: np.ndarray, is_exact: np.ndarray | bool) -> None:
        facts = self._facts
        facts[rows, _EXACT] = self._stays_exact(rows, ranges) & is_exact
        facts[rows, _COUNT] += counts
        facts[rows, _LOW], facts[rows, _HIGH] = (
            np.minimum(facts[rows, _LOW], ranges[:, 0]),
            np.maximum(facts[rows, _HIGH], ranges[:, 1]),
        )

    def _look_up(self, tokens: np.ndarray, ids: IdColumn, side: np.ndarray | int, rows: np.ndarray) -> None:
        firsts = self._numbering.number(tokens, rows)
        if len(firsts):
            self._enrol(
                tokens[firsts], id_columns.take(ids, firsts), side[firsts] if isinstance(side, np.ndarray) else side
            )

    def _enrol(self, tokens: np.ndarray, ids: IdColumn, side: np.ndarray | int) -> None:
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
            if self._signatures.nbytes < _HUGE_PAGES:
                earlier, self._signatures = self._signatures, np.empty(size, np.uint32)
                self._signatures[:have] = earlier
            else:
                self._signatures.resize(size, refcheck=False)
            split_range(lambda a, b: self._signatures[have + a : have + b].fill(EMPTY), size[0] - have, smallest=1000)
