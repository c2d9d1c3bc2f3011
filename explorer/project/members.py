"""Who is in a list: those whom the user put there, and those whom the model adds."""

from dataclasses import replace

import numpy as np

from explorer.ego.thresholds import threshold_at_sharp_drop
from explorer.ego.view import ego_view
from explorer.errors import InputError, and_more
from explorer.graph.graph import Graph, why_no_friends
from explorer.graph.types import Integers
from explorer.local.community import Community, confidence_of_first
from explorer.local.methods import detect, unpack
from explorer.local.size_distribution import SizeDistribution
from explorer.project.state import ListState
from explorer.sketch.index import Index


def ranked(data: Graph | Index, state: ListState) -> Community:
    """The model's answer to the seeds and answers, at its own cut."""
    if not len(state.query_seeds):
        missing = f" The data no longer has {and_more(list(map(str, state.missing)), 5)}." if state.missing else ""
        raise InputError(f"The list {state.record.name!r} has no seed or yes to start from.{missing} Add one.")
    if state.record.observer is not None:
        return _circle(data, state, state.record.observer)
    seeds, noes, excluded = map(state.ids, (state.query_seeds, state.noes, state.excluded))
    return detect(data, seeds, negatives=noes, exclude=excluded, evidence=state.evidence)


def members(found: Community, state: ListState) -> Community:
    """The list: the model's answer as the user has cut or kept it."""
    if state.record.kept is not None:
        return _with_kept_members(found, state)
    if (size := state.record.cut) is None:
        return found
    if state.record.observer is not None:  # a circle has only the observer's friends
        size = min(size, len(found.order))
    return found.cut(max(size, found.n_seeds))


def confidence_of(found: Community, rows: Integers) -> np.ndarray:
    """Auto's confidence in these accounts. One that it did not rank gets NaN."""
    rows, order = np.asarray(rows, np.int64), np.argsort(found.order)
    places = order[np.minimum(np.searchsorted(found.order, rows, sorter=order), len(order) - 1)]
    return np.where(found.order[places] == rows, confidence_of_first(found, len(found.order))[places], np.nan)


def _with_kept_members(found: Community, state: ListState) -> Community:
    seeds = found.order[: found.n_seeds]
    kept = np.array(list(state.kept), np.int64)
    inside = np.concatenate([seeds, kept[~np.isin(kept, seeds)]])
    order = np.concatenate([inside, found.order[~np.isin(found.order, inside)]])
    confidence = np.nan_to_num(confidence_of(found, order))
    for place, row in enumerate(inside.tolist()):
        if row in state.kept and state.kept[row][1] is not None:
            confidence[place] = state.kept[row][1]
    scores = {"score": confidence[: len(inside)]}
    return replace(found, rows=inside, order=order, order_confidence=confidence, columns=scores)


def _circle(data: Graph | Index, state: ListState, observer: str) -> Community:
    """The observer's friends, ranked and cut as in `EgoView.circles`."""
    graph = unpack(data)[0]
    if graph is None:
        raise InputError(f"{state.record.name!r} is a circle of friends, which needs the graph and not only its index.")
    if graph.nodes.find_id(observer) < 0:
        raise InputError(f"The data no longer has {observer}, whose circle {state.record.name!r} is.")
    view = ego_view(graph, observer)
    yes, no = (
        state.ids(rows[np.isin(rows, view.data.rows) & (rows != view.data.rows[view.data.centre])])
        for rows in (state.query_seeds, state.noes)
    )
    ranking = view.rank(positives=yes, negatives=no, test="friends")
    barred = np.concatenate([state.noes, state.excluded])
    is_open = ~np.isin(view.data.rows[ranking.rows], np.concatenate([state.query_seeds, barred]))
    scores, n_seeds = ranking.scores[is_open], len(state.query_seeds)
    added = int((scores >= threshold_at_sharp_drop(scores)).sum()) if len(scores) else 0
    order = np.concatenate([state.query_seeds, view.data.rows[ranking.rows[is_open]]])
    confidence = np.concatenate([np.ones(n_seeds), scores])
    return Community(
        nodes=graph.nodes,
        rows=order[: n_seeds + added],
        method="auto",
        parameters={"observer": view.observer},
        columns={"score": confidence[: n_seeds + added]},
        graph=graph,
        n_seeds=n_seeds,
        order=order,
        default_size=n_seeds + added,
        barred=barred,
        size_distribution=SizeDistribution(np.array([added]), np.ones(1)),
        order_confidence=confidence,
    )


def why(found: Community, state: ListState, row: int) -> str:
    """Why an account is in the list `found`, or missing from it."""
    for rows, reason in (
        (state.seeds, "In the list: it is a seed."),
        (state.positives, "In the list: you said yes."),
        (state.noes, "Not in the list: you said no."),
        (state.excluded, "Not in the list: you excluded it."),
    ):
        if row in rows:
            return reason
    if state.record.kept is not None:
        was = "In the list: it was a member" if row in found.rows else "Not in the list: it was not a member"
        return f"{was} when the list was kept."
    if row not in found.order:
        graph = found.graph
        if graph is not None and not len(graph.undirected.of(row)):
            return f"Not in the list: {why_no_friends(graph, row)}."
        return f"Not in the list: it is too far from the seeds to be among the {len(found.order):,} that were ranked."
    place, (confidence,) = int(np.argmax(found.order == row)) + 1, confidence_of(found, [row])
    where = "In the list" if place <= len(found) else "Not in the list"
    return f"{where}: it is number {place:,}, with confidence {confidence:.2f}, and the list ends at {len(found):,}."
