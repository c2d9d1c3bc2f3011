"""A community map as a matplotlib figure. Everything is measured in points, so labels can be kept apart exactly."""

import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D

from explorer.figures import palette
from explorer.figures.fonts import families_for
from explorer.figures.map_data import MapData
from explorer.graph.errors import shorten
from explorer.io.write import printable

_MARKERS = dict(zip(palette.SHAPES, "osD^", strict=True))
_INK = "#202124"
_MARGIN = 70  # points beside the nodes, for their names
_LEGEND_ROWS = 24


class _Names(NamedTuple):
    labels: list[str]
    families: list[str]
    canvas: FigureCanvasAgg  # measures text
    bounds: tuple[float, float]  # the lowest and the rightmost place for it


def draw_map(picture: MapData) -> Figure:
    labels = [shorten(" ".join(printable(name).split()), 32) for name in picture.names]
    legend = [printable(name) for name in picture.group_names[:_LEGEND_ROWS]]
    title = printable(picture.title)
    families = families_for([*labels, *legend, title])
    xy = picture.positions * (1, -1)  # screens count downwards
    xy = xy - xy.min(axis=0)
    xy *= float(np.clip(90 * np.sqrt(len(picture)), 300, 1500)) / max(xy[:, 0].max(), 1.3 * xy[:, 1].max(), 150)
    legend_rows = (len(legend) + 1 + int(picture.is_seed.any())) // 2
    foot = 24 + 15 * legend_rows
    width, height = max(xy[:, 0].max() + 2 * _MARGIN, 620), xy[:, 1].max() + foot + 80
    xy += ((width - xy[:, 0].max()) / 2, foot + 25)

    figure = Figure(figsize=(width / 72, height / 72), dpi=72, facecolor="white")
    canvas = FigureCanvasAgg(figure)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, height))
    axes.set_axis_off()
    radii = _add_network(axes, picture, xy)
    _add_names(axes, picture, xy, radii, _Names(labels, families, canvas, (foot, width)))
    figure.text(
        18 / width, 1 - 16 / height, title, va="top", font=FontProperties(family=families, size=13), parse_math=False
    )
    _add_legend(figure, picture, legend, FontProperties(family=families, size=8.5))
    return figure


def _add_network(axes: Axes, picture: MapData, xy: np.ndarray) -> np.ndarray:
    """Draw the edges and nodes, and give the nodes' radii."""
    styles = np.array(picture.styles)[picture.groups]
    edges, weights = picture.drawn_edges()
    heavy = weights / weights.max(initial=1e-12)
    tints = [palette.colour(styles[i]) if styles[i] == styles[j] else palette.NEUTRAL for i, j in edges]
    axes.add_collection(
        LineCollection(list(xy[edges]), colors=[to_rgba(t, 0.28) for t in tints], linewidths=0.3 + 1.2 * heavy)
    )
    radii = 3 + 4.5 * picture.sizes + 1.5 * picture.is_seed
    for style in np.unique(styles):
        own = styles == style
        rims, widths = np.where(picture.is_seed[own], _INK, "white"), np.where(picture.is_seed[own], 1.6, 0.5)
        marker = _MARKERS[palette.shape(style)]
        axes.scatter(
            xy[own, 0],
            xy[own, 1],
            (2 * radii[own]) ** 2,
            palette.colour(style),
            marker=marker,
            edgecolors=rims.tolist(),
            linewidths=widths.tolist(),
            zorder=3,
        )
    return radii


def _add_names(axes: Axes, picture: MapData, xy: np.ndarray, radii: np.ndarray, names: _Names) -> None:
    """Seeds first and then by size, each name that fits."""
    labels, families, canvas, bounds = names
    taken = np.column_stack([xy - radii[:, None], xy + radii[:, None]])
    with warnings.catch_warnings(action="ignore"):  # `families_for` has told of missing letters once
        for at in np.lexsort((-picture.sizes, ~picture.is_seed)):
            seed = picture.is_seed[at]
            font = FontProperties(family=families, size=9 if seed else 7.5, weight="bold" if seed else "normal")
            size = canvas.get_renderer().get_text_width_height_descent(labels[at], font, False)[:2]
            box = _free_box(
                xy[at], radii[at], (1.04 * size[0] + 2, max(size[1], font.get_size()) + 3), taken, bounds, seed
            )
            if box is None:
                continue
            taken = np.vstack([taken, box])
            nearest = np.clip(xy[at], box[:2], box[2:])
            if np.hypot(*(nearest - xy[at])) > radii[at] + 6:
                axes.plot(*np.column_stack([xy[at], nearest]), color=_INK, linewidth=0.4, alpha=0.6, zorder=2)
            middle = (box[:2] + box[2:]) / 2
            axes.text(
                middle[0],
                middle[1],
                labels[at],
                ha="center",
                va="center",
                font=font,
                color=_INK,
                parse_math=False,
                zorder=4,
            )


def _free_box(
    centre: np.ndarray,
    radius: float,
    size: tuple[float, float],
    taken: np.ndarray,
    bounds: tuple[float, float],
    must: bool,
) -> np.ndarray | None:
    """The nearest spot for a label that covers no node and no other label. A seed's may be further off."""
    boxes = np.array(list(_spots(centre, radius, np.array(size), 30 if must else 4)))
    clear = (boxes[:, None, :2] >= taken[:, 2:]).any(axis=2) | (boxes[:, None, 2:] <= taken[:, :2]).any(axis=2)
    free = np.all(clear, axis=1) & (boxes[:, 0] > 2) & (boxes[:, 1] > bounds[0]) & (boxes[:, 2] < bounds[1] - 2)
    return boxes[free.argmax()] if free.any() else None


def _spots(centre: np.ndarray, radius: float, size: np.ndarray, rings: int) -> Iterator[np.ndarray]:
    for ring in range(rings):
        for way in np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)]):
            middle = centre + way * (size / 2 + radius + 0.5 + 7 * ring)
            yield np.concatenate([middle - size / 2, middle + size / 2])


def _add_legend(figure: Figure, picture: MapData, names: list[str], font: FontProperties) -> None:
    def key(fill: str, marker: str, rim: str) -> Line2D:
        return Line2D([], [], linestyle="", marker=marker, markersize=7, markerfacecolor=fill, markeredgecolor=rim)

    handles = [
        key(palette.colour(style), _MARKERS[palette.shape(style)], "none") for style in picture.styles[: len(names)]
    ]
    texts = [f"{name} ({count})" for name, count in zip(names, picture.counts, strict=False)]
    if picture.is_seed.any():
        handles.append(key("white", "o", _INK))
        texts.append(picture.seed_name)
    legend = figure.legend(handles, ["x"] * len(texts), loc="lower center", ncols=2, frameon=False, prop=font)
    for entry, text in zip(legend.get_texts(), texts, strict=True):  # set afterwards: a leading _ would hide one
        entry.set(text=text, parse_math=False)
