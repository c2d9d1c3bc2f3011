"""The Map tab: from seeds to a live community map, which learns from yes and no."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import ipywidgets as w
import numpy as np

from explorer.ego.labels import Labels
from explorer.expansion.maps import community_map, map_of_ranking
from explorer.expansion.rankings import ranking_of
from explorer.figures.community_map import CommunityMap
from explorer.figures.similarity_map import Drawing
from explorer.graph.errors import InputError
from explorer.graph.ids import id_reference
from explorer.graph.types import NodeRefs
from explorer.local.community import Community
from explorer.local.methods import detect
from explorer.sketch.index import Index
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.parts.chart import Chart
from explorer_widgets.parts.picker import Picker
from explorer_widgets.session import Data, Session
from explorer_widgets.tabs.base import Setting, Tab
from explorer_widgets.tabs.display import Shown
from explorer_widgets.tabs.map.answers import Answers
from explorer_widgets.tabs.map.captions import coverage_line, python_of, summary_line
from explorer_widgets.tabs.map.controls import FOR_SIGNATURES, make_controls, retrieval_curve, score_name
from explorer_widgets.tabs.map.history import History, Query
from explorer_widgets.tabs.map.questions import Questions
from explorer_widgets.touches import Context

_EMPTY = "Type a name under Seeds to see who belongs with that account."


class MapTab(Tab):
    """The live community map. Its `result` is the `CommunityMap` on show.

    Parameters
    ----------
    source
        A Graph, an Index or a path.

    Attributes
    ----------
    method
        "auto", "ms" or "ac".
    evidence
        The columns of the node table that "auto" uses beside the links. Assign a list to change them.
    size
        How many accounts to add to the seeds.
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

    def __init__(self, source: Data | Session) -> None:
        super().__init__(source)
        session = self.session
        self._history, self._answers = History(), Answers(session)
        self._drilled: tuple[Query, tuple[int, ...]] | None = None
        self._drawn_for: Query | None = None
        self._banded: Index | None = None
        self._found: tuple[tuple[Any, ...], Community] | None = None
        self.controls = make_controls(session)
        actions = {"Add as seed": session.add_seeds, "No": lambda keys: self._answer(keys, "no")}
        actions["Exclude"] = session.exclude
        self._make_display(actions, _EMPTY, {"Table": (("csv", "xlsx"), lambda: self._result)}, is_of_seeds=True)
        self._display.on_drawn = self._drawn
        self.graph_view.on_group, self.graph_view.group_hint = self._group_clicked, "Click to look inside this group"
        self._questions = Questions(session, self._new_runner(), self._answer, self.undo)
        self._asking_about: Community | None = None
        self.card, self.roc_chart, self.chart = self._questions.card, self._questions.chart, Chart(height=190)
        self._reach = c.styled(w.HTML(), "ce-push-right")
        self._back = c.button("←", self.back, "Back to the previous query")
        self._forward = c.button("→", self.forward, "Forward to the next query")
        self._back.disabled = self._forward.disabled = True
        session.observe(self._selection_changed, "selection")
        self.card.observe(lambda change: setattr(self.graph_view.bridge, "asked", change.new["key"]), "person")
        self._arrange()

    def _arrange(self) -> None:
        controls = self.controls
        others = c.column(*(controls[name] for name in ("coverage", "grouping", *FOR_SIGNATURES)))
        more = c.panel(c.split(self.chart, c.styled(others, "ce-form")))
        first = (self.control(name) for name in ("method", "evidence", "threshold", "edges", "edge_threshold"))
        side = c.styled(c.column(self.card, self.roc_chart, self.table, self._questions.status), "ce-side")
        self.status.layout.flex = "1 1 300px"
        for name in ("method", "edges"):
            self.control(name).observe(self._show_the_methods_controls, "value")
        self._show_the_methods_controls()
        self._assemble(
            c.row(c.styled(w.HBox([self._back, self._forward]), "ce-joined"), *first, c.opener("More", more)),
            more,
            self._chips("negatives", "Labelled no"),
            self._chips("excluded", "Excluded"),
            c.row(self.status, self._reach),
            c.split(c.column(controls["size"], self.graph_view), side),
        )

    def _chips(self, name: str, label: str) -> Picker:
        chips = Picker(self.session.nodes, lambda ids: self.assign(name, ids), self.session.audience_word, label=label)
        self.session.observe(lambda change: chips.show(change.new), name)
        self.session.observe(self.refresh, name)
        return chips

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
        self.assign("excluded", accounts)

    @property
    def negatives(self) -> list[Any]:
        """The accounts labelled no."""
        return list(self.session.negatives)

    @negatives.setter
    def negatives(self, accounts: NodeRefs) -> None:
        self.assign("negatives", accounts)

    @property
    def labels(self) -> Labels:
        """The label file, which the Friends tab shares. Nothing is written until there is an answer."""
        return self.session.labels

    @property
    def community(self) -> Community | None:
        """What "auto" makes of the seeds and answers, with its natural sizes. None without seeds."""
        _ = self.result
        return self._community(self._query()) if self.session.seeds else None

    def label(self, accounts: NodeRefs, answer: str | None = "yes") -> None:
        """Say whether accounts belong with the seeds.

        Parameters
        ----------
        accounts
            One id or name, or many.
        answer
            "yes" makes them seeds, and "auto" learns from "no" as well. "skip" stops the card asking about them.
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
        nodes = self.session.nodes
        with self.reporting():
            self._answers.give(nodes.resolve(accounts), answer)
            self._changed()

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
        with self.reporting():
            undone = self._answers.undo()
            if len(undone) == 1:
                self.session.selection = undone
            self._changed()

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
        if self._result is not None and (current := self._history.current):
            self._go_to(replace(current, drilled=(*current.drilled, group)))

    def refresh(self, *_: object) -> None:
        """Internal: see `Tab.refresh`."""
        self.card.release()
        super().refresh()

    def back(self) -> None:
        """Go to the map before this one.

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

    def get_settings(self) -> dict[str, Any]:
        """Internal: with the answers."""
        settings = super().get_settings() | {"drilled": list(self._query().drilled)} | self._answers.saved()
        return settings | ({"label_file": str(self.labels.path)} if settings["answers"] else {})

    def set_settings(self, settings: dict[str, Any]) -> None:
        """Internal: with the answers."""
        with self.holding():
            if "label_file" in settings:
                self.session.offer_label_file(Path(settings["label_file"]))
            self._answers.restore(settings.get("anchor"), settings.get("answers", {}))
            super().set_settings(settings)
            self._drilled = replace(self._query(), drilled=()), tuple(settings.get("drilled", ()))

    def _answer(self, keys: list[int], answer: str) -> None:
        refusals, self.session.selection = self.status.refusals, ()
        self.label(self.session.nodes.ids_at(keys), answer)
        if self.status.refusals > refusals:
            self.card.ask_again(keys[0])

    def _group_clicked(self, group: int) -> None:
        """A click while the next map is being made was aimed at groups that are gone."""
        if self._query() == self._drawn_for:
            self.drill(group)

    def _selection_changed(self, _: object) -> None:
        self.card.release()
        self.session.quick.submit((self, "ask"), self._ask, self.status)

    def _community_on_show(self) -> tuple[dict[int, str], dict[int, str]]:
        return self._beside_the_seeds(self._result.ids, self._result.method) if self._result else ({}, {})

    def _step(self, step: int) -> None:
        self.session.quick.wait()
        if step > 0 or self._query() == self._history.current:  # after a failed query, back is the last good one
            self._history.step(step)
        if self._history.current:
            self._go_to(self._history.current)

    def _go_to(self, query: Query) -> None:
        with self.holding():
            self._answers.go_to(query.seeds, query.negatives, query.excluded)
            self.set_settings(query.settings | {"drilled": query.drilled})
        self.session.changed()

    def _query(self) -> Query:
        settings = {name: control.value for name, control in self.controls.items() if name != "edge_threshold"}
        query = Query(*self.session.lists(), settings)
        return replace(query, drilled=self._drilled[1]) if self._drilled and self._drilled[0] == query else query

    def _update(self) -> None:
        query, history = self._query(), self._history
        self._asking_about = None
        try:
            if not query.seeds:
                self._clear()
            else:
                if query != history.current:
                    history.add(replace(query, picture=self._make_map(query)))
                assert history.current is not None
                self._draw(history.current)
                with suppress(InputError):  # MS and AC take seeds that auto does not
                    self._asking_about = self._community(query)
        finally:
            is_off_the_history = history.current is not None and query != history.current
            self._back.disabled = not (history.can_step(-1) or is_off_the_history)
            self._forward.disabled = not history.can_step(1)
            self._ask()
        self._questions.assess(query, self.session.data)
        nodes = self.session.nodes
        _ = nodes.searcher, nodes.word_searcher  # built now, so that the first key press finds them ready

    def _clear(self) -> None:
        self._result, self._reach.value = None, ""
        self.session.mapped = ()
        self._display.clear(_EMPTY)
        self.controls["size"].show(None)
        self.status.say("")

    def _ask(self) -> None:
        if self._stale:
            return  # a hidden tab does no work, and asks when it is next brought up to date
        seeds, negatives, _ = self.session.lists()  # answers may have come since the map was made
        self._questions.ask(self._asking_about, (*seeds, *negatives, *self._answers.skipped))

    def _community(self, query: Query) -> Community:
        """Kept, so that moving a slider does not search again."""
        given: dict[str, Any] = {"negatives": query.negatives, "exclude": query.excluded, "evidence": query.evidence}
        kept = self._found
        if kept is None or kept[0] != (query.seeds, given):
            self._found = kept = (query.seeds, given), detect(self.session.data, query.seeds, **given)
        return kept[1]

    def _index(self, query: Query) -> Index:
        index, rows = self.session.index(), query.settings["band_rows"]
        if self._banded is None or self._banded.rows != rows:
            self._banded = index if rows == index.rows else index.with_bands(rows=rows)
            self.chart.show(retrieval_curve(self._banded))
        return self._banded

    @staticmethod
    def _options(query: Query) -> dict[str, Any]:
        """The arguments of `community_map`."""
        settings = query.settings
        names = ["size", "method", "threshold", "grouping"]
        if settings["method"] != "auto":
            names += ["exact", "search"]
        coverage = settings["coverage"] if settings["coverage"] < 1 else None
        lists = {"negatives": query.negatives, "exclude": query.excluded, "evidence": query.evidence}
        return {name: settings[name] for name in names} | {"coverage": coverage} | lists

    def _make_map(self, query: Query) -> CommunityMap:
        current, options = self._history.current, self._options(query)
        if current and current.picture and query.drilled and replace(query, drilled=query.drilled[:-1]) == current:
            return self._inside(current.picture, query.drilled)
        if options["method"] == "auto":
            found = self._community(query)
            ranking = ranking_of(found, options["size"], options["threshold"], options["coverage"])
            picture = map_of_ranking(found, ranking, Drawing(options["grouping"], previous=self._display.previous))
        else:
            picture = community_map(self._index(query), query.seeds, previous=self._display.previous, **options)
        _check_worth_drawing(picture)
        for depth in range(len(query.drilled)):
            picture = self._inside(picture, query.drilled[: depth + 1])
        return picture

    def _context(self, drilled: tuple[int, ...]) -> Context:
        topic = "/".join(["map", *map(str, drilled)])
        return Context(topic, f"{topic} around {id_reference(self._answers.anchor)}")

    def _inside(self, picture: CommunityMap, drilled: tuple[int, ...]) -> CommunityMap:
        """With the user's names, as one of them becomes the title."""
        return self.session.touches.applied_to(picture, self._context(drilled[:-1])).drill(drilled[-1])

    def _draw(self, query: Query) -> None:
        assert query.picture is not None
        picture, nodes = query.picture.with_edge_threshold(self.edge_threshold), self.session.nodes
        found = self._community(query) if picture.method == "auto" else None
        source = self._index(query) if found is None else found
        keys = source.kept[picture.rows] if isinstance(source, Index) else picture.rows
        facts: dict[str, Any] = {
            score_name(picture.method): picture.columns["score"].tolist(),
            self.session.audience_word.capitalize(): picture.columns["followers"].tolist(),
        }
        if len(query.seeds) > 1:
            names = dict(zip(query.seeds, nodes.names_at(nodes.rows(query.seeds)), strict=True))
            closest = zip(picture.columns["closest_seed"], picture.is_seed, strict=True)
            facts["Closest seed"] = ["" if is_seed else names.get(node, "") for node, is_seed in closest]
        self._drawn_for, self.session.mapped = query, picture.ids
        columns, context = {"Account": list(picture.names), **facts}, self._context(query.drilled)
        self._display.show(Shown(picture, keys, context, columns, keys, facts | self._estimates(keys), picture.is_seed))
        self.controls["size"].show(found)
        trust = {} if found is None else found.evidence
        self.controls["evidence"].details = {name: f"{share:.0%} of the ranking" for name, share in trust.items()}
        self.status.say(summary_line(query, picture, found, self._answers.brought_back))
        self._reach.value = text.span(coverage_line(self.session, query, picture, source))

    def _drawn(self, picture: CommunityMap) -> None:
        assert self._drawn_for is not None
        self._result = picture
        options = self._options(self._drawn_for) | {"edge_threshold": self.edge_threshold}
        self.exports.code = python_of(self.session, self._drawn_for, options, picture, self._display.look)

    def _estimates(self, keys: np.ndarray) -> dict[str, Any]:
        """A streamed index may only have estimated some follower counts."""
        index = self.session.given_index
        if index is None or index.graph is not None or (is_exact := index.counts_exact[index.indexed(keys)]).all():
            return {}
        return {"Count": np.where(is_exact, "exact", "estimated").tolist()}


def _check_worth_drawing(picture: CommunityMap) -> None:
    added = [name for name, is_seed in zip(picture.names, picture.is_seed, strict=True) if not is_seed]
    if picture.method == "auto" and len(picture) < 2:
        raise InputError(f"{picture.notes[-1]} Try other seeds, or loosen the settings.")
    if picture.method != "auto" and len(added) < 2:
        cause = (
            f"Only one account was found ({added[0]}): too few for a map." if added else " ".join(picture.notes[-2:])
        )
        raise InputError(f"{cause} Raise the size, lower the similarity, or try other seeds.")
