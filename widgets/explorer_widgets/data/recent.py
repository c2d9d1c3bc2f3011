"""The files that were opened last, each with the reading options that it was opened with."""

import glob
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from explorer.errors import InputError
from explorer.runtime.files import read_json, write_json
from explorer_widgets.work_folder import work_folder

_KIND, _VERSION = "recent", 1
_MOST_KEPT = 8


def paths_of(origin: Mapping[str, Any]) -> list[str]:
    """The index, or the files of edges. A data set has none."""
    source = origin.get("index", origin.get("source"))
    paths = source if isinstance(source, list) else [source]
    return paths if all(isinstance(path, str) for path in paths) else []


def recent_origins() -> list[dict[str, Any]]:
    """Newest first, without those whose files are gone."""
    return [origin for origin in _stored() if all(map(_exists, paths_of(origin)))]


def add_recent(origin: Mapping[str, Any]) -> None:
    """The list is only a convenience, so a failure to write it is passed over."""
    if not paths_of(origin):
        return
    others = [each for each in _stored() if paths_of(each) != paths_of(origin)]
    with suppress(InputError, OSError, TypeError, ValueError):
        work_folder().mkdir(parents=True, exist_ok=True)
        write_json(_list_file(), _KIND, _VERSION, {"opened": [dict(origin), *others][:_MOST_KEPT]})


def _list_file() -> Path:
    return work_folder() / "recent.json"


def _stored() -> list[dict[str, Any]]:
    try:
        opened = read_json(_list_file(), _KIND, _VERSION).get("opened")
    except InputError:
        return []
    return [each for each in opened if isinstance(each, dict) and paths_of(each)] if isinstance(opened, list) else []


def _exists(path: str) -> bool:
    """A source may be a glob."""
    return "\0" not in path and (os.path.exists(path) or any(glob.iglob(path, recursive=True)))  # noqa: PTH110, PTH207
