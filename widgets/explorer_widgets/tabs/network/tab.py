"""The Network tab: an overview, groups, paths, recommendations and centralities."""

from functools import partial
from typing import Any

import ipywidgets as w
import numpy as np

from explorer.clustering.methods import EMBEDDINGS, TAKES_K, TAKES_WEIGHTS, TITLES
from explorer.clustering.result import Partition
from explorer.figures.export import PICTURE_FORMATS, Saveable
from explorer.graph.errors import InputError, and_more
from explorer.graph.ids import id_reference
from explorer.graph.types import NodeRef
from explorer.io.write_networks import NETWORK_FORMATS
from explorer.network.centrality import MEASURES
from explorer.network.paths import radius
from explorer.network.recommend import RECOMMENDERS
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.parts.chart import Chart
from explorer_widgets.parts.export_bar import ExportBar
from explorer_widgets.parts.graph_view import GraphView, colours_of
from explorer_widgets.parts.picker import Picker
from explorer_widgets.parts.table import Table
from explorer_widgets.session import Data, Session
from explorer_widgets.tabs import code
from explorer_widgets.tabs.base import Setting, Tab
from explorer_widgets.tabs.network import people_pages
from explorer_widgets.tabs.network.groups_page import Groups, Page, best_connected

_PAGES = {
    "Overview": "overview",
    "Groups": "groups",
    "Path": "path",
    "Recommend": "recommend",
    "Centrality": "centrality",
}
_EMPTY = {
    "path": "How do I reach someone? Pick both people above.",
    "recommend": "Pick a person above to see whom they may know.",
    "centrality": "Select two or more accounts in any tab, or make a map, to see who is central.",
}
_MOST_SEEDS = 30


class _Person:
    """An attribute that is one account, shown in the tab's picker of the same name."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, tab: "NetworkTab | None", owner: type) -> Any:  # noqa: ANN401 - each setting has its own type
        return self if tab is None else tab.people.get(self.name)

    def __set__(self, tab: "NetworkTab", node: NodeRef | None) -> None:
        with tab.reporting():
            tab.choose(self.name, [] if node is None else tab.session.nodes.resolve([node], "user"))


class NetworkTab(Tab):
    """The whole network. Its `result` is the answer of the page on show.

    Parameters
    ----------
    source
        A Graph, an Index or a path.

    Attributes
    ----------
    page
        The overview, the groups, a path, recommendations or centralities.
    method, k, sample, weighted
        As in `explorer.partition`.
    person, target, directed
        Whom a page is about, where a path ends, and whether it follows direction.
    recommender
        The method of `explorer.recommend`.
    measure
        The centrality by which nodes are sized.

    Examples
    --------
    >>> import explorer as ex
    >>> from explorer_widgets import NetworkTab
    >>> tab = NetworkTab(ex.datasets.karate())
    >>> tab.page, tab.method = "groups", "leiden"
    >>> tab.result.n_groups > 1
    True
    """

    title = "Network"
    uses_seeds = False
    page = Setting()
    method = Setting()
    k = Setting()
    sample = Setting()
    weighted = Setting()
    directed = Setting()
    top = Setting()
    recommender = Setting()
    measure = Setting()
    person = _Person()
    target = _Person()

    def __init__(self, source: Data | Session) -> None:
        super().__init__(source)
        session = self.session
        self.people: dict[str, Any] = {}
        self._groups: Groups | None = None
        self._opened: int | None = None
        self._members: tuple[Any, ...] = ()
        self.controls = controls = {
            "page": c.toggles(_PAGES),
            "method": c.dropdown("Method", {title: name for name, title in TITLES.items()}),
            "k": c.slider("k (0 picks)", 0, 0, 100, tooltip="The number of groups; at 0 the best is chosen"),
            "sample": w.BoundedIntText(
                800, min=2, max=10_000, step=100, description="Sample", layout={"width": "140px"}
            ),
            "weighted": c.checkbox("Use the edge weights"),
            "directed": c.checkbox("Follow edge directions", True),
            "top": c.slider("How many", 10, 1, 50),
            "recommender": c.dropdown("By", {title: name for name, title in RECOMMENDERS.items()}),
            "measure": c.dropdown("Node size", {name.replace("_", " ").capitalize(): name for name in MEASURES}),
        }
        self._pickers = {
            name: Picker(
                session.nodes,
                partial(self.choose, name),
                single=True,
                label=label,
                placeholder="Type a name or an id",
            )
            for name, label in (("person", "Person"), ("target", "To reach"))
        }
        for picker in self._pickers.values():
            picker.layout.flex = "1 1 260px"
        actions = {"Add as seed": session.add_seeds}
        self.graph_view, self.table = GraphView(actions, ""), Table(actions)
        self._link(self.graph_view, self.table)
        self.graph_view.on_select = self.table.on_select = self._clicked
        self.graph_view.on_group = lambda group: self._clicked(self.graph_view.keys_of_group(group))
        self.chart, self._facts = Chart(height=200), w.HTML()
        self._tools = {
            "radius": c.button("Find radius and centre", self.find_radius),
            "back": c.button("← All groups", lambda: self.open_group(None)),
            "seeds": c.button("Use as seeds", self.use_as_seeds, f"Its {_MOST_SEEDS} best-connected members"),
            "select": c.button("Select members", lambda: session.select(self._opened_rows().tolist())),
            "selection": c.button("Use the current selection", self._take_selection),
        }
        offers = {
            "Figure": (PICTURE_FORMATS, lambda: self.graph_view.picture),
            "Curves": (PICTURE_FORMATS, lambda: self.chart.curves),
            "Table": (("csv", "xlsx"), self._table),
            "Gephi": (NETWORK_FORMATS, lambda: self.graph_view.picture),
        }
        self.exports = ExportBar(offers, session.slow, self.status)
        self._below = c.split(self.chart, self._facts)
        controls["page"].observe(lambda _: self._take_selection(), "value")
        for name in ("method", "k", "sample", "weighted"):
            controls[name].observe(lambda _: setattr(self, "_opened", None), "value")
        tools = c.row(*self._pickers.values(), *list(controls.values())[1:], *self._tools.values())
        self._assemble(
            controls["page"], tools, self.status, c.split(self.graph_view, self.table), self._below, self.exports
        )
        self._arrange()

    @property
    def size(self) -> int:
        """How many people to recommend. Its older name is `top`."""
        return self.top

    @size.setter
    def size(self, size: int) -> None:
        self.top = size

    def choose(self, name: str, ids: list[Any]) -> None:
        """Internal: set `person` or `target` from a picker."""
        self.people[name] = ids[0] if ids else None
        self._pickers[name].show(ids)
        self._changed()

    def open_group(self, number: int | None) -> None:
        """Show one group's members.

        Parameters
        ----------
        number
            The group, from 0 for the largest. None shows all groups again.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import NetworkTab
        >>> tab = NetworkTab(ex.datasets.karate())
        >>> tab.page, tab.method = "groups", "leiden"
        >>> tab.open_group(0)
        """
        self._opened = number
        self._changed()

    def use_as_seeds(self) -> None:
        """Make the open group's best-connected members the seeds.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import NetworkTab
        >>> tab = NetworkTab(ex.datasets.karate())
        >>> tab.page, tab.method = "groups", "leiden"
        >>> tab.open_group(0)
        >>> tab.use_as_seeds()
        >>> tab.seeds[0] in tab.result.group(0)
        True
        """
        if not isinstance(self._result, Partition):  # from a cell, the groups may still be under way
            _ = self.result
        with self.reporting():
            self.session.send_to_map(
                best_connected(self.session.needs_graph(), self._opened_rows(), _MOST_SEEDS).tolist()
            )

    def find_radius(self) -> None:
        """Work out the radius and diameter, and select the centre.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import NetworkTab
        >>> tab = NetworkTab(ex.datasets.karate())
        >>> tab.find_radius()
        >>> "radius 3" in tab.message
        True
        """

        def work() -> None:
            found = radius(self.session.needs_graph())
            self.session.selection = found.center
            centre = and_more(found.names, 5)
            self.status.say(
                f"The largest component has radius {found.radius} and diameter {found.diameter}. Its centre, "
                f"now selected: {centre}."
            )

        self.session.slow.submit(self, work, self.status, "Finding the radius…")

    def set_shown(self, shown: bool) -> None:
        """Internal: see `Tab.set_shown`."""
        if shown and not self._shown and self.page == "centrality":
            self._take_selection()
        super().set_shown(shown)

    def get_settings(self) -> dict[str, Any]:
        """Internal: with the people picked and the open group."""
        people = {name: id_reference(node) for name, node in self.people.items() if node is not None}
        return super().get_settings() | people | {"open_group": self._opened}

    def set_settings(self, settings: dict[str, Any]) -> None:
        """Internal: with the people picked and the open group."""
        with self.holding():
            super().set_settings(settings)
            self.person, self.target, self._opened = (
                settings.get("person"),
                settings.get("target"),
                settings.get("open_group"),
            )

    def _take_selection(self) -> None:
        """The members are fixed when asked for, so that clicking one of them does not change who is measured."""
        if self.page == "centrality":
            session = self.session
            self._members = session.selection if len(session.selection) > 1 else session.mapped
            self.refresh()

    def _opened_rows(self) -> np.ndarray:
        if self._opened is None or not isinstance(self._result, Partition):
            raise InputError("Open a group first.")
        return self._result.group(self._opened).rows

    def _clicked(self, keys: list[int]) -> None:
        if self.page == "groups" and self._opened is None and len(keys) == 1 and isinstance(self._result, Partition):
            self.open_group(int(self._result.groups[keys[0]]))
        else:
            self.session.select(keys)

    def _arrange(self) -> None:
        page, graph = self.page, self.session.graph
        wanted = {
            "radius": page == "overview",
            "method": page == "groups" and self._opened is None,
            "person": page in ("path", "recommend"),
            "target": page == "path",
            "directed": page == "path" and graph is not None and graph.directed,
            "page": True,
        }
        wanted["k"] = wanted["method"] and self.method in TAKES_K
        wanted["weighted"] = wanted["method"] and self._can_weigh()
        wanted["sample"] = wanted["method"] and self.method in EMBEDDINGS
        wanted |= dict.fromkeys(("back", "seeds", "select"), page == "groups" and self._opened is not None)
        wanted |= dict.fromkeys(("top", "recommender"), page == "recommend")
        wanted |= dict.fromkeys(("measure", "selection"), page == "centrality")
        for name, control in (self.controls | self._pickers | self._tools).items():
            c.show(control, wanted[name])
        c.show(self._below, page in ("overview", "groups"))

    def _can_weigh(self) -> bool:
        return self.method in TAKES_WEIGHTS and self.session.graph is not None and self.session.graph.weighted

    def _start(self) -> None:
        self._stale = False
        self._arrange()
        self.session.slow.submit(self, self._update, self.status, "Working…")

    def _make_page(self) -> Page | None:
        graph = self.session.needs_graph()
        if self.page == "overview":
            return people_pages.overview_page(graph)
        if self.page == "groups":
            weighted = self.weighted and self._can_weigh()
            if self._groups is None or self._groups.weighted != weighted:
                self._groups = Groups(graph, weighted)
            return self._groups.page(self._groups.find(self.method, self.k, self.sample), self._opened)
        if self.page == "path" and None not in (self.person, self.target):
            return people_pages.path_page(graph, self.person, self.target, self.directed)
        if self.page == "recommend" and self.person is not None:
            return people_pages.recommendation_page(graph, self.person, self.top, self.recommender)
        if self.page == "centrality" and self._members:
            return people_pages.centrality_page(graph, self._members, self.measure)
        return None

    def _update(self) -> None:
        name, page = self.page, self._make_page()
        self._result = page.result if page else None
        if page is None or page.picture is None:
            self.graph_view.clear(_EMPTY.get(name, ""))
            self.table.show({})
            self.status.say("")
            return
        picture = page.picture
        facts = {"Members": picture.columns["members"].tolist()} if "members" in picture.columns else {}
        self.graph_view.show(picture, picture.rows, facts)
        self.table.show(page.columns, page.rows, colours=colours_of(picture, page.rows.tolist()))
        self.chart.show(page.curves)
        self._facts.value = (
            text.grid(["Network", ""], ((fact.capitalize(), v) for fact, v in page.result.items()))
            if name == "overview"
            else ""
        )
        self.status.say(page.message)
        self.exports.code = "\n".join([*code.preamble(self.session), page.python])

    def _table(self) -> Saveable | None:
        if isinstance(self._result, list):
            return self.graph_view.picture
        return self._result.to_frame() if getattr(self._result, "ndim", 0) == 1 else self._result
