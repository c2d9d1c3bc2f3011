"""The saved workbench: a small JSON file. docs/formats.md describes it."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Any

from explorer.graph.errors import InputError
from explorer.graph.ids import id_reference
from explorer.graph.types import PathLike
from explorer.runtime.files import read_json, write_json
from explorer_widgets.session import Session
from explorer_widgets.tabs.base import Tab

VERSION = 3  # each version has only added entries, so an earlier file reads as one without them
_LISTS = ("seeds", "excluded", "selection")
_SHAPE = {"tab": str, "tabs": dict, "data": dict | None, **dict.fromkeys(_LISTS, list)}
Work = dict[str, Any]  # all that was done on one data set


def work_of(session: Session, tabs: Mapping[str, Tab], shown: str) -> Work:
    return {
        "data": session.origin,
        "fingerprint": session.fingerprint,
        **{name: [id_reference(node) for node in getattr(session, name)] for name in _LISTS},
        "tab": shown,
        "tabs": {name: tab.get_settings() for name, tab in tabs.items()},
        "edits": session.touches.plain(),
        "kept": session.kept.plain(),
    }


def with_work(works: list[Work], work: Work) -> list[Work]:
    """It goes first, and replaces the earlier work on the same graph."""
    return [work, *(other for other in works if other.get("fingerprint") != work["fingerprint"])]


def write_state(path: PathLike, work: Work, others: list[Work]) -> None:
    """The file's work on other data stays. It is read again for that, as another notebook may have added some."""
    if Path(path).expanduser().is_file():
        with suppress(InputError):
            others = read_state(path)
    write_json(path, "workbench", VERSION, {**work, "others": with_work(others, work)[1:]})


def read_state(path: PathLike) -> list[Work]:
    """The work on each data set, the last open first."""
    state = read_json(path, "workbench", VERSION)
    others = state.get("others", [])
    works = [{name: value for name, value in state.items() if name not in ("format", "version", "others")}]
    works += others if isinstance(others, list) else [{}]
    for work in works:
        for name, kind in _SHAPE.items():
            if not isinstance(work, dict) or not isinstance(work.get(name, ...), kind):
                raise InputError(
                    f"{path} is damaged: its entry {name!r} is missing or wrong. Mend it, or start a new file."
                )
    return works


def work_for(works: list[Work], session: Session) -> Work | None:
    """That on the same graph; or else on the same file, since changed; or else from before work was told apart."""
    source = _source_of(session.origin)
    same_graph = (work for work in works if work.get("fingerprint") == session.fingerprint)
    same_file = (work for work in works if source and _source_of(work["data"]) == source)
    # Such work may be of this graph under another name. It names no graph, so it is tried on any that it could be of.
    unmarked = (
        work for at, work in enumerate(works) if "fingerprint" not in work and (at == 0 or not (work["data"] or source))
    )
    return next(chain(same_graph, same_file, unmarked), None)


def _source_of(origin: Mapping[str, Any] | None) -> object:
    return origin and next((origin[name] for name in ("dataset", "index", "source") if name in origin), None)


def apply_work(work: Work, path: PathLike, session: Session, tabs: Mapping[str, Tab]) -> None:
    try:
        accounts = {name: session.nodes.rows(work[name]) for name in _LISTS}
        session.kept.restore(work.get("kept", {}))
        session.touches.restore(work.get("edits", {}))
        for name, rows in accounts.items():
            setattr(session, name, session.nodes.ids_at(rows))
        for name, tab in tabs.items():
            tab.set_settings(work["tabs"].get(name, {}))
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        raise InputError(
            f"{path} does not fit this data: {error} Open it with the data that it was saved with."
        ) from None
