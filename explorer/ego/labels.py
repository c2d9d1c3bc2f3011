"""Labels that are on disk as soon as they are made. docs/formats.md describes the file."""

import json
import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from explorer.graph.errors import InputError, check_choice
from explorer.graph.ids import id_reference
from explorer.graph.nodes import as_list
from explorer.io.write import table_bytes
from explorer.runtime.files import PathLike, SaveError, parse_versioned, write_bytes

if TYPE_CHECKING:
    import pandas as pd

VERSION = 1
ANSWERS = ("yes", "no", "skip")
DEFAULT_CIRCLE = "My circle"
_HEADER = json.dumps({"format": "community-explorer labels", "version": VERSION}).encode() + b"\n"


class Label(NamedTuple):
    """Ids are text. An `answer` of None takes a label back; an empty `node` just names a circle."""

    observer: str
    circle: str
    node: str
    answer: str | None


class Labels:
    """Yes, no or skip for (observer, circle, node). Circles are independent, so they may overlap.

    The file is a journal that is only added to, under a lock: a killed process or a second notebook loses nothing.
    `damaged_lines` lists any lines that could not be read.
    """

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path).expanduser().absolute()
        self.damaged_lines: list[int] = []
        self._answers: dict[tuple[str, str, str], str | None] = {}
        self._undo: list[list[tuple[Label, str | None]]] = []
        self._read_to = self._lines = 0
        self._turn = threading.RLock()
        self._catch_up()

    def set(self, observer: Any, nodes: Any, answer: str | None, *, circle: str = DEFAULT_CIRCLE) -> None:
        """Label one node or many. This is one step for `undo`."""
        answer = None if answer is None else check_choice("label", answer, ANSWERS)
        self.record(Label(id_reference(observer), circle, id_reference(node), answer) for node in as_list(nodes))

    def get(self, observer: Any, answer: str, *, circle: str = DEFAULT_CIRCLE) -> list[str]:
        """The ids, as text, that have this answer."""
        wanted = (id_reference(observer), circle, answer)
        return [label.node for label in self if (label.observer, label.circle, label.answer) == wanted]

    def circles(self, observer: Any) -> list[str]:
        with self._turn:
            self._catch_up()
            return list(dict.fromkeys(circle for owner, circle, _ in self._answers if owner == id_reference(observer)))

    def add_circle(self, observer: Any, circle: str) -> None:
        self.record([Label(id_reference(observer), circle, "", None)], undoable=False)

    def __iter__(self) -> Iterator[Label]:
        with self._turn:
            self._catch_up()
            return iter([Label(*key, answer) for key, answer in self._answers.items() if answer])

    def record(self, labels: Iterable[Label], *, undoable: bool = True) -> None:
        labels = list(labels)
        if any(not isinstance(label.circle, str) or not label.circle.strip() for label in labels):
            raise InputError("A circle needs a name.")
        if labels:
            with self._locked():
                before = [(label, self._answers.get(label[:3])) for label in labels]
                self._append(labels)
                self._undo += [before] * undoable

    def restore(self, labels: Iterable[Label]) -> None:
        """Add those of a saved copy that this file has never heard of. Later changes win."""
        self._catch_up()
        self.record([label for label in labels if label[:3] not in self._answers], undoable=False)

    def undo(self) -> list[Label]:
        """Take back the last step made through this object, except where another has changed the label since."""
        if not self._undo:
            return []
        with self._locked():
            step = [(label, before) for label, before in self._undo[-1] if self._answers.get(label[:3]) == label.answer]
            self._append([label._replace(answer=before) for label, before in step])
            self._undo.pop()
        return [label for label, _ in step]

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(list(self), columns=["observer", "circle", "id", "label"])

    def export_csv(self, path: PathLike) -> None:
        write_bytes(path, table_bytes(self.to_frame(), "csv"))

    def import_csv(
        self, path: PathLike, *, observer: Any = None, circle: str = DEFAULT_CIRCLE, overwrite: bool = False
    ) -> int:
        """Add all of a file's labels, or none if one is bad. `observer` and `circle` stand in for missing columns."""
        from explorer.ego.label_table import read_label_table

        return self.merge(read_label_table(path, observer, circle), overwrite=overwrite)

    def merge(self, labels: dict[Label, str], *, overwrite: bool = False) -> int:
        """`labels` gives the place that each came from, for messages."""
        self._catch_up()
        for label, place in labels.items():
            if not overwrite and {self._answers.get(label[:3]), label.answer} == {"yes", "no"}:
                raise InputError(
                    f"{place}: {label.node} is labelled {label.answer} in {label.circle!r}, which contradicts your "
                    "label. Nothing was imported. Change one of them, or pass overwrite=True."
                )
        self.record(
            label for label in labels if overwrite or label.answer != "skip" or not self._answers.get(label[:3])
        )
        return len(labels)

    @contextmanager
    def _locked(self) -> Iterator[None]:
        from filelock import FileLock

        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self._turn, FileLock(f"{self.path}.lock", timeout=30):
                self._catch_up()
                yield
        except OSError as error:
            raise SaveError(
                f"Could not write the label to {self.path}: {error.strerror or error}. Earlier labels are safe."
            ) from error

    def _append(self, labels: list[Label]) -> None:
        """A step is one line, so it is there whole or not at all."""
        if not self.path.exists() or not self.path.stat().st_size:
            write_bytes(self.path, _HEADER)
            self._catch_up()
        with self.path.open("ab") as file:
            after_a_torn_line = b"\n" * (file.tell() > self._read_to)
            file.write(after_a_torn_line + json.dumps(labels, ensure_ascii=False).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())
        self._catch_up()

    def _catch_up(self) -> None:
        with self._turn:
            try:
                with self.path.open("rb") as file:
                    if file.seek(0, os.SEEK_END) < self._read_to:  # replaced by a shorter file
                        self._read_to = self._lines = 0
                    file.seek(self._read_to)
                    new = file.readlines()
            except FileNotFoundError:
                return
            except OSError as error:
                raise InputError(f"Cannot open {self.path}: {error.strerror}. Check the path.") from None
            for line in new:
                if not self._lines:
                    parse_versioned(line, self.path, "labels", VERSION)
                if not line.endswith(b"\n"):
                    break
                self._read_to, self._lines = self._read_to + len(line), self._lines + 1
                if self._lines > 1 and line.strip():
                    self._apply(line)

    def _apply(self, line: bytes) -> None:
        try:
            step = [Label(*fields) for fields in json.loads(line)]
            if not all(
                label.answer in (*ANSWERS, None) and all(isinstance(text, str) for text in label[:3]) for label in step
            ):
                raise ValueError
        except (ValueError, TypeError, RecursionError):
            self.damaged_lines.append(self._lines)
            return
        self._answers.update({label[:3]: label.answer for label in step})
