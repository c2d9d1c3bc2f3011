"""How strong each link of a graph is. This is the one preparation that `auto` makes, once for each graph."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from explorer.graph.adjacency import Adjacency
from explorer.graph.graph import Graph, kept_with
from explorer.runtime import progress
from explorer.runtime.arrays import frozen
from explorer.runtime.jit import kernel

OUT, IN = 1, 2  # bits of `Ties.directions`
_MOST_PROBES = 128  # neighbours looked at for one link; a longer list is sampled
_LINKS_A_STEP = 1_000_000


class Ties(NamedTuple):
    """A graph's links both ways round, in compressed rows, each with two strengths.

    `plain` is the link's damped weight, summed over both directions. `close` is that times the squared cosine of its
    ends' neighbourhoods, so it is large inside a community and small on a bridge. A node's `*_strength` sums its row,
    and its `squares` the squares of `plain`. `directions` is empty in an undirected graph.
    """

    indptr: np.ndarray
    indices: np.ndarray
    plain: np.ndarray
    close: np.ndarray
    directions: np.ndarray
    plain_strength: np.ndarray
    close_strength: np.ndarray
    squares: np.ndarray
    plain_total: float
    close_total: float


def ties_of(graph: Graph) -> Ties:
    return kept_with(graph, _prepare)


def damped(edges: Adjacency) -> np.ndarray:
    """The weights, 1 at their median and growing as a logarithm: one count in the thousands must not drown the rest."""
    if edges.weights is None:
        return np.ones(len(edges.indices), np.float32)
    positive = edges.weights[edges.weights > 0]
    typical = np.median(positive) if len(positive) else 1.0
    return np.log2(1 + np.minimum(edges.weights / typical, 1e30)).astype(np.float32)


def row_sums(indptr: np.ndarray, values: np.ndarray) -> np.ndarray:
    sums, filled = np.zeros(len(indptr) - 1, np.float32), indptr[:-1] < indptr[1:]
    if filled.any():
        sums[filled] = np.add.reduceat(values, indptr[:-1][filled])
    return sums


def _prepare(graph: Graph) -> Ties:
    edges = graph.undirected
    if graph.directed:
        plain, directions = np.zeros(len(edges.indices), np.float32), np.zeros(len(edges.indices), np.uint8)
        for bit, arcs in ((OUT, graph.following), (IN, graph.followers)):
            _add_arcs(edges.indptr, edges.indices, arcs.indptr, arcs.indices, damped(arcs), bit, plain, directions)
    else:
        plain, directions = damped(edges), np.empty(0, np.uint8)
    squares = row_sums(edges.indptr, plain * plain)
    close = _closeness(edges, plain, squares)
    plain_strength, close_strength = row_sums(edges.indptr, plain), row_sums(edges.indptr, close)
    return Ties(
        indptr=frozen(edges.indptr),
        indices=frozen(edges.indices),
        plain=frozen(plain),
        close=frozen(close),
        directions=frozen(directions),
        plain_strength=frozen(plain_strength),
        close_strength=frozen(close_strength),
        squares=frozen(squares),
        plain_total=float(plain_strength.sum(dtype=float)),
        close_total=float(close_strength.sum(dtype=float)),
    )


@kernel
def _add_arcs(
    indptr: np.ndarray,
    indices: np.ndarray,
    arc_indptr: np.ndarray,
    arc_indices: np.ndarray,
    arc_weights: np.ndarray,
    bit: int,
    plain: np.ndarray,
    directions: np.ndarray,
) -> None:
    """Add each arc's weight and direction to its undirected link. Both lists of a node ascend."""
    for node in range(len(indptr) - 1):
        at = indptr[node]
        for arc in range(arc_indptr[node], arc_indptr[node + 1]):
            while indices[at] != arc_indices[arc]:
                at += 1
            plain[at] += arc_weights[arc]
            directions[at] |= bit


def _closeness(edges: Adjacency, plain: np.ndarray, squares: np.ndarray) -> np.ndarray:
    close, marks = np.zeros(len(plain), np.float32), np.zeros(edges.n_nodes, np.float32)
    mirrors = edges.indptr[:-1].copy()
    starts = edges.indptr.searchsorted(np.arange(0, len(plain), _LINKS_A_STEP)).tolist()
    with progress.steps("Weighing links", len(plain)) as advance:
        for first, last in pairwise([*starts, edges.n_nodes]):
            _weigh_rows(edges.indptr, edges.indices, plain, squares, first, last, marks, mirrors, close)
            advance(int(edges.indptr[last] - edges.indptr[first]))
    return close


@kernel
def _weigh_rows(
    indptr: np.ndarray,
    indices: np.ndarray,
    plain: np.ndarray,
    squares: np.ndarray,
    first: int,
    last: int,
    marks: np.ndarray,
    mirrors: np.ndarray,
    close: np.ndarray,
) -> None:
    """Fill in `close` for the links of these rows. A node counts as its own neighbour, with its typical weight.

    A link is weighed from its end of higher degree, whose weights are spread out in `marks`. ``mirrors[other]`` is
    where the current node stands in the other's row; it only moves on, as the nodes come in ascending order.
    """
    for node in range(first, last):
        degree = indptr[node + 1] - indptr[node]
        for at in range(indptr[node], indptr[node + 1]):
            marks[indices[at]] = plain[at]
        for at in range(indptr[node], indptr[node + 1]):
            other = indices[at]
            mirror, other_degree = mirrors[other], indptr[other + 1] - indptr[other]
            mirrors[other] += 1
            if other_degree > degree or (other_degree == degree and other > node) or plain[at] == 0:
                continue
            shared, probes = 0.0, 0
            for probe in range(indptr[other], indptr[other + 1], (other_degree - 1) // _MOST_PROBES + 1):
                shared += marks[np.uint32(indices[np.uint64(probe)])] * plain[np.uint64(probe)]
                probes += 1
            own, others = squares[node] / degree, squares[other] / other_degree
            product = shared * other_degree / probes + plain[at] * (np.sqrt(own) + np.sqrt(others))
            cosine_squared = product * product / ((squares[node] + own) * (squares[other] + others))
            close[at] = close[mirror] = plain[at] * min(cosine_squared, 1.0)
        for at in range(indptr[node], indptr[node + 1]):
            marks[indices[at]] = 0
