"""The h-hop view of one observer, and ranking it."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from explorer.ego.circles import circle_table, membership_table
from explorer.ego.labels import Labels
from explorer.ego.rankers import RANKERS, Rankers
from explorer.ego.validation import cross_validated
from explorer.ego.view_data import ViewData
from explorer.errors import InputError, check_choice, check_count, check_kind, check_size, plural
from explorer.graph.adjacency import Adjacency
from explorer.graph.graph import Graph, check_graph, restricted, weights_ignored, why_no_friends
from explorer.graph.results import Ranking, best_first
from explorer.graph.types import Circle, Id, NodeRef, NodeRefs
from explorer.measures.roc import Roc, check_enough_labels, roc
from explorer.runtime.released import keep_released, moved_to

if TYPE_CHECKING:
    import pandas as pd

_NO_POSITIVE = "With no yes, this only favours well-embedded friends."
QUEUES = ("suggested", "degree", "random")


def ego_view(graph: Graph, observer: NodeRef, *, hops: int = 2) -> "EgoView":
    """What one person can see: the nodes within some hops, and the edges that touch a node nearer than that.

    Friends are those linked either way, and only the ranker "auto" looks at direction.

    Parameters
    ----------
    graph
        The graph.
    observer
        That person's id or name.
    hops
        How far they see.

    Returns
    -------
    EgoView
        A copy that holds nothing from beyond the view, so no ranker can see past it.

    References
    ----------
    Hu and Lau, *Localized Algorithm of Community Detection on Large-Scale Decentralized Social Networks*.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.ego_view(ex.datasets.karate(), 17).friends
    (6, 7)
    """
    edges, centre = check_graph(graph).undirected, graph.nodes.row(observer, "observer")
    rings = [np.array([centre])]
    for _ in range(check_count("hops", hops)):
        rings.append(np.setdiff1d(edges.around(rings[-1]), np.concatenate(rings[-2:])))
        if not len(rings[-1]):
            break
    if not len(rings[1]):
        raise InputError(f"{why_no_friends(graph, centre)}. Pick another observer.")
    rows, inner = np.sort(np.concatenate(rings)), np.concatenate(rings[:-1])
    starts, entries = edges.entries(inner)
    tails, heads = np.repeat(rows.searchsorted(inner), np.diff(starts)), rows.searchsorted(edges.indices[entries])
    seen = restricted(graph, rows, Adjacency.from_pairs(len(rows), tails, heads, both_ways=True), directed=False)
    arcs = _arcs_touching(graph, inner, rows) if graph.directed else None
    centre, outer = int(rows.searchsorted(centre)), rows.searchsorted(rings[-1])
    return EgoView(seen, centre, outer, rows, hops, arcs=arcs, notes=weights_ignored(graph))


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
    """One person's view of the graph, in which their friends can be sorted into circles. Make one with `ego_view`.

    Attributes
    ----------
    observer
        That person's id.
    graph
        The view as an undirected graph.
    hops
        How far it reaches.

    Examples
    --------
    >>> import explorer as ex
    >>> view = ex.ego_view(ex.datasets.karate(), 1)
    >>> len(view.friends), view.graph.n_nodes
    (16, 26)
    """

    def __init__(self, graph: Graph, centre: int, outer: np.ndarray, rows: np.ndarray, hops: int, **more: Any) -> None:
        self.data = ViewData(graph, centre, outer, rows, hops, **more)
        self.graph, self.observer, self.hops = graph, self.data.observer, self.data.hops
        self.rankers = Rankers(self.data)

    def __repr__(self) -> str:
        sizes = f"{plural(len(self.data.friend_rows), 'friend')}, {plural(self.graph.n_nodes, 'node')}"
        return (
            f"<{self.hops}-hop view of {self.graph.nodes.describe(self.data.centre)}: {sizes}, "
            f"{plural(self.graph.n_edges, 'edge')}>"
        )

    @cached_property
    def friends(self) -> tuple[Id, ...]:
        """The ids of the observer's friends."""
        return tuple(self.graph.nodes.ids_at(self.data.friend_rows))

    def mutual_friends(self, node: NodeRef) -> list[Id]:
        """The friends that the observer shares with someone in the view.

        Parameters
        ----------
        node
            Its id or name.

        Returns
        -------
        list[Id]
            Their ids.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.ego_view(ex.datasets.karate(), 1).mutual_friends(17)
        [6, 7]
        """
        return self.graph.nodes.ids_at(self.data.mutual_rows(self.data.view_rows([node])[0]))

    def rank(
        self,
        method: str = "auto",
        *,
        positives: NodeRefs = (),
        negatives: NodeRefs = (),
        test: str = "view",
        continue_probability: float = 0.9,
        solver: str = "cg",
        tolerance: float = 1e-6,
    ) -> Ranking:
        """Rank people by how likely they are to be in a circle.

        Parameters
        ----------
        method
            "auto" learns from yes and no. "common" and "adamic_adar" count mutual friends. "pagerank" restarts
            anywhere, and "ppr" at the observer and the `positives`.
        positives
            Those known to be in the circle.
        negatives
            Those known to be outside it. Only "auto" uses them.
        test
            "friends" sorts the friends; "view" ranks everyone in view.
        continue_probability
            The chance that a walk goes on: the paper's alpha.
        solver
            "power", "push" (ink spilling) or the quicker "cg".
        tolerance
            The L1 error at which the solver stops.

        Returns
        -------
        Ranking
            Everyone in the test set, best first.

        References
        ----------
        Hu and Lau, *Localized Algorithm of Community Detection on Large-Scale Decentralized Social Networks*.

        Examples
        --------
        >>> import explorer as ex
        >>> sorted(ex.ego_view(ex.datasets.karate(), 1).rank(positives=[5, 6], test="friends")[:4])
        [5, 6, 7, 11]
        """
        yes, no = self.data.label_rows(positives, negatives)
        walk = {"continue_probability": continue_probability, "solver": solver, "tolerance": tolerance}
        method = check_choice("ranker", method, RANKERS)
        rows = self.data.test_rows(test)
        scores = self.rankers.scores(method, yes, no, **walk)[rows]  # type: ignore[arg-type]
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
            columns={"score": scores[order], "friend": np.isin(rows[order], self.data.friend_rows)},
            notes=((_NO_POSITIVE,) if method == "auto" and not len(yes) else ()) + self.data.notes,
        )

    def suggest(
        self,
        count: int | None = None,
        *,
        size: int | None = None,
        positives: NodeRefs = (),
        negatives: NodeRefs = (),
        skipped: NodeRefs = (),
        order: str = "suggested",
        random_state: int = 0,
    ) -> list[Id]:
        """The friends to label next.

        Parameters
        ----------
        count
            An older name for `size`.
        size
            How many; 1 by default.
        positives
            Those known to be in the circle.
        negatives
            Those known to be outside it.
        skipped
            Friends not to ask about.
        order
            "suggested" takes those whose label would teach most, as `Community.suggest` does.
            The others are "degree" and "random".
        random_state
            Fixes any random choices.

        Returns
        -------
        list[Id]
            Their ids.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.ego_view(ex.datasets.karate(), 1).suggest(size=2, positives=[5], order="degree")
        [3, 2]
        """
        yes, no = self.data.label_rows(positives, negatives)
        open_rows = np.setdiff1d(self.data.friend_rows, np.concatenate([yes, no, self.data.view_rows(skipped)]))
        order, size = check_choice("order", order, QUEUES), check_size(size, "count", count, 1)
        if order == "suggested":
            return self.graph.nodes.ids_at(self.rankers.model.questions(yes, no, open_rows, size))
        if order == "random":
            worth = np.random.default_rng(random_state).random(self.graph.n_nodes)
        else:
            worth = self.graph.following.degrees()
        return self.graph.nodes.ids_at(open_rows[best_first(worth[open_rows], size)])

    def circles(self, labels: Labels, *, method: str = "auto") -> "pd.DataFrame":
        """All the observer's circles as one table. Those without a label are placed by the sharp drop in the scores.

        Parameters
        ----------
        labels
            Your answers.
        method
            As in `rank`.

        Returns
        -------
        DataFrame
            For each circle and friend: circle, id, name, member ("in" or "out"), and by ("label" or "prediction").

        Examples
        --------
        >>> import explorer as ex
        >>> labels = ex.Labels("club.labels")
        >>> labels.set(17, 6, "yes", circle="Close")
        >>> ex.ego_view(ex.datasets.karate(), 17).circles(labels).head(1)
          circle  id name member     by
        0  Close   6    6     in  label
        """
        check_kind("labels", labels, Labels, "a Labels")
        tables = []
        for circle in labels.circles(self.observer):
            yes, no = (
                [node for node in labels.get(self.observer, answer, circle=circle) if node in self.graph]
                for answer in ("yes", "no")
            )
            ranking = self.rank(method, positives=yes, negatives=no, test="friends")
            tables.append(circle_table(circle, ranking, *self.data.label_rows(yes, no)))
        return membership_table(tables)

    def top_positives(
        self, count: int | None = None, *, size: int | None = None, truth: Circle | None = None
    ) -> list[Id]:
        """A known circle's members of highest degree, as the paper picks its restart set.

        Parameters
        ----------
        count
            An older name for `size`.
        size
            How many; 3 by default.
        truth
            The circle: a known community's name, or its members' ids. By default, the observer's own community.

        Returns
        -------
        list[Id]
            Their ids.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.ego_view(ex.datasets.karate(), 1).top_positives(size=2)
        [3, 2]
        """
        members = self._other_members(truth)
        return self.graph.nodes.ids_at(
            members[best_first(self.graph.following.degrees()[members], check_size(size, "count", count, 3))]
        )

    def random_positives(
        self,
        count: int | None = None,
        *,
        size: int | None = None,
        truth: Circle | None = None,
        test: str = "view",
        random_state: int = 0,
    ) -> list[Id]:
        """Some of a known circle's members, drawn at random.

        Parameters
        ----------
        count
            An older name for `size`.
        size
            How many; 3 by default.
        truth
            The circle: a known community's name, or its members' ids. By default, the observer's own community.
        test
            Draw from the "friends" or the whole "view".
        random_state
            Fixes any random choices.

        Returns
        -------
        list[Id]
            Their ids.

        Examples
        --------
        >>> import explorer as ex
        >>> len(ex.ego_view(ex.datasets.karate(), 1).random_positives(size=2))
        2
        """
        members = np.intersect1d(self._other_members(truth), self.data.test_rows(test))
        return self.graph.nodes.ids_at(
            np.random.default_rng(random_state).permutation(members)[: check_size(size, "count", count, 3)]
        )

    def evaluate(
        self, ranking: Ranking, truth: Circle | None = None, *, test: str | None = None, paper_protocol: bool = False
    ) -> Roc:
        """Score a ranking against a known circle. Labelled nodes are left out.

        Parameters
        ----------
        ranking
            One that `rank` of this view made.
        truth
            The circle: a known community's name, or its members' ids. By default, the observer's own community.
        test
            "friends" or "view". By default, what the ranking was made for.
        paper_protocol
            Count labelled nodes too and, in the whole view, the observer, as the paper does.

        Returns
        -------
        Roc
            The curve, with its ``auc``.

        Examples
        --------
        >>> import explorer as ex
        >>> view = ex.ego_view(ex.datasets.karate(), 1)
        >>> view.evaluate(view.rank(positives=[5, 6], test="friends"), [5, 6, 7, 11]).auc
        1.0
        """
        if not isinstance(ranking, Ranking):
            raise InputError(f"evaluate needs what rank() gave, not {type(ranking).__name__}.")
        if not ranking.nodes.are_the_same_as(self.graph.nodes) or "positives" not in ranking.parameters:
            raise InputError("That ranking was made from another view. Rank again with this one.")
        counted, test = np.zeros(self.graph.n_nodes, bool), test or ranking.parameters["test"]
        counted[self.data.test_rows(test)] = True
        if not paper_protocol:
            counted[self.data.view_rows(ranking.parameters["positives"] + ranking.parameters["negatives"])] = False
        keep = counted[ranking.rows]
        scores, members = ranking.scores[keep], self.truth_mask(truth)[ranking.rows[keep]]
        if paper_protocol and test == "view":
            scores, members = np.append(ranking.scores[0], scores), np.append(True, members)
        return roc(scores, members)

    def cross_validate(
        self,
        positives: NodeRefs,
        negatives: NodeRefs,
        *,
        methods: Sequence[str] = tuple(RANKERS),
        test: str = "friends",
        folds: int = 5,
    ) -> dict[str, Roc]:
        """Score rankers on your own labels, each label by a ranking made without its fold.

        Scores of different folds are not comparable, so each becomes the share of the test set that it beats.

        Parameters
        ----------
        positives
            Those known to be in the circle.
        negatives
            Those known to be outside it. It takes three of each kind.
        methods
            Names for `rank`.
        test
            "friends" sorts the friends; "view" ranks everyone in view.
        folds
            Into how many parts the labels are split.

        Returns
        -------
        dict[str, Roc]
            A curve for each method.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.ego_view(ex.datasets.karate(), 1).cross_validate([5, 6, 7], [2, 3, 4])["auto"].auc
        1.0
        """
        yes, no = map(np.sort, self.data.label_rows(positives, negatives))
        check_enough_labels(len(yes), len(no))
        folds = min(check_count("folds", folds, 2), len(yes), len(no))
        names = [check_choice("ranker", method, RANKERS) for method in methods]
        return {
            method: cross_validated(self.data, self.rankers, method, yes, no, test=test, folds=folds)
            for method in names
        }

    def truth_mask(self, truth: Circle | None = None) -> np.ndarray:
        """Who in the view belongs to a known circle.

        Parameters
        ----------
        truth
            The circle: a known community's name, or its members' ids. By default, the observer's own community.

        Returns
        -------
        ndarray
            True or false for each of ``graph.ids``.

        Examples
        --------
        >>> import explorer as ex
        >>> int(ex.ego_view(ex.datasets.karate(), 1).truth_mask([5, 6, 7]).sum())
        3
        """
        return self.data.truth_mask(truth)

    def own_communities(self) -> list[str]:
        """The known communities that the observer is in.

        Returns
        -------
        list[str]
            Their names.

        Examples
        --------
        >>> import explorer as ex
        >>> len(ex.ego_view(ex.datasets.karate(), 1).own_communities())
        1
        """
        return self.data.own_communities()

    def _other_members(self, truth: Circle | None) -> np.ndarray:
        return np.setdiff1d(np.flatnonzero(self.truth_mask(truth)), self.data.centre)


keep_released(
    EgoView,
    **moved_to("data.", "centre friend_rows label_rows mutual_rows rows test_rows view_rows"),
    **moved_to("rankers.", "scores walk"),
)
