"""The Map's queries so far, to go back and forward through."""

from dataclasses import dataclass, field, replace
from typing import Any

from explorer.figures.community_map import CommunityMap

_MOST_ENTRIES = 100
_SLIDERS = ("size", "threshold", "coverage")


@dataclass(frozen=True)
class Query:
    """`drilled` lists the groups gone into, outermost first."""

    seeds: tuple[Any, ...]
    negatives: tuple[Any, ...]
    excluded: tuple[Any, ...]
    settings: dict[str, Any]
    drilled: tuple[int, ...] = ()
    picture: CommunityMap | None = field(default=None, compare=False)

    @property
    def evidence(self) -> tuple[str, ...]:
        """Only "auto" can use any."""
        return self.settings["evidence"] if self.settings["method"] == "auto" else ()


class History:
    def __init__(self) -> None:
        self._entries: list[Query] = []
        self._place = -1

    @property
    def current(self) -> Query | None:
        return self._entries[self._place] if self._entries else None

    def can_step(self, step: int) -> bool:
        return 0 <= self._place + step < len(self._entries)

    def step(self, step: int) -> None:
        if self.can_step(step):
            self._place += step

    def add(self, query: Query) -> None:
        """Dragging a slider makes one entry, not one for each stop on the way."""
        entries = self._entries[: self._place + 1]
        if len(entries) > 1 and (moved := _moved_slider(entries[-1], query)) and moved == _moved_slider(*entries[-2:]):
            entries.pop()
        self._entries = [*entries, query][-_MOST_ENTRIES:]
        self._place = len(self._entries) - 1


def _moved_slider(before: Query, after: Query) -> str | None:
    changed = [name for name in after.settings if after.settings[name] != before.settings[name]]
    only_that = len(changed) == 1 and replace(before, settings=after.settings) == after
    return changed[0] if only_that and changed[0] in _SLIDERS else None
