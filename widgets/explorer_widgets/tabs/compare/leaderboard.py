"""The Compare tab's run on random seeds."""

from collections.abc import Callable
from typing import Any

import ipywidgets as w
import pandas as pd

from explorer.evaluate.f1 import f1_trials, leaderboard
from explorer.figures.palette import method_colour
from explorer.local.methods import METHODS
from explorer_widgets.parts import controls as c
from explorer_widgets.parts.runner import Runner
from explorer_widgets.parts.status import Status
from explorer_widgets.parts.table import Table
from explorer_widgets.session import Session

DRAWS = 100
_HEADINGS = {
    "f1": "F1",
    "f1_se": "Give or take",
    "precision": "Precision",
    "recall": "Recall",
    "size": "Size",
    "p_value": "p against best",
}


class Leaderboard(w.VBox):
    """It runs beside the rest of the page, and fills in as each method finishes."""

    def __init__(self, session: Session, runner: Runner, chosen: Callable[[], dict[str, dict[str, Any]]]) -> None:
        self._session, self._runner, self._chosen = session, runner, chosen
        self.frame: pd.DataFrame | None = None
        self.status, self.table = Status(), Table(height="180px")
        self.status.layout.flex = "1 1 300px"
        c.show(self.table, False)
        super().__init__([c.row(c.button(f"Run on {DRAWS} random seeds", self.run), self.status), self.table])
        self.add_class("ce-column")

    def run(self, draws: int = DRAWS) -> None:
        methods = self._chosen()
        self._runner.submit(self, lambda: self._fill(methods, draws), self.status, "Starting…")

    def _fill(self, methods: dict[str, dict[str, Any]], draws: int) -> None:
        graph, trials = self._session.needs_graph(), []
        for name, parameters in methods.items():
            trials.append(f1_trials(graph, {name: parameters}, draws=draws, index=self._session.given_index))
            self.frame = board = leaderboard(pd.concat(trials))
            columns = {heading: board[name] for name, heading in _HEADINGS.items()}
            self.table.show(
                {
                    "Method": [METHODS[name].title for name in board.method],
                    **columns,
                    "Time (ms)": board.seconds * 1000,
                },
                colours=[method_colour(name) for name in board.method],
            )
            c.show(self.table, True)
        self.status.say(
            f"{draws} seeds, each from a random known community; the p-value is a paired t-test."
            if methods
            else "Tick a method first."
        )
