"""A partition of every node."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from explorer.graph.adjacency import Adjacency
from explorer.graph.errors import InputError, check_count, plural
from explorer.graph.graph import Graph
from explorer.graph.results import Result
from explorer.runtime.jit import kernel

if TYPE_CHECKING:
    from explorer.figures.community_map import CommunityMap


@kernel
def _modularity(indptr: np.ndarray, indices: np.ndarray, groups: np.ndarray) -> float:
    leaving, arriving, inside = np.zeros(groups.max() + 1), np.zeros(groups.max() + 1), 0
    for node, group in enumerate(groups):
        leaving[group] += indptr[node + 1] - indptr[node]
        for at in range(indptr[node], indptr[node + 1]):
            arriving[groups[indices[at]]] += 1
            inside += groups[indices[at]] == group
    return inside / len(indices) - (leaving * arriving).sum() / len(indices) ** 2


def modularity_of(edges: Adjacency, groups: np.ndarray) -> float:
    return _modularity(edges.indptr, edges.indices, np.array(groups, np.int64)) if len(edges.indices) else 0.0


def modularity(graph: Graph, groups: Any) -> float:
    """Newman's modularity of a label for each of ``graph.ids``.

    Leicht and Newman's if directed. Weights are ignored.
    """
    if len(groups) != graph.n_nodes:
        raise InputError(f"Give one group for each of the {graph.n_nodes:,} nodes, not {len(groups):,}.")
    return modularity_of(graph.following, np.unique(groups, return_inverse=True)[1])


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Partition(Result):
    """``groups[i]`` is the group of ``ids[i]``, numbered from the largest.

    `curve` has the modularity at each k tried.
    """

    graph: Graph
    curve: tuple[tuple[int, float], ...] = ()
    remake: "Callable[[int], Partition] | None" = None

    @property
    def groups(self) -> np.ndarray:
        return self.columns["group"]

    @property
    def k(self) -> int:
        """The k that was asked for or chosen; for a method without one, the number of groups."""
        return self.parameters.get("k") or self.n_groups

    @cached_property
    def n_groups(self) -> int:
        return int(self.groups.max()) + 1

    @cached_property
    def modularity(self) -> float:
        return modularity_of(self.graph.following, self.groups)

    @cached_property
    def nmi(self) -> float | None:
        """Normalised mutual information with the known communities, over the nodes that are in exactly one."""
        from sklearn.metrics import normalized_mutual_info_score

        label, times = np.zeros(len(self), int), np.zeros(len(self), int)
        for number, members in enumerate(self.graph.truth.values()):
            label[members], times[members] = number, times[members] + 1
        return (
            float(normalized_mutual_info_score(label[times == 1], self.groups[times == 1]))
            if (times == 1).any()
            else None
        )

    def with_k(self, k: int) -> "Partition":
        """Another number of groups from the same sample and eigenvectors, which is quick."""
        if self.remake is None:
            raise InputError(f"{self.method} chooses its own number of groups. For a given k use 'l1' or 'walktrap'.")
        return self.remake(check_count("k", k))

    def group(self, number: int) -> Result:
        if number not in range(self.n_groups):
            raise InputError(f"There is no group {number!r}; they are numbered 0 to {self.n_groups - 1}.")
        return Result(nodes=self.nodes, rows=np.flatnonzero(self.groups == number), method=self.method)

    def around(self, seeds: Any) -> Result:
        """Everyone in the groups of these seeds."""
        rows = np.flatnonzero(np.isin(self.groups, self.groups[self.nodes.seed_rows(seeds)]))
        return Result(nodes=self.nodes, rows=rows, method=self.method)

    def map(self) -> "CommunityMap":
        """The graph of the largest groups, each drawn as its best-connected member."""
        from explorer.figures.partition_map import map_of_groups

        return map_of_groups(self)

    def _headline(self) -> str:
        return (
            f"Partition of {plural(len(self), 'node')} into {plural(self.n_groups, 'group')} by {self.method}, "
            f"modularity {self.modularity:.3f}"
        )
