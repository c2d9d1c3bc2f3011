"""From a path to the data files that it stands for: folders, globs and archives."""

import glob
import os
import re
import tarfile
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

from explorer.errors import InputError, first_few
from explorer.graph.report import Report
from explorer.io import limits
from explorer.io.containers.parts import Part, allowed_size, cannot_unpack, too_deep, too_large

CRAWL_FILE = "crawl.sqlite"
_SMALL_MEMBER, _MOST_HELD = 2 << 20, 256 << 20
_Entry = tuple[str, int, Callable[[], Any]]  # name, size, and how to open it
_NOT_DATA = re.compile(r"^[._~]|^(readme|licen[sc]e|thumbs\.db|desktop\.ini)|\.(md|crc|pdf|png|jpe?g|html?)$", re.I)


def find_parts(source: object, report: Report) -> list[Part]:
    """The data files that a path, folder, glob, archive, open file or list of these stands for.

    Their paths are absolute, as a worker may have another working folder.
    """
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
        return _unpacked(Part(path.absolute()), report)
    if os.path.isdir(path):  # noqa: PTH112
        names = [file.relative_to(path).as_posix() for file in sorted(path.rglob("*")) if file.is_file()]
        files = [path / name for name in _data_names(names, report)]
    else:
        files = [Path(match) for match in sorted(glob.glob(str(path), recursive=True))]  # noqa: PTH207
    parts = [part for file in files if file.is_file() for part in _unpacked(Part(file.absolute()), report)]
    if not parts:
        raise InputError(f"No data file is at {path}. Check the path (the working folder is {Path.cwd()}).")
    return parts


def files_on_disk(parts: Iterable[Part]) -> list[Path]:
    return list(dict.fromkeys(file for part in parts if (file := part.on_disk) is not None))


def _data_names(names: list[str], report: Report) -> list[str]:
    others = [name for name in names if any(_NOT_DATA.search(step) for step in PurePosixPath(name).parts)]
    if others:
        report.note(f"Left aside as not data: {first_few(others, 5)}.")
    left_aside = set(others)
    return [name for name in names if name not in left_aside]


def _unpacked(part: Part, report: Report, depth: int = 0) -> list[Part]:
    with part.open() as stream:
        head = stream.read(262)
        stream.seek(0)
        is_zip, is_tar = head.startswith((b"PK\x03\x04", b"PK\x05\x06")), head[257:262] == b"ustar"
        if not (is_zip or is_tar):
            return [part]
        if depth >= limits.DEEPEST_PACKING:
            raise too_deep(part)
        try:
            members = _members(part, _zip_entries(stream) if is_zip else _tar_entries(stream))
        except InputError:
            raise
        except (RuntimeError, ValueError) as error:
            raise cannot_unpack(part.name, error) from None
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
        if total > allowed_size(archive.packed_size):
            raise too_large(archive)
        if size <= _SMALL_MEMBER and total <= _MOST_HELD:
            members[name] = Part(Path(name), content=open_entry().read(), archive=archive.on_disk)
        else:
            members[name] = replace(archive, members=(*archive.members, name))
    return members
