"""Finding room for names in a figure, in time that grows with their number. All lengths are in points."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

_TURNS = (0, 8, 12, 4, 14, 10, 2, 6, 15, 1, 9, 7, 13, 3, 11, 5)  # in sixteenths; right and left read best
_WAYS = [(math.cos(turn * math.pi / 8), math.sin(turn * math.pi / 8)) for turn in _TURNS]
# In the cost of a place for a group's name, beside its gap to the group.
_PULL_TO_MIDDLE, _BESIDE_OTHERS, _HIDING_EDGES = 0.3, 30, 40
_LEAST_LEADER, _LONGEST_LEADER = 4.0, 36.0  # of a group
_BESIDE, _CLEARLY_FURTHER, _RING = 1.3, 2.0, 5.0
Box = tuple[float, float, float, float]


class Place(NamedTuple):
    """Where a name stands, and the two ends of the line to its node if it needs one."""

    box: Box
    leader: np.ndarray | None


class Room:
    """Which parts of a rectangle are still free of nodes, of names and of the leaders that join the two.

    It keeps a cell for each square point.
    """

    def __init__(self, width: float, height: float, xy: np.ndarray, radii: np.ndarray, edges: np.ndarray) -> None:
        self._width, self._height, self._xy, self._radii = width, height, xy, radii
        self._nodes = np.zeros((int(width) + 2, int(height) + 2), bool)
        for (x, y), radius in zip(xy.tolist(), radii.tolist(), strict=True):
            for across, down in ((1, 0.42), (0.42, 1), (0.8, 0.8)):  # three rectangles, for a disc
                box = (x - across * radius, y - down * radius, x + across * radius, y + down * radius)
                self._nodes[_cells(box)] = True
        self._taken, self._written = self._nodes.copy(), np.zeros_like(self._nodes)
        self._edges = np.zeros_like(self._nodes)
        shares = np.linspace(0, 1, 60)[:, None, None]
        points = (shares * xy[edges[:, 0]] + (1 - shares) * xy[edges[:, 1]]).astype(int)
        self._edges[points[..., 0], points[..., 1]] = True

    def find(self, node: int, width: float, height: float, rings: int, *, may_cross: bool = False) -> Place | None:
        """Take the nearest free place, up to so many rings out. With `may_cross`, a leader may pass other nodes.

        A name goes without a leader only where it could not be taken for that of another node, and with one it keeps
        further from other nodes than their own names would.
        """
        (x, y), radius = self._xy[node].tolist(), float(self._radii[node])
        beside = filter(self._is_free, _boxes_around(x, y, radius + _BESIDE, width, height, 4))
        for box in sorted(beside, key=lambda box: round(10 * self._edges[_cells(box)].mean())):
            gaps = self._gaps(box)
            if np.count_nonzero(gaps < gaps[node] + _CLEARLY_FURTHER) == 1:
                return self._take(Place(box, None))
        for ring in range(1, rings + 1):
            for box in filter(self._is_free, _boxes_around(x, y, radius + _RING * ring, width, height, 16)):
                leader = self._leader(box, node)
                if self._can_lead(leader, may_cross) and (
                    may_cross or self._gaps(box).min() > _BESIDE + _CLEARLY_FURTHER / 2
                ):
                    return self._take(Place(box, leader))
        return None

    def find_for_group(self, is_own: np.ndarray, width: float, height: float) -> Place | None:
        """Take a free place close to a group's own nodes rather than to others, with a leader to the nearest."""
        x, y = middle = np.median(self._xy[is_own], axis=0)
        from_middle = np.hypot(*(self._xy - middle).T)
        extent = np.quantile(from_middle[is_own], 0.85)
        core = np.flatnonzero(is_own & (from_middle <= extent))
        best, least = None, math.inf
        for away in np.arange(0, extent + _LONGEST_LEADER, max(4, extent / 12)).tolist():
            if _PULL_TO_MIDDLE * away > least:
                break
            for box in filter(self._is_free, _boxes_around(x, y, away, width, height, 16)):
                gaps = self._gaps(box)
                nearest = int(core[gaps[core].argmin()])
                cost = gaps[nearest] + _PULL_TO_MIDDLE * away + _BESIDE_OTHERS * (gaps[~is_own] < gaps[nearest]).any()
                cost += (
                    _HIDING_EDGES * min(3 * self._edges[_cells(box)].mean(), 1)
                    + max(_LEAST_LEADER - gaps[nearest], 0) * 3
                )
                if (
                    gaps[nearest] < _LONGEST_LEADER
                    and cost < least
                    and self._can_lead(leader := self._leader(box, nearest), may_cross=True)
                ):
                    best, least = Place(box, leader), cost
        return best and self._take(best)

    def _gaps(self, box: Box) -> np.ndarray:
        return np.hypot(*(np.clip(self._xy, box[:2], box[2:]) - self._xy).T) - self._radii

    def _is_free(self, box: Box) -> bool:
        is_inside = box[0] >= 0 and box[1] >= 0 and box[2] <= self._width and box[3] <= self._height
        return is_inside and not self._taken[_cells(box)].any()

    def _leader(self, box: Box, node: int) -> np.ndarray:
        start = self._xy[node]
        end = np.clip(start, box[:2], box[2:])
        return np.array([start + (end - start) * self._radii[node] / max(math.dist(start, end), 1e-9), end])

    def _can_lead(self, leader: np.ndarray, may_cross: bool) -> bool:
        across, down = _cells_along(leader)
        if self._written[across, down].any():
            return False
        return may_cross or not self._taken[across[4:], down[4:]].any()  # the first cells touch its own node

    def _take(self, place: Place) -> Place:
        self._taken[_cells(place.box)] = self._written[_cells(place.box)] = True
        if place.leader is not None:
            across, down = _cells_along(place.leader)
            self._taken[across, down] = self._written[across, down] = self._written[across + 1, down] = True
        return place


def _cells(box: Box) -> tuple[slice, slice]:
    return slice(max(int(box[0]), 0), int(box[2]) + 1), slice(max(int(box[1]), 0), int(box[3]) + 1)


def _cells_along(line: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    steps = int(2 * math.dist(*line)) + 1
    points = (line[0] + np.arange(steps + 1)[:, None] * (line[1] - line[0]) / steps).astype(int)
    return points[:, 0], points[:, 1]


def _boxes_around(x: float, y: float, away: float, width: float, height: float, count: int) -> Iterator[Box]:
    for across, down in _WAYS[:count]:
        left = x + across * away + (min(max(2 * across, -1), 1) - 1) * width / 2
        top = y + down * away + (min(max(2 * down, -1), 1) - 1) * height / 2
        yield left, top, left + width, top + height
