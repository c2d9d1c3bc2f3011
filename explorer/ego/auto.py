"""`auto` among one person's friends: their first ranking and, once there is a no, the learner that the Map uses."""

from functools import partial

import numpy as np

from explorer.ego.first_ranking import FirstRanking
from explorer.graph.adjacency import Adjacency
from explorer.graph.graph import Graph
from explorer.graph.results import best_first
from explorer.learning.accounts import Accounts, links_of_audiences
from explorer.learning.embeddings import Links
from explorer.learning.measuring import Prior
from explorer.learning.posterior import Posterior
from explorer.learning.questions import most_doubtful, most_telling, recognisability

_FOLDS = 3  # in which the yeses are left out, to rank each by the others
_USUAL_SHARE, _SIZE_DOUBT = 0.3, 0.7  # of a circle among the friends, as in `Prior`


class CircleModel:
    """Labels are rows of the view. `arcs` are its directed edges, if it has any."""

    def __init__(self, first: FirstRanking, graph: Graph, centre: int, arcs: Adjacency | None) -> None:
        self._first, self._inner = first, first.view.inner
        links = partial(_links, graph.following, arcs, self._inner, centre)
        self._accounts = Accounts(graph.nodes.take(self._inner), self._inner, first.view.degrees - 1, links)

    def scores(self, yes: np.ndarray, no: np.ndarray) -> np.ndarray:
        """From 0 to 1 for each node of the view. Labelled nodes get the ends."""
        view, scores = self._first.view, np.zeros(self._first.n_nodes)
        scores[view.inner] = self._belief(yes, no)
        scores[yes], scores[no] = 1, 0
        scores[view.outer] = self._first.of_outer_ring(scores[view.inner])
        scores[yes], scores[no] = 1, 0
        return scores

    def questions(self, yes: np.ndarray, no: np.ndarray, open_rows: np.ndarray, count: int) -> np.ndarray:
        """Those of the `open_rows`, which are friends, whose label would teach most."""
        asked = open_rows[:0]
        if (posterior := self.posterior(yes, no)) is not None:
            rows = self._inner[posterior.candidates]
            asked = rows[most_telling(posterior, np.isin(rows, open_rows), count)]
        numbers = self._accounts.numbers(np.setdiff1d(open_rows, asked))
        if len(asked) == count:
            return asked
        belief, ease = self._belief(yes, no)[numbers], recognisability(self._accounts.nodes, numbers)
        # Until someone is labelled yes, the likeliest member teaches most.
        more = most_doubtful(belief, ease, count - len(asked)) if len(yes) else best_first(belief * ease, count)
        return np.concatenate([asked, self._inner[numbers[more]]])

    def _belief(self, yes: np.ndarray, no: np.ndarray) -> np.ndarray:
        if (posterior := self.posterior(yes, no)) is not None:
            return posterior.predict(np.arange(len(self._inner))).chances.astype(float)
        belief = self._first.belief(yes)
        # With no friend labelled yes there is nothing to fit, but a no still speaks against its own circle.
        return belief * (1 - self._first.belief(no) / 2) if len(no) else belief

    def posterior(self, yes: np.ndarray, no: np.ndarray) -> Posterior | None:
        """None until a friend is labelled yes and another no."""
        numbers_yes, numbers_no = (self._accounts.numbers(np.sort(rows)) for rows in (yes, no))
        if not len(numbers_yes) or not len(numbers_no):
            return None
        return Posterior(
            self._accounts, self._prior(np.sort(yes), numbers_yes), numbers_yes, numbers_no, among_friends=True
        )

    def _prior(self, yes: np.ndarray, numbers: np.ndarray) -> Prior:
        log_ranks = _log_ranks(self._first.belief(yes), numbers)
        log_ranks[numbers] = 0
        for fold in range(min(_FOLDS, len(numbers)) if len(numbers) > 1 else 0):
            held_out = numbers[fold::_FOLDS]
            belief = self._first.belief(np.setdiff1d(yes, self._inner[held_out]))
            log_ranks[held_out] = _log_ranks(belief, np.setdiff1d(numbers, held_out))[held_out]
        return Prior(self._inner, log_ranks, float(np.log(_USUAL_SHARE * len(self._inner) + 1)), _SIZE_DOUBT)


def _log_ranks(belief: np.ndarray, labelled: np.ndarray) -> np.ndarray:
    """Among those that are not labelled. Equal beliefs share their middle rank."""
    falling = np.sort(-np.delete(belief, labelled))
    return np.log((falling.searchsorted(-belief, "left") + falling.searchsorted(-belief, "right")) / 2 + 1)


def _links(edges: Adjacency, arcs: Adjacency | None, inner: np.ndarray, centre: int) -> Links:
    """Friends are alike if they know the same people, themselves included. The observer is left out."""
    from scipy.sparse import eye_array, hstack

    itself, others = eye_array(edges.n_nodes, format="csr"), np.delete(np.arange(edges.n_nodes), centre)
    ways = [edges] if arcs is None else [arcs.reversed(), arcs]
    profiles = hstack([(way.matrix() + itself)[inner][:, others] for way in ways], format="csr", dtype=np.float32)
    profiles = profiles[:, np.flatnonzero(np.bincount(profiles.indices, minlength=profiles.shape[1]) > 1)]
    if arcs is not None:  # there the members of a circle often share followers, and do not follow each other
        return links_of_audiences(profiles)
    return Links(profiles, edges.among(inner).matrix().astype(np.float32).dot)
