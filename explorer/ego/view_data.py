"""The value that an `EgoView` holds: its observer, friends and known circles, as rows of its own graph."""

import numpy as np

from explorer.errors import InputError, UnknownNode, check_choice
from explorer.graph.adjacency import Adjacency
from explorer.graph.graph import Graph
from explorer.graph.nodes import as_list
from explorer.graph.types import Circle, Id, NodeRefs
from explorer.runtime.arrays import frozen

TEST_SETS = ("friends", "view")


class ViewData:
    """`centre` is the observer's row and `outer` the furthest ring. `rows` gives each node's row in the whole graph.

    `arcs` are the directed edges of a directed graph; `graph` itself is undirected. `notes` go with every ranking.
    """

    def __init__(
        self,
        graph: Graph,
        centre: int,
        outer: np.ndarray,
        rows: np.ndarray,
        hops: int,
        *,
        arcs: Adjacency | None = None,
        notes: tuple[str, ...] = (),
    ) -> None:
        self.graph = graph
        self.centre = centre
        self.rows = frozen(rows)
        self.hops = hops
        self.friend_rows = frozen(graph.following.of(centre).astype(np.int64))
        self.observer: Id = graph.nodes.ids_at([centre])[0]
        self.outer = outer
        self.arcs = arcs
        self.notes = notes

    def mutual_rows(self, row: int) -> np.ndarray:
        """The rows of the friends that this row shares with the observer."""
        return np.intersect1d(self.graph.following.of(row), self.friend_rows)

    def truth_mask(self, truth: Circle | None = None) -> np.ndarray:
        known, mask = self.graph.truth, np.zeros(self.graph.n_nodes, bool)
        if truth is None:
            own = self.own_communities()
            if not own:
                raise InputError(
                    "The observer is in no known community. Pass truth=, or use cross_validate with answers."
                )
            truth = own[0]
        if isinstance(truth, str | int) and str(truth) not in known:
            raise InputError(
                f"No known community in this view is named {truth!r}. Some are: {', '.join(list(known)[:8])}."
            )
        if isinstance(truth, str | int):
            mask[known[str(truth)]] = True
        else:
            rows = np.array([self.graph.nodes.find_id(node) for node in as_list(truth)], np.int64)
            mask[rows[rows >= 0]] = True
        return mask

    def own_communities(self) -> list[str]:
        return [name for name, members in self.graph.truth.items() if self.centre in members]

    def test_rows(self, test: str) -> np.ndarray:
        """The rows of a test set."""
        is_friends = check_choice("test set", test, TEST_SETS) == "friends"
        return self.friend_rows if is_friends else np.delete(np.arange(self.graph.n_nodes), self.centre)

    def view_rows(self, nodes: NodeRefs) -> np.ndarray:
        """The rows of these nodes, which must be in the view."""
        try:
            return self.graph.nodes.rows(as_list(nodes))
        except UnknownNode as error:
            raise UnknownNode(f"{error} You can answer only about people in the {self.hops}-hop view.") from None

    def label_rows(self, positives: NodeRefs, negatives: NodeRefs) -> tuple[np.ndarray, np.ndarray]:
        """The rows labelled yes, and those labelled no."""
        yes, no = self.view_rows(positives), self.view_rows(negatives)
        if len(both := np.intersect1d(yes, no)):
            who = self.graph.nodes.describe(both[0])
            raise InputError(f"Contradictory answers: {who} is both in and not in the circle. Keep one.")
        if self.centre in no:
            raise InputError("The observer is in all of their own circles, and cannot get a no.")
        return yes[yes != self.centre], no
