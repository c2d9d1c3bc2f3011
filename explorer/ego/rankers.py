"""The ways to score a view's nodes, given the rows labelled yes and no."""

from functools import cached_property

import numpy as np

from explorer.ego import pagerank
from explorer.ego.auto import CircleModel
from explorer.ego.first_ranking import FirstRanking
from explorer.ego.follows import Follows
from explorer.ego.pagerank import Folded
from explorer.ego.view_data import ViewData
from explorer.errors import InputError, check_choice, check_range
from explorer.graph.adjacency import checked_rows
from explorer.runtime.arrays import frozen

RANKERS = {
    "auto": "Auto",
    "ppr": "PPR",
    "common": "Common neighbours",
    "adamic_adar": "Adamic/Adar",
    "pagerank": "PageRank",
}
USES_LABELS = ("auto", "ppr")


class Rankers:
    """Keeps whatever does not depend on the labels, so that each new label is quick."""

    def __init__(self, view: ViewData) -> None:
        self._view = view
        self._unlabelled_scores: dict[tuple[object, ...], np.ndarray] = {}

    def scores(
        self,
        method: str,
        yes: np.ndarray,
        no: np.ndarray,
        *,
        continue_probability: float = 0.9,
        solver: str = "cg",
        tolerance: float = 1e-6,
    ) -> np.ndarray:
        """A score for each row of the view, given the labelled rows."""
        yes, no = (checked_rows(rows, self._view.graph.n_nodes) for rows in (yes, no))
        if method == "auto":
            return self.model.scores(yes, no)
        restart = np.zeros(self._view.graph.n_nodes)
        restart[np.append(yes, self._view.centre) if method == "ppr" else slice(None)] = 1
        if method == "ppr":
            return self.walk(restart, continue_probability, solver, tolerance)[0]
        key = (method, continue_probability, solver, tolerance)
        if key not in self._unlabelled_scores:
            if method == "pagerank":
                scores, _ = self.walk(restart, continue_probability, solver, tolerance)
            else:
                scores = self._mutual_counts(method)
            self._unlabelled_scores[key] = frozen(scores)
        return self._unlabelled_scores[key]

    def walk(
        self, restart: np.ndarray, continue_probability: float, solver: str, tolerance: float
    ) -> tuple[np.ndarray, int]:
        """PageRank with these restart weights, and the number of edges that the solver visited."""
        if np.shape(restart) != (self._view.graph.n_nodes,):
            raise InputError(f"Give a restart weight for each of the {self._view.graph.n_nodes:,} nodes of the view.")
        go_on = check_range("continue_probability", continue_probability, 0, 0.9999)
        arguments = (restart / restart.sum(), go_on, check_range("tolerance", tolerance, 1e-13, 1))
        solver = check_choice("solver", solver, pagerank.SOLVERS)
        if solver == "cg":
            return pagerank.conjugate_gradients(self._folded, *arguments)
        edges = self._view.graph.following
        if solver == "push":
            return pagerank.ink_spilling(edges, *arguments)
        return pagerank.power_iteration(edges.indptr, edges.indices, *arguments)

    def _mutual_counts(self, method: str) -> np.ndarray:
        edges = self._view.graph.following
        degrees = edges.degrees()[self._view.friend_rows]
        worth = np.ones(len(degrees)) if method == "common" else 1 / np.log(np.maximum(degrees, 2))
        return np.bincount(
            edges.indices[edges.entries(self._view.friend_rows)[1]], np.repeat(worth, degrees), edges.n_nodes
        )

    @cached_property
    def _folded(self) -> Folded:
        return Folded.of(
            self._view.graph.following,
            np.setdiff1d(np.arange(self._view.graph.n_nodes), self._view.outer),
            self._view.outer,
        )

    @cached_property
    def model(self) -> CircleModel:
        outer = np.setdiff1d(self._view.outer, self._view.friend_rows)
        inner = np.setdiff1d(self._view.test_rows("view"), outer)
        follows = None if self._view.arcs is None else Follows(self._view.arcs, inner, self._view.centre)
        first = FirstRanking(Folded.of(self._view.graph.following, inner, outer), self._view.graph.n_nodes, follows)
        return CircleModel(first, self._view.graph, self._view.centre, self._view.arcs)
