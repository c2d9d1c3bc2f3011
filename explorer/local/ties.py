"""How strong each link of a graph is. This is the one preparation that `auto` makes, once for each graph."""

import math
import threading
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64

from explorer.graph.adjacency import Adjacency
from explorer.graph.graph import Graph, kept_with
from explorer.runtime import progress
from explorer.runtime.arrays import frozen
from explorer.runtime.jit import kernel
from explorer.runtime.lanes import prefetch
from explorer.runtime.threads import in_order, split_range

OUT, IN = 1, 2  # bits of `Ties.directions`
_MOST_PROBES = 128  # neighbours looked at for one link; a longer list is sampled
_LINKS_A_STEP, _ROWS_WORTH_A_THREAD = 50_000, 50_000
_AHEAD = 10  # links. What they will need is fetched from memory meanwhile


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
    sums = np.zeros(len(indptr) - 1, np.float32)

    def add_up(first: int, last: int) -> None:
        starts = indptr[first:last]
        if (filled := starts < indptr[first + 1 : last + 1]).any():
            sums[first:last][filled] = np.add.reduceat(values[: indptr[last]], starts[filled])

    split_range(add_up, len(sums), smallest=_ROWS_WORTH_A_THREAD)
    return sums


def _prepare(graph: Graph) -> Ties:
    edges = graph.undirected
    plain, directions = _of_both_directions(graph) if graph.directed else (damped(edges), np.empty(0, np.uint8))
    if graph.weighted:
        plain_strength, squares = row_sums(edges.indptr, plain), row_sums(edges.indptr, plain * plain)
    else:  # a link weighs 1, or 2 if it is mutual
        degrees = edges.degrees()
        mutual = graph.following.degrees() + graph.followers.degrees() - degrees if graph.directed else 0
        plain_strength, squares = (degrees + mutual).astype(np.float32), (degrees + 3 * mutual).astype(np.float32)
    close = _closeness(edges, plain, squares)
    close_strength = row_sums(edges.indptr, close)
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


def _of_both_directions(graph: Graph) -> tuple[np.ndarray, np.ndarray]:
    """`plain` and `directions` of a directed graph."""
    edges = graph.undirected
    plain, directions = np.zeros(len(edges.indices), np.float32), np.zeros(len(edges.indices), np.uint8)
    for bit, arcs in ((OUT, graph.following), (IN, graph.followers)):
        lists = (edges.indptr, edges.indices, arcs.indptr, arcs.indices)
        add = partial(_add_arcs, *lists, damped(arcs), bit, plain, directions)
        split_range(add, edges.n_nodes, smallest=_ROWS_WORTH_A_THREAD)
    return plain, directions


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
    first: int,
    last: int,
) -> None:
    """Add each arc's weight and direction to its undirected link. Both lists of a node ascend."""
    for node in range(first, last):
        arc, end = arc_indptr[node], arc_indptr[node + 1]
        for at in range(indptr[node], indptr[node + 1]):
            if arc == end:
                break
            is_arc = (
                indices[uint64(at)] == arc_indices[uint64(arc)]
            )  # as a factor, since a branch could not be foreseen
            plain[uint64(at)] += arc_weights[uint64(arc)] * is_arc
            directions[uint64(at)] |= bit * is_arc
            arc += is_arc


def _closeness(edges: Adjacency, plain: np.ndarray, squares: np.ndarray) -> np.ndarray:
    close, scratch = np.zeros(len(plain), np.float32), threading.local()
    starts = edges.indptr.searchsorted(np.arange(0, len(plain), _LINKS_A_STEP)).tolist()

    def weigh(rows: tuple[int, int]) -> int:
        if not hasattr(scratch, "marks"):
            scratch.marks, scratch.bits = np.zeros(edges.n_nodes, np.float32), np.zeros(edges.n_nodes // 64 + 1, uint64)
        links, link_starts = _links_to_weigh(edges.indptr, edges.indices, *rows)
        lists = (edges.indptr, edges.indices, plain, squares)
        _weigh_links(*lists, rows[0], links, link_starts, scratch.marks, scratch.bits, close)
        return int(edges.indptr[rows[1]] - edges.indptr[rows[0]])

    with progress.steps("Weighing links", len(plain)) as advance:
        for done in in_order(weigh, pairwise([*starts, edges.n_nodes])):
            advance(done)
    return close


@kernel
def _links_to_weigh(indptr: np.ndarray, indices: np.ndarray, first: int, last: int) -> tuple[np.ndarray, np.ndarray]:
    """A link is weighed from its end of higher degree.

    Gives a row for each such link of these nodes, with its place and the start and end of the other node's links; and
    where each node's rows start.
    """
    links, starts = np.empty((indptr[last] - indptr[first] + 1, 3), np.int64), np.zeros(last - first + 1, np.int64)
    count, final = 0, len(indices) - 1
    for node in range(first, last):
        degree = indptr[node + 1] - indptr[node]
        for at in range(indptr[node], indptr[node + 1]):
            prefetch(indptr, indices[uint64(min(at + 3 * _AHEAD, final))])
            other = uint32(indices[uint64(at)])
            start, end = indptr[other], indptr[other + uint32(1)]
            links[uint64(count), 0], links[uint64(count), 1], links[uint64(count), 2] = at, start, end
            count += 2 * (end - start) + (other > node) <= 2 * degree
        starts[node - first + 1] = count
    return links[:count], starts


@kernel
def _place_of(node: int, indices: np.ndarray, start: int, end: int) -> int:
    """Among ascending entries. With `np.searchsorted`, loading the kernel would import scipy's linear algebra."""
    while end - start > 1:
        middle = (start + end) // 2
        start, end = (middle, end) if indices[middle] <= node else (start, middle)
    return start


@kernel
def _weigh_links(
    indptr: np.ndarray,
    indices: np.ndarray,
    plain: np.ndarray,
    squares: np.ndarray,
    first: int,
    links: np.ndarray,
    link_starts: np.ndarray,
    marks: np.ndarray,
    bits: np.ndarray,
    close: np.ndarray,
) -> None:
    """Fill in `close` for these links, both ways round. A node counts as its own neighbour, with its typical weight.

    A node's neighbours are set in `bits`, which is small enough for the cache, and their weights put in `marks`.
    """
    for node in range(first, first + len(link_starts) - 1):
        degree, are_marked = indptr[node + 1] - indptr[node], False
        for at in range(indptr[node], indptr[node + 1]):
            bits[uint32(indices[uint64(at)]) >> 6] |= uint64(1) << uint64(indices[uint64(at)] & 63)
        for link in range(link_starts[node - first], link_starts[node - first + 1]):
            ahead = uint64(min(link + _AHEAD, len(links) - 1))
            prefetch(squares, indices[uint64(links[ahead, 0])])
            for place in (links[ahead, 1], links[ahead, 2] - 1):
                prefetch(indices, place)
                prefetch(close, place)
            at, start, end = links[uint64(link), 0], links[uint64(link), 1], links[uint64(link), 2]
            if plain[uint64(at)] == 0:
                continue
            step, shares_any, mirror, probes = 1, uint64(0), uint64(start), end - start
            if probes <= _MOST_PROBES:
                for probe in range(uint64(start), uint64(end)):
                    neighbour = uint64(uint32(indices[probe]))
                    shares_any |= bits[neighbour >> uint64(6)] >> (neighbour & uint64(63))
                    mirror += uint64(neighbour < uint64(node))
            else:
                step, shares_any = (probes - 1) // _MOST_PROBES + 1, uint64(1)
                probes, mirror = (probes - 1) // step + 1, uint64(_place_of(node, indices, start, end))
            shared = 0.0
            if shares_any & uint64(1):
                for own in range(indptr[node], indptr[node] if are_marked else indptr[node + 1]):
                    marks[uint32(indices[uint64(own)])] = plain[uint64(own)]
                are_marked = True
                for sample in range(start, end, step):
                    shared += marks[uint32(indices[uint64(sample)])] * plain[uint64(sample)]
            other = uint32(indices[uint64(at)])
            typical, others = squares[node] / degree, squares[other] / (end - start)
            product = shared * (end - start) / probes + plain[uint64(at)] * (math.sqrt(typical) + math.sqrt(others))
            cosine_squared = product * product / ((squares[node] + typical) * (squares[other] + others))
            close[uint64(at)] = close[mirror] = plain[uint64(at)] * min(cosine_squared, 1.0)
        for at in range(indptr[node], indptr[node + 1]):
            bits[uint32(indices[uint64(at)]) >> 6] = 0
            if are_marked:
                marks[uint32(indices[uint64(at)])] = 0
