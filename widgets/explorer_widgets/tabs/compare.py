"""The Compare tab: every seeded method side by side."""

import time
from typing import Any, NamedTuple

import ipywidgets as w
import numpy as np
import pandas as pd

from explorer.evaluate.quality import METRICS, dendrogram, goodness
from explorer.figures.export import PICTURE_FORMATS
from explorer.graph.errors import InputError, check_choice
from explorer.graph.nodes import as_list
from explorer.local.community import Community
from explorer.local.methods import METHODS, detect, only_leaves_out
from explorer.runtime import progress
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.parts.chart import Chart
from explorer_widgets.parts.export_bar import ExportBar
from explorer_widgets.parts.graph_view import GraphView, node_colours
from explorer_widgets.parts.parameter_form import ParameterForm
from explorer_widgets.parts.table import Table
from explorer_widgets.tabs import code, scoring
from explorer_widgets.tabs.agreement import MOST_DRAWN, agreement_map, overlaps
from explorer_widgets.tabs.base import Setting, Tab
from explorer_widgets.tabs.leaderboard import Leaderboard

_EMPTY = "Type a name under Seeds to compare the methods on that account."
_AT_FIRST = ("auto", "asbm", "adcbm1k", "yl")
_MOST_FOR_GOODNESS = 600
_SPARSE = 15  # edges a node, below which exact similarities cost less than an index


class _Run(NamedTuple):
    inputs: tuple[Any, ...]
    community: Community
    seconds: float


class CompareTab(Tab):
    """`result` is a dict of each ticked method's `Community`, and `summary` the table about them."""

    title = "Compare"
    truth, sweep_method = Setting(), Setting()

    def __init__(self, source: Any) -> None:
        super().__init__(source)
        session = self.session
        self.summary: pd.DataFrame | None = None
        self._runs: dict[str, _Run] = {}
        self._cut: tuple[Community, int] | None = None
        self._validated: tuple[tuple[Any, ...], scoring.Scored] | None = None
        self._goodness: dict[bytes, dict[str, float]] = {}
        self._ticks: dict[str, w.ToggleButton] = {}
        self._tick_row = c.styled(c.row(), "ce-ticks")
        self._form = ParameterForm(self._changed)
        self.controls = {
            "truth": c.dropdown("Score against", {"The seeds' known community": "known", "My labels": "labels"}),
            "sweep_method": c.dropdown("Sweep of", {}),
        }
        if session.graph is not None and not session.graph.truth:
            self.controls["truth"].value = "labels"
        session.observe(self.refresh, "negatives")
        self._list_methods()
        self._slider = c.slider("Cut", 1, 1, 2, tooltip="Move the end of this method's community")
        self._slider.observe(self._slid, "value")
        self._placing = False
        actions = {"Add as seed": session.add_seeds}
        self.graph_view, self.table = GraphView(actions, _EMPTY, tint_edges=False), Table(actions)
        self._link(self.graph_view, self.table)
        self.summary_table, self.overlap_table = Table(height="auto"), Table(height="auto")
        self.sweep_chart, self.roc_chart, self.recall_chart = (Chart(height=200) for _ in range(3))
        self.leaderboard = Leaderboard(session, self._chosen)
        offers = {
            "Figure": ((*PICTURE_FORMATS, "gexf"), lambda: self.graph_view.picture),
            "Members": (("csv",), self._members),
            "Summary": (("csv",), lambda: self.summary),
            "Leaderboard": (("csv",), lambda: self.leaderboard.frame),
            "Sweep": (PICTURE_FORMATS, lambda: self.sweep_chart.curves),
            "ROC": (PICTURE_FORMATS, lambda: self.roc_chart.curves),
            "Recall": (PICTURE_FORMATS, lambda: self.recall_chart.curves),
            "Dendrogram": (
                PICTURE_FORMATS,
                lambda: self._result and dendrogram(session.index(), self._result[self.sweep_method]),
            ),
        }
        self.exports = ExportBar(offers, session.slow, self.status)
        overlap_panel = c.column(
            w.HTML(text.span("Overlap between the answers (Jaccard)", "ce-heading")), self.overlap_table
        )
        self.status.layout.flex = "1 1 300px"
        charts = (c.styled(chart, "ce-third") for chart in (self.sweep_chart, self.roc_chart, self.recall_chart))
        self._assemble(
            self._tick_row,
            c.row(self.status, c.opener("Parameters", self._form), c.opener("Overlap", overlap_panel)),
            self._form,
            self.summary_table,
            overlap_panel,
            c.split(self.graph_view, self.table),
            c.row(self.controls["sweep_method"], self._slider, c.styled(self.controls["truth"], "ce-push-right")),
            c.styled(c.row(*charts), "ce-split"),
            self.leaderboard,
            self.exports,
        )

    @property
    def methods(self) -> list[str]:
        return [name for name, tick in self._ticks.items() if tick.value]

    @methods.setter
    def methods(self, names: Any) -> None:
        self._list_methods()
        names = [check_choice("method", name, METHODS) for name in as_list(names)]
        with self.holding():
            for name, tick in self._ticks.items():
                tick.value = name in names

    @property
    def parameters(self) -> dict[str, dict[str, Any]]:
        """By method, those that differ from the defaults. Assign a whole dict to change them."""
        return {name: dict(given) for name, given in self._form.values.items() if given}

    @parameters.setter
    def parameters(self, values: dict[str, dict[str, Any]]) -> None:
        self._form.values = {check_choice("method", name, METHODS): dict(given) for name, given in values.items()}
        self._form.fill()
        self._changed()

    @property
    def cut(self) -> int:
        """The size of `sweep_method`'s community. Setting it moves the cut, until the seeds or parameters change."""
        return len(self.result[self.sweep_method]) if self.result else 0

    @cut.setter
    def cut(self, size: int) -> None:
        if self.result:
            self._move_cut(len(self._runs[self.sweep_method].community.cut(size)))

    def get_settings(self) -> dict[str, Any]:
        return super().get_settings() | {"methods": self.methods, "parameters": self.parameters}

    def set_settings(self, settings: dict[str, Any]) -> None:
        """A user's own method is kept only if it has been added again."""
        with self.holding():
            self.methods = [name for name in settings.get("methods", self.methods) if name in METHODS]
            self.parameters = {name: given for name, given in settings.get("parameters", {}).items() if name in METHODS}
            super().set_settings(
                {name: v for name, v in settings.items() if name != "sweep_method" or v in self.methods}
            )

    def set_shown(self, shown: bool) -> None:
        if shown:
            self._list_methods()
            self._stale |= self.truth == "labels"
        super().set_shown(shown)

    def _list_methods(self) -> None:
        for name in (new := [name for name in METHODS if name not in self._ticks]):
            self._ticks[name] = w.ToggleButton(
                name in _AT_FIRST, description=METHODS[name].title, tooltip=METHODS[name].summary
            )
            self._ticks[name].observe(self._ticked, "value")
        if new:
            self._tick_row.children = list(self._ticks.values())
            c.set_options(self._form.method, {entry.title: name for name, entry in METHODS.items()})
            c.set_options(self.controls["sweep_method"], {METHODS[name].title: name for name in self.methods})

    def _ticked(self, _: Any) -> None:
        with self.holding():
            c.set_options(self.controls["sweep_method"], {METHODS[name].title: name for name in self.methods})
        self.session.changed()

    def _changed(self) -> None:
        self.refresh()
        self.session.changed()

    def _slid(self, change: Any) -> None:
        if not self._placing and self.sweep_method in self._runs:
            self._move_cut(change.new)

    def _move_cut(self, size: int) -> None:
        self._cut = self._runs[self.sweep_method].community, size
        self.refresh()

    def _chosen(self) -> dict[str, dict[str, Any]]:
        return {name: self.parameters.get(name, {}) for name in self.methods}

    def _update(self) -> None:
        graph, (seeds, negatives, _), chosen = self.session.needs_graph(), self.session.lists(), self._chosen()
        if not seeds or not chosen:
            self._result = self.summary = None
            self.graph_view.clear("Tick a method above." if seeds else _EMPTY)
            for table in (self.table, self.summary_table, self.overlap_table):
                table.show({})
            for chart in (self.sweep_chart, self.roc_chart, self.recall_chart):
                chart.show(None)
            self.status.say("")
            return
        found = {}
        for name, parameters in chosen.items():
            whole = self._run(name, seeds, negatives, parameters).community
            moved = self._cut and self._cut[0] is whole and self._cut[1] != len(whole)
            found[name] = whole.cut(max(self._cut[1], len(seeds))) if moved and self._cut else whole
        self._result, titled = found, {METHODS[name].title: each for name, each in found.items()}
        picture = agreement_map(graph, titled, self.graph_view.picture)
        self.graph_view.show(picture, picture.rows, {"Chosen by": picture.columns["chosen_by"]})
        members = self._members()
        shown = members.drop(columns=["id", "name", "row", *titled]).rename(columns=str.capitalize)
        colours = dict(zip(picture.rows.tolist(), node_colours(picture), strict=True))
        self.table.show(
            {"Account": members["name"], **shown}, members["row"], colours=[colours.get(row) for row in members["row"]]
        )
        self.overlap_table.show({"": list(titled), **dict(zip(titled, overlaps(titled), strict=True))})
        self._show_sweep(found)
        self._show_summary(found, self._show_scores(titled, chosen, seeds, negatives))
        notes = dict.fromkeys(
            note if "direction" in note else f"{METHODS[name].title}: {note}"
            for name, each in found.items()
            for note in each.notes
            if note != only_leaves_out(name)
        )
        self.status.say(
            " ".join(
                [
                    f"{len(members):,} accounts chosen in all.",
                    *[f"{MOST_DRAWN} are drawn."] * (len(members) > MOST_DRAWN),
                    *notes,
                ]
            )
        )
        self.exports.code = self._code(found, chosen)

    def _run(self, name: str, seeds: Any, negatives: Any, parameters: dict[str, Any]) -> _Run:
        inputs = (seeds, negatives, parameters, METHODS[name])
        if name not in self._runs or self._runs[name].inputs != inputs:
            with progress.steps(f"Running {METHODS[name].title}", 1):
                for _ in range(1 if name in self._runs else 2):  # the first call also loads kernels
                    start = time.perf_counter()
                    community = detect(self.session.data, seeds, name, negatives=negatives, **parameters)
            self._runs[name] = _Run(inputs, community, time.perf_counter() - start)
        return self._runs[name]

    def _members(self) -> Any:
        if not self._result:
            return None
        rows = np.unique(np.concatenate([each.rows for each in self._result.values()]))
        chose = {METHODS[name].title: np.isin(rows, each.rows) for name, each in self._result.items()}
        nodes = self.session.nodes
        frame = pd.DataFrame(
            {
                "id": nodes.ids_at(rows),
                "name": nodes.names_at(rows),
                "row": rows,
                **chose,
                "methods": sum(chose.values()),
            }
        )
        if "auto" in self._result:
            auto = self._runs["auto"].community
            frame["confidence"] = pd.Series(auto.scores, auto.rows).reindex(rows).to_numpy()
        return frame.sort_values(
            list(frame.columns.intersection(["methods", "confidence"])), ascending=False, kind="stable"
        )

    def _show_sweep(self, found: dict[str, Community]) -> None:
        name = self.sweep_method if self.sweep_method in found else next(iter(found))
        length = len(
            self._runs[name].community.ranking(max(len(found[name]), 3 * len(self._runs[name].community) + 30))
        )
        self.sweep_chart.show(found[name].sweep(length))
        self._placing = True
        # In this order, one message each: the browser would clamp the value to the old range and send that back.
        self._slider.max = max(length, self._slider.max)
        self._slider.value = len(found[name])
        self._slider.max = max(length, 2)
        self._placing = False

    def _show_scores(
        self, titled: dict[str, Community], chosen: dict[str, dict[str, Any]], seeds: Any, negatives: Any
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
            self.roc_chart.show(None, str(error))
            self.recall_chart.show(None)
            return [{} for _ in titled]
        self.roc_chart.show(scored.roc)
        self.recall_chart.show(scored.recall)
        return scored.scores

    def _show_summary(self, found: dict[str, Community], scores: list[dict[str, float]]) -> None:
        records, earlier, self._goodness = [], self._goodness, {}
        for (name, each), own in zip(found.items(), scores, strict=True):
            key = each.rows.tobytes()
            self._goodness[key] = earlier[key] if key in earlier else self._measure(each)
            basics = {
                "method": METHODS[name].title,
                "size": len(each),
                "ms": self._runs[name].seconds * 1000,
                "conductance": each.conductance,
            }
            records.append(basics | own | self._goodness[key])
        self.summary = pd.DataFrame(records)
        self.summary_table.show(self.summary.rename(columns=lambda name: _SHORT.get(name, name.capitalize())))

    def _measure(self, community: Community) -> dict[str, float]:
        graph, values = self.session.needs_graph(), dict.fromkeys(METRICS, np.nan)
        is_sparse = self.session.given_index is None and graph.n_edges < _SPARSE * graph.n_nodes
        index = None if is_sparse else self.session.index()
        rows = community.rows[graph.nodes.popularity[community.rows] > 0]
        if index is not None:
            rows = index.kept[index.indexed(community.rows)]
        if 2 <= len(rows) <= _MOST_FOR_GOODNESS:
            values = goodness(index or graph, graph.nodes.ids_at(rows)).to_dict()
        return {("jaccard_conductance" if name == "conductance" else name): value for name, value in values.items()}

    def _code(self, found: dict[str, Community], chosen: dict[str, dict[str, Any]]) -> str:
        lines = [*code.preamble(self.session, index=any(METHODS[name].needs_index for name in found)), "result = {}"]
        for name, each in found.items():
            call = code.call(
                f"ex.detect({'index' if METHODS[name].needs_index else 'graph'}",
                self.session.seeds,
                name,
                negatives=self.session.negatives or None,
                **chosen[name],
            )
            lines.append(f"result[{name!r}] = {call}" + f".cut({len(each)})" * ("cut" in each.parameters))
        return "\n".join(lines)


_SHORT = {
    "ms": "ms",
    "f1": "F1",
    "jaccard_conductance": "J. cond.",
    "conductance_ratio": "Cond. ratio",
    "cohesiveness": "Cohesion",
}
