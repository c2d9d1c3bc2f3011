"""Fit the first answer's confidence and the learner's weights: on everything, and without each family of real graphs.

Run `fit_auto` first. It takes about twelve minutes on two cores.
"""

from functools import partial

import numpy as np
import pandas as pd
from scipy.special import logit
from sklearn.linear_model import LogisticRegression

from benchmarks import friends
from benchmarks.answering_users import Setting, State, Users, friends_sessions, settings
from benchmarks.common import data_folder
from benchmarks.left_out import FOLDS, FRIENDS_FAMILIES, NONE_LEFT_OUT, in_workers, without, write_weights
from explorer.learning.model import Model
from explorer.learning.views import COLUMN_KINDS, LINK_KINDS
from explorer.learning.weights import Weights

# The search starts here, and is drawn back here where the examples say little.
START: Weights = {
    "trust: broad": 0.0,
    "trust: close": -0.5,
    "trust: terms": -1.5,
    "trust: topics": -0.5,
    "trust: neighbours' topics": 0.5,
    "trust: for finding yeses": 0.5,
    "trust: for missing noes": 0.5,
    "trust: in a large community": 0.5,
    "trust: first ranking, with many noes": 0.0,
    "signal: base": -2.0,
    "signal: for homophily": 4.0,
    "signal: for its lead": 0.5,
    "size: follows the yeses": 0.0,
    "size: if in doubt": 1.0,
    "mean: base": -1.0,
    "mean: outside": 1.5,
    "mean: flatter in doubt": 0.5,
    "mean: for many yeses": -2.0,
    "mean: for many noes": 0.0,
    "mean: for thin evidence": -0.5,
    "tilt: level": 0.0,
    "tilt: slope": -1.5,
    "tilt: links": -1.5,
    "tilt: each ranking": -2.0,
    "kernel: links give way to columns": 2.0,
    "kernel: a column with signal": 1.0,
    "kernel: a column that lags": 1.5,
    "fading: in a rare community": 0.5,
    **{"linear: broad": 0.0, "local: broad": 0.0, "fading: broad": 1.5},
    **{"linear: close": -2.0, "local: close": 0.5, "fading: close": 2.0},
    **{"linear: terms": -1.5, "local: terms": -2.0, "fading: terms": 1.0},
    **{"linear: topics": 0.5, "local: topics": -1.5, "fading: topics": 0.5},
    **{"linear: neighbours' topics": 1.0, "local: neighbours' topics": -1.0, "fading: neighbours' topics": 1.0},
    "chance: base": 0.0,
    "chance: base with many noes": 0.0,
    "chance: slope": 3.5,
    "chance: slope with many noes": 0.0,
    "chance: slope if few links": -1.5,
    "chance: below": 1.0,
}
AMONG_FRIENDS = "learner among friends"
_FIRST_ANSWERS_A_USER = 8
_STEPS, _STATES_A_STEP, _NUDGE, _PULL_TO_START = 11, 230, 0.02, 3.0
_examples: dict[str, list] = {}  # by kind: each setting's family and examples. Forked workers read them.


def first_answers(setting: Setting, seed: int) -> list[tuple]:
    with without(setting.family, {"learner": START}):
        users = Users(setting, seed)
        return [] if users.evidence else [users.first_answer() for _ in range(setting.users * _FIRST_ANSWERS_A_USER)]


def fit_first_answer(left_out: str) -> Weights:
    """Each family counts the same, so that the many easy graphs do not make it too sure on hard ones."""
    examples = [(family, *each) for family, own in _examples["first answer"] if family != left_out for each in own]
    families, features, is_member, weights = zip(*examples, strict=True)
    totals = pd.Series(list(map(np.sum, weights))).groupby(list(families)).sum()
    weights = [own * totals.mean() / totals[family] for family, own in zip(families, weights, strict=True)]
    values = np.concatenate([np.column_stack(list(own.values())) for own in features])
    model = LogisticRegression(fit_intercept=False, max_iter=1000)
    model.fit(values, np.concatenate(is_member), np.concatenate(weights))
    return dict(zip(features[0], model.coef_[0].tolist(), strict=True))


def sessions(setting: Setting, seed: int, first_answer: Weights) -> list[State]:
    with without(setting.family, {"first answer": first_answer, "learner": START}):
        users = Users(setting, seed)
        states = [state for _ in range(setting.users) for state in users.session()]
        # With evidence, the learner also gives the first answer, which is all that many users ask for.
        return states + [state for _ in range(2 * setting.users * bool(users.evidence)) for state in users.session(())]


def friends_examples(source: str) -> tuple[str, list[State]]:
    family, cases, repeats = {
        "Renren": ("renren", friends.renren, 15),
        "circles": ("facebook", friends.facebook_circles, 2),
        "dorms": ("facebook", partial(friends.facebook100, "dorm"), 1),
        "years": ("facebook", partial(friends.facebook100, "year"), 1),
        "Twitter": ("twitter", partial(friends.twitter_circles, directed=True, step=3), 1),
    }[source]
    random = np.random.default_rng(0)
    with without(NONE_LEFT_OUT, {AMONG_FRIENDS: START}):
        return family, [state for case in cases() for _ in range(repeats) for state in friends_sessions(*case, random)]


def logits(values: np.ndarray, state: State) -> np.ndarray:
    model = Model(dict(zip(START, values.tolist(), strict=True)), state.task, state.labelled)
    return logit(model.predict(state.sampled).chances.astype(float).clip(1e-12, 1 - 1e-7))


def is_for_columns(name: str) -> bool:
    return name.partition(": ")[2] in COLUMN_KINDS or "column" in name or name.startswith("signal")


def gradient_and_curvature(values: np.ndarray, state: State) -> tuple[np.ndarray, np.ndarray]:
    """Of log(1 + a state's log loss), by finite differences. So a state that nothing could get right counts less."""
    here, slopes = logits(values, state), np.zeros((len(values), len(state.weights)))
    for at, name in enumerate(START):
        if not is_for_columns(name) or len(state.task.kinds) > len(LINK_KINDS):
            slopes[at] = (logits(values + _NUDGE * np.eye(len(values))[at], state) - here) / _NUDGE
    chances = 1 / (1 + np.exp(-here))
    weights = state.weights / (1 + state.weights @ np.logaddexp(0, np.where(state.is_member, -here, here)))
    return slopes @ (weights * (chances - state.is_member)), (slopes * weights * chances * (1 - chances)) @ slopes.T


def _summed(values: np.ndarray, kind: str, left_out: str, batch: np.ndarray) -> tuple[np.ndarray, ...]:
    states = _without_family(kind, left_out)
    return tuple(map(sum, zip(*(gradient_and_curvature(values, states[at]) for at in batch), strict=True)))


def fit_learner(left_out: str, kind: str = "learner") -> Weights:
    """Gauss-Newton steps on one batch of states after another. Earlier batches stay in the curvature."""
    states, random = _without_family(kind, left_out), np.random.default_rng(0)
    start, order = np.array(list(START.values())), random.permutation(len(states))
    values, curvature = start.copy(), _PULL_TO_START * np.eye(len(START))
    for step, batch in enumerate(np.resize(order, (_STEPS, _STATES_A_STEP))):
        jobs = [(values, kind, left_out, share) for share in np.array_split(batch, 8)]
        gradients, curvatures = zip(*in_workers(_summed, jobs), strict=True)
        kept = 0.5 if step < _STEPS / 2 else 1.0  # what the first steps saw, they saw far from the end
        pull = (1 - kept) * _PULL_TO_START
        curvature = kept * curvature + np.sum(curvatures, axis=0) + pull * np.eye(len(values))
        values -= np.linalg.solve(curvature, np.sum(gradients, axis=0) + pull * (values - start)).clip(-0.5, 0.5)
    return dict(zip(START, values.tolist(), strict=True))


def _without_family(kind: str, left_out: str) -> list:
    return [example for family, own in _examples[kind] if family != left_out for example in own]


def collect() -> dict[str, Weights]:
    """Gather both kinds of example. Gives the first answer's weights, which choose each user's first questions."""
    todo = settings()
    found = in_workers(first_answers, [(setting, seed) for seed, setting in enumerate(todo)])
    _examples["first answer"] = [(setting.family, own) for setting, own in zip(todo, found, strict=True)]
    first = {fold: fit_first_answer(fold) for fold in FOLDS}
    jobs = [(each, 1000 + seed, first.get(each.family, first[NONE_LEFT_OUT])) for seed, each in enumerate(todo)]
    _examples["learner"] = [(each.family, own) for each, own in zip(todo, in_workers(sessions, jobs), strict=True)]
    print(*(f"{sum(len(own) for _, own in found):,} examples for the {kind}" for kind, found in _examples.items()))
    return first


def fit_among_friends() -> dict[str, Weights]:
    """Without each of its families, and with all. Friends uses no columns."""
    sources = [(source,) for source in ("Twitter", "circles", "dorms", "years", "Renren")]
    _examples[AMONG_FRIENDS] = in_workers(friends_examples, sources)
    fits = {fold: fit_learner(fold, AMONG_FRIENDS) for fold in (*FRIENDS_FAMILIES, NONE_LEFT_OUT)}
    return {fold: {name: own[name] for name in own if not is_for_columns(name)} for fold, own in fits.items()}


if __name__ == "__main__":
    data_folder()
    first = collect()
    learner, among_friends = {fold: fit_learner(fold) for fold in FOLDS}, fit_among_friends()
    for fold in {*FOLDS, *FRIENDS_FAMILIES}:
        parts = {"first answer": first, "learner": learner, AMONG_FRIENDS: among_friends}
        write_weights(fold, {part: fits.get(fold, fits[NONE_LEFT_OUT]) for part, fits in parts.items()})
