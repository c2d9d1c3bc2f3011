"""Named curves on one pair of axes: what a live chart shows, and what it exports."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from explorer.figures import palette
from explorer.runtime.files import PathLike

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

Limits = tuple[float, float] | None
UNIT_SQUARE = ((0.0, 1.0), (0.0, 1.0))


@dataclass(frozen=True, eq=False, repr=False)
class Curves:
    """`lines` maps a name to its x and y values. `point` marks one place; `styles` fixes a line's palette entry."""

    title: str
    labels: tuple[str, str]
    lines: Mapping[str, tuple[Any, Any]]
    limits: tuple[Limits, Limits] = (None, None)
    point: tuple[float, float] | None = None
    log: tuple[bool, bool] = (False, False)
    styles: Mapping[str, int] = field(default_factory=dict)

    def colour(self, name: str) -> str:
        return palette.colour(self.styles.get(name, list(self.lines).index(name)))

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        frames = [
            pd.DataFrame({"curve": name, self.labels[0]: x, self.labels[1]: y}) for name, (x, y) in self.lines.items()
        ]
        return pd.concat(frames, ignore_index=True)

    def figure(self) -> "Figure":
        from matplotlib.figure import Figure

        from explorer.figures.fonts import families_for
        from explorer.io.write import printable

        font: dict[str, Any] = {"fontfamily": families_for([self.title, *self.lines]), "parse_math": False}
        figure = Figure(figsize=(5.6, 4.4), layout="constrained", facecolor="white")
        axes = figure.add_subplot(xscale="log" if self.log[0] else "linear", yscale="log" if self.log[1] else "linear")
        drawn = [
            axes.plot(
                x,
                y,
                color=self.colour(name),
                linestyle=("-", "--", "-.")[at % 3],
                marker="o" * (len(x) < 25),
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
                drawn, ["x"] * len(drawn), loc="outside lower center", ncols=2, frameon=False, fontsize=9
            )
            for entry, name in zip(legend.get_texts(), self.lines, strict=True):
                entry.set(text=printable(name), **font)
        return figure

    def save(self, path: PathLike) -> None:
        """Write a picture (.svg, .pdf, .png) or the points (.csv, .xlsx, .parquet)."""
        from explorer.figures.export import save

        save(self, path)

    def __repr__(self) -> str:
        return f"<Curves {self.title}: {', '.join(self.lines)}>"

    def _repr_svg_(self) -> str:
        from explorer.figures.export import export_bytes

        return export_bytes(self, "svg").decode()
