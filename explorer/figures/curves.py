"""Named curves on one pair of axes: what a live chart shows, and what it exports."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Unpack

from explorer.errors import InputError
from explorer.figures import palette
from explorer.figures.export import export_bytes, save
from explorer.figures.options import FigureChanges, FigureOptions, options_from
from explorer.figures.provenance import Wording
from explorer.graph.types import PathLike
from explorer.measures.roc import Roc

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

Limits = tuple[float, float] | None
_AUC = "Area under the curve (AUC): 1 is perfect, 0.5 is chance."
_ROC_AXES = ("False positive rate", "True positive rate")
UNIT_SQUARE = ((0.0, 1.0), (0.0, 1.0))


@dataclass(frozen=True, eq=False, repr=False)
class Curves:
    """A line chart, which can be shown, saved or read as a table.

    Parameters
    ----------
    title
        The chart's title.
    labels
        The names of the x and y axes.
    lines
        The x and y values of each line, by name.
    limits
        The range of each axis, or None to fit the lines.
    point
        One place to mark.
    log
        Whether each axis is logarithmic.
    styles
        A line's place in the palette, by name, so that it keeps its colour from chart to chart. A method has its own.
    note
        What the figures in the legend mean.
    source
        The data, method and evidence behind the chart.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.Curves("Growth", ("day", "members"), {"club": ([1, 2], [30, 34])}).save("growth.svg")
    """

    title: str
    labels: tuple[str, str]
    lines: Mapping[str, tuple[Any, Any]]
    limits: tuple[Limits, Limits] = (None, None)
    point: tuple[float, float] | None = None
    log: tuple[bool, bool] = (False, False)
    styles: Mapping[str, int] = field(default_factory=dict)
    note: str = ""
    source: str = ""

    def colour(self, name: str) -> str:
        """The colour of a line.

        Parameters
        ----------
        name
            One of `lines`.

        Returns
        -------
        str
            Its red, green and blue in hexadecimal.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Curves("Growth", ("day", "members"), {"club": ([1], [30])}).colour("club")
        '#0072B2'
        """
        if name in self.styles:
            return palette.colour(self.styles[name])
        taken = set(map(palette.method_colour, self.lines))
        free = [colour for colour in palette.COLOURS if colour not in taken] or [palette.NEUTRAL]
        others = [line for line in self.lines if palette.method_colour(line) is None]
        return palette.method_colour(name) or free[others.index(name) % len(free)]

    def to_frame(self) -> "pd.DataFrame":
        """The points as a table.

        Returns
        -------
        DataFrame
            A row for each point: its curve, x and y.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Curves("Growth", ("day", "members"), {"club": ([1], [30])}).to_frame()
          curve  day  members
        0  club    1       30
        """
        import pandas as pd

        frames = [
            pd.DataFrame({"curve": name, self.labels[0]: x, self.labels[1]: y}) for name, (x, y) in self.lines.items()
        ]
        return pd.concat(frames, ignore_index=True)

    def figure(self, options: FigureOptions | None = None, **changes: Unpack[FigureChanges]) -> "Figure":
        """Draw the chart with matplotlib, at the size at which it will be printed.

        Parameters
        ----------
        options, **changes
            How to compose the figure: a `FigureOptions`, or its fields as keywords, such as ``width`` and ``title``.

        Returns
        -------
        Figure
            A figure of its own, which pyplot does not know of.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.detect(ex.datasets.karate(), [1]).sweep().figure().savefig("sweep.png", dpi=50)
        """
        from explorer.figures.draw_chart import Line, Scale, draw_curves  # loads matplotlib

        lines = [Line(str(name), x, y, self.colour(name)) for name, (x, y) in self.lines.items()]
        across, up = map(Scale, self.labels, self.limits, self.log)
        wording, is_roc = Wording(self.title, self.note, self.source), self.labels == _ROC_AXES
        return draw_curves(
            lines, (across, up), self.point, wording, options_from(options, changes), has_diagonal=is_roc
        )

    def save(self, path: PathLike, options: FigureOptions | None = None, **changes: Unpack[FigureChanges]) -> None:
        """Write the chart to a file.

        Parameters
        ----------
        path
            An image (.svg, .pdf, .png), or a table of the points (.csv, .xlsx, .parquet).
        options, **changes
            How to compose the figure: a `FigureOptions`, or its fields as keywords, such as ``width`` and ``title``.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.detect(ex.datasets.karate(), [1]).sweep().save("sweep.csv")
        """
        save(self, path, options, **changes)

    def __repr__(self) -> str:
        return f"<Curves {self.title}: {', '.join(self.lines)}>"

    def _repr_svg_(self) -> str:
        return export_bytes(self, "svg", FigureOptions(width=5.6)).decode()


def roc_curves(
    curves: Mapping[str, Roc], title: str = "ROC", point: tuple[float, float] | None = None, *, source: str = ""
) -> Curves:
    """ROC curves in one chart, with each one's AUC in the legend.

    Parameters
    ----------
    curves
        The curves, by name.
    title
        The chart's title.
    point
        A false and a true positive rate to mark.
    source
        The data, method and evidence behind the curves.

    Returns
    -------
    Curves
        The chart.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.roc_curves({"mine": ex.roc([3, 2, 1], [True, False, True])}).save("roc.svg")
    """
    if not isinstance(curves, Mapping) or not all(isinstance(curve, Roc) for curve in curves.values()):
        raise InputError('Give the curves by name, as in roc_curves({"mine": ex.roc(scores, truth)}).')
    lines = {f"{name} {curve.auc:.3f}": (curve.fpr, curve.tpr) for name, curve in curves.items()}
    return Curves(title, _ROC_AXES, lines, UNIT_SQUARE, point, note=_AUC, source=source)
