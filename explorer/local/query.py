"""What a method is given and what it hands back."""

import threading
from typing import TYPE_CHECKING, Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from explorer.graph.adjacency import Adjacency, frozen
from explorer.graph.errors import InputError
from explorer.graph.graph import Graph
from explorer.local.outlook import Outlook
from explorer.runtime.jit import kernel

if TYPE_CHECKING:
    from explorer.local.auto.audiences import Audiences
    from explorer.sketch.index import Index

FRINGE, MEMBER = 1, 2  # marks in `Space.state`
MAX_WORK = 100_000_000  # edge visits: about a second
NOBODY = frozen(np.empty(0, np.int64))
NEEDS_GRAPH = (
    "This needs the graph itself, and only its index is at hand. Use auto, ms or ac, which work on signatures, "
    "or Index.open(path, graph=graph)."
)


class _PerThread(threading.local):
    def __init__(self) -> None:
        self.spaces: WeakKeyDictionary[Graph, Space] = WeakKeyDictionary()


_own = _PerThread()


class Space(NamedTuple):
    """The graph, and scratch arrays with a cell for each node. A kernel leaves `state`, `links`, `value` and
    `residual` all zero, clearing only the cells that it touched, so a query costs nothing for the rest of the graph."""

    indptr: np.ndarray
    indices: np.ndarray
    state: np.ndarray
    links: np.ndarray
    touched: np.ndarray
    queue: np.ndarray
    value: np.ndarray
    residual: np.ndarray


def new_space(edges: Adjacency) -> Space:
    scratch = (np.zeros(edges.n_nodes + 1, kind) for kind in (np.uint8, np.int32, np.int32, np.int32, float, float))
    return Space(frozen(edges.indptr), frozen(edges.indices), *scratch)


def space_of(graph: Graph) -> Space:
    """This thread's scratch space for a graph."""
    spaces = _own.spaces
    space = spaces.get(graph)
    if space is None:
        space = spaces[graph] = new_space(graph.undirected)
    return space


class Query(NamedTuple):
    """Rows ascend, and are those of the graph or, with an index alone, of its `everyone`."""

    graph_at_hand: Graph | None
    seeds: np.ndarray
    random_state: int = 0
    max_work: int = MAX_WORK
    sketches: "Index | None" = None
    negatives: np.ndarray = NOBODY
    excluded: np.ndarray = NOBODY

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

    `outlook` and `audiences` are as in `Community`.
    """

    order: np.ndarray
    size: int
    work: int
    scores: np.ndarray | None = None
    outlook: Outlook | None = None
    audiences: "Audiences | None" = None


@kernel
def next_random(state: Any) -> Any:
    """A step of a 64-bit linear congruential generator; use the high bits."""
    return state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)


@kernel
def first_random(random_state: int) -> Any:
    state = next_random(np.uint64(random_state))
    return next_random(state ^ (state >> np.uint64(29)))


@kernel
def below(state: Any, bound: int) -> int:
    return np.int64(((state >> np.uint64(32)) * np.uint64(bound)) >> np.uint64(32))  # type: ignore[return-value]


@kernel
def edges_among(space: Space, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The subgraph of these nodes, numbered in their order."""
    place, count = space.links, 0
    place[nodes] = np.arange(1, len(nodes) + 1)
    indptr, indices = (
        np.zeros(len(nodes) + 1, np.int64),
        np.empty((space.indptr[nodes + 1] - space.indptr[nodes]).sum() + 1, np.int32),
    )
    for at, node in enumerate(nodes):
        for other in space.indices[space.indptr[node] : space.indptr[node + 1]]:
            indices[count] = place[other] - 1
            count += place[other] > 0
        indptr[at + 1] = count
    place[nodes] = 0
    return indptr, indices[:count]
