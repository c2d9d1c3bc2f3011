"""Named curves on one pair of axes: what a live chart shows, and what it exports."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from explorer.figures import palette
from explorer.figures.export import export_bytes, save
from explorer.graph.errors import InputError
from explorer.graph.types import PathLike
from explorer.io.write import printable
from explorer.measures.roc import Roc

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

Limits = tuple[float, float] | None
_MOST_MARKED = 25  # points of a curve that each get a dot
_AUC = "Area under the curve (AUC): 1 is perfect, 0.5 is chance"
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

    def colour(self, name: str) -> str:
        """Internal: the colour of the line of this name."""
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

    def figure(self) -> "Figure":
        """Draw the chart with matplotlib.

        Returns
        -------
        Figure
            A figure of its own, which pyplot does not know of.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.detect(ex.datasets.karate(), [1]).sweep().figure().savefig("sweep.png", dpi=50)
        """
        from matplotlib.figure import Figure

        from explorer.figures.fonts import families_for  # loads matplotlib

        font: dict[str, Any] = {"fontfamily": families_for([self.title, *self.lines]), "parse_math": False}
        figure = Figure(figsize=(5.6, 4.4), layout="constrained", facecolor="white")
        axes = figure.add_subplot(xscale="log" if self.log[0] else "linear", yscale="log" if self.log[1] else "linear")
        drawn = [
            axes.plot(
                x,
                y,
                color=self.colour(name),
                linestyle=("-", "--", "-.")[at % 3],
                marker="o" if len(x) < _MOST_MARKED else "",
                markersize=3,
            )[0]
            for at, (name, (x, y)) in enumerate(self.lines.items())
        ]
        if self.point:
            axes.plot(*self.point, "o", color="#202124", markersize=6, clip_on=False)
        axes.set(xlabel=self.labels[0], ylabel=self.labels[1], xlim=self.limits[0], ylim=self.limits[1])
        axes.set_title(printable(self.title), loc="left", fontsize=11, **font)
        axes.grid(color="#E8EAED")
        axes.spines[["top", "right"]].set_visible(False)
        if len(drawn) > 1:
            legend = figure.legend(
                drawn,
                ["x"] * len(drawn),
                loc="outside lower center",
                ncols=2,
                frameon=False,
                fontsize=9,
                title=self.note or None,
                title_fontsize=8,
            )
            for entry, name in zip(legend.get_texts(), self.lines, strict=True):
                entry.set(text=printable(name), **font)
        return figure

    def save(self, path: PathLike) -> None:
        """Write the chart to a file.

        Parameters
        ----------
        path
            A picture (.svg, .pdf, .png), or a table of the points (.csv, .xlsx, .parquet).

        Examples
        --------
        >>> import explorer as ex
        >>> ex.detect(ex.datasets.karate(), [1]).sweep().save("sweep.csv")
        """
        save(self, path)

    def __repr__(self) -> str:
        return f"<Curves {self.title}: {', '.join(self.lines)}>"

    def _repr_svg_(self) -> str:
        return export_bytes(self, "svg").decode()


def roc_curves(curves: Mapping[str, Roc], title: str = "ROC", point: tuple[float, float] | None = None) -> Curves:
    """ROC curves in one chart, with each one's AUC in the legend.

    Parameters
    ----------
    curves
        The curves, by name.
    title
        The chart's title.
    point
        A false and a true positive rate to mark.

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
    return Curves(title, ("False positive rate", "True positive rate"), lines, UNIT_SQUARE, point, note=_AUC)
