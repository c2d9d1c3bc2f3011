"""A map as plain data for a browser. The live view and the saved page draw the same scene."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from explorer.errors import shorten
from explorer.figures import palette
from explorer.figures.labelling import first_ranked, group_labels, label_order
from explorer.figures.map_data import MapData
from explorer.figures.naming import short_labels

_MOST_LEGEND_ENTRIES = 40
_MOST_ATTRIBUTES = 8


def as_text(value: object) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        if abs(value) >= 1000:
            return f"{value:,.0f}"
        return f"{value:.3f}" if abs(value) >= 0.001 or not value else f"{value:.1e}"
    return f"{value:,}" if isinstance(value, int) else shorten(str(value), 300)


def edge_opacity(picture: MapData) -> float:
    """Fainter the more there are, so that the nodes stay in view."""
    return round(float(np.clip(0.36 * np.sqrt(700 / max(len(picture.lines.edges), 1)), 0.1, 0.4)), 2)


def edge_styles(picture: MapData) -> tuple[list[float], list[str]]:
    """Each drawn edge's width and colour. One inside a group has that group's, unless colours mean something else."""
    edges, weights, _ = picture.lines
    weights = np.sqrt(weights) if picture.shows_links else weights
    is_spread = len(weights) and weights.max() > weights.min()
    widths = (np.round(2 + 6 * weights / weights.max()) / 2.5).tolist() if is_spread else [1.2] * len(weights)
    groups = picture.groups[edges]
    is_tinted = (groups[:, 0] == groups[:, 1]) & (picture.are_clusters and picture.colored_by is None)
    colours = np.array([key.colour for key in picture.group_keys])[groups[:, 0]]
    return widths, np.where(is_tinted, colours, palette.NEUTRAL).tolist()


def edges_for_browser(picture: MapData, keys: np.ndarray) -> list[tuple[int, int, float, str, int]]:
    edges, _, ways = picture.lines
    return list(zip(*keys[edges].T.tolist(), *edge_styles(picture), ways.tolist(), strict=True)) if len(edges) else []


def scene_of(picture: MapData, keys: np.ndarray, facts: Mapping[str, Sequence[Any]]) -> dict[str, Any]:
    """`keys` stand for the nodes, as JavaScript would round long ids. `facts` adds lines to each node's details."""
    return {
        "nodes": _nodes(picture, keys, facts),
        "opacity": edge_opacity(picture),
        "caption": picture.caption,
        "coloured_by": picture.colored_by,
        "kinds": [key._asdict() for key in picture.colouring.keys] if picture.colored_by else [],
        "legend": _groups(picture),
    }


def _nodes(picture: MapData, keys: np.ndarray, facts: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    looks, codes = picture.colouring
    columns = {
        "key": keys.tolist(),
        "x": picture.positions[:, 0].round(1).tolist(),
        "y": picture.positions[:, 1].round(1).tolist(),
        "size": picture.diameters.round().tolist(),
        "colour": picture.colors,
        "shape": [looks[code].shape for code in codes.tolist()],
        "seed": picture.is_seed.tolist(),
        "member": picture.is_member.tolist(),
        "pinned": picture.is_pinned.tolist(),
        "group": picture.groups.tolist(),
        "kind": codes.tolist(),
        "rank": np.argsort(label_order(picture)).tolist(),
        "first": first_ranked(picture).tolist(),
        "label": short_labels(picture.node_names, picture.ids, 36 if picture.group_sizes else 26),
        "details": _details(picture, facts),
    }
    return [dict(zip(columns, node, strict=True)) for node in zip(*columns.values(), strict=True)]


def _details(picture: MapData, facts: Mapping[str, Sequence[Any]]) -> list[list[Any]]:
    """The name, and then pairs of what and value."""
    attributes, details = picture.nodes.attributes_at(picture.rows), []
    for at, (name, node) in enumerate(zip(picture.node_names, picture.ids, strict=True)):
        lines = [(what, as_text(values[at])) for what, values in facts.items()]
        if not picture.group_sizes:
            lines = lines if str(node) == name else [("Id", str(node)), *lines]
            lines += [(what, shorten(str(value))) for what, value in list(attributes[at].items())[:_MOST_ATTRIBUTES]]
        details.append([shorten(name, 200), *((what, value) for what, value in lines if value)])
    return details


def _groups(picture: MapData) -> list[dict[str, Any]]:
    """`mix` is how many of a group's members are of each kind, when they are coloured by an attribute."""
    labels = group_labels(picture)
    entries: list[dict[str, Any]] = []
    for group, key in enumerate(picture.group_keys):
        if key.count and len(entries) < _MOST_LEGEND_ENTRIES:
            mix, on_map = picture.mix[group].tolist(), {"on_map": group in labels, "label": labels.get(group, "")}
            entries.append({**key._asdict(), "group": group, **on_map, "mix": mix})
    return entries
