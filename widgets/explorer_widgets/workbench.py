"""The Workbench: one graph, one seed list, and the tabs."""

import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self

import ipywidgets as w
import pandas as pd

from explorer.graph.errors import InputError, check_choice, plural
from explorer.graph.graph import Graph
from explorer.graph.types import NodeRefs, PathLike
from explorer.runtime import warm_up
from explorer.runtime.files import check_not_an_input
from explorer.sketch.index import Index
from explorer_widgets import state as saved
from explorer_widgets.data.doubts import Doubts, answered
from explorer_widgets.data.picker import DataPicker
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.session import Data, Session, open_origin
from explorer_widgets.still import Still
from explorer_widgets.tabs.base import Tab, seed_picker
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
    """The four tabs around one graph and one list of seeds.

    Every control is an attribute of its tab, as in ``bench.map.size = 50``. The Map tab's ``result``, ``method``,
    ``size``, ``threshold``, ``edge_threshold`` and ``negatives`` are also the Workbench's own.

    Parameters
    ----------
    data
        A Graph, an Index or a path. With none, it offers data to open.
    seeds
        The first seeds, by id or name.
    state
        A file from which it restores itself, and where it saves itself after every change. It holds the work on each
        data set that has been opened.
    labels
        The label file of the Map and Friends tabs. By default it is in ``community-explorer-work``.
    reopen
        Open whatever data was last open in `state`, in place of `data`.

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
        state: PathLike | None = None,
        labels: PathLike | None = None,
        reopen: bool = False,
    ) -> None:
        super().__init__()
        self._labels = labels
        self.add_class("ce-root")
        self._session: Session | None = None
        self._tabs: dict[str, Tab] = {}
        self._state_file: Path | None = None
        self._works: list[saved.Work] = []
        self._is_restoring = False
        self._still = Still(lambda: self._tab(self.tab).graph_view.picture if self._session else None, self.wait)
        self.picker = DataPicker(self._picked)
        self._heading, self._body = w.HTML(text.span("Community Explorer", "ce-title")), c.column()
        self._data_button = c.styled(c.opener("Data", self.picker), "ce-push-right")
        self._data_button.value = data is None
        self.warnings = Doubts(self._read_again)
        self.children = [
            c.styled(c.row(self._heading, self._data_button), "ce-head"),
            self.picker,
            self.warnings,
            self._body,
        ]
        if state is not None:
            self._state_file = Path(state).expanduser().absolute()
            self._works = saved.read_state(state) if self._state_file.exists() else []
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
        """Open other data. With ``state=``, the work on it comes back, and that on the earlier data is kept.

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
        self._open(Session(data), resume=self._state_file is not None)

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
        _ = self.session  # says so if no data is open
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
        return self.session.kept.table()

    def forget(self, community: str) -> None:
        """Drop a kept community.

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
        self.session.kept.forget(community)

    @property
    def session(self) -> Session:
        """Internal: what the tabs share."""
        if self._session is None:
            raise InputError("No data is open yet. Choose some in the Workbench, or call load(graph).")
        return self._session

    @property
    def graph(self) -> Graph | None:
        """The graph, or None if there is only an index."""
        return self._session.graph if self._session else None

    @property
    def index(self) -> Index:
        """The index, which is built when it is first needed."""
        return self.session.index()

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
        return list(self._tabs)[self._pages.selected_index or 0] if self._session else "map"

    @tab.setter
    def tab(self, name: str) -> None:
        self._pages.selected_index = list(self._tabs).index(self._tab(name).title.lower())

    @property
    def seeds(self) -> list[Any]:
        """The seeds' ids. Assign ids or names to change them."""
        return list(self._session.seeds) if self._session else []

    @seeds.setter
    def seeds(self, seeds: NodeRefs) -> None:
        self._tab(self.tab).assign("seeds", seeds)

    @property
    def excluded(self) -> list[Any]:
        """The ids of the accounts that are left out."""
        return list(self.session.excluded)

    @excluded.setter
    def excluded(self, accounts: NodeRefs) -> None:
        self._tab(self.tab).assign("excluded", accounts)

    @property
    def selection(self) -> list[Any]:
        """The ids that are selected in every table and graph."""
        return list(self.session.selection)

    @selection.setter
    def selection(self, accounts: NodeRefs) -> None:
        self._tab(self.tab).assign("selection", accounts)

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
        """Write the seeds, exclusions, settings and labels, and where the data came from.

        Parameters
        ----------
        path
            A JSON file.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> bench = Workbench(ex.datasets.karate(), seeds=[1])
        >>> bench.save("club.json")
        """
        check_not_an_input(path, self.session.nodes.inputs)
        saved.write_state(path, saved.work_of(self.session, self._tabs, self.tab), [])

    def restore(self, path: PathLike) -> None:
        """Go back to a saved state, on the data that is open.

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
        works = saved.read_state(path)
        if self._session is None:
            self._open(Session(_data_of(works[0], path)), resume=False)
        self._apply(saved.work_for(works, self.session) or works[0], path)

    def close(self) -> None:
        """Stop its work and remove it from the screen.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> Workbench(ex.datasets.karate()).close()
        """
        if hasattr(self, "_body") and self.comm is not None:
            self._still.stop()
            self._close_tabs()
            for child in self.children:
                c.close_all(child)
        super().close()

    def _tab(self, name: str) -> Any:  # noqa: ANN401 - the name decides which tab
        _ = self.session  # says so if no data is open
        return self._tabs[check_choice("tab", name, self._tabs)]

    def _ipython_display_(self) -> None:
        self._still.display(self)
        # With seeds, this process is already compiling for the map.
        warm_up.start([part for part in warm_up.PARTS if part != "map" or not self.seeds], spare_cores=1)

    def __repr__(self) -> str:
        return "<Community Explorer's Workbench. Run the cell in JupyterLab to work in it.>"

    def _start_on(self, data: Data | None, seeds: NodeRefs | None, reopen: bool) -> None:
        """`seeds` are for `data`, if there is no work on it yet."""
        session, problem = None if data is None else Session(data), ""
        last = self._works[0] if self._works else None
        if last and session is None:
            session = Session(_data_of(last, self._state_file))
        elif last and session and reopen and last["data"] and saved.work_for([last], session) is None:
            try:
                session, seeds, self._labels = Session(open_origin(last["data"])), None, None
            except InputError as error:
                problem = f"The data that was last open could not be opened again; its work is kept. {error}"
        has_work = session is not None and self._open(session, resume=True)
        if seeds is not None and not has_work:
            self.seeds = seeds
        if problem:
            self._warn(problem)

    def _open(self, session: Session, *, resume: bool) -> bool:
        """Whether earlier work on this data has come back."""
        if self._session is not None:
            self._session.stop()
            self._works = saved.with_work(self._works, saved.work_of(self._session, self._tabs, self.tab))
        work = saved.work_for(self._works, session) if resume else None
        self._is_restoring = True  # nothing is saved over the work until it is back
        try:
            self._build(session)
            if work is not None:
                self._apply(work, self._state_file or "The earlier work")
        except InputError as error:
            if work is None or work.get("fingerprint") == session.fingerprint:
                self._state_file = None  # the file is damaged, and is left for the user to mend
                raise
            self._build(Session(session.data))
            self._warn(f"{error} That work stays in the file.")
            work = None
        finally:
            self._is_restoring = False
        self._tab_changed()
        return work is not None

    def _build(self, session: Session) -> None:
        self._close_tabs()
        self._session = session
        tabs = (MapTab(session), FriendsTab(session, labels=self._labels), CompareTab(session), NetworkTab(session))
        self._tabs = {tab.title.lower(): tab for tab in tabs}
        self._pages = w.Tab(list(self._tabs.values()), titles=[tab.title for tab in self._tabs.values()])
        if session.graph is None:
            self._pages.add_class("ce-map-only")
        self._pages.observe(self._tab_changed, "selected_index")
        self._seed_picker = seed_picker(session)
        self._body.children = [self._seed_picker, self._pages]
        self._heading.value = text.span(session.report.source or "Index", "ce-title") + text.span(_summary(session))
        self.picker.show_report(session.report)
        self.warnings.show(session.report.warnings, can_choose="source" in (session.origin or {}), can_dismiss=True)
        self._data_button.value = False
        session.on_change.append(self._save_soon)
        session.show_tab = lambda name: setattr(self, "tab", name)
        session.drawn = self._still.update_soon

    def _apply(self, work: saved.Work, path: PathLike) -> None:
        saved.apply_work(work, path, self.session, self._tabs)
        self.tab = work["tab"]

    def _warn(self, message: str) -> None:
        self._seed_picker.notice = message
        warnings.warn(message, stacklevel=4)

    def _picked(self, data: Graph | Index) -> None:
        if self._session is not None:
            self._labels = None  # that file holds the labels of the earlier data
        self._open(Session(data), resume=True)
        self._data_button.value = data.report.n_bad_lines > 0  # to show them

    def _read_again(self, answer: Mapping[str, Any]) -> None:
        self.picker.reopen(answered(self.session.origin or {}, answer), self._tab(self.tab).status)

    def _tab_changed(self, _: object = None) -> None:
        for name, tab in self._tabs.items():
            tab.set_shown(name == self.tab)
        self._still.update_soon()
        self._save_soon()

    def _save_soon(self) -> None:
        if self._state_file and self._session and not self._is_restoring:
            path, session, tabs, shown = self._state_file, self._session, self._tabs, self.tab

            def save() -> None:
                saved.write_state(path, saved.work_of(session, tabs, shown), self._works)

            session.quick.submit("save", save, tabs[shown].status)

    def _close_tabs(self) -> None:
        if self._session:
            self._session.stop()
            self._session.on_change.clear()
        for child in self._body.children:
            c.close_all(child)


def _data_of(work: saved.Work, path: PathLike | None) -> Graph | Index:
    if not work["data"]:
        raise InputError(f"{path} was saved with data from memory. Give it again: Workbench(graph, state=...).")
    return open_origin(work["data"])


def _summary(session: Session) -> str:
    graph = session.graph
    if graph is None:
        return f"{plural(len(session.nodes), 'account')} · index only"
    kind = "bipartite" if graph.bipartite else "directed" if graph.directed else "undirected"
    parts = [plural(graph.n_nodes, "account"), plural(graph.n_edges, "edge"), kind]
    if session.report.n_bad_lines:
        parts.append(f"{plural(session.report.n_bad_lines, 'bad line')} (see Data)")
    if session.report.credit:
        parts.append(session.report.credit)
    return " · ".join(parts)
