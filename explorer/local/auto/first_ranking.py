"""The first ranking: what the links say of some seeds, before any no. It is also the learner's prior."""

from typing import NamedTuple

import numpy as np

from explorer.learning.measuring import Prior
from explorer.local.audiences import Audiences
from explorer.local.auto.by_audience import region_by_audience
from explorer.local.auto.by_links import region_by_links
from explorer.local.auto.fitted import shipped
from explorer.local.auto.nearness import measure_nearness
from explorer.local.auto.ranking import rank, seeds_held_out
from explorer.local.auto.region import Region
from explorer.local.auto.shares import fair_order
from explorer.local.auto.sizes import size_features
from explorer.local.query import NOBODY, Query
from explorer.local.size_distribution import SizeDistribution

FEWEST_TO_OUTVOTE = 5  # seeds
_FAR_BEHIND = 2.0  # in log rank, so about seven times as far down


class FirstRanking(NamedTuple):
    """`rows` are best first and without the seeds. `links` counts each one's followers, which may be all its links.

    `seed_log_ranks` is where each of `seeds` stands by the others. `misfits` are the seeds that were set aside.
    `leak` is the share of the likely members' links that lead to non-members.
    """

    seeds: np.ndarray
    seed_log_ranks: np.ndarray
    seed_links: np.ndarray
    rows: np.ndarray
    links: np.ndarray
    sizes: SizeDistribution
    leak: float = 0.0
    work: int = 0
    misfits: np.ndarray = NOBODY

    def as_prior(self) -> Prior:
        log_sizes = np.log(max(len(self.seeds), 1) + self.sizes.added)
        mean = float(self.sizes.chances @ log_sizes)
        doubt = float(np.sqrt(self.sizes.chances @ (log_sizes - mean) ** 2))
        # The seeds stand among the others in a ranking that does not know them, and push those behind them down.
        places = np.arange(1, len(self.rows) + 1)
        places = places + np.sort(np.exp(self.seed_log_ranks)).searchsorted(places + 0.5)
        log_ranks = np.concatenate([self.seed_log_ranks, np.log(places)])
        return Prior(np.concatenate([self.seeds, self.rows]), log_ranks, mean, doubt)


def first_ranking(
    query: Query, audiences: Audiences | None, seeds: np.ndarray, *, outvote: bool, extent: float = 1.0
) -> FirstRanking:
    """`seeds` must all have links. With `outvote`, one that the others rank far behind themselves is set aside.

    `extent` scales the size of a region of links.
    """
    region, work = _region(query, audiences, seeds, extent) if len(seeds) else (None, 0)
    if region is None or len(region.rows) == len(seeds):
        nothing = SizeDistribution(np.zeros(1, int), np.ones(1))
        return FirstRanking(seeds, np.zeros(len(seeds)), np.ones(len(seeds)), NOBODY, np.empty(0), nothing, work=work)
    nearness = measure_nearness(region, query.random_state)
    held_out = seeds_held_out(region, nearness)
    if outvote and len(misfit := far_behind(held_out)):
        without = first_ranking(query, audiences, np.delete(seeds, misfit), outvote=False)
        return without._replace(misfits=seeds[misfit], work=max(work, without.work))
    fitted = shipped()
    ranked = rank(region, nearness, fitted.rank_model)
    order = fair_order(region, nearness, ranked)
    sizes, features = size_features(region, nearness, ranked, order)
    logits = fitted.size_model(features).astype(float)
    chances, others = np.exp(logits - logits.max()), order[len(seeds) :]
    links = region.degrees if audiences else query.graph.followers.degrees_of(region.rows)
    return FirstRanking(
        seeds=seeds,
        seed_log_ranks=held_out,
        seed_links=links[: len(seeds)],
        rows=region.rows[others],
        links=links[others],
        sizes=SizeDistribution.of(sizes - len(seeds), chances),
        leak=float(np.average(features["plain cut"].clip(max=1), weights=chances)),
        work=work,
    )


def _region(query: Query, audiences: Audiences | None, seeds: np.ndarray, extent: float) -> tuple[Region, int]:
    if audiences is None:
        return region_by_links(query.graph, seeds, query.max_work, extent)
    return region_by_audience(audiences, seeds), 0


def far_behind(log_ranks: np.ndarray) -> np.ndarray:
    """The position of the one seed that stands far behind all the others, or nothing."""
    if len(log_ranks) < FEWEST_TO_OUTVOTE:
        return NOBODY
    *others, last = np.sort(log_ranks)
    is_apart = last > np.median(others) + _FAR_BEHIND and last > others[-1] + _FAR_BEHIND / 3
    return np.array([log_ranks.argmax()]) if is_apart else NOBODY
