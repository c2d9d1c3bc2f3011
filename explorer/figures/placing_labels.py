"""Finding room for names in a figure, in time that grows with their number. All lengths are in points."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

_CELL = 2.0
_TURNS = (0, 8, 4, 12, 2, 6, 14, 10, 1, 15, 7, 9, 3, 13, 5, 11)  # in sixteenths; right and left read best
_WAYS = [(math.cos(turn * math.pi / 8), math.sin(turn * math.pi / 8)) for turn in _TURNS]
_PULL_TO_MIDDLE, _BESIDE_OTHERS = 0.3, 30  # in the cost of a place for a group's name, beside its gap to the group
Box = tuple[float, float, float, float]


@cache
def _letter_width(letter: str, families: tuple[str, ...], is_bold: bool) -> float:
    font = FontProperties(family=list(families), size=100, weight="bold" if is_bold else "normal")
    with_it, without = (
        text_to_path.get_text_width_height_descent(text, font, False)[0] for text in (f"|{letter}|", "||")
    )
    return (with_it - without) / 100


def text_width(text: str, families: list[str], size: float, *, is_bold: bool = False) -> float:
    """From its letters' widths, with a margin: laying out each text to measure it is most of the cost of a figure."""
    return 1.06 * size * sum(_letter_width(letter, tuple(families), is_bold) for letter in text) + 3


def nearest_point(box: Box, x: float, y: float) -> tuple[float, float]:
    return min(max(x, box[0]), box[2]), min(max(y, box[1]), box[3])


def _gaps(box: Box, xy: np.ndarray) -> np.ndarray:
    return np.hypot(*(np.clip(xy, box[:2], box[2:]) - xy).T)


class Room:
    """Which parts of a rectangle are still free of nodes, of names and of the leaders that join the two."""

    def __init__(self, width: float, bottom: float, top: float) -> None:
        self._bounds = (2, bottom, width - 2, top)
        self._taken = np.zeros((int(width / _CELL) + 2, int(top / _CELL) + 2), bool)
        self._written = np.zeros_like(self._taken)

    def _cells(self, box: Box) -> tuple[slice, slice]:
        left, bottom, right, top = (max(int(edge / _CELL), 0) for edge in box)
        return slice(left, right + 1), slice(bottom, top + 1)

    def _leader(self, box: Box, x: float, y: float) -> tuple[np.ndarray, ...]:
        end = nearest_point(box, x, y)
        points = np.linspace((x, y), end, int(math.dist((x, y), end) / _CELL) + 2)
        return tuple((points / _CELL).astype(int).T)

    def _is_free(self, box: Box) -> bool:
        least_x, least_y, most_x, most_y = self._bounds
        is_inside = box[0] > least_x and box[1] > least_y and box[2] < most_x and box[3] < most_y
        return is_inside and not self._taken[self._cells(box)].any()

    def _can_lead(self, box: Box, x: float, y: float) -> bool:
        return not self._written[self._leader(box, x, y)].any()

    def _write(self, box: Box, x: float, y: float) -> None:
        self._taken[self._cells(box)] = self._written[self._cells(box)] = self._taken[self._leader(box, x, y)] = True

    def take(self, box: Box) -> None:
        self._taken[self._cells(box)] = True

    def find(self, x: float, y: float, gap: float, width: float, height: float, rings: int) -> Box | None:
        """Take the nearest free place beside a point, looking so many rings of 7 points further out."""
        for ring in range(rings):
            for box in _boxes_around(x, y, gap + 2 * _CELL + 7 * ring, width, height, 16 if ring > 2 else 8):
                if self._is_free(box) and self._can_lead(box, x, y):
                    self._write(box, x, y)
                    return box
        return None

    def find_for_group(self, xy: np.ndarray, is_own: np.ndarray, width: float, height: float) -> tuple[Box, int] | None:
        """Take a free place close to a group's own nodes rather than to others. Also gives the node nearest to it."""
        x, y = middle = np.median(xy[is_own], axis=0)
        from_middle = np.hypot(*(xy - middle).T)
        extent = np.quantile(from_middle[is_own], 0.85)
        core, others = np.flatnonzero(is_own & (from_middle <= extent)), xy[~is_own]
        best, least = None, math.inf
        for away in np.arange(0, extent + 200, max(7, extent / 12)).tolist():
            if _PULL_TO_MIDDLE * away > least:
                break
            for box in filter(self._is_free, _boxes_around(x, y, away, width, height, 16)):
                gaps = _gaps(box, xy[core])
                cost = gaps.min() + _PULL_TO_MIDDLE * away + _BESIDE_OTHERS * (_gaps(box, others) < gaps.min()).any()
                if cost < least and self._can_lead(box, *xy[nearest := int(core[gaps.argmin()])]):
                    best, least = (box, nearest), cost
        if best is not None:
            self._write(best[0], *xy[best[1]])
        return best


def _boxes_around(x: float, y: float, away: float, width: float, height: float, count: int) -> Iterator[Box]:
    for across, up in _WAYS[:count]:
        left = x + across * away + (min(max(2 * across, -1), 1) - 1) * width / 2
        bottom = y + up * away + (min(max(2 * up, -1), 1) - 1) * height / 2
        yield left, bottom, left + width, bottom + height
