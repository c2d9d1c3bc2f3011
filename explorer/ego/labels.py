"""A project's answers, by observer and circle."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from explorer.ego.label import Label
from explorer.ego.label_table import read_label_table
from explorer.errors import InputError, check_choice
from explorer.graph.ids import id_reference
from explorer.graph.nodes import as_list
from explorer.graph.types import NodeRef, NodeRefs, PathLike
from explorer.io.write import table_bytes
from explorer.runtime.files import as_path, write_bytes
from explorer.runtime.released import keep_released
from explorer.store.records import ANSWERS, Work, circle_list, new_key
from explorer.store.store import Store

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_CIRCLE = "My circle"


class Labels:
    """Answers of yes, no or skip, on disk. Circles are independent, so they may overlap.

    It is a view of a `Project` that needs no data. Each circle is one of the project's lists, and a list that is
    nobody's circle has the observer "(map)".

    Parameters
    ----------
    path
        A project, or the label file of an earlier release. It is made when the first answer is given.

    Attributes
    ----------
    damaged_lines
        The numbers of any lines of an earlier label file that could not be read.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.Labels("my.labels").set("ann", ["bo", "cy"], "yes")
    >>> ex.Labels("my.labels").get("ann", "yes")
    ['bo', 'cy']
    """

    def __init__(self, path: PathLike) -> None:
        self._attach(Store(path, None, or_latest=True))

    def _attach(self, store: Store) -> None:
        self._store, self.path, self.damaged_lines = store, store.file.path, store.file.damaged_lines
        self._steps: list[str] = []  # by name, since one step may touch several circles

    def _read(self) -> Work:
        work = self._store.read()
        if self._store.file.lacks_work:
            self._store.change(lambda work: work)
        return work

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
        answer = None if answer is None else check_choice("answer", answer, ANSWERS)
        self._record(Label(id_reference(observer), circle, id_reference(node), answer) for node in as_list(nodes))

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
        wanted = (id_reference(observer), circle, check_choice("answer", answer, ANSWERS))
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
        keys = (each.label_key for each in self._read().live)
        return [circle for owner, circle in keys if owner == id_reference(observer)]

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
        self._record([Label(id_reference(observer), circle, "", None)], undoable=False)

    def __iter__(self) -> Iterator[Label]:
        lists = self._read().live
        return iter([Label(*each.label_key, *said) for each in lists for said in each.answers.items() if said[1]])

    def _record(self, labels: Iterable[Label], *, undoable: bool = True) -> None:
        """Write these labels as one change."""
        labels = list(labels)
        self._write(lambda work: labels, undoable)

    def _write(self, choose: Callable[[Work], list[Label]], undoable: bool) -> None:
        """`choose` gives the labels, from the work as it is within the transaction."""
        step, is_a_step = self._store.new_step(), False

        def change(work: Work) -> Work:
            nonlocal is_a_step
            by_circle: dict[tuple[str, str], dict[str, Any]] = {}
            for label in choose(work):
                if not isinstance(label.circle, str) or not label.circle.strip():
                    raise InputError("A circle needs a name.")
                by_circle.setdefault(label[:2], {}).update({label.node: label.answer} if label.node else {})
            is_a_step = undoable and bool(by_circle)
            for key, answers in by_circle.items():
                if work.circle(*key) is None:
                    work = work.with_new(circle_list(*key, new_key()))
                record = work.circle(*key)
                assert record is not None
                work = work.with_list(record.answered(answers, step if undoable else None))
            return work

        self._store.change(change)
        self._steps += [step] * is_a_step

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
        undone: list[Label] = []

        def change(work: Work) -> Work:
            undone.clear()
            for record in work.lists:
                for step in (each for each in record.steps if each.name in self._steps[-1:]):
                    changed, accounts = record.undone(step)
                    undone.extend(Label(*record.label_key, node, step.changes[node][1]) for node in accounts)
                    work = work.with_list(changed)
            return work

        self._store.change(change)
        del self._steps[-1:]
        return undone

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
            raise InputError(f"{path} is the project file itself. Export to another name.")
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
        return merge_labels(self, read_label_table(path, observer, circle, encoding), overwrite=overwrite)


def _answers_beside(work: Work, label: Label) -> Mapping[str, str | None]:
    """Those of the label's circle."""
    record = work.circle(label.observer, label.circle)
    return record.answers if record else {}


def _restore(target: Labels, labels: Iterable[Label]) -> None:
    """Add those of a saved copy that this file has never heard of. Later changes win."""
    labels = list(labels)
    target._write(lambda work: [label for label in labels if label.node not in _answers_beside(work, label)], False)


def merge_labels(target: Labels, labels: dict[Label, str], *, overwrite: bool = False) -> int:
    """Add imported labels, each given with the place that it came from, and count them."""

    def choose(work: Work) -> list[Label]:
        own = {label: _answers_beside(work, label).get(label.node) for label in labels}
        for label, place in labels.items():
            if not overwrite and {own[label], label.answer} == {"yes", "no"}:
                raise InputError(
                    f"{place}: {label.node} has a {label.answer} in {label.circle!r}, which contradicts your "
                    "answer. Nothing was imported. Change one of them, or pass overwrite=True."
                )
        return [label for label in labels if overwrite or label.answer != "skip" or not own[label]]

    target._write(choose, True)
    return len(labels)


def labels_in(store: Store) -> Labels:
    """The answers of a project that is open already."""
    labels = Labels.__new__(Labels)
    labels._attach(store)
    return labels


keep_released(Labels, merge=merge_labels, record="_record", restore=_restore)
