"""The first ranking of one person's friends, from the yeses alone. docs/friends.md gives the reasoning."""

import numpy as np

from explorer.ego.follows import Follows
from explorer.ego.pagerank import Folded, outer_sums, solve_inner, spread

_GO_ON = 0.9
# These weights and exponents were chosen on the Renren, ego-facebook and Facebook100 graphs.
_NEAR_YES, _NEIGHBOURS_VOTE, _EMBEDDED = 0.8, 0.6, 0.15
_BY_BELIEF, _BY_SHARED_CONTACTS, _BY_DEGREE = 1.5, 0.3, 0.15


class FirstRanking:
    """Works on a view without its observer, who joins every circle to every other and so tells nothing.

    `follows` is given where the view is directed. Arrays have a cell for each of ``view.inner``.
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

    def belief(self, positives: np.ndarray) -> np.ndarray:
        """From 0 to 1. `positives` are rows of the view, and have a belief of 1."""
        view = self.view
        is_yes = np.isin(view.inner, positives)
        if is_yes.all():
            return is_yes.astype(float)

        def standard(values: np.ndarray) -> np.ndarray:
            deviation = values[~is_yes].std()
            return (values - values[~is_yes].mean()) / deviation if deviation > 1e-9 else np.zeros(len(values))

        def chance(evidence: np.ndarray) -> np.ndarray:
            return np.where(is_yes, 1, 1 / (1 + np.exp(-2 * np.clip(evidence, -12, 12))))

        if self._follows is not None and is_yes.any():
            signs = [weight * standard(sign) for weight, sign in self._follows.signs(is_yes)]
            return chance(standard(np.sum(signs, axis=0)))
        restart = np.zeros(self.n_nodes)
        restart[positives] = 1 / max(len(positives), 1)
        rank = solve_inner(view, restart, _GO_ON, 1e-5)[0]  # over degree: PageRank itself mostly measures popularity
        near = standard(np.log(rank / (np.average(rank[~is_yes], weights=view.degrees[~is_yes]) + 1e-15) + 0.05))
        first = chance(near)
        neighbours_vote = standard((self._from_others(first) + 0.5 * first.mean()) / (self._ties + 0.5))
        embedded = standard(np.log((np.diff(view.indptr) + 1) / view.degrees))
        return chance(_NEAR_YES * near + _NEIGHBOURS_VOTE * neighbours_vote + _EMBEDDED * embedded)

    def of_outer_ring(self, belief: np.ndarray) -> np.ndarray:
        """A score below 1 for each of ``view.outer``, from the friends who speak for them.

        A friend speaks more for their contacts if other likely members know many of those too.
        """
        view = self.view
        from_others = np.repeat(outer_sums(view, belief), self._outer_degrees) - belief[view.outer_indices]
        contacts = np.bincount(view.outer_indices, minlength=len(belief))
        shared = np.bincount(view.outer_indices, from_others.clip(0, 1), len(belief)) / (contacts + 5)
        vouching = belief**_BY_BELIEF * (shared + 0.02) ** _BY_SHARED_CONTACTS * view.degrees**_BY_DEGREE
        support = outer_sums(view, vouching) / np.sqrt(self._outer_degrees)
        return 0.99 * support / support.max(initial=1e-12)

    def _from_others(self, values: np.ndarray) -> np.ndarray:
        return np.maximum(spread(self.view, values, 1.0, 1.0) - self._own_echo * values, 0)
