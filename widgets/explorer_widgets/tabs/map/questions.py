"""The Map's card, which asks about one account, and the ROC curve of the answers so far."""

from collections.abc import Callable
from typing import Any

import numpy as np

from explorer.evaluate.own_labels import cross_validate
from explorer.figures.curves import roc_curves
from explorer.graph.errors import InputError, listed, plural, shorten
from explorer.graph.graph import Graph
from explorer.local.community import Community
from explorer.local.methods import METHODS
from explorer.measures.roc import FEWEST_FOR_CURVES
from explorer.sketch.index import Index
from explorer_widgets.parts import controls as c
from explorer_widgets.parts.card import AHEAD, Card, described, some_names
from explorer_widgets.parts.chart import Chart
from explorer_widgets.parts.runner import Runner
from explorer_widgets.parts.status import Status
from explorer_widgets.session import Session
from explorer_widgets.tabs.map.history import Query


class Questions:
    def __init__(
        self, session: Session, runner: Runner, answered: Callable[[list[int], str], None], undo: Callable[[], None]
    ) -> None:
        self._session, self._runner = session, runner
        self.card, self.chart, self.status = Card(answered, undo), Chart(height=130), Status()
        self._assessed: tuple[Any, ...] = ()
        c.show(self.chart, False)
        c.show(self.status, False)  # the curve is made in the background, and has no progress worth a line

    def ask(self, found: Community | None, answered: tuple[Any, ...]) -> None:
        """About the selected account, if there is just one, and then those that would teach most."""
        if found is None:
            self.card.show("Once there is a map, your yes and no improve it.")
            return
        selection, nodes = self._session.selection, self._session.nodes
        chosen = found.suggest(AHEAD, skipped=answered)
        rows = nodes.rows([*(selection if len(selection) == 1 else ()), *chosen]).tolist()
        people = [described(nodes, row, row, self._facts(found, row)) for row in rows]
        self.card.show(
            "Does this account belong with the seeds?" if rows else "Every account near the seeds has an answer.",
            people,
        )

    def _facts(self, found: Community, row: int) -> list[tuple[str, str]]:
        facts, seeds = [], found.order[: found.n_seeds]
        places = np.flatnonzero(found.order == row)
        if row in seeds:
            facts.append(("So far", "a seed"))
        elif len(places):
            confidence = found.cut(int(places[0]) + 1).confidence[-1]
            facts.append(("So far", f"number {places[0] + 1 - found.n_seeds:,}, with confidence {confidence:.2f}"))
        for reason in found.reasons(found.nodes.ids_at([row])[0]):
            if reason.words_for or reason.words_against:
                facts.append((f"By its {reason.column}", reason.words))
        if found.graph is not None and found.audiences is None:
            friends = found.graph.undirected.of(row)
            members = found.rows[np.isin(found.rows, friends)]
            counts = f"{len(members):,} of its {plural(len(friends), 'link')}"
            facts.append(("In the community", some_names(found.nodes, members, counts, most=3)))
        else:
            facts.append((self._session.audience_word.capitalize(), f"{found.nodes.popularity[row]:,}"))
        if found.nodes.ids_at([row])[0] not in self._session.mapped:
            facts.append(("On the map", "not among those drawn"))
        return facts

    def assess(self, query: Query, data: Graph | Index) -> None:
        """Once there are enough answers, draw their curve. It takes several queries, so the map does not wait."""
        inputs = (query.seeds, query.negatives, query.settings["method"], query.evidence)
        if inputs != self._assessed:
            self._assessed = inputs
            if min(len(query.seeds), len(query.negatives)) >= FEWEST_FOR_CURVES:
                self._runner.submit(self, lambda: self._draw_curve(data, inputs), self.status, "Validating")
            else:
                self._runner.cancel(self)
                self.chart.show(None)
                c.show(self.chart, False)

    def _draw_curve(self, data: Graph | Index, inputs: tuple[Any, ...]) -> None:
        seeds, negatives, method, evidence = inputs
        curves, problem = None, ""
        try:
            curve = cross_validate(data, seeds, negatives, methods={method: {"evidence": evidence}})[method]
            title = METHODS[method].title + (f" with {listed(evidence)}" if evidence else "")
            curves = roc_curves({title: curve}, f"{title}, cross-validated on your answers: AUC {curve.auc:.2f}")
        except InputError as error:
            problem = shorten(str(error), 200)
        if inputs == self._assessed:
            self.chart.show(curves, problem)
            c.show(self.chart, True)
