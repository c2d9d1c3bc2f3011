"""The sizes and colours of a map, carried over from the map before it."""

import numpy as np

from explorer.figures.map_data import MapData
from explorer.graph.nodes import Nodes
from explorer.runtime.arrays import frozen


def scaled_sizes(values: np.ndarray, unknown: float = 1.0) -> np.ndarray:
    known = values[np.isfinite(values)]
    if not len(known) or known.max() == known.min():
        return frozen(np.full(len(values), 0.5))
    return frozen(np.nan_to_num((values - known.min()) / (known.max() - known.min()), nan=unknown))


def sizes_of(values: np.ndarray, unknown: float = 1.0) -> np.ndarray:
    """On a logarithmic scale where one giant would leave all the others alike."""
    known = values[np.isfinite(values)]
    if len(known) and known.min() >= 0 and known.max() > 20 * np.median(known) > 0:
        values = np.log1p(values / np.median(known))
    return scaled_sizes(values, unknown)


def rounded(number: float, digits: int = 3) -> str:
    if abs(number) >= 10 ** (digits - 1):
        return f"{number:,.0f}" if abs(number) >= 10_000 else f"{number:.0f}"
    return f"{number:.{digits}g}"


def earlier_positions(nodes: Nodes, rows: np.ndarray, previous: MapData | None) -> np.ndarray:
    position = {} if previous is None else {node: at for at, node in enumerate(previous.ids)}
    return np.array([position.get(node, -1) for node in nodes.ids_at(rows)], np.int64)


def inherited_styles(groups: np.ndarray, earlier: np.ndarray, previous: MapData | None) -> list[int]:
    """Each group takes the style of the earlier group that it shares most members with, if that is still free."""
    count = groups.max(initial=-1) + 1
    styles: dict[int, int] = {}
    if previous is not None:
        pairs = np.column_stack([groups, np.array(previous.styles)[previous.groups[earlier]]])[earlier >= 0]
        pairs, shared = np.unique(pairs, axis=0, return_counts=True)
        for group, style in pairs[np.argsort(-shared, kind="stable")].tolist():
            if group not in styles and style not in styles.values():
                styles[group] = style
    free = (style for style in range(2 * count) if style not in styles.values())
    return [styles[group] if group in styles else next(free) for group in range(count)]
