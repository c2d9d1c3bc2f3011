"""The Friends tab's threshold, ROC curves and confusion counts."""

from collections import deque
from typing import NamedTuple

import ipywidgets as w
import numpy as np
from traitlets import Bunch

from explorer.ego.rankers import RANKERS
from explorer.ego.thresholds import threshold_at_share, threshold_at_sharp_drop, threshold_from_prior
from explorer.ego.view import EgoView
from explorer.errors import InputError, shorten
from explorer.figures.curves import roc_curves
from explorer.measures.roc import Confusion, Roc, roc
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.parts.chart import Chart
from explorer_widgets.tabs.friends.circle import Answers

_STEP = 0.005  # of the threshold slider
OWN_LABELS = "Scored against your own answers, cross-validated"


class Assessment(NamedTuple):
    """A curve for each ranker, or the reason why there is none."""

    curves: dict[str, Roc]
    title: str


def assess(view: EgoView, labelled: Answers, truth: str, test: str, paper_protocol: bool) -> Assessment:
    """Against the known community named `truth` or, with no name, cross-validated on the labels."""
    try:
        if not truth:
            ids = view.graph.nodes.ids_at
            return Assessment(view.cross_validate(ids(labelled.yes), ids(labelled.no), test=test), OWN_LABELS)
        rows = view.data.test_rows(test)
        if not paper_protocol:
            rows = np.setdiff1d(rows, labelled.either, assume_unique=True)
        members = view.truth_mask(truth)[rows]
        curves = {
            method: roc(view.rankers.scores(method, labelled.yes, labelled.no)[rows], members) for method in RANKERS
        }
        return Assessment(curves, f"Scored against the known community {shorten(truth, 24)}")
    except InputError as error:
        return Assessment({}, str(error))


class Verdict:
    def __init__(self) -> None:
        self.chart, self._counts = Chart(height=190), w.HTML()
        self.confusion: Confusion | None = None
        self.controls = {
            "rule": c.dropdown("Cut", {"At the sharp drop": "drop", "From a prior share": "prior", "By hand": "hand"}),
            "threshold": c.slider(
                "Threshold", 0.5, 0, 1, _STEP, "The share of the test set that is left out of the circle"
            ),
            "prior_share": c.slider("Prior share", 0.5, 0, 1, 0.01, "The share that you believe to be in the circle"),
            "target_tpr": c.slider(
                "Find at least", 0.9, 0, 1, 0.01, "The share of the circle to find (true positive rate)"
            ),
            "target_fpr": c.slider(
                "Let in at most", 0.19, 0, 1, 0.01, "The share of outsiders to let in (false positive rate)"
            ),
        }
        rule, threshold, *prior = self.controls.values()
        for control in (threshold, *prior):
            control.layout.flex = "none"
        self._prior = c.column(*prior)
        self._placed: deque[float] = deque(maxlen=8)
        self.panel = c.styled(c.column(rule, threshold, self._prior, self._counts), "ce-form")
        c.show(self._prior, False)
        rule.observe(lambda change: c.show(self._prior, change.new == "prior"), "value")
        threshold.observe(self._moved, "value")

    def is_echo(self, change: Bunch) -> bool:
        """True when the slider only followed a rule. The browser repeats such moves back, sometimes late."""
        return (
            change.owner is self.controls["threshold"]
            and self.controls["rule"].value != "hand"
            and round(change.new, 3) in self._placed
        )

    def cut(self, scores: np.ndarray) -> float:
        """The least score in the circle, by the chosen rule. The slider follows."""
        rule, threshold, share, tpr, fpr = (control.value for control in self.controls.values())
        if not len(scores):
            return np.inf
        if rule == "hand":
            return threshold_at_share(scores, 1 - threshold)
        least = (
            threshold_at_sharp_drop(scores) if rule == "drop" else threshold_from_prior(scores, share, tpr=tpr, fpr=fpr)
        )
        self._placed.append(round(round((scores < least).mean() / _STEP) * _STEP, 3))
        self.controls["threshold"].value = self._placed[-1]
        return least

    def show(self, assessment: Assessment, method: str, least: float) -> None:
        if not assessment.curves:
            self.confusion, self._counts.value = None, ""
            self.chart.show(None, assessment.title)
            return
        # Cross-validated scores are shares of the test set, as the slider is.
        at = self.controls["threshold"].value if assessment.title == OWN_LABELS else least
        self.confusion = counts = assessment.curves[method].confusion(at)
        named = {RANKERS[name]: curve for name, curve in assessment.curves.items()}
        self.chart.show(roc_curves(named, assessment.title, (counts.false_positive_rate, counts.recall)))
        self._counts.value = text.grid(
            ["", "Predicted in", "Predicted out"],
            [
                ["In the circle", counts.true_positives, counts.false_negatives],
                ["Not in it", counts.false_positives, counts.true_negatives],
            ],
        ) + text.span(f"Precision {counts.precision:.2f} · recall {counts.recall:.2f} · accuracy {counts.accuracy:.2f}")

    def _moved(self, change: Bunch) -> None:
        if not self.is_echo(change):
            self.controls["rule"].value = "hand"
