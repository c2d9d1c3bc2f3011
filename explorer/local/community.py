"""The answer of a seeded method."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from explorer.figures.curves import Curves
from explorer.graph.adjacency import frozen
from explorer.graph.errors import InputError, check_count
from explorer.graph.graph import Graph
from explorer.graph.results import Ranking, Result
from explorer.local.query import space_of
from explorer.local.sweep import best_first_order, conductances

_MOST_WORK_TO_EXTEND = 5_000_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Community(Result):
    """The members, seeds first. `scores` are the method's own; for "auto" they are confidences from 0 to 1."""

    graph: Graph
    n_seeds: int
    order: np.ndarray  # the members, then the method's runners-up
    work_limit_reached: bool = False

    @property
    def scores(self) -> np.ndarray:
        return self.columns["score"] if "score" in self.columns else frozen(np.ones(len(self)))

    confidence = scores

    @cached_property
    def conductance(self) -> float:
        return float(conductances(space_of(self.graph), self.rows.astype(np.int32))[-1])

    def ranking(self, size: int | None = None) -> Ranking:
        """Up to `size` nodes, members first (by default, about three times as many).

        Where the method's own order runs out, the best-tied neighbours follow. A score is 1/rank.
        """
        size = 3 * len(self) + 30 if size is None else check_count("size", size)
        order = self.order[:size].astype(np.int32)
        if len(order) < size:
            order, _ = best_first_order(space_of(self.graph), order, size, _MOST_WORK_TO_EXTEND)
        columns = {"score": 1 / np.arange(1, len(order) + 1), "conductance": conductances(space_of(self.graph), order)}
        return Ranking(nodes=self.nodes, rows=order, method=self.method, parameters=self.parameters, columns=columns)

    def sweep(self, size: int | None = None) -> Curves:
        """Conductance along `ranking`, with the present cut marked."""
        curve = self.ranking(size).columns["conductance"]
        line = {self.method: (np.arange(1, len(curve) + 1), curve)}
        return Curves("Sweep", ("Members", "Conductance"), line, (None, (0.0, 1.0)), (len(self), self.conductance))

    def cut(self, size: int) -> "Community":
        """The first `size` of `ranking` as the community."""
        if check_count("size", size) < self.n_seeds:
            raise InputError(f"A cut cannot leave out seeds: size must be at least {self.n_seeds}.")
        order = self.ranking(max(size, len(self.order))).rows
        return replace(self, rows=order[:size], order=order, columns={}, parameters={**self.parameters, "cut": size})
