"""Any result as the bytes of a picture, table or network file."""

import io
import threading
import warnings
from typing import Any

from explorer.graph.errors import InputError
from explorer.io.write import TABLE_FORMATS, suffix_of, table_bytes
from explorer.runtime.files import PathLike, write_bytes

PICTURE_FORMATS = ("svg", "pdf", "png")
NETWORK_FORMATS = ("graphml", "gexf")
_drawing = threading.Lock()  # matplotlib's settings and font cache are shared by all threads


def formats_of(thing: Any) -> tuple[str, ...]:
    is_figure = hasattr(thing, "savefig")
    pictures = PICTURE_FORMATS if is_figure or hasattr(thing, "figure") else ()
    return pictures + (() if is_figure else TABLE_FORMATS) + NETWORK_FORMATS * hasattr(thing, "drawn_edges")


def export_bytes(thing: Any, suffix: str) -> bytes:
    """`thing` is a result, a DataFrame or a matplotlib figure."""
    if suffix not in formats_of(thing):
        raise InputError(f"Cannot write this as {'.' + suffix!r}. Use one of: .{', .'.join(formats_of(thing))}.")
    if suffix in TABLE_FORMATS:
        return table_bytes(thing if hasattr(thing, "iloc") else thing.to_frame(), suffix)
    if suffix in NETWORK_FORMATS:
        from explorer.figures import gephi

        return gephi.graphml(thing) if suffix == "graphml" else gephi.gexf(thing)
    import matplotlib

    from explorer.figures.fonts import is_all_true_type

    settings = {"svg.fonttype": "none", "svg.hashsalt": "explorer", "text.usetex": False}
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(suffix)
    file = io.BytesIO()
    with _drawing, matplotlib.rc_context(settings):  # type: ignore[arg-type]
        figure = thing if hasattr(thing, "savefig") else thing.figure()
        if suffix == "pdf":
            matplotlib.rcParams["pdf.fonttype"] = 42 if is_all_true_type(figure) else 3  # journals prefer 42
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure.savefig(file, format=suffix, dpi=min(300, 4000 / figure.get_figwidth()), metadata=undated)
    return file.getvalue()


def save(thing: Any, path: PathLike) -> None:
    """Write a result, DataFrame or figure in the format that the file's suffix names."""
    write_bytes(path, export_bytes(thing, suffix_of(path)))
