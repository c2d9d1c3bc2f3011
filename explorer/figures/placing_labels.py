"""Finding room for names in a figure, in time that grows with their number. All lengths are in points."""

from functools import cache

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

_CELL = 2.0
_WAYS = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1))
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


class Room:
    """Which parts of a rectangle are still free."""

    def __init__(self, width: float, bottom: float, top: float) -> None:
        self._bounds = (2, bottom, width - 2, top)
        self._taken = np.zeros((int(width / _CELL) + 2, int(top / _CELL) + 2), bool)

    def _cells(self, box: Box) -> np.ndarray:
        left, bottom, right, top = (max(int(edge / _CELL), 0) for edge in box)
        return self._taken[left : right + 1, bottom : top + 1]

    def take(self, box: Box) -> None:
        self._cells(box)[:] = True

    def find(self, x: float, y: float, gap: float, width: float, height: float, rings: int) -> Box | None:
        """Take the nearest free place beside a point, looking so many rings of 7 points further out."""
        least_x, least_y, most_x, most_y = self._bounds
        for ring in range(rings):
            for across, up in _WAYS:
                away = gap + 2 * _CELL + 7 * ring
                left, bottom = x + across * (width / 2 + away) - width / 2, y + up * (height / 2 + away) - height / 2
                box = (left, bottom, left + width, bottom + height)
                is_inside = left > least_x and bottom > least_y and box[2] < most_x and box[3] < most_y
                if is_inside and not self._cells(box).any():
                    self.take(box)
                    return box
        return None
