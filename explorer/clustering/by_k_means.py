"""From an embedding to groups: components, the sample, k-means, and the choice of k."""

import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from explorer.clustering.embeddings import Embed, Task, spectral
from explorer.errors import InputError, plural
from explorer.graph.graph import Graph, restricted
from explorer.measures.modularity import modularity_of

MOST_SAMPLE = 10_000
_MOST_FITTED = 3000  # nodes that k-means is fitted on; the rest go to their nearest centre
_LEAST_SHARE = 0.01


class KMeansModel:
    """Serves any k up to `most_k`. A component of under 1% of the nodes is a group by itself, beside the k."""

    def __init__(
        self,
        graph: Graph,
        embedding: Callable[..., Embed],
        sample: int,
        k: int | None,
        random_state: int,
        **parameters: Any,
    ) -> None:
        if min(sample, graph.n_nodes) > MOST_SAMPLE and embedding is not spectral:
            raise InputError(
                f"A sample of {sample:,} is too large: time grows with its cube. Use at most {MOST_SAMPLE:,}."
            )
        self._component, self._random_state = graph.components, random_state
        sizes = np.bincount(self._component)
        is_main = sizes >= max(_LEAST_SHARE * graph.n_nodes, 2)
        self._rows = np.flatnonzero(is_main[self._component])
        self._main = (
            graph if is_main.all() else restricted(graph, self._rows, graph.following.among(self._rows), graph.directed)
        )
        self.sample_size = min(sample, len(self._rows))
        self.check(k)
        self.most_k = min(self.sample_size, max(k or 0, 100))
        small = int((~is_main).sum())
        self.notes: tuple[str, ...] = ()
        if small:
            apart = plural(small, "small component is", "small components are")
            self.notes = (f"{apart} grouped apart, beside the k groups.",)
        self.groups = cache(self._groups)
        if len(self._rows):
            # By the root of degree: a uniform sample is mostly fringe, and one by degree mostly the largest clique.
            degrees = self._main.undirected.degrees()
            keys = np.random.default_rng(random_state).exponential(size=len(degrees)) / np.sqrt(degrees)
            order = np.argsort(keys)
            self._fitted = np.sort(order[: _MOST_FITTED if self.most_k < 300 else 10 * self.most_k])
            with threadpool_limits(1):  # sums then add up in one order on every machine
                task = Task(self._main, np.sort(order[: self.sample_size]), self.most_k, random_state)
                self._embed = embedding(task, **parameters)

    def check(self, k: int | None) -> None:
        if k and k > max(self.sample_size, 1):
            raise InputError(f"k = {k:,} is above the sample size of {self.sample_size:,}. Lower k, or raise sample=.")

    def _groups(self, k: int) -> np.ndarray:
        from sklearn.cluster import KMeans

        groups = self._component + k
        if not len(self._rows):
            return groups
        points, edges = self._embed(k), self._main.following
        fitted = points[self._fitted]
        weights = None if len(fitted) < len(points) else self._main.undirected.degrees() ** 0.5
        with threadpool_limits(1), warnings.catch_warnings(action="ignore"):  # it warns when points coincide
            starts = range(10 if len(points) < 1000 else 3)
            models = (
                KMeans(k, n_init=1, random_state=(self._random_state * 10 + at) % 2**32).fit(
                    fitted, sample_weight=weights
                )
                for at in starts
            )
            groups[self._rows] = max(
                (model.predict(points) for model in models), key=lambda found: modularity_of(edges, found)
            )
        return groups


def default_ks(most: int) -> list[int]:
    return [k for k in (*range(2, 11), 12, 14, 17, 20, 24, 30, 37, 46, 58, 75, 100) if k <= most] or [1]
