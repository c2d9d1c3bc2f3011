"""`Index.expand`, `cover` and `community_map`: checking the query, applying the stops, and making the result."""

from typing import Any, NamedTuple

import numpy as np

from explorer.errors import InputError, check_choice, check_count, check_range
from explorer.figures.community_map import CommunityMap
from explorer.figures.layout import check_drawable
from explorer.figures.similarity_map import MapOptions, map_of_similarities
from explorer.graph.results import Ranking, best_first
from explorer.graph.types import NodeRefs
from explorer.sketch import coverage as covering
from explorer.sketch.index_data import IndexData
from explorer.sketch.querying import expansion
from explorer.sketch.signatures import WEIGHTED
from explorer.sketch.similarity import Exact, all_pairs


class Stops(NamedTuple):
    size: int | None
    threshold: float
    coverage: float | None


def expand(
    index: IndexData, seeds: NodeRefs, stops: Stops, *, method: str, exclude: NodeRefs, exact: bool, search: str
) -> Ranking:
    size, threshold, coverage = stops
    method = check_choice("method", method, expansion.METHODS)
    if str(search).lower() != "auto":  # the older name of "adaptive"
        search = check_choice("search", search, expansion.SEARCHES)
    threshold = check_range("threshold", threshold, 0, 1)
    if size is None and not threshold and coverage is None:
        size = 100
    most = len(index) if size is None else check_count("size", size)
    seed_rows = index.seed_rows(seeds)
    goal = (
        None if coverage is None else covering.followers_wanted(coverage, lambda: index.audience_of(seed_rows, exact))
    )
    barred = np.concatenate([seed_rows, index.index_rows(index.everyone.rows(exclude, "excluded account"))])
    similarity = index.similarity(exact)
    notes: list[str] = []
    if isinstance(similarity, Exact):
        found = expansion.admissible(similarity.to_seeds(similarity.overlapping(seed_rows), seed_rows), barred)
    else:
        found, notes = expansion.score_candidates(
            index, seed_rows, barred, size=most, threshold=threshold, search=search, screen=method == "ms"
        )
    if method == "ms":
        rows, scores, closest = found.at(best_first(found.scores, most))
    else:
        if size is None and len(found.rows) > expansion.MOST_AC_STEPS:
            most = expansion.MOST_AC_STEPS
            notes.append(f"With no size, AC adds at most {most:,} accounts.")
        rows, scores, closest = expansion.agglomerate(similarity, found, len(seed_rows), most)
    if index.is_compact and not exact and size is not None and len(rows) < min(size, len(index) - len(barred)):
        notes.append("A compact index does not see the faintest similarities, so there may be more.")
    stop = int(np.argmax(np.append(scores, -1) < threshold))
    reach = np.full(stop + 1, np.nan)
    if exact or index.settings.scheme != WEIGHTED:
        reach = index.reach(np.concatenate([seed_rows, rows[:stop]]), exact)[len(seed_rows) - 1 :]
    if goal is not None and (stop or reach[-1] >= goal):
        stop, said = covering.stop_at_coverage(reach, goal)
        notes += said
    elif not stop:
        notes.append(
            f"No account is as similar as {threshold:g}."
            if len(rows)
            else "No other account shares the seeds' followers."
        )
    rows, seed_ids = rows[:stop], index.nodes.ids_at(seed_rows)
    columns = {"score": scores[:stop], "closest_seed": np.array(seed_ids, object)[closest[:stop]]}
    parameters: dict[str, Any] = {"seeds": tuple(seed_ids), "size": size, "threshold": threshold, "coverage": coverage}
    parameters |= {"exclude": tuple(index.nodes.ids_at(barred[len(seed_rows) :])), "exact": exact, "search": search}
    return _ranking(index, rows, method, parameters, columns, reach[1 : stop + 1], [*index.weight_notes, *notes])


def cover(index: IndexData, share: float, among: NodeRefs | None, exact: bool) -> Ranking:
    share = check_range("share", share, 0, 1)
    rows = np.arange(len(index)) if among is None else np.sort(index.account_rows(among, skip_empty=True))
    if not len(rows):
        raise InputError("among= names no account that has followers.")
    audience = index.reach(rows, exact)[-1]
    if exact:
        sets = index.exact_sets
        picked = covering.greedy_cover(
            sets.members, index.counts[rows], rows, sets.sets.n_nodes, share * audience - 1e-9
        )
        chosen = np.array(picked, np.int64)
        reach = covering.exact_reach(sets, chosen)
    else:
        order, shares = covering.sampled_cover(index.signatures, index.counts, rows)
        stop = int(np.argmax(shares >= share - 1e-9)) + 1 if share else 0
        chosen, reach = order[:stop], shares[:stop] * audience
    parameters = {"share": share, "audience": float(audience), "exact": exact}
    notes = [] if exact else ["Chosen and measured on the signatures; with the graph, fewer accounts may do."]
    return _ranking(index, chosen, "cover", parameters, {"score": np.diff(reach, prepend=0)}, reach, notes)


def map_of_expansion(index: IndexData, ranking: Ranking, options: MapOptions) -> CommunityMap:
    rows = np.concatenate([index.seed_rows(ranking.parameters["seeds"]), ranking.rows])
    check_drawable(len(rows))
    similarity = all_pairs(index.similarity(ranking.parameters["exact"]), rows)
    return map_of_similarities(ranking, rows, similarity, index.counts[rows], options, graph=index.graph)


def _ranking(
    index: IndexData,
    rows: np.ndarray,
    method: str,
    parameters: dict,
    columns: dict,
    reach: np.ndarray,
    notes: list[str],
) -> Ranking:
    columns |= {"followers": index.counts[rows], "coverage": reach}
    if not index.counts_exact[rows].all():
        columns["followers_exact"] = index.counts_exact[rows]
    return Ranking(
        nodes=index.nodes, rows=rows, method=method, parameters=parameters, columns=columns, notes=tuple(notes)
    )
