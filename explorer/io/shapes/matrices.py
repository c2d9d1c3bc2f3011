"""Evidence that a table is a matrix."""

import numpy as np

from explorer.graph.errors import InputError
from explorer.graph.questions import Question, choice
from explorer.graph.report import Report
from explorer.io.cells import headings
from explorer.io.cells.column import NOTHING, Column
from explorer.io.cells.rows import is_number
from explorer.io.cells.values import YES_OR_NO, parse_weight
from explorer.io.shapes.sample import Sample
from explorer.io.shapes.shape import NotEdges, Shape

_MOST_LOOKED_AT = 100  # rows and columns
_WIDER_THAN_AN_EDGE_LIST = 12
_MOSTLY_ABSENT = 0.25  # the share of zeros and gaps from which a grid of numbers looks like ties
_AS_EDGES = choice("Each row is an edge", format="edges")
_AS_INCIDENCE = choice("Rows belong to the groups or events in the columns", format="incidence")
_AS_MATRIX = choice("Rows and columns are the same accounts", format="matrix")


def label_key(label: str) -> str:
    """The same for a row's name and its column's, which R writes as ``X101`` or ``Ann.Lee``."""
    key = "".join(filter(str.isalnum, label.removesuffix(".0").casefold())) or label
    return key[1:] if key[:1] in "xv" and key[1:2].isdigit() else key


def named_matrix(sample: Sample, kind: str) -> Shape:
    """The user has said that it is one, which leaves only whether the rows have names."""
    first, n_rows = sample[0], len(sample.rows)
    has_names = sample.has_row_names or not (first.is_numeric or first.is_flag or first.kind == "empty")
    if not has_names and first.is_unique and not first.is_flag:
        has_names = kind == "incidence" or sample.width == n_rows + 1 or _shares_labels(sample)
    return Shape(kind, has_row_names=has_names)


def find_matrix(sample: Sample, report: Report) -> Shape | None:
    """A matrix, None if it is something else, or a question."""
    if sample.width < 3 or len(sample.rows) < 2:
        return None
    bare, named = _grid(sample, 0), _grid(sample, 1) if _may_name_rows(sample) else None
    if named is not None and _shares_labels(sample) and _fits_numbered_labels(sample, named):
        return Shape("matrix", has_row_names=True)
    if (
        named is None
        and sample[0].kind == "text"
        and sample.width > 3
        and _may_name_rows(sample)
        and _shares_labels(sample)
    ):
        return Shape("matrix", has_row_names=True)  # the reader names the cell that is no number
    if named is not None and (shape := _with_row_names(sample, named, report)):
        return shape
    return None if bare is None or sample.has_row_names else _without_row_names(sample, bare)


def check_not_in_a_grid(sample: Sample, ends: list[Column]) -> None:
    """What is left when a matrix has a second header, or its names in another column."""

    def is_ticks(column: Column) -> bool:
        return len(column.cells) > 3 and sum(cell in ("0", "1") for cell in column.cells) >= 0.8 * len(column.cells)

    if any(is_ticks(end) and "0" in end.values for end in ends) and sum(map(is_ticks, sample.columns())) > 2:
        raise InputError(
            f"{sample.place} looks like a matrix, but its names are not just in its first row and column. Move them "
            "there, or leave extra lines out with skip_rows=."
        )


def _may_name_rows(sample: Sample) -> bool:
    first = sample[0]
    return first.is_unique and len(first.cells) >= len(sample.rows) and first.kind != "decimal"


def _grid(sample: Sample, start: int) -> np.ndarray | None:
    """The top left of the numbers from this column on, with 0 for a gap, or None if they are not numbers."""
    grid = np.zeros((min(len(sample.rows), _MOST_LOOKED_AT), min(sample.width - start, _MOST_LOOKED_AT)))
    for at, row in enumerate(sample.rows[:_MOST_LOOKED_AT]):
        for column, cell in enumerate(row[start : start + grid.shape[1]]):
            if cell not in NOTHING and not is_number(cell) and cell.lower() not in YES_OR_NO:
                return None
            grid[at, column] = 0 if cell in NOTHING else parse_weight(cell)
    return np.nan_to_num(grid)


def _shares_labels(sample: Sample) -> bool:
    if not sample.header:
        return False
    ours, theirs = set(map(label_key, sample[0].cells)), set(map(label_key, sample.header[1:]))
    return len(ours & theirs) >= max(2, min(len(ours), len(theirs)) / 2)


def _fits_numbered_labels(sample: Sample, grid: np.ndarray) -> bool:
    """Rows 1, 2, 3… under columns 1, 2, 3… share labels by chance, as when pandas writes an unnamed edge list."""
    if not sample[0].is_counter and sample.is_named:
        return True
    return _is_square(sample, 1) and (sample.width > 5 or _is_binary(grid) or _is_like_adjacency(grid))


def _is_square(sample: Sample, start: int) -> bool:
    """Of a large table only the start has been seen. The reader checks the rest."""
    width = sample.width - start
    return width == len(sample.rows) if sample.is_whole else width >= len(sample.rows)


def _is_binary(grid: np.ndarray) -> bool:
    return bool(np.isin(grid, (0, 1)).all() and (grid == 0).any())


def _is_like_adjacency(grid: np.ndarray) -> bool:
    corner = grid[: min(grid.shape), : min(grid.shape)]
    return not corner.diagonal().any() or np.array_equal(corner, corner.T)


def _has_ties_for_values(grid: np.ndarray) -> bool:
    """Every column has gaps or zeros, which a column of ids or of measurements does not."""
    absent = grid == 0
    return bool(absent.mean() >= _MOSTLY_ABSENT and absent.any(axis=0).mean() > 0.9 and absent[:, 0].mean() > 0.1)


def _size(sample: Sample, start: int) -> str:
    return f"{len(sample.rows):,}{'' if sample.is_whole else ' or more'} by {sample.width - start:,}"


def _with_row_names(sample: Sample, grid: np.ndarray, report: Report) -> Shape | None:
    first, is_binary = sample[0], _is_binary(grid)
    is_sparse = _has_ties_for_values(grid) and grid.shape[1] > 2
    is_adjacency = not sample.is_named and _is_square(sample, 1) and _is_like_adjacency(grid) and grid.shape[1] > 2
    if is_adjacency and (first.kind == "text" or ((is_binary or is_sparse) and not first.is_flag)):
        return Shape("matrix", has_row_names=True)
    is_tiny_edge_list = first.kind == "integer" and grid.shape[1] == 2 and not sample.has_row_names
    if not (is_binary or is_sparse) or first.is_flag or is_tiny_edge_list or (grid == grid[0]).all():
        return None
    looks = f"{sample.place} looks like a {_size(sample, 1)} table of who belongs to what"
    if not sample.is_named and _is_square(sample, 1):
        raise Question(f"{looks}, or of who is tied to whom.", _AS_MATRIX, _AS_INCIDENCE)
    if sample.has_row_names and (is_binary or first.kind == "text"):
        return Shape("incidence", has_row_names=True)
    are_attributes = any(
        _describes_a_node(each.heading) or each.kind in ("yes or no", "empty") for each in sample.columns(1)
    )
    if is_binary and grid.shape[1] > 2 and not are_attributes:
        report.warn(f"{looks}, and was read so. If its columns describe the accounts, give it as nodes= instead.")
        return Shape("incidence", has_row_names=True)
    raise NotEdges(f"{looks}, or else like a list of accounts, which is to be given as nodes=.", _AS_INCIDENCE)


def _describes_a_node(heading: str) -> bool:
    return bool(set(headings.words(heading)) & (headings.ABOUT_A_NODE | {"is", "has", "male", "female", "verified"}))


def _without_row_names(sample: Sample, grid: np.ndarray) -> Shape | None:
    is_binary, is_wide = _is_binary(grid), sample.width > _WIDER_THAN_AN_EDGE_LIST
    looks = f"{sample.place} looks like a {_size(sample, 0)} matrix"
    if _is_square(sample, 0):
        if is_binary or (sample.width > 3 and _is_like_adjacency(grid)) or is_wide:
            return Shape("matrix")
        if _is_like_adjacency(grid) and not grid.diagonal().any() and np.array_equal(grid, grid.T):
            return Shape("matrix")
        if sample.width > 4:
            raise Question(f"{looks}, or like edges with several numbers each.", _AS_MATRIX, _AS_EDGES)
    if (is_binary and len(sample.rows) > 2) or (sample.width > 4 and _has_ties_for_values(grid)) or is_wide:
        raise Question(f"{looks} that is not square, and whose rows have no names.", _AS_INCIDENCE, _AS_EDGES)
    return None
