"""What every tab is: settings that a cell can read and set, a status line, and a view that follows the session."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any

import ipywidgets as w
import traitlets
from traitlets import Bunch

from explorer.errors import InputError, check_choice, check_kind
from explorer.figures.community_map import CommunityMap
from explorer.figures.curves import Curves
from explorer.figures.export import PICTURE_FORMATS
from explorer.figures.options import FigureOptions
from explorer.figures.provenance import source_line
from explorer.graph.types import NodeRefs, PathLike, Where
from explorer.io.write_networks import NETWORK_FORMATS
from explorer.project.data import Data
from explorer.runtime.released import keep_released, moved_to
from explorer_widgets.figures.composer import Composer
from explorer_widgets.figures.stored import Figure, Slot, StoredFigures, slot_of
from explorer_widgets.list_menu import ListMenu
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.parts.chart import Chart
from explorer_widgets.parts.export_bar import ExportBar, Offers
from explorer_widgets.parts.overlays import Overlays
from explorer_widgets.parts.picker import Picker
from explorer_widgets.parts.runner import Runner
from explorer_widgets.parts.status import Status
from explorer_widgets.parts.table import Actions
from explorer_widgets.session import Session
from explorer_widgets.snapshot import Snapshot
from explorer_widgets.tabs.graph_and_table import GraphAndTable
from explorer_widgets.tabs.keeping import KeepMenu


class Setting:
    """An attribute that is the value of the tab's control of the same name."""

    def __init__(self, name: str = "") -> None:
        self.name = name

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = self.name or name

    def __get__(self, tab: "Tab | None", owner: type) -> Any:  # noqa: ANN401 - each setting has its own type
        return self if tab is None else tab._control(self.name).value

    def __set__(self, tab: "Tab", value: object) -> None:
        control = tab._control(self.name)
        tab.given.add(self.name)
        if hasattr(control, "max") and not (isinstance(value, Real) and control.min <= value <= control.max):
            raise InputError(f"{self.name} must be a number from {control.min:g} to {control.max:g}, not {value!r}.")
        try:
            control.value = value
        except traitlets.TraitError:
            choices = [option[1] if isinstance(option, tuple) else option for option in getattr(control, "options", ())]
            mend = f" Choose from: {', '.join(map(repr, choices))}." if choices else ""
            raise InputError(f"{self.name} cannot be {value!r}.{mend}") from None


def seed_picker(session: Session) -> Picker:
    """Its chips are the seeds that were typed in. The yeses are in the table."""

    def changed(ids: list[Any]) -> None:
        rows = session.nodes.rows(ids).tolist()
        if not (removed := [row for row in picker.chosen if row not in rows]):
            session.add_seeds([row for row in rows if row not in picker.chosen])
        elif len(removed) == 1:
            session.lists.remove_seed(removed[0])
        else:
            session.lists.start_new()

    picker = c.styled(Picker(session.nodes, changed, session.audience_word, label="Seeds"), "ce-seeds")
    picker.placeholder = "Type a name or an id, or paste a list"
    session.observe(lambda change: picker.show(change.new.ids(change.new.seeds)), "state")
    picker.show(session.state.ids(session.state.seeds))
    return picker


def stopped_notice() -> w.HTML:
    """The style sheet shows it once the kernel has gone."""
    notice = "The kernel has stopped or restarted. Run this cell again to go on: your lists are saved."
    return c.styled(w.HTML(text.span(notice, "")), "ce-stopped")


class Tab(w.VBox):
    """Give it a Graph, an Index or a path to use it alone. A hidden tab does no work until it is shown or asked.

    Attributes
    ----------
    node_size
        What a node's size shows: an attribute, "followers", a centrality such as "betweenness", or "strength".
    """

    title = ""
    uses_seeds = True
    _color_by = Setting("color_by")
    node_size = Setting()

    def __init__(self, source: Data | Session, project: PathLike | None = None) -> None:
        super().__init__()
        self.is_alone = not isinstance(source, Session)
        self.session: Session = source if isinstance(source, Session) else Session(source, project)
        self.status = Status()
        self.controls: dict[str, Any] = {}
        self.given: set[str] = set()  # the settings that were set from a cell or a file
        self._runners: list[Runner] = []
        self._snapshot = Snapshot(lambda: self.graph_view.picture, self.session.wait)
        if self.is_alone:
            self.session.drawn = self._snapshot.update_soon
        self._result: Any = None
        self._shown = self.is_alone
        self._stale = True
        self._is_holding = False
        self.overlays = Overlays(self)
        self.composer: Composer | None = None  # made when it is first opened
        self.add_class("ce-root" if self.is_alone else "ce-column")
        self.add_class(f"ce-{self.title.lower()}-tab")

    @property
    def seeds(self) -> list[Any]:
        """The seeds' ids, and then the yeses', which the tabs share. Assign ids or names to change the seeds."""
        self.session.catch_up()
        return list(self.session.seeds)

    @seeds.setter
    def seeds(self, seeds: NodeRefs) -> None:
        self._assign("seeds", seeds)

    @property
    def result(self) -> Any:  # noqa: ANN401 - each tab has its own kind
        """The last good answer, once the work asked for so far is done."""
        self.session.catch_up()
        if self._stale:
            self._start()
        self.session.wait(self._runners)
        return self._result

    @property
    def message(self) -> str:
        """The status line, once the work asked for so far is done."""
        _ = self.result
        return self.status.text

    @property
    def picture(self) -> CommunityMap | None:
        """The graph as it is on screen, with its style and your overrides."""
        _ = self.result
        return self.graph_view.picture

    @property
    def color_by(self) -> str | None:
        """The attribute that colours the nodes, or None for their groups."""
        return self._color_by or None

    @color_by.setter
    def color_by(self, attribute: str | None) -> None:
        self._graph_and_table.style.offer_colour(attribute)
        self._color_by = attribute or ""

    @property
    def where(self) -> dict[str, Any]:
        """The filter on the graph and the table, as in `CommunityMap.filter`. Assign a whole dict to change it."""
        return self._graph_and_table.style.where

    @where.setter
    def where(self, where: Where | None) -> None:
        self._graph_and_table.style.where = where

    @property
    def columns(self) -> list[str]:
        """The attributes that are added to the table."""
        return self._graph_and_table.style.columns

    @columns.setter
    def columns(self, names: str | Iterable[str]) -> None:
        self._graph_and_table.style.columns = names

    @property
    def figure_options(self) -> FigureOptions:
        """How the map is composed when it is exported. Assign a `FigureOptions` to change that; it is stored."""
        return self._figures.options(self._picture_to_compose())

    @figure_options.setter
    def figure_options(self, options: FigureOptions) -> None:
        check_kind("figure_options", options, FigureOptions, "a FigureOptions")
        self._figures.keep(self._figures.slot_of(self._picture_to_compose()), options)
        self._refresh_composer()

    def compose(self, figure: str = "Figure") -> None:
        """Open the page on which a figure is composed for print, with a preview.

        Parameters
        ----------
        figure
            Its name in the Export menu, such as "Figure" or "ROC".

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> Workbench(ex.datasets.karate(), seeds=[1]).map.compose()
        """
        names = {name.lower(): name for name in self.exports.figures}
        self._compose(self.exports, names[check_choice("figure", figure, names)])

    def _compose(self, exports: ExportBar, name: str) -> None:
        if self.composer is None:
            self.composer = Composer(self.session, self._new_runner(), self._figures, self.overlays.back)
            self.graph_view.bridge.observe(self._refresh_composer, "scene")
        self.composer.start(partial(exports.thing, name))
        self.overlays.show(self.composer)

    def _picture_to_compose(self) -> CommunityMap:
        if (picture := self.picture) is None:
            raise InputError("There is no map to compose yet.")
        return picture

    def edit(self, change: Callable[[CommunityMap], CommunityMap]) -> None:
        """Change the map as if by hand. Names, colours, places and pins last through updates and restarts.

        Parameters
        ----------
        change
            Takes the map and gives it back `renamed`, `recolored`, `with_positions`, `with_labels` or
            `laid_out_again`.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> bench = Workbench(ex.datasets.karate(), seeds=[1])
        >>> bench.map.edit(lambda picture: picture.renamed({0: "Officers"}).with_labels([9]))
        >>> bench.result.group_names[0]
        'Officers'
        """
        _ = self.result
        self._graph_and_table.change(change)
        self.session.quick.wait()

    def keep(self, name: str, accounts: NodeRefs | None = None) -> None:
        """Keep a community as a list of the project. `Workbench.communities` gives all that are kept.

        Parameters
        ----------
        name
            A name that no other list has.
        accounts
            Its members. By default, those selected if there are several, or else the whole community on show.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> bench = Workbench(ex.datasets.karate(), seeds=[17])
        >>> bench.map.cut = 5
        >>> bench.map.keep("Corner")
        >>> bench.communities().member.tolist()
        ['in', 'in', 'in', 'in', 'in']
        """
        _ = self.result
        self._keep(name, accounts)

    def _control(self, name: str) -> Any:  # noqa: ANN401 - each is its own kind of widget
        """The control of a setting."""
        return self.controls[name] if name in self.controls else self._graph_and_table.style.controls[name]

    def _assign(self, name: str, accounts: NodeRefs) -> None:
        """Set a list of accounts in the session. A bad one is reported in place, and the list stays."""
        with self._reporting():
            self.session.assign(name, accounts)

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """Show bad input in the status line, and as a warning for whoever set it from a cell."""
        try:
            yield
        except InputError as error:
            if self._stale and not self._is_holding:
                self._start()  # now, as work that is asked for later would write over the message
            self.status.refuse(str(error))
            warnings.warn(str(error), stacklevel=4)
        else:
            self.status.succeeded()

    def _set_shown(self, shown: bool) -> None:
        """Told by the Workbench when this tab comes into view or leaves it."""
        self._shown = shown
        if shown and self._stale:
            self._start()

    def _refresh(self, *_: object) -> None:
        """Work the answer out again, now or when the tab is next shown."""
        self._stale = True
        if self._shown and not self._is_holding:
            self._start()

    @contextmanager
    def _holding(self) -> Iterator[None]:
        """Change several things and refresh once."""
        was, self._is_holding = self._is_holding, True
        try:
            yield
        finally:
            self._is_holding = was
            self._refresh()

    def _get_settings(self) -> dict[str, Any]:
        """What a saved workbench keeps of this tab."""
        return {name: control.value for name, control in self.controls.items()} | self._graph_and_table.style.saved()

    def _set_settings(self, settings: dict[str, Any]) -> None:
        """Take back what `_get_settings` gave."""
        with self._holding():
            for name in self.controls:
                if name in settings:
                    setattr(self, name, settings[name])
            self._graph_and_table.style.restore(settings)

    def _assemble(self, *children: Any) -> None:
        for control in self.controls.values():
            control.observe(self._setting_changed, "value")
        if self.is_alone and self.uses_seeds:
            children = (c.styled(c.row(ListMenu(self.session), seed_picker(self.session)), "ce-head"), *children)
        self.children = (*([stopped_notice()] if self.is_alone else []), *children, self.overlays)
        self._refresh()

    def _toolbar(self) -> w.HBox:
        """The status line, and the tools that every tab has."""
        view = c.menu("View", self._graph_and_table.style.panel, "Sizes, a filter and more table columns")
        return c.styled(c.row(self.status, self._control("color_by"), view, self._keep_menu, self.exports), "ce-tools")

    def _setting_changed(self, _: Bunch) -> None:
        self._changed()

    def _changed(self) -> None:
        """Something that the view shows, and a saved workbench holds, has changed."""
        self._refresh()
        self.session.changed()

    def _new_runner(self) -> Runner:
        """For slow work that `result` waits for."""
        self._runners.append(self.session.new_runner())
        return self._runners[-1]

    def _make_graph_and_table(self, actions: Actions, empty: str, offers: Offers, **style: Any) -> None:
        """The graph and table, and the tools that every tab has. `offers` are its own exports."""
        session = self.session
        self._graph_and_table = GraphAndTable(session, self.status, actions, empty, **style)
        self.graph_view, self.table = self._graph_and_table.graph_view, self._graph_and_table.table
        shared: Offers = {
            "Figure": (PICTURE_FORMATS, lambda: self.graph_view.picture),
            "Interactive page": (("html",), lambda: self.graph_view.picture),
            "Gephi": (NETWORK_FORMATS, lambda: self.graph_view.picture),
            **offers,
            "Kept lists": (("csv", "xlsx"), lambda: session.kept.table if session.kept.lists else None),
        }
        self._figures = StoredFigures(session, self._figure_slot)
        self.exports = ExportBar(shared, session.new_runner(), self.status)
        self.exports.options_of, self.exports.on_compose = self._figures.for_export, self.compose
        self._keep_menu = KeepMenu(
            lambda name: session.quick.attempt(lambda: self._keep(name), self.status), self._what_is_kept
        )

    def _figure_slot(self, figure: Figure) -> Slot:
        return slot_of(self.title, figure)

    def _curves_of(self, chart: Chart) -> Curves | None:
        """For export, with a line that names the data."""
        if (curves := chart.curves) is None or curves.source:
            return curves
        return replace(curves, source=source_line(self.session.nodes, self.session.graph))

    def _refresh_composer(self, *_: object) -> None:
        if self.composer is not None:
            self.composer.refresh()

    def _keep(self, name: str, accounts: NodeRefs | None = None) -> None:
        session = self.session
        if accounts is None and len(session.selection) > 1:
            accounts = session.selection
        if accounts is None:
            self._keep_on_show(name)
        else:
            session.kept.add(name, dict.fromkeys(session.nodes.rows(accounts).tolist(), "selection"), {})

    def _keep_on_show(self, name: str) -> None:
        self.session.kept.add(name, *self._community_on_show())

    def _what_is_kept(self) -> str:
        if len(self.session.selection) > 1:
            return f"the {len(self.session.selection):,} selected accounts"
        try:
            return self._name_of_what_is_on_show(len(self._community_on_show()[0]))
        except InputError:
            return "this community"

    def _name_of_what_is_on_show(self, count: int) -> str:
        return f"these {count:,} accounts"

    def _community_on_show(self) -> tuple[dict[int, str], dict[int, str]]:
        """The keys that are in, and those ruled out, each with how that was decided."""
        raise NotImplementedError

    def _beside_the_seeds(self, members: NodeRefs, method: str) -> tuple[dict[int, str], dict[int, str]]:
        def by(accounts: NodeRefs, how: str) -> dict[int, str]:
            return dict.fromkeys(self.session.nodes.rows(accounts).tolist(), how)

        seeds, negatives, excluded = self.session.accounts()
        inside = by(members, method)
        inside |= {row: how for row, how in by(seeds, "seed").items() if row in inside}
        return inside, by(negatives, "label") | by(excluded, "exclusion")

    def _ipython_display_(self) -> None:
        self._snapshot.display(self)

    def __repr__(self) -> str:
        return f"<Community Explorer's {self.title} tab. Run the cell in JupyterLab to work in it.>"

    def _start(self) -> None:
        self._stale = False
        self.session.quick.submit(self, self._update, self.status)

    def _update(self) -> None:
        """Bring the view up to date. Runs on the worker thread; an `InputError` is shown and the old view stays."""
        raise NotImplementedError


keep_released(Tab, **moved_to("_", "assign control get_settings holding refresh reporting set_settings set_shown"))
