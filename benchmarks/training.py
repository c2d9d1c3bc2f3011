"""Fitting `auto`'s small networks by Adam, to losses that compare the items of one query with each other."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import expit, softmax

from explorer.local.auto.fitted import Network

_BATCH, _STEP = 64, 0.006
_BORDER_SHARPNESS = 5.0
_F1_TOLERANCE = 0.03


class Examples(NamedTuple):
    """A row for each query and a column for each of its items, padded. `features` has one more axis.

    `weights` says how many items each stands for, and is 0 for padding. The network's output is added to `base`.
    """

    features: np.ndarray
    base: np.ndarray
    targets: np.ndarray
    weights: np.ndarray

    def at(self, queries: np.ndarray) -> "Examples":
        return Examples(*(part[queries] for part in self))


Slopes = Callable[[np.ndarray, Examples], np.ndarray]


def r_precision_slopes(scores: np.ndarray, batch: Examples) -> np.ndarray:
    """The gradient of the share of non-members among the lowest scores, with a soft border after the right count."""
    wanted = (batch.weights * batch.targets).sum(axis=1, keepdims=True)
    border = np.log(wanted + 1)
    for halving in range(10):
        taken = (batch.weights * expit(_BORDER_SHARPNESS * (border - scores))).sum(axis=1, keepdims=True)
        border += np.where(taken > wanted, -2, 2) / 2**halving
    inside = expit(_BORDER_SHARPNESS * (border - scores))
    at_border = batch.weights * inside * (1 - inside) + 1e-9
    purity = (at_border * batch.targets).sum(axis=1, keepdims=True) / at_border.sum(axis=1, keepdims=True)
    return _BORDER_SHARPNESS * at_border * (batch.targets - purity) / (wanted + 2)


def best_cut_slopes(logits: np.ndarray, batch: Examples) -> np.ndarray:
    """The gradient of cross-entropy against the sizes of best F1. A query counts by the F1 that it can reach."""
    is_real = batch.weights > 0
    wanted = softmax(np.where(is_real, batch.targets / _F1_TOLERANCE, -np.inf), axis=1)
    return (softmax(np.where(is_real, logits, -np.inf), axis=1) - wanted) * batch.targets.max(axis=1, keepdims=True)


def fit(
    names: tuple[str, ...],
    examples: Examples,
    queries: np.ndarray,
    slopes: Slopes,
    *,
    units: int,
    steps: int,
    decay: float,
    seed: int = 0,
) -> Network:
    """Fit to these `queries`, whose features have these `names`. `decay` weighs the squared parameters."""
    random, width = np.random.default_rng(seed), examples.features.shape[-1]
    sample = examples.at(random.choice(queries, 1000))
    items = sample.features[sample.weights > 0].astype(np.float32)
    mean, spread = items.mean(axis=0), items.std(axis=0) + 1e-3
    parameters = [random.normal(0, width**-0.5, (units, width)), np.zeros(units), np.zeros(units), np.zeros(width)]
    parameters = [part.astype(np.float32) for part in parameters]
    momenta, squares = ([np.zeros_like(part) for part in parameters] for _ in range(2))
    for step in range(1, steps + 1):
        batch = examples.at(random.choice(queries, _BATCH))
        x = batch.features.reshape(-1, width) - mean
        x /= spread
        hidden, offsets, output, linear = parameters
        active = np.maximum(x @ hidden.T + offsets, 0)
        scores = batch.base + (active @ output + x @ linear).reshape(batch.base.shape)
        slope = slopes(scores, batch).astype(np.float32).ravel() / _BATCH
        into_units = (active > 0) * np.outer(slope, output)
        gradients = (into_units.T @ x, into_units.sum(axis=0), slope @ active, slope @ x)
        rate = _STEP * (1 - step / steps) * np.sqrt(1 - 0.99**step) / (1 - 0.9**step)
        for part, gradient, momentum, square in zip(parameters, gradients, momenta, squares, strict=True):
            gradient += decay * part
            momentum += 0.1 * (gradient - momentum)
            square += 0.01 * (gradient**2 - square)
            part -= rate * momentum / (np.sqrt(square) + 1e-8)
    hidden, offsets, output, linear = parameters
    is_used = np.abs(output) > 1e-3  # the decay leaves some units with nothing to say
    hidden, offsets, output = hidden[is_used], offsets[is_used], output[is_used]
    return Network(names, hidden / spread, offsets - hidden @ (mean / spread), output, linear / spread)


def mean_of(networks: list[Network]) -> Network:
    """One network that gives the mean of these. It depends less on the luck of a fit."""
    names, hidden, offsets, output, linear = zip(*networks, strict=True)
    return Network(
        names[0],
        np.concatenate(hidden),
        np.concatenate(offsets),
        np.concatenate(output) / len(networks),
        np.mean(linear, axis=0),
    )
