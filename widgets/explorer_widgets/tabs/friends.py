"""The Friends tab: label a few friends and watch the ROC curves move."""

from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from explorer.ego.label_table import read_label_table
from explorer.ego.labels import DEFAULT_CIRCLE, Label, Labels
from explorer.ego.view import RANKERS, EgoView, ego_view
from explorer.evaluate.roc import roc
from explorer.figures.community_map import CommunityMap
from explorer.figures.export import PICTURE_FORMATS
from explorer.figures.palette import NO_STYLE, colour
from explorer.figures.subgraph_map import map_of_subgraph
from explorer.graph.errors import InputError, plural, shorten
from explorer.graph.ids import Id, id_reference
from explorer.graph.results import Ranking, best_first
from explorer.runtime.files import PathLike
from explorer_widgets.parts import controls as c
from explorer_widgets.parts.card import Card, some_names
from explorer_widgets.parts.export_bar import ExportBar
from explorer_widgets.parts.graph_view import GraphView
from explorer_widgets.parts.picker import Picker
from explorer_widgets.parts.table import Table
from explorer_widgets.parts.upload import Upload
from explorer_widgets.tabs import code
from explorer_widgets.tabs.base import Setting, Tab
from explorer_widgets.tabs.verdict import OWN_LABELS, Assessment, Verdict

_EMPTY = "Pick an observer to sort their friends into circles."
_STATES = {"Labelled yes": 0, "Predicted in": 4, "Predicted out": NO_STYLE, "Labelled no": 5}
_MOST_DRAWN, _MOST_LISTED = 300, 3000


class _Ranked(NamedTuple):
    """What the labels and settings in `inputs` gave. Moving the threshold needs none of it again."""

    inputs: tuple[Any, ...]
    ranking: Ranking
    assessment: Assessment


class FriendsTab(Tab):
    """`result` is the `Ranking` of the test set, and `predicted` the circle at the current threshold."""

    title, uses_seeds = "Friends", False
    method, test, queue, truth, paper_protocol = Setting(), Setting(), Setting(), Setting(), Setting()
    rule, threshold, prior_share, target_tpr, target_fpr = Setting(), Setting(), Setting(), Setting(), Setting()

    def __init__(self, source: Any, *, labels: PathLike | None = None) -> None:
        super().__init__(source)
        session = self.session
        self.view: EgoView | None = None
        if labels is not None:
            session.label_file = Path(labels)
        self._first_observer = session.report.observer if session.graph else ""
        self._ranked: _Ranked | None = None
        self._layout: tuple[EgoView, CommunityMap] | None = None
        self._predicted = np.empty(0, np.int64)
        self.verdict = Verdict()
        session.labelled = self._labelled_keys
        self.controls = {
            "method": c.dropdown("Rank by", {title: name for name, title in RANKERS.items()}),
            "test": c.toggles(
                {"Friends": "friends", "Whole view": "view"}, ("Sort friends into circles", "Recommend new friends")
            ),
            "queue": c.dropdown("Ask about", {"Suggested": "suggested", "By degree": "degree", "At random": "random"}),
            "truth": c.dropdown("Score against", {"My labels": ""}),
            "paper_protocol": c.checkbox(
                "Score labelled people too", tooltip="As the paper does; it flatters the curves"
            ),
            **self.verdict.controls,
        }
        self._picker = Picker(
            session.nodes, self._picked, single=True, label="Observer", placeholder="Type a name or an id"
        )
        self._picker.layout.flex = "2 1 280px"
        self._circles, new_circle = (
            c.dropdown("Circle", {DEFAULT_CIRCLE: DEFAULT_CIRCLE}),
            c.text_box("", "New circle ⏎", "110px"),
        )
        self._circles.observe(self._setting_changed, "value")
        new_circle.observe(self._named_a_circle, "value")
        actions = {
            title: lambda keys, answer=answer: self._answer(keys, answer)
            for title, answer in (("Yes", "yes"), ("No", "no"), ("Clear", None))
        }
        self.card = Card(self._answer, self.undo)
        self.graph_view = GraphView(actions, _EMPTY, tint_edges=False)
        self.table = Table(actions)
        self._link(self.graph_view, self.table)
        session.observe(self.refresh, "selection")
        offers = {
            "Curves": (PICTURE_FORMATS, lambda: self.verdict.chart.curves),
            "Figure": (PICTURE_FORMATS, lambda: self.graph_view.picture),
            "Ranking": (("csv",), lambda: self._result),
            "Labels": (("csv",), lambda: self.labels.to_frame()),
        }
        self.exports = ExportBar(offers, session.slow, self.status)
        controls = self.controls
        tools = c.row(
            controls["queue"],
            c.button("To Map", self.send_to_map, "Make the people labelled yes the seeds"),
            Upload(self.import_labels, self.status, "Import…"),
        )
        thirds = (c.column(self.card, tools), self.verdict.chart, self.verdict.panel)
        self._assemble(
            c.row(self._picker, self._circles, new_circle),
            c.row(*(controls[name] for name in ("method", "test", "truth", "paper_protocol"))),
            self.status,
            c.styled(c.row(*(c.styled(third, "ce-third") for third in thirds)), "ce-split"),
            c.split(self.graph_view, self.table),
            self.exports,
        )

    @property
    def labels(self) -> Labels:
        """The label file. Nothing is written until there is a label."""
        return self.session.labels

    @property
    def observer(self) -> Id | None:
        return self.view.observer if self.view else None

    @observer.setter
    def observer(self, node: Any) -> None:
        with self.reporting():
            self._set_observer(node)

    @property
    def circle(self) -> str:
        return self._circles.value

    @circle.setter
    def circle(self, name: str) -> None:
        """A new name starts a new circle."""
        with self.reporting():
            if name not in self._circle_names:
                self.labels.add_circle(self._needs_view().observer, name)
                c.set_options(self._circles, {each: each for each in [*self._circle_names, name]})
            self._circles.value = name

    @property
    def predicted(self) -> list[Id]:
        _ = self.result
        return self.view.graph.nodes.ids_at(self._predicted) if self.view else []

    def label(self, nodes: Any, answer: str | None = "yes") -> None:
        """Answer "yes", "no" or "skip" for one person or many; None clears a label."""
        with self.reporting():
            view = self._needs_view()
            rows = view.view_rows(nodes)
            if view.centre in rows:
                raise InputError("The observer is in all of their own circles, and needs no label.")
            self.labels.set(view.observer, view.graph.nodes.ids_at(rows), answer, circle=self.circle)
            self._labels_changed()

    def undo(self) -> None:
        with self.reporting():
            undone = self.labels.undo()
            if len(undone) == 1:
                self.session.selection = [undone[0].node]
            self._labels_changed()

    def import_labels(self, path: PathLike) -> None:
        with self.reporting():
            view = self._needs_view()
            found = read_label_table(path, view.observer, self.circle)
            for label, place in found.items():
                if label.observer == id_reference(view.observer) and view.graph.nodes.find_id(label.node) < 0:
                    raise InputError(f"{place}: {label.node!r} is outside this observer's view. Nothing was imported.")
            self.labels.merge(found)
            self._labels_changed()

    def send_to_map(self) -> None:
        """Make the people labelled yes the seeds."""
        with self.reporting():
            view = self._needs_view()
            if not len(yes := self._labelled(view)["yes"]):
                raise InputError("Nobody in this circle is labelled yes yet.")
            self.session.send_to_map(view.rows[yes].tolist())

    def get_settings(self) -> dict[str, Any]:
        if self.view is None:
            return super().get_settings() | {"truth": ""}
        about = {
            "observer": id_reference(self.view.observer),
            "circle": self.circle,
            "label_file": str(self.labels.path),
        }
        return super().get_settings() | about | {"labels": [list(label) for label in self.labels]}

    def set_settings(self, settings: dict[str, Any]) -> None:
        with self.holding():
            if "observer" in settings:
                self.session.offer_label_file(Path(settings["label_file"]))
                self.labels.restore(Label(*label) for label in settings["labels"])
                self._set_observer(settings["observer"])
                self.circle = settings["circle"]
            super().set_settings(settings)
            self.rule = settings.get("rule", self.rule)  # setting the threshold has just made it "hand"

    @property
    def _circle_names(self) -> list[str]:
        return [name for _, name in self._circles.options]

    def _labelled_keys(self) -> tuple[Any, Any]:
        if (view := self.view) is None:
            return (), ()
        labelled = self._labelled(view)
        return view.rows[labelled["yes"]], view.rows[labelled["no"]]

    def _needs_view(self) -> EgoView:
        if self.view is None:
            raise InputError("Pick an observer in the Friends tab first.")
        return self.view

    def _picked(self, ids: list[Id]) -> None:
        self.session.quick.submit("observer", lambda: self._set_observer(ids[0] if ids else None), self.status)

    def _set_observer(self, node: Any) -> None:
        view = None if node is None else ego_view(self.session.needs_graph(), node)
        with self.holding():
            self.view, self._first_observer = view, ""
            self._picker.show([view.observer] if view else [])
            circles = (self.labels.circles(view.observer) if view else []) or [DEFAULT_CIRCLE]
            c.set_options(self._circles, {name: name for name in circles})
            own = view.own_communities() if view else []
            names = list(dict.fromkeys([*own, *_largest_among_friends(view)])) if view else []
            self.controls["truth"].options = [
                ("My labels", ""),
                *((f"Known: {shorten(name, 30)}", name) for name in names),
            ]
            self.truth = own[0] if own else ""
        self.session.changed()

    def _named_a_circle(self, change: Any) -> None:
        if change.new.strip():
            self.circle, change.owner.value = change.new.strip(), ""

    def _answer(self, keys: list[int], answer: str | None) -> None:
        self.session.selection = ()
        self.label(self.session.nodes.ids_at(keys), answer)
        if self.status.kind == "error":
            self.card.ask_again()

    def _labels_changed(self) -> None:
        self.refresh()
        self.session.changed()

    def _setting_changed(self, change: Any) -> None:
        if not self.verdict.is_echo(change):
            super()._setting_changed(change)

    def _labelled(self, view: EgoView) -> dict[str, np.ndarray]:
        """The view's rows by answer. "outside" has a -1 for each label of someone who is not in the view."""
        found: dict[str, list[int]] = {"yes": [], "no": [], "skip": [], "outside": []}
        for label in self.labels:
            if (label.observer, label.circle) == (id_reference(view.observer), self.circle):
                row = view.graph.nodes.find_id(label.node)
                found[label.answer if row >= 0 and label.answer else "outside"].append(row)
        return {answer: np.array(sorted(rows), np.int64) for answer, rows in found.items()}

    def _update(self) -> None:
        self.session.needs_graph()
        if self._first_observer:
            self._set_observer(self._first_observer)
            return
        if (view := self.view) is None:
            self._result = None
            self.graph_view.clear(_EMPTY)
            self.table.show({})
            self.card.show(None, "No observer yet.")
            self.verdict.show(Assessment({}, ""), self.method, 0)
            return
        labelled = self._labelled(view)
        yes, no, _, _ = labelled.values()
        ranked = self._rank(view, yes, no)
        self._result = ranking = ranked.ranking
        state = np.full(view.graph.n_nodes, 2)
        unlabelled = ~np.isin(ranking.rows, np.concatenate([yes, no]))
        # Until someone is labelled yes, nothing tells which circle is meant. Only a cut that the user has set
        # themselves, on a ranking that needs no labels, then predicts anyone.
        can_predict = len(yes) or (self.method != "auto" and self.rule != "drop")
        least = self.verdict.cut(ranking.scores[unlabelled]) if can_predict else np.inf
        state[ranking.rows[ranking.scores >= least]], state[yes], state[no] = 1, 0, 3
        self._predicted = ranking.rows[state[ranking.rows] < 2]
        self._draw(view, ranking, state)
        self.verdict.show(ranked.assessment, self.method, least)
        self._ask(view, labelled)
        self._summarise(view, labelled, least)

    def _rank(self, view: EgoView, yes: np.ndarray, no: np.ndarray) -> _Ranked:
        inputs = (view, yes.tolist(), no.tolist(), self.method, self.test, self.truth, self.paper_protocol)
        if self._ranked is None or self._ranked.inputs != inputs:
            ids = view.graph.nodes.ids_at
            ranking = view.rank(self.method, positives=ids(yes), negatives=ids(no), test=self.test)
            self._ranked = _Ranked(inputs, ranking, self._assess(view, yes, no))
        return self._ranked

    def _assess(self, view: EgoView, yes: np.ndarray, no: np.ndarray) -> Assessment:
        try:
            if not self.truth:
                ids = view.graph.nodes.ids_at
                return Assessment(view.cross_validate(ids(yes), ids(no), test=self.test), OWN_LABELS)
            rows = view.test_rows(self.test)
            rows = rows if self.paper_protocol else np.setdiff1d(rows, np.concatenate([yes, no]), assume_unique=True)
            members = view.truth_mask(self.truth)[rows]
            curves = {method: roc(view.scores(method, yes, no)[rows], members) for method in RANKERS}
            return Assessment(curves, f"ROC against known community {shorten(self.truth, 24)}")
        except InputError as error:
            return Assessment({}, str(error))

    def _draw(self, view: EgoView, ranking: Ranking, state: np.ndarray) -> None:
        if self._layout is None or self._layout[0] is not view:
            degrees = view.scores("common", state[:0], state[:0])[view.friend_rows]
            rows = np.sort(view.friend_rows[best_first(degrees, _MOST_DRAWN)])
            self._layout = view, map_of_subgraph(view.graph, rows, title=f"Friends of {view.graph.name(view.observer)}")
        layout = self._layout[1]
        picture = layout.regrouped(
            state[layout.rows], list(_STATES), list(_STATES.values()), seed=state[layout.rows] % 3 == 0
        )
        self.graph_view.show(replace(picture, seed_name="Labelled"), view.rows[layout.rows])
        listed = ranking.rows[:_MOST_LISTED]
        columns = {
            "Person": view.graph.nodes.names_at(listed),
            "Score": ranking.scores[:_MOST_LISTED],
            "Mutual": view.scores("common", state[:0], state[:0])[listed].astype(int),
            "Circle": np.array(["yes", "likely", "", "no"])[state[listed]],
        }
        tints = np.array([colour(style) for style in _STATES.values()], object)
        self.table.show(
            columns, view.rows[listed], colours=tints[state[listed]], strong=state[listed] % 3 == 0, keep_page=True
        )

    def _ask(self, view: EgoView, labelled: dict[str, np.ndarray]) -> None:
        nodes = view.graph.nodes
        chosen = [node for node in self.session.selection if nodes.find_id(node) not in (-1, view.centre)]
        if len(chosen) != 1:
            yes, no, skipped = (nodes.ids_at(labelled[answer]) for answer in ("yes", "no", "skip"))
            chosen = view.suggest(positives=yes, negatives=no, skipped=skipped, order=self.queue)
        if not chosen:
            self.card.show(None, "Every friend has a label.")
            return
        row = nodes.find_id(chosen[0])
        mutual = view.mutual_rows(row)
        mutual = mutual[np.argsort(~np.isin(mutual, labelled["yes"]), kind="stable")]
        facts = [("Mutual friends", some_names(nodes, mutual, f"{len(mutual):,}", most=5))]
        self.card.show_account(nodes, row, int(view.rows[row]), f"In “{self.circle}”?", facts)

    def _summarise(self, view: EgoView, labelled: dict[str, np.ndarray], least: float) -> None:
        yes, no, _, outside = labelled.values()
        parts = [
            f"{plural(len(view.friend_rows), 'friend')}, {view.graph.n_nodes - 1:,} people in view.",
            f"{len(yes)} yes, {len(no)} no.",
            f"Predicted circle: {len(self._predicted):,}"
            + f", with scores from {least:.3g}" * bool(np.isfinite(least))
            + ".",
            *[f"The {_MOST_DRAWN} best-connected friends are drawn."] * (len(view.friend_rows) > _MOST_DRAWN),
            *[f"{plural(len(outside), 'label')} for people outside the view not used."] * bool(len(outside)),
            *[f"Line {line} of {self.labels.path.name} is damaged." for line in self.labels.damaged_lines[:1]],
        ]
        self.status.say(" ".join(parts))
        circles = self.labels.circles(view.observer)  # another notebook may have added one
        if new := [name for name in circles if name not in self._circle_names]:
            c.set_options(self._circles, {name: name for name in [*self._circle_names, *new]})
        ids = view.graph.nodes.ids_at
        ranking = code.call("result = view.rank", self.method, positives=ids(yes), negatives=ids(no), test=self.test)
        self.exports.code = "\n".join(
            [*code.preamble(self.session), code.call("view = ex.ego_view(graph", view.observer), ranking]
        )


def _largest_among_friends(view: EgoView) -> list[str]:
    is_friend = np.isin(np.arange(view.graph.n_nodes), view.friend_rows)
    sizes = {name: int(is_friend[members].sum()) for name, members in view.graph.truth.items()}
    return [name for name in sorted(sizes, key=sizes.__getitem__, reverse=True)[:30] if sizes[name] > 1]
