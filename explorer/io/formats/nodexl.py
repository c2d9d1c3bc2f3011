"""What a NodeXL workbook says beyond its two tables: direction, and the vertices and edges to skip."""

from collections.abc import Iterable, Iterator
from itertools import chain, islice, pairwise

from explorer.io.cells.rows import cell_at

Rows = Iterable[list[str]]
_SKIP = ("skip", "skip (0)", "0")
_SETTINGS = ("graph directedness", "graph type")  # on the sheets Misc and Overall Metrics
_ENDS = ("vertex", "vertex 1", "vertex 2")


def says_directed(rows: Rows) -> bool | None:
    for row in rows:
        for name, value in pairwise(cell.strip().lower() for cell in row):
            if name in _SETTINGS and value in ("directed", "undirected"):
                return value == "directed"
    return None


def marked_rows(rows: Rows, skipped: set[str]) -> Iterator[tuple[list[str], list[str]]]:
    """Each row of the sheet Edges or Vertices, with its vertices if it is marked Skip or has a `skipped` one."""
    rows, ends, visibility = iter(rows), [], []
    top = list(islice(rows, 2))  # a row of headings, under one of their groups
    for row in chain(top, rows):
        vertices = [cell_at(row, at).strip() for at in ends]
        is_marked = any(cell_at(row, at).strip().lower() in _SKIP for at in visibility)
        yield row, vertices if is_marked or skipped.intersection(vertices) else []
        if not ends and any(row is each for each in top):
            names = [cell.strip().lower() for cell in row]
            ends = [at for at, name in enumerate(names) if name in _ENDS]
            visibility = [at for at, name in enumerate(names) if name == "visibility" and ends]
