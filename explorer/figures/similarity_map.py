"""The community map of a seed expansion: pairwise Jaccard, then groups, then layout."""

from typing import NamedTuple

import numpy as np

from explorer.figures.community_map import CommunityMap, by_falling_size, lay_out, strongest
from explorer.graph.errors import check_choice, check_count
from explorer.graph.results import Ranking
from explorer.runtime.seeding import seeded_igraph

GROUPINGS = ("walktrap", "leiden")
_MOST_EDGES_GROUPED = 12_000  # Walktrap's time grows with edges times nodes


class Drawing(NamedTuple):
    """How to draw an expansion, as in `explorer.community_map`."""

    grouping: str = "walktrap"
    edge_threshold: float = 0.0
    previous: CommunityMap | None = None
    random_state: int = 0


def find_groups(n: int, edges: np.ndarray, weights: np.ndarray, grouping: str, random_state: int = 0) -> np.ndarray:
    """Groups numbered from the largest. Each isolated node is one of its own."""
    if len(edges) > _MOST_EDGES_GROUPED:
        keep = strongest(edges, weights, max(_MOST_EDGES_GROUPED // (2 * n), 8))
        edges, weights = edges[keep], weights[keep]
    if not len(edges):
        return np.arange(n)
    with seeded_igraph(random_state) as igraph:
        graph = igraph.Graph(n, edges.tolist())
        if grouping == "leiden":
            found = graph.community_leiden("modularity", weights.tolist(), n_iterations=4)
        else:
            found = graph.community_walktrap(weights.tolist()).as_clustering()
    return by_falling_size(found.membership)


def map_of_similarities(
    ranking: Ranking,
    rows: np.ndarray,
    similarity: np.ndarray,
    followers: np.ndarray,
    drawing: Drawing,
    *,
    balanced: bool = False,
) -> CommunityMap:
    """`rows` are the ranking's seeds and then its own. `similarity` has a cell for each pair of them.

    With `balanced`, groups are found on weights relative to their ends' others. A niche, whose audiences overlap
    little, then stays a group of its own beside a scene in which they overlap a lot.
    """
    grouping = check_choice("grouping", drawing.grouping, GROUPINGS)
    random_state, seeds = check_count("random_state", drawing.random_state, 0), ranking.parameters["seeds"]
    edges = np.argwhere(np.triu(similarity, 1) > 0)
    weights = np.minimum(similarity[edges[:, 0], edges[:, 1]].astype(float), 1)
    to_seeds = similarity[len(seeds) :, : len(seeds)]
    closest = np.where(to_seeds.any(axis=1), np.array(seeds, object)[to_seeds.argmax(axis=1)], None)  # type: ignore[call-overload]
    columns = {
        "seed": np.arange(len(rows)) < len(seeds),
        "score": np.concatenate([np.full(len(seeds), np.nan), ranking.scores]),
        "closest_seed": np.concatenate([np.array(seeds, object), closest]),
        "followers": followers,
    }
    names = ranking.nodes.names_at(rows[: min(len(seeds), 3)])
    return lay_out(
        ranking.nodes,
        rows,
        edges,
        weights,
        (_balanced_groups if balanced else find_groups)(len(rows), edges, weights, grouping, random_state),
        method=ranking.method,
        columns=columns,
        previous=drawing.previous,
        random_state=random_state,
        parameters={**ranking.parameters, "grouping": grouping, "random_state": random_state},
        notes=ranking.notes,
        title=f"Around {', '.join(names)}" + f" and {len(seeds) - 3} more" * (len(seeds) > 3),
    ).with_edge_threshold(drawing.edge_threshold)


def _balanced_groups(n: int, edges: np.ndarray, weights: np.ndarray, grouping: str, random_state: int) -> np.ndarray:
    squares = np.bincount(edges.ravel(), np.repeat(weights**2, 2), n)
    weights = weights**2 / np.sqrt(squares[edges[:, 0]] * squares[edges[:, 1]])
    groups = find_groups(n, edges, weights, grouping, random_state)
    # A hub that is a little like everyone is often left by itself. It joins the group of the node most like it.
    for node in np.flatnonzero((np.bincount(groups)[groups] == 1) & (squares > 0)):
        own = np.flatnonzero((edges == node).any(axis=1))
        nearest = edges[own[weights[own].argmax()]].sum() - node
        groups[groups == groups[node]] = groups[nearest]
    return by_falling_size(groups)


def map_of_members(whole: CommunityMap, members: np.ndarray, title: str) -> CommunityMap:
    """The nodes at these ascending positions of a map, grouped and laid out afresh."""
    inside = np.isin(whole.edges, members).all(axis=1)
    edges, weights = np.searchsorted(members, whole.edges[inside]), whole.weights[inside]
    random_state = whole.parameters.get("random_state", 0)
    return lay_out(
        whole.nodes,
        whole.rows[members],
        edges,
        weights,
        find_groups(len(members), edges, weights, whole.parameters.get("grouping", "walktrap"), random_state),
        method=whole.method,
        columns={name: values[members] for name, values in whole.columns.items()},
        random_state=random_state,
        parameters=whole.parameters,
        edge_threshold=whole.edge_threshold,
        title=title,
    )
