"""The model that is fitted to one user's answers: a Gaussian process around a blend of rankings.

1. Each view ranks the accounts by their likeness to the yeses. It is trusted as far as it ranks a yes that is left out
   high, and the noes low. The blend is the mean of the views' log ranks and the first ranking's, weighted by trust.
2. The prior mean is level up to the community's likely size, and falls with the blended rank beyond it.
3. The covariance lets the answers move that size and that slope, and move any group that is alike in some view.
"""

from typing import NamedTuple

import numpy as np

from explorer.learning.classifier import fit_classifier
from explorer.learning.measuring import Measured
from explorer.learning.views import LINK_KINDS
from explorer.learning.weights import Weights

_SLIP = 0.02  # the chance that an answer is wrong, however clear the case
# Set by hand, on the log odds. As fitted, chances are too high before a no, and too low after the first few.
_SURENESS_WITHOUT_A_NO, _LIFT_AFTER_FEW_NOES = 0.65, 0.5
_USUAL_LOG_SIZE = 4.0
_ABOUT_AS_MUCH = 0.12


class Task(NamedTuple):
    """One query. `kinds` and `homophilies` are those of its views, and the last two fields as in `Prior`."""

    kinds: tuple[str, ...]
    homophilies: tuple[float, ...]
    is_yes: np.ndarray
    log_accounts: float
    log_size: float
    size_doubt: float


class Prediction(NamedTuple):
    """Each account's chance of belonging, and the variance of the latent value behind it."""

    chances: np.ndarray
    variances: np.ndarray


class Model:
    """`trust` is each ranking's share of the blend. `held_out` is each labelled account's chance, by the others."""

    def __init__(self, weights: Weights, task: Task, labelled: Measured) -> None:
        self._weights, self._task, self._n_yes = weights, task, int(task.is_yes.sum())
        self._usual_links = float(np.median(labelled.link_counts[task.is_yes]))
        n_no = len(task.is_yes) - self._n_yes
        self._many_yeses, self._many_noes = self._n_yes / (self._n_yes + 6), n_no / (n_no + 4)  # from 0 to 1
        self._seeds_say = self._n_yes / (self._n_yes + 2) if self._n_yes > 1 else 0.0  # one yes cannot be left out
        ranks_of_yes = labelled.log_ranks[:, task.is_yes].mean(axis=1)
        signals = [self._has_signal(*view) for view in zip(task.kinds, task.homophilies, ranks_of_yes[1:], strict=True)]
        self.trust = self._trust(ranks_of_yes, labelled.log_ranks[:, ~task.is_yes], signals)
        blended = float(self.trust @ ranks_of_yes)
        follow = self._seeds_say * (weights["size: follows the yeses"] + weights["size: if in doubt"] * task.size_doubt)
        self._log_size = task.log_size + follow * (blended - task.log_size)
        lags = ranks_of_yes[1:] - blended
        self._kernels = [self._kernel(*view) for view in zip(task.kinds, signals, lags, strict=True)]
        means, self._labelled_trends = self._prior(labelled)
        covariance = self._covariances(self._labelled_trends, self._labelled_trends, labelled.cosines).astype(float)
        covariance += 1e-3 * np.eye(len(means))
        self._classifier = fit_classifier(means.astype(float), covariance, task.is_yes, _SLIP)
        self.held_out = self._chances(self._classifier.held_out_mean, self._classifier.held_out_variance, labelled)

    def predict(self, measured: Measured) -> Prediction:
        means, trends = self._prior(measured)
        variances = np.einsum("ij,ij->i", trends, trends) + sum(linear + local for linear, local, _ in self._kernels)
        covariances = self._covariances(trends, self._labelled_trends, measured.cosines)
        means, variances = self._classifier.predict(means, variances, covariances)
        return Prediction(self._chances(means, variances, measured), variances)

    def covariance_among(self, measured: Measured, cosines: list[np.ndarray]) -> np.ndarray:
        """The posterior covariance of some accounts, given also their `cosines` to each other."""
        trends = self._prior(measured)[1]
        to_labelled = self._covariances(trends, self._labelled_trends, measured.cosines)
        explained = to_labelled @ self._classifier.inverse.astype(np.float32) @ to_labelled.T
        return self._covariances(trends, trends, cosines) - explained

    def _trust(self, ranks_of_yes: np.ndarray, ranks_of_noes: np.ndarray, signals: list[float]) -> np.ndarray:
        weights, task = self._weights, self._task
        misses = weights["trust: for finding yeses"] * ranks_of_yes
        misses -= weights["trust: for missing noes"] * ranks_of_noes.sum(axis=1) / (ranks_of_noes.shape[1] + 3)
        # The first ranking sees only the seeds' surroundings, so the views count for more in a large community.
        if_large = weights["trust: in a large community"] * (task.log_size - _USUAL_LOG_SIZE)
        logits = np.array([0, *(weights[f"trust: {kind}"] + if_large for kind in task.kinds)])
        logits -= self._seeds_say * misses
        logits[0] += weights["trust: first ranking, with many noes"] * self._many_noes
        shares = np.exp(logits - logits.max()) * [1, *signals]
        return (shares / shares.sum()).astype(np.float32)

    def _has_signal(self, kind: str, homophily: float, rank_of_yes: float) -> float:
        """The chance that a column tells anything: it agrees with the links, or ranks the yeses well above chance."""
        if kind in LINK_KINDS:
            return 1.0
        lead = (self._task.log_accounts - 1 - rank_of_yes) * np.sqrt(self._n_yes - 1)  # about a standard score
        weights = self._weights
        logit = weights["signal: base"] + weights["signal: for homophily"] * homophily
        return float(_logistic(logit + weights["signal: for its lead"] * lead))

    def _kernel(self, kind: str, signal: float, lag: float) -> tuple[float, float, float]:
        """A view's linear and local variance, and how quickly the local one fades with distance."""
        weights, task = self._weights, self._task
        if kind in LINK_KINDS:
            columns = sum(share for share, own in zip(self.trust[1:], task.kinds, strict=True) if own not in LINK_KINDS)
            log_scale = -weights["kernel: links give way to columns"] * columns if columns else 0.0
        else:
            log_scale = -weights["kernel: a column that lags"] * self._seeds_say * lag
            log_scale += weights["kernel: a column with signal"] * np.log(signal)
        rarity = min(max(task.log_accounts - self._log_size, 0), 6) - 3
        return (
            float(np.exp(weights[f"linear: {kind}"] + log_scale)),
            float(np.exp(weights[f"local: {kind}"] + log_scale)),
            float(np.exp(weights[f"fading: {kind}"] + weights["fading: in a rare community"] * rarity)),
        )

    def _prior(self, measured: Measured) -> tuple[np.ndarray, np.ndarray]:
        """The prior means, and the features along which the answers can tilt them."""
        weights, task = self._weights, self._task
        blended = self.trust @ measured.log_ranks
        inside = np.float32(self._log_size) - blended
        slope = -weights["mean: outside"] * np.log1p(np.exp(-2 * inside)) / 2
        slope *= float(np.exp(-weights["mean: flatter in doubt"] * task.size_doubt))
        log_links = np.log1p(measured.link_counts, dtype=np.float32)
        # Yeses are picked, not drawn at random, so their number alone must not raise everyone's chance.
        means = slope + weights["mean: base"] + weights["mean: for many yeses"] * self._many_yeses
        means += weights["mean: for many noes"] * self._many_noes
        means += weights["mean: for thin evidence"] * thinness(measured.link_counts, self._usual_links)
        trends = [
            np.full(len(means), np.exp(weights["tilt: level"])),
            np.exp(weights["tilt: slope"]) * slope,
            np.exp(weights["tilt: links"]) * (log_links - float(np.log1p(self._usual_links))),
            *(np.exp(weights["tilt: each ranking"]) * (measured.log_ranks - blended)),
        ]
        return means, np.array(trends, np.float32).T

    def _covariances(self, trends: np.ndarray, other_trends: np.ndarray, cosines: list[np.ndarray]) -> np.ndarray:
        covariances = trends @ other_trends.T
        scratch = np.empty_like(covariances)
        for own, (linear, local, fading) in zip(cosines, self._kernels, strict=True):
            covariances += np.multiply(own, linear, out=scratch)
            np.multiply(own, fading, out=scratch)
            scratch += np.float32(np.log(local) - fading)
            covariances += np.exp(scratch, out=scratch)
        return covariances

    def _chances(self, means: np.ndarray, variances: np.ndarray, measured: Measured) -> np.ndarray:
        """The probit's own chances are too timid where many accounts lie just outside, so they are calibrated."""
        weights, margins = self._weights, means / np.sqrt(1 + variances)
        slope = weights["chance: slope"] + weights["chance: slope if few links"] / np.sqrt(measured.link_counts + 1)
        slope += weights["chance: slope with many noes"] * self._many_noes
        base = weights["chance: base"] + weights["chance: base with many noes"] * self._many_noes
        logits = base + slope * margins + weights["chance: below"] * np.minimum(margins, 0)
        if not self._many_noes:
            return _logistic(np.minimum(logits, _SURENESS_WITHOUT_A_NO * logits))
        return _logistic(logits + _LIFT_AFTER_FEW_NOES * (1 - self._many_noes))


def thinness(link_counts: np.ndarray, usual: float) -> np.ndarray:
    """How much less is known of each account than of one with the `usual` count: from 0, for most, up to 0.9."""
    return np.maximum((link_counts + 1.0) ** -0.5 - (usual + 1) ** -0.5 - _ABOUT_AS_MUCH, 0).astype(np.float32)


def _logistic(logits: np.ndarray) -> np.ndarray:
    return 1 / (1 + np.exp(-np.clip(logits, -30, 30)))
