"""The Workbench: one graph, one project, and the tabs."""

import warnings
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from typing import Any, Self

import ipywidgets as w
import pandas as pd

from explorer.errors import InputError, plural
from explorer.graph.graph import Graph
from explorer.graph.ids import id_reference
from explorer.graph.nodes import as_list
from explorer.graph.types import NodeRefs, PathLike
from explorer.project.account_list import AccountList
from explorer.project.data import Data, data_of, identity_of, last_data, open_data
from explorer.project.project import Project, mismatch_warning
from explorer.runtime.files import check_not_an_input, check_not_stored_work
from explorer.runtime.released import keep_released
from explorer.sketch.index import Index
from explorer.store.file import ProjectFile
from explorer.store.records import View, Work
from explorer.store.store import Store
from explorer_widgets import saved_view, warm_up
from explorer_widgets.data.picker import DataPicker
from explorer_widgets.data.warnings_panel import WarningsPanel, answered
from explorer_widgets.list_menu import ListMenu
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.saving import Files, ViewSaver
from explorer_widgets.session import Session
from explorer_widgets.snapshot import Snapshot
from explorer_widgets.tab_bar import TabBar
from explorer_widgets.tabs.base import seed_picker, stopped_notice
from explorer_widgets.tabs.compare.tab import CompareTab
from explorer_widgets.tabs.friends.tab import FriendsTab
from explorer_widgets.tabs.map.tab import MapTab
from explorer_widgets.tabs.network.tab import NetworkTab


class _OfMap:
    """A setting of the Map tab, offered on the Workbench too."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, bench: "Workbench | None", owner: type) -> Any:  # noqa: ANN401 - each setting has its own type
        return self if bench is None else getattr(bench.map, self.name)

    def __set__(self, bench: "Workbench", value: object) -> None:
        setattr(bench.map, self.name, value)


class Workbench(w.VBox):
    """The four tabs around one graph, and the lists that you make on it.

    Every control is an attribute of its tab, as in ``bench.map.size = 50``. The Map tab's ``result``, ``method``,
    ``size``, ``threshold``, ``edge_threshold`` and ``negatives`` are also the Workbench's own.

    Parameters
    ----------
    data
        A Graph, an Index or a path. With none, it offers data to open.
    seeds
        The first seeds, by id or name. If a list has these seeds, it opens with its answers.
    project
        The file of your lists: see `explorer.Project`. By default it is in ``community-explorer-work``.
    state
        A project that also holds the tab and the settings, so that the one file is all that there is to pass on.
    labels
        The older name of `project`.
    reopen
        Open whatever data was last open in the project, in place of `data`.

    Examples
    --------
    >>> import explorer as ex
    >>> from explorer_widgets import Workbench
    >>> bench = Workbench(ex.datasets.karate(), seeds=[1])
    >>> bench.map.size = 10
    >>> len(bench.result)
    11
    """

    result = _OfMap()
    method = _OfMap()
    size = _OfMap()
    threshold = _OfMap()
    edge_threshold = _OfMap()
    negatives = _OfMap()

    def __init__(
        self,
        data: Data | None = None,
        *,
        seeds: NodeRefs | None = None,
        project: PathLike | Project | None = None,
        state: PathLike | None = None,
        labels: PathLike | None = None,
        reopen: bool = False,
    ) -> None:
        super().__init__()
        if project is not None and labels is not None:
            raise InputError("labels is the older name of project. Give only project.")
        if isinstance(project, Project):
            data = project.data if data is None else data
            project = project.path
        self.add_class("ce-root")
        self._files = Files.of(project, labels, state)
        self._given_seeds: tuple[str, ...] = ()
        self._session: Session | None = None
        self._saver: ViewSaver | None = None
        self._is_restoring = False
        self._snapshot = Snapshot(lambda: self._tab(self.tab).graph_view.picture if self._session else None, self.wait)
        self.picker = DataPicker(self._picked)
        self._heading = c.styled(w.HTML(text.span("Community Explorer", "ce-title")), "ce-source")
        self._data_button = c.opener("Data", self.picker, "Open other data, or see how this was read")
        self._data_button.value = data is None
        self.warnings = WarningsPanel(self._read_again)
        self._head, self._body = c.styled(c.row(self._heading, self._data_button), "ce-head"), c.column()
        self.children = [stopped_notice(), self._head, self.picker, self.warnings, self._body]
        self._start_on(data, seeds, reopen)

    @classmethod
    def from_state(cls, path: PathLike, data: Data | None = None) -> Self:
        """Open a saved workbench.

        Parameters
        ----------
        path
            The file that `save` or ``state=`` wrote.
        data
            Its graph or index. It is needed only if that came from memory.

        Returns
        -------
        Workbench
            The workbench as it was.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> Workbench(ex.datasets.load("karate"), seeds=[1]).save("club.json")
        >>> Workbench.from_state("club.json").seeds
        [1]
        """
        bench = cls(data)
        bench.restore(path)
        return bench

    def load(self, data: Data) -> None:
        """Open other data. The work on it comes back, and that on the earlier data is kept.

        Parameters
        ----------
        data
            A Graph, an Index or a path.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> bench = Workbench()
        >>> bench.load(ex.datasets.karate())
        """
        self._open(data, is_given=self._session is None)

    def add_seeds(self, accounts: str | Iterable[object]) -> list[str]:
        """Add a list of seeds, as pasting it does.

        Parameters
        ----------
        accounts
            Ids or names: a list, or one text with line breaks, commas or semicolons between them.

        Returns
        -------
        list[str]
            Those that matched no account, or more than one.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> Workbench(ex.datasets.karate()).add_seeds("1, 34, 99")
        ['99']
        """
        _ = self._open_session  # says so if no data is open
        return self._seed_picker.add_list(accounts)

    def communities(self) -> pd.DataFrame:
        """The communities that were kept with a tab's `keep`, as one table.

        Returns
        -------
        DataFrame
            For each community and account: its name, whether it is "in" or "out", and by what.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> bench = Workbench(ex.datasets.karate())
        >>> bench.map.keep("Leaders", [1, 34])
        >>> bench.communities().id.tolist()
        [1, 34]
        """
        return self._open_session.kept.table()

    def forget(self, community: str) -> None:
        """Delete a kept community. `Project.undelete` brings it back.

        Parameters
        ----------
        community
            Its name.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> bench = Workbench(ex.datasets.karate())
        >>> bench.map.keep("Leaders", [1, 34])
        >>> bench.forget("Leaders")
        """
        self._open_session.kept.forget(community)

    @property
    def _open_session(self) -> Session:
        """What the tabs share."""
        if self._session is None:
            raise InputError("No data is open yet. Choose some in the Workbench, or call load(graph).")
        return self._session

    @property
    def project(self) -> Project:
        """The lists. A change made through it shows at once."""
        return self._open_session.project

    @property
    def current_list(self) -> AccountList:
        """The list that is open. Assign a name to open another."""
        return self._open_session.lists.open

    @current_list.setter
    def current_list(self, name: str) -> None:
        self._open_session.open_named(name)

    @property
    def graph(self) -> Graph | None:
        """The graph, or None if there is only an index."""
        return self._session.graph if self._session else None

    @property
    def index(self) -> Index:
        """The index, which is built when it is first needed."""
        return self._open_session.index()

    @property
    def map(self) -> MapTab:
        """The Map tab."""
        return self._tab("map")

    @property
    def friends(self) -> FriendsTab:
        """The Friends tab."""
        return self._tab("friends")

    @property
    def compare(self) -> CompareTab:
        """The Compare tab."""
        return self._tab("compare")

    @property
    def network(self) -> NetworkTab:
        """The Network tab."""
        return self._tab("network")

    @property
    def tab(self) -> str:
        """The name of the tab on show."""
        return self._tabs.shown if self._session else "map"

    @tab.setter
    def tab(self, name: str) -> None:
        _ = self._open_session  # says so if no data is open
        self._tabs.shown = name

    @property
    def seeds(self) -> list[Any]:
        """The seeds' ids, and then the yeses'. Assign ids or names to change the seeds.

        The answers stay with the list. Seeds that have nothing in common with it open another, and leave it as it is.
        """
        return self.map.seeds if self._session else []

    @seeds.setter
    def seeds(self, seeds: NodeRefs) -> None:
        self._tab(self.tab)._assign("seeds", seeds)

    @property
    def excluded(self) -> list[Any]:
        """The ids of the accounts that are left out."""
        return self.map.excluded

    @excluded.setter
    def excluded(self, accounts: NodeRefs) -> None:
        self._tab(self.tab)._assign("excluded", accounts)

    @property
    def selection(self) -> list[Any]:
        """The ids that are selected in every table and graph."""
        return list(self._open_session.selection)

    @selection.setter
    def selection(self, accounts: NodeRefs) -> None:
        self._tab(self.tab)._assign("selection", accounts)

    @property
    def message(self) -> str:
        """The status line of the tab on show."""
        return self._tab(self.tab).message

    def wait(self) -> None:
        """Return when all the work asked for so far is done.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> bench = Workbench(ex.datasets.karate(), seeds=[1])
        >>> bench.wait()
        """
        self.picker.crawl.runner.wait()
        self.picker.runner.wait()
        if self._session:
            self._session.wait()

    def save(self, path: PathLike) -> None:
        """Write a copy of the lists, with the settings and where the data came from.

        Parameters
        ----------
        path
            The file. It is a project, and any other lists in it stay.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> bench = Workbench(ex.datasets.karate(), seeds=[1])
        >>> bench.save("club.json")
        """
        check_not_an_input(path, self._open_session.nodes.inputs)
        check_not_stored_work(path, unless=("project", "workbench"))
        self._open_session.quick.wait()
        saved_view.save_copy(
            Store(path, self._open_session.identity, or_latest=False), self._view(), self._open_session
        )

    def restore(self, path: PathLike) -> None:
        """Go back to a saved view, on the data that is open. If the file is refused, nothing changes.

        Lists and answers that only the file has are added to the project. Whatever has been answered since stands.

        Parameters
        ----------
        path
            The file that `save` wrote.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> bench = Workbench(ex.datasets.karate(), seeds=[1])
        >>> bench.save("club.json")
        >>> bench.seeds = [34]
        >>> bench.restore("club.json")
        >>> bench.seeds
        [1]
        """
        if self._session is None:
            self._open(last_data(ProjectFile(path)), is_given=True)
        saved, before = saved_view.saved_work(path, self._open_session), self._view()
        with self._restoring():
            saved_view.apply_settings(saved.view or View(), path, self._tabs)
            try:
                saved_view.take_in(saved, self._open_session, undeletes=True)
            except InputError:
                saved_view.apply_settings(before, path, self._tabs)
                raise
            self._go_to_view_of(saved, path)
        self._tab_changed()

    def close(self) -> None:
        """Stop its work and remove it from the screen.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> Workbench(ex.datasets.karate()).close()
        """
        if hasattr(self, "_body") and self.comm is not None:
            self._snapshot.stop()
            self._close_tabs()
            for child in self.children:
                c.close_all(child)
        super().close()

    def _tab(self, name: str) -> Any:  # noqa: ANN401 - the name decides which tab
        _ = self._open_session  # says so if no data is open
        return self._tabs[name]

    def _ipython_display_(self) -> None:
        self._snapshot.display(self)
        # With seeds, this process is already compiling for the map.
        warm_up.start([task for task in warm_up.TASKS if task != "map" or not self.seeds], spare_cores=1)

    def __repr__(self) -> str:
        return "<Community Explorer's Workbench. Run the cell in JupyterLab to work in it.>"

    def _start_on(self, data: Data | None, seeds: NodeRefs | None, reopen: bool) -> None:
        problem, last = "", self._files.last_work() if data is None or reopen else None
        if data is not None:
            data = open_data(data, self._files.state, self._files.project, self._files.labels)
        if last and data is None:
            data = data_of(*last)
        elif last and data is not None and last[0].origin:
            try:
                if identity_of(data).find([last[0]]) is None:
                    data, seeds, self._files = data_of(*last), None, self._files.for_other_data()
            except InputError as error:
                problem = f"The data that was last open could not be opened again; its work is kept. {error}"
        seeds = seeds if seeds is None or isinstance(seeds, Mapping) else as_list(seeds)
        self._given_seeds = tuple(map(id_reference, seeds or ()))
        view = None if data is None else self._open(data, is_given=not reopen)
        # A state file comes back as it was. So does a project, unless the cell now asks for other seeds.
        if seeds is not None and (view is None or (not self._files.state and view.given_seeds != self._given_seeds)):
            self.seeds = seeds
        if problem:
            self._warn(problem)

    def _open(self, data: Data, *, is_given: bool) -> View | None:
        """Gives the view that has come back, if any. Data that `is_given` with a project is taken to be its own."""
        if self._session is not None:
            self._session.stop()
        files = self._files
        session = Session(data, files.lists, or_latest=files.labels is not None or (is_given and bool(files.project)))
        saver = ViewSaver(files, session) if files.view else None
        saved = saver.read() if saver else None
        if saved and files.state_is_a_copy:
            saved_view.take_in(saved, session)
        self._build(session)
        self._saver = saver
        with self._restoring():
            try:
                if saver and saved and saved.view:
                    self._go_to_view_of(saved, saver.path)
                elif files.project and not self._given_seeds:
                    session.lists.open_latest()
            except InputError as error:
                self._warn(str(error))
        is_as_saved = saver and saved and saved.view and saver.is_latest()
        self._tab_changed(save=not is_as_saved)
        if warning := mismatch_warning(session.store):
            self._warn(warning)
        return saved and saved.view  # type: ignore[return-value]

    def _build(self, session: Session) -> None:
        self._close_tabs()
        self._tabs, self._session = TabBar(session), session
        self._tabs.observe(self._tab_changed, "selected_index")
        self.list_menu, self._seed_picker = ListMenu(session), seed_picker(session)
        self._head.children = [self._heading, self._data_button, self.list_menu, self._seed_picker]
        self._body.children = [self._tabs]
        source, summary = session.report.source or "Index", _summary(session)
        self._heading.value = text.span(source, "ce-heading ce-name") + text.span(summary, "ce-muted ce-small ce-name")
        self._heading.tooltip = " · ".join(filter(None, [source, summary, session.report.credit]))
        self.picker.show_report(session.report)
        self.picker.remember(session.origin)
        self.warnings.show(session.report.warnings, can_choose="source" in (session.origin or {}), can_dismiss=True)
        self._data_button.value = False
        session.on_change.append(self._save_soon)
        session.show_tab = lambda name: setattr(self, "tab", name)
        session.drawn = self._snapshot.update_soon

    def _restoring(self) -> ExitStack:
        """Until it ends, no tab draws and nothing is saved over the view."""
        self._open_session.quick.wait()
        stack, self._is_restoring = ExitStack(), True
        stack.callback(setattr, self, "_is_restoring", False)
        for tab in self._tabs.made.values():
            stack.enter_context(tab._holding())
        return stack

    def _go_to_view_of(self, saved: Work, path: PathLike) -> None:
        if saved.view is None:
            self._open_session.lists.open_latest()
            return
        saved_view.open_list_of(saved.view, saved, self._open_session)
        saved_view.apply_settings(saved.view, path, self._tabs)
        self.tab = saved.view.tab

    def _view(self) -> View:
        return saved_view.view_of(self._open_session, self._tabs).with_(given_seeds=self._given_seeds)

    def _warn(self, message: str) -> None:
        self._seed_picker.notice = message
        warnings.warn(message, stacklevel=4)

    def _picked(self, data: Graph | Index) -> None:
        if self._session is not None:
            self._files = self._files.for_other_data()
        self._given_seeds = ()
        self._open(data, is_given=False)
        self._data_button.value = data.report.n_bad_lines > 0  # to show them

    def _read_again(self, answer: Mapping[str, Any]) -> None:
        self.picker.reopen(answered(self._open_session.origin or {}, answer), self._tab(self.tab).status)

    def _tab_changed(self, _: object = None, *, save: bool = True) -> None:
        if not self._is_restoring:
            shown = self._tab(self.tab)
            for tab in self._tabs.made.values():
                tab._set_shown(tab is shown)
            self._snapshot.update_soon()
            if save:
                self._save_soon()

    def _save_soon(self) -> None:
        if (saver := self._saver) and not self._is_restoring:
            self._open_session.quick.submit("save", lambda: saver.save(self._view()), self._tab(self.tab).status)

    def _close_tabs(self) -> None:
        if self._session:
            self._session.on_change.clear()
            self._session.stop()
        for child in (*self._body.children, *self._head.children[2:]):
            c.close_all(child)


def _summary(session: Session) -> str:
    graph = session.graph
    if graph is None:
        return f"{plural(len(session.nodes), 'account')} · index only"
    kind = "bipartite" if graph.bipartite else "directed" if graph.directed else "undirected"
    parts = [plural(graph.n_nodes, "account"), plural(graph.n_edges, "link"), kind]
    if session.report.n_bad_lines:
        parts.append(f"{plural(session.report.n_bad_lines, 'bad line')} (see Data)")
    return " · ".join(parts)


keep_released(Workbench, session="_open_session")
