"""Live curves in bqplot. The marks are made once and only their data changes."""

from typing import Any

import bqplot as bq
import ipywidgets as w
import numpy as np

from explorer.figures import palette
from explorer.figures.curves import Curves, Limits
from explorer_widgets.parts import text

_MOST_POINTS = 250


class Chart(w.VBox):
    def __init__(self, *, height: int = 240) -> None:
        scale = bq.LinearScale
        self._scales = {"x": scale(allow_padding=False), "y": scale(allow_padding=False)}
        self._lines = bq.Lines(scales=self._scales, stroke_width=2)
        self._point = bq.Scatter(scales=self._scales, default_size=70, colors=[palette.COLOURS[5]], stroke="white")
        look = {"grid_lines": "solid", "tick_format": "~g"}
        self._axes = [
            bq.Axis(scale=self._scales["x"], label_offset="32px", **look),
            bq.Axis(scale=self._scales["y"], side="left", label_offset="38px", **look),
        ]
        figure = bq.Figure(
            marks=[self._lines, self._point],
            axes=self._axes,
            fig_margin={"top": 8, "bottom": 40, "left": 52, "right": 22},
            layout={"width": "auto", "height": f"{height}px", "min_width": "0"},
            padding_y=0,
        )
        if figure.has_trait("display_toolbar"):
            figure.display_toolbar = False
        self._title, self._legend = w.HTML(), w.HTML()
        self.curves: Curves | None = None
        super().__init__([self._title, figure, self._legend])

    def show(self, curves: Curves | None, title: str = "") -> None:
        """With None, the chart is emptied and shows only `title`."""
        self.curves = curves
        lines = {} if curves is None else curves.lines
        self._title.value = text.span(curves.title, "ce-heading") if curves else text.span(title)
        colours = [curves.colour(name) for name in lines] if curves else []
        self._legend.value = text.keys(zip(colours, lines, strict=True)) if len(lines) > 1 else ""
        if curves and curves.note:
            self._legend.value += text.span(curves.note, "ce-muted ce-small")
        thinned = [_thin(*_scaled(curves, line)) for line in lines.values() if curves] or [np.empty((2, 0))]
        width = max(line.shape[1] for line in thinned)
        x, y = np.stack(
            [
                np.pad(line, ((0, 0), (0, width - line.shape[1])), "edge" if line.size else "constant")
                for line in thinned
            ],
            1,
        )
        with self._lines.hold_sync():
            self._lines.x, self._lines.y = (x, y) if len(lines) > 1 else (x[0], y[0])
            self._lines.colors = colours or [palette.NEUTRAL]
        if curves:
            for axis, values, label, limits, log in zip(
                self._axes, (x, y), curves.labels, curves.limits, curves.log, strict=True
            ):
                _set_axis(axis, values, label, limits, log)
        with self._point.hold_sync():
            self._point.x, self._point.y = (
                ([v] for v in _scaled(curves, curves.point)) if curves and curves.point else ([], [])
            )


def _scaled(curves: Curves, pair: tuple[Any, Any]) -> list[Any]:
    """A bqplot axis cannot change between linear and logarithmic, so logarithms are taken here."""
    return [
        np.log10(np.maximum(values, 1e-300)) if log else values for values, log in zip(pair, curves.log, strict=True)
    ]


def _set_axis(axis: bq.Axis, values: np.ndarray, label: str, limits: Limits, log: bool) -> None:
    from matplotlib.ticker import MaxNLocator

    low, high = limits or ((np.nanmin(values), np.nanmax(values)) if np.isfinite(values).any() else (0, 1))
    if log:
        low, high = np.floor(low), np.ceil(high)  # ticks stand at whole powers of ten
    ticks = np.asarray(
        MaxNLocator(5, integer=log, steps=[1, 2, 5, 10]).tick_values(low, high if high > low else low + 1)
    ).round(9)
    if limits:
        ticks = ticks[(ticks >= low) & (ticks <= high)]
    # Sent first, by itself: new ticks start a transition in bqplot that ends by writing the labels it began with.
    axis.tick_labels = {int(tick): f"{10**tick:,.12g}" for tick in ticks} if log else None
    with axis.hold_sync(), axis.scale.hold_sync():
        axis.label, axis.tick_values = label, ticks
        axis.scale.min, axis.scale.max = map(float, limits or (ticks[0], ticks[-1]))


def _thin(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Points about evenly spaced along the curve."""
    points = np.array([x, y], float)
    if len(x) <= _MOST_POINTS:
        return points
    steps = np.nan_to_num(np.abs(np.diff(points)) / (np.ptp(np.nan_to_num(points), axis=1, keepdims=True) + 1e-12))
    along = np.concatenate([[0], np.cumsum(steps.sum(axis=0))])
    at = np.minimum(np.searchsorted(along, np.linspace(0, along[-1], _MOST_POINTS // 2)), len(x) - 1)
    return points[:, np.unique([0, *at, *np.maximum(at - 1, 0), len(x) - 1])]
