"""What a map holds. `CommunityMap` adds what can be done with it, and the code that draws needs only this."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from explorer.figures.grouping import strongest
from explorer.graph.results import Result

if TYPE_CHECKING:
    pass


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MapData(Result):
    """``groups[i]`` is the group of ``ids[i]``, numbered from the largest. `edges` holds positions in `ids`.

    `styles` gives each group's place in the palette, and `sizes` each node's size from 0 to 1.
    """

    edges: np.ndarray
    weights: np.ndarray
    group_names: tuple[str, ...]
    styles: tuple[int, ...]
    sizes: np.ndarray
    edge_threshold: float = 0.0
    edges_a_node: int = 5
    title: str = ""
    group_sizes: tuple[int, ...] = ()  # for the legend, where a node stands for many
    seed_name: str = "Seed"

    @property
    def groups(self) -> np.ndarray:
        """The group of each of `ids`, numbered from the largest."""
        return self.columns["group"]

    @property
    def positions(self) -> np.ndarray:
        """The x and y of each of `ids`."""
        return np.column_stack([self.columns["x"], self.columns["y"]])

    @property
    def is_seed(self) -> np.ndarray:
        """Whether each of `ids` is a seed."""
        return self.columns.get("seed", np.zeros(len(self), bool))

    @property
    def counts(self) -> tuple[int, ...]:
        """How many are in each group."""
        return self.group_sizes or tuple(np.bincount(self.groups, minlength=len(self.group_names)).tolist())

    def drawn_edges(self) -> tuple[np.ndarray, np.ndarray]:
        """Internal: the edges at or above the threshold that are among either end's strongest few, and weights."""
        keep = strongest(self.edges, self.weights, self.edges_a_node) & (self.weights >= self.edge_threshold)
        return self.edges[keep], self.weights[keep]
