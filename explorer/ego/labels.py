"""Labels that are on disk as soon as they are made. docs/formats.md describes the file."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from explorer.ego.journal import ANSWERS, Journal
from explorer.ego.label import Label
from explorer.ego.label_table import read_label_table
from explorer.graph.errors import InputError, check_choice
from explorer.graph.ids import id_reference
from explorer.graph.nodes import as_list
from explorer.graph.types import NodeRef, NodeRefs, PathLike
from explorer.io.write import table_bytes
from explorer.runtime.files import as_path, write_bytes

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_CIRCLE = "My circle"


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
        self.path = as_path(path).absolute()
        self._journal = Journal(self.path)
        self._undo: list[list[tuple[Label, str | None]]] = []
        self.damaged_lines = self._journal.damaged_lines
        self._journal.answers()  # refuses a file of another kind now

    def __reduce__(self) -> tuple[type, tuple[Path]]:
        return type(self), (self.path,)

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
        wanted = (id_reference(observer), circle, check_choice("label", answer, ANSWERS))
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
        keys = self._journal.answers()
        return list(dict.fromkeys(circle for owner, circle, _ in keys if owner == id_reference(observer)))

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
        return iter([Label(*key, answer) for key, answer in self._journal.answers().items() if answer])

    def record(self, labels: Iterable[Label], *, undoable: bool = True) -> None:
        """Internal: write these labels as one change."""
        labels = list(labels)
        if any(not isinstance(label.circle, str) or not label.circle.strip() for label in labels):
            raise InputError("A circle needs a name.")
        if labels:
            with self._journal.locked() as answers:
                before = [(label, answers.get(label.key)) for label in labels]
                self._journal.append(labels)
                if undoable:
                    self._undo.append(before)

    def restore(self, labels: Iterable[Label]) -> None:
        """Internal: add those of a saved copy that this file has never heard of. Later changes win."""
        answers = self._journal.answers()
        self.record([label for label in labels if label.key not in answers], undoable=False)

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
        with self._journal.locked() as answers:
            step = [(label, before) for label, before in self._undo[-1] if answers.get(label.key) == label.answer]
            self._journal.append([label._replace(answer=before) for label, before in step])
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
        if as_path(path).resolve() == self.path.resolve():
            raise InputError(f"{path} is the label file itself. Export to another name.")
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
        answers = self._journal.answers()
        for label, place in labels.items():
            if not overwrite and {answers.get(label.key), label.answer} == {"yes", "no"}:
                raise InputError(
                    f"{place}: {label.node} is labelled {label.answer} in {label.circle!r}, which contradicts your "
                    "label. Nothing was imported. Change one of them, or pass overwrite=True."
                )
        self.record(label for label in labels if overwrite or label.answer != "skip" or not answers.get(label.key))
        return len(labels)
