"""How good the open list is: a spot check, and the ROC curve of the answers so far."""

from collections.abc import Callable
from datetime import date
from typing import Any

import ipywidgets as w

from explorer.errors import InputError, listed, shorten
from explorer.evaluate.own_labels import cross_validate
from explorer.figures.curves import roc_curves
from explorer.figures.provenance import source_line
from explorer.local.methods import METHODS
from explorer.local.spot_check import SpotCheck
from explorer.measures.roc import FEWEST_FOR_CURVES
from explorer.project.state import ListState
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.parts.chart import Chart
from explorer_widgets.parts.runner import Runner
from explorer_widgets.parts.status import Status
from explorer_widgets.session import Session
from explorer_widgets.tabs.map.history import Query

_DRAWN = 40
_INVITATION = f"Judge {_DRAWN} accounts, drawn by chance from inside and outside the list, to measure it."
_NO_CURVE = f"With {FEWEST_FOR_CURVES} seeds or yeses and {FEWEST_FOR_CURVES} noes, their ROC curve appears here."


class Quality(w.VBox):
    """While `checking` holds a list's key, the card asks about that list's spot check. `changed` is told of that."""

    def __init__(self, session: Session, runner: Runner, status: Status, changed: Callable[[], None]) -> None:
        self._session, self._runner, self._status, self._changed = session, runner, status, changed
        self.chart, self.verdict, self._chart_status = Chart(height=170), w.HTML(), Status()
        self.checking: str | None = None
        self._assessed: tuple[Any, ...] = ()
        self._start = c.button("Spot check", lambda: session.quick.attempt(self.start, status), _INVITATION)
        self._pause = c.button("Pause", self._toggle)
        c.show(self._chart_status, False)  # the curve is made in the background, and has no progress worth a line
        super().__init__([self.verdict, c.row(self._start, self._pause), self.chart, self._chart_status])
        self.add_class("ce-quality")

    def start(self) -> None:
        """Draw anew. The answers count for the list too, but the figures are of the list as it is now."""
        chosen = self._session.lists.open
        found, random_state = chosen.community, len(chosen.state.record.answers)
        drawn = {"draw": found.spot_check(_DRAWN, random_state=random_state).plain(), "date": str(date.today())}
        self.checking, self._session.selection = chosen.key, ()
        chosen.change(lambda state: state.record.with_(spot_check=drawn))
        self._changed()

    def to_ask(self, state: ListState) -> tuple[list[Any], int]:
        """The accounts that the card should ask about, and how many were drawn."""
        check = self._check_of(state) if self.checking == state.record.key else None
        return ([], 0) if check is None else (_unanswered(check, state), len(check.ids))

    def show(self, state: ListState) -> None:
        check = self._check_of(state)
        left = 0 if check is None else len(_unanswered(check, state))
        self._start.description, self._start.disabled = (
            "Check again" if check else "Spot check",
            not len(state.query_seeds),
        )
        self._pause.description = "Pause" if self.checking == state.record.key else "Go on"
        c.show(self._pause, left > 0)
        self.verdict.value = text.span(_INVITATION) if check is None else _verdict(check, state)

    def assess(self, query: Query) -> None:
        """Once there are enough answers, draw their curve. It takes several queries, so the map does not wait."""
        state = query.state
        inputs = (state.ids(state.positives), state.ids(state.noes), query.method, query.evidence)
        if inputs != self._assessed:
            self._assessed = inputs
            if min(len(state.positives), len(state.noes)) >= FEWEST_FOR_CURVES:
                self._runner.submit(self, lambda: self._draw_curve(inputs), self._chart_status, "Validating")
            else:
                self._runner.cancel(self)
                self._show_curves(None, _NO_CURVE)

    def _toggle(self) -> None:
        key = self._session.state.record.key
        self.checking = None if self.checking == key else key
        self._changed()

    def _check_of(self, state: ListState) -> SpotCheck | None:
        try:
            return SpotCheck.from_plain((state.record.spot_check or {})["draw"], state.nodes)
        except (KeyError, InputError):
            return None

    def _draw_curve(self, inputs: tuple[Any, ...]) -> None:
        seeds, negatives, method, evidence = inputs
        curves, problem = None, ""
        try:
            curve = cross_validate(self._session.data, seeds, negatives, methods={method: {"evidence": evidence}})[
                method
            ]
            title = METHODS[method].title + (f" with {listed(evidence)}" if evidence else "")
            source = source_line(self._session.nodes, self._session.graph, method, evidence)
            heading = f"{title}, cross-validated on your answers: AUC {curve.auc:.2f}"
            curves = roc_curves({title: curve}, heading, source=source)
        except InputError as error:
            problem = shorten(str(error), 200)
        if inputs == self._assessed:
            self._show_curves(curves, problem)

    def _show_curves(self, curves: Any, otherwise: str) -> None:  # noqa: ANN401 - Curves or None
        self.chart.show(curves, otherwise)
        c.show(self.chart.children[1], curves is not None)


def _said(state: ListState) -> dict[Any, str]:
    by_answer = {"skip": state.skipped, "no": state.noes, "yes": state.positives}
    return {node: answer for answer, rows in by_answer.items() for node in state.ids(rows)}


def _unanswered(check: SpotCheck, state: ListState) -> list[Any]:
    said = _said(state)
    return [node for node in check.ids if node not in said]


def _verdict(check: SpotCheck, state: ListState) -> str:
    said = _said(state)
    answers = {node: said[node] for node in check.ids if said.get(node) in ("yes", "no")}
    drawn_on = (state.record.spot_check or {}).get("date", "")
    about = text.span(
        f"{len(answers)} of {len(check.ids)} answered. The figures are of the list as it was on {drawn_on}, with "
        f"{check.size_of_list:,} accounts.",
        "ce-muted ce-small",
    )
    if not answers:
        return about
    estimate = check.estimate(answers)
    measures = (
        ("Precision: members who belong", estimate.precision),
        ("Recall: those who belong, found", estimate.recall),
    )
    lines = [(name, f"{best:.0%}", f"{low:.0%} to {high:.0%}") for name, (low, best, high) in measures]
    return text.grid(["", "Likeliest", "90% interval"], lines) + about
