"""The h-hop view of one observer, and ranking it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from explorer.ego import pagerank
from explorer.ego.auto import CircleModel
from explorer.ego.follows import Follows
from explorer.ego.pagerank import Folded
from explorer.evaluate.roc import Roc, check_enough_labels, roc
from explorer.graph.adjacency import Adjacency, frozen
from explorer.graph.errors import InputError, check_choice, check_count, check_range, plural
from explorer.graph.graph import Graph, check_graph
from explorer.graph.ids import Id
from explorer.graph.nodes import as_list
from explorer.graph.results import Ranking, best_first

RANKERS = {
    "auto": "Auto",
    "ppr": "PPR",
    "common": "Common neighbours",
    "adamic_adar": "Adamic/Adar",
    "pagerank": "PageRank",
}
USES_LABELS = ("auto", "ppr")
TEST_SETS = ("friends", "view")
QUEUES = ("suggested", "degree", "random")


def ego_view(graph: Graph, observer: Any, *, hops: int = 2) -> "EgoView":
    """What `observer` can see: nodes within `hops`, and only the edges that touch a node nearer than that.

    Friends are those linked either way, and only the ranker "auto" looks at direction. The view keeps no
    reference to the rest of the graph, so no ranker can see past it.
    """
    edges, centre = check_graph(graph).undirected, graph.nodes.row(observer, "observer")
    rings = [np.array([centre])]
    for _ in range(check_count("hops", hops)):
        rings.append(np.setdiff1d(edges.around(rings[-1]), np.concatenate(rings[-2:])))
        if not len(rings[-1]):
            break
    if not len(rings[1]):
        raise InputError(f"{graph.why_no_friends(centre)}. Pick another observer.")
    rows, inner = np.sort(np.concatenate(rings)), np.concatenate(rings[:-1])
    starts, entries = edges.entries(inner)
    tails, heads = np.repeat(rows.searchsorted(inner), np.diff(starts)), rows.searchsorted(edges.indices[entries])
    seen = graph.restricted(rows, Adjacency.from_pairs(len(rows), tails, heads, both_ways=True), directed=False)
    arcs = _arcs_touching(graph, inner, rows) if graph.directed else None
    return EgoView(seen, int(rows.searchsorted(centre)), rows.searchsorted(rings[-1]), rows, hops, arcs=arcs)


def _arcs_touching(graph: Graph, inner: np.ndarray, rows: np.ndarray) -> Adjacency:
    """The arcs from or to `inner`, over positions in `rows`."""
    ends = []
    for edges in (graph.following, graph.followers):
        starts, entries = edges.entries(inner)
        ends.append((np.repeat(rows.searchsorted(inner), np.diff(starts)), rows.searchsorted(edges.indices[entries])))
    (followers, their_followed), (followed, their_followers) = ends
    tails, heads = np.concatenate([followers, their_followers]), np.concatenate([their_followed, followed])
    return Adjacency.from_pairs(len(rows), tails, heads)


class EgoView:
    """Made by `ego_view`. `rows` gives each node's row in the graph that it was cut from."""

    def __init__(
        self,
        graph: Graph,
        centre: int,
        outer: np.ndarray,
        rows: np.ndarray,
        hops: int,
        *,
        arcs: Adjacency | None = None,
    ) -> None:
        self.graph, self.centre, self.rows, self.hops = graph, centre, frozen(rows), hops
        self.friend_rows = frozen(graph.following.of(centre).astype(np.int64))
        self.observer: Id = graph.nodes.ids_at([centre])[0]
        self._outer, self._arcs = outer, arcs
        self._unlabelled_scores: dict[tuple[Any, ...], np.ndarray] = {}

    def __repr__(self) -> str:
        sizes = f"{plural(len(self.friend_rows), 'friend')}, {plural(self.graph.n_nodes, 'node')}"
        return (
            f"<{self.hops}-hop view of {self.graph.nodes.describe(self.centre)}: {sizes}, "
            f"{plural(self.graph.n_edges, 'edge')}>"
        )

    @cached_property
    def friends(self) -> tuple[Id, ...]:
        return tuple(self.graph.nodes.ids_at(self.friend_rows))

    def mutual_friends(self, node: Any) -> list[Id]:
        return self.graph.nodes.ids_at(self.mutual_rows(self.view_rows([node])[0]))

    def mutual_rows(self, row: int) -> np.ndarray:
        return np.intersect1d(self.graph.following.of(row), self.friend_rows)

    def rank(
        self,
        method: str = "auto",
        *,
        positives: Any = (),
        negatives: Any = (),
        test: str = "view",
        continue_probability: float = 0.9,
        solver: str = "cg",
        tolerance: float = 1e-6,
    ) -> Ranking:
        """Rank every node but the observer, or with ``test="friends"`` the friends alone.

        "common" and "adamic_adar" count mutual friends. "pagerank" restarts anywhere, and "ppr" at the observer and
        the `positives`, walking on with `continue_probability` (the paper's alpha) until the L1 error is below
        `tolerance`; `solver` is "power", "push" (ink spilling) or the quicker "cg". Only "auto" uses `negatives`.
        """
        yes, no = self.label_rows(positives, negatives)
        walk = {"continue_probability": continue_probability, "solver": solver, "tolerance": tolerance}
        method = check_choice("ranker", method, RANKERS)
        rows = self.test_rows(test)
        scores = self.scores(method, yes, no, **walk)[rows]  # type: ignore[arg-type]
        order, ids_at = best_first(scores), self.graph.nodes.ids_at
        parameters = {
            "observer": self.observer,
            "positives": tuple(ids_at(yes)),
            "negatives": tuple(ids_at(no)),
            "test": test,
        }
        return Ranking(
            nodes=self.graph.nodes,
            rows=rows[order],
            method=method,
            parameters=parameters | (walk if method in ("ppr", "pagerank") else {}),
            columns={"score": scores[order], "friend": self._is_friend[rows[order]]},
            notes=("With no positive label, this only favours well-embedded friends.",)
            * (method == "auto" and not len(yes)),
        )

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
        if method == "auto":
            return self._model.scores(yes, no)
        restart = np.zeros(self.graph.n_nodes)
        restart[np.append(yes, self.centre) if method == "ppr" else slice(None)] = 1
        if method == "ppr":
            return self.walk(restart, continue_probability, solver, tolerance)[0]
        key = (method, continue_probability, solver, tolerance)
        if key not in self._unlabelled_scores:
            is_walk = method == "pagerank"
            scores = (
                self.walk(restart, continue_probability, solver, tolerance)[0]
                if is_walk
                else self._mutual_counts(method)
            )
            self._unlabelled_scores[key] = frozen(scores)
        return self._unlabelled_scores[key]

    def walk(
        self, restart: np.ndarray, continue_probability: float, solver: str, tolerance: float
    ) -> tuple[np.ndarray, int]:
        """PageRank with these restart weights, and the number of edges that the solver visited."""
        go_on = check_range("continue_probability", continue_probability, 0, 0.9999)
        arguments = (restart / restart.sum(), go_on, check_range("tolerance", tolerance, 1e-13, 1))
        solver = check_choice("solver", solver, pagerank.SOLVERS)
        if solver == "cg":
            return pagerank.conjugate_gradients(self._folded, *arguments)
        solve = pagerank.power_iteration if solver == "power" else pagerank.ink_spilling
        return solve(self.graph.following.indptr, self.graph.following.indices, *arguments)

    def suggest(
        self,
        count: int = 1,
        *,
        positives: Any = (),
        negatives: Any = (),
        skipped: Any = (),
        order: str = "suggested",
        random_state: int = 0,
    ) -> list[Id]:
        """The friends to label next: the most informative ("suggested"), by "degree", or at "random"."""
        yes, no = self.label_rows(positives, negatives)
        open_rows = np.setdiff1d(self.friend_rows, np.concatenate([yes, no, self.view_rows(skipped)]))
        order = check_choice("order", order, QUEUES)
        if order == "random":
            worth = np.random.default_rng(random_state).random(self.graph.n_nodes)
        else:
            worth = self.graph.following.degrees() if order == "degree" else self._model.worth_asking(yes, no)
        return self.graph.nodes.ids_at(open_rows[best_first(worth[open_rows], check_count("count", count))])

    def top_positives(self, count: int = 3, *, truth: Any = None) -> list[Id]:
        """The true members of highest degree, as the paper picks its restart set. See `truth_mask` for `truth`."""
        members = self._other_members(truth)
        return self.graph.nodes.ids_at(
            members[best_first(self.graph.following.degrees()[members], check_count("count", count))]
        )

    def random_positives(
        self, count: int = 3, *, truth: Any = None, test: str = "view", random_state: int = 0
    ) -> list[Id]:
        members = np.intersect1d(self._other_members(truth), self.test_rows(test))
        return self.graph.nodes.ids_at(
            np.random.default_rng(random_state).permutation(members)[: check_count("count", count)]
        )

    def evaluate(
        self, ranking: Ranking, truth: Any = None, *, test: str | None = None, paper_protocol: bool = False
    ) -> Roc:
        """Score a ranking on "friends" or the whole "view".

        Labelled nodes are left out. Under `paper_protocol` they count, and in the whole view so does the observer.
        """
        if ranking.nodes is not self.graph.nodes:
            raise InputError("That ranking was made from another view. Rank again with this one.")
        counted, test = np.zeros(self.graph.n_nodes, bool), test or ranking.parameters["test"]
        counted[self.test_rows(test)] = True
        if not paper_protocol:
            counted[self.view_rows(ranking.parameters["positives"] + ranking.parameters["negatives"])] = False
        keep = counted[ranking.rows]
        scores, members = ranking.scores[keep], self.truth_mask(truth)[ranking.rows[keep]]
        if paper_protocol and test == "view":
            scores, members = np.append(ranking.scores[0], scores), np.append(True, members)
        return roc(scores, members)

    def cross_validate(
        self,
        positives: Any,
        negatives: Any,
        *,
        methods: Sequence[str] = tuple(RANKERS),
        test: str = "friends",
        folds: int = 5,
    ) -> dict[str, Roc]:
        """Curves from the user's own labels: each is scored by a ranking made without its fold.

        Scores of different folds are not comparable, so each becomes the share of the test set that it beats.
        """
        yes, no = map(np.sort, self.label_rows(positives, negatives))
        check_enough_labels(len(yes), len(no))
        labelled, is_yes = np.concatenate([yes, no]), np.arange(len(yes) + len(no)) < len(yes)
        folds = min(check_count("folds", folds, 2), len(yes), len(no))
        fold, curves = np.arange(len(labelled)) % folds, {}
        for method in methods:
            check_choice("ranker", method, RANKERS)
            standing = np.empty(len(labelled))
            for held in (fold == number for number in range(folds)) if method in USES_LABELS else [fold >= 0]:
                scores = self.scores(method, labelled[~held & is_yes], labelled[~held & ~is_yes])
                field = np.sort(scores[np.setdiff1d(np.union1d(self.test_rows(test), labelled), labelled[~held])])
                standing[held] = np.mean(
                    [field.searchsorted(scores[labelled[held]], side) for side in ("left", "right")], axis=0
                ) / len(field)
            curves[method] = roc(standing, is_yes)
        return curves

    def truth_mask(self, truth: Any = None) -> np.ndarray:
        """True for each member of a circle: a known community's name, some ids, or by default the observer's own."""
        known, mask = self.graph.truth, np.zeros(self.graph.n_nodes, bool)
        if truth is None:
            own = self.own_communities()
            if not own:
                raise InputError(
                    "The observer is in no known community. Pass truth=, or use cross_validate with labels."
                )
            truth = own[0]
        if isinstance(truth, str | int) and str(truth) not in known:
            raise InputError(
                f"No known community in this view is named {truth!r}. Some are: {', '.join(list(known)[:8])}."
            )
        if isinstance(truth, str | int):
            mask[known[str(truth)]] = True
        else:
            rows = np.array([self.graph.nodes.find_id(node) for node in truth], np.int64)
            mask[rows[rows >= 0]] = True
        return mask

    def own_communities(self) -> list[str]:
        return [name for name, members in self.graph.truth.items() if self.centre in members]

    def test_rows(self, test: str) -> np.ndarray:
        is_friends = check_choice("test set", test, TEST_SETS) == "friends"
        return self.friend_rows if is_friends else np.delete(np.arange(self.graph.n_nodes), self.centre)

    def view_rows(self, nodes: Any) -> np.ndarray:
        try:
            return self.graph.nodes.rows(as_list(nodes))
        except InputError as error:
            if not str(error).startswith("Unknown"):
                raise
            raise InputError(
                f"{error} Only people in the {self.hops}-hop view can be labelled; those outside it cannot."
            ) from None

    def label_rows(self, positives: Any, negatives: Any) -> tuple[np.ndarray, np.ndarray]:
        yes, no = self.view_rows(positives), self.view_rows(negatives)
        for row in np.intersect1d(yes, no)[:1]:
            raise InputError(
                f"Contradictory labels: {self.graph.nodes.describe(row)} is both in and not in the circle. Keep one."
            )
        if self.centre in no:
            raise InputError("The observer is in all of their own circles, and cannot be labelled no.")
        return yes[yes != self.centre], no

    def _other_members(self, truth: Any) -> np.ndarray:
        return np.setdiff1d(np.flatnonzero(self.truth_mask(truth)), self.centre)

    def _mutual_counts(self, method: str) -> np.ndarray:
        edges = self.graph.following
        degrees = edges.degrees()[self.friend_rows]
        worth = np.ones(len(degrees)) if method == "common" else 1 / np.log(np.maximum(degrees, 2))
        return np.bincount(edges.indices[edges.entries(self.friend_rows)[1]], np.repeat(worth, degrees), edges.n_nodes)

    @cached_property
    def _is_friend(self) -> np.ndarray:
        return np.isin(np.arange(self.graph.n_nodes), self.friend_rows)

    @cached_property
    def _folded(self) -> Folded:
        return Folded.of(self.graph.following, np.setdiff1d(np.arange(self.graph.n_nodes), self._outer), self._outer)

    @cached_property
    def _model(self) -> CircleModel:
        outer = np.setdiff1d(self._outer, self.friend_rows)
        inner = np.setdiff1d(self.test_rows("view"), outer)
        follows = None if self._arcs is None else Follows(self._arcs, inner, self.centre)
        return CircleModel(Folded.of(self.graph.following, inner, outer), self.graph.n_nodes, follows)
