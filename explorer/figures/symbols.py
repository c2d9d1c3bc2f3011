"""A shape for each colour of a printed map, so that the map also reads in grey."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.path import Path

from explorer.errors import plural
from explorer.figures import palette
from explorer.figures.colouring import OTHER, UNKNOWN, Key
from explorer.figures.map_data import MapData
from explorer.figures.sheet import INK, Sheet

REACH = 1.3  # no shape reaches further from its middle, in radii
_LEAST_LISTED = 3  # members, of a group that comes after the shapes have run out once
_FEW_GROUPS = 14  # of more, a narrow figure lists only one for each shape
_PALE = "#CFD3D8"


def _polygon(radii: Sequence[float], turns: Sequence[float]) -> Path:
    angles = 2 * np.pi * np.array(turns)
    corners = np.column_stack([np.sin(angles), np.cos(angles)]) * np.resize(radii, len(turns))[:, None]
    return Path(np.concatenate([corners, corners[:1]]), closed=True)


def _regular(count: int, radius: float, turn: float = 0.0) -> Path:
    return _polygon([radius], [turn + at / count for at in range(count)])


def _cross(turn: float) -> Path:
    return _polygon([1.22, 1.22, 0.58], [turn + arm / 4 + part for arm in range(4) for part in (-0.055, 0.055, 0.125)])


CIRCLE = Path.unit_circle()
_SHAPES = (  # of about the same area, and the most unlike first
    CIRCLE,
    _regular(4, 1.24, 1 / 8),
    _regular(3, REACH),
    _regular(4, 1.24),
    _cross(0),
    _regular(3, REACH, 1 / 2),
    _cross(1 / 8),
    _polygon([REACH, 0.66], [at / 10 for at in range(10)]),
    _regular(3, REACH, 3 / 4),
    _regular(3, REACH, 1 / 4),
)
_HEXAGON = _regular(6, 1.1)


class Symbol(NamedTuple):
    """Once the shapes have run out, they come again with a dot in the middle."""

    colour: str
    shape: Path = CIRCLE
    has_dot: bool = False

    def draw(self, sheet: Sheet, xy: np.ndarray, radii: np.ndarray, *, is_hollow: bool = False, role: str = "") -> None:
        if is_hollow:
            rims = np.minimum(0.8, radii / 2.5)
            sheet.draw_marks(self.shape, xy, radii - rims / 2, "white", self.colour, rims, label=role)
        else:  # a darker rim keeps a pale colour visible in grey
            sheet.draw_marks(self.shape, xy, radii, self.colour, "#00000066", np.minimum(0.3, radii / 8), label=role)
        if self.has_dot:
            sheet.draw_marks(CIRCLE, xy, 0.36 * radii, INK)


class Listed(NamedTuple):
    """One entry of the legend."""

    name: str
    count: int  # type: ignore[assignment]
    symbol: Symbol


class Symbols:
    """The same in all the maps of a figure. Groups that are too many to tell apart share one pale symbol."""

    def __init__(self, pictures: Sequence[MapData], *, is_narrow: bool) -> None:
        counts: Counter[Key] = Counter()
        for picture in pictures:
            for key in picture.colouring.keys:
                counts[key._replace(count=0)] += key.count
        counts, first = +counts, pictures[0]
        if first.group_sizes and first.colored_by is None:  # each node is a group, and is named where it stands
            self._symbols, self.listed = {key: Symbol(key.colour) for key in counts}, list[Listed]()
            return
        keys = list(counts)
        if first.colored_by is None and first.are_clusters:
            largest = enumerate(
                counts.most_common(len(_SHAPES) * (1 if is_narrow and len(counts) > _FEW_GROUPS else 2))
            )
            keys = [key for at, (key, count) in largest if at < len(_SHAPES) or count >= _LEAST_LISTED]
        self._symbols = _symbols_for(keys)
        self.listed = [Listed(key.name, counts[key], self._symbols[key]) for key in keys]
        if rest := [count for key, count in counts.items() if key not in self._symbols]:
            self.listed.append(Listed(plural(len(rest), "smaller group"), sum(rest), Symbol(_PALE, _HEXAGON)))

    def of(self, key: Key) -> Symbol:
        return self._symbols.get(key._replace(count=0), Symbol(_PALE, _HEXAGON))


def _symbols_for(keys: Sequence[Key]) -> dict[Key, Symbol]:
    """Where it can, a colour of the palette has the same shape in every figure."""
    places: dict[Key, int] = {}
    for key in keys:
        if key.colour in palette.COLOURS:
            place = palette.COLOURS.index(key.colour) + len(_SHAPES) * (key.shape != palette.SHAPES[0])
            if place not in places.values():
                places[key] = place
    free = [place for place in range(2 * len(_SHAPES)) if place not in places.values()]
    symbols = {}
    for key in sorted(keys, key=lambda key: key.name in (OTHER, UNKNOWN)):
        if key in places or free:
            lap, shape = divmod(places[key] if key in places else free.pop(0), len(_SHAPES))
            symbols[key] = Symbol(key.colour, _SHAPES[shape], has_dot=lap > 0)
        else:
            symbols[key] = Symbol(key.colour, _HEXAGON, has_dot=key.name == OTHER)
    return symbols
