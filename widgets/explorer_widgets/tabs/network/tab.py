"""The Network tab: an overview, groups, paths, recommendations and centralities."""

from contextlib import suppress
from functools import partial
from typing import Any

import ipywidgets as w
import numpy as np
import pandas as pd

from explorer.clustering.methods import EMBEDDINGS, TAKES_K, TAKES_WEIGHTS, TITLES
from explorer.clustering.result import Partition
from explorer.errors import InputError, and_more, plural
from explorer.figures.community_map import CommunityMap
from explorer.figures.export import PICTURE_FORMATS, Saveable
from explorer.graph.ids import id_reference
from explorer.graph.nodes import unused_name
from explorer.graph.types import NodeRef
from explorer.network.centrality import MEASURES, unweighted_centrality
from explorer.network.paths import radius
from explorer.network.recommend import RECOMMENDERS
from explorer.project.data import Data
from explorer.runtime import progress
from explorer.runtime.released import keep_released
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.parts.chart import Chart
from explorer_widgets.parts.picker import Picker
from explorer_widgets.parts.status import Status
from explorer_widgets.session import Session
from explorer_widgets.stored_overrides import OverrideScope
from explorer_widgets.tabs import code
from explorer_widgets.tabs.base import Setting, Tab
from explorer_widgets.tabs.graph_and_table import Contents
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
    "centrality": "Choose the whole network above, or select two or more accounts in any tab, or make a map.",
}
_MOST_SEEDS = 30
_MOST_FOR_A_SECOND_METHOD = 50_000  # nodes
_ALL_GROUPS = "network groups"


class _Person:
    """An attribute that is one account, shown in the tab's picker of the same name."""

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, tab: "NetworkTab | None", owner: type) -> Any:  # noqa: ANN401 - each setting has its own type
        return self if tab is None else tab.people.get(self.name)

    def __set__(self, tab: "NetworkTab", node: NodeRef | None) -> None:
        with tab._reporting():
            tab._choose(self.name, [] if node is None else tab.session.nodes.resolve([node], "user"))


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
    among
        Whose centrality is measured: those "chosen", by a selection or the map, or the whole "network".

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
    among = Setting()
    person = _Person()
    target = _Person()

    def __init__(self, source: Data | Session) -> None:
        super().__init__(source)
        session = self.session
        self.people: dict[str, Any] = {}
        self._groups: Groups | None = None
        self._opened: int | None = None
        self._members: tuple[Any, ...] = ()
        self._whom = ""
        self._measured: tuple[tuple[Any, ...] | None, pd.DataFrame] | None = None
        self._pages, self._extras = self._new_runner(), session.new_runner()
        self.controls = controls = {
            "page": c.toggles(_PAGES),
            "method": c.dropdown("Method", {TITLES[name]: name for name in ("leiden", *TITLES)}),
            "k": c.slider("Groups (0 finds the best)", 0, 0, 100, tooltip="The number of groups, k"),
            "sample": w.BoundedIntText(
                800,
                min=2,
                max=10_000,
                step=100,
                description="Sample",
                tooltip="How many accounts are clustered; the rest join the nearest group",
                layout={"width": "140px"},
            ),
            "weighted": c.checkbox("Use the links’ weights"),
            "directed": c.checkbox("Follow the links’ directions", True),
            "top": c.slider("How many", 10, 1, 50),
            "recommender": c.dropdown("By", {title: name for name, title in RECOMMENDERS.items()}),
            "among": c.toggles({"Selection or map": "chosen", "Whole network": "network"}),
            "measure": c.dropdown("Rank by", {name.replace("_", " ").capitalize(): name for name in MEASURES}),
        }
        self._pickers = {
            name: Picker(
                session.nodes,
                partial(self._choose, name),
                session.audience_word,
                single=True,
                label=label,
                placeholder="Type a name or an id",
            )
            for name, label in (("person", "Person"), ("target", "To reach"))
        }
        for picker in self._pickers.values():
            picker.layout.flex = "1 1 260px"
        self.chart, self._facts = Chart(height=200), w.HTML()
        offers = {
            "Table": (("csv", "xlsx"), lambda: None if self._result is None else self._table),
            "Curves": (PICTURE_FORMATS, lambda: self._curves_of(self.chart)),
        }
        self._make_graph_and_table({"Add as seed": session.add_seeds}, "", offers)
        self.graph_view.on_select = self.table.on_select = self._clicked
        self.graph_view.on_group = lambda group: self._clicked(self.graph_view.keys_of_group(group))
        self._buttons = {
            "radius": c.button("Find radius and centre", self.find_radius),
            "back": c.button("← All groups", lambda: self.open_group(None)),
            "seeds": c.button("Use as seeds", self.use_as_seeds, f"Its {_MOST_SEEDS} best-connected members"),
            "select": c.button("Select members", lambda: session.select(self._opened_rows().tolist())),
            "selection": c.button("Use the current selection", self._take_selection),
        }
        self._chart_status = Status()
        self._below = c.split(c.column(self.chart, self._chart_status), self._facts)
        controls["page"].observe(lambda _: self._take_selection(), "value")
        for name in ("method", "k", "sample", "weighted"):
            controls[name].observe(lambda _: setattr(self, "_opened", None), "value")
        for name in ("k", "sample"):
            controls[name].observe(self._asked_for_l1, "value")
        tools = c.row(controls["page"], *self._pickers.values(), *list(controls.values())[1:], *self._buttons.values())
        self._assemble(
            self._toolbar(), tools, c.split(self.graph_view, c.styled(c.column(self.table), "ce-side")), self._below
        )
        self._arrange()

    @property
    def size(self) -> int:
        """How many people to recommend. Its older name is `top`."""
        return self.top

    @size.setter
    def size(self, size: int) -> None:
        self.top = size

    def _choose(self, name: str, ids: list[Any]) -> None:
        """Set `person` or `target` from a picker."""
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
        with self._reporting():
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

        if self._stale:
            self._start()
        self._pages.submit("radius", work, self.status, "Finding the radius…")

    def _set_shown(self, shown: bool) -> None:
        if shown and not self._shown and self.page == "centrality":
            self._take_selection()
        super()._set_shown(shown)

    def _get_settings(self) -> dict[str, Any]:
        """With the people picked and the open group."""
        people = {name: id_reference(node) for name, node in self.people.items() if node is not None}
        return super()._get_settings() | people | {"open_group": self._opened}

    def _set_settings(self, settings: dict[str, Any]) -> None:
        """With the people picked and the open group."""
        with self._holding():
            super()._set_settings(settings)
            self.person, self.target, self._opened = (
                settings.get("person"),
                settings.get("target"),
                settings.get("open_group"),
            )

    def _take_selection(self) -> None:
        """The members are fixed when asked for, so that clicking one of them does not change who is measured."""
        if self.page == "centrality":
            session = self.session
            is_selected = len(session.selection) > 1
            self._members = session.selection if is_selected else session.mapped
            self._whom = (
                f"among the {plural(len(self._members), 'account')} {'selected' if is_selected else 'on the Map'}"
            )
            self._refresh()

    def _asked_for_l1(self, _: object) -> None:
        """Leiden has no k and no sample. A program that sets only those means l1-graph, as `partition` does."""
        if self.method == "leiden" and "method" not in self.given:
            self.method = "l1"

    def _community_on_show(self) -> tuple[dict[int, str], dict[int, str]]:
        if self.page == "groups":
            return dict.fromkeys(self._opened_rows().tolist(), self.method), {}
        shown = self._graph_and_table.contents
        listed = [] if shown is None else shown.listed[self._graph_and_table.style.passes(shown.listed)].tolist()
        return dict.fromkeys(listed, self.page), {}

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
        wanted |= dict.fromkeys(("measure", "among"), page == "centrality")
        wanted["selection"] = page == "centrality" and self.among == "chosen"
        for name, control in (self.controls | self._pickers | self._buttons).items():
            c.show(control, wanted[name])
        c.show(self._below, page in ("overview", "groups"))

    def _can_weigh(self) -> bool:
        return self.method in TAKES_WEIGHTS and self.session.graph is not None and self.session.graph.weighted

    def _start(self) -> None:
        self._stale = False
        self._arrange()
        self._pages.cancel("radius", quietly=True)
        self._extras.cancel(quietly=True)
        self._pages.submit("page", self._update, self.status, "Working…")

    def _make_page(self) -> Page | None:
        graph = self.session.needs_graph()
        if self.page == "overview":
            return people_pages.overview_page(graph)
        if self.page == "groups":
            weighted = self.weighted and self._can_weigh()
            if self._groups is None or self._groups.weighted != weighted:
                self._groups = Groups(graph, weighted)
            return self._groups.page(self._groups.find(self.method, self.k, self.sample), self._opened, self._named)
        if self.page == "path" and None not in (self.person, self.target):
            return people_pages.path_page(graph, self.person, self.target, self.directed)
        if self.page == "recommend" and self.person is not None:
            return people_pages.recommendation_page(graph, self.person, self.top, self.recommender)
        if self.page == "centrality" and (self._members or self.among == "network"):
            members = self._members if self.among == "chosen" else None
            if self._measured is None or self._measured[0] != members:
                self._measured = members, unweighted_centrality(graph, members)
            whom = self._whom if members else f"in the whole network of {plural(graph.n_nodes, 'account')}"
            return people_pages.centrality_page(graph, self._measured[1], whom, self.measure)
        return None

    def _named(self, all_groups: CommunityMap) -> CommunityMap:
        return self.session.overrides.applied_to(all_groups, OverrideScope(_ALL_GROUPS, ""))

    def _add_l1_curve(self, groups: Groups, found: Partition) -> None:
        """Leiden's own line is level, and means little with nothing beside it."""
        with suppress(InputError):  # the graph may be too small for it
            groups.find("l1", 0, self.sample)
            progress.announce("Drawing")  # the last chance to stop, if the page has changed
            self.chart.show(groups.curves(found))

    def _update(self) -> None:
        name, page = self.page, self._make_page()
        self._result = page.result if page else None
        if page is None or page.picture is None:
            self._graph_and_table.clear(_EMPTY.get(name, ""))
            self.status.say("")
            return
        picture = page.picture
        facts = {"Members": picture.columns["members"].tolist()} if "members" in picture.columns else {}
        scope = OverrideScope(
            _ALL_GROUPS if picture.data.group_sizes else f"network {name} members", f"network {name} {page.layout}"
        )
        self._graph_and_table.show(
            Contents(
                picture, picture.rows, scope, page.columns, page.rows, facts, can_lay_out=picture.data.are_clusters
            )
        )
        self.chart.show(page.curves)
        self._facts.value = (
            text.grid(["Network", ""], ((fact.capitalize(), v) for fact, v in page.result.items()))
            if name == "overview"
            else ""
        )
        self.status.say(page.message)
        self.exports.code = "\n".join([*code.preamble(self.session), page.python])
        if (
            picture.data.group_sizes
            and self._groups
            and self.method == "leiden"
            and len(picture.nodes) <= _MOST_FOR_A_SECOND_METHOD
        ):
            self._extras.submit(
                "l1", partial(self._add_l1_curve, self._groups, page.result), self._chart_status, "Adding l1-graph…"
            )

    def _table(self) -> Saveable | None:
        if isinstance(self._result, list):
            return self.graph_view.picture
        if isinstance(self._result, Partition):
            frame = self._result.to_frame()
            names = dict(enumerate(self._named(self._result.map()).group_names))
            return frame.assign(**{unused_name("group_name", frame): frame["group"].map(names)})
        return self._result.to_frame() if getattr(self._result, "ndim", 0) == 1 else self._result


keep_released(NetworkTab, choose="_choose")
