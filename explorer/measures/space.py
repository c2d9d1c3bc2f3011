"""Scratch arrays over a graph, so that a local search costs nothing for the nodes that it never meets."""

import threading
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from explorer.graph.adjacency import Adjacency
from explorer.graph.graph import Graph
from explorer.runtime.arrays import frozen
from explorer.runtime.jit import kernel

FRINGE, MEMBER = 1, 2  # marks in `Space.state` while a set grows
SEEN, QUEUED = 1, 3  # and during a diffusion


class _PerThread(threading.local):
    def __init__(self) -> None:
        self.spaces: WeakKeyDictionary[Graph, Space] = WeakKeyDictionary()


_own = _PerThread()


class Space(NamedTuple):
    """The graph, and scratch arrays with a cell for each node.

    `state` (bytes), `links` (integers), `value` and `residual` (floats) are read by node. A kernel leaves them all
    zero, clearing only the cells that it touched. `touched` and `queue` are room for lists of nodes.
    """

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
    """The calling thread's scratch space for a graph."""
    spaces = _own.spaces
    space = spaces.get(graph)
    if space is None:
        space = spaces[graph] = new_space(graph.undirected)
    return space


@kernel
def edges_among(space: Space, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The subgraph of these nodes, numbered in their order."""
    place, count = space.links, 0
    place[nodes] = np.arange(1, len(nodes) + 1)
    indptr = np.zeros(len(nodes) + 1, np.int64)
    indices = np.empty((space.indptr[nodes + 1] - space.indptr[nodes]).sum() + 1, np.int32)
    for at, node in enumerate(nodes):
        for other in space.indices[space.indptr[node] : space.indptr[node + 1]]:
            indices[count] = place[other] - 1
            count += place[other] > 0
        indptr[at + 1] = count
    place[nodes] = 0
    return indptr, indices[:count]
