"""What the Compare tab scores the methods against: a known community, or the user's own labels."""

from typing import Any, NamedTuple

import numpy as np

from explorer.errors import InputError, shorten
from explorer.evaluate.f1 import overlap
from explorer.evaluate.own_labels import curves_of, held_out_ranks
from explorer.evaluate.recall import AXES, recall_area, recall_curve
from explorer.figures.curves import UNIT_SQUARE, Curves, roc_curves
from explorer.graph.nodes import as_list
from explorer.graph.types import NodeRefs
from explorer.local.community import Community
from explorer.local.methods import METHODS
from explorer.local.query import NOBODY
from explorer.measures.roc import roc
from explorer_widgets.session import Session

_NO_LABELS = "To score against your own answers, give some yeses and noes on the Map or in the Friends tab."


class Scored(NamedTuple):
    """`scores` holds each method's F1, precision and recall."""

    roc: Curves
    recall: Curves
    scores: list[dict[str, float]]
    against: str


def against_known_community(session: Session, titled: dict[str, Community]) -> Scored:
    """The smallest of those that hold most seeds."""
    seeds, known = _seeds_of(titled), session.needs_graph().truth
    held = {
        name: (np.isin(seeds, rows).sum(), -len(rows))
        for name, rows in known.items()
        if rows[0] <= seeds[-1] and rows[-1] >= seeds[0]
    }
    name = max(held, key=held.__getitem__, default=None)
    if name is None or not np.isin(seeds, known[name]).any():
        raise InputError("The seeds are in no known community. Score against your own answers instead.")
    return _against(titled, f"the known community {shorten(name, 24)}", known[name], np.arange(len(session.nodes)))


def against_friends_labels(session: Session, titled: dict[str, Community]) -> Scored:
    yes, no = session.labelled()
    if not len(np.setdiff1d(yes, _seeds_of(titled))) or not len(no):
        raise InputError(_NO_LABELS)
    return _against(titled, "your answers in the Friends tab", yes, np.concatenate([yes, no]))


def cross_validated(
    session: Session, seeds: NodeRefs, negatives: NodeRefs, methods: dict[str, dict[str, Any]]
) -> Scored:
    """The Map's yeses are seeds, so each label is scored by a run that was not given it."""
    ranks = held_out_ranks(session.data, seeds, negatives, methods=methods)
    recalls, scores = {}, []
    for name, own in ranks.groupby("method", sort=False):
        found = np.sort(own["rank"][own.is_yes & np.isfinite(own["rank"])])
        steps = np.repeat(np.append(1, found), 2)[1:], np.repeat(np.arange(len(found) + 1), 2)[:-1] / own.is_yes.sum()
        recalls[METHODS[str(name)].title] = steps
        scores.append(overlap(np.flatnonzero(own.chosen), np.flatnonzero(own.is_yes), NOBODY))
    curves = {METHODS[name].title: curve for name, curve in curves_of(ranks).items()}
    recall = Curves("Your yeses found", ("Accounts added", "Recall"), recalls, (None, (0.0, 1.0)), log=(True, False))
    answers = f"{len(as_list(seeds)):,} seeds and yeses and {len(as_list(negatives)):,} noes"
    against = f"your own {answers}, each by a run that was not told it"
    return Scored(roc_curves(curves, "ROC, cross-validated on your answers on the Map"), recall, scores, against)


def _seeds_of(titled: dict[str, Community]) -> np.ndarray:
    first = next(iter(titled.values()))
    return first.rows[: first.n_seeds]


def _against(titled: dict[str, Community], truth: str, members: np.ndarray, known: np.ndarray) -> Scored:
    """`known` are the rows for which it is known whether they are members."""
    seeds, n = _seeds_of(titled), len(next(iter(titled.values())).nodes)
    tested, curves, recalls, scores = np.setdiff1d(known, seeds), {}, {}, []
    is_member, is_tested = np.isin(tested, members), np.isin(np.arange(n), tested)
    for title, each in titled.items():
        ranking, score = each.ranking(min(max(3 * len(each), 5 * len(members), 300), 30_000)), np.zeros(n)
        score[ranking.rows] = ranking.scores
        curves[title] = roc(score[tested], is_member)
        recall = recall_curve(ranking.rows[is_tested[ranking.rows]], members, seeds)
        recalls[f"{title} {recall_area(recall):.3f}"] = (np.linspace(0, 1, len(recall)), recall)
        scores.append(overlap(each.rows[is_tested[each.rows]], members, seeds))
    return Scored(
        roc_curves(curves, f"ROC against {truth}"),
        Curves("Recall", AXES, recalls, UNIT_SQUARE, note="Area under the curve: higher is better, and 0.5 is perfect"),
        scores,
        truth,
    )
