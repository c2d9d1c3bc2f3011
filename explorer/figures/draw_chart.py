"""Line charts and trees as matplotlib figures, in the frame that maps have."""

import math
from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import AutoLocator, LogLocator, MaxNLocator, NullFormatter

from explorer.figures.legend import Entry, Legend
from explorer.figures.naming import short_labels
from explorer.figures.options import FigureOptions
from explorer.figures.palette import COLOURS
from explorer.figures.provenance import Wording
from explorer.figures.sheet import GAP, INK, MUTED, RULE, Sheet, drawing
from explorer.figures.typesetting import one_line

Limits = tuple[float, float] | None
_DASHES = ("-", (0, (4, 1.6)), (0, (1, 1.2)), (0, (5, 1.4, 1, 1.4)))
_MARKERS = "os^DvPX*<>p"  # with the dashes, 44 lines differ in grey
_MOST_MARKED = 25  # points of a curve that each get a marker
_SAMPLE = 11.0  # half the length of a line in the legend
_TALLEST = 270.0
_TALLEST_TREE = 80 * 72


class Line(NamedTuple):
    name: str
    x: Any
    y: Any
    colour: str


class Scale(NamedTuple):
    """One axis of a chart."""

    label: str
    limits: Limits = None
    is_log: bool = False


def draw_curves(
    lines: Sequence[Line],
    scales: tuple[Scale, Scale],
    point: tuple[float, float] | None,
    wording: Wording,
    options: FigureOptions,
    *,
    has_diagonal: bool,
) -> Figure:
    """With `has_diagonal` the chart is square, and shows the line of chance."""
    with drawing():
        sheet = Sheet(options, wording, [*(line.name for line in lines), *(scale.label for scale in scales)])
        has_legend = options.legend and (len(lines) > 1 or has_diagonal)
        beside = 0.3 * sheet.width if has_legend and not sheet.is_narrow else 0.0
        legend = Legend(sheet, beside - 2 * GAP if beside else sheet.width)
        styles = [_style(sheet, line, at, len(lines)) for at, line in enumerate(lines)]
        if has_legend:
            samples = [partial(_draw_sample, sheet, style) for style in styles]
            names = [one_line(line.name) for line in lines]
            legend.add_columns([Entry(name, each, _SAMPLE) for name, each in zip(names, samples, strict=True)])
        width = sheet.width - beside
        under = 0.0 if beside else legend.height
        height = min((0.98 if has_diagonal else 0.72) * width, max(_TALLEST, width / 1.8), sheet.room(under))
        width = min(width, height + 10) if has_diagonal else width
        top = sheet.open(max(height + under, legend.height))
        axes = sheet.figure.add_axes(sheet.as_shares(sheet.left, top, width, height))
        axes.set(xscale="log" if scales[0].is_log else "linear", yscale="log" if scales[1].is_log else "linear")
        if has_diagonal:
            axes.plot((0, 1), (0, 1), color=RULE, linewidth=0.6 * sheet.scale)
        for line, style in zip(lines, styles, strict=True):
            axes.plot(line.x, line.y, zorder=3, **style)
        if point:
            looks = {"markerfacecolor": "white", "markeredgecolor": INK, "markeredgewidth": 1.2 * sheet.scale}
            axes.plot(*point, "o", markersize=5.5 * sheet.scale, clip_on=False, zorder=4, **looks)  # type: ignore[arg-type]
        axes.set(xlim=scales[0].limits, ylim=scales[1].limits)
        _dress(sheet, axes, scales, (sheet.left, top, width, height), is_square=has_diagonal)
        legend.draw(*((sheet.left + width + 2 * GAP, top) if beside else (sheet.left, top + height)))
    return sheet.figure


def _style(sheet: Sheet, line: Line, at: int, count: int) -> dict[str, Any]:
    """Each line has its own dashes and marker, as colour alone is lost in grey."""
    is_short = len(line.x) < _MOST_MARKED
    return {
        "color": line.colour,
        "linewidth": 1.1 * sheet.scale,
        "linestyle": _DASHES[at % len(_DASHES)],
        "marker": _MARKERS[at % len(_MARKERS)] if is_short or count > 1 else "",
        "markersize": 3.6 * sheet.scale,
        "markeredgewidth": 0,
        "markevery": None if is_short else (0.02 + 0.16 * at / count, 0.16),  # staggered, where lines run together
    }


def _draw_sample(sheet: Sheet, style: dict[str, Any], x: float, y: float) -> None:
    looks: dict[str, Any] = {**style, "markevery": [1], "label": "sample"}
    sheet.axes.add_artist(Line2D([x - _SAMPLE, x, x + _SAMPLE], [y, y, y], **looks))


def _dress(
    sheet: Sheet, axes: Axes, scales: tuple[Scale, Scale], box: tuple[float, ...], *, is_square: bool = False
) -> None:
    """Give the axes ticks and labels, and shrink them so that all of it stays inside `box`."""
    left, top, width, height = box
    font, label_font = sheet.font, sheet.large
    y_ticks = _ticks(axes.yaxis, scales[1], height / 28)
    y_lines = label_font.wrap(scales[1].label, height - 40, most=3)
    inset = len(y_lines) * label_font.line_height + max(map(font.width, y_ticks.values()), default=0) + 1.5 * GAP
    x_ticks = _ticks(axes.xaxis, scales[0], (width - inset) / 34)
    overhang = max(map(font.width, x_ticks.values()), default=0) / 2
    inset = max(inset, overhang)
    across = max(width - inset - max(overhang, GAP), 20)
    x_lines = label_font.wrap(scales[0].label, across, most=3)
    down = height - GAP - font.line_height - 1.2 * GAP - len(x_lines) * label_font.line_height
    across, down = (min(across, down),) * 2 if is_square else (across, down)
    axes.set_position(sheet.as_shares(left + inset, top + GAP, across, down))
    _set_ticks(sheet, axes.xaxis, x_ticks, across, 2 * overhang + 3)
    _set_ticks(sheet, axes.yaxis, y_ticks, down, font.line_height + 1)
    words: dict[str, Any] = {"font": label_font.properties(sheet.scale), "color": INK, "parse_math": False}
    axes.set_xlabel("\n".join(x_lines), labelpad=2.5 * sheet.scale, **words)
    axes.set_ylabel("\n".join(y_lines), labelpad=2.5 * sheet.scale, **words)
    axes.grid(color="#E8EAED", linewidth=0.5 * sheet.scale)
    axes.set_axisbelow(True)
    axes.patch.set_visible(False)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set(color=MUTED, linewidth=0.6 * sheet.scale)


def _ticks(axis: Axis, scale: Scale, room: float) -> dict[float, str]:
    """About `room` of them, written in full: an exponent would be set in type that is too small."""
    low, high = sorted(axis.get_view_interval())
    is_number = scale.is_log or isinstance(axis.get_major_locator(), AutoLocator)  # and not a date or a category
    if scale.is_log:
        decades = math.log10(high / low)
        steps = (1,) if decades > 2.5 else (1, 2, 5) if decades > 0.7 else None
        axis.set_major_locator(MaxNLocator(4) if steps is None else LogLocator(subs=steps, numticks=99))
    elif is_number:
        axis.set_major_locator(MaxNLocator(int(np.clip(room, 2, 8)), steps=[1, 2, 5, 10], integer=bool(high - low > 3)))
    slack = 1e-9 * (low if scale.is_log else high - low)
    places = [float(place) for place in axis.get_majorticklocs() if low - slack <= place <= high * (1 + 1e-9) + slack]
    if not is_number:
        return dict(zip(places, map(one_line, axis.get_major_formatter().format_ticks(places)), strict=True))
    return {place: f"{0 if abs(place) < slack else place:,.10g}" for place in places}


def _set_ticks(sheet: Sheet, axis: Axis, ticks: dict[float, str], length: float, need: float) -> None:
    """Only every second or third, if each would not have the room that it needs."""
    limits = tuple(axis.get_view_interval())
    ends, along = (axis.get_transform().transform(np.array(each, float)) for each in (limits, list(ticks)))
    along, step = along * length / abs(ends[1] - ends[0]), 1
    while any(abs(later - earlier) < need for earlier, later in pairwise(along[::step])):
        step += 1
    font = sheet.font.properties(sheet.scale)
    axis.set_ticks(list(ticks)[::step], list(ticks.values())[::step], font=font, parse_math=False)
    axis.set_view_interval(limits[0], limits[1], ignore=True)
    axis.set_minor_formatter(NullFormatter())
    axis.set_tick_params(length=2.5 * sheet.scale, width=0.6 * sheet.scale, pad=2 * sheet.scale, colors=MUTED)
    axis.set_tick_params(which="minor", length=1.3 * sheet.scale, width=0.4 * sheet.scale, colors=MUTED)


def draw_tree(
    linkage: np.ndarray, names: Sequence[str], label: str, wording: Wording, options: FigureOptions
) -> Figure:
    """A dendrogram that grows with its leaves. Where it cannot, as on a slide, only some leaves are named."""
    from scipy.cluster import hierarchy

    tree = hierarchy.dendrogram(linkage, no_plot=True)
    with drawing():
        sheet = Sheet(options, wording, [label, *names])
        font, axis_room = sheet.font, 1.5 * GAP + sheet.font.line_height + sheet.large.line_height
        most = sheet.room(axis_room + 20) if options.width == "slide" else _TALLEST_TREE
        height = min(max(len(names) * (font.line_height + 1), 60), most)
        step = math.ceil(len(names) * font.line_height / height)
        if step > 1 and options.labels != "none":
            sheet.add_note(f"One leaf in {step} is named.")
        labels = short_labels([one_line(names[leaf]) for leaf in tree["leaves"]], None, int(sheet.width / 10))
        labels = [] if options.labels == "none" else [font.cut(text, 0.5 * sheet.width) for text in labels[::step]]
        top, inset = sheet.open(height + axis_room), max(map(font.width, labels), default=0)
        axes = sheet.figure.add_axes((0, 0, 1, 1), ylim=(10 * len(names), 0))
        for places, heights in zip(tree["icoord"], tree["dcoord"], strict=True):
            axes.plot(heights, places, color=COLOURS[0], linewidth=0.8 * sheet.scale, clip_on=False)
        axes.set_xlim(0, 1.02 * float(linkage[:, 2].max()) or 1)
        axes.yaxis.set_visible(False)
        box = (sheet.left + inset, top, sheet.width - inset, height + axis_room)
        _dress(sheet, axes, (Scale(label), Scale("")), box)
        axes.spines["left"].set_visible(False)
        right = sheet.left + sheet.width - 2 * GAP
        axes.set_position(sheet.as_shares(sheet.left + inset + GAP, top, right - sheet.left - inset, height))
        for at, text in enumerate(labels):
            middle = top + (at * step + 0.5) * height / len(names)
            sheet.write(text, sheet.left + inset + GAP / 2, middle, font, align="right", role="account")
    return sheet.figure
