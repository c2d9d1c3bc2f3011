"""A partition drawn as a graph of its groups."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from explorer.figures.community_map import CommunityMap, lay_out, scaled_sizes

if TYPE_CHECKING:
    from explorer.clustering.result import Partition

MOST_GROUPS = 100


def map_of_groups(found: "Partition") -> CommunityMap:
    """Node i is group i, shown as its member with most ties inside it. Edges weigh the share of ties between groups."""
    graph, groups, count = found.graph, found.groups, min(found.n_groups, MOST_GROUPS)
    tails = graph.undirected.sources()
    from_group, to_group = groups[tails], groups[graph.undirected.indices]
    order = np.lexsort((-np.bincount(tails[from_group == to_group], minlength=len(groups)), groups))
    leaders = order[np.searchsorted(groups[order], np.arange(count))]
    drawn = (from_group < to_group) & (to_group < count)
    between = np.bincount(from_group[drawn] * count + to_group[drawn], minlength=count * count).reshape(count, count)
    edges, volumes, sizes = np.argwhere(between), np.bincount(from_group, minlength=count), np.bincount(groups)[:count]
    weights = between[edges[:, 0], edges[:, 1]] / np.sqrt(volumes[edges].prod(axis=1))
    picture = lay_out(
        graph.nodes,
        leaders,
        edges,
        weights,
        np.arange(count),
        method=found.method,
        group_names=[f"Around {name}" for name in graph.nodes.names_at(leaders)],
        columns={"members": sizes},
        edges_a_node=3,
        title=f"{found.n_groups:,} groups by {found.method}, modularity {found.modularity:.3f}",
    )
    return replace(picture, sizes=1.6 * scaled_sizes(np.sqrt(sizes)), group_sizes=tuple(sizes.tolist()))
