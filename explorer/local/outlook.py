"""How large a community may be, and what follows from that: its cuts, each rank's confidence, and whom to ask about."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from explorer.runtime.threads import small_product

_MOST_SIZES = 3
_PEAK_BONUS = 0.4  # for a cut that is itself likely, over one that is only a good compromise
_LEAST_GAIN = 0.01  # in expected fit, for one more size to be offered
_LEAST_RATIO = 1.2  # between two sizes offered
_BORDER_SHARPNESS = 4.0
_SAMPLED_RANKS = np.unique(np.geomspace(1, 1e6, 300).round())  # confidence is smooth, and interpolated between
_ABOUT_EQUAL = 0.03
_ASK_AT = 0.5  # the confidence at which an answer teaches most


@dataclass(frozen=True, eq=False)
class Outlook:
    """The chance that the best cut of a ranking comes after ``added[i]`` accounts, seeds not counted. These ascend."""

    added: np.ndarray
    chances: np.ndarray

    @classmethod
    def of(cls, added: np.ndarray, weights: np.ndarray) -> "Outlook":
        added, position = np.unique(added, return_inverse=True)
        return cls(added, np.bincount(position, weights) / weights.sum(dtype=float))

    @cached_property
    def cuts(self) -> tuple[int, ...]:
        """The cut of best expected fit, then those that would most raise the fit of the best one offered."""
        counts = self.added + 1.0
        fits = (2 * np.minimum.outer(counts, counts) / np.add.outer(counts, counts)) ** 2  # F1 of nested sets, squared
        fits += _PEAK_BONUS * np.eye(len(counts))
        cuts: list[int] = []
        best_so_far = np.zeros(len(counts))
        while len(cuts) < _MOST_SIZES:
            gains = small_product(np.maximum(fits - best_so_far, 0), self.chances)
            for cut in cuts:
                gains[np.maximum(self.added, cut) < _LEAST_RATIO * np.minimum(self.added, cut) + 1] = 0
            if gains.max() < _LEAST_GAIN:
                break
            cuts.append(int(self.added[gains.argmax()]))
            best_so_far = np.maximum(best_so_far, fits[gains.argmax()])
        return tuple(cuts)

    def confidence(self, count: int) -> np.ndarray:
        """For each of the first `count` ranks, the chance that the community reaches past it."""
        return np.interp(np.arange(1, count + 1), _SAMPLED_RANKS, self._sampled_confidence)

    @cached_property
    def _sampled_confidence(self) -> np.ndarray:
        inside = 1 / (1 + (_SAMPLED_RANKS[:, None] / (self.added + 0.5)) ** _BORDER_SHARPNESS)
        return small_product(inside, self.chances)

    def density(self) -> np.ndarray:
        """The chances for equal steps on a logarithmic axis of sizes, scaled so that the highest is 1."""
        if len(self.added) < 2:
            return np.ones(len(self.added))
        density = self.chances / np.gradient(np.log(self.added + 1))
        return density / density.max()


def ranks_to_ask(confidence: np.ndarray, popularity: np.ndarray, count: int) -> list[int]:
    """Positions in a falling `confidence`. The first is the most doubtful, and the others lie to either side of it.

    Of accounts about equally in doubt it takes the best known, which is easier to judge and is like more others.
    """
    is_open, chosen = np.ones(len(confidence), bool), []
    for turn in range(min(count, len(confidence))):
        aim = _ASK_AT + 0.6 * ((0.5 + turn * 0.618) % 1 - 0.5)  # golden steps spread evenly for any count
        gaps = np.where(is_open, np.abs(confidence - aim), np.inf)
        near = np.flatnonzero(gaps <= gaps.min() + _ABOUT_EQUAL)
        chosen.append(int(near[popularity[near].argmax()]))
        is_open[chosen[-1]] = False
    return chosen
