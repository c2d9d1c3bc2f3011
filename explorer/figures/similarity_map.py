"""The community map of a seed expansion: pairwise Jaccard, then groups, then layout."""

from typing import TYPE_CHECKING

import numpy as np

from explorer.figures.community_map import CommunityMap, by_falling_size, check_drawable, lay_out, strongest
from explorer.graph.errors import check_choice, check_count
from explorer.graph.results import Ranking
from explorer.runtime.seeding import seeded_igraph

if TYPE_CHECKING:
    from explorer.sketch.index import Index

GROUPINGS = ("walktrap", "leiden")
_MOST_EDGES_GROUPED = 12_000  # Walktrap's time grows with edges times nodes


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


def map_of_expansion(
    index: "Index",
    ranking: Ranking,
    grouping: str,
    edge_threshold: float,
    previous: CommunityMap | None,
    random_state: int,
) -> CommunityMap:
    grouping = check_choice("grouping", grouping, GROUPINGS)
    check_count("random_state", random_state, 0)
    seeds, exact = ranking.parameters["seeds"], ranking.parameters["exact"]
    rows = np.concatenate([index.seed_rows(seeds), ranking.rows])
    check_drawable(len(rows))
    similarity = index.similarity(exact).between(rows, rows)
    edges = np.argwhere(np.triu(similarity, 1) > 0)
    weights = similarity[edges[:, 0], edges[:, 1]]
    columns = {
        "seed": np.arange(len(rows)) < len(seeds),
        "score": np.concatenate([np.full(len(seeds), np.nan), ranking.scores]),
        "closest_seed": np.concatenate([np.array(seeds, object), ranking.columns["closest_seed"]]),
        "followers": index.counts[rows],
    }
    names = index.nodes.names_at(rows[: min(len(seeds), 3)])
    return lay_out(
        index.nodes,
        rows,
        edges,
        weights,
        find_groups(len(rows), edges, weights, grouping, random_state),
        method=ranking.method,
        columns=columns,
        previous=previous,
        random_state=random_state,
        parameters={**ranking.parameters, "grouping": grouping, "random_state": random_state},
        notes=ranking.notes,
        title=f"Around {', '.join(names)}" + f" and {len(seeds) - 3} more" * (len(seeds) > 3),
    ).with_edge_threshold(edge_threshold)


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
