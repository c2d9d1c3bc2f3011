"""The user's work as plain values that never change. Accounts are given by their ids as text.

Nothing is ever removed from them: a withdrawn answer is None and a deleted list is marked. Two copies can therefore be
merged without losing an answer, or bringing one back.
"""

import secrets
from collections.abc import Container, Mapping
from typing import Any, Literal, Self, TypeAlias

from msgspec import Struct
from msgspec.structs import replace

Answer: TypeAlias = Literal["yes", "no", "skip"]
ANSWERS: tuple[Answer, ...] = ("yes", "no", "skip")
MAP_OBSERVER = "(map)"  # `Labels` shows a list that is nobody's circle under this observer
ALL_PICTURES, MAP_GROUPS = "everywhere", "groups in map"  # keys of `Work.pictures` and `ListRecord.pictures`
MAP_FIGURE = "map"  # the key of a list's own map in `ListRecord.figures`
_MOST_STEPS = 200


def new_key() -> str:
    return secrets.token_hex(8)


class Record(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    def with_(self, **changes: Any) -> Self:
        return replace(self, **changes)


class Step(Record, frozen=True):
    """One change that can be undone: each account's answer before and after."""

    name: str
    changes: dict[str, tuple[Answer | None, Answer | None]]


class Member(Record, frozen=True, array_like=True):
    """One account of a kept list. `by` is "seed", "label", "selection", or the method that chose it."""

    account: str
    by: str
    confidence: float | None = None


class ListRecord(Record, frozen=True):
    key: str  # stays the same when the list is renamed
    name: str
    seeds: tuple[str, ...] = ()
    answers: dict[str, Answer | None] = {}
    excluded: tuple[str, ...] = ()
    notes: dict[str, str] = {}
    evidence: tuple[str, ...] = ()
    cut: int | None = None
    kept: tuple[Member, ...] | None = None
    pictures: dict[str, dict[str, Any]] = {}  # `Overrides.plain`, by what they apply to
    figures: dict[str, dict[str, Any]] = {}  # `FigureOptions.to_dict`, by the figure that they compose
    spot_check: dict[str, Any] | None = None
    circle: tuple[str, str] | None = None  # the observer and the circle under which `Labels` shows it
    first_seeds: tuple[str, ...] = ()  # those that the Map began it with
    has_sides: bool = False  # in a bipartite graph, whether every first-column account is written "source:ID"
    steps: tuple[Step, ...] = ()
    is_deleted: bool = False

    @property
    def observer(self) -> str | None:
        """Whose circle it is, if it is one."""
        return self.circle[0] if self.circle and self.circle[0] != MAP_OBSERVER else None

    @property
    def label_key(self) -> tuple[str, str]:
        return self.circle or (MAP_OBSERVER, self.name)

    @property
    def standing_seeds(self) -> list[str]:
        """A no outweighs a seed for as long as it stands."""
        return [account for account in self.seeds if self.answers.get(account) != "no"]

    @property
    def positives(self) -> list[str]:
        """The seeds, and then the yeses."""
        return list(dict.fromkeys([*self.standing_seeds, *self.said("yes")]))

    @property
    def accounts(self) -> list[str]:
        """Everyone whom the user has said something about."""
        answered = (account for account, answer in self.answers.items() if answer)
        noted = (account for account, note in self.notes.items() if note)
        kept = (member.account for member in self.kept or ())
        return list(dict.fromkeys([*self.seeds, *answered, *self.excluded, *noted, *kept]))

    def said(self, answer: Answer) -> list[str]:
        return [account for account, own in self.answers.items() if own == answer]

    def answered(self, answers: Mapping[str, Answer | None], step: str | None) -> Self:
        """With these answers, as a step of that name. With no name, they cannot be undone."""
        changes = {account: (self.answers.get(account), answer) for account, answer in answers.items()}
        steps = (*self.steps, Step(step, changes))[-_MOST_STEPS:] if step and changes else self.steps
        return self.with_(answers={**self.answers, **answers}, steps=steps)

    def undone(self, step: Step) -> tuple[Self, list[str]]:
        """Without that step, and whom it was about. An answer that has been changed since then stays."""
        back = {account: was for account, (was, now) in step.changes.items() if self.answers.get(account) == now}
        steps = tuple(each for each in self.steps if each is not step)
        return self.with_(answers={**self.answers, **back}, steps=steps), list(back)

    def merged(self, copy: "ListRecord") -> Self:
        """With whatever the copy has that this list has never heard of."""
        return self.with_(
            answers=_with_unheard(self.answers, copy.answers),
            notes=_with_unheard(self.notes, copy.notes),
            pictures=_with_unheard(self.pictures, copy.pictures),
            figures=_with_unheard(self.figures, copy.figures),
        )


class Sample(Record, frozen=True):
    """Enough of a data set to know it again after it has changed."""

    n_accounts: int
    links: tuple[tuple[str, str], ...] = ()
    followers: dict[str, int] = {}  # of its best-known accounts


class View(Record, frozen=True):
    """Where a Workbench was. `seeds` and `excluded` are given if they are not those of a stored list."""

    tab: str = "map"
    tabs: dict[str, dict[str, Any]] = {}
    list_key: str | None = None
    seeds: tuple[str, ...] | None = None
    excluded: tuple[str, ...] | None = None
    selection: tuple[str, ...] = ()
    given_seeds: tuple[str, ...] = ()  # those that its cell asked for
    label_file: str | None = None  # where the lists live, if this file has only a copy of them


class Work(Record, frozen=True):
    """All that was done on one data set."""

    key: str
    origin: dict[str, Any] | None = None  # how to open the data again
    fingerprints: tuple[str, ...] = ()  # of each version of the data that was worked on; the last is that of `origin`
    sample: Sample | None = None
    lists: tuple[ListRecord, ...] = ()
    latest: str | None = None  # the key of the list that was changed last
    pictures: dict[str, dict[str, Any]] = {}  # the edits that belong to no one list
    figures: dict[str, dict[str, Any]] = {}  # and the options of such figures
    view: View | None = None

    @property
    def live(self) -> list[ListRecord]:
        return [each for each in self.lists if not each.is_deleted]

    @property
    def latest_first(self) -> list[ListRecord]:
        """The live lists: the one that was changed last, and then from the newest."""
        newest_first = self.live[::-1]
        return sorted(newest_first, key=lambda each: each.key != self.latest)

    def find(self, key: str | None) -> ListRecord | None:
        return next((each for each in self.lists if each.key == key), None)

    def named(self, name: str) -> ListRecord | None:
        return next((each for each in self.live if each.name == name), None)

    def circle(self, observer: str, circle: str) -> ListRecord | None:
        return next((each for each in self.live if each.label_key == (observer, circle)), None)

    def unused_name(self, name: str) -> str:
        return _unused(name, {each.name for each in self.live})

    def with_list(self, record: ListRecord) -> Self:
        """With this list in place of the one of the same key."""
        if (before := self.find(record.key)) == record:
            return self
        lists = [record if each is before else each for each in self.lists] if before else [*self.lists, record]
        return self.with_(lists=tuple(lists), latest=record.key)

    def with_new(self, record: ListRecord) -> Self:
        """With one more live list, under another name if its own is taken."""
        if record.circle:
            observer, circle = record.circle
            taken = {each.label_key[1] for each in self.live if each.label_key[0] == observer}
            record = record.with_(circle=(observer, _unused(circle, taken)))
        return self.with_list(record.with_(name=self.unused_name(record.name), is_deleted=False))

    def without(self, record: ListRecord) -> Self:
        """With this list marked as deleted. It goes last, so that the order of the deleted lists is known."""
        others = (each for each in self.lists if each.key != record.key)
        return self.with_(lists=(*others, record.with_(is_deleted=True)))

    def undeleted(self, key: str) -> Self:
        record = self.find(key)
        return self.with_new(record) if record and record.is_deleted else self

    def with_kept(self, record: ListRecord, kept: tuple[Member, ...] | None) -> Self:
        """With these as the list's kept members. Any that it had before stay, as a deleted list."""
        work = self
        if record.kept not in (None, kept):
            earlier = record.with_(key=new_key(), name=f"{record.name}, as it was kept", circle=None, steps=())
            work = work.without(earlier)
        return work.with_list(record.with_(kept=kept))

    def twin_of(self, record: ListRecord) -> ListRecord | None:
        """The same list, as this copy of the work has it."""
        return self.find(record.key) or (self.circle(*record.circle) if record.circle else None)

    def merged(self, copy: "Work") -> Self:
        """With whatever the copy has that this has never heard of."""
        work = self
        for theirs in copy.lists:
            if own := work.twin_of(theirs) if not theirs.is_deleted else work.find(theirs.key):
                work = work.with_list(own.merged(theirs))
            else:
                work = work.with_list(theirs) if theirs.is_deleted else work.with_new(theirs)
        return work.with_(
            latest=self.latest or copy.latest,
            pictures=_with_unheard(self.pictures, copy.pictures),
            figures=_with_unheard(self.figures, copy.figures),
        )


def circle_list(observer: str, circle: str, key: str) -> ListRecord:
    """An empty list for what `Labels` calls a circle. The Map used to file answers under "Around" and a seed."""
    if observer != MAP_OBSERVER:
        return ListRecord(key, f"{circle} (friends of {observer})", circle=(observer, circle))
    seeds = (circle.removeprefix("Around "),) if circle.startswith("Around ") else ()
    return ListRecord(key, circle, seeds, circle=(observer, circle), first_seeds=seeds)


def _with_unheard(own: dict[str, Any], theirs: dict[str, Any]) -> dict[str, Any]:
    unheard = {key: value for key, value in theirs.items() if key not in own}
    return {**own, **unheard} if unheard else own


def _unused(name: str, taken: Container[str]) -> str:
    number, unused = 1, name
    while unused in taken:
        number += 1
        unused = f"{name} ({number})"
    return unused
