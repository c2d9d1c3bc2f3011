"""Shortest paths, eccentricity, and the exact radius and diameter."""

from dataclasses import dataclass

import numpy as np

from explorer.errors import InputError
from explorer.graph.adjacency import Adjacency
from explorer.graph.graph import Graph, check_graph, weights_ignored, why_no_friends
from explorer.graph.results import Result
from explorer.graph.types import Id, NodeRef
from explorer.runtime import progress
from explorer.runtime.jit import kernel


@kernel
def _distances(indptr: np.ndarray, indices: np.ndarray, source: int, goal: int) -> np.ndarray:
    """A breadth-first search. Every neighbour is written to the queue, which moves on only for a new one: no branch."""
    distance, queue = np.full(len(indptr) - 1, -1, np.int32), np.empty(len(indptr), np.int32)
    distance[source], queue[0] = 0, source
    head, tail = 0, 1
    while head < tail and queue[head] != goal:
        node = queue[head]
        head, further = head + 1, distance[node] + 1
        for at in range(indptr[node], indptr[node + 1]):
            other = np.uint32(indices[np.uint64(at)])
            known = distance[other]
            queue[tail], distance[other] = other, further if known < 0 else known
            tail += known < 0
    return distance


def distances(edges: Adjacency, source: int, goal: int = -1) -> np.ndarray:
    """Hops from a row, -1 where there is no path. With a `goal`, those further than it may be left at -1."""
    return _distances(edges.indptr, edges.indices, int(source), int(goal))


def shortest_path(graph: Graph, a: NodeRef, b: NodeRef, *, directed: bool | None = None) -> list[Id]:
    """A shortest path between two nodes. Of equal paths, it is the one through the lowest ids.

    Parameters
    ----------
    graph
        The graph.
    a
        Where the path starts: an id or a name.
    b
        Where it ends.
    directed
        Whether to follow the direction of edges. By default it does, in a directed graph.

    Returns
    -------
    list[Id]
        The ids from `a` to `b`.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.shortest_path(ex.datasets.karate(), 17, 30)
    [17, 6, 1, 3, 33, 30]
    """
    start, end = check_graph(graph).nodes.row(a, "user"), graph.nodes.row(b, "user")
    along = graph.directed and directed is not False
    forward, backward = (graph.following, graph.followers) if along else (graph.undirected,) * 2
    to_end = distances(backward, end, start)
    if to_end[start] < 0:
        causes = [
            why_no_friends(graph, row)
            for row in (start, end)
            if graph.nodes.hidden_list(row) or not len(graph.undirected.of(row))
        ]
        if along and distances(graph.undirected, end, start)[start] >= 0:
            causes = ["There is one if direction is ignored (directed=False)"]
        cause = ". ".join(causes) or "They are in separate parts of the network"
        raise InputError(
            f"There is no path from {graph.nodes.describe(start)} to {graph.nodes.describe(end)}. {cause}."
        )
    path = [start]
    while path[-1] != end:
        onward = forward.of(path[-1])
        path.append(onward[np.argmax(to_end[onward] == to_end[path[-1]] - 1)])
    return graph.nodes.ids_at(path)


def separation(graph: Graph, a: NodeRef, b: NodeRef, *, directed: bool | None = None) -> int:
    """The degrees of separation between two nodes.

    Parameters
    ----------
    graph
        The graph.
    a
        Where the path starts: an id or a name.
    b
        Where it ends.
    directed
        Whether to follow the direction of edges. By default it does, in a directed graph.

    Returns
    -------
    int
        The number of edges on a shortest path.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.separation(ex.datasets.karate(), 17, 30)
    5
    """
    return len(shortest_path(graph, a, b, directed=directed)) - 1


def eccentricity(graph: Graph, node: NodeRef) -> int:
    """How far a node is from the furthest node of its component, ignoring direction.

    Parameters
    ----------
    graph
        The graph.
    node
        Its id or name.

    Returns
    -------
    int
        The number of hops.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.eccentricity(ex.datasets.karate(), 1)
    3
    """
    return int(distances(check_graph(graph).undirected, graph.nodes.row(node, "user")).max())


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Extent(Result):
    """What `radius` finds: a `Result` of the nodes in the centre.

    Attributes
    ----------
    radius, diameter
        The least and the greatest eccentricity.
    size
        The number of nodes in the component.
    searches
        How many breadth-first searches it took.

    Examples
    --------
    >>> import explorer as ex
    >>> 1 in ex.radius(ex.datasets.karate()).center
    True
    """

    radius: int
    diameter: int
    size: int
    searches: int

    @property
    def center(self) -> tuple[Id, ...]:
        """The ids of the nodes whose eccentricity is the radius."""
        return self.ids

    def _headline(self) -> str:
        return (
            f"Radius {self.radius} and diameter {self.diameter} over {self.size:,} nodes; {len(self):,} in the centre"
        )


def radius(graph: Graph) -> Extent:
    """The exact radius, diameter and centre of the largest component, ignoring direction.

    A search from v bounds every node's eccentricity between max(d, e(v) - d) and e(v) + d, so only nodes that could
    still be central or peripheral need a search of their own.

    Parameters
    ----------
    graph
        The graph.

    Returns
    -------
    Extent
        With ``radius``, ``diameter`` and ``center``.

    References
    ----------
    Takes and Kosters (2011).

    Examples
    --------
    >>> import explorer as ex
    >>> extent = ex.radius(ex.datasets.karate())
    >>> extent.radius, extent.diameter
    (3, 5)
    """
    graph = check_graph(graph).largest_component()
    edges, rows = graph.undirected, np.arange(graph.n_nodes)
    degrees = edges.degrees()
    low, high = np.zeros(len(rows), np.int32), np.full(len(rows), len(rows) - 1, np.int32)
    leaves = np.flatnonzero(degrees == 1) if len(rows) > 2 else rows[:0]
    stems, searches = edges.indices[edges.indptr[leaves]], 0
    while len(unsettled := np.flatnonzero((low < high) & ((low <= high.min()) | (high > low.max())))):
        progress.announce("Bounding eccentricities")
        if searches % 2:  # by turns, the likeliest to be on the rim and the likeliest to be central
            leading = unsettled[high[unsettled] == high[unsettled].max()]
            source = leading[degrees[leading].argmin()]
        else:
            leading = unsettled[low[unsettled] == low[unsettled].min()]
            source = leading[degrees[leading].argmax()]
        hops = distances(edges, source)
        low, high = np.maximum(low, np.maximum(hops, hops.max() - hops)), np.minimum(high, hops.max() + hops)
        # A leaf is exactly one further from everything than its neighbour is.
        np.minimum.at(high, stems, high[leaves] - 1)
        np.maximum.at(low, stems, low[leaves] - 1)
        low[leaves], high[leaves] = low[stems] + 1, high[stems] + 1
        searches += 1
    least = int(high.min())
    return Extent(
        nodes=graph.nodes,
        rows=rows[high == least],
        method="bounding",
        radius=least,
        diameter=int(low.max()),
        size=len(rows),
        searches=searches,
        notes=weights_ignored(graph, ": distances count steps"),
    )
