"""A partition drawn as a graph of its groups."""

import numpy as np

from explorer.figures.community_map import CommunityMap
from explorer.figures.layout import lay_out, with_layout
from explorer.figures.naming import name_groups
from explorer.figures.provenance import data_name
from explorer.graph.graph import Graph

MOST_GROUPS = 100
_WIDEST, _SMALLEST = 56, 0.14  # the largest circle's diameter, and the least share of that


def map_of_groups(graph: Graph, groups: np.ndarray, method: str, title: str) -> CommunityMap:
    """Node i is group i, shown as its member with most ties inside it. Edges weigh the share of ties between groups."""
    count = min(int(groups.max()) + 1, MOST_GROUPS)
    tails = graph.undirected.sources()
    from_group, to_group = groups[tails], groups[graph.undirected.indices]
    inside = np.bincount(tails[from_group == to_group], minlength=len(groups))
    order = np.lexsort((-inside, groups))
    leaders = order[np.searchsorted(groups[order], np.arange(count))]
    drawn = (from_group < to_group) & (to_group < count)
    between = np.bincount(from_group[drawn] * count + to_group[drawn], minlength=count * count).reshape(count, count)
    edges = np.argwhere(between)
    volumes, sizes = np.bincount(from_group, minlength=count), np.bincount(groups)[:count]
    weights = between[edges[:, 0], edges[:, 1]] / np.sqrt(volumes[edges].prod(axis=1))
    is_drawn = groups < count
    picture = lay_out(
        graph.nodes,
        leaders,
        edges,
        weights,
        np.arange(count),
        method=method,
        group_names=name_groups(graph.nodes, np.flatnonzero(is_drawn), groups[is_drawn], inside[is_drawn]),
        columns={"members": sizes},
        edges_a_node=5,
        edge_meaning="Lines join groups that have links between them",
        scope="" if is_drawn.all() else f"The largest {count} groups are shown.",
        size_meaning="A node's area shows its members.",
        title=title,
        data_name=data_name(graph.nodes, graph),
    )
    areas = np.maximum(np.sqrt(sizes / sizes.max()), _SMALLEST)
    picture = with_layout(picture, picture.positions * _WIDEST / picture.diameter_range[1])
    return CommunityMap(
        picture,
        sizes=areas,
        size_name="members",
        size_values=sizes.astype(float),
        diameter_range=(0, _WIDEST),
        group_sizes=tuple(sizes.tolist()),
        partition=groups,
    )
