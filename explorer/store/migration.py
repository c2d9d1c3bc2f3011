"""The label files and saved workbenches of earlier releases, as a project's work."""

import hashlib
import json
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import msgspec

from explorer.errors import InputError
from explorer.graph.types import PathLike
from explorer.runtime.files import parse_versioned
from explorer.store.records import MAP_OBSERVER, Answer, ListRecord, Member, View, Work, circle_list

LABELS_VERSION, WORKBENCH_VERSION = 1, 3
_Label = tuple[str, str, str, Answer | None]  # observer, circle, account and answer
_OF_FRIENDS = "groups in friends"
_RENAMED_KINDS = {"Labelled yes": "Answered yes", "Labelled no": "Answered no"}
_NOW_IN_LISTS = ("anchor", "answers", "labels", "label_file")  # these were among a tab's settings


class _Kept(msgspec.Struct):
    accounts: list[str]
    n_in: int = msgspec.field(name="in")
    by: list[str]


class _Answers(msgspec.Struct):
    """What the Map's or the Friends tab's settings held of the user's work."""

    anchor: str | None = None
    answers: dict[str, Answer] = {}
    evidence: tuple[str, ...] = ()
    labels: list[_Label] = []
    label_file: str | None = None


class _Workbench(msgspec.Struct):
    """Each version only added entries, so an earlier file reads as one without them."""

    data: dict[str, Any] | None
    seeds: tuple[str, ...]
    excluded: tuple[str, ...]
    selection: tuple[str, ...]
    tab: str
    tabs: dict[str, dict[str, Any]]
    fingerprint: str | None = None
    edits: dict[str, dict[str, Any]] = {}
    kept: dict[str, _Kept] = {}
    others: "list[_Workbench]" = []


def from_labels(data: bytes, path: PathLike) -> tuple[Work, list[int]]:
    """The work in a label file, and the numbers of its lines that cannot be read."""
    header, *lines = data.split(b"\n")
    parse_versioned(header, path, "labels", LABELS_VERSION)
    labels, damaged = [], []
    for number, line in enumerate(lines, 2):
        try:
            labels += msgspec.json.decode(line, type=list[_Label]) if line.strip() else []
        except (msgspec.MsgspecError, UnicodeError, RecursionError):
            damaged.append(number)
    lists = _lists_of(labels)
    return _work_with(Work("labels"), lists.values()), damaged


def from_workbench(data: bytes, path: PathLike) -> list[Work]:
    """The work on each data set, the last open first."""
    try:
        saved = msgspec.convert(parse_versioned(data, path, "workbench", WORKBENCH_VERSION), _Workbench)
        return [_work_of(each, each.fingerprint or f"workbench {at}") for at, each in enumerate([saved, *saved.others])]
    except msgspec.ValidationError as error:
        raise InputError(f"{path} is damaged: {error}. Mend it, or start a new file.") from None


def _key_of(*content: object) -> str:
    """The same whenever the same file is read, so that its lists are not taken in twice."""
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]


def _lists_of(labels: Iterable[_Label]) -> dict[tuple[str, str], ListRecord]:
    answers: dict[tuple[str, str], dict[str, Answer | None]] = {}
    for observer, circle, account, answer in labels:
        own = answers.setdefault((observer, circle), {})
        if account:  # a label about nobody just names a circle
            own[account] = answer
    return {key: circle_list(*key, _key_of(*key)).with_(answers=own) for key, own in answers.items()}


def _work_with(work: Work, lists: Iterable[ListRecord]) -> Work:
    for record in lists:
        work = work.with_new(record)
    return work


def _work_of(saved: _Workbench, key: str) -> Work:
    of_map, of_friends = (msgspec.convert(saved.tabs.get(tab, {}), _Answers) for tab in ("map", "friends"))
    anchor = of_map.anchor or next(iter(saved.seeds), None)
    # These name a search, whether or not it has answers: the open one, and each in which a node was moved.
    anchors = [*filter(None, [anchor]), *(name.partition(" around ")[2] for name in saved.edits if _is_of_map(name))]
    named: list[_Label] = [(MAP_OBSERVER, f"Around {each}", "", None) for each in anchors if each]
    answered: list[_Label] = [(MAP_OBSERVER, f"Around {anchor}", *each) for each in of_map.answers.items()]
    lists = _lists_of([*named, *of_friends.labels, *answered])
    for label_key, record in lists.items():
        if record.first_seeds:
            lists[label_key] = record.with_(pictures=_edits_around(record.first_seeds[0], saved.edits))
    view = View(
        saved.tab,
        {tab: {name: own[name] for name in own if name not in _NOW_IN_LISTS} for tab, own in saved.tabs.items()},
        selection=saved.selection,
        label_file=of_map.label_file or of_friends.label_file,
    )
    if anchor is not None and saved.seeds:
        record = lists[MAP_OBSERVER, f"Around {anchor}"]
        typed = tuple(account for account in saved.seeds if record.answers.get(account) != "yes")
        if record.answers or record.pictures or of_map.evidence or view.label_file:
            lists[record.label_key] = record.with_(seeds=typed, excluded=saved.excluded, evidence=of_map.evidence)
            view = view.with_(list_key=record.key)
        else:  # only seeds that were being tried, which must not merge with another file's list
            del lists[record.label_key]
            view = view.with_(seeds=typed, excluded=saved.excluded)
    else:
        view = view.with_(seeds=(), excluded=saved.excluded)
    pictures = {name: edits for name, edits in saved.edits.items() if not (_is_of_map(name) and anchors)}
    if _OF_FRIENDS in pictures:
        pictures[_OF_FRIENDS] = _with_todays_kinds(pictures[_OF_FRIENDS])
    work = Work(key, saved.data, (saved.fingerprint,) if saved.fingerprint else (), pictures=pictures, view=view)
    return _work_with(work, [*(_kept_list(*each) for each in saved.kept.items()), *lists.values()])


def _with_todays_kinds(overrides: dict[str, Any]) -> dict[str, Any]:
    """A colour or a name that the user gave in the Friends tab holds on to the name of a kind, and two have changed."""
    with suppress(KeyError, TypeError):  # damage is reported with that of the other overrides
        groups = [
            each | {"members": [_RENAMED_KINDS.get(kind, kind) for kind in each["members"]]}
            for each in overrides["groups"]
        ]
        return overrides | {"groups": groups}
    return overrides


def _is_of_map(name: str) -> bool:
    return name.partition(" in ")[2].startswith("map")


def _edits_around(anchor: str, edits: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """Group names held for every search, and places for one."""
    parts = {name: name.partition(" around ") for name in edits if _is_of_map(name)}
    return {start: edits[name] for name, (start, _, around) in parts.items() if around in ("", anchor)}


def _kept_list(name: str, kept: _Kept) -> ListRecord:
    if len(kept.by) != len(kept.accounts):
        raise msgspec.ValidationError(f"the kept community {name!r} does not say how each account was decided")
    decided = list(zip(kept.accounts, kept.by, strict=True))
    inside, outside = decided[: kept.n_in], decided[kept.n_in :]
    answers: dict[str, Answer | None] = {account: "yes" for account, by in inside if by == "label"}
    answers |= {account: "no" for account, by in outside if by != "exclusion"}
    return ListRecord(
        _key_of(name, decided),
        name,
        seeds=tuple(account for account, by in inside if by in ("seed", "selection")),
        answers=answers,
        excluded=tuple(account for account, by in outside if by == "exclusion"),
        kept=tuple(Member(*each) for each in inside),
    )
