"""The evidence that a table is a matrix."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.errors import InputError
from explorer.graph.questions import Question, choice
from explorer.graph.report import Report
from explorer.io.cells import headings
from explorer.io.cells.column import Column
from explorer.io.cells.grids import is_total, label_key, tie_in
from explorer.io.cells.sample import Sample
from explorer.io.evidence import Sign, contenders, weigh
from explorer.io.shapes.shape import NotEdges, Shape

_MOST_LOOKED_AT = 100  # rows and columns
_WIDER_THAN_AN_EDGE_LIST = 12
_TRAITS = headings.ABOUT_A_NODE | {"is", "has", "male", "female", "verified"}
_CHOICES = {
    "edges": choice("Each row is an edge", format="edges"),
    "incidence": choice("Rows belong to the groups or events in the columns", format="incidence"),
    "matrix": choice("Rows and columns are the same accounts", format="matrix"),
}


@dataclass(frozen=True)
class Grid:
    """A table's cells from column `start` on, which is 1 if the first column names the rows."""

    sample: Sample
    start: int

    @cached_property
    def numbers(self) -> np.ndarray:
        """Its top left corner without totals, with 0 for a gap and NaN for a word."""
        sample, start = self.sample, self.start
        kept = [at for at in range(start, min(sample.width, _MOST_LOOKED_AT)) if not is_total(sample.names[at])]
        rows = [row for row in sample.rows[:_MOST_LOOKED_AT] if not is_total(row[0])]
        return np.array([[tie_in(row[at]) if at < len(row) else 0 for at in kept] for row in rows], float, ndmin=2)

    @cached_property
    def shares_labels(self) -> bool:
        ours, theirs = set(map(label_key, self.sample[0].cells)), set(map(label_key, (self.sample.header or ())[1:]))
        return bool(self.start) and len(ours & theirs) >= max(2, min(len(ours), len(theirs)) / 2)

    @property
    def shares_names(self) -> bool:
        """Rows 1, 2, 3… under columns 1, 2, 3… share labels by chance, as when pandas writes an unnamed edge list."""
        return self.shares_labels and self.sample.is_named

    @property
    def is_square(self) -> bool:
        """Of a large table only the start has been seen. The reader checks the rest."""
        width, n_rows = self.sample.width - self.start, len(self.sample.rows)
        return width == n_rows or (width > n_rows and not self.sample.is_whole)

    @property
    def is_numbered_alike(self) -> bool:
        return self.shares_labels and self.is_square and (self.is_binary or self.sample.width > 5)

    @property
    def is_binary(self) -> bool:
        is_wide_enough = self.numbers.shape[1] > 2 or self.sample[0].kind == "text" or self.sample.has_row_names
        return is_wide_enough and set(np.unique(self.numbers)) == {0, 1}

    @property
    def holds_ties(self) -> bool:
        """Zeros and ones, or gaps in every column, which ids and measurements do not have."""
        absent = self.numbers == 0
        has_gaps = absent.mean() >= 0.25 and absent.any(axis=0).mean() > 0.9 and absent[:, 0].mean() > 0.1
        is_sparse = has_gaps and absent.shape[1] > (2 if self.start else 3)
        return (self.is_binary or is_sparse) and not (self.numbers == self.numbers[0]).all()

    @property
    def is_like_adjacency(self) -> bool:
        """An empty diagonal or symmetry. The smallest need both."""
        corner = self.numbers[: min(self.numbers.shape), : min(self.numbers.shape)]
        signs = [not corner.diagonal().any(), np.array_equal(corner, corner.T)]
        return self.is_square and len(corner) > 2 and (all(signs) or (any(signs) and self.sample.width > 3))

    @property
    def is_only_wide(self) -> bool:
        """More columns than edge lists have, and the first two are not plainly ids."""
        first, second, third = self.sample.columns()[:3]
        is_varied = min(len(first.values), len(second.values)) > self.sample.width
        are_ids = first.kind == second.kind == "integer" and (third.kind == "decimal" or is_varied)
        return self.sample.width > _WIDER_THAN_AN_EDGE_LIST and not (self.start or self.holds_ties or are_ids)

    @property
    def has_times_or_weights(self) -> bool:
        words = (headings.TIME | headings.WEIGHT) - {"t", "w"}  # a letter may be a node
        return any(each.is_unix_time or each.meaning in words for each in self.sample.columns(1))

    @property
    def has_other_names(self) -> bool:
        return bool(self.start) and self.sample.is_named and not self.shares_labels

    @property
    def has_names_beside_ticks(self) -> bool:
        """And the columns are not headed as if they described accounts."""
        columns = self.sample.columns(1)
        words = {word for column in columns for word in headings.words(column.heading)}
        describe = words & _TRAITS or any(column.kind in ("yes or no", "empty") for column in columns)
        return bool(self.start) and self.is_binary and len(columns) > 2 and not describe


class Reading(NamedTuple):
    kind: str  # "matrix", "incidence", or "edges" for any other table
    grid: Grid


def _sign(matrix: int, incidence: int, name: str, shows_in: Callable[[Grid], object]) -> list[Sign[Reading]]:
    return [
        Sign(matrix, name, lambda each: each.kind == "matrix" and shows_in(each.grid)),
        Sign(incidence, name, lambda each: each.kind == "incidence" and shows_in(each.grid)),
    ]


# The points are for a matrix of who is tied to whom, and for one of who belongs to what.
_EVIDENCE: list[Sign[Reading]] = [
    Sign(5, "most tables are no matrix", lambda each: each.kind == "edges"),
    *_sign(20, 0, "its rows and columns have the same names", lambda grid: grid.shares_names),
    *_sign(8, 0, "its rows and columns are numbered alike", lambda grid: grid.is_numbered_alike),
    *_sign(5, 0, "it is square", lambda grid: grid.is_square and (grid.sample.width > 4 or grid.is_binary)),
    *_sign(8, 0, "it is symmetric or has an empty diagonal", lambda grid: grid.is_like_adjacency),
    *_sign(3, 5, "its cells look like links", lambda grid: grid.holds_ties),
    *_sign(3, 5, "it is wide", lambda grid: grid.is_only_wide),
    *_sign(0, 3, "it has names beside ticks", lambda grid: grid.holds_ties and grid.has_names_beside_ticks),
    *_sign(0, 3, "its corner is empty", lambda grid: grid.holds_ties and grid.sample.has_row_names),
    *_sign(-5, 0, "it has a column of times or weights", lambda grid: grid.has_times_or_weights),
    *_sign(-9, 0, "it is not square", lambda grid: not grid.is_square),
    *_sign(-16, 0, "its columns have other names", lambda grid: grid.has_other_names),
]


def named_matrix(sample: Sample, kind: str) -> Shape:
    """The user has said that it is one, which leaves only whether the rows have names."""
    first = sample[0]
    has_names = sample.has_row_names or not (first.is_numeric or first.is_flag or first.kind == "empty")
    if not has_names and first.is_unique and not first.is_flag:
        has_names = kind == "incidence" or Grid(sample, 1).is_square or Grid(sample, 1).shares_labels
    return Shape(kind, has_row_names=has_names)


def find_matrix(sample: Sample, report: Report) -> Shape | None:
    """A matrix, None if it is something else, or a question."""
    if sample.width < 3 or len(sample.rows) < 2:
        return None
    first = sample[0]
    may_name_rows = first.is_unique and len(first.cells) == len(sample.rows) and first.kind != "decimal"
    may_name_rows |= sample.width > 4 and len(first.values) > len(sample.rows) - 3 and Grid(sample, 1).shares_names
    starts = [1] * (may_name_rows and not (first.is_flag and not sample.header)) + [0] * (not sample.has_row_names)
    # Where the names match, a word among the numbers is a remark or a fault, which the reader deals with.
    grids = [Grid(sample, start) for start in starts]
    grids = [each for each in grids if each.numbers.size and (each.shares_names or np.isfinite(each.numbers).all())]
    readings = [Reading(kind, grid) for grid in grids for kind in ("matrix", "incidence")]
    close = contenders(weigh([*readings, Reading("edges", Grid(sample, 0))], _EVIDENCE))
    kinds = list(dict.fromkeys(each.reading.kind for each in close))
    if kinds == ["edges"]:
        return None
    best = next(each for each in close if each.reading.kind != "edges")
    kind, grid = best.reading
    size = f"{len(sample.rows):,}{'' if sample.is_whole else ' or more'} by {sample.width - grid.start:,}"
    looks = f"{sample.place} looks like a {size} matrix, as {best.reasons}"
    if grid.start and set(kinds) == {"edges", "incidence"}:
        raise NotEdges(f"{looks}; or else like a list of accounts, which is to be given as nodes=.", _CHOICES[kind])
    if len(kinds) > 1:
        raise Question(f"{looks}, but that is not certain.", *(_CHOICES[each] for each in kinds))
    if kind == "incidence" and not sample.has_row_names:
        report.warn(f"{looks}, and was read so. If its columns describe the accounts, give it as nodes= instead.")
    return Shape(kind, has_row_names=bool(grid.start))


def check_not_in_a_grid(sample: Sample, ends: list[Column]) -> None:
    """What is left when a matrix has a second header, or its names in another column."""
    ticks = [each for each in sample.columns() if sum(map(each.cells.count, "01")) >= max(4, 0.8 * len(each.cells))]
    are_ids = all(end.kind == "integer" for end in ends) and any(end not in ticks for end in ends)
    if len(ticks) > 2 and any(end in ticks and "0" in end.values for end in ends) and not are_ids:
        raise InputError(
            f"{sample.place} looks like a matrix, but its names are not just in its first row and column. Move them "
            "there, or leave extra lines out with skip_rows=."
        )
