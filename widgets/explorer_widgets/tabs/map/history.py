"""The maps that have been on show, to go back and forward through. Answers are no part of this."""

from dataclasses import dataclass, field, replace
from typing import Any

from explorer.figures.community_map import CommunityMap
from explorer.project.state import ListState
from explorer_widgets.lists.open_list import OpenList

_MOST_ENTRIES = 100
_SLIDERS = ("size", "threshold", "coverage")


@dataclass(frozen=True)
class Query:
    """A step of the history. `drilled` lists the groups gone into, outermost first.

    `neighbours` are the rows that the user has asked to see beside the ranking.
    """

    list_key: str
    seeds: tuple[str, ...]
    excluded: tuple[str, ...]
    settings: dict[str, Any]
    drilled: tuple[int, ...] = ()
    neighbours: tuple[int, ...] = ()
    open_list: OpenList = field(kw_only=True, compare=False)
    state: ListState = field(kw_only=True, compare=False)
    picture: CommunityMap | None = field(default=None, compare=False)

    @property
    def method(self) -> str:
        return self.settings["method"]

    @property
    def evidence(self) -> tuple[str, ...]:
        """Only "auto" can use any."""
        return self.state.evidence if self.method == "auto" else ()

    @property
    def basis(self) -> tuple[Any, ...]:
        """What else its picture depends on."""
        state = self.state
        return sorted(state.query_seeds.tolist()), sorted(state.noes.tolist()), self.evidence, state.record.kept

    @property
    def whole(self) -> "Query":
        return replace(self, drilled=())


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
        """An answer makes no new entry, and dragging a slider makes one, not one for each stop on the way."""
        if query == self.current:
            self._entries[self._place] = query
            return
        entries = self._entries[: self._place + 1]
        if len(entries) > 1 and (moved := _moved_slider(entries[-1], query)) and moved == _moved_slider(*entries[-2:]):
            entries.pop()
        self._entries = [*entries, query][-_MOST_ENTRIES:]
        self._place = len(self._entries) - 1


def _moved_slider(before: Query, after: Query) -> str | None:
    changed = [name for name in after.settings if after.settings[name] != before.settings[name]]
    only_that = len(changed) == 1 and replace(before, settings=after.settings) == after
    return changed[0] if only_that and changed[0] in _SLIDERS else None
