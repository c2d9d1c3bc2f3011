"""The Compare tab: every seeded method side by side."""

from collections.abc import Iterable
from typing import Any

import ipywidgets as w
import pandas as pd
from traitlets import Bunch

from explorer.errors import InputError
from explorer.evaluate.quality import Dendrogram, dendrogram
from explorer.figures.export import PICTURE_FORMATS
from explorer.figures.palette import method_colour
from explorer.graph.graph import WEIGHTS_IGNORED
from explorer.graph.ids import id_reference
from explorer.graph.nodes import as_list
from explorer.graph.types import Id
from explorer.local.community import Community
from explorer.local.methods import DIRECTION_IGNORED, METHODS, only_leaves_out
from explorer.measures.roc import FEWEST_FOR_CURVES
from explorer.project.data import Data
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.parts.chart import Chart
from explorer_widgets.parts.table import Table
from explorer_widgets.session import Session
from explorer_widgets.stored_overrides import OverrideScope
from explorer_widgets.tabs import code
from explorer_widgets.tabs.base import Setting, Tab
from explorer_widgets.tabs.compare import scoring
from explorer_widgets.tabs.compare.agreement import agreement_map, overlaps
from explorer_widgets.tabs.compare.choice import Chosen, MethodChoice
from explorer_widgets.tabs.compare.leaderboard import Leaderboard
from explorer_widgets.tabs.compare.runs import Runs
from explorer_widgets.tabs.compare.tables import Summary, heading, members_table
from explorer_widgets.tabs.graph_and_table import Contents
from explorer_widgets.tabs.truth import TruthChoice, TruthSetting

_EMPTY = "Type a name under Seeds to compare the methods on that account."


class CompareTab(Tab):
    """Several seeded methods side by side, scored against known communities or your own labels.

    Its `result` is a dict from each ticked method to its `Community`.

    Parameters
    ----------
    source
        A Graph, an Index or a path.

    Attributes
    ----------
    truth
        What the methods are scored against: "known" communities, or "labels", your own answers. Unless you choose, it
        is your answers once there are three of each kind.
    sweep_method
        The method whose sweep curve is shown.

    Examples
    --------
    >>> import explorer as ex
    >>> from explorer_widgets import CompareTab
    >>> tab = CompareTab(ex.datasets.karate())
    >>> tab.methods = ["auto", "bfs"]
    >>> tab.seeds = [1]
    >>> list(tab.result)
    ['auto', 'bfs']
    """

    title = "Compare"
    truth = TruthSetting()
    sweep_method = Setting()

    def __init__(self, source: Data | Session) -> None:
        super().__init__(source)
        session = self.session
        self.summary: pd.DataFrame | None = None
        self._choice = MethodChoice(self._ticked, self._changed)
        self._runs = Runs(session)
        self._summary = Summary(session)
        self._validated: tuple[tuple[object, ...], scoring.Scored] | None = None
        self.controls = {
            "truth": c.dropdown("Score against", {"The seeds' known community": "known", "My answers": "labels"}),
            "sweep_method": c.dropdown(
                "Where to cut",
                self._sweep_options(),
                "The sweep curve: how well set apart the first so many accounts are",
            ),
        }
        self._truth = TruthChoice(self.controls["truth"])
        self._scored_against = c.styled(w.HTML(), "ce-scored")
        self._follow_the_answers()
        session.observe(self._answers_changed, ["seeds", "negatives"])
        self._slider = c.slider("Cut", 1, 1, 2, tooltip="Move the end of this method's community")
        self._slider.observe(self._slid, "value")
        self._is_placing_slider = False
        self.summary_table, self.overlap_table = Table(), Table()
        self.sweep_chart, self.roc_chart, self.recall_chart = (Chart(height=200) for _ in range(3))
        self.leaderboard = Leaderboard(session, self._new_runner(), self._choice.chosen)
        for needs_truth in (self.leaderboard, self.controls["truth"]):
            c.show(needs_truth, session.graph is not None and bool(session.graph.truth))
        offers = {
            "Members": (("csv",), lambda: members_table(self._result, self._runs) if self._result else None),
            "Summary": (("csv",), lambda: self.summary),
            "Leaderboard": (("csv",), lambda: self.leaderboard.frame),
            "Sweep": (PICTURE_FORMATS, lambda: self._curves_of(self.sweep_chart)),
            "ROC": (PICTURE_FORMATS, lambda: self._curves_of(self.roc_chart)),
            "Recall": (PICTURE_FORMATS, lambda: self._curves_of(self.recall_chart)),
            "Dendrogram": (PICTURE_FORMATS, lambda: self._dendrogram if self._result else None),
        }
        self._make_graph_and_table({"Add as seed": session.add_seeds}, _EMPTY, offers)
        self._arrange()

    def _arrange(self) -> None:
        overlap_title = w.HTML(text.span("Overlap between the answers (Jaccard)", "ce-heading"))
        overlap_panel, form = c.column(overlap_title, self.overlap_table), self._choice.form
        openers = c.opener("Parameters", form), c.opener("Overlap", overlap_panel)
        charts = (c.styled(chart, "ce-third") for chart in (self.sweep_chart, self.roc_chart, self.recall_chart))
        self._assemble(
            self._toolbar(),
            self._choice.row,
            c.row(self._scored_against, self.controls["truth"], *openers),
            form,
            self.summary_table,
            overlap_panel,
            c.split(self.graph_view, c.styled(c.column(self.table), "ce-side")),
            c.row(self.controls["sweep_method"], self._slider),
            c.styled(c.row(*charts), "ce-split"),
            self.leaderboard,
        )

    @property
    def methods(self) -> list[str]:
        """The names of the ticked methods."""
        return self._choice.names()

    @methods.setter
    def methods(self, names: str | Iterable[str]) -> None:
        with self._holding():
            self._choice.tick(as_list(names))

    @property
    def parameters(self) -> Chosen:
        """By method, those that differ from the defaults. Assign a whole dict to change them."""
        return self._choice.parameters()

    @parameters.setter
    def parameters(self, values: Chosen) -> None:
        self._choice.set_parameters(values)
        self._changed()

    @property
    def cut(self) -> int:
        """The size of `sweep_method`'s community. Setting it moves the cut, until the seeds or parameters change."""
        return len(self.result[self.sweep_method]) if self.result else 0

    @cut.setter
    def cut(self, size: int) -> None:
        if self.result:
            self._move_cut(len(self._runs.latest[self.sweep_method].community.cut(size)))

    def _get_settings(self) -> dict[str, Any]:
        """With the ticked methods and their parameters."""
        return super()._get_settings() | {"methods": self.methods, "parameters": self.parameters} | self._truth.saved()

    def _set_settings(self, settings: dict[str, Any]) -> None:
        """With the ticked methods and their parameters."""
        with self._holding():  # a user's own method is kept only if it has been added again
            self.methods = [name for name in settings.get("methods", self.methods) if name in METHODS]
            self.parameters = {name: given for name, given in settings.get("parameters", {}).items() if name in METHODS}
            is_unknown = settings.get("sweep_method") not in self.methods
            passed_over = {"truth", *["sweep_method"] * is_unknown}
            super()._set_settings({name: value for name, value in settings.items() if name not in passed_over})
            self._truth.restore(settings)
            self._follow_the_answers()

    def _set_shown(self, shown: bool) -> None:
        if shown:
            self._choice.list_methods()
            self._follow_the_answers()
            self._stale |= self.truth == "labels"
        super()._set_shown(shown)

    def _answers_changed(self, _: object) -> None:
        self._follow_the_answers()
        self._refresh()

    def _follow_the_answers(self) -> None:
        session = self.session
        counts = map(len, (session.seeds, session.negatives) if session.negatives else session.labelled())
        has_known = session.graph is not None and bool(session.graph.truth)
        self._truth.suggest("known" if has_known and min(counts) < FEWEST_FOR_CURVES else "labels")

    def _sweep_options(self) -> dict[str, str]:
        return {METHODS[name].title: name for name in self.methods}

    def _ticked(self) -> None:
        with self._holding():
            c.set_options(self.controls["sweep_method"], self._sweep_options())
        self.session.changed()

    def _slid(self, change: Bunch) -> None:
        if not self._is_placing_slider and self.sweep_method in self._runs.latest:
            self._move_cut(change.new)

    def _move_cut(self, size: int) -> None:
        self._runs.move_cut(self.sweep_method, size)
        self._refresh()

    def _dendrogram(self) -> Dendrogram:
        return dendrogram(self.session.index(), self._result[self.sweep_method])

    def _community_on_show(self) -> tuple[dict[int, str], dict[int, str]]:
        return (
            self._beside_the_seeds(self._result[self.sweep_method].ids, self.sweep_method) if self._result else ({}, {})
        )

    def _update(self) -> None:
        graph, chosen = self.session.needs_graph(), self._choice.chosen()
        seeds, negatives, _ = self.session.accounts()
        if not seeds or not chosen:
            self._clear("Tick a method above." if seeds else _EMPTY)
            return
        self._result = found = self._runs.answers(chosen, seeds, negatives)
        titled = {METHODS[name].title: each for name, each in found.items()}
        picture = agreement_map(graph, titled, self._graph_and_table.previous)
        members = members_table(found, self._runs)
        shown = members.drop(columns=["id", "name", "row", *titled]).rename(columns=str.capitalize)
        scope, facts = (
            OverrideScope("compare", f"compare around {id_reference(seeds[0])}"),
            {"Chosen by": picture.columns["chosen_by"].tolist()},
        )
        self._graph_and_table.show(
            Contents(
                picture, picture.rows, scope, {"Account": members["name"], **shown}, members["row"].to_numpy(), facts
            )
        )
        self.overlap_table.show({"": list(titled), **dict(zip(titled, overlaps(titled), strict=True))})
        self._show_sweep(found)
        self.summary = self._summary.table(found, self._runs, self._show_scores(titled, chosen, seeds, negatives))
        self.summary_table.show(self.summary.rename(columns=heading), colours=[method_colour(name) for name in found])
        self.status.say(_message(found, len(members)))
        self.exports.code = self._code(found, chosen)

    def _clear(self, message: str) -> None:
        self._result = self.summary = None
        self._scored_against.value = ""
        self._graph_and_table.clear(message)
        for table in (self.summary_table, self.overlap_table):
            table.show({})
        for chart in (self.sweep_chart, self.roc_chart, self.recall_chart):
            chart.show(None)
        self.status.say("")

    def _show_sweep(self, found: dict[str, Community]) -> None:
        name = self.sweep_method if self.sweep_method in found else next(iter(found))
        length = max(len(self._runs.latest[name].community.ranking()), len(found[name]))
        self.sweep_chart.show(found[name].sweep(length))
        self._is_placing_slider = True
        # In this order, one message each: the browser would clamp the value to the old range and send that back.
        self._slider.max = max(length, self._slider.max)
        self._slider.value = len(found[name])
        self._slider.max = max(length, 2)
        self._is_placing_slider = False

    def _show_scores(
        self, titled: dict[str, Community], chosen: Chosen, seeds: tuple[Id, ...], negatives: tuple[Id, ...]
    ) -> list[dict[str, float]]:
        """Draw ROC and recall, and give each method's F1, precision and recall."""
        try:
            if self.truth == "known":
                scored = scoring.against_known_community(self.session, titled)
            elif negatives:
                inputs = (seeds, negatives, chosen)
                if self._validated is None or self._validated[0] != inputs:
                    self._validated = inputs, scoring.cross_validated(self.session, *inputs)
                scored = self._validated[1]
            else:
                scored = scoring.against_friends_labels(self.session, titled)
        except InputError as error:
            self._scored_against.value = text.span(f"Not scored. {error}")
            self.roc_chart.show(None)
            self.recall_chart.show(None)
            return [{} for _ in titled]
        self._scored_against.value = text.span(f"Scored against {scored.against}.", "ce-heading")
        self.roc_chart.show(scored.roc)
        self.recall_chart.show(scored.recall)
        return scored.scores

    def _code(self, found: dict[str, Community], chosen: Chosen) -> str:
        session = self.session
        lines = [*code.preamble(session, index=any(METHODS[name].needs_index for name in found)), "result = {}"]
        for name, each in found.items():
            data = "index" if METHODS[name].needs_index else "graph"
            call = code.call(
                f"ex.detect({data}", session.seeds, name, negatives=session.negatives or None, **chosen[name]
            )
            if "cut" in each.parameters:
                call += f".cut({len(each)})"
            lines.append(f"result[{name!r}] = {call}")
        return "\n".join(lines)


def _message(found: dict[str, Community], n_members: int) -> str:
    parts = [f"{n_members:,} accounts chosen in all."]
    for name, each in found.items():
        for note in each.notes:
            if note != only_leaves_out(name):
                parts.append(
                    note if note in (DIRECTION_IGNORED, f"{WEIGHTS_IGNORED}.") else f"{METHODS[name].title}: {note}"
                )
    return " ".join(dict.fromkeys(parts))
