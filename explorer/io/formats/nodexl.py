"""What a NodeXL workbook says beyond its two tables: direction, and the vertices and edges to skip."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from explorer.io.cells.header import MOST_TITLE_ROWS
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
    ends: list[int] = []
    visibility: list[int] = []
    for number, row in enumerate(rows):
        vertices = [cell_at(row, at).strip() for at in ends]
        is_marked = any(cell_at(row, at).strip().lower() in _SKIP for at in visibility)
        yield row, vertices if is_marked or skipped.intersection(vertices) else []
        if not ends and number < MOST_TITLE_ROWS:
            names = [cell.strip().lower() for cell in row]
            ends = [at for at, name in enumerate(names) if name in _ENDS]
            visibility = [at for at, name in enumerate(names) if name == "visibility" and ends]
