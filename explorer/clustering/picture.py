"""A partition drawn as a graph of its groups."""

from dataclasses import replace

import numpy as np

from explorer.figures.community_map import CommunityMap, lay_out
from explorer.figures.styling import scaled_sizes
from explorer.graph.graph import Graph

MOST_GROUPS = 100
_ENLARGED = 1.6  # a group is drawn larger than an account


def map_of_groups(graph: Graph, groups: np.ndarray, method: str, title: str) -> CommunityMap:
    """Node i is group i, shown as its member with most ties inside it. Edges weigh the share of ties between groups."""
    count = min(int(groups.max()) + 1, MOST_GROUPS)
    tails = graph.undirected.sources()
    from_group, to_group = groups[tails], groups[graph.undirected.indices]
    order = np.lexsort((-np.bincount(tails[from_group == to_group], minlength=len(groups)), groups))
    leaders = order[np.searchsorted(groups[order], np.arange(count))]
    drawn = (from_group < to_group) & (to_group < count)
    between = np.bincount(from_group[drawn] * count + to_group[drawn], minlength=count * count).reshape(count, count)
    edges = np.argwhere(between)
    volumes, sizes = np.bincount(from_group, minlength=count), np.bincount(groups)[:count]
    weights = between[edges[:, 0], edges[:, 1]] / np.sqrt(volumes[edges].prod(axis=1))
    picture = lay_out(
        graph.nodes,
        leaders,
        edges,
        weights,
        np.arange(count),
        method=method,
        group_names=[f"Around {name}" for name in graph.nodes.names_at(leaders)],
        columns={"members": sizes},
        edges_a_node=3,
        title=title,
    )
    return replace(picture, sizes=_ENLARGED * scaled_sizes(np.sqrt(sizes)), group_sizes=tuple(sizes.tolist()))
