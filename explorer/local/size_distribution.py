"""How large a community may be, and the natural places to cut its ranking."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

_MOST_SIZES = 3
_PEAK_BONUS = 0.4  # for a cut that is itself likely, over one that is only a good compromise
_LEAST_GAIN = 0.01  # in expected fit, for one more size to be offered
_LEAST_RATIO = 1.2  # between two sizes offered
_BORDER_SHARPNESS = 4.0
_SAMPLED_RANKS = 100  # `reach` is smooth, and interpolated between
_EVERY_SIZE_TO, _LARGER_SIZES = 40, 100
F1_TOLERANCE = 0.04  # a cut whose F1 is lower by this much is e times less likely to be the best


def expected_f1(chances: np.ndarray, known: int) -> np.ndarray:
    """Of the `known` members together with none, one, two and so on of the accounts that have these chances."""
    found = known + np.concatenate([[0], chances.cumsum()])
    return 2 * found / np.maximum(known + np.arange(len(found)) + found[-1], 1e-12)


@dataclass(frozen=True, eq=False)
class SizeDistribution:
    """The chance that the best cut of a ranking comes after ``added[i]`` accounts, seeds not counted. These ascend.

    `usual` is the cut to make by default, where that is not simply the first of the likely ones.
    """

    added: np.ndarray
    chances: np.ndarray
    usual: int | None = None

    @classmethod
    def of(cls, added: np.ndarray, weights: np.ndarray, usual: int | None = None) -> "SizeDistribution":
        added, position = np.unique(added, return_inverse=True)
        return cls(added, np.bincount(position, weights) / weights.sum(dtype=float), usual)

    @classmethod
    def of_chances(cls, falling: np.ndarray, known: int, tolerance: float) -> "SizeDistribution":
        """From each ranked account's chance of belonging, and the number of `known` members: by expected F1."""
        f1 = expected_f1(falling, known)
        larger = np.geomspace(_EVERY_SIZE_TO, max(len(falling), _EVERY_SIZE_TO), _LARGER_SIZES).astype(int)
        added = np.unique(np.minimum([*range(_EVERY_SIZE_TO), *larger, f1.argmax()], len(falling)))
        widths = np.gradient(np.log(added + 1)) if len(added) > 1 else np.ones(1)
        return cls.of(added, np.exp((f1[added] - f1.max()) / tolerance) * widths, int(f1.argmax()))

    def drawn_towards(self, other_cut: int, share: float) -> "SizeDistribution":
        """With the usual cut moved this `share` of the way to another, on a logarithmic scale."""
        wanted = (1 - share) * np.log1p(self.cuts[0]) + share * np.log1p(other_cut)
        return replace(self, usual=int(self.added[np.abs(np.log1p(self.added) - wanted).argmin()]))

    def without(self, is_dropped: np.ndarray) -> "SizeDistribution":
        """The same cuts, counted in a ranking from which some accounts are dropped."""
        kept_before = np.append(0, np.cumsum(~is_dropped))
        return self.of(kept_before[self.added], self.chances, int(kept_before[self.cuts[0]]))

    @cached_property
    def cuts(self) -> tuple[int, ...]:
        """The cut of best expected fit, then those that would most raise the fit of the best one offered."""
        counts = self.added + 1.0
        fits = (2 * np.minimum.outer(counts, counts) / np.add.outer(counts, counts)) ** 2  # F1 of nested sets, squared
        fits += _PEAK_BONUS * np.eye(len(counts))
        cuts = [] if self.usual is None else [self.usual]
        best_so_far = np.zeros(len(counts)) if self.usual is None else fits[self.added.searchsorted(self.usual)]
        while len(cuts) < _MOST_SIZES:
            gains = (np.maximum(fits - best_so_far, 0) * self.chances).sum(axis=1)
            for cut in cuts:
                gains[np.maximum(self.added, cut) < _LEAST_RATIO * np.minimum(self.added, cut) + 1] = 0
            if gains.max() < _LEAST_GAIN:
                break
            cuts.append(int(self.added[gains.argmax()]))
            best_so_far = np.maximum(best_so_far, fits[gains.argmax()])
        return tuple(cuts)

    def reach(self, ranks: np.ndarray) -> np.ndarray:
        """For each rank, from 1, the chance that the best cut comes after it."""
        sampled = np.geomspace(1, max(ranks.max(initial=2), 2), _SAMPLED_RANKS)
        inside = 1 / (1 + (sampled[:, None] / (self.added + 0.5)) ** _BORDER_SHARPNESS)
        return np.interp(ranks, sampled, (inside * self.chances).sum(axis=1))

    def density(self) -> np.ndarray:
        """The chances for equal steps on a logarithmic axis of sizes, scaled so that the highest is 1."""
        if len(self.added) < 2:
            return np.ones(len(self.added))
        density = self.chances / np.gradient(np.log(self.added + 1))
        return density / density.max()
