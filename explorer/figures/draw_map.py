"""A community map as a matplotlib figure. Everything is measured in points, so labels can be kept apart exactly."""

import textwrap
import warnings
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D

from explorer.figures import palette
from explorer.figures.fonts import families_for
from explorer.figures.labelling import FEW_SEEDS, first_ranked, group_labels, label_order, leading_seeds
from explorer.figures.map_data import MapData
from explorer.figures.naming import short_labels
from explorer.figures.placing_labels import Box, Room, nearest_point, text_width
from explorer.figures.scene import edge_opacity, edge_styles
from explorer.graph.errors import shorten
from explorer.io.write import printable

_MARKERS = dict(zip(palette.SHAPES, "osD^", strict=True))
_INK, _MUTED = "#202124", "#5F6368"
_MARGIN = 70  # points beside the nodes, for their names
_LEGEND_ROWS = 24
_MOST_NAMES = 200  # beside those that must be shown; more cannot be read on a page
_HOLLOW_RING = 1.2
_POINTS_A_UNIT = 0.27  # from a node's diameter on screen to its radius here


def draw_map(picture: MapData) -> Figure:
    labels = short_labels([printable(name) for name in picture.node_names], picture.ids, 32)
    keys = [key for key in picture.colouring.keys if key.count][:_LEGEND_ROWS]
    legend = [f"{shorten(printable(key.name), 60)} ({key.count:,})" for key in keys]
    title, caption = printable(picture.title), printable(picture.caption)
    families = families_for([*labels, *legend, title, caption, *map(printable, picture.group_names)])
    xy = picture.positions * (1, -1)  # screens count downwards
    xy = xy - xy.min(axis=0)
    xy *= float(np.clip(90 * np.sqrt(len(picture)), 300, 1500)) / max(xy[:, 0].max(), 1.3 * xy[:, 1].max(), 150)
    width = max(xy[:, 0].max() + 2 * _MARGIN, 620)
    caption_lines = textwrap.wrap(caption, int(width / 4.9))
    foot = 24 + 15 * ((len(legend) + 1 + len(_marks(picture))) // 2 + (picture.colored_by is not None))
    head = 38 + 11 * len(caption_lines)
    height = xy[:, 1].max() + foot + head + 60
    xy += ((width - xy[:, 0].max()) / 2, foot + 30)

    figure = Figure(figsize=(width / 72, height / 72), dpi=72, facecolor="white")
    FigureCanvasAgg(figure)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, height))
    axes.set_axis_off()
    radii = _POINTS_A_UNIT * picture.diameters
    _add_edges(axes, picture, xy, radii)
    _add_nodes(axes, picture, xy, radii)
    with warnings.catch_warnings(action="ignore"):  # `families_for` has told of missing letters once
        _add_names(axes, picture, xy, radii, labels, families, Room(width, foot, height - head))
    for text, down, size, colour in ((title, 16, 13, _INK), ("\n".join(caption_lines), 35, 8.5, _MUTED)):
        font = FontProperties(family=families, size=size)
        figure.text(18 / width, 1 - down / height, text, va="top", font=font, color=colour, parse_math=False)
    _add_legend(figure, picture, legend, FontProperties(family=families, size=8.5))
    return figure


class _Lines(LineCollection):
    """Lines that look alike. A file holds them far more cheaply as one path, while pixels are drawn faster singly."""

    def __init__(self, ends: np.ndarray, **looks: Any) -> None:
        self._singly = list(ends)
        self._joined = [np.concatenate([ends, np.full((len(ends), 1, 2), np.nan)], axis=1).reshape(-1, 2)]
        super().__init__(self._joined, **looks)

    def draw(self, renderer: RendererBase) -> None:
        self.set_segments(self._singly if isinstance(renderer, RendererAgg) else self._joined)
        super().draw(renderer)


def _add_edges(axes: Axes, picture: MapData, xy: np.ndarray, radii: np.ndarray) -> None:
    (edges, _, ways), opacity = picture.lines, edge_opacity(picture)
    widths, colours = edge_styles(picture)
    alike: dict[tuple[float, str], list[int]] = {}
    for at, style in enumerate(zip(widths, colours, strict=True)):
        alike.setdefault(style, []).append(at)
    for (width, colour), own in alike.items():
        for some in np.array_split(own, len(own) // 200 + 1):  # within one path, overlaps do not darken
            lines = _Lines(xy[edges[some]], colors=colour, alpha=opacity, linewidths=0.45 * width)
            axes.add_collection(lines, autolim=False)
    arcs = np.concatenate([edges[ways > 0], edges[ways > 1][:, ::-1]])
    if len(arcs):
        along = xy[arcs[:, 1]] - xy[arcs[:, 0]]
        along /= np.maximum(np.hypot(*along.T), 1e-9)[:, None]
        tips, across = xy[arcs[:, 1]] - along * radii[arcs[:, 1], None], along[:, ::-1] * (1.7, -1.7)
        heads = np.stack([tips, tips - 5 * along + across, tips - 5 * along - across], axis=1)
        axes.add_collection(PolyCollection(list(heads), facecolors=_MUTED, alpha=0.5, linewidths=0), autolim=False)


def _add_nodes(axes: Axes, picture: MapData, xy: np.ndarray, radii: np.ndarray) -> None:
    keys, codes = picture.colouring
    shapes, colours = np.array([key.shape for key in keys])[codes], np.array(picture.colors)
    kinds = [picture.is_seed, ~picture.is_member]
    fills, rims = np.where(picture.is_member, colours, "white"), np.select(kinds, [_INK, colours], "white")
    seed_rim = 0.9 if picture.is_seed.sum() > FEW_SEEDS else 1.6
    widths, areas = (
        np.select(kinds, [seed_rim, _HOLLOW_RING], 0.5),
        (2 * radii - _HOLLOW_RING * ~picture.is_member) ** 2,
    )
    for shape in np.unique(shapes):
        own = shapes == shape
        looks = {"marker": _MARKERS[shape], "edgecolors": rims[own].tolist(), "linewidths": widths[own].tolist()}
        axes.scatter(xy[own, 0], xy[own, 1], areas[own], fills[own].tolist(), zorder=3, **looks)  # type: ignore[arg-type]


def _add_names(
    axes: Axes, picture: MapData, xy: np.ndarray, radii: np.ndarray, labels: list[str], families: list[str], room: Room
) -> None:
    """First the names that must be shown, then the groups', and then each other that fits."""
    is_bold = leading_seeds(picture) | picture.is_pinned
    is_needed = is_bold | first_ranked(picture)
    leaders: list[tuple[list[Any], str]] = []

    def write(text: str, box: Box, at: int, font: FontProperties, leader: str, **looks: Any) -> None:
        middle = ((box[0] + box[2]) / 2, (box[1] + box[3]) / 2)
        axes.text(*middle, text, ha="center", va="center", font=font, color=_INK, parse_math=False, zorder=4, **looks)
        end = np.array(nearest_point(box, *xy[at]))
        if (length := np.hypot(*(end - xy[at]))) > radii[at] + 8:
            leaders.append(([xy[at] + (end - xy[at]) * radii[at] / length, end], leader))

    def name_account(at: int) -> bool:
        size, (x, y) = 9 if is_bold[at] else 7.5, xy[at].tolist()
        width = text_width(labels[at], families, size, is_bold=bool(is_bold[at]))
        if box := room.find(x, y, radii[at], width, 1.25 * size + 1, 60 if is_needed[at] else 3):
            font = FontProperties(family=families, size=size, weight="bold" if is_bold[at] else "normal")
            write(labels[at], box, at, font, _INK if is_needed[at] else _MUTED)
        return box is not None

    def name_group(group: int, text: str) -> None:
        """In italics on a plate of its colour, so that it is not taken for an account."""
        width = text_width(text, families, 9.5, is_bold=True) + 6
        if place := room.find_for_group(xy, picture.groups == group, width, 20):
            colour = palette.NEUTRAL if picture.colored_by else picture.group_keys[group].colour
            tint = 1 - 0.27 * (1 - np.array(to_rgb(colour)))
            plate = {"boxstyle": "round,pad=0.4,rounding_size=0.3", "facecolor": tint, "linewidth": 0}
            font = FontProperties(family=families, size=9.5, weight="bold", style="oblique")
            write(text, *place, font, colour, bbox=plate)

    for (x, y), radius in zip(xy.tolist(), radii.tolist(), strict=True):
        room.take((x - radius, y - radius, x + radius, y + radius))
    order = label_order(picture)
    order = order[np.argsort(~is_bold[order], kind="stable")]
    foremost = int(np.append(is_needed[order], False).argmin())
    for at in order[:foremost].tolist():
        name_account(at)
    for group, text in group_labels(picture).items():
        name_group(group, printable(text))
    named = 0
    for tried, at in enumerate(order[foremost:].tolist()):
        if is_needed[at] or (named < _MOST_NAMES and tried < 3 * _MOST_NAMES):
            named += name_account(at)
    lines, colours = [line for line, _ in leaders], [colour for _, colour in leaders]
    axes.add_collection(LineCollection(lines, colors=colours, linewidths=0.5, zorder=3.5), autolim=False)


def _marks(picture: MapData) -> list[tuple[str, str, str]]:
    """The legend's entries for seeds and runners-up: text, fill and rim."""
    has_hollow = not picture.is_member.all()
    seed = (picture.seed_name, palette.NEUTRAL if has_hollow else "white", _INK)
    return [seed] * bool(picture.is_seed.any()) + [("Runner-up, not in the list", "white", _MUTED)] * has_hollow


def _add_legend(figure: Figure, picture: MapData, texts: list[str], font: FontProperties) -> None:
    def handle(fill: str, marker: str, rim: str) -> Line2D:
        return Line2D([], [], linestyle="", marker=marker, markersize=7, markerfacecolor=fill, markeredgecolor=rim)

    keys = [key for key in picture.colouring.keys if key.count][: len(texts)]
    handles = [handle(key.colour, _MARKERS[key.shape], "none") for key in keys]
    for text, fill, rim in _marks(picture):
        handles.append(handle(fill, "o", rim))
        texts = [*texts, text]
    legend = figure.legend(handles, ["x"] * len(texts), loc="lower center", ncols=2, frameon=False, prop=font)
    for entry, text in zip(legend.get_texts(), texts, strict=True):  # set afterwards: a leading _ would hide one
        entry.set(text=text, parse_math=False)
    if picture.colored_by is not None:
        legend.set_title(printable(f"Colour: {picture.colored_by}"), font)
        legend.get_title().set_parse_math(False)
