"""What a method is given and what it hands back."""

from typing import NamedTuple

import numpy as np

from explorer.errors import InputError
from explorer.graph.graph import Graph
from explorer.learning.posterior import Posterior
from explorer.local.audiences import Audiences
from explorer.local.size_distribution import SizeDistribution
from explorer.measures.space import Space, space_of
from explorer.runtime.arrays import frozen
from explorer.sketch.index import Index

MAX_WORK = 100_000_000  # edge visits: about a second
NOBODY = frozen(np.empty(0, np.int64))
NEEDS_GRAPH = (
    "This needs the graph itself, and only its index is at hand. Use auto, ms or ac, which work on signatures, "
    "or Index.open(path, graph=graph)."
)


class Query(NamedTuple):
    """Rows ascend, and are those of the graph or, with an index alone, of its `everyone`."""

    graph_at_hand: Graph | None
    seeds: np.ndarray
    random_state: int = 0
    max_work: int = MAX_WORK
    sketches: "Index | None" = None
    negatives: np.ndarray = NOBODY
    excluded: np.ndarray = NOBODY
    evidence: tuple[str, ...] = ()

    @property
    def graph(self) -> Graph:
        if self.graph_at_hand is None:
            raise InputError(NEEDS_GRAPH)
        return self.graph_at_hand

    @property
    def space(self) -> Space:
        return space_of(self.graph)


class Found(NamedTuple):
    """The first `size` of `order` are the community, seeds first; any others are the runners-up.

    `misfits` are rows. The other fields are as in `Community`.
    """

    order: np.ndarray
    size: int
    work: int
    scores: np.ndarray | None = None
    size_distribution: SizeDistribution | None = None
    audiences: "Audiences | None" = None
    misfits: np.ndarray = NOBODY
    posterior: Posterior | None = None
    notes: tuple[str, ...] = ()
