"""The community map of a seed expansion: pairwise Jaccard, then groups, then layout."""

from typing import NamedTuple

import numpy as np

from explorer.errors import InputError, and_more, check_choice, check_count
from explorer.figures.community_map import CommunityMap
from explorer.figures.edge_sums import alike_pairs
from explorer.figures.grouping import GROUPINGS, balanced_groups, find_groups
from explorer.figures.layout import lay_out
from explorer.graph.graph import Graph, audience_word
from explorer.graph.results import Ranking

_MOST_COMPARED_IN_FULL = 3000  # accounts. More have tens of millions of pairs
_NEAREST = 30


class MapOptions(NamedTuple):
    """How to draw an expansion, as in `explorer.community_map`."""

    grouping: str = "walktrap"
    edge_threshold: float = 0.0
    previous: CommunityMap | None = None
    random_state: int = 0


def map_of_similarities(
    ranking: Ranking,
    rows: np.ndarray,
    similarity: np.ndarray,
    followers: np.ndarray,
    options: MapOptions,
    *,
    graph: Graph | None,
    balanced: bool = False,
) -> CommunityMap:
    """`rows` are the ranking's seeds and then its own. `similarity` has a cell for each pair of them.

    With `balanced`, groups are found on weights relative to their ends' others. A niche, whose audiences overlap
    little, then stays a group of its own beside a scene in which they overlap a lot.
    """
    if not isinstance(options.previous, CommunityMap | None):
        raise InputError(f"previous must be an earlier CommunityMap, not {type(options.previous).__name__}.")
    grouping = check_choice("grouping", options.grouping, GROUPINGS)
    random_state, seeds = check_count("random_state", options.random_state, 0), ranking.parameters["seeds"]
    in_common = f"{audience_word(graph, ranking.nodes)} in common"
    if len(rows) <= _MOST_COMPARED_IN_FULL:
        (edges, weights), meaning = alike_pairs(similarity), f"Lines join accounts with {in_common}"
    else:
        edges, weights = alike_pairs(similarity, _NEAREST)
        meaning = f"Lines join each account to the {_NEAREST} most like it by {in_common}"
    to_seeds = similarity[len(seeds) :, : len(seeds)]
    closest = np.where(to_seeds.any(axis=1), np.array(seeds, object)[to_seeds.argmax(axis=1)], None)  # type: ignore[call-overload]
    columns = {
        "seed": np.arange(len(rows)) < len(seeds),
        "score": np.concatenate([np.full(len(seeds), np.nan), ranking.scores]),
        "closest_seed": np.concatenate([np.array(seeds, object), closest]),
        "followers": followers,
    }
    group = balanced_groups if balanced else find_groups
    picture = lay_out(
        ranking.nodes,
        rows,
        edges,
        weights,
        group(len(rows), edges, weights, grouping, random_state),
        method=ranking.method,
        columns=columns,
        previous=None if options.previous is None else options.previous.data,
        random_state=random_state,
        parameters={**ranking.parameters, "grouping": grouping, "random_state": random_state},
        notes=ranking.notes,
        graph=graph,
        edge_meaning=meaning,
        title=f"Around {and_more(ranking.nodes.names_at(rows[: len(seeds)]), 3)}",
    )
    return CommunityMap(picture).with_edge_threshold(options.edge_threshold)
