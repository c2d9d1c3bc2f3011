"""One data file as an open stream of bytes, out of any archives and compression."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

from explorer.errors import InputError
from explorer.io import limits

_COMPRESSIONS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_STEP, _ODD_EXPANSION = 1 << 20, 40  # bytes unpacked at once, and times their packed size
_DAMAGE = (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)


class CannotSplit(Exception):
    """A stretch of a text file cannot be read rightly without the rest."""


@dataclass(frozen=True)
class Part:
    """One file, perhaps inside archives. It holds no open handle, so it can be sent to a worker.

    `content` stands in for the disk when the bytes are already in memory, as with an upload.
    """

    path: Path
    members: tuple[str, ...] = ()
    content: bytes | None = None
    archive: Path | None = None  # the file on disk that `content` came out of
    span: tuple[int, int] | None = None  # the only bytes of a text, or row groups of Parquet, whose edges are wanted

    @property
    def name(self) -> str:
        return "/".join((self.path.name, *self.members))

    @property
    def plain_name(self) -> str:
        """The innermost name in lower case, without a compression suffix."""
        return re.sub(r"(\.(gz|bz2|xz))+$", "", PurePosixPath(self.name).name.lower())

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.plain_name).suffix

    @property
    def packed_size(self) -> int:
        return self.path.stat().st_size if self.content is None else len(self.content)

    @property
    def on_disk(self) -> Path | None:
        return self.path.absolute() if self.content is None else self.archive

    @property
    def is_packed(self) -> bool:
        """Whether it can only be read from its start."""
        with self.open() as stream:
            return isinstance(getattr(stream, "raw", None), _Metered)

    @contextmanager
    def open(self, *, is_trial: bool = False) -> Iterator[IO[bytes]]:
        """The unpacked bytes. Damage met while reading comes out as an `InputError`."""
        with ExitStack() as stack:
            try:
                raw = stack.enter_context(self.path.open("rb") if self.content is None else io.BytesIO(self.content))
            except OSError as error:
                raise InputError(f"Cannot open {self.path}: {error.strerror}. Check the path.") from None
            try:
                stream = self._decompressed(cast(IO[bytes], raw), stack)
                for member in self.members:
                    stream = self._decompressed(_open_member(stream, member, self.name, stack), stack)
                yield stream if stream is raw else io.BufferedReader(_Metered(stream, self, None if is_trial else raw))
            except InputError:
                raise
            except _DAMAGE as error:
                raise InputError(f"{self.name} is cut short or damaged ({error}). Fetch or save it again.") from None

    def head(self, size: int = 4096) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    def read(self) -> bytes:
        with self.open() as stream:
            return b"".join(iter(partial(stream.read, 4 << 20), b""))

    def _decompressed(self, stream: IO[bytes], stack: ExitStack) -> IO[bytes]:
        for _ in range(limits.DEEPEST_PACKING + 1):
            magic = stream.read(10)
            stream.seek(0)
            opener = next((opener for pattern, opener in _COMPRESSIONS.items() if re.match(pattern, magic)), None)
            if opener is None:
                return stream
            stream = stack.enter_context(opener(stream))
        raise too_deep(self)


class _Metered(io.RawIOBase):
    """Stops a decompression bomb before its content is kept.

    If the bytes swell oddly fast beside the `packed` ones, the whole file is first unpacked on trial, to no memory.
    """

    def __init__(self, stream: IO[bytes], part: Part, packed: io.BufferedIOBase | None) -> None:
        self._stream, self._part, self._packed, self._position = stream, part, packed, 0
        self._allowed = allowed_size(part.packed_size)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        if whence == os.SEEK_END:
            while self.read(4 << 20):
                pass
        self._position = offset + (0 if whence == os.SEEK_SET else self._position)
        return self._stream.seek(self._position)

    def tell(self) -> int:
        return self._position

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        before = self._packed.tell() if self._packed else 0
        data = self._stream.read(min(len(buffer), _STEP))
        self._position += len(data)
        if self._position > self._allowed:
            raise too_large(self._part)
        if self._packed and len(data) == _STEP > _ODD_EXPANSION * abs(self._packed.tell() - before):
            self._packed = None
            with self._part.open(is_trial=True) as trial:
                trial.seek(0, os.SEEK_END)
        buffer[: len(data)] = data
        return len(data)


def allowed_size(packed: int) -> int:
    return max(limits.FREE_EXPANSION, limits.MOST_EXPANSION * packed)


def too_large(part: Part) -> InputError:
    return InputError(
        f"{part.name} unpacks to over {limits.MOST_EXPANSION} times its size, which is past the limit. "
        "If you trust it, unpack it yourself and open the plain file."
    )


def too_deep(part: Part) -> InputError:
    return InputError(f"{part.name} is packed more than {limits.DEEPEST_PACKING} layers deep. Unpack it first.")


def _open_member(stream: IO[bytes], member: str, name: str, stack: ExitStack) -> IO[bytes]:
    is_zip = stream.read(2) == b"PK"
    stream.seek(0)
    try:
        if is_zip:
            return stack.enter_context(stack.enter_context(zipfile.ZipFile(stream)).open(member))
        archive = stack.enter_context(tarfile.TarFile(fileobj=stream))
        return archive.extractfile(next(entry for entry in archive if entry.name == member)) or io.BytesIO()
    except (RuntimeError, ValueError) as error:  # a password, or a method that zipfile lacks
        raise cannot_unpack(name, error) from None


def cannot_unpack(name: str, error: Exception) -> InputError:
    return InputError(f"Cannot unpack {name}: {error}. Unpack it yourself and open the plain file.")
