"""KONECT's dynamic networks, whose rows add an edge (+1) or remove it (-1) at some time."""

from collections.abc import Iterable

from explorer.errors import InputError, plural
from explorer.graph.ids import id_column
from explorer.graph.report import Report
from explorer.io.cells.rows import Row, cell_at
from explorer.io.cells.values import parse_weight
from explorer.io.edges import Edges


def edges_at_the_end(rows: Iterable[Row], place: str, report: Report, *, is_symmetric: bool) -> Edges:
    """The edges whose last event added them. Of events at one time, or with no times, the later row counts."""
    last: dict[tuple[str, str], tuple[float, bool]] = {}
    for row in rows:
        change, time = parse_weight(cell_at(row.cells, 2) or 1), parse_weight(cell_at(row.cells, 3) or 0)
        if len(row.cells) < 2 or change not in (1, -1) or time != time:
            raise InputError(f"{place}, line {row.line}: expected two ids, +1 or -1, and a time. Mend the line.")
        source, target = sorted(row.cells[:2]) if is_symmetric else row.cells[:2]
        if time >= last.get((source, target), (time,))[0]:
            last[source, target] = time, change > 0
        report.rows += 1
    kept = [pair for pair, (_, is_there) in last.items() if is_there]
    removed = plural(len(last) - len(kept), "edge was", "edges were")
    report.note(f"A dynamic network, read as it stands after its last event: {removed} removed (where= picks a time).")
    return Edges(
        id_column(source for source, _ in kept),
        id_column(target for _, target in kept),
        listed=id_column(source for source, _ in last),
        listed_targets=id_column(target for _, target in last),
    )
