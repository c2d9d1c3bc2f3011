"""A tab's graph and table, with the user's style and overrides, and the panel that explains an account."""

import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from explorer.errors import InputError, shorten
from explorer.figures.community_map import CommunityMap
from explorer.figures.overrides import Overrides
from explorer.graph.nodes import unused_name
from explorer_widgets.parts import controls as c
from explorer_widgets.parts.graph_view import GraphView, Offer
from explorer_widgets.parts.status import Status
from explorer_widgets.parts.table import Actions, Table
from explorer_widgets.session import Session
from explorer_widgets.stored_overrides import OverrideScope
from explorer_widgets.tabs.style_controls import StyleControls

_MOST_TIES, _MOST_ATTRIBUTES = 8, 20
_MOST_LEGENDS = 8  # earlier ones, in which a group may still be being renamed


@dataclass(frozen=True)
class Contents:
    """What a tab has worked out. `keys` go with the picture's nodes and `listed` with the table's rows."""

    picture: CommunityMap
    keys: np.ndarray
    scope: OverrideScope
    columns: Mapping[str, Any]
    listed: np.ndarray
    facts: Mapping[str, Sequence[Any]] = field(default_factory=dict)  # for the nodes' tooltips
    strong: np.ndarray | None = None
    keep_page: bool = False
    can_lay_out: bool = True
    offers: Sequence[Offer] = ()


class GraphAndTable:
    """`graph_actions` are offered on the graph alone, after the `actions` that the table has too."""

    def __init__(
        self,
        session: Session,
        status: Status,
        actions: Actions,
        empty: str,
        graph_actions: Actions | None = None,
        **style: Any,
    ) -> None:
        self._session, self._status = session, status
        self.style = StyleControls(session, self._style_changed, **style)
        self.graph_view = GraphView(self._guarded({**actions, **(graph_actions or {})}), empty)
        self.table = c.styled(Table(self._guarded(actions)), "ce-fills")
        self.why: Callable[[int], str] = lambda key: ""  # the tab's own word on an account
        self._legends: dict[int, tuple[CommunityMap, OverrideScope]] = {}  # by the first version that showed each
        self.on_drawn: Callable[[CommunityMap], None] = lambda picture: None
        self.contents: Contents | None = None
        self._whole: CommunityMap | None = None  # with the user's changes, and nobody filtered out
        self._layouts = 0
        self._lock = threading.RLock()
        view = self.graph_view
        view.on_select = self.table.on_select = session.select
        view.on_group = lambda group: session.select(view.keys_of_group(group))
        view.on_edit, view.on_move, view.on_pin, view.on_lay_out = self._edit, self._move, self._pin, self._lay_out
        view.on_find = lambda text: status.attempt(lambda: self._find(text))
        session.observe(self._selection_changed, "selection")
        self._selection_changed(None)

    def _guarded(self, actions: Actions) -> Actions:
        def attempt(action: Callable[[list[int]], None], keys: list[int]) -> None:
            self._status.attempt(lambda: action(keys))

        return {label: partial(attempt, action) for label, action in actions.items()}

    @property
    def previous(self) -> CommunityMap | None:
        """For the next picture to start from. The user's changes are put on afterwards, where they hold."""
        return None if self._whole is None else CommunityMap(self._whole.data, overrides=Overrides())

    def show(self, contents: Contents) -> None:
        with self._lock:
            self.contents = contents
            self.redraw()

    def show_rows(self, columns: Mapping[str, Any], listed: np.ndarray, strong: np.ndarray | None) -> None:
        """Another table beside the same picture."""
        with self._lock:
            if self.contents is not None and self._whole is not None:
                self.contents = replace(self.contents, columns=columns, listed=listed, strong=strong)
                self._list(replace(self.contents, keep_page=False), self._whole)

    def clear(self, message: str, offers: Sequence[Offer] = ()) -> None:
        with self._lock:
            self.contents = self._whole = None
            self.graph_view.clear(message, offers)
            self.table.show({})
            self._explain()

    def redraw(self) -> None:
        with self._lock:
            if (contents := self.contents) is None:
                return
            self._whole = whole = self.style.styled(
                self._session.overrides.applied_to(contents.picture, contents.scope)
            )
            try:
                picture = whole.filter(self.style.where) if self.style.where and not whole.data.group_sizes else whole
            except InputError as error:
                self.graph_view.clear(str(error))
            else:
                self._draw(contents, picture, np.isin(whole.rows, picture.rows))
                self._legends = dict(list(self._legends.items())[-_MOST_LEGENDS:])
                self._legends[self.graph_view.groups_since] = whole, contents.scope
                self.on_drawn(picture)
            self._list(contents, whole)
            self._explain()
        self._session.drawn()

    def _draw(self, contents: Contents, picture: CommunityMap, is_drawn: np.ndarray) -> None:
        facts = {name: np.asarray(values, object)[is_drawn].tolist() for name, values in contents.facts.items()}
        if not picture.data.group_sizes:
            facts["Group"] = picture.columns["group_name"].tolist()
        # Dragging a node changes neither of these, so the view stays where the user has it.
        arrangement = hash((np.sort(contents.picture.positions.round(), axis=0).tobytes(), self._layouts)) % 2**31
        self.graph_view.show(
            picture,
            contents.keys[is_drawn],
            facts,
            contents.offers,
            arrangement=arrangement,
            can_lay_out=contents.can_lay_out,
        )

    def _list(self, contents: Contents, whole: CommunityMap) -> None:
        columns, passes = dict(contents.columns), np.ones(len(contents.listed), bool)
        if whole.data.group_sizes:
            columns = {"Group": np.array(whole.group_names, object), **columns}
        else:
            passes = self.style.passes(contents.listed) | np.isin(contents.listed, contents.keys[whole.is_seed])
        for name, values in self.style.more_columns(whole, contents.listed).items():
            columns[unused_name(name, columns)] = values
        colours = dict(zip(contents.keys.tolist(), whole.colors, strict=True))
        self.table.show(
            pd.DataFrame(columns)[passes],
            contents.listed[passes],
            colours=[colours.get(key) for key in contents.listed[passes].tolist()],
            strong=None if contents.strong is None else contents.strong[passes],
            keep_page=contents.keep_page,
        )

    def change(self, change: Callable[[CommunityMap], CommunityMap]) -> None:
        """Keep what `change` does to the picture, and show it."""
        with self._lock:
            if self.contents is None or self._whole is None:
                raise InputError("There is no map to change yet.")
            changed = change(self._whole)
            if not isinstance(changed, CommunityMap) or changed.ids != self._whole.ids:
                raise InputError("A change must give the same map back, renamed, recoloured or moved.")
            has_moved = not np.array_equal(changed.positions, self._whole.positions)
            self._session.overrides.keep(changed, self.contents.scope, with_places=has_moved)
            self.redraw()

    def lay_out_again(self) -> None:
        self._layouts += 1
        self.change(lambda picture: picture.laid_out_again(self._layouts))

    def _soon(self, work: Callable[[], None]) -> None:
        self._session.quick.attempt(work, self._status)

    def _lay_out(self) -> None:
        self._session.quick.attempt(self.lay_out_again, self._status, (self, "lay out"))

    def _find(self, text: str) -> None:
        """Select an account that is not drawn, so that the panel says why."""
        if not (rows := self._session.nodes.search(text, 1)):
            raise InputError(f"The data has no account that matches {shorten(text)!r}.")
        self._session.select(rows)

    def _edit(self, version: int, subject: Any, name: str | None, colour: str | None) -> None:  # noqa: ANN401 - a group or a value
        """It is made on the picture that the user saw, so it follows that group's members into a newer one."""

        def edit() -> None:
            with self._lock:
                if not (seen := [first for first in self._legends if first <= version]):
                    raise InputError("The map has changed too much since. Make that change again.")
                picture, scope = self._legends[max(seen)]
                picture = self._session.overrides.applied_to(picture, scope)
                picture = picture if name is None else picture.renamed({subject: name})
                picture = picture if colour is None else picture.recolored({subject: colour})
                self._session.overrides.keep(picture, scope, with_places=False)
                self.redraw()

        self._soon(edit)

    def _move(self, places: dict[int, tuple[float, float]]) -> None:
        def move(picture: CommunityMap) -> CommunityMap:
            moved = zip(self._session.nodes.ids_at(list(places)), places.values(), strict=True)
            return picture.with_positions({node: place for node, place in moved if node in picture})

        self._soon(lambda: self.change(move))

    def _pin(self, keys: list[int], pin: bool) -> None:
        def repin(picture: CommunityMap) -> CommunityMap:
            chosen = set(self._session.nodes.ids_at(keys))
            accounts = zip(picture.ids, picture.is_pinned, strict=True)
            return picture.with_labels([node for node, was in accounts if (pin if node in chosen else was)])

        self._soon(lambda: self.change(repin))

    def _style_changed(self) -> None:
        self._session.quick.attempt(self.redraw, self._status, (self, "look"))
        self._session.changed()

    def _selection_changed(self, _: object) -> None:
        keys = self._session.selected_keys()
        self.graph_view.select(keys)
        self.table.select(keys)
        if self.contents is not None:
            self._session.quick.submit((self, "explain"), self._explain, self._status)

    def _explain(self) -> None:
        selection, picture, nodes = self._session.selection, self._whole, self._session.nodes
        about = {}
        if picture is not None and len(selection) == 1 and not picture.data.group_sizes:
            try:
                why = picture.explain(selection[0])
            except InputError:  # an index alone knows nothing about an account that is not drawn
                key = nodes.row(selection[0])
                if reason := self.why(key):
                    about = {"key": key, "name": nodes.describe(key), "lines": [reason]}
                    about |= {name: [] for name in ("attributes", "ties", "neighbours")}
            else:
                about = {
                    "key": nodes.row(why.id),
                    "name": shorten(why.name, 200),
                    "lines": [
                        self.why(nodes.row(why.id)),
                        f"In the group {why.group}." if why.group else "Not drawn on this map.",
                        why.summary,
                        *map(str, why.reasons),
                    ],
                    "attributes": [(what, shorten(str(value), 200)) for what, value in why.attributes.items()][
                        :_MOST_ATTRIBUTES
                    ],
                    "ties": [[f"To {shorten(tie.name, 40)}", *tie.lines()] for tie in why.ties[:_MOST_TIES]],
                    "neighbours": nodes.rows(why.neighbors).tolist(),
                }
        self.graph_view.bridge.about = about
