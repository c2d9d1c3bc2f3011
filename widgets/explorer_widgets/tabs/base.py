"""What every tab is: settings that a cell can read and set, a status line, and a view that follows the session."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Real
from typing import Any

import ipywidgets as w
import traitlets
from traitlets import Bunch

from explorer.graph.errors import InputError
from explorer.graph.types import NodeRefs
from explorer_widgets.parts.graph_view import GraphView
from explorer_widgets.parts.picker import Picker
from explorer_widgets.parts.status import Status
from explorer_widgets.parts.table import Table
from explorer_widgets.session import Data, Session


class Setting:
    """An attribute that is the value of the tab's control of the same name."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, tab: "Tab | None", owner: type) -> Any:  # noqa: ANN401 - each setting has its own type
        return self if tab is None else tab.controls[self.name].value

    def __set__(self, tab: "Tab", value: object) -> None:
        control = tab.controls[self.name]
        if hasattr(control, "max") and not (isinstance(value, Real) and control.min <= value <= control.max):
            raise InputError(f"{self.name} must be a number from {control.min:g} to {control.max:g}, not {value!r}.")
        try:
            control.value = value
        except traitlets.TraitError:
            choices = [option[1] if isinstance(option, tuple) else option for option in getattr(control, "options", ())]
            mend = f" Choose from: {', '.join(map(repr, choices))}." if choices else ""
            raise InputError(f"{self.name} cannot be {value!r}.{mend}") from None


def seed_picker(session: Session) -> Picker:
    picker = Picker(session.nodes, lambda ids: session.set_seeds(session.nodes.rows(ids).tolist()), label="Seeds")
    picker.placeholder = "Type a name or an id"
    session.observe(lambda change: picker.show(change.new), "seeds")
    picker.show(session.seeds)
    return picker


class Tab(w.VBox):
    """Give it a Graph, an Index or a path to use it alone. A hidden tab does no work until it is shown or asked."""

    title = ""
    uses_seeds = True

    def __init__(self, source: Data | Session) -> None:
        super().__init__()
        self.is_alone = not isinstance(source, Session)
        self.session: Session = source if isinstance(source, Session) else Session(source)
        self.status = Status()
        self.controls: dict[str, Any] = {}
        self._result: Any = None
        self._shown = self.is_alone
        self._stale = True
        self._holding = False
        self.add_class("ce-root" if self.is_alone else "ce-column")
        self.add_class(f"ce-{self.title.lower()}-tab")

    @property
    def seeds(self) -> list[Any]:
        """The seeds' ids, which the tabs share. Assign ids or names to change them."""
        return list(self.session.seeds)

    @seeds.setter
    def seeds(self, seeds: NodeRefs) -> None:
        self.assign("seeds", seeds)

    @property
    def result(self) -> Any:  # noqa: ANN401 - each tab has its own kind
        """The last good answer, once the work asked for so far is done."""
        if self._stale:
            self._start()
        self.session.wait()
        return self._result

    @property
    def message(self) -> str:
        """The status line, once the work asked for so far is done."""
        _ = self.result
        return self.status.text

    def assign(self, name: str, accounts: NodeRefs) -> None:
        """Internal: set a list of accounts in the session. A bad one is reported in place, and the list stays."""
        with self.reporting():
            setattr(self.session, name, accounts)

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Internal: show bad input in the status line, and as a warning for whoever set it from a cell."""
        try:
            yield
        except InputError as error:
            _ = self.result  # or earlier work would write over the message
            self.status.say(str(error), "error")
            warnings.warn(str(error), stacklevel=4)

    def set_shown(self, shown: bool) -> None:
        """Internal: told by the Workbench when this tab comes into view or leaves it."""
        self._shown = shown
        if shown and self._stale:
            self._start()

    def refresh(self, *_: object) -> None:
        """Internal: work the answer out again, now or when the tab is next shown."""
        self._stale = True
        if self._shown and not self._holding:
            self._start()

    @contextmanager
    def holding(self) -> Iterator[None]:
        """Internal: change several things and refresh once."""
        was, self._holding = self._holding, True
        try:
            yield
        finally:
            self._holding = was
            self.refresh()

    def get_settings(self) -> dict[str, Any]:
        """Internal: what a saved workbench keeps of this tab."""
        return {name: control.value for name, control in self.controls.items()}

    def set_settings(self, settings: dict[str, Any]) -> None:
        """Internal: take back what `get_settings` gave."""
        with self.holding():
            for name in self.controls:
                if name in settings:
                    setattr(self, name, settings[name])

    def _assemble(self, *children: Any) -> None:
        for control in self.controls.values():
            control.observe(self._setting_changed, "value")
        if self.uses_seeds:
            self.session.observe(self.refresh, "seeds")
        self.children = [seed_picker(self.session), *children] if self.is_alone and self.uses_seeds else children
        self.refresh()

    def _setting_changed(self, _: Bunch) -> None:
        self._changed()

    def _changed(self) -> None:
        """Something that the view shows, and a saved workbench holds, has changed."""
        self.refresh()
        self.session.changed()

    def _link(self, *views: GraphView | Table) -> None:
        """A selection in any of these is the selection everywhere."""
        for view in views:
            view.on_select = self.session.select
            self.session.observe(lambda _, view=view: view.select(self.session.selected_keys()), "selection")
            if isinstance(view, GraphView):
                view.on_group = lambda group, view=view: self.session.select(view.keys_of_group(group))  # type: ignore[misc]

    def _start(self) -> None:
        self._stale = False
        self.session.quick.submit(self, self._update, self.status)

    def _update(self) -> None:
        """Bring the view up to date. Runs on the worker thread; an `InputError` is shown and the old view stays."""
        raise NotImplementedError
