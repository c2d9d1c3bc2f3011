"""Noticing that a memory-mapped file has changed."""

import os
import threading
import weakref
from typing import IO

from explorer.errors import InputError
from explorer.runtime.files import PathLike


class Mapped:
    """Watches the file behind a memory map. Touching a part of it that has been cut off would kill the process."""

    def __init__(self, path: PathLike, file: IO[bytes], header: bytes) -> None:
        self._path, self._header, self._descriptor = path, header, os.dup(file.fileno())
        self._seen = os.fstat(self._descriptor)
        self._turn = threading.Lock()
        weakref.finalize(self, os.close, self._descriptor)

    def check(self) -> None:
        """A file that was renamed over or deleted is still whole for us. Only writing into it does harm."""
        now = os.fstat(self._descriptor)
        if (now.st_size, now.st_mtime_ns) == (self._seen.st_size, self._seen.st_mtime_ns):
            return
        with self._turn:
            os.lseek(self._descriptor, 0, os.SEEK_SET)
            is_the_same = (
                now.st_size >= self._seen.st_size and os.read(self._descriptor, len(self._header)) == self._header
            )
        if not is_the_same:
            raise InputError(f"{self._path} was written over or cut short while it was open. Open it again.")
        self._seen = now
