"""Colours that stay apart under colour blindness (Okabe and Ito's, then Tol's) on light and dark backgrounds."""

import re

from explorer.errors import InputError

COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#8877DD", "#999933", "#AA4499", "#44AA99")
NEUTRAL = "#9AA0A6"
SHAPES = ("ellipse", "round-rectangle", "diamond", "triangle")  # as cytoscape.js names them
NO_STYLE = -1
RISING = ("#5B3F9E", "#3B6FB0", "#219A9A", "#6CC05E", "#E8C400")  # viridis, without the ends that a theme would hide
# Seeded methods, rankers and partitions never share a chart, so they may share colours.
_METHODS = {
    ("auto", "leiden"): COLOURS[0],
    ("asbm", "l1-graph", "common neighbours"): COLOURS[1],
    ("adcbm", "louvain", "adamic/adar"): COLOURS[2],
    ("adcbm1k", "walktrap", "pagerank"): COLOURS[3],
    ("ppr", "spectral"): COLOURS[4],
    ("heat kernel", "hk", "k-means"): COLOURS[5],
    ("yang-leskovec", "yl", "gaussian kernel"): COLOURS[6],
    ("lemon", "gsbm"): COLOURS[7],
    ("nearest 50", "nearest", "gdcbm"): COLOURS[8],
    ("bfs",): COLOURS[9],
    ("ms",): "#EE6677",
    ("ac",): "#A6761D",
}


def colour(style: int) -> str:
    return NEUTRAL if style == NO_STYLE else COLOURS[style % len(COLOURS)]


def shape(style: int) -> str:
    """Past the last colour the shape changes, so that forty groups still differ."""
    return SHAPES[max(style, 0) // len(COLOURS) % len(SHAPES)]


def method_colour(label: str) -> str | None:
    """The colour of a method in every chart and table. `label` is its name or title, perhaps with a figure after it."""
    name = re.sub(r"( \(.*\)| [0-9]\.[0-9]+)$", "", label).lower()
    return next((colour for names, colour in _METHODS.items() if name in names), None)


def check_colour(colour: object) -> str:
    """As ``#RRGGBB``, which is safe in any page or file."""
    if isinstance(colour, str) and re.fullmatch("#[0-9a-fA-F]{6}", colour):
        return colour.upper()
    from matplotlib.colors import to_hex

    try:
        return to_hex(colour).upper()  # type: ignore[arg-type]
    except (ValueError, TypeError):
        raise InputError(f"{colour!r} is not a colour. Write it as '#D55E00' or 'red'.") from None
