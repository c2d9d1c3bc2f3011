"""Reading a project file, and changing it in transactions."""

import os
import re
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from itertools import count
from pathlib import Path

import msgspec

from explorer.errors import InputError
from explorer.figures.options import FigureOptions
from explorer.figures.overrides import Overrides
from explorer.graph.types import PathLike
from explorer.runtime.files import SaveError, as_path, parse_versioned, write_bytes
from explorer.store.migration import from_labels, from_workbench
from explorer.store.records import ListRecord, Record, Work

VERSION = 1
_FORMAT = "community-explorer project"
_START = 4096
_SECONDS_TO_WAIT = 30  # for another notebook's transaction
Works = tuple[Work, ...]


class _Document(Record, frozen=True):
    format: str
    version: int
    data_sets: Works  # the one that was changed last comes first


class ProjectFile:
    """A transaction reads the file under a lock, and renames a whole new one over it. Reading never writes.

    A file of an earlier release is read as a project, and becomes one at the first change. If the file is deleted or
    replaced while it is open, the work that it then lacks is remembered, and written with the next change.
    """

    def __init__(self, path: PathLike) -> None:
        self.path = as_path(path).absolute()
        self.damaged_lines: list[int] = []  # of an earlier label file
        self.lacks_work = False
        self._works: Works = ()
        self._bytes = b""
        self._turn = threading.RLock()
        self.read()

    def read(self) -> Works:
        # Windows cannot replace a file while it is being read.
        with self._turn, self._locked() if os.name == "nt" and os.access(self.path, os.W_OK) else nullcontext():
            return self._catch_up()

    def change(self, change: Callable[[Works], Works]) -> None:
        """When this returns, the change is on disk. If it raises, nothing has changed."""
        with self._turn:
            if change(before := self.read()) == before and not self.lacks_work:
                return
            with self._locked():
                self._write(change(self._catch_up()))

    def create(self) -> None:
        if not self._bytes:
            with self._turn, self._locked():
                self._write(self._catch_up())

    def _catch_up(self) -> Works:
        data = _bytes_of(self.path)
        if data != self._bytes:
            works, self.damaged_lines[:] = _parse(data, self.path)
            works = tuple(_with_label_file(work, self.path) for work in works)
            self._works, self._bytes = _merged(works, self._works), data
            self.lacks_work = self._works != works
        return self._works

    def _write(self, works: Works) -> None:
        kind = _kind_of(self._bytes) or "project"
        try:
            data = msgspec.json.format(msgspec.json.encode(_Document(_FORMAT, VERSION, works)), indent=1) + b"\n"
        except UnicodeError as error:
            raise InputError(f"That is not valid Unicode text, and was not saved: {error}.") from None
        if kind != "project":
            self._keep_the_earlier_file(kind)
        write_bytes(self.path, data, kind=kind)
        _flush_folder(self.path.resolve().parent)
        self._works, self._bytes, self.lacks_work = works, data, False

    def _keep_the_earlier_file(self, kind: str) -> None:
        names = (f"{self.path.name}.bak{number or ''}" for number in count())
        spare = next(path for path in map(self.path.with_name, names) if _bytes_of(path) in (b"", self._bytes))
        write_bytes(spare, self._bytes, kind=kind)

    @contextmanager
    def _locked(self) -> Iterator[None]:
        from filelock import FileLock

        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(f"{self.path.resolve()}.lock", timeout=_SECONDS_TO_WAIT):
                yield
        except SaveError:
            raise
        except OSError as error:
            raise SaveError(
                f"Could not write to {self.path}: {error.strerror or error}. This change was not made. Check that the "
                "folder is writable and has room."
            ) from error


def _bytes_of(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            start = file.read(_START)
            return start + file.read() if b"{" in start[:8] else start  # a wrong path may lead to a huge file
    except (FileNotFoundError, NotADirectoryError):
        return b""
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from None


def _kind_of(data: bytes) -> str | None:
    found = re.search(rb'"format":\s*"community-explorer (\w+)"', data)
    return found[1].decode() if found else None


def _parse(data: bytes, path: Path) -> tuple[Sequence[Work], list[int]]:
    """The work, and the numbers of any lines that had to be passed over."""
    if not data:
        return (), []
    if _kind_of(data) is None:
        raise InputError(f"{path} is not a Community Explorer project, or is damaged. Check the path.")
    if _kind_of(data) == "labels":
        work, damaged = from_labels(data, path)
        return [work], damaged
    try:
        if _kind_of(data) == "workbench":
            works: Sequence[Work] = from_workbench(data, path)
        else:
            works = msgspec.convert(parse_versioned(data, path, "project", VERSION), _Document).data_sets
    except msgspec.ValidationError as error:
        raise InputError(f"{path} is damaged: {error}. Mend it, or restore it from a copy.") from None
    for work in works:
        owners: list[Work | ListRecord] = [work, *work.lists]
        for owner in owners:
            _check_entries(owner.pictures, Overrides.from_plain, "overrides", path)
            _check_entries(owner.figures, lambda plain: FigureOptions(**plain), "figure options", path)
    return works, []


def _check_entries(entries: dict[str, dict], read: Callable[[dict], object], kind: str, path: Path) -> None:
    for name, plain in entries.items():
        try:
            read(plain)
        except (KeyError, TypeError, ValueError, AttributeError):
            raise InputError(
                f"{path} is damaged: its {kind} {name!r} cannot be read. Mend it, or restore it from a copy."
            ) from None


def _with_label_file(work: Work, path: Path) -> Work:
    """A saved workbench may hold only a copy of the answers. The label file that it names has the later ones."""
    if work.view is None or not work.view.label_file:
        return work
    named = Path(work.view.label_file)
    places = [each for each in (named, path.parent / named) if os.path.isfile(each) and not each.samefile(path)]  # noqa: PTH113 - never raises
    others = _parse(_bytes_of(places[0]), places[0])[0] if places else ()
    of_this_data = (each for each in others if not each.fingerprints or set(each.fingerprints) & set(work.fingerprints))
    if later := next(of_this_data, None):
        work = work.merged(later)
        for theirs in later.live:
            if own := work.twin_of(theirs):
                work = work.with_list(own.with_(answers={**own.answers, **theirs.answers})).with_(latest=work.latest)
    assert work.view is not None
    return work.with_(view=work.view.with_(label_file=None))


def _merged(works: Works, remembered: Works) -> Works:
    by_key = {work.key: work for work in works}
    for work in remembered:
        by_key[work.key] = by_key[work.key].merged(work) if work.key in by_key else work
    return tuple(by_key.values())


def _flush_folder(folder: Path) -> None:
    """Or a power cut could undo the rename. Windows cannot open a folder, and needs none of this."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
