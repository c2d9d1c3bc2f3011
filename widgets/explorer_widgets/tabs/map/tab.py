"""The Map tab: from seeds to a live community map, which learns from yes and no."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import ipywidgets as w
import numpy as np

from explorer.ego.labels import Labels
from explorer.expansion.maps import community_map, map_of_ranking
from explorer.expansion.rankings import ranking_of
from explorer.expansion.reach import is_estimated, reach, whole_audience
from explorer.figures.community_map import CommunityMap
from explorer.figures.export import PICTURE_FORMATS
from explorer.figures.similarity_map import Drawing
from explorer.graph.errors import InputError, plural
from explorer.graph.types import NodeRefs
from explorer.io.write_networks import NETWORK_FORMATS
from explorer.local.community import Community
from explorer.local.methods import detect
from explorer.network.centrality import centrality
from explorer.sketch.index import Index
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.parts.chart import Chart
from explorer_widgets.parts.export_bar import ExportBar
from explorer_widgets.parts.graph_view import GraphView, node_colours
from explorer_widgets.parts.picker import Picker
from explorer_widgets.parts.table import Table
from explorer_widgets.session import Data, Session
from explorer_widgets.tabs import code
from explorer_widgets.tabs.base import Setting, Tab
from explorer_widgets.tabs.map.answers import Answers
from explorer_widgets.tabs.map.controls import FOR_SIGNATURES, make_controls, retrieval_curve, score_name
from explorer_widgets.tabs.map.history import History, Query
from explorer_widgets.tabs.map.questions import Questions

_EMPTY = "Type a name under Seeds to see who belongs with that account."
_DRAWING_ONLY = ("edge_threshold", "node_size")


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
    size
        How many accounts to add to the seeds.
    threshold, coverage, edge_threshold, grouping
        As in `explorer.community_map`.
    node_size
        What a node's size shows.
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
    size = Setting()
    threshold = Setting()
    edge_threshold = Setting()
    coverage = Setting()
    grouping = Setting()
    node_size = Setting()
    exact = Setting()
    band_rows = Setting()
    search = Setting()

    def __init__(self, source: Data | Session) -> None:
        super().__init__(source)
        session = self.session
        self._history, self._answers = History(), Answers(session)
        self._drilled: tuple[Query, tuple[int, ...]] | None = None
        self._banded: Index | None = None
        self._found: tuple[tuple[Any, ...], Community] | None = None
        self.controls = make_controls(session)
        actions = {"Add as seed": session.add_seeds, "No": lambda keys: self._answer(keys, "no")}
        actions["Exclude"] = session.exclude
        self.graph_view = GraphView(actions, _EMPTY, "Click to drill into this group")
        self.table = c.styled(Table(actions, height="auto"), "ce-fills")
        self._link(self.graph_view, self.table)
        self.graph_view.on_group = self.drill
        self._questions = Questions(session, self._answer, self.undo)
        self.card, self.roc_chart, self.chart = self._questions.card, self._questions.chart, Chart(height=190)
        self._reach = c.styled(w.HTML(), "ce-push-right")
        self._back = c.button("←", self.back, "Back to the previous query")
        self._forward = c.button("→", self.forward, "Forward to the next query")
        self._back.disabled = self._forward.disabled = True
        session.observe(lambda _: session.quick.submit("ask", self._ask, self.status), "selection")
        offers = {"Figure": PICTURE_FORMATS, "Table": ("csv", "xlsx"), "Gephi": NETWORK_FORMATS}
        self.exports = ExportBar(
            {name: (formats, lambda: self._result) for name, formats in offers.items()}, session.slow, self.status
        )
        self._arrange()

    def _arrange(self) -> None:
        controls = self.controls
        others = c.column(*(controls[name] for name in ("coverage", "grouping", "node_size", *FOR_SIGNATURES)))
        more = c.panel(c.split(self.chart, c.styled(others, "ce-form")))
        first = (controls[name] for name in ("method", "threshold", "edge_threshold"))
        side = c.styled(c.column(self.card, self.roc_chart, self.table, self._questions.status), "ce-map-side")
        self.status.layout.flex = "1 1 300px"
        controls["method"].observe(self._show_the_methods_controls, "value")
        self._show_the_methods_controls()
        self._assemble(
            c.row(c.styled(w.HBox([self._back, self._forward]), "ce-joined"), *first, c.opener("More", more)),
            more,
            self._chips("negatives", "Labelled no"),
            self._chips("excluded", "Excluded"),
            c.row(self.status, self._reach),
            c.split(c.column(controls["size"], self.graph_view), side),
            self.exports,
        )

    def _chips(self, name: str, label: str) -> Picker:
        chips = Picker(self.session.nodes, lambda ids: self.assign(name, ids), label=label)
        self.session.observe(lambda change: chips.show(change.new), name)
        self.session.observe(self.refresh, name)
        return chips

    def _show_the_methods_controls(self, *_: object) -> None:
        self.controls["threshold"].description = f"{score_name(self.method)} ≥"
        for widget in (self.chart, *(self.controls[name] for name in FOR_SIGNATURES)):
            c.show(widget, self.method != "auto")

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
            "yes" makes them seeds, "no" pushes them and their like away, and "skip" stops the card asking about them.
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
        self.session.selection = ()
        self.label(self.session.nodes.ids_at(keys), answer)
        if self.status.kind == "error":
            self.card.ask_again()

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
        settings = {name: control.value for name, control in self.controls.items() if name not in _DRAWING_ONLY}
        query = Query(*self.session.lists(), settings)
        return replace(query, drilled=self._drilled[1]) if self._drilled and self._drilled[0] == query else query

    def _update(self) -> None:
        query, history = self._query(), self._history
        try:
            if not query.seeds:
                self._clear()
            else:
                if query != history.current:
                    history.add(replace(query, picture=self._make_map(query)))
                assert history.current is not None
                self._draw(history.current)
        finally:
            is_off_the_history = history.current is not None and query != history.current
            self._back.disabled = not (history.can_step(-1) or is_off_the_history)
            self._forward.disabled = not history.can_step(1)
            self._ask()
        self._questions.assess(query, self.session.data)
        _ = self.session.nodes.searcher  # built now, so that the first key press finds it ready

    def _clear(self) -> None:
        self._result, self._reach.value = None, ""
        self.graph_view.clear(_EMPTY)
        self.table.show({})
        self.controls["size"].show(None)
        self.status.say("")

    def _ask(self) -> None:
        if self._stale:
            return  # a hidden tab does no work, and asks when it is next brought up to date
        query = self._query()
        try:
            found = self._community(query) if query.seeds and query == self._history.current else None
        except InputError:  # the status line has said why
            found = None
        self._questions.ask(found, self._answers.skipped)

    def _community(self, query: Query) -> Community:
        """Kept, so that moving a slider does not search again."""
        lists, kept = (query.seeds, query.negatives, query.excluded), self._found
        if kept is None or kept[0] != lists:
            found = detect(self.session.data, query.seeds, negatives=query.negatives, exclude=query.excluded)
            self._found = kept = lists, found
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
        lists = {"negatives": query.negatives, "exclude": query.excluded}
        return {name: settings[name] for name in names} | {"coverage": coverage} | lists

    def _make_map(self, query: Query) -> CommunityMap:
        current, options = self._history.current, self._options(query)
        if current and current.picture and query.drilled and replace(query, drilled=query.drilled[:-1]) == current:
            return current.picture.drill(query.drilled[-1])
        if options["method"] == "auto":
            found = self._community(query)
            ranking = ranking_of(found, options["size"], options["threshold"], options["coverage"])
            picture = map_of_ranking(found, ranking, Drawing(options["grouping"], previous=self._result))
        else:
            picture = community_map(self._index(query), query.seeds, previous=self._result, **options)
        _check_worth_drawing(picture)
        for group in query.drilled:
            picture = picture.drill(group)
        return picture

    def _sized(self, picture: CommunityMap) -> CommunityMap:
        if self.node_size == "strength":
            return picture
        if self.node_size in ("score", "followers"):
            return picture.with_sizes(np.log1p(picture.columns[self.node_size]))
        return picture.with_sizes(centrality(self.session.needs_graph(), picture.ids)[self.node_size].to_numpy())

    def _draw(self, query: Query) -> None:
        assert query.picture is not None
        self._result = picture = self._sized(query.picture.with_edge_threshold(self.edge_threshold))
        nodes, self.session.mapped = self.session.nodes, picture.ids
        found = self._community(query) if picture.method == "auto" else None
        keys = picture.rows if found is not None else self._index(query).kept[picture.rows]
        facts: dict[str, Any] = {
            score_name(picture.method): picture.columns["score"].tolist(),
            "Followers": picture.columns["followers"].tolist(),
        }
        if len(query.seeds) > 1:
            names = dict(zip(query.seeds, nodes.names_at(nodes.rows(query.seeds)), strict=True))
            closest = zip(picture.columns["closest_seed"], picture.is_seed, strict=True)
            facts["Closest seed"] = ["" if is_seed else names.get(node, "") for node, is_seed in closest]
        self.graph_view.show(picture, keys, facts | self._estimates(keys) | {"Group": picture.columns["group_name"]})
        self.table.show(
            {"Account": picture.names, **facts}, keys, colours=node_colours(picture), strong=picture.is_seed
        )
        self.controls["size"].show(found)
        self.status.say(self._summary(query, picture, found))
        self._reach.value = text.span(self._coverage(query, picture, found))
        self.exports.code = self._code(query)

    def _estimates(self, keys: np.ndarray) -> dict[str, Any]:
        """A streamed index may only have estimated some follower counts."""
        index = self.session.given_index
        if index is None or index.graph is not None or (is_exact := index.counts_exact[index.indexed(keys)]).all():
            return {}
        return {"Count": np.where(is_exact, "exact", "estimated").tolist()}

    def _summary(self, query: Query, picture: CommunityMap, found: Community | None) -> str:
        parts = [f"{picture.title}:"] if query.drilled else []
        parts.append(f"{plural(len(picture), 'account')} in {plural(len(picture.group_names), 'group')}.")
        if found is not None and not query.drilled and len(found) > found.n_seeds:
            seeds = "the seed" if found.n_seeds == 1 else f"the {found.n_seeds:,} seeds"
            parts.append(f"The community is most likely {seeds} and the first {len(found) - found.n_seeds:,}.")
        if self._answers.brought_back:
            parts.append(f"Brought back {plural(self._answers.brought_back, 'earlier answer')}.")
        return " ".join([*parts, *picture.notes])

    def _coverage(self, query: Query, picture: CommunityMap, found: Community | None) -> str:
        if found is None:
            audience, about = self._index(query).audience, "about "
        else:
            audience, about = whole_audience(found), "about " if is_estimated(found) else ""
        if not audience:
            return ""
        reached = self._index(query).coverage(picture.ids) if found is None else reach(found, picture.rows)[-1]
        share = min(reached / audience, 1)
        return f"Coverage: {about}{plural(round(reached), 'follower')}, {share:.1%} of the audience"

    def _code(self, query: Query) -> str:
        uses_index = query.settings["method"] != "auto" or self.session.given_index is not None
        lines = code.preamble(self.session, index=uses_index)
        if query.settings["method"] != "auto" and query.settings["band_rows"] != self.session.index().rows:
            lines.append(code.call("index = index.with_bands", rows=query.settings["band_rows"]))
        defaults = {"method": "auto", "grouping": "walktrap", "search": "auto"}
        options = self._options(query) | {"edge_threshold": self.edge_threshold}
        given = {name: value for name, value in options.items() if value and value != defaults.get(name)}
        call = code.call(f"result = ex.community_map({'index' if uses_index else 'graph'}", query.seeds, **given)
        return "\n".join([*lines, call + "".join(f".drill({group})" for group in query.drilled)])


def _check_worth_drawing(picture: CommunityMap) -> None:
    added = [name for name, is_seed in zip(picture.names, picture.is_seed, strict=True) if not is_seed]
    if picture.method == "auto" and len(picture) < 2:
        raise InputError(f"{picture.notes[-1]} Try other seeds, or loosen the settings.")
    if picture.method != "auto" and len(added) < 2:
        cause = (
            f"Only one account was found ({added[0]}): too few for a map." if added else " ".join(picture.notes[-2:])
        )
        raise InputError(f"{cause} Raise the size, lower the similarity, or try other seeds.")
