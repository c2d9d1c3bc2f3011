"""Log posteriors of the two block models (van Laarhoven), from totals over all communities."""

import math

from explorer.runtime.jit import kernel

_HALF_LOG_TWO_PI = math.log(2 * math.pi) / 2


@kernel
def log_gamma(x: float) -> float:
    """Stirling's series where it is exact to rounding, which takes a third of the time."""
    if x < 60:
        return math.lgamma(x)
    return (x - 0.5) * math.log(x) - x + _HALF_LOG_TWO_PI + (1 - 1 / (30 * x * x)) / (12 * x)


@kernel
def _log_beta(a: float, b: float) -> float:
    return log_gamma(a) + log_gamma(b) - log_gamma(a + b)


@kernel
def sbm_likelihood(
    inside: float, inside_pairs: float, edges: float, nodes: float, present: float, absent: float
) -> float:
    """Equation 2 without its constant denominator; `present` and `absent` are the Beta prior's counts.

    A local estimate of `inside` can exceed `edges`, so the outside counts are clamped at zero.
    """
    outside = max(edges - inside, 0.0)
    outside_gaps = max(nodes * (nodes - 1) / 2 - inside_pairs - outside, 0.0)
    return _log_beta(present + inside, absent + max(inside_pairs - inside, 0.0)) + _log_beta(
        present + outside, absent + outside_gaps
    )


@kernel
def dcbm_likelihood(
    inside: float, inside_mass: float, outside_mass: float, edges: float, shape: float, rate: float
) -> float:
    """The Poisson likelihood with both edge rates integrated out under a Gamma prior, up to a constant.

    A mass is the sum of degree products over pairs; `rate` is the prior's, in those units (see `dcbm_rate`).
    """
    outside = max(edges - inside, 0.0)
    return (
        log_gamma(shape + inside)
        - (shape + inside) * math.log(rate + inside_mass)
        + log_gamma(shape + outside)
        - (shape + outside) * math.log(rate + outside_mass)
    )


@kernel
def dcbm_rate(nodes: float, volume: float, shape: float, scale: float) -> float:
    """The paper iterates for the nodes' common scale. It settles at shape·scale·nodes/volume, which is used here."""
    return 1 / (scale * (shape * scale * nodes / volume) ** 2)
