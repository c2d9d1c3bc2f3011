"""Whom to ask about: where an answer teaches most, and a person can give it."""

import numpy as np

from explorer.graph.nodes import Nodes
from explorer.graph.results import best_first
from explorer.learning.posterior import Posterior
from explorer.runtime.threads import one_blas_thread

_CONTENDERS = 192
_ANSWER_NOISE = 1.5  # an answer tells as much of the latent value as a reading of it with this variance
_FAME, _NAMELESS = 0.15, 0.5
_ASK_AT, _ABOUT_EQUAL, _BOLDER = 0.45, 0.04, 0.75


def recognisability(nodes: Nodes, rows: np.ndarray) -> np.ndarray:
    """Up to 1. A well-known account is easier to judge, and one that has no name where others do is harder."""
    fame = np.log(nodes.popularity[rows] + 2.0)
    has_name = True if nodes.names is None else nodes.names.take(rows).is_valid().to_numpy(zero_copy_only=False)
    return (fame / fame.max(initial=1)) ** _FAME * np.where(has_name, 1, _NAMELESS)


def most_telling(posterior: Posterior, is_open: np.ndarray, count: int) -> np.ndarray:
    """Positions among the posterior's candidates, of those that are open to a question.

    An answer is worth what it would tell of the undecided accounts, inside the cut or outside, itself among them. Each
    next question is chosen as if those before it had been answered, so that they differ.
    """
    chances, accounts = posterior.chances, posterior.accounts
    places = np.flatnonzero(is_open)
    doubt = chances[places] * (1 - chances[places])
    if not len(places):
        return places
    # The contenders stand for all the undecided, so they are drawn in proportion to the doubt about each.
    steps = (np.arange(_CONTENDERS) + 0.5) / _CONTENDERS * doubt.sum()
    drawn, stands_for = np.unique(doubt.cumsum().searchsorted(steps).clip(max=len(places) - 1), return_counts=True)
    stands_for = np.maximum(stands_for * doubt.sum() / _CONTENDERS, doubt[drawn])
    some = posterior.candidates[places[drawn]]
    with one_blas_thread():
        cosines = [view.cosines(some, some) for view in posterior.measurer.views]
        covariance = posterior.model.covariance_among(posterior.measurer.measure(some), cosines).astype(float)
        np.fill_diagonal(covariance, posterior.variances[places[drawn]])
        appeal = recognisability(accounts.nodes, some) * np.sqrt(doubt[drawn])
        chosen: list[int] = []
        for _ in range(min(count, len(some))):
            variances = np.maximum(covariance.diagonal(), 0)
            worth = _settled_by_each(covariance, variances, stands_for) * appeal
            worth[chosen] = -1
            chosen.append(int(worth.argmax()))
            told = covariance[chosen[-1]].copy()
            covariance -= np.outer(told, told) / (variances[chosen[-1]] + _ANSWER_NOISE)
    rest = np.delete(np.arange(len(places)), drawn[chosen]) if count > len(chosen) else drawn[:0]
    return places[np.concatenate([drawn[chosen], rest[best_first(doubt[rest], count - len(chosen))]])]


def _settled_by_each(covariance: np.ndarray, variances: np.ndarray, stands_for: np.ndarray) -> np.ndarray:
    """How much of the doubt about the undecided an answer would remove, counted in accounts."""
    of_others = covariance**2 / (1 + variances) / (variances + _ANSWER_NOISE)[:, None]
    np.fill_diagonal(of_others, 0)
    return of_others @ stands_for + (variances + 1e-3) / (1 + variances)


def most_doubtful(chances: np.ndarray, ease: np.ndarray, count: int, n_yes: int = 0) -> list[int]:
    """Positions to ask about before the first no. The first is the most in doubt, and the others lie to either side.

    Only a no can show where the community ends, so with each further yes it asks further out. Of accounts about equally
    in doubt it takes the easiest to judge.
    """
    is_open, chosen = np.ones(len(chances), bool), []
    bolder = _BOLDER ** min(max(n_yes - 3, 0), 10)
    for turn in range(min(count, len(chances))):
        aim = _ASK_AT + 0.6 * ((0.5 + turn * 0.618) % 1 - 0.5)  # golden steps spread evenly for any count
        aim *= bolder
        gaps = np.where(is_open, np.abs(chances - aim), np.inf)
        near = np.flatnonzero(gaps <= gaps.min() + _ABOUT_EQUAL * bolder)
        chosen.append(int(near[ease[near].argmax()]))
        is_open[chosen[-1]] = False
    return chosen
