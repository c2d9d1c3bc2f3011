"""One file of named arrays behind a JSON header, which opens by memory map. docs/formats.md has the layout."""

import json
import math
import os
import zlib
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from explorer.graph.adjacency import frozen
from explorer.graph.errors import InputError
from explorer.graph.types import PathLike
from explorer.runtime import progress
from explorer.runtime.files import as_path, atomic_write, parse_versioned
from explorer.runtime.mapped import Mapped

MAGIC = b"community-explorer arrays\n"
_ALIGNMENT = 4096
_LONGEST_HEADER = 64 << 20
_TYPES = ("<u4", "<u2", "<i4", "<i8", "|u1", "|b1")
LOCKS_MAPPED_FILES = os.name == "nt"  # so that one could not be built again while it is open
_MOST_READ_WHOLE = 1 << 30
_PIECE = 32 << 20


def _aligned(size: int) -> int:
    return -(-size // _ALIGNMENT) * _ALIGNMENT


def _bytes_of(array: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(array).reshape(-1).view(np.uint8)


def _sum_of(header: Mapping[str, Any]) -> int:
    return zlib.crc32(json.dumps({name: value for name, value in header.items() if name != "crc32"}).encode())


def write_arrays(
    path: PathLike, kind: str, version: int, about: Mapping[str, Any], arrays: Mapping[str, np.ndarray]
) -> None:
    listing, size = {}, 0
    for name, array in arrays.items():
        offset = _aligned(size)
        listing[name] = {
            "type": array.dtype.str,
            "shape": array.shape,
            "offset": offset,
            "crc32": zlib.crc32(_bytes_of(array).data),
        }
        size = offset + array.nbytes
    document = {"format": f"community-explorer {kind}", "version": version, **about, "arrays": listing}
    header = MAGIC + json.dumps({**document, "crc32": _sum_of(document)}).encode() + b"\n"
    start = _aligned(len(header))
    with atomic_write(path, kind=kind) as file, progress.steps(f"Writing {Path(path).name}", size, unit="B") as advance:
        file.write(header)
        for name, array in arrays.items():
            file.write(bytes(start + listing[name]["offset"] - file.tell()))  # type: ignore[operator]
            for at in range(0, array.nbytes, _PIECE):
                advance(file.write(_bytes_of(array)[at : at + _PIECE].data))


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
            magic, header = file.read(len(MAGIC)), file.readline(_LONGEST_HEADER)
            if magic != MAGIC and MAGIC.startswith(magic):
                raise damaged(path, "it has no header")
            if magic != MAGIC:
                raise InputError(
                    f"{path} is not a Community Explorer {kind}. Build one with 'community-explorer index'."
                )
            document = parse_versioned(header, path, kind, version)
            if LOCKS_MAPPED_FILES and (not unread or os.fstat(file.fileno()).st_size < _MOST_READ_WHOLE):
                file.seek(0)
                data, mapped = frozen(np.fromfile(file, np.uint8)), None
            else:
                data, mapped = np.asarray(np.memmap(file, np.uint8, "r")), Mapped(path, file, magic + header)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from None
    arrays = {}
    try:
        if "crc32" in document and document["crc32"] != _sum_of(document):  # early files have none
            raise ValueError("the checksum of its header differs")
        for name, entry in document["arrays"].items():
            if entry["type"] not in _TYPES or min(entry["offset"], *entry["shape"]) < 0:
                raise ValueError(f"the entry for {name} is wrong")
            start = _aligned(len(MAGIC) + len(header)) + entry["offset"]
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
