"""Labels that are on disk as soon as they are made. docs/formats.md describes the file."""

import json
import os
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from explorer.ego.label import Label
from explorer.ego.label_table import read_label_table
from explorer.graph.errors import InputError, check_choice
from explorer.graph.ids import id_reference
from explorer.graph.nodes import as_list
from explorer.graph.types import NodeRef, NodeRefs, PathLike
from explorer.io.write import table_bytes
from explorer.runtime.files import SaveError, parse_versioned, write_bytes

if TYPE_CHECKING:
    import pandas as pd

VERSION = 1
ANSWERS = ("yes", "no", "skip")
DEFAULT_CIRCLE = "My circle"
_HEADER = json.dumps({"format": "community-explorer labels", "version": VERSION}).encode() + b"\n"


class Labels:
    """Answers of yes, no or skip, on disk. Circles are independent, so they may overlap.

    The file is a journal that is only added to, under a lock: a killed process or a second notebook loses nothing.

    Parameters
    ----------
    path
        The file. It is made when the first label is set.

    Attributes
    ----------
    damaged_lines
        The numbers of any lines that could not be read.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.Labels("my.labels").set("ann", ["bo", "cy"], "yes")
    >>> ex.Labels("my.labels").get("ann", "yes")
    ['bo', 'cy']
    """

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path).expanduser().absolute()
        self.damaged_lines: list[int] = []
        self._answers: dict[tuple[str, str, str], str | None] = {}
        self._undo: list[list[tuple[Label, str | None]]] = []
        self._read_to = self._lines = 0
        self._turn = threading.RLock()
        self._catch_up()

    def set(self, observer: NodeRef, nodes: NodeRefs, answer: str | None, *, circle: str = DEFAULT_CIRCLE) -> None:
        """Label one node or many. This is one step for `undo`.

        Parameters
        ----------
        observer
            The id of the person whose circle it is.
        nodes
            Their ids.
        answer
            "yes", "no" or "skip". None takes a label back.
        circle
            The circle's name.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Labels("my.labels").set("ann", "bo", "no", circle="Work")
        """
        answer = None if answer is None else check_choice("label", answer, ANSWERS)
        self.record(Label(id_reference(observer), circle, id_reference(node), answer) for node in as_list(nodes))

    def get(self, observer: NodeRef, answer: str, *, circle: str = DEFAULT_CIRCLE) -> list[str]:
        """The nodes that have one answer.

        Parameters
        ----------
        observer
            The id of the person whose circle it is.
        answer
            "yes", "no" or "skip".
        circle
            The circle's name.

        Returns
        -------
        list[str]
            Their ids, as text.

        Examples
        --------
        >>> import explorer as ex
        >>> labels = ex.Labels("my.labels")
        >>> labels.set("ann", "bo", "yes")
        >>> labels.get("ann", "yes")
        ['bo']
        """
        wanted = (id_reference(observer), circle, answer)
        return [label.node for label in self if (label.observer, label.circle, label.answer) == wanted]

    def circles(self, observer: NodeRef) -> list[str]:
        """An observer's circles.

        Parameters
        ----------
        observer
            The id of the person whose circle it is.

        Returns
        -------
        list[str]
            Their names, oldest first.

        Examples
        --------
        >>> import explorer as ex
        >>> labels = ex.Labels("my.labels")
        >>> labels.set("ann", "bo", "yes")
        >>> labels.circles("ann")
        ['My circle']
        """
        with self._turn:
            self._catch_up()
            return list(dict.fromkeys(circle for owner, circle, _ in self._answers if owner == id_reference(observer)))

    def add_circle(self, observer: NodeRef, circle: str) -> None:
        """Name a circle that has no labels yet.

        Parameters
        ----------
        observer
            The id of the person whose circle it is.
        circle
            The circle's name.

        Examples
        --------
        >>> import explorer as ex
        >>> labels = ex.Labels("my.labels")
        >>> labels.add_circle("ann", "Work")
        >>> labels.circles("ann")
        ['Work']
        """
        self.record([Label(id_reference(observer), circle, "", None)], undoable=False)

    def __iter__(self) -> Iterator[Label]:
        with self._turn:
            self._catch_up()
            return iter([Label(*key, answer) for key, answer in self._answers.items() if answer])

    def record(self, labels: Iterable[Label], *, undoable: bool = True) -> None:
        """Internal: write these labels as one change."""
        labels = list(labels)
        if any(not isinstance(label.circle, str) or not label.circle.strip() for label in labels):
            raise InputError("A circle needs a name.")
        if labels:
            with self._locked():
                before = [(label, self._answers.get(label.key)) for label in labels]
                self._append(labels)
                if undoable:
                    self._undo.append(before)

    def restore(self, labels: Iterable[Label]) -> None:
        """Internal: add those of a saved copy that this file has never heard of. Later changes win."""
        self._catch_up()
        self.record([label for label in labels if label.key not in self._answers], undoable=False)

    def undo(self) -> list[Label]:
        """Take back the last step made through this object, except where another has changed the label since.

        Returns
        -------
        list[Label]
            The labels that were taken back.

        Examples
        --------
        >>> import explorer as ex
        >>> labels = ex.Labels("my.labels")
        >>> labels.set("ann", "bo", "yes")
        >>> [label.node for label in labels.undo()]
        ['bo']
        """
        if not self._undo:
            return []
        with self._locked():
            step = [(label, before) for label, before in self._undo[-1] if self._answers.get(label.key) == label.answer]
            self._append([label._replace(answer=before) for label, before in step])
            self._undo.pop()
        return [label for label, _ in step]

    def to_frame(self) -> "pd.DataFrame":
        """All labels as a table.

        Returns
        -------
        DataFrame
            Observer, circle, id and label.

        Examples
        --------
        >>> import explorer as ex
        >>> labels = ex.Labels("my.labels")
        >>> labels.set("ann", "bo", "yes")
        >>> labels.to_frame()
          observer     circle  id label
        0      ann  My circle  bo   yes
        """
        import pandas as pd

        return pd.DataFrame(list(self), columns=["observer", "circle", "id", "label"])

    def export_csv(self, path: PathLike) -> None:
        """Write `to_frame` as CSV, which `import_csv` reads.

        Parameters
        ----------
        path
            Where to write it.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Labels("my.labels").export_csv("labels.csv")
        """
        write_bytes(path, table_bytes(self.to_frame(), "csv"))

    def import_csv(
        self,
        path: PathLike,
        *,
        observer: NodeRef | None = None,
        circle: str = DEFAULT_CIRCLE,
        overwrite: bool = False,
        encoding: str | None = None,
    ) -> int:
        """Add all of a file's labels, or none if one is bad.

        Parameters
        ----------
        path
            A CSV file with the columns of `to_frame`.
        observer
            Stands in for a missing column of observers.
        circle
            Stands in for a missing column of circles.
        overwrite
            Let the file contradict your own labels.
        encoding
            The file's code page, such as "cp1250", if it is not Unicode.

        Returns
        -------
        int
            How many labels the file holds.

        Examples
        --------
        >>> import explorer as ex
        >>> labels = ex.Labels("my.labels")
        >>> labels.set("ann", "bo", "yes")
        >>> labels.export_csv("labels.csv")
        >>> ex.Labels("other.labels").import_csv("labels.csv")
        1
        """
        return self.merge(read_label_table(path, observer, circle, encoding), overwrite=overwrite)

    def merge(self, labels: dict[Label, str], *, overwrite: bool = False) -> int:
        """Internal: add imported labels, each given with the place that it came from, and count them."""
        self._catch_up()
        for label, place in labels.items():
            if not overwrite and {self._answers.get(label.key), label.answer} == {"yes", "no"}:
                raise InputError(
                    f"{place}: {label.node} is labelled {label.answer} in {label.circle!r}, which contradicts your "
                    "label. Nothing was imported. Change one of them, or pass overwrite=True."
                )
        self.record(
            label for label in labels if overwrite or label.answer != "skip" or not self._answers.get(label.key)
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
            after_a_torn_line = b"\n" if file.tell() > self._read_to else b""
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
                label.answer in (*ANSWERS, None) and all(isinstance(text, str) for text in label.key) for label in step
            ):
                raise ValueError
        except (ValueError, TypeError, RecursionError):
            self.damaged_lines.append(self._lines)
            return
        self._answers.update({label.key: label.answer for label in step})
