"""One file of named arrays behind a JSON header, which opens by memory map. docs/formats.md has the layout."""

import json
import math
import os
import zlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np
import pyarrow as pa

from explorer.errors import InputError
from explorer.graph.types import PathLike
from explorer.runtime import progress
from explorer.runtime.arrays import frozen
from explorer.runtime.files import as_path, atomic_write, parse_versioned
from explorer.runtime.mapped import Mapped

MAGIC = b"community-explorer arrays\n"
_ALIGNMENT = 4096
_LONGEST_HEADER = 64 << 20
_TYPES = ("<u4", "<u2", "<i4", "<i8", "|u1", "|b1")
LOCKS_MAPPED_FILES = os.name == "nt"  # so that one could not be built again while it is open
_MOST_READ_WHOLE = 1 << 30
_PIECE = 32 << 20
_LARGEST_SUM = 2**32 - 1


def _aligned(size: int) -> int:
    return -(-size // _ALIGNMENT) * _ALIGNMENT


def _bytes_of(array: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(array).reshape(-1).view(np.uint8)


def _sum_of(header: Mapping[str, Any]) -> int:
    return zlib.crc32(json.dumps({name: value for name, value in header.items() if name != "crc32"}).encode())


class Pieces(NamedTuple):
    """An array that is never whole in memory: its rows, some at a time. They can be gone through only once."""

    dtype: np.dtype
    shape: tuple[int, ...]
    pieces: Iterable[np.ndarray]

    @property
    def nbytes(self) -> int:
        return math.prod(self.shape) * self.dtype.itemsize

    def whole(self) -> np.ndarray:
        array, filled = np.empty(self.shape, self.dtype), 0
        for piece in self.pieces:
            array[filled : filled + len(piece)] = piece
            filled += len(piece)
        return array


def _pieces_of(array: np.ndarray | Pieces) -> Iterator[np.ndarray]:
    for whole in map(_bytes_of, array.pieces if isinstance(array, Pieces) else [array]):
        yield from (whole[at : at + _PIECE] for at in range(0, len(whole), _PIECE))


def write_arrays(
    path: PathLike,
    kind: str,
    version: int,
    about: Mapping[str, Any],
    arrays: Mapping[str, np.ndarray | Pieces],
    *,
    show: bool = True,
) -> None:
    """The header is written last, when the sums are known, and padded with spaces to the length left for it."""
    listing: dict[str, dict[str, Any]] = {}
    size = 0
    for name, array in arrays.items():
        listing[name] = {"type": array.dtype.str, "shape": array.shape, "offset": _aligned(size), "crc32": _LARGEST_SUM}
        size = _aligned(size) + array.nbytes
    document = {"format": f"community-explorer {kind}", "version": version, **about, "arrays": listing}
    length = len(json.dumps({**document, "crc32": _LARGEST_SUM}))
    start = _aligned(len(MAGIC) + length + 1)
    with (
        atomic_write(path, kind=kind) as file,
        progress.steps(f"Writing {Path(path).name}", size, unit="B", show=show) as advance,
    ):
        for name, entry in listing.items():
            file.write(bytes(start + entry["offset"] - file.tell()))
            entry["crc32"] = 0
            for piece in _pieces_of(arrays[name]):
                entry["crc32"] = zlib.crc32(piece.data, entry["crc32"])
                advance(file.write(piece.data))
        file.seek(0)
        file.write(MAGIC + json.dumps({**document, "crc32": _sum_of(document)}).ljust(length).encode() + b"\n")


class ArrayFile:
    """Reads rows as they are asked for. A memory map would keep all that had been read in the process's memory."""

    def __init__(self, path: Path, kind: str, version: int) -> None:
        try:
            with path.open("rb") as file:
                self.about = _read_header(file, path, kind, version)[0]
                self.path, self._start = path, _aligned(file.tell())
        except OSError as error:
            raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from None

    def rows(self, name: str, first: int = 0, last: int | None = None) -> np.ndarray:
        entry = self.about["arrays"][name]
        (length, *row_shape), dtype = entry["shape"], np.dtype(entry["type"])
        count, width = (length if last is None else last) - first, math.prod(row_shape)
        offset = self._start + entry["offset"] + first * width * dtype.itemsize
        return np.fromfile(self.path, dtype, count * width, offset=offset).reshape(count, *row_shape)

    def is_whole(self) -> bool:
        """Whether every array has its sum."""
        with self.path.open("rb") as file:
            for entry in self.about["arrays"].values():
                size, found = math.prod(entry["shape"]) * np.dtype(entry["type"]).itemsize, 0
                file.seek(self._start + entry["offset"])
                for at in range(0, size, _PIECE):
                    found = zlib.crc32(file.read(min(_PIECE, size - at)), found)
                if found != entry["crc32"]:
                    return False
        return True


def _read_header(file: IO[bytes], path: PathLike, kind: str, version: int) -> tuple[dict[str, Any], bytes]:
    """What it says, and its bytes."""
    magic, header = file.read(len(MAGIC)), file.readline(_LONGEST_HEADER)
    if magic != MAGIC and MAGIC.startswith(magic):
        raise damaged(path, "it has no header")
    if magic != MAGIC:
        raise InputError(f"{path} is not a Community Explorer {kind}. Build one with 'community-explorer index'.")
    document = parse_versioned(header, path, kind, version)
    if "crc32" in document and document["crc32"] != _sum_of(document):  # early files have none
        raise damaged(path, "the checksum of its header differs")
    return document, magic + header


def is_array_file(path: PathLike) -> bool:
    try:
        with Path(path).expanduser().open("rb") as file:
            return file.read(len(MAGIC)) == MAGIC
    except (OSError, ValueError, RuntimeError, TypeError):
        return False


def damaged(path: PathLike, detail: str) -> InputError:
    return InputError(f"{path} is cut short or damaged ({detail}). Copy it again from its source, or rebuild it.")


def read_arrays(
    path: PathLike, kind: str, version: int, *, verify: bool = False, unread: Collection[str] = ()
) -> tuple[dict[str, Any], dict[str, np.ndarray], Mapped | None]:
    """The header, read-only views of the arrays, and what watches the file.

    Every array is checked against its sum, but those `unread` only if `verify`.
    """
    try:
        with as_path(path).open("rb") as file:
            document, header = _read_header(file, path, kind, version)
            if LOCKS_MAPPED_FILES and (not unread or os.fstat(file.fileno()).st_size < _MOST_READ_WHOLE):
                file.seek(0)
                data, mapped = frozen(np.fromfile(file, np.uint8)), None
            else:
                data, mapped = np.asarray(np.memmap(file, np.uint8, "r")), Mapped(path, file, header)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from None
    arrays = {}
    try:
        for name, entry in document["arrays"].items():
            if entry["type"] not in _TYPES or min(entry["offset"], *entry["shape"]) < 0:
                raise ValueError(f"the entry for {name} is wrong")
            start = _aligned(len(header)) + entry["offset"]
            stop = start + math.prod(entry["shape"]) * np.dtype(entry["type"]).itemsize
            if stop > len(data):
                raise ValueError(f"it has {len(data):,} bytes, and {name} ends at {stop:,}")
            if (verify or name not in unread) and zlib.crc32(data[start:stop].data) != entry["crc32"]:
                raise ValueError(f"the checksum of {name} differs")
            arrays[name] = data[start:stop].view(entry["type"]).reshape(entry["shape"])
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise damaged(path, str(error)) from None
    return document, arrays, mapped


def table_bytes(table: pa.Table) -> np.ndarray:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_file(sink, table.schema) as writer:
        writer.write_table(table.combine_chunks())
    return np.frombuffer(sink.getvalue(), np.uint8)


def table_from(data: np.ndarray) -> pa.Table:
    """A copy, so that results can still be read if something happens to the file."""
    table = pa.ipc.open_file(pa.py_buffer(data.tobytes())).read_all()
    table.validate(full=True)
    return table
