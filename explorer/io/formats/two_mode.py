"""Two kinds of node, as networkx marks them with ``bipartite`` and igraph with ``type``."""

from collections.abc import Mapping, Sequence
from typing import Any

from explorer.graph.ids import id_reference
from explorer.graph.report import Report
from explorer.io.edges import Link
from explorer.io.options import Options

_TRUTHS = {"false": 0, "true": 1}
_MARKS = {"bipartite": _TRUTHS | {"0": 0, "1": 1, "0.0": 0, "1.0": 1}, "type": _TRUTHS}


def sides_of(
    nodes: Mapping[Any, Mapping[str, Any]], links: Sequence[Link], has_arcs: bool, options: Options, report: Report
) -> dict[Any, int] | None:
    """Each node's side, if all are marked and every link joins the two. Arcs must all leave one side, the first."""
    if options.bipartite is False or (options.as_before and not options.bipartite):
        return None
    for name, marks in _MARKS.items():
        sides = {node: marks.get(str(data.get(name)).lower(), -1) for node, data in nodes.items()}
        if set(sides.values()) != {0, 1}:
            continue
        ways = {(sides.get(source), sides.get(target)) for source, target, _ in links}
        if not ways <= {(0, 1), (1, 0)} or (has_arcs and len(ways) > 1 and not options.bipartite):
            report.note(
                f"The attribute {name!r} marks two kinds of node, but not every link runs from one to the other."
            )
            return None
        report.note(f"Two kinds of node, as the attribute {name!r} says (bipartite=False reads one kind).")
        return {node: 1 - side for node, side in sides.items()} if has_arcs and ways == {(1, 0)} else sides
    return None


def plain_ids(sides: Mapping[Any, int]) -> dict[Any, str]:
    """A first-side id that the second side has too is written ``source:2`` in files, and is 2 again here."""
    second = {str(node) for node, side in sides.items() if side}
    written = {node: id_reference(node) for node in sides}
    return {
        node: text.removeprefix("source:") if not sides[node] and text.removeprefix("source:") in second else text
        for node, text in written.items()
    }
