"""Writing the Python that reproduces a view."""

from typing import Any

from explorer.graph.ids import SourceId, id_reference
from explorer_widgets.session import Session


def literal(value: object) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(literal, value))}]"
    return repr(id_reference(value) if isinstance(value, SourceId) else value)


def call(function: str, *arguments: Any, **options: Any) -> str:
    """Options that are None are left out. `function` may end in its own first arguments, as in ``f(graph``."""
    listed = [
        *map(literal, arguments),
        *(f"{name}={literal(value)}" for name, value in options.items() if value is not None),
    ]
    if "(" in function:
        return f"{', '.join([function, *listed])})"
    return f"{function}({', '.join(listed)})"


def preamble(session: Session, *, index: bool = False) -> list[str]:
    lines = ["import explorer as ex", ""]
    if session.graph is not None:
        origin = dict(session.graph.origin or {})
        if "dataset" in origin:
            lines.append(call("graph = ex.datasets.load", origin["dataset"]))
        else:
            lines.append(
                call("graph = ex.read_graph", origin.pop("source"), **origin) if origin else "# graph: your Graph"
            )
    given = session.given_index
    if index and given is None:
        lines.append("index = ex.Index.build(graph)")
    elif index and given is not None and given.path:
        with_graph = "" if given.graph is None else ", graph=graph"
        lines.append(f"index = ex.Index.open({str(given.path)!r}{with_graph})")
    elif index:
        lines.append("# index: your Index")
    return lines
