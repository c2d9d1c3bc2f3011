"""Gaussian process classification by expectation propagation, with a likelihood that allows for wrong answers.

An answer y, which is 1 or -1, has the chance ``slip + (1 - 2 slip) Φ(y f)``. The latent f has a Gaussian process as its
prior. See Rasmussen and Williams, *Gaussian Processes for Machine Learning*, section 3.6; all sites move at once here.
scikit-learn's classifier takes no prior mean, and allows for no wrong answer.
"""

from typing import NamedTuple

import numpy as np

_TRUSTING_SWEEPS, _SWEEPS, _DAMPING = 2, 6, 0.7
_LEAST_CURVATURE, _MOST_CURVATURE = 3e-3, 0.95  # this likelihood is not log-concave, so a site must be kept positive


class Classifier(NamedTuple):
    """Covariances k to the answers add ``k @ pull`` to an item's mean, and take ``k @ inverse @ k`` off its variance.

    The held-out mean and variance are what the other answers say of each answered item.
    """

    pull: np.ndarray
    inverse: np.ndarray
    held_out_mean: np.ndarray
    held_out_variance: np.ndarray

    def predict(self, means: np.ndarray, variances: np.ndarray, covariances: np.ndarray) -> tuple[np.ndarray, ...]:
        """From the items' prior means and variances to their posterior ones."""
        explained = np.einsum("ij,ij->i", covariances @ self.inverse.astype(covariances.dtype), covariances)
        return means + covariances @ self.pull.astype(covariances.dtype), np.maximum(variances - explained, 0)


def fit_classifier(means: np.ndarray, covariance: np.ndarray, is_yes: np.ndarray, slip: float) -> Classifier:
    from scipy.special import log_ndtr

    sign = np.where(is_yes, 1.0, -1.0)
    precision, shift = np.zeros(len(sign)), np.zeros(len(sign))  # of each answer's Gaussian stand-in, its site
    offset, variance = np.zeros(len(sign)), covariance.diagonal()
    for sweep in range(_SWEEPS):
        # At first every answer is believed. Otherwise many that all surprise the prior would all pass for slips.
        log_odds_of_a_slip = -np.inf if sweep < _TRUSTING_SWEEPS else np.log(slip / (1 - 2 * slip))
        spread = np.sqrt(1 + variance)
        margin = sign * (means + offset) / spread
        hazard = np.exp(-margin * margin / 2 - np.logaddexp(log_odds_of_a_slip, log_ndtr(margin))) / np.sqrt(2 * np.pi)
        curvature = (hazard * (margin + hazard)).clip(_LEAST_CURVATURE, _MOST_CURVATURE) / (1 + variance)
        wanted = curvature / (1 - curvature * variance)
        precision += _DAMPING * (wanted - precision)
        shift += _DAMPING * (wanted * offset + sign * hazard / spread * (1 + wanted * variance) - shift)
        inverse = np.linalg.inv(covariance + np.diag(1 / precision))
        pull = inverse @ (shift / precision)
        offset = shift / precision - pull / inverse.diagonal()
        variance = np.maximum(1 / inverse.diagonal() - 1 / precision, 1e-6)
    return Classifier(pull, inverse, means + offset, variance)
