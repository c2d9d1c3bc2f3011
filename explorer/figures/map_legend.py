"""What the legend of a printed map holds: its groups or values, its kinds of mark, and its sizes."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from explorer.figures import palette
from explorer.figures.fitting import largest_radius
from explorer.figures.legend import Entry, Legend
from explorer.figures.map_data import MapData
from explorer.figures.naming import short_labels
from explorer.figures.sheet import INK, MUTED, Sheet
from explorer.figures.style import rounded
from explorer.figures.symbols import CIRCLE, Symbol, Symbols
from explorer.figures.typesetting import one_line

ELSEWHERE, ELSEWHERE_RADIUS = "#A4A9B0", 0.6  # an account that only other maps of the figure have
_SAMPLE = 2.8


def height_at_most(sheet: Sheet, pictures: Sequence[MapData], symbols: Symbols, width: float) -> float:
    """The legend takes room from the maps, and shows sizes that depend on that room. So it is first tried large."""
    radii = [largest_radius(pictures) * (0.5 + picture.sizes / 2) for picture in pictures]
    return map_legend(sheet, pictures, symbols, radii, width).height


def map_legend(
    sheet: Sheet, pictures: Sequence[MapData], symbols: Symbols, radii: Sequence[np.ndarray], width: float
) -> Legend:
    """`radii` are those of each map's nodes, as they are drawn."""
    legend, marks = Legend(sheet, width), []
    if sheet.options.legend:
        names = short_labels([one_line(each.name) for each in symbols.listed], None, 60)
        texts = [
            f"{name} ({each.count:,})" if len(pictures) == 1 else name
            for name, each in zip(names, symbols.listed, strict=True)
        ]
        samples = [partial(_draw_sample, sheet, each.symbol) for each in symbols.listed]
        heading = "" if pictures[0].colored_by is None else f"Colour and shape: {pictures[0].colored_by}"
        legend.add_columns(list(map(Entry, texts, samples)), heading)
        marks = _marks(sheet, pictures)
    sizes = _size_key(sheet, pictures, radii) if sheet.options.size_key else []
    legend.add_row(("", marks), (one_line(f"Size: {pictures[0].size_name or 'as given'}"), sizes))
    return legend


def _draw_sample(sheet: Sheet, symbol: Symbol, x: float, y: float, *, is_hollow: bool = False) -> None:
    symbol.draw(sheet, np.array([x, y]), np.array([_SAMPLE]), is_hollow=is_hollow, role="sample")


def _marks(sheet: Sheet, pictures: Sequence[MapData]) -> list[Entry]:
    def draw_seed(x: float, y: float) -> None:
        sheet.draw_marks(CIRCLE, (x, y), _SAMPLE, palette.NEUTRAL, INK, 1.1)

    def draw_elsewhere(x: float, y: float) -> None:
        sheet.draw_marks(CIRCLE, (x, y), ELSEWHERE_RADIUS, ELSEWHERE)

    seed_names = dict.fromkeys(picture.seed_name for picture in pictures if picture.is_seed.any())
    marks = [Entry(" or ".join(seed_names), draw_seed)] if seed_names else []
    if not all(picture.is_member.all() for picture in pictures):
        marks.append(Entry("Runner-up, not in the list", partial(_draw_sample, sheet, Symbol(MUTED), is_hollow=True)))
    has_elsewhere = len({frozenset(picture.references) for picture in pictures}) > 1
    return [*marks, Entry("In another map", draw_elsewhere, 2.0)] if has_elsewhere else marks


def _size_key(sheet: Sheet, pictures: Sequence[MapData], radii: Sequence[np.ndarray]) -> list[Entry]:
    """The smallest node, a middling one and the largest, each with its own value."""
    known = [picture.size_values for picture in pictures if picture.size_values is not None]
    if len(known) < len(pictures):
        return []
    values, drawn = np.concatenate(known), np.concatenate(radii)
    values, drawn = values[np.isfinite(values)], drawn[np.isfinite(values)]
    if not len(drawn) or drawn.min() == drawn.max():
        return []
    entries: dict[str, Entry] = {}
    for wanted in np.linspace(drawn.min(), drawn.max(), 3):
        radius = float(drawn[np.abs(drawn - wanted).argmin()])
        own = values[drawn == radius]
        text = rounded(own.max(), 2) if np.isclose(own.min(), own.max()) else f"up to {rounded(own.max(), 2)}"
        entries[text] = Entry(text, partial(_draw_size, sheet, radius), max(radius, 1.5))
    return list(entries.values())


def _draw_size(sheet: Sheet, radius: float, x: float, y: float) -> None:
    Symbol("#DADCE0").draw(sheet, np.array([x, y]), np.array([radius]), role="size")
