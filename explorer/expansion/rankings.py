"""`expand`: the accounts that belong with the seeds, best first."""

from dataclasses import replace
from typing import Any

import numpy as np

from explorer.errors import InputError, check_choice, check_count, check_parameters, check_range
from explorer.expansion.reach import follower_counts, reach, whole_audience
from explorer.graph.graph import Graph
from explorer.graph.results import Ranking
from explorer.graph.types import Evidence, NodeRefs
from explorer.local.community import Community, confidence_of_first, first_rows
from explorer.local.methods import (
    METHODS,
    NOBODY_JOINED,
    detect,
    evidence_columns,
    labelled_rows,
    only_leaves_out,
    unpack,
)
from explorer.sketch.coverage import followers_wanted, stop_at_coverage
from explorer.sketch.index import Index, index_of


def expand(
    data: Graph | Index,
    seeds: NodeRefs,
    size: int | None = 100,
    *,
    method: str = "auto",
    negatives: NodeRefs = (),
    exclude: NodeRefs = (),
    evidence: Evidence = (),
    threshold: float = 0.0,
    coverage: float | None = None,
    random_state: int = 0,
    **parameters: Any,
) -> Ranking:
    """The accounts that belong with the seeds, best first and without the seeds. A larger size only adds to them.

    Parameters
    ----------
    data
        A Graph or an Index. An index without its graph serves "auto", "ms" and "ac".
    seeds
        Ids or names of accounts that belong. In a bipartite graph the answer stays on their side.
    size
        The most accounts to return. None leaves the end to `threshold` or `coverage`.
    method
        One of `METHODS`. A score is a confidence for "auto", a similarity for "ms" and "ac", and 1/rank otherwise.
    negatives
        Accounts that do not belong. "auto" learns from them; the others just leave them out.
    exclude
        Accounts to leave out, with no effect on the rest.
    evidence
        Columns of the node table that "auto" may use beside the links, as in `detect`.
    threshold
        Stop at the first confidence or similarity below this.
    coverage
        Stop once seeds and results reach this share of the audience or, above 1, this many followers.
    random_state
        Fixes the method's random choices.
    **parameters
        The method's own. "ms" and "ac" take `Index.expand`'s `exact` and `search`.

    Returns
    -------
    Ranking
        Best first. Its ``notes`` say if it stopped short of what was asked.

    Examples
    --------
    >>> import explorer as ex
    >>> sorted(ex.expand(ex.datasets.karate(), [17], size=2))
    [6, 7]
    """
    method = check_choice("method", method, METHODS)
    if METHODS[method].needs_index:
        stops = {"threshold": threshold, "coverage": coverage}
        return by_index(data, seeds, size, method, negatives, exclude, evidence, **stops, **parameters)
    found = detect(
        data,
        seeds,
        method,
        negatives=negatives,
        exclude=exclude,
        evidence=evidence,
        random_state=random_state,
        **parameters,
    )
    return ranking_of(found, size, threshold, coverage)


def index_for(data: Graph | Index) -> Index:
    """The index itself, or the graph's default one."""
    graph, index, _ = unpack(data)
    if index is None:
        assert graph is not None
        return index_of(graph)
    return index


def by_index(
    data: Graph | Index,
    seeds: NodeRefs,
    size: int | None,
    method: str,
    negatives: NodeRefs,
    exclude: NodeRefs,
    evidence: Evidence,
    **options: Any,
) -> Ranking:
    """`expand` for "ms" and "ac", which the index answers itself."""
    check_parameters(method, set(options) - {"threshold", "coverage"}, ("exact", "search"))
    nodes = unpack(data)[2]
    evidence_columns(data, evidence, method)
    yes, no, excluded = labelled_rows(nodes, seeds, negatives, exclude)
    barred = nodes.ids_at(np.concatenate([no, excluded]))
    ranking = index_for(data).expand(nodes.ids_at(yes), size, method=method, exclude=barred, **options)
    return replace(ranking, notes=(*ranking.notes, only_leaves_out(method))) if len(no) else ranking


def ranking_of(found: Community, size: int | None, threshold: float = 0.0, coverage: float | None = None) -> Ranking:
    """What `expand` gives for a community that has been found already."""
    threshold = check_range("threshold", threshold, 0, 1)
    if threshold and found.size_distribution is None:
        raise InputError(f"{found.method} has no confidences to set a threshold on. Use size, or auto, ms or ac.")
    most = len(found.order) if size is None else check_count("size", size)
    seeds, (rows, places) = found.order[: found.n_seeds], _on_the_seeds_side(found, most)
    notes = [note for note in found.notes if not len(rows) or note != NOBODY_JOINED]
    scores = 1 / np.arange(1, len(rows) + 1)
    if found.size_distribution is not None:
        scores = confidence_of_first(found, int(places.max(initial=0)) + 1)[places]
    stop = int((scores >= threshold).sum())
    if len(rows) and not stop:
        notes.append(f"No account has a confidence of {threshold:g}.")
    if coverage is not None and stop:
        goal = followers_wanted(coverage, lambda: whole_audience(found) or 0.0)
        stop, said = stop_at_coverage(reach(found, np.concatenate([seeds, rows[:stop]]))[len(seeds) - 1 :], goal)
        notes += said
    stops = {"seeds": tuple(found.nodes.ids_at(seeds)), "size": size, "threshold": threshold, "coverage": coverage}
    return Ranking(
        nodes=found.nodes,
        rows=rows[:stop],
        method=found.method,
        parameters={**found.parameters, **stops},
        columns={"score": scores[:stop], "followers": follower_counts(found, rows[:stop])},
        notes=tuple(notes),
    )


def _on_the_seeds_side(found: Community, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The first `count` runners-up, and their places in the ranking. In a bipartite graph, those on a seed's side."""
    sides, wanted = found.order[: found.n_seeds] < found.nodes.split, found.n_seeds + count
    while True:
        order = first_rows(found, wanted)
        places = found.n_seeds + np.flatnonzero(np.isin(order[found.n_seeds :] < found.nodes.split, sides))[:count]
        if len(places) == count or len(order) < wanted:
            return order[places], places
        wanted *= 2
