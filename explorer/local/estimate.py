"""What the answers of a spot check say about a list."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from explorer.errors import plural
from explorer.local.rank_bands import Bands
from explorer.local.recall_model import recall_interval

_TAIL = 0.05  # on each side of a 90% interval


class Interval(NamedTuple):
    low: float
    best: float
    high: float


@dataclass(frozen=True)
class Estimate:
    """How good a list is, by a `SpotCheck`. As text it is a sentence that can be cited.

    Attributes
    ----------
    precision
        The share of the list that belongs, seeds included, as ``(low, best, high)``: an exact 90% interval.
    recall
        The share of all who belong that is in the list, likewise. It rests on a model of how membership falls with
        rank, unless every account was checked.
    size_of_list
        How many accounts the list had, seeds included.
    answered
        How many accounts got a yes or a no.

    Examples
    --------
    >>> import explorer as ex
    >>> check = ex.detect(ex.datasets.karate(), [17]).cut(4).spot_check(40)
    >>> check.estimate({account: account in (1, 6, 7, 11) for account in check.ids}).recall
    Interval(low=0.8, best=0.8, high=0.8)
    """

    precision: Interval
    recall: Interval
    size_of_list: int
    answered: int

    def __str__(self) -> str:
        the_list = f"the list of {plural(self.size_of_list, 'account')}"
        is_exact = all(low == high for low, _, high in (self.precision, self.recall))
        if not self.answered and not is_exact:
            return f"No account has been checked yet, so the precision and recall of {the_list} are unknown."
        return (
            f"By a check of {plural(self.answered, 'account')} drawn at random, {the_list} has a precision of "
            f"{_in_words(self.precision)} and a recall of {_in_words(self.recall)}."
        )


def _in_words(interval: Interval) -> str:
    if interval.low == interval.high:
        return f"{interval.best:.0%}"
    low, best, high = _rounded_outwards(interval)
    return f"about {best:.0%} (90% interval {low:.0%} to {high:.0%})"


def _rounded_outwards(interval: Interval) -> Interval:
    """To whole percents."""
    low, best, high = interval
    return Interval(math.floor(round(100 * low, 9)) / 100, best, math.ceil(round(100 * high, 9)) / 100)


def estimate_from(bands: Bands, yeses: np.ndarray, noes: np.ndarray) -> Estimate:
    """`yeses` and `noes` count the answers in each band."""
    size, answers = bands.n_seeds + bands.inside, yeses + noes
    members = members_among(bands.inside, int(answers[: bands.n_inside].sum()), int(yeses[: bands.n_inside].sum()))
    precision = Interval(*((bands.n_seeds + count) / size for count in members))
    return Estimate(precision, _recall(bands, yeses, noes), size, int(answers.sum()))


def members_among(population: int, checked: int, yeses: int) -> Interval:
    """How many of a population belong: the counts under which an even sample's `yeses` lie in neither tail."""
    from scipy.special import gammaln

    def log_ways(among: np.ndarray | int, chosen: np.ndarray | int) -> np.ndarray:
        return gammaln(among + 1) - gammaln(chosen + 1) - gammaln(among - chosen + 1)

    def most(hits: int) -> int:
        """By bisection: the chance of so few hits falls as the count grows."""
        low, high = hits, population - (checked - hits)
        while low < high:
            count = (low + high + 1) // 2
            few = np.arange(max(0, checked - (population - count)), hits + 1)
            ways = log_ways(count, few) + log_ways(population - count, checked - few)
            is_possible = np.exp(ways - log_ways(population, checked)).sum() > _TAIL + 1e-9
            low, high = (count, high) if is_possible else (low, count - 1)
        return low

    low, high = population - most(checked - yeses), most(yeses)
    best = population * yeses / checked if checked else population / 2
    return Interval(low, min(max(best, low), high), high)


def _recall(bands: Bands, yeses: np.ndarray, noes: np.ndarray) -> Interval:
    inside, outside = slice(bands.n_inside), slice(bands.n_inside, None)
    possible = np.array(bands.sizes, np.int64) - noes
    surely_found, maybe_found = (bands.n_seeds + int(counts[inside].sum()) for counts in (yeses, possible))
    least = surely_found / (surely_found + int(possible[outside].sum()))
    most = maybe_found / (maybe_found + int(yeses[outside].sum()))
    if least == most:
        return Interval(least, least, least)
    low, best, high = _rounded_outwards(Interval(*recall_interval(bands, yeses, noes, _TAIL)))
    if not (yeses + noes)[outside].any():  # the prior alone is no finding
        return Interval(least, best, most)
    return Interval(max(low, least), best, min(high, most))
