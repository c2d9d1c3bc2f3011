"""Writing files so that a failure leaves the previous copy whole, and versioned JSON."""

import json
import os
import re
import secrets
import stat
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from explorer.graph.errors import InputError
from explorer.graph.types import PathLike


class SaveError(InputError, OSError):
    """A file could not be written. What was there before is untouched."""


@contextmanager
def atomic_write(path: PathLike) -> Iterator[IO[bytes]]:
    """Write beside `path`, flush to disk, then rename over it."""
    target = Path(path).expanduser().resolve()
    draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.{secrets.token_hex(4)}.draft")
    try:
        _remove_dead_drafts(target)
        with draft.open("xb") as file:
            if target.is_file():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise SaveError(
            f"Could not write {path}: {error.strerror or error}. Any earlier copy is untouched. "
            "Check that the folder exists, is writable and has room."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _remove_dead_drafts(target: Path) -> None:
    """A killed save leaves its draft behind, and an index's draft can be gigabytes."""
    import glob

    import psutil

    for draft in target.parent.glob(f".{glob.escape(target.name[:100])}.*.*.draft"):
        process = draft.name.split(".")[-3]
        if process.isdecimal() and not psutil.pid_exists(int(process)):
            draft.unlink(missing_ok=True)


def write_bytes(path: PathLike, data: bytes) -> None:
    with atomic_write(path) as file:
        file.write(data)


def write_json(path: PathLike, kind: str, version: int, content: Mapping[str, Any]) -> None:
    document = {"format": f"community-explorer {kind}", "version": version, **content}
    text = json.dumps(document, indent=1, ensure_ascii=False)
    flat_lists_on_one_line = re.sub(r"\[\n(?: +[^\[{ ].*\n)+? +\]", lambda found: re.sub(r"\n +", " ", found[0]), text)
    write_bytes(path, flat_lists_on_one_line.encode() + b"\n")


def read_json(path: PathLike, kind: str, version: int) -> dict[str, Any]:
    try:
        data = Path(path).expanduser().read_bytes()
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from None
    return parse_versioned(data, path, kind, version)


def parse_versioned(data: bytes, path: PathLike, kind: str, version: int) -> dict[str, Any]:
    """A stored JSON document, refused if it is damaged, of another kind, or newer than `version`."""
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        raise InputError(f"{path} is cut short or damaged. Restore it from a copy, or make it again.") from None
    if not isinstance(document, dict) or document.get("format") != f"community-explorer {kind}":
        raise InputError(f"{path} is not a Community Explorer {kind} file. Check the path.")
    if not isinstance(document.get("version"), int) or document["version"] > version:
        raise InputError(
            f"{path} has {kind} format version {document.get('version')}, newer than this release reads "
            f"({version}). Upgrade Community Explorer to open it."
        )
    return document
