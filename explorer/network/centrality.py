"""Who is central in a community."""

import math

import numpy as np
import pandas as pd

from explorer.errors import InputError, check_table
from explorer.graph.adjacency import Adjacency
from explorer.graph.conversion import as_igraph
from explorer.graph.graph import Graph, check_graph, warn_of_ignored_weights
from explorer.graph.results import id_series
from explorer.graph.types import NodeRefs
from explorer.runtime import progress
from explorer.runtime.seeding import seeded_igraph

MEASURES = ("degree", "closeness", "betweenness", "eigenvector", "distance_closeness")
TIE = 1e-7
_BLOCK = 256
_WORK_AT_ONCE = 10_000_000  # nodes and edges visited. It bounds both the memory, and the wait for Cancel
_MOST_WORK, _SECONDS_A_STEP = 10**12, 1e-8


def centrality(graph: Graph, members: NodeRefs | None = None) -> pd.DataFrame:
    """Five centralities, normalised as in networkx. Direction is ignored, and so are weights, with a warning.

    `distance_closeness` is the report's: one over the mean of sqrt(|A| + |B| - 2|A∩B|) to the other members, with
    friend sets from the whole graph.

    Parameters
    ----------
    graph
        The graph.
    members
        The nodes whose subgraph is measured. By default, everyone.

    Returns
    -------
    DataFrame
        Indexed by id: degree, closeness, betweenness, eigenvector and distance_closeness.

    References
    ----------
    Chen, Dai, Gao and Yu, *Friendster Network Analysis Final Report*.

    Examples
    --------
    >>> import explorer as ex
    >>> int(ex.centrality(ex.datasets.karate()).betweenness.idxmax())
    1
    """
    warn_of_ignored_weights(check_graph(graph), "centrality")
    return unweighted_centrality(graph, members)


def unweighted_centrality(graph: Graph, members: NodeRefs | None) -> pd.DataFrame:
    """`centrality`, for a caller that says by itself that weights are ignored."""
    nodes = graph.nodes
    asked = np.arange(graph.n_nodes) if members is None else nodes.rows(members, "member")
    if not len(asked):
        raise InputError("Give at least one member.")
    rows, n = np.sort(asked), len(asked)
    edges = graph.undirected.among(rows)._replace(weights=None)
    if (work := n * (n + len(edges.indices))) > _MOST_WORK:
        raise InputError(
            f"Centrality among {n:,} accounts would take more than {work * _SECONDS_A_STEP / 3600:,.0f} hours, as it "
            "searches from each of them. Name fewer members, or cut the graph down with graph.filter(core=...)."
        )
    other = as_igraph(edges)
    component = np.array(other.connected_components().membership)
    closeness, betweenness, spacing = np.zeros(n), np.zeros(n), np.zeros(n)
    friends = graph.undirected.matrix()[rows]
    by_friend, sizes = friends.T.tocsr(), graph.undirected.degrees()[rows]
    with progress.steps("Measuring centrality", n) as advance:
        for block in np.array_split(np.arange(n), min(max(math.ceil(n / _BLOCK), work // _WORK_AT_ONCE), n)):
            with seeded_igraph(0):
                closeness[block] = other.closeness(block.tolist())
                betweenness += other.betweenness(sources=block.tolist())
            shared = (friends[block] @ by_friend).toarray()
            spacing[block] = np.sqrt(sizes[block, None] + sizes - 2 * shared).sum(axis=1)
            advance(len(block))
    with np.errstate(divide="ignore"):
        values = (
            edges.degrees() / (n - 1) if n > 1 else np.ones(1),
            np.nan_to_num(closeness) * (np.bincount(component)[component] - 1) / max(n - 1, 1),
            betweenness * 2 / max((n - 1) * (n - 2), 1),
            _eigenvector(edges, component),
            max(n - 1, 1) / spacing if n > 1 else np.zeros(1),
        )
    frame = pd.DataFrame(dict(zip(MEASURES, values, strict=True))).iloc[np.searchsorted(rows, asked)]
    return frame.set_axis(pd.Index(id_series(nodes.ids_at(asked)), name="id"))


def _eigenvector(edges: Adjacency, component: np.ndarray) -> np.ndarray:
    """What power iteration from all ones tends to, which is also defined when there are several components."""
    vector, values = np.zeros(len(component)), np.zeros(len(component))
    for rows in np.split(np.argsort(component, kind="stable"), np.cumsum(np.bincount(component))[:-1]):
        own, value = [1.0], 0.0
        if len(rows) > 1:
            with seeded_igraph(0):  # its solver starts from a random vector
                own, value = as_igraph(edges.among(rows)).eigenvector_centrality(return_eigenvalue=True)
        vector[rows], values[rows] = np.array(own) * sum(own) / np.dot(own, own), value
    vector[values < values.max() - TIE] = 0
    return vector / np.linalg.norm(vector)


def leaders(table: pd.DataFrame) -> pd.DataFrame:
    """Who leads by each centrality.

    Parameters
    ----------
    table
        What `centrality` gave.

    Returns
    -------
    DataFrame
        A row for each measure. Of equals, the first leads.

    Examples
    --------
    >>> import explorer as ex
    >>> int(ex.leaders(ex.centrality(ex.datasets.karate())).loc["degree", "id"])
    34
    """
    check_table("table", table, (), "centrality")
    first = [int(np.argmax(table[name].to_numpy() >= table[name].max() - TIE)) for name in table]
    values = [table[name].iloc[at] for name, at in zip(table, first, strict=True)]
    return pd.DataFrame({"id": table.index[first], "value": values}).set_axis(pd.Index(table.columns, name="measure"))
