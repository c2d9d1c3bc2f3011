"""Whether accounts are known by their links or by their audiences, and whether those are read or estimated."""

import numpy as np

from explorer.graph.graph import Graph, kept_with
from explorer.local.audiences import Audiences, ExactAudiences, SketchedAudiences, exact_audiences
from explorer.local.auto.by_links import MOST_NODES
from explorer.local.query import Query
from explorer.local.ties import ties_of
from explorer.sketch.index import Index

_LARGE_AUDIENCE = 1000  # from here on, comparing signatures is quicker than comparing the audiences
_LEAST_SKETCHED = 100  # followers. A smaller account is hardly like a large one, so it is not worth its 6 kB.
_FEWEST_PEERS = 20  # a lone hub has only its links
_MOSTLY = 0.75
_FAR_ABOVE = 15  # times the followers of the median node


def audiences_for(graph: Graph | None, index: Index | None, seeds: np.ndarray) -> Audiences | None:
    """What to compare these seeds by, or None for their links."""
    if graph is None:
        assert index is not None
        index.data.seed_rows(index.data.everyone.ids_at(seeds))  # says why, if one is not in the index
        return SketchedAudiences(index)
    sets = graph.undirected if graph.bipartite else graph.followers
    sizes = sets.degrees_of(seeds)
    only_audiences = graph.bipartite or (graph.directed and _stand_above_the_crowd(graph, sizes))
    # The links of an account with a very large audience lead to its followers, not to its peers.
    is_large = np.median(sizes) >= (_LARGE_AUDIENCE if only_audiences else MOST_NODES)
    if is_large and sizes.min() >= _LEAST_SKETCHED:
        if index is None or len(index.data.index_rows(seeds)) < len(seeds):
            index = kept_with(graph, _index_of_large_accounts)
        if only_audiences or (index.counts >= _LEAST_SKETCHED).sum() >= _FEWEST_PEERS:
            return SketchedAudiences(index)
    return exact_audiences(graph) if only_audiences else None


def has_ties(query: Query, audiences: Audiences | None, rows: np.ndarray) -> np.ndarray:
    if isinstance(audiences, SketchedAudiences):
        return np.isin(rows, audiences.index.data.graph_rows[audiences.index.data.index_rows(rows)])
    if isinstance(audiences, ExactAudiences):
        return audiences.sizes(rows) > 0
    return ties_of(query.graph).plain_strength[rows] > 0


def _stand_above_the_crowd(graph: Graph, followers: np.ndarray) -> bool:
    """Whether accounts with these numbers of followers are of another kind than most nodes, as in a crawl.

    Their links then lead to fans and to little-known accounts that they follow, and only their audiences to peers.
    """
    median, share_unfollowed = kept_with(graph, _the_crowd)
    return bool(followers.all() and (share_unfollowed > _MOSTLY or np.median(followers) >= _FAR_ABOVE * max(median, 1)))


def _the_crowd(graph: Graph) -> tuple[float, float]:
    """Of the nodes that have a link: the median number of followers, and the share that have none."""
    followers = graph.followers.degrees()[graph.undirected.degrees() > 0]
    return (float(np.median(followers)), float((followers == 0).mean())) if len(followers) else (0.0, 0.0)


def _index_of_large_accounts(graph: Graph) -> Index:
    return Index.build(graph, min_followers=_LEAST_SKETCHED, sets="both" if graph.bipartite else "followers")
