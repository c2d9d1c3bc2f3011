"""`community_map`: the seeds and their expansion, grouped and laid out."""

from typing import Any

import numpy as np

from explorer.errors import check_choice
from explorer.expansion.rankings import by_index, index_for, ranking_of
from explorer.expansion.reach import follower_counts
from explorer.figures.community_map import CommunityMap
from explorer.figures.layout import check_drawable
from explorer.figures.similarity_map import MapOptions, map_of_similarities
from explorer.graph.graph import Graph
from explorer.graph.results import Ranking
from explorer.graph.types import Evidence, NodeRefs
from explorer.local.audiences import exact_audiences, neighbourhood_similarities
from explorer.local.community import Community
from explorer.local.methods import METHODS, detect
from explorer.sketch.index import Index
from explorer.sketch.querying.queries import map_of_expansion


def community_map(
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
    grouping: str = "walktrap",
    edge_threshold: float = 0.0,
    previous: CommunityMap | None = None,
    random_state: int = 0,
    **parameters: Any,
) -> CommunityMap:
    """The seeds and the accounts that `expand` finds, as a map. An edge joins accounts that share neighbours.

    Parameters
    ----------
    data, seeds, size, method, negatives, exclude, evidence, threshold, coverage, **parameters
        As in `expand`.
    grouping
        "walktrap" or "leiden", which splits the map into groups.
    edge_threshold
        Hides weaker edges, and changes nothing else.
    previous
        An earlier map, whose accounts keep their places and whose groups keep their colours and names.
    random_state
        Fixes the random choices of the method, the grouping and the layout.

    Returns
    -------
    CommunityMap
        The seeds come first.

    Examples
    --------
    >>> import explorer as ex
    >>> picture = ex.community_map(ex.datasets.karate(), [1, 34], size=20)
    >>> len(picture), picture.ids[:2]
    (22, (1, 34))
    """
    method, options = (
        check_choice("method", method, METHODS),
        MapOptions(grouping, edge_threshold, previous, random_state),
    )
    if METHODS[method].needs_index:
        stops = {"threshold": threshold, "coverage": coverage}
        ranking = by_index(data, seeds, size, method, negatives, exclude, evidence, **stops, **parameters)
        return map_of_expansion(index_for(data).data, ranking, options)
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
    return map_of_ranking(found, ranking_of(found, size, threshold, coverage), options)


def map_of_ranking(found: Community, ranking: Ranking, options: MapOptions) -> CommunityMap:
    """What `community_map` gives for a community that has been found already."""
    rows = np.concatenate([found.order[: found.n_seeds], ranking.rows])
    check_drawable(len(rows))
    similarities, followers = similarities_among(found, rows), follower_counts(found, rows)
    picture = map_of_similarities(ranking, rows, similarities, followers, options, graph=found.graph, balanced=True)
    return (
        CommunityMap(picture.data, evidence=tuple(found.evidence), reasons=found.reasons) if found.evidence else picture
    )


def similarities_among(found: Community, rows: np.ndarray) -> np.ndarray:
    """Of every pair, by the measure that the community was found with."""
    if found.audiences is not None:
        return found.audiences.among(rows, len(rows))
    assert found.graph is not None
    if found.graph.bipartite:
        return exact_audiences(found.graph).among(rows, len(rows))
    return neighbourhood_similarities(found.graph, rows)
