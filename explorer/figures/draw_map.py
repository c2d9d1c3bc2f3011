"""One map, or several side by side, as a matplotlib figure. All lengths are in points, so that nothing need overlap."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from explorer.errors import plural
from explorer.figures.draw_names import Names, choice_of
from explorer.figures.fitting import fit_maps, zoom_for
from explorer.figures.labelling import FEW_SEEDS
from explorer.figures.map_data import MapData
from explorer.figures.map_legend import ELSEWHERE, ELSEWHERE_RADIUS, height_at_most, map_legend
from explorer.figures.options import FigureOptions
from explorer.figures.panels import Panel, pictures_of
from explorer.figures.provenance import Wording
from explorer.figures.scene import edge_opacity, edge_styles
from explorer.figures.sheet import GAP, INK, MUTED, RULE, Sheet, drawing
from explorer.figures.symbols import CIRCLE, Symbols
from explorer.figures.typesetting import Font

_GUTTER = 10.0
_AMPLE_ZOOM = 0.22  # points for a unit of the layout. With this much, more columns are better than larger maps.
_NOTE_ROOM = 12.0
_LEGEND_BESIDE = 0.24
_FEW_EDGES = 100  # each can then be followed by eye
Heading = list[tuple[str, Font, str]]  # each line with its font and colour


class _Grid(NamedTuple):
    """`heads` is the height of the headings in each row, and `has_maps` whether that row has more than headings."""

    columns: int
    width: float
    headings: list[Heading]
    heads: list[float]
    has_maps: list[bool]

    def height_of_a_map(self, sheet: Sheet, taken: float) -> float:
        return sheet.room(taken + sum(self.heads) + _NOTE_ROOM) / sum(self.has_maps)


def draw_maps(panels: Sequence[Panel], wording: Wording, options: FigureOptions) -> Figure:
    pictures = pictures_of(panels)
    choice = choice_of(options, pictures)
    with drawing():
        sheet = Sheet(options, wording, _texts_of(panels))
        symbols = Symbols(pictures, is_narrow=sheet.is_narrow)
        beside = _LEGEND_BESIDE * sheet.width  # a slide has width to spare, and no height
        is_beside = len(panels) == 1 and options.width == "slide" and options.legend
        is_beside = is_beside and height_at_most(sheet, pictures, symbols, beside) < sheet.room(_NOTE_ROOM)
        under = 0.0 if is_beside else height_at_most(sheet, pictures, symbols, sheet.width)
        grid = _best_grid(sheet, panels, sheet.width - (beside + _GUTTER) * is_beside, under)
        fit = fit_maps(pictures, grid.width, grid.height_of_a_map(sheet, under))
        legend = map_legend(sheet, pictures, symbols, fit.radii, beside if is_beside else sheet.width)
        placed = [
            (picture, radii, Names(sheet, picture, fit.of(picture), radii, fit.size, choice))
            for picture, radii in zip(pictures, fit.radii, strict=True)
        ]
        if left_out := sum(names.left_out for *_, names in placed):
            sheet.add_note(f"There is no room for {plural(left_out, 'chosen name')} at this width.")
        rows = np.cumsum([0, *(np.array(grid.heads) + fit.size[1] * np.array(grid.has_maps))])
        top = sheet.open(max(rows[-1], legend.height) if is_beside else rows[-1] + legend.height)
        for at, panel in enumerate(panels):
            row, column = divmod(at, grid.columns)
            left = sheet.left + column * (grid.width + _GUTTER)
            _draw_heading(sheet, grid.headings[at], left, top + rows[row], grid.width)
            if panel.picture is not None:
                picture, radii, names = placed.pop(0)
                corner = np.array([left, top + rows[row] + grid.heads[row]])
                if elsewhere := [fit.places[account] for account in sorted(fit.places.keys() - picture.references)]:
                    sheet.draw_marks(CIRCLE, elsewhere + corner, ELSEWHERE_RADIUS, ELSEWHERE, zorder=1)
                _draw_edges(sheet, picture, fit.of(picture) + corner, radii)
                _draw_nodes(sheet, picture, fit.of(picture) + corner, radii, symbols)
                names.draw(corner, symbols)
        legend.draw(*((sheet.left + sheet.width - beside, top) if is_beside else (sheet.left, top + rows[-1])))
    return sheet.figure


def _texts_of(panels: Sequence[Panel]) -> list[str]:
    texts = [text for panel in panels for text in (panel.name, panel.remark)]
    for picture in pictures_of(panels):
        texts += [name[:80] for name in (*picture.node_names, *picture.group_names)]
        texts += [picture.colored_by or "", picture.size_name, *(key.name for key in picture.colouring.keys)]
    return texts


def _best_grid(sheet: Sheet, panels: Sequence[Panel], width: float, taken: float) -> _Grid:
    """The most columns that leave the maps large enough, or else those that leave them largest."""
    count, pictures = len(panels), pictures_of(panels)
    most, least = count if count <= 3 else math.ceil(count / 2), 1 if sheet.is_narrow else min(count, 2)
    grids = [_grid(sheet, panels, width, columns) for columns in range(most, least - 1, -1)]
    zooms = [min(zoom_for(pictures, each.width, each.height_of_a_map(sheet, taken)), _AMPLE_ZOOM) for each in grids]
    return grids[int(np.argmax(zooms))]


def _grid(sheet: Sheet, panels: Sequence[Panel], whole: float, columns: int) -> _Grid:
    width = (whole - _GUTTER * (columns - 1)) / columns
    headings = [_heading(sheet, panel, width) for panel in panels]
    heights = [sum(font.line_height for _, font, _ in heading) + 1.5 * GAP * bool(heading) for heading in headings]
    rows = [slice(start, start + columns) for start in range(0, len(panels), columns)]
    heads, has_maps = [max(heights[row]) for row in rows], [bool(pictures_of(panels[row])) for row in rows]
    return _Grid(columns, width, headings, heads, has_maps)


def _heading(sheet: Sheet, panel: Panel, width: float) -> Heading:
    parts = [
        (panel.name, sheet.large.bold(), INK),
        (panel.summary, sheet.small, MUTED),
        (panel.remark, sheet.small, INK),
    ]
    return [(line, font, colour) for text, font, colour in parts for line in font.wrap(text, width)]


def _draw_heading(sheet: Sheet, heading: Heading, left: float, top: float, width: float) -> None:
    if heading:
        sheet.draw_lines([[(left, top + GAP / 2), (left + width, top + GAP / 2)]], RULE, 0.6)
    for line, font, colour in heading:
        sheet.write_lines([line], left, top + GAP, font, colour, role="heading")
        top += font.line_height


class _Lines(LineCollection):
    """Lines that look alike. A file holds them far more cheaply as one path, while pixels are drawn faster singly."""

    def __init__(self, ends: np.ndarray, **looks: Any) -> None:
        self._singly = list(ends)
        self._joined = [np.concatenate([ends, np.full((len(ends), 1, 2), np.nan)], axis=1).reshape(-1, 2)]
        super().__init__(self._joined, **looks)

    def draw(self, renderer: RendererBase) -> None:
        self.set_segments(self._singly if isinstance(renderer, RendererAgg) else self._joined)
        super().draw(renderer)


def _draw_edges(sheet: Sheet, picture: MapData, xy: np.ndarray, radii: np.ndarray) -> None:
    (edges, _, ways), opacity = picture.lines, edge_opacity(picture)
    is_sparse = len(edges) <= _FEW_EDGES
    widths, colours = edge_styles(picture)
    weight = float(np.clip(radii.mean() / 10, 0.15, 0.4))  # lines shrink with the nodes
    weight, opacity = (0.4, 0.7) if is_sparse else (weight, opacity)
    alike: dict[tuple[float, str], list[int]] = {}
    for at, style in enumerate(zip(widths, colours, strict=True)):
        alike.setdefault(style, []).append(at)
    for (width, colour), own in alike.items():
        looks = {"colors": colour, "alpha": opacity, "linewidths": max(weight * width, 0.25) * sheet.scale}
        for some in np.array_split(own, len(own) // 200 + 1):  # within one path, overlaps do not darken
            sheet.axes.add_collection(_Lines(xy[edges[some]], zorder=2, **looks), autolim=False)
    arcs = np.concatenate([edges[ways > 0], edges[ways > 1][:, ::-1]])
    if len(arcs):
        along, length = xy[arcs[:, 1]] - xy[arcs[:, 0]], (10 if is_sparse else 7) * weight
        along /= np.maximum(np.hypot(*along.T), 1e-9)[:, None]
        tips, across = xy[arcs[:, 1]] - along * radii[arcs[:, 1], None], along[:, ::-1] * (1, -1) * length / 3
        heads = np.stack([tips, tips - length * along + across, tips - length * along - across], axis=1)
        arrows = PolyCollection(list(heads), facecolors=MUTED, alpha=min(1.4 * opacity, 0.5), linewidths=0, zorder=2)
        sheet.axes.add_collection(arrows, autolim=False)


def _draw_nodes(sheet: Sheet, picture: MapData, xy: np.ndarray, radii: np.ndarray, symbols: Symbols) -> None:
    keys, codes = picture.colouring
    seed_rim = float(np.clip(radii.mean() / 2.5, 0.7, 1.3)) * (0.7 if picture.is_seed.sum() > FEW_SEEDS else 1)
    for code in np.unique(codes).tolist():
        symbol = symbols.of(keys[code])
        for is_member in (True, False):
            if (own := (codes == code) & (picture.is_member == is_member)).any():
                symbol.draw(sheet, xy[own], radii[own], is_hollow=not is_member, role="node")
        if (own := (codes == code) & picture.is_seed).any():
            sheet.draw_marks(symbol.shape, xy[own], radii[own], "none", INK, seed_rim, zorder=5.2)
