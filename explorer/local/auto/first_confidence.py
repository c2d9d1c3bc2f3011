"""The chance that each account of the first ranking belongs: a logistic regression on a few named features."""

import numpy as np

from explorer.learning.model import thinness
from explorer.learning.weights import shipped_weights
from explorer.local.auto.first_ranking import FirstRanking
from explorer.local.auto.fitted import Features

_LEAK_OF_NO_HELP = 0.5  # from here on, one link into the community says no more than one out of it


def confidence_features(first: FirstRanking) -> Features:
    """Being inside the best cut is not enough: a community that leaks, or whose seeds lie far apart, has many gaps."""
    prior, ranks = first.as_prior(), np.arange(1, len(first.rows) + 1)
    reach = first.sizes.reach(ranks)
    seeds_behind = np.clip(first.seed_log_ranks - prior.log_size, -3, 3).mean() * (len(first.seeds) > 1)
    of_the_query = {
        "base": 1.0,
        "leak": first.leak,
        "doubt about the size": prior.size_doubt,
        "one over the seeds": 1 / len(first.seeds),
        "seeds behind the cut": seeds_behind,
    }
    return {
        **{name: np.full(len(ranks), value) for name, value in of_the_query.items()},
        **{f"{name}, within reach": value * reach for name, value in of_the_query.items()},
        "log rank outside the size": np.maximum(np.log(ranks + len(first.seeds)) - prior.log_size, 0),
    }


def first_confidence(first: FirstRanking) -> np.ndarray:
    if not len(first.rows):
        return np.empty(0)
    weights, features = shipped_weights()["first answer"], confidence_features(first)
    if unmatched := features.keys() ^ weights.keys():
        raise RuntimeError(f"The code and the first answer's weights differ in these features: {sorted(unmatched)}.")
    logits = np.minimum.accumulate(np.sum([weights[name] * values for name, values in features.items()], axis=0))
    # An account with far fewer followers than any seed may be among them by luck, the more so if the community leaks.
    luck = thinness(first.links, float(first.seed_links.min())) * min(first.leak / _LEAK_OF_NO_HELP, 1)
    return (1 - luck) / (1 + np.exp(-logits))
