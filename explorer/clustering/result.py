"""A partition of every node."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.clustering.groupings import Grouping, group_numbers
from explorer.clustering.picture import map_of_groups
from explorer.errors import InputError, check_count, plural
from explorer.figures.community_map import CommunityMap
from explorer.graph.graph import Graph, check_graph, check_weighted
from explorer.graph.results import Group, Result, sets_of_groups
from explorer.graph.types import Id, NodeRefs
from explorer.measures.modularity import modularity_of


def modularity(graph: Graph, groups: Grouping, *, weighted: bool = False) -> float:
    """Newman's modularity of any grouping, or Leicht and Newman's if the graph is directed.

    Parameters
    ----------
    graph
        The graph.
    groups
        A `Partition`; a dict or a Series from id to label; a set of ids for each group, as networkx gives them; or a
        label for each of ``graph.ids``, in that order.
    weighted
        Count each edge by its weight.

    Returns
    -------
    float
        The share of edges inside groups, less the share expected by chance.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.modularity(ex.read_graph([(1, 2), (3, 4)]), ["a", "a", "b", "b"])
    0.5
    """
    numbers = group_numbers(check_graph(graph).nodes, groups)
    return modularity_of(graph.following, numbers, weighted=check_weighted(graph, weighted))


class Remake(NamedTuple):
    """Two ways to another k. The `quick` one holds the method's own state, which a copy goes without."""

    afresh: "Callable[..., Partition]"
    quick: "Callable[[int], Partition] | None" = None

    def __call__(self, k: int) -> "Partition":
        """The partition into k groups."""
        return self.afresh(k=k) if self.quick is None else self.quick(k)

    def __reduce__(self) -> tuple[type, tuple[object]]:
        return Remake, (self.afresh,)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Partition(Result):
    """What `partition` finds: a `Result` of every node, each in one group.

    Attributes
    ----------
    graph
        The graph that was split.
    curve
        The modularity at each k that was tried.

    Examples
    --------
    >>> import explorer as ex
    >>> found = ex.partition(ex.datasets.karate(), k=2)
    >>> found.n_groups, len(found.groups)
    (2, 34)
    """

    graph: Graph
    curve: tuple[tuple[int, float], ...] = ()
    remake: Remake | None = None

    @property
    def groups(self) -> np.ndarray:
        """The group of each of `ids`, numbered from the largest."""
        return self.columns["group"]

    @property
    def k(self) -> int:
        """The k that was asked for or chosen; for a method without one, the number of groups."""
        return self.parameters.get("k") or self.n_groups

    @cached_property
    def n_groups(self) -> int:
        """The number of groups. Small components are groups of their own, beside the `k`."""
        return int(self.groups.max()) + 1

    @cached_property
    def modularity(self) -> float:
        """The `modularity` of the groups, by weight if they were found by weight."""
        return modularity_of(self.graph.following, self.groups, weighted="weighted" in self.parameters)

    @cached_property
    def nmi(self) -> float | None:
        """Normalised mutual information with the known communities, over the nodes that are in exactly one."""
        from sklearn.metrics import normalized_mutual_info_score

        label, times = np.zeros(len(self), int), np.zeros(len(self), int)
        for number, members in enumerate(self.graph.truth.values()):
            label[members], times[members] = number, times[members] + 1
        in_one = times == 1
        return float(normalized_mutual_info_score(label[in_one], self.groups[in_one])) if in_one.any() else None

    def with_k(self, k: int) -> "Partition":
        """Another number of groups from the same sample and eigenvectors, which is quick.

        Parameters
        ----------
        k
            The number of groups.

        Returns
        -------
        Partition
            The new partition.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.partition(ex.datasets.karate()).with_k(2).n_groups
        2
        """
        if self.remake is None:
            raise InputError(f"{self.method} chooses its own number of groups. For a given k use 'l1' or 'walktrap'.")
        return self.remake(check_count("k", k))

    def group(self, number: int) -> Group:
        """The members of one group.

        Parameters
        ----------
        number
            Its number, from 0 for the largest.

        Returns
        -------
        Group
            In id order.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.partition(ex.read_graph([(1, 2), (2, 3), (8, 9)]), "leiden").group(1).ids
        (8, 9)
        """
        if number not in range(self.n_groups):
            raise InputError(f"There is no group {number!r}; they are numbered 0 to {self.n_groups - 1}.")
        return Group(nodes=self.nodes, rows=np.flatnonzero(self.groups == number), method=self.method)

    def to_sets(self) -> list[set[Id]]:
        """The groups as networkx expects communities.

        Returns
        -------
        list[set[Id]]
            A set of ids for each group, largest first.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.partition(ex.read_graph([(1, 2), (2, 3), (8, 9)]), "leiden").to_sets() == [{1, 2, 3}, {8, 9}]
        True
        """
        return sets_of_groups(self.ids, self.groups, self.n_groups)

    def around(self, seeds: NodeRefs) -> Result:
        """Everyone in the groups of some seeds.

        Parameters
        ----------
        seeds
            Their ids or names.

        Returns
        -------
        Result
            The members of those groups, seeds included.

        Examples
        --------
        >>> import explorer as ex
        >>> sorted(ex.partition(ex.datasets.karate(), "leiden").around([17]))
        [5, 6, 7, 11, 17]
        """
        rows = np.flatnonzero(np.isin(self.groups, self.groups[self.nodes.seed_rows(seeds)]))
        return Result(nodes=self.nodes, rows=rows, method=self.method)

    def map(self) -> CommunityMap:
        """The graph of the largest groups.

        Returns
        -------
        CommunityMap
            Each group is one node, drawn as its best-connected member.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.partition(ex.datasets.karate(), "leiden").map().save("groups.svg")
        """
        title = f"{self.n_groups:,} groups by {self.method}, modularity {self.modularity:.3f}"
        return map_of_groups(self.graph, self.groups, self.method, title)

    def _headline(self) -> str:
        return (
            f"Partition of {plural(len(self), 'node')} into {plural(self.n_groups, 'group')} by {self.method}, "
            f"modularity {self.modularity:.3f}"
        )
