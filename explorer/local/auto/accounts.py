"""The accounts that the learner chooses among, for a graph, for its followed accounts, or for an index."""

from functools import partial

import numpy as np

from explorer.graph.graph import Graph, kept_with
from explorer.learning.accounts import Accounts, accounts_of_index, links_of_audiences, links_of_matrix
from explorer.learning.embeddings import Links
from explorer.local.audiences import Audiences, ExactAudiences, SketchedAudiences
from explorer.local.ties import damped, ties_of


def accounts_for(graph: Graph | None, audiences: Audiences | None) -> Accounts:
    if isinstance(audiences, SketchedAudiences):
        return accounts_of_index(audiences.index.data)
    assert graph is not None
    is_crawl = isinstance(audiences, ExactAudiences) and not graph.bipartite
    return kept_with(graph, _followed_accounts if is_crawl else _all_accounts)


def _all_accounts(graph: Graph) -> Accounts:
    followers = graph.undirected if graph.bipartite else graph.followers
    return Accounts(graph.nodes, np.arange(graph.n_nodes), followers.degrees(), partial(_links, graph))


def _links(graph: Graph) -> Links:
    undirected = graph.undirected._replace(weights=ties_of(graph).plain).matrix(weighted=True)
    if not graph.directed or graph.bipartite:
        return links_of_matrix(undirected)
    return links_of_matrix(undirected, graph.following._replace(weights=damped(graph.following)).matrix(weighted=True))


def _followed_accounts(graph: Graph) -> Accounts:
    """Where accounts are known by their followers, one that has none cannot be an answer."""
    counts = graph.followers.degrees()
    rows = np.flatnonzero(counts)
    return Accounts(graph.nodes.take(rows), rows, counts[rows], partial(_links_through_followers, graph, rows))


def _links_through_followers(graph: Graph, rows: np.ndarray) -> Links:
    return links_of_audiences(graph.followers._replace(weights=damped(graph.followers)).matrix(weighted=True)[rows])
