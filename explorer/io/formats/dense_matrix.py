"""Adjacency and incidence matrices, as a table with a cell for every pair."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from explorer.errors import InputError, first_few
from explorer.graph import ids as id_columns
from explorer.graph.questions import Question, choice
from explorer.graph.report import FIRST_ROWS, Report
from explorer.io.cells import values
from explorer.io.cells.column import NOTHING
from explorer.io.cells.grids import is_total, label_key, tie_in
from explorer.io.cells.rows import Row
from explorer.io.cells.sample import Sample
from explorer.io.edges import Edges
from explorer.io.formats.matrix import settle_entries
from explorer.io.options import Options
from explorer.io.shapes.shape import Shape

_NO_TIE = NOTHING | {"0", "0.0", "0.000000000000000000e+00"}


def remarks_in(sample: Sample, shape: Shape) -> set[int]:
    """The places of the columns that hold words or nothing, and that have no row of the same name."""
    names = set(map(label_key, sample[0].cells))
    if not (shape.has_row_names and sample.is_named):
        return set()
    strangers = [sample[at] for at in range(1, sample.width) if label_key(sample.names[at]) not in names]
    could_be_empty = shape.kind == "matrix" and sample.is_whole
    return {
        column.at
        for column in strangers
        if 2 * sum(math.isnan(tie_in(cell)) for cell in column.cells) > len(column.cells)
        or (could_be_empty and not column.cells and len(strangers) < 3)
    }


def matrix_of_rows(rows: Iterable[Row], sample: Sample, shape: Shape, options: Options, report: Report) -> Edges:
    start, place, remarks = int(shape.has_row_names), sample.place, remarks_in(sample, shape)
    names, at_rows, at_columns, weights, no_tie = [], [], [], [], _NO_TIE | set(options.missing)
    for number, row in enumerate(rows):
        if len(row.cells) > sample.width and (sample.header or len(row.cells) > len(sample.rows) + start):
            raise InputError(
                f"{place}, line {row.line}: {len(row.cells):,} cells in a matrix of {sample.width:,} columns."
            )
        names.append(row.cells[0] if start else "")
        for column, cell in enumerate(row.cells[start:]):
            if cell not in no_tie and column + start not in remarks and (weight := tie_in(cell)):
                if math.isnan(weight):
                    raise InputError(
                        f"{place}, line {row.line}: {cell[:40]!r} is not a number. Mend it, or name it in missing=."
                    )
                at_rows.append(number)
                at_columns.append(column)
                weights.append(weight)
    entries = Edges(np.array(at_rows, np.int64), np.array(at_columns, np.int64), np.array(weights, float))
    n_columns = max(sample.width - start, max(at_columns, default=0) + 1)
    return labelled_matrix(entries, names, n_columns, sample, shape, options, report, first_number=1)


def labelled_matrix(
    entries: Edges,
    row_names: Sequence[str],
    n_columns: int,
    sample: Sample,
    shape: Shape,
    options: Options,
    report: Report,
    *,
    first_number: int,
) -> Edges:
    """`entries` are by position. Rows and columns without names are numbered from `first_number`."""
    place, start = sample.place, int(shape.has_row_names)
    report.rows += len(row_names)
    is_two_mode = shape.kind == "incidence" or bool(options.bipartite)
    numbers = [str(at + first_number) for at in range(max(len(row_names), n_columns))]
    headings = [*(sample.header or ())[start:], *numbers[len((sample.header or ())[start:]) : n_columns]]
    if start or sample.is_named:
        remarks = {at - start for at in remarks_in(sample, shape)}
        entries, row_names, headings = _without_margins(entries, list(row_names), headings, remarks, report)
        n_columns = len(headings)
    if not is_two_mode and len(row_names) != n_columns and not (start and sample.is_named):
        raise Question(
            f"{place} is a matrix of {len(row_names):,} rows by {n_columns:,} columns, so it is not square.",
            choice("Rows belong to the groups or events in the columns", format="incidence"),
        )
    if is_two_mode:
        rows, columns = list(row_names) if start else numbers[: len(row_names)], headings
    elif start:
        rows, columns = list(row_names), _matched(headings, row_names, sample, report)
    else:
        rows = columns = headings if sample.is_named else numbers
    for side, labels in (("row", rows), ("column", columns)):
        _check_labels(labels, side, place)
    kind = "who belongs to what" if is_two_mode else "an edge from each row to each column"
    report.note(f"A {len(rows):,} by {len(columns):,} matrix: {kind} (option: format=).")
    row_ids, column_ids = (
        values.as_written(id_columns.id_column(each), place, whole_numbers=False) for each in (rows, columns)
    )
    named = replace(
        entries,
        sources=id_columns.take(row_ids, entries.sources),
        targets=id_columns.take(column_ids, entries.targets),
        listed=row_ids,
        listed_targets=column_ids,
        bipartite=is_two_mode,
    )
    for row in range(0 if report.first_edges else min(FIRST_ROWS, len(rows))):
        report.first_edges.append(named.only(entries.sources == row).first_pairs(len(columns)))
    is_half = not is_two_mode and rows == columns and _is_half_filled(entries, sample, start)
    if is_half:
        report.note("Only one half of the matrix is filled in, so it is undirected.")
    return settle_entries(named, options, place, report, symmetric=is_half)


def _matched(headings: list[str], row_names: Sequence[str], sample: Sample, report: Report) -> list[str]:
    """Each column's account: the row of that name, wherever it stands, or else the row in the same place."""
    exact, by_key = set(row_names), {label_key(name): name for name in row_names}
    found = [heading if heading in exact else by_key.get(label_key(heading)) for heading in headings]
    is_square = len(headings) == len(row_names)
    if not sample.is_named and is_square and not (exact >= set(headings)):
        return list(row_names)
    if is_square and all(name in (None, own) for name, own in zip(found, row_names, strict=True)) and None in found:
        odd = [heading for heading, name in zip(headings, found, strict=True) if name is None]
        report.warn(f"In {sample.place}, the columns {first_few(odd, 3)} were taken for the rows in the same places.")
        return list(row_names)
    if strangers := [heading for heading, name in zip(headings, found, strict=True) if name is None]:
        report.warn(f"In {sample.place}, the columns {first_few(strangers, 3)} have no row, and became accounts too.")
    if sample.is_named and (lone := sorted(exact - set(found))):
        report.warn(f"In {sample.place}, the rows {first_few(lone, 3)} have no column, and became accounts too.")
    return [name or heading for name, heading in zip(found, headings, strict=True)]


def _check_labels(labels: list[str], side: str, place: str) -> None:
    seen: set[str] = set()
    for number, label in enumerate(labels, 1):
        if not label or label in seen:
            fault = "the name of an earlier one" if label else "no name"
            raise InputError(f"{place}: {side} {number} of the matrix has {fault}. Give each its own.")
        seen.add(label)
    values.check_not_rounded(labels, place)


def _without_margins(
    entries: Edges, rows: list[str], columns: list[str], remarks: set[int], report: Report
) -> tuple[Edges, list[str], list[str]]:
    """A spreadsheet may have a row and a column of totals, and columns of remarks."""
    assert entries.weights is not None
    last_column = max(set(range(len(columns))) - remarks, default=0)
    extra_rows = _total(rows, len(rows) - 1, columns, entries.sources, entries.targets, entries.weights)
    extra_columns = remarks | _total(columns, last_column, rows, entries.targets, entries.sources, entries.weights)
    kept = []
    for side, labels, extra in (("row", rows, extra_rows), ("column", columns, extra_columns)):
        for at in sorted(extra):
            report.note(f"The {side} {labels[at]!r} holds totals or remarks, and was left out.")
        kept.append([at for at in range(len(labels)) if at not in extra])
    entries = entries.only(np.isin(entries.sources, kept[0]) & np.isin(entries.targets, kept[1]))
    entries = replace(
        entries, sources=np.searchsorted(kept[0], entries.sources), targets=np.searchsorted(kept[1], entries.targets)
    )
    return entries, [rows[at] for at in kept[0]], [columns[at] for at in kept[1]]


def _total(
    labels: list[str], last: int, across: list[str], own: np.ndarray, other: np.ndarray, weights: np.ndarray
) -> set[int]:
    """The `last` row or column, if it is called a total or, under any name that is no account's, adds up the rest."""
    if last < 2:
        return set()
    sums, given = (np.bincount(other[kept], weights[kept], len(across)) for kept in (own != last, own == last))
    is_stranger = label_key(labels[last]) not in map(label_key, across)
    adds_up = np.allclose(sums[given > 0], given[given > 0]) and (given > 0).sum() > max(2, (sums > 0).sum() - 2)
    return {last} if is_total(labels[last]) or (is_stranger and adds_up and given.max() > 1) else set()


def _is_half_filled(entries: Edges, sample: Sample, start: int) -> bool:
    """The other half is blank. Were it zeros, the matrix could be a directed one with no cycle."""
    upper = [cell for at, row in enumerate(sample.rows) for cell in row[start + at + 1 :]]
    lower = [cell for at, row in enumerate(sample.rows) for cell in row[start : start + at]]
    is_below, is_above = (entries.sources >= entries.targets).all(), (entries.sources <= entries.targets).all()
    return bool(
        (is_below and "0" in lower and set(upper) <= NOTHING) or (is_above and "0" in upper and set(lower) <= NOTHING)
    )
