"""Zachary's karate club."""

from explorer.graph.graph import Graph
from explorer.io.read import read_graph

_WITH_THE_INSTRUCTOR = {1, 2, 3, 4, 5, 6, 7, 8, 11, 12, 13, 14, 17, 18, 20, 22}


def karate() -> Graph:
    """Zachary's karate club.

    Returns
    -------
    Graph
        34 members, numbered from 1. The known communities are the factions that they supported.

    References
    ----------
    Zachary (1977).

    Examples
    --------
    >>> import explorer as ex
    >>> ex.datasets.karate().n_edges
    78
    """
    import igraph

    edges = [(u + 1, v + 1) for u, v in igraph.Graph.Famous("Zachary").get_edgelist()]
    factions = {member: "Instructor" if member in _WITH_THE_INSTRUCTOR else "Officers" for member in range(1, 35)}
    graph = read_graph(edges, directed=False, communities=factions)
    graph.report.source, graph.report.credit = "karate", "Zachary 1977"
    return graph
