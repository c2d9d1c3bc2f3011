"""Our own ranker, and its choice of whom to label next. docs/friends.md gives the reasoning and the figures."""

from functools import cached_property

import numpy as np

from explorer.ego.follows import Follows
from explorer.ego.pagerank import Folded, outer_sums, solve_inner, spread

_GO_ON = 0.9
_PROBES = 64
_LABEL_NOISE = 0.3
# These weights and exponents were chosen on the Renren, ego-facebook and Facebook100 graphs.
_NEAR_YES, _NEAR_NO, _NEIGHBOURS_VOTE, _EMBEDDED = 0.8, 0.6, 0.6, 0.15
_FIRST_NEAR_NO = 0.7
_BY_BELIEF, _BY_SHARED_CONTACTS, _BY_DEGREE = 1.5, 0.3, 0.15
_FOLLOWS_NO = 0.6  # a no's weight beside a yes's, in a directed view; chosen on ego-twitter


class CircleModel:
    """Works on a view without its observer, who joins every circle to every other and so tells nothing.

    `follows` is given where the view is directed.
    """

    def __init__(self, view: Folded, n_nodes: int, follows: Follows | None = None) -> None:
        self.view, self.n_nodes, self._follows = view, n_nodes, follows
        self._outer_degrees = np.diff(view.outer_indptr)
        self._own_echo = view.leaves + np.bincount(
            view.shared_indices,
            np.repeat(1 / np.diff(view.shared_indptr), np.diff(view.shared_indptr)),
            len(view.inner),
        )
        self._ties = self._from_others(np.ones(len(view.inner)))

    def scores(self, positives: np.ndarray, negatives: np.ndarray) -> np.ndarray:
        """From 0 to 1 for each node of the view. Labelled nodes get the ends."""
        belief = self._belief(positives, negatives)
        support = outer_sums(self.view, self._vouching(belief)) / np.sqrt(self._outer_degrees)
        scores = np.zeros(self.n_nodes)
        scores[self.view.inner], scores[self.view.outer] = belief, 0.99 * support / support.max(initial=1e-12)
        scores[positives], scores[negatives] = 1, 0
        return scores

    def worth_asking(self, positives: np.ndarray, negatives: np.ndarray) -> np.ndarray:
        """For each node, how much its label would lower a Gaussian process's doubt about the undecided nodes."""
        belief, places = self._belief(positives, negatives), self._places
        known = places[np.isin(self.view.inner, np.concatenate([positives, negatives]))]
        doubt = np.linalg.inv(np.eye(_PROBES) + known.T @ known / _LABEL_NOISE)
        reach, undecided = places @ doubt, (places.T * (belief * (1 - belief))) @ places
        gain = ((reach @ undecided) * reach).sum(axis=1) / ((reach * places).sum(axis=1) + _LABEL_NOISE)
        worth = np.zeros(self.n_nodes)
        worth[self.view.inner] = gain * belief  # a yes teaches more than a no, which may be any other circle
        return worth

    def _vouching(self, belief: np.ndarray) -> np.ndarray:
        """How much each friend speaks for their contacts: more, if other likely members know many of those too."""
        view = self.view
        from_others = np.repeat(outer_sums(view, belief), self._outer_degrees) - belief[view.outer_indices]
        contacts = np.bincount(view.outer_indices, minlength=len(belief))
        shared = np.bincount(view.outer_indices, from_others.clip(0, 1), len(belief)) / (contacts + 5)
        return belief**_BY_BELIEF * (shared + 0.02) ** _BY_SHARED_CONTACTS * view.degrees**_BY_DEGREE

    def _belief(self, positives: np.ndarray, negatives: np.ndarray) -> np.ndarray:
        view = self.view
        is_yes, is_no = np.isin(view.inner, positives), np.isin(view.inner, negatives)
        free = ~(is_yes | is_no)
        if not free.any():
            return is_yes.astype(float)

        def standard(values: np.ndarray) -> np.ndarray:
            spread = values[free].std()
            return (values - values[free].mean()) / spread if spread > 1e-9 else np.zeros(len(values))

        def nearness(labelled: np.ndarray) -> np.ndarray:
            """PageRank over degree, relative to its mean: the raw rank mostly measures popularity."""
            restart = np.zeros(self.n_nodes)
            restart[labelled] = 1 / max(len(labelled), 1)
            rank = solve_inner(view, restart, _GO_ON, 1e-5)[0]
            return standard(np.log(rank / (np.average(rank[free], weights=view.degrees[free]) + 1e-15) + 0.05))

        def chance(evidence: np.ndarray) -> np.ndarray:
            return np.where(free, 1 / (1 + np.exp(-2 * np.clip(evidence, -12, 12))), is_yes)

        def likeness(follows: Follows, is_labelled: np.ndarray) -> np.ndarray:
            return standard(sum(weight * standard(sign) for weight, sign in follows.signs(is_labelled)))  # type: ignore[arg-type]

        trust_in_no = len(negatives) / (len(negatives) + 3)
        if self._follows is not None and is_yes.any():
            against = _FOLLOWS_NO * trust_in_no * likeness(self._follows, is_no) if is_no.any() else 0
            return chance(likeness(self._follows, is_yes) - against)
        near_yes, near_no = nearness(positives), nearness(negatives) * trust_in_no
        first = chance(near_yes - _FIRST_NEAR_NO * near_no)
        neighbours_vote = standard((self._from_others(first) + 0.5 * first.mean()) / (self._ties + 0.5))
        embedded = standard(np.log((np.diff(view.indptr) + 1) / view.degrees))
        return chance(
            _NEAR_YES * near_yes - _NEAR_NO * near_no + _NEIGHBOURS_VOTE * neighbours_vote + _EMBEDDED * embedded
        )

    def _from_others(self, values: np.ndarray) -> np.ndarray:
        return np.maximum(spread(self.view, values, 1.0, 1.0) - self._own_echo * values, 0)

    @cached_property
    def _places(self) -> np.ndarray:
        """Unit vectors that are alike for nodes of one circle: random values, smoothed over the ties."""
        places = np.random.default_rng(0).random((_PROBES, len(self.view.inner))) + 1
        for _ in range(2):
            places = np.array([(self._from_others(probe) + 0.75) / (self._ties + 0.5) for probe in places])
        places -= places.mean(axis=1, keepdims=True) if places.size else 0
        return (places / (np.linalg.norm(places, axis=0) + 1e-12)).T
