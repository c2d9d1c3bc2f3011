"""A sortable table that sends the browser one page at a time."""

import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import traitlets

from explorer.figures.scene import as_text
from explorer.graph.search import fold, fold_one
from explorer_widgets.parts.glossary import HINTS
from explorer_widgets.parts.view import View, ignore, script

Actions = Mapping[str, Callable[[list[int]], None]]
_PAGE = 150


class Table(View):
    """Each row has a key, by which it is selected and acted on."""

    _esm = script("table")
    page = traitlets.Dict().tag(sync=True)
    selected: Any = traitlets.List().tag(sync=True)
    actions: Any = traitlets.List().tag(sync=True)
    n_ticked = traitlets.Int().tag(sync=True)
    empty = traitlets.Unicode().tag(sync=True)  # what it says when it has no rows
    on_select: Callable[[list[int]], None] = staticmethod(ignore)

    def __init__(self, actions: Actions | None = None, *, height: str = "auto", can_filter: bool = False) -> None:
        super().__init__(actions=list(actions or ()), layout={"height": height})
        self._actions, self._can_filter = actions or {}, can_filter or bool(actions)
        self._sorted_by: str | None = None
        self._descending = False
        self._filter = ""
        self._lock = threading.RLock()  # the worker fills it while clicks sort it
        self.show({})

    def show(
        self,
        columns: Mapping[str, Any] | pd.DataFrame,
        keys: np.ndarray | None = None,
        *,
        colours: Sequence[str | None] | None = None,
        strong: np.ndarray | None = None,
        keep_page: bool = False,
    ) -> None:
        with self._lock:
            self.frame = pd.DataFrame(columns).reset_index(drop=True)
            self._keys = np.arange(len(self.frame)) if keys is None else np.asarray(keys)
            self._colours, self._strong = colours, strong
            self._arrange(self._first if keep_page else 0)

    @property
    def filter(self) -> str:
        """Only the rows that have this text in some cell are shown. Case and accents do not matter."""
        return self._filter

    @filter.setter
    def filter(self, text: str) -> None:
        with self._lock:
            self._filter = str(text)
            self._arrange()

    def _passes(self) -> np.ndarray:
        passes = np.zeros(len(self.frame), bool)
        for name in self.frame.select_dtypes(exclude="number"):
            cells = fold(pa.array(self.frame[name].fillna("").astype(str).tolist(), pa.large_string()))
            passes |= pc.match_substring(cells, fold_one(self._filter.strip())).to_numpy(zero_copy_only=False)
        return passes

    def select(self, keys: Sequence[int]) -> None:
        """Mark these rows, and turn to the first of them if none is on this page."""
        with self._lock:
            at = np.flatnonzero(np.isin(self.passing, keys))
            if len(at) and not ((at >= self._first) & (at < self._first + _PAGE)).any():
                self._send_page(int(at[0]) // _PAGE * _PAGE)
            ticked = self._ticked(keys)
        with self.hold_sync():
            self.selected, self.n_ticked = list(keys), len(ticked)

    def _ticked(self, keys: Sequence[int]) -> list[int]:
        """Those of the selection that are among its rows, on any page, and pass the filter."""
        return self.passing[np.isin(self.passing, keys)].tolist()

    @property
    def passing(self) -> np.ndarray:
        """The keys of the rows that pass the filter, as they are sorted."""
        return self._keys[self._order]

    @property
    def filtered(self) -> pd.DataFrame:
        return self.frame.iloc[self._order]

    def _arrange(self, first: int = 0) -> None:
        self._order = np.arange(len(self.frame))
        if self._sorted_by in self.frame:
            column = self.frame[self._sorted_by]
            column = column if column.dtype.kind in "iuf" else column.astype(str).str.casefold()
            self._order = column.sort_values(ascending=not self._descending, kind="stable").index.to_numpy()
        if self._filter.strip():
            self._order = self._order[self._passes()[self._order]]
        self._send_page(first if first < len(self._order) else 0)
        self.n_ticked = len(self._ticked(self.selected))

    def _send_page(self, first: int) -> None:
        self._first, shown = first, self._order[first : first + _PAGE]
        names = list(self.frame.columns)
        cells = zip(*(_texts(self.frame[name].iloc[shown]) for name in names), strict=True)
        self.page = {
            "columns": [
                {"name": name, "numeric": self.frame[name].dtype.kind in "iuf", "hint": HINTS.get(name, "")}
                for name in names
            ],
            "rows": [
                {
                    "key": int(self._keys[at]),
                    "cells": list(own),
                    "colour": None if self._colours is None else self._colours[at],
                    "strong": self._strong is not None and bool(self._strong[at]),
                }
                for at, own in zip(shown.tolist(), cells, strict=True)
            ],
            "has_colours": self._colours is not None,
            "first": first,
            "total": len(self._order),
            "filter": self._filter,
            "can_filter": self._can_filter and bool(names),
            "sorted": names.index(self._sorted_by) if self._sorted_by in names else None,
            "descending": self._descending,
        }

    def _on_sort(self, column: int) -> None:
        name = self.frame.columns[column]
        is_numeric = self.frame[name].dtype.kind in "iuf"
        self._descending = not self._descending if name == self._sorted_by else is_numeric
        self._sorted_by = name
        with self._lock:
            self._arrange()

    def _on_filter(self, text: str) -> None:
        self.filter = text

    def _on_turn(self, step: int) -> None:
        with self._lock:
            if 0 <= self._first + step * _PAGE < len(self._order):
                self._send_page(self._first + step * _PAGE)

    def _on_click(self, key: int, add: bool) -> None:
        others = [other for other in self.selected if other != key]
        if add:
            self.on_select(others if key in self.selected else [*others, key])
        else:
            self.on_select([] if self.selected == [key] else [key])

    def _on_tick(self, keys: list[int] | None, is_on: bool) -> None:
        """With None, every row that passes the filter."""
        chosen = set(keys := self.passing.tolist() if keys is None else keys)
        others = [key for key in self._ticked(self.selected) if key not in chosen]
        self.on_select([*others, *keys] if is_on else others)

    def _on_action(self, label: str, keys: list[int] | None = None) -> None:
        """With None, the ticked rows."""
        self._actions[label](self._ticked(self.selected) if keys is None else keys)


def _texts(column: pd.Series) -> list[str]:
    """An attribute's whole numbers are years and codes as often as counts, so they get no commas."""
    if isinstance(column.dtype, pd.ArrowDtype):
        return [
            "" if value is pd.NA else as_text(value if isinstance(value, float) else str(value)) for value in column
        ]
    if column.name == "Confidence":  # it is not known to a third place
        return ["" if np.isnan(value) else f"{value:.2f}" for value in column]
    return [as_text(value) for value in column.tolist()]
