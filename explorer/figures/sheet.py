"""The frame that every figure shares: a title, then the picture, then the caption and the small print.

Places are measured from the top left corner, in points. On a slide, everything is drawn larger by `Sheet.scale`.
"""

import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform
from numpy.typing import ArrayLike

from explorer.figures.fonts import families_for
from explorer.figures.options import FigureOptions
from explorer.figures.provenance import Wording
from explorer.figures.typesetting import Font
from explorer.io.write import printable

Colours = str | Sequence[str]
INK, MUTED, RULE = "#202124", "#54585D", "#C9CCD1"
GAP = 6.0  # between the parts of a figure
_NARROW = 5.0  # inches
_SLIDE_SCALE, _SLIDE_HEIGHT, _PAGE_HEIGHT = 1.6, 7.5, 9.0
_LEAST_BODY = 110.0  # a figure grows rather than leave its picture less
_SETTINGS: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "explorer",
    "text.usetex": False,
    "savefig.bbox": "standard",  # "tight" would change the width
}
_drawing = threading.RLock()  # matplotlib's settings and font cache are shared by all threads


@contextmanager
def drawing(*, with_defaults: bool = True) -> Iterator[None]:
    """Keeps other threads out, and the user's own matplotlib style too, unless the figure is the user's."""
    defaults = {name: value for name, value in matplotlib.rcParamsDefault.items() if name != "backend"}
    with _drawing, matplotlib.rc_context((defaults if with_defaults else {}) | _SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `families_for` has told of missing letters once
        yield


class _UnhintedFigure(Figure):
    """Letters that are fitted to pixels are up to a sixth wider, and would run into each other at a low resolution."""

    def draw(self, renderer: RendererBase) -> None:
        with _drawing, matplotlib.rc_context({"text.hinting": "no_hinting"}):
            super().draw(renderer)


class _Paragraph(NamedTuple):
    lines: list[str]
    font: Font
    colour: str

    @property
    def height(self) -> float:
        return len(self.lines) * self.font.line_height + GAP / 2 if self.lines else 0.0


class Sheet:
    """Ask how much `room` the picture has, `open` the sheet with the height that it needs, and then draw on it."""

    def __init__(self, options: FigureOptions, wording: Wording, texts: Iterable[str]) -> None:
        """`texts` are all the others that the figure may hold, for which fonts must be found."""
        self.options, self._is_slide = options, options.width == "slide"
        self.scale = _SLIDE_SCALE if self._is_slide else 1.0
        self.is_narrow = options.inches < _NARROW
        self._full_width, self._margin = options.inches * 72 / self.scale, 14.0 if self._is_slide else 3.0
        self.left, self.width = self._margin, self._full_width - 2 * self._margin
        title, caption, notes, source = wording.under(options)
        families = tuple(families_for(map(printable, [title, caption, notes, source, *texts])))
        self.font = Font(families, 6.5 if self.is_narrow else 7.0)
        self.small = Font(families, 6.0 if self.is_narrow else 6.5)
        self.large = Font(families, 7.0 if self.is_narrow else 8.0)
        self._title = self._paragraph(title, Font(families, 8.5 if self.is_narrow else 10.0, is_bold=True), INK)
        self._foot = [
            self._paragraph(caption, self.large, INK),
            self._paragraph(f"{notes}\n{source}", self.small, MUTED),
        ]

    def _paragraph(self, text: str, font: Font, colour: str) -> _Paragraph:
        return _Paragraph(font.wrap(text, self.width), font, colour)

    def add_note(self, note: str) -> None:
        """Something that turned up in laying the picture out. It comes before `open`."""
        self._foot.insert(1, self._paragraph(note, self.small, MUTED))

    @property
    def _frame_height(self) -> float:
        return 2 * self._margin + self._title.height + GAP + sum(each.height for each in self._foot)

    def room(self, taken: float = 0.0) -> float:
        """The height that a slide or a page has left for the picture, beside `taken`."""
        inches = _SLIDE_HEIGHT if self._is_slide else max(_PAGE_HEIGHT, self.options.inches)
        return max(inches * 72 / self.scale - self._frame_height - taken, _LEAST_BODY)

    def open(self, body: float) -> float:
        """Make the figure and write its words around a picture of this height. Gives the top of that picture."""
        spare = max(_SLIDE_HEIGHT * 72 / self.scale - self._frame_height - body, 0) if self._is_slide else 0.0
        self.height = self._frame_height + body + spare
        self.figure = _UnhintedFigure((self.options.inches, self.height * self.scale / 72), dpi=150, facecolor="white")
        FigureCanvasAgg(self.figure)
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, self._full_width), ylim=(self.height, 0))
        self.axes.set_axis_off()
        self.write_lines(self._title.lines, self.left, self._margin, self._title.font)
        top = self._margin + self._title.height
        down = top + body + spare + GAP
        for each in self._foot:
            self.write_lines(each.lines, self.left, down, each.font, each.colour)
            down += each.height
        return top + spare / 2

    def as_shares(self, left: float, top: float, width: float, height: float) -> tuple[float, float, float, float]:
        """A rectangle as matplotlib places axes."""
        across, down = self._full_width, self.height
        return left / across, 1 - (top + height) / down, width / across, height / down

    def write(
        self, text: str, x: float, middle: float, font: Font, colour: str = INK, *, align: str = "left", role: str = ""
    ) -> None:
        """One line. `role` becomes the artist's label, by which it can be found in the figure."""
        looks: dict[str, Any] = {"font": font.properties(self.scale), "color": colour, "ha": align, "label": role}
        self.axes.text(x, middle + 0.3 * font.size, text, va="baseline", parse_math=False, zorder=6, **looks)

    def write_lines(
        self, lines: Sequence[str], x: float, top: float, font: Font, colour: str = INK, **looks: str
    ) -> None:
        for at, line in enumerate(lines):
            self.write(line, x, top + (at + 0.5) * font.line_height, font, colour, **looks)

    def draw_lines(self, lines: Sequence[Any], colour: str, width: float, **looks: Any) -> None:
        drawn = LineCollection(lines, colors=colour, linewidths=width * self.scale, **looks)
        self.axes.add_collection(drawn, autolim=False)

    def draw_marks(
        self,
        shape: Path,
        xy: ArrayLike,
        radii: ArrayLike,
        fills: Colours,
        rims: Colours = "none",
        rim_widths: ArrayLike = 0.0,
        **looks: Any,
    ) -> None:
        """`shape` has a radius of 1. The other arguments hold one value for all the marks, or one for each."""
        marks = PathCollection(
            [shape],
            sizes=(np.atleast_1d(radii) * self.scale) ** 2,
            offsets=np.reshape(xy, (-1, 2)),
            offset_transform=self.axes.transData,
            transform=IdentityTransform(),
            facecolors=fills,
            edgecolors=rims,
            linewidths=np.atleast_1d(rim_widths) * self.scale,
            **{"zorder": 5, "joinstyle": "round", **looks},
        )
        self.axes.add_collection(marks, autolim=False)
