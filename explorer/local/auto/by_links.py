"""The region of an ordinary graph: the nodes nearest to the seeds, and the links among them."""

import numpy as np

from explorer.graph.graph import Graph
from explorer.graph.results import best_first
from explorer.local.auto.region import TINY, Region, lane_means, neighbour_sums
from explorer.local.ties import IN, OUT, Ties, ties_of
from explorer.measures.space import FRINGE, MEMBER, Space, space_of
from explorer.runtime.jit import kernel

MOST_NODES = 4000
_USUAL_LINKS = 400_000  # a region stops growing here, once it has `_FEWEST_NODES`
_FEWEST_NODES = 600
_FIRST_BATCH = 32


def region_by_links(graph: Graph, seeds: np.ndarray, max_work: int, extent: float = 1.0) -> tuple[Region, int]:
    """The region, and how many links were visited to find it. `extent` scales the limits on its size."""
    ties, space = ties_of(graph), space_of(graph)
    try:
        rows, work = _grow(ties, space, seeds, max_work, extent)
        indptr, indices, entries = _links_among(ties, space.links, rows)
    except BaseException:  # Ctrl-C between two kernels must not leave marks for the next query
        space.state[:] = space.value[:] = space.links[:] = 0
        raise
    plain, means = ties.plain[entries], lane_means(len(rows), len(seeds))
    degrees = (ties.indptr[rows + 1] - ties.indptr[rows]).astype(np.float32)
    own = np.sqrt(ties.squares[rows] / np.maximum(degrees, 1))[:, None]

    def with_self(values: np.ndarray) -> np.ndarray:
        return own * values + neighbour_sums(indptr, indices, plain, values)

    likeness = _jaccard(with_self(with_self(means)), ties.squares[rows] + own[:, 0] ** 2, means)
    if graph.directed:
        follows, followed = ((ties.directions[entries] & bit > 0).astype(np.float32) for bit in (OUT, IN))
        shared = neighbour_sums(indptr, indices, followed, neighbour_sums(indptr, indices, follows, means))
        counts = graph.followers.degrees_of(rows).astype(np.float32)
        likeness = (likeness + _jaccard(shared, counts, means)) / 2
    region = Region(
        rows=rows,
        n_seeds=len(seeds),
        indptr=indptr,
        indices=indices,
        plain=plain,
        close=ties.close[entries],
        plain_strength=ties.plain_strength[rows],
        close_strength=ties.close_strength[rows],
        plain_total=ties.plain_total,
        close_total=ties.close_total,
        n_nodes=graph.n_nodes,
        n_links=len(ties.indices),
        degrees=degrees,
        likeness=likeness,
        by_audience=False,
    )
    return region, work


def _jaccard(shared: np.ndarray, sizes: np.ndarray, means: np.ndarray) -> np.ndarray:
    return shared / np.maximum(sizes[:, None] + sizes @ means - shared, TINY)


def _grow(ties: Ties, space: Space, seeds: np.ndarray, max_work: int, extent: float) -> tuple[np.ndarray, int]:
    """A diffusion in one pass. The fringe's hottest nodes join in growing batches, and each passes on its heat once.

    Unlike a PageRank push, it costs just the region's own links.
    """
    space.state[seeds] = MEMBER
    batches, count, work = [seeds], len(seeds), 0
    batch, heat = seeds, 1 / np.maximum(ties.plain_strength[seeds], TINY).astype(float)
    fringe = np.empty(0, np.int64)
    while len(batch):
        reached = _heat_neighbours(ties, space, batch, heat)
        fringe = np.concatenate([fringe, space.touched[:reached]])
        work += int((ties.indptr[batch + 1] - ties.indptr[batch]).sum())
        room = int(extent * MOST_NODES) + len(seeds) - count
        if not room or work > max_work or (work > extent * _USUAL_LINKS and count > _FEWEST_NODES):
            break
        fringe_heat = space.value[fringe] / ties.plain_strength[fringe]
        chosen = best_first(fringe_heat, min(max(count // 2, _FIRST_BATCH), room))
        batch, heat, fringe = fringe[chosen], fringe_heat[chosen], np.delete(fringe, chosen)
        space.state[batch] = MEMBER
        batches.append(batch)
        count += len(batch)
    rows = np.concatenate(batches)
    for marked in (rows, fringe):
        space.state[marked] = space.value[marked] = 0
    return rows, work


@kernel
def _heat_neighbours(ties: Ties, space: Space, batch: np.ndarray, heat: np.ndarray) -> int:
    """Add each node's heat to its neighbours' `value`. Those not met before are put in `touched`, and counted."""
    indices, plain, state, value, touched, count = ties.indices, ties.plain, space.state, space.value, space.touched, 0
    for place in range(len(batch)):
        for at in range(ties.indptr[batch[place]], ties.indptr[batch[place] + 1]):
            other, weight = np.uint32(indices[np.uint64(at)]), plain[np.uint64(at)]
            value[other] += weight * heat[place]
            if state[other] == 0 and weight > 0:
                state[other], touched[count] = FRINGE, other
                count += 1
    return count


def _links_among(ties: Ties, place: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Compressed rows over positions in `rows`, and where each link stands in `ties`."""
    most = int((ties.indptr[rows + 1] - ties.indptr[rows]).sum()) + 1
    indptr, indices, entries = np.zeros(len(rows) + 1, np.int64), np.empty(most, np.int32), np.empty(most, np.int64)
    place[rows] = np.arange(1, len(rows) + 1)
    _copy_links(ties, place, rows, indptr, indices, entries)
    place[rows] = 0
    return indptr, indices[: indptr[-1]], entries[: indptr[-1]]


@kernel
def _copy_links(
    ties: Ties, place: np.ndarray, rows: np.ndarray, indptr: np.ndarray, indices: np.ndarray, entries: np.ndarray
) -> None:
    """`place` is 1 more than a node's position in `rows`, and 0 for the others."""
    count, neighbours = 0, ties.indices
    for position in range(len(rows)):
        for at in range(ties.indptr[rows[position]], ties.indptr[rows[position] + 1]):
            other = place[np.uint32(neighbours[np.uint64(at)])]
            indices[np.uint64(count)], entries[np.uint64(count)] = other - 1, at
            count += other > 0
        indptr[position + 1] = count
