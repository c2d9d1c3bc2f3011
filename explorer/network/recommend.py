"""Friend recommendations, with the mutual friends that are their reason."""

import numpy as np

from explorer.errors import check_choice, check_size
from explorer.graph.graph import Graph, check_graph, weights_ignored, why_no_friends
from explorer.graph.results import Ranking
from explorer.graph.types import NodeRef
from explorer.measures.space import space_of
from explorer.network.friends_of_friends import recommend_range

RECOMMENDERS = {"mutual": "Mutual friends", "adamic_adar": "Adamic/Adar", "ppr": "PPR"}


def recommend(
    graph: Graph, user: NodeRef, top: int | None = None, *, size: int | None = None, method: str = "mutual"
) -> Ranking:
    """People whom a user may know. Direction and weights are ignored.

    Parameters
    ----------
    graph
        The graph.
    user
        Their id or name.
    top
        An older name for `size`.
    size
        How many to recommend; 5 by default.
    method
        "mutual" friends, "adamic_adar" or "ppr".

    Returns
    -------
    Ranking
        The column ``mutual_friends`` holds the ids of each one's mutual friends, and ``mutual_names`` their names.

    References
    ----------
    Chen, Dai, Gao and Yu, *Friendster Network Analysis Final Report*.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.recommend(ex.datasets.karate(), 17, size=1).ids
    (1,)
    """
    row, method = check_graph(graph).nodes.row(user, "user"), check_choice("method", method, RECOMMENDERS)
    size = check_size(size, "top", top, 5)
    most, friends = min(size, graph.n_nodes), graph.undirected.of(row)
    _, ranks, *found, _ = recommend_range(space_of(graph), row, row + 1, list(RECOMMENDERS).index(method), most, 0)
    rows, scores, mutual = (column[ranks > 0] for column in found)
    shared, names = np.empty(len(rows), object), np.empty(len(rows), object)
    for at, other in enumerate(rows):
        between = np.intersect1d(friends, graph.undirected.of(other), assume_unique=True)
        shared[at], names[at] = tuple(graph.nodes.ids_at(between)), "; ".join(graph.nodes.names_at(between))
    notes = []
    if graph.nodes.hidden_list(row) or not len(friends):
        notes.append(why_no_friends(graph, row) + ("; this goes by others' lists alone." if len(friends) else "."))
    elif not len(rows):
        notes.append("Their friends know nobody new.")
    return Ranking(
        nodes=graph.nodes,
        rows=rows,
        method=method,
        parameters={"user": graph.nodes.ids_at([row])[0], "size": size, "top": size},
        columns={"score": scores, "mutual": mutual, "mutual_friends": shared, "mutual_names": names},
        notes=(*notes, *weights_ignored(graph)),
    )
