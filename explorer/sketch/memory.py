"""What an index will cost, known before it is built."""

from dataclasses import dataclass
from pathlib import Path

from explorer.errors import InputError
from explorer.runtime import resources
from explorer.runtime.resources import in_bytes
from explorer.runtime.threads import thread_count
from explorer.sketch.bands import BANDS_AT_ONCE

_BYTES_FOR_ID_AND_COUNT = 17
_BYTES_WHILE_LINKING = 12 * BANDS_AT_ONCE + 32  # on each thread: keys and rings, and the hash table


class TooLarge(InputError):
    """A build that cannot fit."""


@dataclass(frozen=True, repr=False)
class MemoryEstimate:
    """Bytes for the finished index, without names, and at the peak of building it."""

    accounts: int
    hashes: int
    bands: int

    @property
    def index_bytes(self) -> int:
        return self.accounts * (4 * self.hashes + 4 * self.bands + _BYTES_FOR_ID_AND_COUNT)

    @property
    def peak_bytes(self) -> int:
        return self.index_bytes + self.accounts * thread_count() * _BYTES_WHILE_LINKING

    def __int__(self) -> int:
        return self.index_bytes

    def __repr__(self) -> str:
        return (
            f"{self.accounts:,} accounts at {self.hashes:,} hashes and {self.bands:,} bands: "
            f"an index of {in_bytes(self.index_bytes)}, {in_bytes(self.peak_bytes)} while building"
        )

    def require(self, *, memory: int | None = None, disk: Path | None = None, held: int = 0) -> None:
        """Refuse what cannot fit in `memory` (default: what is free, plus `held` already) or on the disk."""
        room = resources.available_memory() + held if memory is None else memory
        self._require(self.peak_bytes, room, "memory")
        if disk is not None:
            self._require(self.index_bytes, resources.available_disk(disk), f"disk at {disk}")

    def _require(self, needed: int, room: int, what: str) -> None:
        if needed <= room:
            return
        usable = 0.9 * max(room, 0)
        overhead = needed / self.accounts - 4 * (self.hashes + self.bands)
        hashes = int((usable / self.accounts - overhead) / 6) // 2 * 2  # 4 bytes a hash, and 2 for its band
        fewer_hashes = f"hashes={hashes}, bands={hashes // 2}, or " if hashes >= 16 else ""
        raise TooLarge(
            f"This does not fit in {what}, where {in_bytes(max(room, 0))} is free: {self}. It would fit with "
            f"{fewer_hashes}a min_followers that keeps at most {int(self.accounts * usable / needed):,} accounts."
        )
