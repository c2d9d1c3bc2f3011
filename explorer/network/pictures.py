"""Pictures of a path, and of recommendations with their reasons."""

from typing import Any

import numpy as np

from explorer.figures.community_map import CommunityMap
from explorer.figures.layout import lay_out
from explorer.figures.palette import NO_STYLE
from explorer.graph.graph import Graph
from explorer.graph.results import Ranking, best_first

_MOST_MUTUAL_FRIENDS = 18
_STEPS_A_LINE = 7


def map_of_path(graph: Graph, path: list[Any]) -> CommunityMap:
    rows = graph.nodes.rows(path)
    steps, ends = np.arange(len(rows)), np.isin(np.arange(len(rows)), (0, len(rows) - 1))
    line, place = np.divmod(steps, _STEPS_A_LINE)  # a long path winds back and forth
    positions = np.column_stack(
        [np.where(line % 2, _STEPS_A_LINE - 1 - place, place) * 110.0, line * 150.0 + steps % 2 * 50]
    )
    picture = lay_out(
        graph.nodes,
        rows,
        np.column_stack([steps[:-1], steps[1:]]),
        np.ones(len(rows) - 1),
        (~ends).astype(int),
        method="shortest path",
        group_names=["From and to", "By way of"],
        columns={"seed": ends, "step": steps},
        positions=positions,
        seed_name="End",
        graph=graph,
        edge_meaning="",
        shows_links=True,
        are_clusters=False,
        title=f"From {graph.name(path[0])} to {graph.name(path[-1])}",
    )
    return CommunityMap(picture).with_sizes(np.ones(len(rows)))


def map_of_recommendations(graph: Graph, found: Ranking) -> CommunityMap:
    """Three columns: the user, the mutual friends that recur most, and those recommended."""
    user = graph.nodes.row(found.parameters["user"])
    reasons = [graph.nodes.rows(ids) for ids in found.columns["mutual_friends"]]
    friends, counts = np.unique(np.concatenate(reasons), return_counts=True)
    friends = friends[best_first(counts, _MOST_MUTUAL_FRIENDS)]
    edges = [(0, 1 + at) for at in range(len(friends))]
    edges += [
        (1 + at, 1 + len(friends) + place)
        for place, own in enumerate(reasons)
        for at in np.flatnonzero(np.isin(friends, own)).tolist()
    ]
    sizes = (1, len(friends), len(found))
    groups, heights = (
        np.repeat([0, 1, 2], sizes),
        np.concatenate([(np.arange(size) + 0.5) / max(size, 1) for size in sizes]),
    )
    picture = lay_out(
        graph.nodes,
        np.concatenate([[user], friends, found.rows]),
        np.array(edges, np.int64).reshape(-1, 2),
        np.ones(len(edges)),
        groups,
        method=found.method,
        group_names=["User", "Mutual friends", "Recommended"],
        styles=[0, NO_STYLE, 1],
        columns={"seed": groups == 0},
        positions=np.column_stack([groups * 300.0, heights * max(22 * max(sizes), 250)]),
        edges_a_node=_MOST_MUTUAL_FRIENDS,
        seed_name="User",
        graph=graph,
        edge_meaning="Lines are the links that lead to each recommendation",
        scope=f"The {len(friends)} mutual friends that recur most are shown." if len(counts) > len(friends) else "",
        are_clusters=False,
        title=f"People that {graph.nodes.names_at([user])[0]} may know",
    )
    return CommunityMap(picture)
