"""What direction adds to a view: friends are alike if the same people follow them, or they follow the same people."""

from functools import cached_property

import numpy as np

from explorer.graph.adjacency import Adjacency

# Fitted by logistic regression on a third of the ego-twitter egos, and rounded.
_SAME_FOLLOWERS, _SAME_FOLLOWED = 0.62, 0.12
_LIKE_EVERYONE = (-0.18, -0.07)  # by followers, and by whom they follow: being like everyone is no sign of a circle
_WALK, _SAME_THEMES = 0.28, 0.5
_THEMES = 8
_GO_ON, _WALK_STEPS = 0.8, 20
_MOST_FOR_WALK = 3000  # friends; it needs every pair's likeness


class Follows:
    """`arcs` are the view's, and `inner` its rows to be ranked. Vectors have a cell for each of `inner`."""

    def __init__(self, arcs: Adjacency, inner: np.ndarray, centre: int) -> None:
        from scipy.sparse import diags_array, eye_array

        is_other = np.arange(arcs.n_nodes) != centre
        self._profiles = []  # unit rows: each node's followers, and then whom it follows, both with itself
        for edges in (arcs.reversed(), arcs):
            profile = (edges.matrix() + eye_array(arcs.n_nodes, format="csr"))[inner]
            profile = profile @ diags_array(is_other / np.log(2 + profile.sum(axis=0)))  # the choosy say more
            self._profiles.append(diags_array(1 / np.sqrt(profile.power(2).sum(axis=1) + 0.5)) @ profile)

    def signs(self, is_labelled: np.ndarray) -> list[tuple[float, np.ndarray]]:
        """Weights, and for each a measure of how like the labelled nodes each node is."""
        labelled, everyone = is_labelled / is_labelled.sum(), np.full(len(is_labelled), 1 / len(is_labelled))
        signs = []
        weights = zip(self._profiles, (_SAME_FOLLOWERS, _SAME_FOLLOWED), _LIKE_EVERYONE, strict=True)
        for profile, weight, common_weight in weights:
            signs.append((weight, np.sqrt(profile @ (profile.T @ labelled))))
            signs.append((common_weight, np.log(profile @ (profile.T @ everyone))))
        signs.append((_SAME_THEMES, self._themes @ (self._themes.T @ labelled)))
        if len(labelled) <= _MOST_FOR_WALK:
            signs.append((_WALK, self._walk(labelled, ~is_labelled)))
        return signs

    def _walk(self, labelled: np.ndarray, is_free: np.ndarray) -> np.ndarray:
        """PageRank over strength, along the strongest likenesses. It reaches members who resemble no labelled one."""
        strength = self._likeness.sum(axis=1) + 1e-6
        rank = start = (labelled / np.sqrt(strength)).astype(np.float32)
        for _ in range(_WALK_STEPS):
            rank = start + _GO_ON * (self._likeness @ rank) / strength
        return np.log(rank / (rank[is_free].mean() + 1e-30) + 0.1)

    @cached_property
    def _themes(self) -> np.ndarray:
        """Unit rows in the few directions along which the profiles differ most, which smooths over chance gaps."""
        from scipy.sparse import hstack
        from sklearn.utils.extmath import randomized_svd

        profiles = hstack([self._profiles[0], 0.7 * self._profiles[1]], format="csr")
        directions, lengths, _ = randomized_svd(profiles, min(_THEMES, *profiles.shape), random_state=0)
        places = directions * lengths
        return places / (np.linalg.norm(places, axis=1, keepdims=True) + 1e-9)

    @cached_property
    def _likeness(self) -> np.ndarray:
        by_followers, by_followed = ((own @ own.T).astype(np.float32).toarray() for own in self._profiles)
        likeness = (by_followers + 0.5 * by_followed) ** 4
        np.fill_diagonal(likeness, 0)
        return likeness
