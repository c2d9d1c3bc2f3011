"""The work on one data set in a project file."""

from collections.abc import Callable

from explorer.errors import InputError, and_more
from explorer.graph.types import PathLike
from explorer.store.file import ProjectFile, Works
from explorer.store.identity import Identity
from explorer.store.records import ListRecord, Step, Work, new_key


class UnknownList(InputError, KeyError):
    """A name that no list of the project has."""

    __str__ = InputError.__str__  # a KeyError would show its message in quotes


class Store:
    """Where the file has no work that belongs to the data, `or_latest` takes its latest rather than starting anew."""

    def __init__(self, path: PathLike, identity: Identity | None, *, or_latest: bool) -> None:
        self.file, self.identity, self._or_latest = ProjectFile(path), identity, or_latest
        self._name = new_key()
        self.on_change: list[Callable[[], None]] = []
        self._key: str | None = None
        self._nothing = Work(identity.fingerprint if identity else "labels")
        self._earlier_steps = {step.name for each in self.read().lists for step in each.steps}

    def read(self) -> Work:
        return self._own(self.file.read())

    def change(self, change: Callable[[Work], Work], *, as_latest: bool = False, quietly: bool = False) -> None:
        """One transaction. `change` may be called more than once, and refuses by raising.

        With `as_latest`, the file notes this data as the last that was open even if nothing else has changed. With
        `quietly`, it is left to the caller to `announce` the change.
        """

        def of_all(works: Works) -> Works:
            before = self._own(works)
            if (after := change(before)) == before and not as_latest:
                return works
            after = self.identity.marked(after) if self.identity else after
            return (after, *(work for work in works if work.key != after.key))

        self.file.change(of_all)
        if not quietly:
            self.announce()

    def announce(self) -> None:
        for listener in self.on_change:
            listener()

    def new_step(self) -> str:
        """A name for one change, which tells that it is ours."""
        return f"{self._name}-{new_key()[:8]}"

    def step_to_undo(self, record: ListRecord) -> Step | None:
        """Our own last step, or else one from before the project was opened: never one that another makes meanwhile."""
        own = [step for step in record.steps if step.name.startswith(self._name)]
        return next(reversed(own or [step for step in record.steps if step.name in self._earlier_steps]), None)

    def _own(self, works: Works) -> Work:
        work = next((each for each in works if each.key == self._key), None)
        if work is None and self.identity is not None:
            work = self.identity.find(works)
        if work is None and self._or_latest and works:
            work = works[0]
        if work is None:
            return self._nothing
        self._key = work.key
        return work


def live_list(work: Work, key: str) -> ListRecord:
    record = work.find(key)
    assert record is not None  # lists are only ever marked as deleted
    if record.is_deleted:
        raise InputError(f"The list {record.name!r} has been deleted. Bring it back before you change it.")
    return record


def named_list(work: Work, name: str) -> ListRecord:
    if (record := work.named(" ".join(str(name).split()))) is None:
        names = [each.name for each in work.live]
        mend = f"There are: {and_more(names, 10)}." if names else "There are no lists yet."
        raise UnknownList(f"No list is named {name!r}. {mend}")
    return record
