"""Fit the two networks of `auto`'s first ranking: once on everything, and once without each family of real graphs.

More than half of the examples come from generated graphs: with fewer, the networks learn each real graph's usual size.
It takes about five minutes on two cores. Run `fit_learner` after it.
"""

import json
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import explorer as ex
from benchmarks import planted, suite, training
from benchmarks.common import data_folder
from benchmarks.ego_twitter import union_of_egos
from benchmarks.left_out import FOLDS, GENERATED, NONE_LEFT_OUT, in_workers, write
from benchmarks.simulated_users import Example, Simulation
from explorer.graph.graph import Graph
from explorer.local.audiences import SketchedAudiences, exact_audiences
from explorer.local.auto.fitted import FITTED_FILE, Fitted, Network

GENERATORS = {  # graphs, and queries on each
    planted.lfr: (50, 16),
    planted.many_blocks: (60, 14),
    planted.few_camps: (90, 9),
    planted.teams: (6, 50),
    planted.patronage: (14, 60),
    planted.sparse_topics: (50, 12),
    planted.crossed: (30, 12),
    planted.weighted_contacts: (40, 8),
}
REAL_QUERIES = {"links": 260, "audiences": 70, "directed": 80}
Models = dict[str, Fitted]  # by the family that was left out
_examples: dict[str, Any] = {}  # forked workers read these, which are too large to send


class Job(NamedTuple):
    family: str
    simulate: Callable[[Fitted | None, np.random.Generator, float], Simulation | None]


def on_generated(make: Callable[..., Graph], fitted: Fitted | None, random: Any, effort: float) -> Simulation | None:
    try:
        graph = make(random)
    except ex.InputError:  # no LFR graph has these settings
        return None
    if make not in (planted.teams, planted.patronage):
        graph = planted.mislabelled(graph, max(random.uniform(-0.2, 0.3), 0), random)
    simulation = Simulation(graph, exact_audiences(graph) if random.random() < 0.15 else None, fitted, random)
    simulation.run(int(GENERATORS[make][1] * effort))
    return simulation


def on_real(name: str, way: str, fitted: Fitted | None, random: Any, effort: float) -> Simulation:
    if name == "dblp":  # with its many communities of 6 and 7, which have a target of their own
        graph = ex.datasets.load("com-dblp")
    elif name == "twitter":
        graph, effort = union_of_egos(directed=way == "directed"), effort * (2.5 if way == "directed" else 1)
    else:
        graph = suite.load(name, directed=way == "directed")
    audiences = None
    if way == "audiences":
        audiences = exact_audiences(graph) if name == "dblp" else SketchedAudiences(ex.Index.build(graph))
    simulation = Simulation(graph, audiences, fitted, random)
    simulation.run(int(REAL_QUERIES[way] * effort))
    return simulation


def jobs(*, real: bool) -> list[Job]:
    sources = suite.SUITE | {"twitter": suite.OTHERS["twitter-circles"]} if real else {}
    on_graphs = [
        Job(source.family, partial(on_real, name, way))
        for name, source in sources.items()
        for way in REAL_QUERIES
        if way != "directed" or source.directed
    ]
    made = [
        Job(GENERATED, partial(on_generated, make)) for make, (count, _) in GENERATORS.items() for _ in range(count)
    ]
    return on_graphs + made


def run_job(job: Job, fitted: Fitted | None, seed: tuple[int, int], effort: float) -> tuple[list[Example], ...]:
    simulation = job.simulate(fitted, np.random.default_rng(seed), effort)
    return (simulation.of_nodes, simulation.of_sizes) if simulation else ([], [])


def collect(stage: int, todo: list[Job], models: Models, effort: float) -> None:
    """Each family's queries are answered by networks that have not seen it, as a user's graph will be."""
    fitted = [models.get(job.family, models.get(NONE_LEFT_OUT)) for job in todo]
    outcomes = in_workers(run_job, [(job, fitted[at], (stage, at), effort) for at, job in enumerate(todo)])
    for name, lists in zip(Fitted._fields, zip(*outcomes, strict=True), strict=True):
        features, rows = zip(*(each for own in lists for each in own), strict=True)
        examples = training.Examples(*map(np.stack, zip(*rows, strict=True)))
        _examples[name] = features[0], examples, np.repeat([job.family for job in todo], [len(own) for own in lists])
    print(f"Stage {stage}: {len(_examples['size_model'][2]):,} queries", flush=True)


def fit_network(name: str, left_out: str, steps: int) -> Network:
    features, examples, families = _examples[name]
    queries = np.flatnonzero(families != left_out)
    if name == "rank_model":
        return training.fit(features, examples, queries, training.r_precision_slopes, units=16, steps=steps, decay=2e-3)
    fit = partial(
        training.fit, features, examples, queries, training.best_cut_slopes, units=16, steps=steps, decay=1e-3
    )
    return training.mean_of([fit(seed=seed) for seed in range(2)])


def fit_folds(name: str, folds: tuple[str, ...], steps: int) -> dict[str, Network]:
    return dict(zip(folds, in_workers(fit_network, [(name, fold, steps) for fold in folds]), strict=True))


def fit_models() -> Models:
    """The networks' inputs depend on the rank model, so examples are collected again as it improves."""
    collect(1, jobs(real=False), {}, 0.6)
    first = Fitted(*(fit_folds(name, (NONE_LEFT_OUT,), 600)[NONE_LEFT_OUT] for name in Fitted._fields))
    collect(2, jobs(real=True), {NONE_LEFT_OUT: first}, 1.0)
    rank_models = fit_folds("rank_model", FOLDS, 1500)
    collect(3, jobs(real=True), {fold: Fitted(rank_models[fold], first.size_model) for fold in FOLDS}, 1.5)
    size_models = fit_folds("size_model", FOLDS, 800)
    return {fold: Fitted(rank_models[fold], size_models[fold]) for fold in FOLDS}


def as_json(fitted: Fitted) -> str:
    """With a line for each feature."""
    stored = {name: network.to_json() for name, network in fitted._asdict().items()}
    return json.dumps({"made_by": "python -m benchmarks.fit_auto", **stored}).replace('}, "', '},\n"')


if __name__ == "__main__":
    data_folder()
    for family, fitted in fit_models().items():
        write(FITTED_FILE, family, as_json(fitted))
