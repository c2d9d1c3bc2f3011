"""Which files a Workbench uses, and saving where it is as it goes."""

from dataclasses import dataclass, replace
from pathlib import Path

from explorer.graph.types import PathLike
from explorer.runtime.files import as_path
from explorer.store.file import ProjectFile
from explorer.store.records import View, Work
from explorer.store.store import Store
from explorer_widgets.saved_view import save_copy
from explorer_widgets.session import Session
from explorer_widgets.work_folder import view_file


@dataclass(frozen=True)
class Files:
    """The Workbench's arguments. The lists live in the first of these that is given, or else in the work folder."""

    project: Path | None
    labels: Path | None
    state: Path | None

    @classmethod
    def of(cls, *paths: PathLike | None) -> "Files":
        return cls(*(None if path is None else as_path(path).absolute() for path in paths))

    @property
    def lists(self) -> Path | None:
        return self.project or self.labels or self.state

    @property
    def view(self) -> Path | None:
        return self.state or (self.project and view_file(self.project))

    @property
    def state_is_a_copy(self) -> bool:
        return self.state not in (None, self.lists)

    def for_other_data(self) -> "Files":
        """A label file was for one data set, while a project or a state file holds the work on each."""
        return replace(self, labels=None)

    def last_work(self) -> tuple[Work, Path] | None:
        """That on the data which was last open, and the file to look for that data beside."""
        for path in filter(None, (self.view, self.project)):
            if works := ProjectFile(path).read():
                return works[0], self.state or self.project or path
        return None


class ViewSaver:
    def __init__(self, files: Files, session: Session) -> None:
        assert files.view is not None
        self._files, self._session, self.path = files, session, files.view
        is_shared = files.view == session.store.file.path
        self._store = session.store if is_shared else Store(files.view, session.identity, or_latest=False)

    def read(self) -> Work:
        return self._store.read()

    def is_latest(self) -> bool:
        """Whether the file knows this data, as it is now, for the last that was open."""
        work = self._store.read()
        return self._store.file.read()[0] is work and self._session.identity.fingerprint in work.fingerprints

    def save(self, view: View) -> None:
        if self._files.state_is_a_copy:
            save_copy(self._store, view.with_(label_file=str(self._files.lists)), self._session)
        else:
            self._store.change(lambda work: work.with_(view=view), as_latest=True, quietly=True)
