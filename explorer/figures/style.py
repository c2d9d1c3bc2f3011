"""What the colours, sizes and lines of a map show. Each change gives a new `MapData`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from explorer.errors import InputError, check_choice, check_range
from explorer.figures.colouring import is_numeric
from explorer.figures.map_data import MapData
from explorer.graph.conditions import conditions
from explorer.graph.nodes import Nodes
from explorer.graph.types import Column, Where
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


def with_edge_threshold(picture: MapData, threshold: float) -> MapData:
    return replace(picture, edge_threshold=check_range("edge_threshold", threshold, 0, 1))


def with_edges(picture: MapData, kind: str) -> MapData:
    shows_links = check_choice("kind of edge", kind, ("similarity", "links")) == "links"
    if shows_links and picture.graph is None:
        raise InputError("Real links need the graph itself, and this map was made from an index alone.")
    return replace(picture, shows_links=shows_links or not picture.edge_meaning)


def with_sizes(picture: MapData, values: str | Column, *, meaning: str = "") -> MapData:
    unknown = 0.0 if meaning else 1.0  # the seeds have no score
    if isinstance(values, str):
        meaning = meaning or values
        values, unknown = (
            (picture.columns[values], 1.0) if values in picture.columns else (_numbers(picture, values), 0.0)
        )
    try:
        numbers = np.asarray(values, float)
    except (TypeError, ValueError):
        raise InputError(f"Sizes must be numbers, and {meaning or 'these'} are not.") from None
    if numbers.shape != (len(picture),):
        raise InputError(f"Give one size for each of the {len(picture)} nodes, not {numbers.size}.")
    known = numbers[np.isfinite(numbers)]
    told = f"Size: {meaning}, from {rounded(known.min())} to {rounded(known.max())}." if meaning and len(known) else ""
    return replace(
        picture,
        sizes=sizes_of(numbers, unknown),
        size_meaning=told,
        size_name=meaning,
        size_values=frozen(numbers.copy()),
        diameter_range=MapData.diameter_range,
    )


def _numbers(picture: MapData, attribute: str) -> np.ndarray:
    check_nodes_are_accounts(picture)
    try:
        column = picture.nodes.attribute(attribute)
    except InputError as error:
        raise InputError(f"{error} The map's own columns are: {', '.join(picture.columns)}.") from None
    if not is_numeric(column):
        raise InputError(f"Sizes must be numbers, and {attribute!r} holds text. Colour by it instead.")
    return np.array(column.take(picture.rows).to_pylist(), float)


def with_colors(picture: MapData, attribute: str | None) -> MapData:
    if attribute is not None:
        picture.nodes.attribute(attribute)  # refuses an unknown one
    return replace(picture, colored_by=attribute)


def filtered(picture: MapData, where: Where) -> MapData:
    check_nodes_are_accounts(picture)
    wanted, kept = conditions(where), np.ones(len(picture), bool)
    for condition in wanted:
        kept &= condition.keeps(picture.nodes.attribute(condition.column).take(picture.rows))
    kept |= picture.is_seed
    told = " and ".join(map(str, wanted))
    if not kept.any():
        raise InputError(f"Nobody on this map passes the filter: {told}.")
    if kept.all():
        return picture
    inside = kept[picture.edges].all(axis=1)
    return replace(
        picture,
        rows=picture.rows[kept],
        columns={name: values[kept] for name, values in picture.columns.items()},
        sizes=picture.sizes[kept],
        size_values=None if picture.size_values is None else picture.size_values[kept],
        edges=(np.cumsum(kept) - 1)[picture.edges[inside]],
        weights=picture.weights[inside],
        scope=f"{picture.scope} {(~kept).sum():,} are hidden, to show where {told}.".strip(),
    )


def regrouped(
    picture: MapData, groups: np.ndarray, names: Sequence[str], styles: Sequence[int], **columns: Any
) -> MapData:
    """The same drawing under other groups, each with a place in the palette."""
    columns = {**picture.columns, **columns, "group": groups, "group_name": np.array(names, object)[groups]}
    return replace(
        picture, columns=columns, group_names=tuple(names), styles=tuple(styles), own_names=(), own_colours=()
    )


def with_kinds(
    picture: MapData, kinds: np.ndarray, names: Sequence[str], colours: Sequence[str], **columns: Any
) -> MapData:
    """The same drawing, with kinds of account, which need not lie together, in place of its groups."""
    return replace(
        regrouped(picture, kinds, names, [0] * len(names), **columns), own_colours=tuple(colours), are_clusters=False
    )


def check_nodes_are_accounts(picture: MapData) -> None:
    if picture.group_sizes:
        raise InputError("Each node here is a whole group, which has no attributes. Colour by one instead.")
