"""The positions and colours that a graph's file came with, which the reader keeps as ``x``, ``y`` and ``color``."""

import re

import numpy as np

from explorer.errors import InputError
from explorer.figures.colouring import is_numeric
from explorer.figures.palette import check_colour
from explorer.graph.nodes import Nodes

_RGB = re.compile(r"(?:rgba?\()?(\d{1,3}), *(\d{1,3}), *(\d{1,3})\b.*")  # as GDF and JSON write it


def file_positions(nodes: Nodes, rows: np.ndarray) -> np.ndarray | None:
    """With y growing upwards, as in Gephi. None unless each of these nodes has a place."""
    if not all(axis in nodes.headings and is_numeric(nodes.attribute(axis)) for axis in "xy"):
        return None
    places = np.array([nodes.attribute(axis).take(rows).to_pylist() for axis in "xy"], float).T
    return places if np.isfinite(places).all() else None


def file_colours(nodes: Nodes) -> dict[str, str]:
    """The colour that each value of ``color`` stands for. Empty if some value is no colour."""
    values = nodes.attribute("color").drop_null().unique().to_pylist() if "color" in nodes.headings else []
    try:
        return {value: check_colour(_as_hex(value)) for value in values if isinstance(value, str)}
    except InputError:
        return {}


def _as_hex(colour: str) -> str:
    levels = _RGB.fullmatch(colour)
    return "#" + "".join(f"{int(level):02x}" for level in levels.groups()) if levels else colour


def fitted(places: np.ndarray, layout: np.ndarray) -> np.ndarray:
    """Scaled to the room that `layout` takes, which suits the nodes' sizes, and with y growing downwards."""
    scale = np.ptp(layout, axis=0).max() / (np.ptp(places, axis=0).max() or 1)
    return (places - places.mean(axis=0)) * [scale, -scale]
