"""From a path to open byte streams: folders, globs, archives and compression."""

import bz2
import glob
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
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any, cast

from explorer.graph.errors import InputError
from explorer.graph.report import Report
from explorer.io import limits

CRAWL_FILE = "crawl.sqlite"
_COMPRESSIONS: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_DAMAGE = (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
_SMALL_MEMBER, _MOST_HELD = 2 << 20, 256 << 20
_Entry = tuple[str, int, Callable[[], Any]]  # name, size, and how to open it
_NOT_DATA = re.compile(r"^[._~]|^(readme|licen[sc]e|thumbs\.db|desktop\.ini)|\.(md|crc|pdf|png|jpe?g|html?)$", re.I)


@dataclass(frozen=True)
class Part:
    """One file, perhaps inside archives. It holds no open handle, so it can be sent to a worker.

    `content` stands in for the disk when the bytes are already in memory, as with an upload.
    """

    path: Path
    members: tuple[str, ...] = ()
    content: bytes | None = None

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

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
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
                yield stream if stream is raw else io.BufferedReader(_Metered(stream, self))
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
        raise _too_deep(self)


class _Metered(io.RawIOBase):
    """Stops a decompression bomb as it unfolds."""

    def __init__(self, stream: IO[bytes], part: Part) -> None:
        self._stream, self._part, self._position = stream, part, 0
        self._allowed = _allowed_size(part.packed_size)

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

    def readinto(self, buffer: Any) -> int:
        data = self._stream.read(min(len(buffer), 4 << 20))
        self._position += len(data)
        if self._position > self._allowed:
            raise _too_large(self._part)
        buffer[: len(data)] = data
        return len(data)


def _allowed_size(packed: int) -> int:
    return max(limits.FREE_EXPANSION, limits.MOST_EXPANSION * packed)


def _too_large(part: Part) -> InputError:
    return InputError(
        f"{part.name} unpacks to over {limits.MOST_EXPANSION} times its size, which is past the limit. "
        "If you trust it, unpack it yourself and open the plain file."
    )


def _too_deep(part: Part) -> InputError:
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
        raise _cannot_unpack(name, error) from None


def _cannot_unpack(name: str, error: Exception) -> InputError:
    return InputError(f"Cannot unpack {name}: {error}. Unpack it yourself and open the plain file.")


def find_parts(source: Any, report: Report) -> list[Part]:
    """The data files that a path, folder, glob, archive, open file or list of these stands for."""
    if isinstance(source, list | tuple):
        return [part for each in source for part in find_parts(each, report)]
    if isinstance(source, Part):
        return _unpacked(source, report)
    if hasattr(source, "read"):
        content = source.read()
        name = Path(str(getattr(source, "name", "stream")))
        return _unpacked(Part(name, content=content.encode() if isinstance(content, str) else content), report)
    if not isinstance(source, str | os.PathLike) or not str(source).strip() or "\0" in str(source):
        raise InputError(f"Expected the path of a file, not {source!r}.")
    path = Path(os.path.expanduser(source))  # noqa: PTH111 - Path.expanduser raises on "~$book.xlsx"
    path = path / CRAWL_FILE if os.path.isfile(path / CRAWL_FILE) else path  # noqa: PTH113
    if os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on an overlong name
        return _unpacked(Part(path), report)
    if os.path.isdir(path):  # noqa: PTH112
        names = [file.relative_to(path).as_posix() for file in sorted(path.rglob("*")) if file.is_file()]
        files = [path / name for name in _data_names(names, report)]
    else:
        files = [Path(match) for match in sorted(glob.glob(str(path), recursive=True))]  # noqa: PTH207
    parts = [part for file in files if file.is_file() for part in _unpacked(Part(file), report)]
    if not parts:
        raise InputError(f"No data file is at {path}. Check the path (the working folder is {Path.cwd()}).")
    return parts


def _data_names(names: list[str], report: Report) -> list[str]:
    others = [name for name in names if any(_NOT_DATA.search(step) for step in PurePosixPath(name).parts)]
    if others:
        report.note(f"Left aside as not data: {', '.join(others[:5])}{', …' * (len(others) > 5)}.")
    return [name for name in names if name not in set(others)]


def _unpacked(part: Part, report: Report, depth: int = 0) -> list[Part]:
    with part.open() as stream:
        head = stream.read(262)
        stream.seek(0)
        is_zip = head.startswith((b"PK\x03\x04", b"PK\x05\x06"))
        if not is_zip and head[257:262] != b"ustar":
            return [part]
        if depth >= limits.DEEPEST_PACKING:
            raise _too_deep(part)
        try:
            members = _members(part, _zip_entries(stream) if is_zip else _tar_entries(stream))
        except InputError:
            raise
        except (RuntimeError, ValueError) as error:
            raise _cannot_unpack(part.name, error) from None
    if "xl/workbook.xml" in members:
        return [part]
    names = _data_names(sorted(members), report)
    if not names:
        raise InputError(f"{part.name} holds no data file.")
    return [inner for name in names for inner in _unpacked(members[name], report, depth + 1)]


def _zip_entries(stream: IO[bytes]) -> Iterator[_Entry]:
    with zipfile.ZipFile(stream) as archive:
        for entry in archive.infolist():
            if not entry.filename.endswith("/"):
                yield entry.filename, entry.file_size, partial(archive.open, entry)


def _tar_entries(stream: IO[bytes]) -> Iterator[_Entry]:
    with tarfile.open(fileobj=stream, mode="r:") as archive:
        for entry in archive:
            if entry.isfile():
                yield entry.name, entry.size, partial(archive.extractfile, entry)


def _members(archive: Part, entries: Iterator[_Entry]) -> dict[str, Part]:
    """Small members are read in this one pass: finding each again would take time in the square of their number."""
    members, total = {}, 0
    for name, size, open_entry in entries:
        total += size
        if total > _allowed_size(archive.packed_size):
            raise _too_large(archive)
        if size <= _SMALL_MEMBER and total <= _MOST_HELD:
            members[name] = Part(Path(name), content=open_entry().read())
        else:
            members[name] = replace(archive, members=(*archive.members, name))
    return members
