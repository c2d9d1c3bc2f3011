"""How many members a list misses, from a few answers and a model of how membership falls with rank.

Fourteen answers cannot rule out hundreds of members among a million accounts, so recall needs a prior. It is a sample
of curves, weighted by how well each explains the answers. docs/methods.md gives the assumptions.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from explorer.local.rank_bands import Bands

_CURVES, _SIMULATIONS = 8000, 2000
_BORDERLESS_SHARE, _FLOORED_SHARE = 0.2, 0.35  # of the curves
_BAND_STEADINESS = 1.5  # a band's odds stray from the curve's by a factor of about e ** (1 / sqrt of this)
_STEPS_IN_LAST_BAND = 4  # it can be thousands of times as long as the others


class _Curves(NamedTuple):
    """At rank r the chance of belonging is ``top / (1 + (r / border) ** steepness)``, and there are strays besides.

    `border` is a multiple of the list's size. `strays` is their number for each other member, and they thin out as
    ``r ** -stray_decay``. A community is scattered if it has a low top and next to no border, or a `floor`: a share
    of all accounts that belong whatever their rank.
    """

    is_scattered: np.ndarray
    top: np.ndarray
    border: np.ndarray
    steepness: np.ndarray
    strays: np.ndarray
    stray_decay: np.ndarray
    floor: np.ndarray


@cache
def _prior() -> _Curves:
    random, shape = np.random.default_rng(0), (_CURVES, 1)

    def log_uniform(least: float, most: float) -> np.ndarray:
        return np.exp(random.uniform(np.log(least), np.log(most), shape))

    is_borderless, has_floor = (random.random(shape) < share for share in (_BORDERLESS_SHARE, _FLOORED_SHARE))
    steepness = np.where(is_borderless, random.uniform(0.25, 0.9, shape), log_uniform(1.2, 60))
    return _Curves(
        is_scattered=(is_borderless | has_floor)[:, 0],
        top=np.where(is_borderless, log_uniform(0.03, 0.6), random.beta(1.5, 0.4, shape)),
        border=np.exp(random.logistic(0, 0.55, shape)),
        steepness=steepness,
        # The sharper the border, the fewer members lie far beyond it.
        strays=np.where(is_borderless, 0, random.lognormal(-0.6, 1.4, shape) / steepness**1.2),
        stray_decay=random.uniform(0.3, 1.5, shape),
        floor=np.where(has_floor, log_uniform(0.08, 0.4), 0),
    )


def _shares(curves: _Curves, bands: Bands) -> np.ndarray:
    """For each curve and band, the share of accounts that belong."""
    from scipy.special import expit

    edges = bands.edges.astype(float)
    steps = np.unique([*edges, *np.geomspace(edges[-2], edges[-1], _STEPS_IN_LAST_BAND + 1)[1:-1]])
    ranks, widths = np.sqrt((steps[:-1] + 0.5) * (steps[1:] + 0.5)), np.diff(steps)
    border = curves.border * (bands.n_seeds + bands.inside)
    core = curves.top * expit(-curves.steepness * np.log(ranks / border))
    strays = (ranks + border) ** -curves.stray_decay
    strays *= curves.strays * (border * curves.top + bands.n_seeds) / (strays * widths).sum(axis=1, keepdims=True)
    members = (1 - (1 - core) * (1 - curves.floor) * np.exp(-strays)) * widths
    return np.clip(np.add.reduceat(members, steps.searchsorted(edges[:-1]), axis=1) / bands.sizes, 1e-9, 1 - 1e-4)


def recall_interval(bands: Bands, yeses: np.ndarray, noes: np.ndarray, tail: float) -> tuple[float, float, float]:
    """From the answers in each band. Each end is wrong with a chance of at most `tail`, if the model holds."""
    from scipy.special import betaln

    curves, random = _prior(), np.random.default_rng(0)
    shares, unchecked = _shares(curves, bands), np.array(bands.sizes) - yeses - noes
    for_yes, for_no = _BAND_STEADINESS / (1 - shares), _BAND_STEADINESS / shares  # of a beta law with that mean
    fit = (betaln(for_yes + yeses, for_no + noes) - betaln(for_yes, for_no)).sum(axis=1)

    def quantiles(log_weights: np.ndarray) -> list[float]:
        weights = np.exp(log_weights - log_weights.max()).cumsum()
        chosen = weights.searchsorted(weights[-1] * (np.arange(_SIMULATIONS) + 0.5) / _SIMULATIONS)
        members = yeses + random.binomial(unchecked, random.beta(for_yes[chosen] + yeses, for_no[chosen] + noes))
        recalls = (bands.n_seeds + members[:, : bands.n_inside].sum(axis=1)) / (bands.n_seeds + members.sum(axis=1))
        return np.quantile(recalls, [tail, 0.5, 1 - tail]).tolist()

    # A run of noes fits a scattered community as well as a small one that is all in the list. Allow for both.
    either, compact = quantiles(fit), quantiles(np.where(curves.is_scattered, -np.inf, fit))
    return min(either[0], compact[0]), either[1], max(either[2], compact[2])
