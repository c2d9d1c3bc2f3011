"""Comparing accounts with the labelled ones, in each view. Nothing here is fitted."""

from typing import NamedTuple

import numpy as np

from explorer.learning.accounts import Accounts
from explorer.learning.views import SparseView, View

_FEW = 4000  # accounts: up to here all are looked at from the start
_MOST_BY_TERMS = 1500
_AS_GOOD_AS_NOWHERE = 40_000  # a rank
_KNOTS = 48


class Prior(NamedTuple):
    """The first ranking, which knows only the yeses. Each of those has the rank that the others give it.

    `log_size` and `size_doubt` are the mean and the standard deviation of the logarithm of the community's size.
    """

    rows: np.ndarray
    log_ranks: np.ndarray
    log_size: float
    size_doubt: float


class Measured(NamedTuple):
    """Some accounts. `log_ranks` has a row for the first ranking and one for each view, which ranks by the yeses.

    `cosines` has a matrix for each view, with a column for each labelled account.
    """

    log_ranks: np.ndarray
    cosines: list[np.ndarray]
    link_counts: np.ndarray


class Measurer:
    """Measures any accounts for one query. `labelled` are the yeses and then the noes.

    A rank is among all accounts, but only those `near` the yeses and a random `sample` are looked at to tell it.
    """

    def __init__(self, accounts: Accounts, views: list[View], prior: Prior, yes: np.ndarray, no: np.ndarray) -> None:
        self.accounts, self.views, self.yes, self.labelled = accounts, views, yes, np.concatenate([yes, no])
        self.side = side = accounts.side_of(yes)
        ranked = accounts.numbers(prior.rows)
        order = np.argsort(ranked)
        self._unranked = np.log((len(ranked) + min(len(side), _AS_GOOD_AS_NOWHERE)) / 2)  # the middle of the rest
        self._ranked, self._log_ranks = ranked[order], np.minimum(prior.log_ranks[order], self._unranked)
        if len(side) <= _FEW:
            self.near, self.sample = np.arange(side.start, side.stop), np.empty(0, np.int64)
        else:
            by_terms = [view.sharing_rare_terms(yes, _MOST_BY_TERMS) for view in views if isinstance(view, SparseView)]
            near = distinct(np.concatenate([self._ranked, self.labelled, *by_terms]))
            self.near, self.sample = near[(near >= side.start) & (near < side.stop)], accounts.sample(side)
        far = self.sample[~is_among(self.sample, self.near)]
        self.each_far_stands_for = (len(side) - len(self.near)) / max(len(far), 1)
        self._rank_curves = [self._rank_curve(view, far) for view in views]

    def measure(self, some: np.ndarray) -> Measured:
        first, is_ranked = np.full(len(some), self._unranked), is_among(some, self._ranked)
        first[is_ranked] = self._log_ranks[self._ranked.searchsorted(some[is_ranked])]
        log_ranks, cosines = [first], []
        for view, (length, likeness, log_rank) in zip(self.views, self._rank_curves, strict=True):
            cosines.append(view.cosines(some, self.labelled))
            own = cosines[-1][:, : len(self.yes)].sum(axis=1) / length
            log_ranks.append(self._or_first(view, some, np.interp(own, likeness, log_rank), first))
        return Measured(np.array(log_ranks, np.float32), cosines, self.accounts.link_counts[some])

    def measure_labelled(self) -> Measured:
        """Each yes is ranked by its likeness to the other yeses."""
        measured, n_yes = self.measure(self.labelled), len(self.yes)
        for at, (cosines, (_, likeness, log_rank)) in enumerate(zip(measured.cosines, self._rank_curves, strict=True)):
            among = cosines[:n_yes, :n_yes]
            to_others = among.sum(axis=1) - among.diagonal()
            others_length = np.sqrt(np.maximum(among.sum() - 2 * to_others - among.diagonal(), 0))
            ranks = np.interp(to_others / np.maximum(others_length, 1e-6), likeness, log_rank)
            first = measured.log_ranks[0, :n_yes]
            ranks = np.where(others_length > 1e-3, ranks, first)
            measured.log_ranks[at + 1, :n_yes] = self._or_first(self.views[at], self.yes, ranks, first)
            np.fill_diagonal(cosines, 1)  # also where nothing is known of an account
        return measured

    def _or_first(self, view: View, some: np.ndarray, log_ranks: np.ndarray, first: np.ndarray) -> np.ndarray:
        """An empty cell is no evidence against an account: there its first rank stands."""
        return np.where(view.is_known[some] & view.is_known[self.yes].any(), log_ranks, first)

    def _rank_curve(self, view: View, far: np.ndarray) -> tuple[float, np.ndarray, np.ndarray]:
        """The length of the yeses' summed vector, some rising cosines to it, and the log rank at each."""
        length = max(float(np.sqrt(max(view.summed_cosines(self.yes, self.yes).sum(), 0))), 1e-6)
        near, sampled = (np.sort(view.summed_cosines(some, self.yes)) / length for some in (self.near, far))
        likeness = np.unique(np.concatenate([_spaced_from_the_top(near), _spaced_from_the_top(sampled)]))
        ranks = _count_above(near, likeness) + self.each_far_stands_for * _count_above(sampled, likeness)
        return length, likeness, np.log(ranks + 0.5)


def _spaced_from_the_top(rising: np.ndarray) -> np.ndarray:
    return rising[-(len(rising) ** np.linspace(0, 1, _KNOTS)).astype(int)] if len(rising) else rising


def _count_above(rising: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Equal values, such as those of one category, count half."""
    return len(rising) - (rising.searchsorted(values - 1e-5) + rising.searchsorted(values + 1e-5)) / 2


def distinct(numbers: np.ndarray) -> np.ndarray:
    """`np.unique`, which takes several times as long for these sizes."""
    rising = np.sort(numbers)
    return rising[np.diff(rising, prepend=-1) > 0]


def is_among(numbers: np.ndarray, rising: np.ndarray) -> np.ndarray:
    if not len(rising):
        return np.zeros(len(numbers), bool)
    return rising[np.minimum(rising.searchsorted(numbers), len(rising) - 1)] == numbers
