"""The Map tab: one list as a live community map, which learns from yes and no."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import ipywidgets as w
import numpy as np
from traitlets import Bunch

from explorer.ego.labels import Labels
from explorer.errors import InputError, check_choice, plural
from explorer.expansion.periods import Periods
from explorer.figures.community_map import CommunityMap
from explorer.figures.curves import Curves
from explorer.figures.export import PICTURE_FORMATS
from explorer.figures.side_by_side import SideBySide
from explorer.graph.results import best_first
from explorer.graph.types import NodeRefs, PathLike
from explorer.local.community import Community
from explorer.project import members
from explorer.project.data import Data
from explorer.store.records import ANSWERS, MAP_FIGURE, Answer
from explorer_widgets.figures.stored import Figure, Slot, slot_of
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.parts.card import Card
from explorer_widgets.parts.chart import Chart
from explorer_widgets.parts.export_bar import Offers
from explorer_widgets.parts.graph_view import Offer
from explorer_widgets.parts.pages import Pages
from explorer_widgets.parts.size_slider import SizeSlider
from explorer_widgets.session import Session
from explorer_widgets.tabs.base import Setting, Tab
from explorer_widgets.tabs.graph_and_table import Contents
from explorer_widgets.tabs.map import exports, rows
from explorer_widgets.tabs.map.builder import ListMap, MapBuilder, options_of, scope_of
from explorer_widgets.tabs.map.captions import coverage_line, missing_line, python_of, summary_line
from explorer_widgets.tabs.map.comparison import Comparison
from explorer_widgets.tabs.map.controls import FOR_SIGNATURES, MOST_DRAWN, make_controls, retrieval_curve, score_name
from explorer_widgets.tabs.map.history import History, Query
from explorer_widgets.tabs.map.layout import as_it_was, saved_layout
from explorer_widgets.tabs.map.quality import Quality
from explorer_widgets.tabs.map.questions import ask
from explorer_widgets.tabs.map.starts import places_to_start, starting_offers

_EMPTY = "Type a name under Seeds to see who belongs with that account."
_QUALITY = "Quality"
_SIDE_BY_SIDE = "Side by side: set this list beside another, or follow it across periods"
_TABLES = ("csv", "xlsx")
_MOST_NEIGHBOURS = 200
_DRAWN_UNASKED = 300  # as the list is made longer, the map follows it this far


class MapTab(Tab):
    """The live map of the open list. Its `result` is the `CommunityMap` on show.

    Parameters
    ----------
    source
        A Graph, an Index or a path.
    project
        The file of its lists. By default it is in ``community-explorer-work``.

    Attributes
    ----------
    method
        "auto", "ms" or "ac".
    evidence
        The columns of the node table that "auto" uses beside the links. Assign a list to change them.
    size
        How many accounts to draw beside the seeds. The size of the list is its `cut`.
    threshold, coverage, edge_threshold, grouping
        As in `explorer.community_map`.
    edges
        What the lines show: "similarity", or the real "links".
    exact, search, band_rows
        How "ms" and "ac" use the index.

    Examples
    --------
    >>> import explorer as ex
    >>> from explorer_widgets import MapTab
    >>> tab = MapTab(ex.datasets.karate())
    >>> tab.size = 10
    >>> tab.seeds = [1]
    >>> len(tab.result)
    11
    """

    title = "Map"
    method = Setting()
    evidence = Setting()
    size = Setting()
    threshold = Setting()
    edge_threshold = Setting()
    coverage = Setting()
    grouping = Setting()
    edges = Setting()
    exact = Setting()
    band_rows = Setting()
    search = Setting()
    roc_chart: Chart

    def __init__(self, source: Data | Session, *, project: PathLike | None = None) -> None:
        super().__init__(source, project)
        session = self.session
        self._history, self._builder = History(), MapBuilder(session)
        self._list_map: ListMap | None = None
        self._asking_about: Community | None = None
        self._drilled: tuple[Query, tuple[int, ...]] | None = None  # a whole map, and the groups gone into from it
        self._neighbours: tuple[str, tuple[int, ...]] = ("", ())  # a list's key, and the rows drawn beside its ranking
        self._saved_layout: dict[str, Any] | None = None
        self._comparison: Comparison | None = None
        self.controls = make_controls(session)
        self.controls["evidence"].value = session.state.evidence
        self.controls["evidence"].observe(self._evidence_changed, "value")
        actions = {"Yes": partial(self._answer, answer="yes"), "No": partial(self._answer, answer="no")}
        actions["Clear"] = partial(self._answer, answer=None)
        on_the_map = {"Add as seed": session.add_seeds, "Exclude": session.exclude}
        on_the_map |= {} if session.graph is None else {"Add neighbours": self._add_neighbours}
        offers: Offers = {
            "ROC": (PICTURE_FORMATS, lambda: self.roc_chart.curves),
            "List": (_TABLES, lambda: self._list_map and partial(exports.whole_list, self._list_map, session)),
            "Table": (_TABLES, lambda: self._list_map and partial(exports.filtered_rows, self.table, session)),
            "Answers": (_TABLES, lambda: self._list_map and session.lists.open.answers_frame),
        }
        self._make_graph_and_table(actions, _EMPTY, offers, graph_actions=on_the_map, is_of_seeds=True)
        self._graph_and_table.on_drawn, self._graph_and_table.why, self.exports.details = (
            self._drawn,
            self._why,
            self._export_details,
        )
        self.graph_view.on_group, self.graph_view.group_hint = self._group_clicked, "Click to look inside this group"
        self.card = Card(self._card_answered, self.undo, self._note)
        self.card.observe(lambda change: setattr(self.graph_view.bridge, "asked", change.new["key"]), "person")
        self.quality = Quality(session, self._new_runner(), self.status, self._ask_anew)
        self.roc_chart, self.chart, self._reach = self.quality.chart, Chart(height=150), w.HTML()
        self.pages, self.slider = Pages([*rows.EMPTY, _QUALITY]), SizeSlider(self._slid)
        self.pages.observe(self._page_changed, "value")
        self._back = c.button("←", self.back, "Back to the previous map. Your answers stay")
        self._forward = c.button("→", self.forward, "Forward to the next map")
        self._back.disabled = self._forward.disabled = True
        session.observe(self._selection_changed, "selection")
        session.observe(self._list_changed, "state")
        self._arrange()

    def _arrange(self) -> None:
        first = ("method", "size", "threshold", "color_by", "edges", "edge_threshold", "grouping", "coverage")
        form = (*map(self._control, first), self._reach, *map(self._control, FOR_SIGNATURES), self.chart)
        options = c.styled(c.panel(*form, self._graph_and_table.style.panel), "ce-form", "ce-options")
        for name in ("method", "edges"):
            self._control(name).observe(self._show_the_methods_controls, "value")
        self._show_the_methods_controls()
        c.show(self.quality, False)
        tools = (
            c.styled(w.HBox([self._back, self._forward]), "ce-joined"),
            self.status,
            c.styled(self.slider, "ce-size-holder"),
            self.controls["evidence"],
            c.menu("Options", options, "Methods, thresholds, colours and filters"),
            c.styled(c.button("Side by side", self._open_comparison, _SIDE_BY_SIDE), "ce-side-by-side"),
            self._keep_menu,
            self.exports,
        )
        side = c.styled(c.column(self.card, self.pages, self.table, self.quality), "ce-map-side")
        self._assemble(c.styled(c.row(*tools), "ce-tools"), c.styled(w.HBox([self.graph_view, side]), "ce-map-body"))

    def _show_the_methods_controls(self, *_: object) -> None:
        self.controls["threshold"].description = f"{score_name(self.method)} ≥"
        for widget in (self.chart, *(self.controls[name] for name in FOR_SIGNATURES)):
            c.show(widget, self.method != "auto")
        c.show(self.controls["evidence"], self.method == "auto" and bool(self.controls["evidence"].options))
        c.show(self.controls["exact"], self.method != "auto" and self.session.graph is not None)
        c.show(self.controls["edge_threshold"], self.edges == "similarity")

    @property
    def excluded(self) -> list[Any]:
        """The ids of the accounts that are left out, with no effect on the rest."""
        return list(self.session.excluded)

    @excluded.setter
    def excluded(self, accounts: NodeRefs) -> None:
        self._assign("excluded", accounts)

    @property
    def negatives(self) -> list[Any]:
        """The accounts that you said no to."""
        self.session.catch_up()
        return list(self.session.negatives)

    @negatives.setter
    def negatives(self, accounts: NodeRefs) -> None:
        self._assign("negatives", accounts)

    @property
    def cut(self) -> int | None:
        """How many accounts the list has, seeds included, if you have set that. With None, the model decides."""
        return self.session.lists.open.cut

    @cut.setter
    def cut(self, size: int | None) -> None:
        self.session.lists.open.cut = size

    @property
    def labels(self) -> Labels:
        """The project's answers, the Friends tab's among them. Nothing is written until there is one."""
        return self.session.labels

    @property
    def community(self) -> Community | None:
        """The open list: what "auto" makes of its seeds and answers, with its natural sizes. None without seeds."""
        _ = self.result
        return self.session.lists.open.community if self.session.seeds else None

    def label(self, accounts: NodeRefs, answer: str | None = "yes") -> None:
        """Say whether accounts belong with the seeds.

        Parameters
        ----------
        accounts
            One id or name, or many.
        answer
            "auto" learns from "yes" as from a seed, and from "no". "skip" stops the card asking about them.
            None takes an answer back.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> bench = Workbench(ex.datasets.karate(), seeds=[1])
        >>> bench.map.label(34, "no")
        >>> 34 in bench.result.ids
        False
        """
        with self._reporting():
            checked: Any = None if answer is None else check_choice("answer", answer, ANSWERS)
            self.session.answer(self.session.nodes.rows(accounts).tolist(), checked)

    def undo(self) -> None:
        """Take back the last answer, and ask about that account again.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> bench = Workbench(ex.datasets.karate(), seeds=[1])
        >>> bench.map.label(2, "yes")
        >>> bench.map.undo()
        >>> bench.seeds
        [1]
        """
        with self._reporting():
            undone = self.session.lists.open.undo()
            if len(undone) == 1:
                self.session.selection = undone
            self._ask_anew()

    def drill(self, group: int) -> None:
        """Show one group of the map alone. `back` returns.

        Parameters
        ----------
        group
            Its number, from 0 for the largest.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> bench = Workbench(ex.datasets.karate(), seeds=[1])
        >>> largest = bench.result.counts[0]
        >>> bench.map.drill(0)
        >>> len(bench.result) == largest
        True
        """
        self.session.quick.wait()
        if self._result is not None:
            self._result.check_group(group)
            self._look_inside((*self._query().drilled, group))

    def side_by_side(self, other: str | None = None, *, periods: Periods = None) -> SideBySide:
        """Show the open list beside another list, or in several periods.

        Parameters
        ----------
        other
            The name of another list.
        periods
            Or the periods, as in `explorer.across_periods`.

        Returns
        -------
        SideBySide
            The maps that are shown.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> bench = Workbench(ex.datasets.karate(), seeds=[1], project="club.project")
        >>> _ = bench.project.add("Officers", seeds=[34])
        >>> list(bench.map.side_by_side("Officers").pictures)
        ['Around 1', 'Officers']
        """
        if other is not None and periods is not None:
            raise InputError("Give another list or periods, not both.")
        comparison = self._made_comparison()
        maps = comparison.show(other, periods)
        self.overlays.show(comparison)
        return maps

    def _refresh(self, *_: object) -> None:
        self.card.release()
        super()._refresh()

    def back(self) -> None:
        """Go to the map before this one: its list, seeds and settings. Every answer stays, and nothing is written.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> bench = Workbench(ex.datasets.karate(), seeds=[1])
        >>> bench.wait()
        >>> bench.seeds = [34]
        >>> bench.wait()
        >>> bench.map.back()
        >>> bench.seeds
        [1]
        """
        self._step(-1)

    def forward(self) -> None:
        """Return to the map that `back` left.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import Workbench
        >>> bench = Workbench(ex.datasets.karate(), seeds=[1])
        >>> bench.map.back()
        >>> bench.map.forward()
        """
        self._step(1)

    def _get_settings(self) -> dict[str, Any]:
        """With the group gone into, and where the accounts stand."""
        layout = self._saved_layout or (self._list_map and saved_layout(self._list_map.picture))
        return super()._get_settings() | {"drilled": list(self._query().drilled), "layout": layout}

    def _set_settings(self, settings: dict[str, Any]) -> None:
        """A stored list has its own evidence."""
        is_saved = self.session.lists.open.is_saved
        evidence = (
            []
            if is_saved
            else [each for each in settings.get("evidence", self.evidence) if each in self._control("evidence").options]
        )
        with self._holding():
            super()._set_settings(settings | {"evidence": self.evidence if is_saved else evidence})
            self._drilled = self._query().whole, tuple(map(int, settings.get("drilled", ())))
            self._saved_layout = settings.get("layout")

    # What the user does.

    def _answer(self, keys: list[int], answer: Answer | None) -> None:
        self.session.answer(keys, answer)
        self.session.selection = ()

    def _card_answered(self, keys: list[int], answer: Answer) -> None:
        refusals = self.status.refusals
        self.status.attempt(lambda: self._answer(keys, answer))
        if self.status.refusals > refusals:
            self.card.ask_again(keys[0])
        else:
            self._ask_soon()  # the browser waits to hear of its answer, even if that has changed nothing

    def _note(self, key: int, note: str) -> None:
        self.status.attempt(lambda: self.session.lists.open.note(self.session.nodes.ids_at([key])[0], note))

    def _slid(self, size: int | None) -> None:
        self.status.attempt(lambda: setattr(self, "cut", size))
        if size is not None and self.size < (added := size - len(self.session.seeds)) and self.size < _DRAWN_UNASKED:
            self.size = min(2 * added, _DRAWN_UNASKED)

    def _evidence_changed(self, change: Bunch) -> None:
        chosen = self.session.lists.open
        if set(change.new) != set(chosen.evidence):
            self.status.attempt(lambda: setattr(chosen, "evidence", change.new))
            self.controls["evidence"].value = chosen.evidence

    def _add_neighbours(self, keys: list[int]) -> None:
        """Draw them and select them, so that one more click says yes or no to them all."""
        session, state = self.session, self.session.state
        near = session.needs_graph().undirected.around(np.array(keys))
        near = np.setdiff1d(near, np.concatenate([keys, state.positives, state.noes, state.excluded]))
        if not len(near):
            raise InputError("There is no neighbour without an answer.")
        if len(near) > _MOST_NEIGHBOURS:
            many = f"Of {len(near):,} neighbours, these are the {_MOST_NEIGHBOURS} best known."
            near = near[best_first(session.nodes.popularity[near].astype(np.int64), _MOST_NEIGHBOURS)]
            session.quick.submit(object(), lambda: self.status.refuse(many, "warning"), self.status)
        self._neighbours = state.record.key, tuple(dict.fromkeys([*self._query().neighbours, *near.tolist()]))
        self._refresh()
        session.select(near.tolist())

    def _group_clicked(self, group: int) -> None:
        """A click while the next map is being made was aimed at groups that are gone."""
        query, list_map = self._query(), self._list_map
        if list_map is not None and query == list_map.query and query.basis == list_map.query.basis:
            self.drill(group)

    def _look_inside(self, groups: tuple[int, ...]) -> None:
        self._drilled = self._query().whole, groups
        self._changed()

    def _step(self, step: int) -> None:
        self.session.quick.wait()
        if step > 0 or self._query() == self._history.current:  # after a failed query, back is the last good one
            self._history.step(step)
        if (query := self._history.current) is not None:
            with self._holding():
                self.session.lists.go_to(query.open_list, (query.seeds, query.excluded))
                self._neighbours = query.list_key, query.neighbours
                # An answer since then has changed the groups.
                self._set_settings(query.settings | {"drilled": query.drilled * (self._query().basis == query.basis)})
            self.session.changed()

    def _list_changed(self, change: Bunch) -> None:
        old, new = change.old.record, change.new.record
        if old.figures != new.figures and old.with_(figures=new.figures) == new:
            self._refresh_composer()
            return
        self.controls["evidence"].value = self.session.state.evidence
        self._refresh()
        if self._comparison is not None:
            self._comparison.refresh()

    def _selection_changed(self, _: object) -> None:
        self._ask_anew()
        if (
            self._list_map is not None
            and self.pages.value != _QUALITY
            and len(keys := self.session.selected_keys()) == 1
        ):
            pages = rows.rows_by_page(self._list_map).items()
            self.pages.value = next((page for page, own in pages if keys[0] in own), self.pages.value)

    def _page_changed(self, _: object) -> None:
        def show() -> None:
            if self._list_map is not None:
                self._graph_and_table.show_rows(*self._table_of(self._list_map))
                self.table.select(self.session.selected_keys())

        c.show(self.quality, self.pages.value == _QUALITY)
        c.show(self.table, self.pages.value != _QUALITY)
        self.session.quick.submit((self, "page"), show, self.status)

    def _made_comparison(self) -> Comparison:
        if self._comparison is None:
            self._comparison = comparison = Comparison(self.session, self._new_runner(), self.overlays.back)
            comparison.exports.options_of = self._figures.for_export
            comparison.exports.on_compose = partial(self._compose, comparison.exports)
            comparison.on_drawn = self._refresh_composer
        return self._comparison

    def _open_comparison(self) -> None:
        comparison = self._made_comparison()
        self.overlays.show(comparison)
        comparison.start(self.color_by)

    # Keeping and exporting.

    def _figure_slot(self, figure: Figure) -> Slot:
        """Whatever this tab draws is about the open list, so its options are stored with that list."""
        query = self._query() if self._list_map is None else self._list_map.query
        if isinstance(figure, CommunityMap) and not query.drilled:
            return Slot(MAP_FIGURE, "", query.open_list)
        if isinstance(figure, Curves):
            return Slot("ROC", "", query.open_list)
        return slot_of(self.title, figure)._replace(owner=query.open_list)

    def _community_on_show(self) -> tuple[dict[int, str], dict[int, str]]:
        return ({}, {}) if self._list_map is None else exports.decisions(self._list_map)

    def _keep_on_show(self, name: str) -> None:
        if (list_map := self._list_map) is None:
            raise InputError("There is nobody to keep yet.")
        self.session.kept.add(
            name, *exports.decisions(list_map), source=list_map.query.state.record, found=list_map.found
        )

    def _name_of_what_is_on_show(self, count: int) -> str:
        return f"{'this group’s' if self._query().drilled else 'the list’s'} {plural(count, 'member')}"

    def _export_details(self) -> dict[str, str]:
        if (list_map := self._list_map) is None:
            return {}
        is_filtered = bool(self.table.filter.strip() or self.where or list_map.query.drilled)
        return exports.details(list_map, self.table, self._table_page, is_filtered)

    @property
    def _table_page(self) -> str:
        return rows.IN if self.pages.value == _QUALITY else self.pages.value

    # Bringing the view up to date.

    def _query(self) -> Query:
        settings = {
            name: each.value for name, each in self.controls.items() if name not in ("edge_threshold", "evidence")
        }
        with self.session.lists.lock:
            chosen, state = self.session.lists.open, self.session.state
        key, neighbours = state.record.key, self._neighbours[1] * (self._neighbours[0] == state.record.key)
        query = Query(
            key, state.record.seeds, state.record.excluded, settings, (), neighbours, open_list=chosen, state=state
        )
        outer, groups = self._drilled or (None, ())
        return replace(query, drilled=groups) if outer == query and outer.basis == query.basis else query

    def _update(self) -> None:
        query, history = self._query(), self._history
        self._asking_about = None
        try:
            if not len(query.state.query_seeds):
                self._clear(query)
            else:
                history.add(query := self._with_picture(query))
                self._draw(self._builder.list_map(query))
                with suppress(InputError):  # MS and AC take seeds that auto does not
                    self._asking_about = query.open_list.community_in(query.state)
        finally:
            is_off_the_history = history.current is not None and query != history.current
            self._back.disabled = not (history.can_step(-1) or is_off_the_history)
            self._forward.disabled = not history.can_step(1)
            self._ask()
        self.quality.assess(query)
        nodes = self.session.nodes
        _ = nodes.searcher, nodes.word_searcher  # built now, so that the first key press finds them ready

    def _with_picture(self, query: Query) -> Query:
        layout, self._saved_layout, last = self._saved_layout, None, self._history.current
        try:
            picture = self._builder.picture(query, last, self._graph_and_table.previous)
        except InputError:
            if not query.drilled:
                raise
            self._drilled = None  # the group of a saved view may be gone
            return self._with_picture(query.whole)
        if layout is None and (self._list_map is None or picture is not self._list_map.query.picture):
            self.session.quick.submit((self, "drawn"), self.session.changed, self.status)
        return replace(query, picture=as_it_was(picture, layout))

    @cached_property
    def _places_to_start(self) -> list[int]:
        return places_to_start(self.session.data, 6)

    def _clear(self, query: Query) -> None:
        self._result, self._list_map, self._reach.value, self.pages.counts = None, None, "", {}
        self.session.mapped = ()
        self._graph_and_table.clear(_EMPTY, starting_offers(self.session, self._places_to_start, self.status))
        self.slider.show(None)
        self.status.say(missing_line(query.state))

    def _ask_anew(self) -> None:
        self.card.release()
        self._ask_soon()

    def _ask_soon(self) -> None:
        self.session.quick.submit((self, "ask"), self._ask, self.status)

    def _ask(self) -> None:
        if not self._stale:  # a hidden tab does no work, and asks when it is next brought up to date
            ask(self.card, self.session, self._asking_about, self.quality)
            self.quality.show(self.session.state)

    def _why(self, key: int) -> str:
        list_map = self._list_map
        return (
            "" if list_map is None or list_map.found is None else members.why(list_map.found, list_map.query.state, key)
        )

    def _table_of(self, list_map: ListMap) -> tuple[dict[str, Any], np.ndarray, np.ndarray]:
        by_page, page = rows.rows_by_page(list_map), self._table_page
        self.pages.counts, self.table.empty = {name: len(own) for name, own in by_page.items()}, rows.EMPTY[page]
        listed = by_page[page]
        return (
            rows.columns_of(list_map, page, listed, self.session),
            listed,
            np.isin(listed, list_map.query.state.seeds),
        )

    def _draw(self, list_map: ListMap) -> None:
        query, found, picture = (
            list_map.query,
            list_map.found,
            list_map.picture.with_edge_threshold(self.edge_threshold),
        )
        facts: dict[str, Any] = {
            score_name(picture.method): picture.columns["score"].tolist(),
            self.session.audience_word.capitalize(): picture.columns["followers"].tolist(),
            **({"Closest seed": rows.closest_seeds(list_map)} if len(query.state.query_seeds) > 1 else {}),
            **self._estimates(list_map.keys),
        }
        is_the_same_list = self._list_map is not None and self._list_map.query.list_key == query.list_key
        self._list_map, self.session.mapped = list_map, picture.ids
        columns, listed, strong = self._table_of(list_map)
        shown = Contents(picture, list_map.keys, scope_of(query), columns, listed, facts, strong, is_the_same_list)
        self._graph_and_table.show(replace(shown, offers=self._offers_on(list_map)))
        self.slider.show(found if query.state.record.kept is None else None)
        trust = {} if found is None else found.evidence
        self.controls["evidence"].details = {name: f"{share:.0%} of the ranking" for name, share in trust.items()}
        self.status.say(summary_line(list_map, self.session.lists.brought_back))
        source = self._builder.index(query) if found is None else found
        self._reach.value = text.span(coverage_line(self.session, query, picture, source))
        if found is None:
            self.chart.show(retrieval_curve(self._builder.index(query)))

    def _offers_on(self, list_map: ListMap) -> list[Offer]:
        if list_map.query.drilled:
            return [Offer("← Whole map", lambda: self._look_inside(()))]
        added = min(len(list_map.members) - len(list_map.query.state.query_seeds), MOST_DRAWN)
        label = "Draw the whole list" if added < MOST_DRAWN else f"Draw {MOST_DRAWN:,}"
        return [Offer(label, lambda: setattr(self, "size", added))] if added > self.size else []

    def _drawn(self, picture: CommunityMap) -> None:
        assert self._list_map is not None
        self._result = picture
        options = options_of(self._list_map.query) | {"edge_threshold": self.edge_threshold}
        self.exports.code = python_of(self.session, self._list_map.query, options, picture, self._graph_and_table.style)

    def _estimates(self, keys: np.ndarray) -> dict[str, Any]:
        """A streamed index may only have estimated some follower counts."""
        index = self.session.given_index
        if (
            index is None
            or index.graph is not None
            or (is_exact := index.counts_exact[index.data.index_rows(keys)]).all()
        ):
            return {}
        return {"Count": np.where(is_exact, "exact", "estimated").tolist()}
