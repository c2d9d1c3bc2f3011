"""The open list beside another list, or in several periods: who joined, left and stayed."""

import threading
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import ipywidgets as w
import numpy as np

from explorer.errors import InputError, plural
from explorer.expansion.periods import Periods, TimeSpan, named_periods
from explorer.expansion.times import time_span
from explorer.figures.colouring import colourable
from explorer.figures.export import PICTURE_FORMATS
from explorer.figures.side_by_side import MOST_MAPS, SideBySide
from explorer.graph.nodes import unused_name
from explorer.io.write_networks import NETWORK_FORMATS
from explorer.project.maps import list_across_periods, lists_side_by_side
from explorer.project.state import ListState
from explorer.store.store import named_list
from explorer_widgets.figures.panels import Panels
from explorer_widgets.parts import controls as c
from explorer_widgets.parts.export_bar import ExportBar, Offers
from explorer_widgets.parts.pages import Pages
from explorer_widgets.parts.runner import Runner
from explorer_widgets.parts.status import Status
from explorer_widgets.parts.table import Table
from explorer_widgets.parts.view import ignore
from explorer_widgets.session import Session
from explorer_widgets.tabs import code

_NOTHING_TO_COMPARE = "Make a second list to set beside this one. Data with times can also be compared across periods."
_PAGES = ("All", "Joined", "Left", "Stayed")


class Choice(NamedTuple):
    """What the open list is compared with: the list named `other`, or else itself in some `periods`."""

    other: str | None = None
    periods: Periods = None


class Comparison(w.VBox):
    on_drawn: Callable[[], None] = staticmethod(ignore)

    def __init__(self, session: Session, runner: Runner, back: Callable[[], None]) -> None:
        self._session, self._runner, self._back = session, runner, back
        self.maps: SideBySide | None = None
        self._is_open = False
        self._lock, self._is_filling = threading.RLock(), False
        self.status, self.panels = Status(), Panels(session.nodes, session.select)
        self.table, self.pages = c.styled(Table(can_filter=True), "ce-fills"), Pages(_PAGES)
        self.table.on_select, self.table.empty = session.select, "Nobody."
        self.choice, self.first_period = c.dropdown("With", {}), c.dropdown("From", {}, "The first of the periods")
        self.step = c.dropdown("Changes", {}, "Which two neighbours the table compares")
        colours = list(colourable(session.nodes))
        self.colour = c.dropdown("Colour", {unused_name("Group", colours): "", **{name: name for name in colours}})
        c.show(self.colour, bool(colours))
        offers: Offers = {
            "Figure": (PICTURE_FORMATS, lambda: self.maps),
            "Interactive page": (("html",), lambda: self.maps),
            "Gephi": (NETWORK_FORMATS, lambda: self.maps),
            "Who is in which": (("csv", "xlsx"), lambda: self.maps),
        }
        self.exports = ExportBar(offers, session.new_runner(), self.status)
        for control in (self.choice, self.first_period):
            control.observe(lambda _: self._when_chosen(self.refresh), "value")
        self.colour.observe(lambda _: self._when_chosen(lambda: self._show_again(self._draw)), "value")
        for control in (self.step, self.pages):  # these change only the table
            control.observe(lambda _: self._when_chosen(lambda: self._show_again(self._list)), "value")
        session.observe(self._selection_changed, "selection")
        close = c.button("← Back", self._close, "Back to the map")
        tools = c.row(close, self.choice, self.first_period, self.status, self.colour, self.exports)
        side = c.styled(c.column(self.step, self.pages, self.table), "ce-map-side", "ce-comparison-side")
        super().__init__([c.styled(tools, "ce-tools"), c.styled(w.HBox([self.panels, side]), "ce-map-body")])
        self.add_class("ce-column")
        self._selection_changed(None)

    def start(self, colour: str | None) -> None:
        self._is_open = True
        self._fill(self.colour, dict(self.colour.options), colour or "")
        self._clear("")
        self.refresh()

    def show(self, other: str | None, periods: Periods) -> SideBySide:
        """For a program, which gets any error raised."""
        self._runner.wait()
        asked = Choice(other, periods if periods is None or isinstance(periods, str) else named_periods(periods))
        if (choice := self._offer_choices() if asked == Choice() else asked) is None:
            raise InputError(_NOTHING_TO_COMPARE)
        maps = self._make(self._narrowed(choice))
        self._offer_choices(choice)
        self._is_open = True
        return self._draw(maps)

    def refresh(self) -> None:
        if self._is_open:
            self._runner.submit(self, self._update, self.status, "Comparing…")

    def _close(self) -> None:
        self._is_open = False
        self._runner.cancel(self, quietly=True)
        self._back()

    def _when_chosen(self, action: Callable[[], None]) -> None:
        with self._lock:
            if not self._is_filling:
                action()

    def _fill(self, menu: w.Dropdown, options: dict[str, object], value: object = None) -> None:
        with self._lock:
            self._is_filling = True
            try:
                c.set_options(menu, options)
                if value in options.values():
                    menu.value = value
            finally:
                self._is_filling = False

    # What to compare with.

    def _span(self) -> TimeSpan | None:
        with suppress(InputError):
            return time_span(self._session.data)
        return None

    def _choices(self) -> dict[str, Choice]:
        work, span = self._session.store.read(), self._span()
        others = [each.name for each in work.latest_first if each.key != self._session.lists.open.key]
        choices = {name: Choice(name) for name in others}
        for unit in reversed(span.units if span else ()):  # the coarsest first, as its periods are the fewest
            choices[unused_name(f"Itself, by {unit}", choices)] = Choice(periods=unit)
        return choices

    def _offer_choices(self, wanted: Choice | None = None) -> Choice | None:
        choices = self._choices()
        if wanted is not None and wanted not in choices.values():
            choices["Itself, in your periods"] = wanted
        elif wanted is None and self.choice.value is not None and not isinstance(self.choice.value.periods, str | None):
            choices["Itself, in your periods"] = self.choice.value
        self._fill(self.choice, dict(choices), wanted)
        c.show(self.choice, bool(choices))
        return self.choice.value if choices else None

    def _narrowed(self, choice: Choice) -> Choice:
        """Of more periods than can stand side by side, those from the chosen one on."""
        span = self._span()
        periods = span.periods(choice.periods) if span and isinstance(choice.periods, str) else {}
        c.show(self.first_period, len(periods) > MOST_MAPS)
        if len(periods) <= MOST_MAPS:
            return choice
        names = list(periods)
        self._fill(self.first_period, {name: name for name in names[:-1]})
        first = names.index(self.first_period.value)
        return Choice(periods={name: periods[name] for name in names[first : first + MOST_MAPS]})

    # Making and drawing the maps.

    def _update(self) -> None:
        if (choice := self._offer_choices()) is None:
            c.show(self.first_period, False)
            self._clear(_NOTHING_TO_COMPARE)
            self.status.say("")
            return
        try:
            self._draw(self._make(self._narrowed(choice)))
        except InputError:
            self._clear("")
            raise

    def _make(self, choice: Choice) -> SideBySide:
        session = self._session
        with session.lists.lock:
            chosen, state = session.lists.open, session.state
        if not len(state.query_seeds):
            raise InputError("Pick a seed first: there is no list to compare yet.")
        if choice.other is None:
            maps = list_across_periods(session.data, state, choice.periods)
            call = f"result = project[{state.record.name!r}].across_periods({choice.periods!r})"
        else:
            work = session.store.read()
            other = named_list(work, choice.other)
            if other.key == chosen.key:
                raise InputError(f"{choice.other!r} is the open list. Choose another to set beside it.")
            lists = [
                (state, chosen.community_in(state)),
                (ListState(other, session.nodes), session.project[other.name].community),
            ]
            maps = lists_side_by_side(lists, work)
            call = f"result = project.side_by_side({[state.record.name, other.name]!r})"
        self.exports.code = _python_of(session, call, chosen.is_saved)
        return maps

    def _clear(self, message: str) -> None:
        self.maps, self.pages.counts = None, {}
        self.panels.clear(message)
        self.table.show({})
        c.show(self.step, False)

    def _show_again(self, show: Callable[[SideBySide], object]) -> None:
        def work() -> None:
            if self.maps is not None:
                show(self.maps)

        self._runner.submit(show, work, self.status)

    def _draw(self, maps: SideBySide) -> SideBySide:
        self.maps = maps = maps.with_colors(self.colour.value or None)
        self.panels.show(maps)
        self._fill(self.step, {f"{each.before} → {each.after}": at for at, each in enumerate(maps.changes)})
        c.show(self.step, len(maps.changes) > 1)
        self._list(maps)
        always = np.all([is_in for is_in in maps.data.membership.values() if is_in.any()], axis=0).sum()
        self.status.say(f"{plural(len(maps.ids), 'account')} in all, and {always:,} in every map.")
        self.on_drawn()
        return maps

    def _list(self, maps: SideBySide) -> None:
        change, keys = maps.changes[self.step.value], self._session.nodes.rows(maps.ids)
        then, now = maps.data.membership[change.before], maps.data.membership[change.after]
        on_page = dict(zip(_PAGES, (np.ones_like(now), now & ~then, then & ~now, then & now), strict=True))
        self.pages.counts = {page: int(own.sum()) for page, own in on_page.items()}
        marks = np.where(np.column_stack(list(maps.data.membership.values())), "●", "○")
        colours = {
            account: colour
            for picture in reversed(maps.data.maps)
            for account, colour in zip(picture.references, picture.colors, strict=True)
        }
        listed = np.flatnonzero(on_page[self.pages.value])
        columns = {
            "Account": np.array(maps.names, object)[listed],
            "In which": [" ".join(each) for each in marks[listed]],
        }
        self.table.show(columns, keys[listed], colours=[colours[maps.data.references[at]] for at in listed.tolist()])
        self.table.select(self._session.selected_keys())

    def _selection_changed(self, _: object) -> None:
        keys = self._session.selected_keys()
        self.panels.select(keys)
        self.table.select(keys)


def _python_of(session: Session, call: str, is_saved: bool) -> str:
    data = "graph" if session.given_index is None else "index"
    lines = code.preamble(session, index=data == "index")
    lines.append(f"project = ex.Project({str(session.project.path)!r}, {data})")
    return "\n".join([*lines, *([] if is_saved else ["# Name the list first, so that the project has it."]), call])
