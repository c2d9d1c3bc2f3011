"""Colours that stay apart under colour blindness (Okabe and Ito's, then Tol's) on light and dark backgrounds."""

COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#8877DD", "#999933", "#AA4499", "#44AA99")
NEUTRAL = "#9AA0A6"
SHAPES = ("ellipse", "round-rectangle", "diamond", "triangle")  # as cytoscape.js names them
NO_STYLE = -1


def colour(style: int) -> str:
    return NEUTRAL if style == NO_STYLE else COLOURS[style % len(COLOURS)]


def shape(style: int) -> str:
    """Past the last colour the shape changes, so that forty groups still differ."""
    return SHAPES[max(style, 0) // len(COLOURS) % len(SHAPES)]
