"""Joining the files that `passes` leaves into the arrays of one compact index, a piece at a time."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa

from explorer.graph import ids as id_columns
from explorer.graph.nodes import Nodes
from explorer.runtime import progress
from explorer.runtime.threads import in_order
from explorer.sketch.bands import ring_of
from explorer.sketch.building.streamed import checkpoint as checkpoints
from explorer.sketch.coverage import joint_reach
from explorer.sketch.settings import Settings
from explorer.sketch.stored.container import ArrayFile, Pieces, table_from, write_arrays

_ROWS_AT_ONCE = 8192


class Assembly:
    """Each pass's accounts are in id order already, so the joined rows come from each file in its own order."""

    def __init__(self, passes: list[ArrayFile], settings: Settings) -> None:
        self._passes, self._settings = passes, settings
        ids = [table_from(each.rows("ids"))["id"].chunk(0) for each in passes]
        is_first = [np.arange(len(own)) < each.about["split"] for own, each in zip(ids, passes, strict=True)]
        joined = id_columns.concatenate([own.to_numpy() if own.type == pa.int64() else own for own in ids])
        keys, split, order = id_columns.sort_by_side(joined, np.concatenate(is_first))
        self._order = order.astype(np.int32)
        self._pass_of = np.repeat(np.arange(len(passes), dtype=np.uint8), [len(own) for own in ids])[order]
        self.nodes = Nodes(keys, self._joined("followers"), split)
        self.counts_exact = self._joined("followers_exact")

    def audience(self) -> float:
        least, holders = (np.array([each.rows(name) for each in self._passes]) for name in ("least", "holders"))
        return joint_reach(least, holders, self.nodes.popularity)

    def signatures(self) -> Pieces:
        def pieces() -> Iterator[np.ndarray]:
            taken = [0] * len(self._passes)
            for first in range(0, len(self.nodes), _ROWS_AT_ONCE):
                pass_of = self._pass_of[first : first + _ROWS_AT_ONCE]
                piece = np.empty((len(pass_of), self._settings.hashes), np.uint16)
                for number, each in enumerate(self._passes):
                    rows = np.flatnonzero(pass_of == number)
                    piece[rows] = each.rows("signatures", taken[number], taken[number] + len(rows))
                    taken[number] += len(rows)
                yield piece

        return Pieces(np.dtype(np.uint16), (len(self.nodes), self._settings.hashes), pieces())

    def links(self, scratch: Path, show: bool) -> Pieces:
        """They are made a band at a time and stored an account at a time, so they go through a file."""
        n, bands = len(self.nodes), self._settings.bands
        by_band = Pieces(np.dtype(np.int32), (bands * n,), self._rings(show))
        write_arrays(scratch / "links", "checkpoint", checkpoints.VERSION, {}, {"rings": by_band}, show=False)
        rings = ArrayFile(scratch / "links", "checkpoint", checkpoints.VERSION)

        def pieces() -> Iterator[np.ndarray]:
            for first in range(0, n, 4 * _ROWS_AT_ONCE):
                last = min(first + 4 * _ROWS_AT_ONCE, n)
                yield np.array([rings.rows("rings", band * n + first, band * n + last) for band in range(bands)]).T

        return Pieces(np.dtype(np.int32), (n, bands), pieces())

    def _rings(self, show: bool) -> Iterator[np.ndarray]:
        def link(band: int) -> np.ndarray:
            keys = np.concatenate([each.rows("keys", band, band + 1)[0] for each in self._passes])
            return ring_of(keys.view(np.uint64)[self._order])

        with progress.steps("Building band tables", self._settings.bands, show=show) as advance:
            for ring in in_order(link, range(self._settings.bands)):
                yield ring
                advance(1)

    def _joined(self, name: str) -> np.ndarray:
        return np.concatenate([each.rows(name) for each in self._passes])[self._order]
