"""Writing files so that a failure leaves the previous copy whole, and versioned JSON."""

import json
import os
import re
import secrets
import stat
from collections.abc import Container, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, TypeAlias

from explorer.errors import InputError, shorten

PathLike: TypeAlias = str | os.PathLike[str]


class SaveError(InputError, OSError):
    """A file could not be written. What was there before is untouched."""


@contextmanager
def atomic_write(path: PathLike, *, kind: str = "") -> Iterator[IO[bytes]]:
    """Write beside `path`, flush to disk, then rename over it. `kind` is that of one of our stored formats."""
    check_not_stored_work(path, unless=(kind,))
    target = as_path(path).resolve()
    draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.{secrets.token_hex(4)}.draft")
    try:
        _remove_dead_drafts(target)
        with draft.open("xb") as file:
            if target.is_file():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        _put_in_place(draft, target)
    except SaveError:
        raise
    except OSError as error:
        raise SaveError(
            f"Could not write {path}: {error.strerror or error}. Any earlier copy is untouched. "
            "Check that the folder exists, is writable and has room."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()


def check_not_an_input(path: PathLike, inputs: Iterable[PathLike]) -> None:
    """Refuse to write over a file that was read, whether by a link, a relative path or another letter case."""
    target = as_path(path)
    for source in inputs if os.path.isfile(target) else ():  # noqa: PTH113 - never raises
        with suppress(OSError):
            if target.samefile(source):
                raise InputError(f"{path} is one of the inputs, and is not written over. Choose another name.")


def check_not_stored_work(path: PathLike, *, unless: Container[str] = ()) -> None:
    """Refuse to write over a project, an index or other stored work, `unless` it is with another of such a kind."""
    head = b""
    with suppress(OSError):
        if as_path(path).is_file():
            with as_path(path).open("rb") as file:
                head = file.read(200)
    found = re.match(rb'(?:community-explorer arrays\n)?\{\s*"format": "community-explorer (\w+)', head)
    if found and (kind := found[1].decode()) not in unless:
        raise InputError(f"{path} is a Community Explorer {kind} file, and is not written over. Choose another name.")


def as_path(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path) or not Path(path).name:
        raise InputError(f"Expected the path of a file, not {shorten(repr(path))}.")
    return Path(os.path.expanduser(path))  # noqa: PTH111 - Path.expanduser raises on "~$book.xlsx"


def _put_in_place(draft: Path, target: Path) -> None:
    """Windows will not replace a file that some program has open. The new one may have taken hours, so it is kept."""
    try:
        draft.replace(target)
    except PermissionError:
        spare = draft.replace(target.with_name(f"{target.stem}.new-{secrets.token_hex(2)}{target.suffix}"))
        raise SaveError(
            f"{target} is in use and cannot be replaced, so the new file is {spare.name} beside it. "
            "Close whatever has it open, such as a notebook's kernel or Excel, and rename the new one."
        ) from None


def _remove_dead_drafts(target: Path) -> None:
    """A killed save leaves its draft behind, and an index's draft can be gigabytes."""
    import glob

    import psutil

    for draft in target.parent.glob(f".{glob.escape(target.name[:100])}.*.*.draft"):
        process = draft.name.split(".")[-3]
        if process.isdecimal() and not psutil.pid_exists(int(process)):
            draft.unlink(missing_ok=True)


def write_bytes(path: PathLike, data: bytes, *, kind: str = "") -> None:
    with atomic_write(path, kind=kind) as file:
        file.write(data)


def write_json(path: PathLike, kind: str, version: int, content: Mapping[str, Any]) -> None:
    document = {"format": f"community-explorer {kind}", "version": version, **content}
    text = json.dumps(document, indent=1, ensure_ascii=False)
    flat_lists_on_one_line = re.sub(r"\[\n(?: +[^\[{ ].*\n)+? +\]", lambda found: re.sub(r"\n +", " ", found[0]), text)
    write_bytes(path, flat_lists_on_one_line.encode() + b"\n", kind=kind)


def read_json(path: PathLike, kind: str, version: int) -> dict[str, Any]:
    try:
        data = as_path(path).read_bytes()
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
