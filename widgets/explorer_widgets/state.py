"""The saved workbench: a small JSON file. docs/formats.md describes it."""

from collections.abc import Mapping
from typing import Any

from explorer.graph.errors import InputError
from explorer.graph.ids import id_reference
from explorer.graph.types import PathLike
from explorer.runtime.files import read_json, write_json
from explorer_widgets.session import Session
from explorer_widgets.tabs.base import Tab

VERSION = 2  # the first had no answers on the Map, and reads as one with none
_LISTS = ("seeds", "excluded", "selection")
_SHAPE = {"tab": str, "tabs": dict, "data": dict | None, **dict.fromkeys(_LISTS, list)}


def write_state(path: PathLike, session: Session, tabs: Mapping[str, Tab], shown: str) -> None:
    accounts = {name: [id_reference(node) for node in getattr(session, name)] for name in _LISTS}
    settings = {name: tab.get_settings() for name, tab in tabs.items()}
    write_json(path, "workbench", VERSION, {"data": session.origin, **accounts, "tab": shown, "tabs": settings})


def read_state(path: PathLike) -> dict[str, Any]:
    state = read_json(path, "workbench", VERSION)
    for name, kind in _SHAPE.items():
        if not isinstance(state.get(name, ...), kind):
            raise InputError(
                f"{path} is damaged: its entry {name!r} is missing or wrong. Mend it, or start a new file."
            )
    return state


def apply_state(state: dict[str, Any], path: PathLike, session: Session, tabs: Mapping[str, Tab]) -> None:
    try:
        accounts = {name: session.nodes.rows(state[name]) for name in _LISTS}
        for name, rows in accounts.items():
            setattr(session, name, session.nodes.ids_at(rows))
        for name, tab in tabs.items():
            tab.set_settings(state["tabs"].get(name, {}))
    except (InputError, TypeError, KeyError, AttributeError) as error:
        raise InputError(
            f"{path} does not fit this data: {error} Open it with the data that it was saved with."
        ) from None
