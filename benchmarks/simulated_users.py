"""Examples for fitting `auto`: queries as users make them, on graphs whose communities are known."""

import sys
from dataclasses import dataclass, field

import numpy as np

from explorer.graph.graph import Graph
from explorer.local.audiences import Audiences
from explorer.local.auto.by_audience import region_by_audience
from explorer.local.auto.by_links import region_by_links
from explorer.local.auto.fitted import Features, Fitted
from explorer.local.auto.nearness import measure_nearness
from explorer.local.auto.ranking import ROUNDS, by_nearness, moved, node_features
from explorer.local.auto.region import Region
from explorer.local.auto.shares import fair_order
from explorer.local.auto.sizes import size_features
from explorer.local.query import MAX_WORK

Example = tuple[tuple[str, ...], tuple[np.ndarray, ...]]  # the features' names, and a row of `training.Examples`
_NODES, _SIZES = 128, 176  # items in an example
_SEED_COUNTS = {1: 0.36, 2: 0.08, 3: 0.36, 5: 0.09, 10: 0.07, 25: 0.04}
_MIXING_SEEDS = 0.06  # the share of users who want several communities at once


@dataclass
class Simulation:
    """Collects an example for each of the two networks from each query. `fitted` is None at the very start."""

    graph: Graph
    audiences: Audiences | None
    fitted: Fitted | None
    random: np.random.Generator
    of_nodes: list[Example] = field(default_factory=list)
    of_sizes: list[Example] = field(default_factory=list)

    def run(self, queries: int) -> None:
        has_followers = self.graph.followers.degrees() if self.audiences else self.graph.undirected.degrees()
        known = [rows[has_followers[rows] > 0] for rows in self.graph.truth.values()]
        known = [rows for rows in known if 6 <= len(rows) <= 3000]
        for _ in range(queries if known else 0):
            truth, seeds = self._wish(known)
            if self.audiences is None:
                region = region_by_links(self.graph, np.sort(seeds), MAX_WORK)[0]
            else:
                region = region_by_audience(self.audiences, np.sort(seeds))
            if len(region.rows) > len(seeds) + 1:
                self._query(region, truth)

    def _wish(self, known: list[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        """The accounts that a user is after, and their seeds."""
        random = self.random
        if len(known) >= 6 and random.random() < _MIXING_SEEDS:
            several = [known[at] for at in random.choice(len(known), random.integers(2, 4), replace=False)]
            seeds = [random.choice(rows, random.choice([1, 1, 2]), replace=False) for rows in several]
            return np.unique(np.concatenate(several)), np.unique(np.concatenate(seeds))
        truth, count = known[random.integers(len(known))], random.choice(list(_SEED_COUNTS), p=[*_SEED_COUNTS.values()])
        return truth, random.choice(truth, min(count, len(truth) // 2), replace=False)

    def _query(self, region: Region, truth: np.ndarray) -> None:
        is_member, nearness = np.isin(region.rows, truth), measure_nearness(region)
        ranked, rounds = by_nearness(nearness), ROUNDS if self.fitted else 1
        kept_round = self.random.integers(rounds)
        for round_ in range(rounds):
            features = node_features(region, nearness, ranked.levels)
            if round_ == kept_round:
                self._keep_nodes(region, features, ranked.levels, is_member)
            if self.fitted:
                ranked = moved(region, ranked, self.fitted.rank_model(features))
        order = fair_order(region, nearness, ranked)
        sizes, features = size_features(region, nearness, ranked, order)
        hits = is_member[order].cumsum()[sizes - 1] - region.n_seeds
        f1 = 2 * hits / (sizes + len(truth) - 2 * region.n_seeds)
        self.of_sizes.append(_example(_SIZES, features, np.zeros(len(sizes)), f1, np.ones(len(sizes))))

    def _keep_nodes(self, region: Region, features: Features, levels: np.ndarray, is_member: np.ndarray) -> None:
        """A sample of the nodes, mostly from around the true size, each weighted by how many it stands for."""
        nodes = np.arange(region.n_seeds, len(levels))
        beyond = levels[nodes] - np.log(is_member.sum() + 1)
        chances = np.exp(np.where(beyond > 0, -2 * beyond, 0.3 * beyond))
        for _ in range(8):
            chances = np.minimum(chances * (_NODES - 12) / chances.sum(), 1)
        is_kept = self.random.random(len(nodes)) < chances
        nodes = nodes[is_kept]
        if 0 < is_member[nodes].sum() < len(nodes):
            columns = (levels[nodes], is_member[nodes], 1 / chances[is_kept])
            self.of_nodes.append(_example(_NODES, {name: own[nodes] for name, own in features.items()}, *columns))


def _example(items: int, features: Features, *columns: np.ndarray) -> Example:
    parts = [np.array(list(features.values()), np.float16).T, *(column.astype(np.float32) for column in columns)]
    padding = max(items - len(columns[0]), 0)
    padded = (np.concatenate([part[:items], np.zeros((padding, *part.shape[1:]), part.dtype)]) for part in parts)
    return tuple(map(sys.intern, features)), tuple(padded)
