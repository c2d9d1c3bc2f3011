"""Any result as the bytes of a picture, table or network file."""

import io
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, Union, Unpack

from explorer.errors import InputError
from explorer.figures.aligned import AlignedMaps
from explorer.figures.gephi import has_network, network_of
from explorer.figures.map_data import MapData, unwrapped
from explorer.figures.options import FigureChanges, FigureOptions, options_from
from explorer.figures.web_page import page_bytes
from explorer.graph.nodes import Nodes
from explorer.graph.types import PathLike
from explorer.io.write import TABLE_FORMATS, suffix_of, table_bytes
from explorer.io.write_networks import NETWORK_FORMATS, network_bytes
from explorer.runtime.files import check_not_an_input, write_bytes

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

PICTURE_FORMATS = ("svg", "pdf", "png")
_DPI, _MOST_PIXELS_WIDE = 300, 4000
_TRUE_TYPE, _TYPE_3 = 42, 3  # ways to embed a font in a PDF; journals prefer the first
_SAVING: dict[str, dict[str, Any]] = {
    "svg": {"metadata": {"Date": None}},
    "pdf": {"metadata": {"CreationDate": None}},
    "png": {"pil_kwargs": {"compress_level": 1}},  # a third of the time, for a file a tenth larger
}


class HasTable(Protocol):
    """Anything that can be a table."""

    def to_frame(self) -> "pd.DataFrame":
        """The table."""


Saveable: TypeAlias = Union[HasTable, "pd.DataFrame", "Figure"]
"""A graph, a result, curves, a DataFrame or a matplotlib figure."""


def formats_of(thing: Saveable) -> tuple[str, ...]:
    """The suffixes under which this can be saved."""
    if isinstance(thing, type) or not any(hasattr(thing, name) for name in ("savefig", "to_frame", "iloc")):
        mend = " An index has its own save()." if hasattr(thing, "signatures") else ""
        raise InputError(
            f"Expected a graph, a result, curves, a DataFrame or a figure, not {type(thing).__name__}.{mend}"
        )
    if hasattr(thing, "savefig"):
        return PICTURE_FORMATS
    pictures = PICTURE_FORMATS if hasattr(thing, "figure") else ()
    is_map = isinstance(unwrapped(thing), MapData | AlignedMaps)
    networks = NETWORK_FORMATS if is_map or has_network(thing) else ()
    return pictures + TABLE_FORMATS + networks + (("html",) if is_map else ())


def export_bytes(
    thing: Saveable, suffix: str, options: FigureOptions | None = None, *, most_pixels: int = _MOST_PIXELS_WIDE
) -> bytes:
    """What `save` would write under this suffix. A PNG of few pixels has the same layout, and serves as a preview."""
    if suffix not in formats_of(thing):
        raise InputError(f"Cannot write this as {'.' + suffix!r}. Use one of: .{', .'.join(formats_of(thing))}.")
    able: Any = thing  # `formats_of` has looked for the methods that are called here
    if options not in (None, FigureOptions()) and (hasattr(able, "savefig") or not hasattr(able, "figure")):
        raise InputError(f"The options of a figure are for a map or a chart, and this is a {type(thing).__name__}.")
    if suffix in TABLE_FORMATS:
        return table_bytes(able if getattr(able, "ndim", 0) == 2 else able.to_frame(), suffix)
    if suffix == "html":
        return page_bytes(unwrapped(able), options or FigureOptions())
    if suffix in NETWORK_FORMATS:
        data = unwrapped(able)
        return network_bytes(data.network() if isinstance(data, AlignedMaps) else network_of(data), suffix)
    return _picture_bytes(able if hasattr(able, "savefig") else able.figure(options), suffix, most_pixels)


def _picture_bytes(figure: "Figure", suffix: str, most_pixels: int) -> bytes:
    import matplotlib

    from explorer.figures.fonts import is_all_true_type  # loads matplotlib
    from explorer.figures.sheet import drawing  # loads matplotlib

    file, inches = io.BytesIO(), figure.get_figwidth()
    pixels = min(round(_DPI * inches), most_pixels)  # whole, so that the file has exactly that width
    with drawing(with_defaults=False):
        if suffix == "pdf":
            matplotlib.rcParams["pdf.fonttype"] = _TRUE_TYPE if is_all_true_type(figure) else _TYPE_3
        figure.savefig(file, format=suffix, dpi=pixels / inches, **_SAVING[suffix])
    return file.getvalue()


def save(
    thing: Saveable, path: PathLike, options: FigureOptions | None = None, **changes: Unpack[FigureChanges]
) -> None:
    """Write a graph, result, table or figure in the format that the file's suffix names. A failed write leaves no part.

    Parameters
    ----------
    thing
        What to write.
    path
        A table (.csv, .xlsx, .parquet); for a map, chart or figure, an image (.svg, .pdf, .png); or for a graph,
        partition, community or map, a network (.gexf, .graphml). A map can also be an interactive page (.html).
    options, **changes
        How to compose a map or a chart: a `FigureOptions`, or its fields as keywords. A page takes only the words
        from them, and a table or network nothing.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.save(ex.partition(ex.datasets.karate(), "leiden"), "groups.gexf")
    >>> ex.read_graph("groups.gexf").n_edges
    78
    """
    check_not_an_input(path, inputs_of(thing))
    write_bytes(path, export_bytes(thing, suffix_of(path), options_from(options, changes)))


def inputs_of(thing: object) -> tuple[Path, ...]:
    """The files that a graph or a result came from."""
    data = unwrapped(thing)
    everyone = [each.nodes for each in data.maps] if isinstance(data, AlignedMaps) else [getattr(data, "nodes", None)]
    return tuple(path for nodes in everyone if isinstance(nodes, Nodes) for path in nodes.inputs)
