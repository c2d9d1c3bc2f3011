"""Fitting the layout that the maps of a figure share into a rectangle of paper. Lengths are in points."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from explorer.figures.force_atlas import SPACING, separated
from explorer.figures.map_data import MapData
from explorer.figures.symbols import REACH

_MOST_ZOOM = 0.9  # points for a unit of the layout, so that a few nodes are not spread over a page
_LARGEST_NODE, _LARGEST_GROUP = 4.4, 18.0  # radii
_LEGIBLE_SPACING = 6.5  # leaves room for shapes that can be told apart
_MOST_COVERED = 0.3  # the share of a map that nodes may take, each with that spacing around it
_MOST_STRETCH = 1.7
FEW_NODES = 40


class Fit(NamedTuple):
    """`places` are measured from the corner of the rectangle, by `id_reference`. `radii` has an array for each map."""

    size: np.ndarray
    places: dict[str, np.ndarray]
    radii: list[np.ndarray]

    def of(self, picture: MapData) -> np.ndarray:
        return np.array([self.places[account] for account in picture.references])


def zoom_for(pictures: Sequence[MapData], width: float, most_height: float) -> float:
    positions = np.concatenate([picture.positions for picture in pictures])
    return _zoom(positions, _room(width, most_height, _margins(pictures, width, most_height)))


def fit_maps(pictures: Sequence[MapData], width: float, most_height: float) -> Fit:
    """Where nodes would be specks, the crowded ones are pushed apart, unless the user has placed some."""
    places = {ref: xy for each in pictures for ref, xy in zip(each.references, each.positions, strict=True)}
    positions, margins = np.array(list(places.values())), _margins(pictures, width, most_height)
    room, spacing = _room(width, most_height, margins), SPACING
    zoom = _zoom(positions, room)
    wanted = min(_LEGIBLE_SPACING / zoom, np.sqrt(_MOST_COVERED * np.ptp(positions, axis=0).prod() / len(positions)))
    is_free = not any(each.overrides.positions or each.group_sizes for each in pictures)
    if is_free and len(positions) <= FEW_NODES and not pictures[0].are_clusters:  # a diagram, with a name on each row
        positions = positions * (1, np.clip(room[1] / (zoom * np.ptp(positions[:, 1]) + 1), 1, _MOST_STRETCH))
    elif is_free and wanted > SPACING:
        positions, spacing = separated(positions, float(wanted)), float(wanted)
    zoom = _zoom(positions, room)
    low, high = positions.min(axis=0), positions.max(axis=0)
    size = np.array([width, zoom * (high - low)[1] + 2 * margins[1]])
    fit = Fit(size, dict(zip(places, (positions - (low + high) / 2) * zoom + size / 2, strict=True)), [])
    return fit._replace(radii=_radii(pictures, fit, zoom * spacing / SPACING))


def _margins(pictures: Sequence[MapData], width: float, most_height: float) -> np.ndarray:
    """For names. They are wider where there are few nodes, and each can have one."""
    if len(pictures) == 1 and len(pictures[0]) <= FEW_NODES:
        margins = np.array([0.15 * width, min(0.15 * most_height, 28)])
    else:
        margins = np.array([0.06 * width, min(0.08 * width, 0.1 * most_height, 22)])
    return np.maximum(margins, largest_radius(pictures) * REACH + 1)


def largest_radius(pictures: Sequence[MapData]) -> float:
    return _LARGEST_GROUP if pictures[0].group_sizes else _LARGEST_NODE


def _room(width: float, most_height: float, margins: np.ndarray) -> np.ndarray:
    return np.maximum(np.array([width, min(most_height, 1.15 * width)]) - 2 * margins, 1)


def _zoom(positions: np.ndarray, room: np.ndarray) -> float:
    return float(min(*(room / np.maximum(np.ptp(positions, axis=0), 1)), _MOST_ZOOM))


def _radii(pictures: Sequence[MapData], fit: Fit, zoom: float) -> list[np.ndarray]:
    """On one scale for all the maps, and small enough that neighbours do not touch, unless they were put together."""
    diameters = [each.diameter_range[0] + np.ptp(each.diameter_range) * each.sizes for each in pictures]
    usual = factor = min(0.46 * zoom, largest_radius(pictures) / max(each.diameter_range[1] for each in pictures))
    for picture, own in zip(pictures, diameters, strict=True):
        if len(picture) > 1:
            xy = fit.of(picture)
            apart, others = KDTree(xy).query(xy, min(len(picture), 8))
            factor = min(factor, float((apart[:, 1:] / (REACH * (own[:, None] + own[others[:, 1:]]))).min()))
    return [max(factor, 0.5 * usual) * own for own in diameters]
