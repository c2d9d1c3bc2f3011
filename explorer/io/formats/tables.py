"""Edges from typed tables: Parquet, pandas, and whatever speaks Arrow."""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.errors import InputError
from explorer.graph.report import Report
from explorer.io import limits
from explorer.io.cells import values
from explorer.io.cells.grids import is_gap
from explorer.io.cells.rows import Row
from explorer.io.cells.sample import Sample
from explorer.io.cells.spread import later_runs
from explorer.io.containers.parts import Part, allowed_size
from explorer.io.edges import Edges
from explorer.io.formats.dense_matrix import labelled_matrix, remarks_in
from explorer.io.formats.edge_list import directions
from explorer.io.formats.many_a_row import edges_of_rows, note_first_edges
from explorer.io.options import Options
from explorer.io.shapes.decide import decide
from explorer.io.shapes.shape import Shape

if TYPE_CHECKING:
    import pandas as pd

_PARQUET_BATCH = 1 << 20
_SHARED_START = 1 << 16  # the rows by which every worker decides what a file is
_SAMPLE_ROWS, _SAMPLE_CELLS = 2000, 200_000


def as_arrow(frame: "pd.DataFrame") -> pa.Table:
    """A DataFrame column by column, so that no id passes through a float. Mixed columns become text."""
    import pandas as pd

    def convert(series: pd.Series) -> pa.Array:
        try:
            if series.dtype != object or pd.api.types.infer_dtype(series) in ("string", "integer", "floating"):
                return pa.array(series, from_pandas=True)
        except (pa.ArrowException, OverflowError):
            pass
        return pa.array([None if gone else _as_text(value) for value, gone in zip(series, series.isna(), strict=True)])

    return pa.table([convert(frame.iloc[:, at]) for at in range(frame.shape[1])], [str(name) for name in frame.columns])


def _as_text(value: object) -> str:
    if isinstance(value, set | frozenset):
        value = sorted(map(str, value))
    if isinstance(value, list | tuple | np.ndarray):  # in their order, which is all that a vector means
        return json.dumps(list(map(str, value)), ensure_ascii=False)
    return str(int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 2**53 else value)


def from_arrow_stream(source: object) -> pa.Table:
    """Polars and DuckDB use views, for which Arrow has few functions."""
    try:
        table = pa.table(source)
    except (pa.ArrowException, TypeError, ValueError) as error:
        raise InputError(f"Cannot read a table from {type(source).__name__} ({error}).") from None

    def plain(column: pa.ChunkedArray) -> pa.ChunkedArray:
        if pa.types.is_dictionary(column.type):
            pieces = [chunk.dictionary.cast(pa.large_string()).take(chunk.indices) for chunk in column.chunks]
            return pa.chunked_array(pieces, pa.large_string())
        return column.cast(pa.large_string()) if pa.types.is_string_view(column.type) else column

    return pa.table([plain(column) for column in table.columns], table.column_names)


def from_frame(frame: "pd.DataFrame", options: Options, report: Report) -> Iterator[Edges]:
    """Its index may be the rows' names in a matrix, hold an end of the edges, or mean nothing."""
    index, place = frame.index, "The table"
    if index.nlevels > 1:
        return from_tables([as_arrow(frame.reset_index(allow_duplicates=True))], options, place, report)
    table = as_arrow(frame)
    is_default = index.name is None and index.dtype.kind in "iu" and np.array_equal(index, np.arange(len(index)))
    if is_default or not table.num_columns:
        return from_tables([table], options, place, report)
    labels = as_arrow(index.to_frame(index=False))[0]
    labelled, may_be_an_end = table.add_column(0, "", labels), index.name is not None or index.dtype.kind not in "iuM"
    if options.format in ("matrix", "incidence") or (
        options.format is None and _is_matrix(labelled, may_be_an_end, options)
    ):
        table = labelled
    elif index.name is not None and options.source_column in (None, index.name) and not _stands_alone(table, options):
        table = table.add_column(0, str(index.name), labels)
    return from_tables([table], options, place, report)


def _is_matrix(table: pa.Table, has_labels: bool, options: Options) -> bool:
    """An index of numbers may be only what a filter left of the rows' numbers."""
    try:
        kind = decide(sample_of(table, "The table", is_whole=True), options, Report()).kind
    except InputError as error:
        return has_labels and any(each.options.get("format") == "incidence" for each in getattr(error, "choices", ()))
    return kind in ("matrix", "incidence")


def _stands_alone(table: pa.Table, options: Options) -> bool:
    with suppress(InputError):
        return table.num_rows > 0 and bool(decide(sample_of(table, "", is_whole=True), options, Report()))
    return False


def text_rows(table: pa.Table) -> list[list[str]]:
    def texts(column: pa.ChunkedArray) -> list[str]:
        if pa.types.is_floating(column.type) or pa.types.is_nested(column.type):
            return ["" if value is None or value != value else _as_text(value) for value in column.to_pylist()]
        try:
            return pc.utf8_trim_whitespace(column.cast(pa.large_string())).fill_null("").to_pylist()
        except pa.ArrowException:
            return [""] * len(column)

    return [list(row) for row in zip(*map(texts, table.columns), strict=True)]


def sample_of(table: pa.Table, place: str, *, is_whole: bool) -> Sample:
    if not table.num_rows or not table.num_columns:
        raise InputError(f"{place} has no rows.")
    count = max(min(_SAMPLE_ROWS, _SAMPLE_CELLS // table.num_columns), 10)
    is_unnamed = table.column_names == [str(at) for at in range(table.num_columns)]
    header = None if is_unnamed else table.column_names
    first, later = table.slice(0, count), later_runs(count, table.num_rows, table.num_columns)
    rows = text_rows(pa.concat_tables([first, *(table[run] for run in later)]))
    return Sample(place, header, rows, table.num_columns, is_whole and len(rows) == table.num_rows, n_first=len(first))


def from_tables(
    tables: Iterable[pa.Table],
    options: Options,
    place: str,
    report: Report,
    shape: Shape | None = None,
    first_row: int = 1,
) -> Iterator[Edges]:
    """The batches of one table. The first decides what it is, unless they continue one whose `shape` is known."""
    tables = iter(tables)
    for table in tables:
        if shape is None:
            sample = sample_of(table, place, is_whole=True)
            shape = decide(sample, options, report)
            if shape.kind in ("matrix", "incidence"):
                yield _from_matrix(pa.concat_tables([table, *tables]), sample, shape, options, report)
                return
            note_first_edges(sample, shape, options, report)
        if shape.kind == "edges":
            edges = _one_edge_a_row(table, shape, options, place, report, first_row)
        else:
            rows = [Row(line, cells, ", ".join(cells)) for line, cells in enumerate(text_rows(table), first_row)]
            edges = edges_of_rows(rows, shape, place, options, report)
        yield replace(edges, directed=shape.says_follows or edges.directed, bipartite=shape.bipartite)
        first_row += table.num_rows


def _numbers(column: pa.ChunkedArray, *, gap: float) -> np.ndarray:
    if pa.types.is_integer(column.type) or pa.types.is_floating(column.type) or pa.types.is_boolean(column.type):
        return column.cast(pa.float64(), safe=False).fill_null(gap).to_numpy()
    return np.array(
        [gap if cell is None or is_gap(str(cell)) else values.parse_weight(cell) for cell in column.to_pylist()],
        float,
    )


def _from_matrix(table: pa.Table, sample: Sample, shape: Shape, options: Options, report: Report) -> Edges:
    start, entries = int(shape.has_row_names), []
    remarks = remarks_in(sample, shape)
    for at, column in enumerate(table.columns[start:]):
        numbers = np.zeros(len(column)) if at + start in remarks else _numbers(column, gap=0)
        rows = np.flatnonzero(np.nan_to_num(numbers) if pa.types.is_floating(column.type) else numbers)
        entries.append((rows, np.full(len(rows), at), numbers[rows]))
    if not entries:
        raise InputError(f"{sample.place} has one column, so it is no matrix.")
    names = [row[0] for row in text_rows(table.select([0]))]
    rows, columns, weights = map(np.concatenate, zip(*entries, strict=True))
    return labelled_matrix(
        Edges(rows, columns, weights), names, len(entries), sample, shape, options, report, first_number=0
    )


def _one_edge_a_row(
    table: pa.Table, shape: Shape, options: Options, place: str, report: Report, first_row: int
) -> Edges:
    report.rows += table.num_rows
    kept = np.ones(table.num_rows, bool)
    if shape.filters:
        kept = shape.filters.keeps([table[at] for at in shape.filters.columns], report)
    absent = kept & (_is_absent(table[shape.source], options) | _is_absent(table[shape.target], options))
    for at in np.flatnonzero(absent).tolist():
        report.drop(place, first_row + at, "an id is missing", f"{table[shape.source][at]}, {table[shape.target][at]}")
    if options.strict and absent.any():
        raise InputError(f"{report.bad_lines[0]}. Mend the row.")
    kept &= ~absent
    table = table if kept.all() else table.filter(kept)
    sources, targets = (
        values.typed_ids(table[at].combine_chunks(), f"{place}, column {table.column_names[at]!r}")
        for at in (shape.source, shape.target)
    )
    if shape.whole_numbers:
        sources, targets = (values.as_written(ids, place, whole_numbers=True) for ids in (sources, targets))
    edges = Edges(sources, targets, None if shape.weight is None else _numbers(table[shape.weight], gap=np.nan))
    values.check_weights(edges, lambda at: f"{place}, row {first_row + np.flatnonzero(kept)[at]}")
    return edges if shape.direction is None else edges.with_directions(directions(table[shape.direction]))


def _is_absent(column: pa.ChunkedArray, options: Options) -> np.ndarray:
    absent = pc.is_null(column, nan_is_null=True)
    if not pa.types.is_nested(column.type) and (options.missing or not pa.types.is_primitive(column.type)):
        blanks = pa.array(["", *options.missing], pa.large_string())
        absent = pc.or_(absent, pc.is_in(column.cast(pa.large_string()), blanks))
    return absent.to_numpy()


def parquet_tables(part: Part, batch: int = _PARQUET_BATCH) -> Iterator[pa.Table]:
    import pyarrow.parquet

    with part.open() as stream:
        try:
            file = pyarrow.parquet.ParquetFile(stream)
            unpacked = sum(file.metadata.row_group(at).total_byte_size for at in range(file.num_row_groups))
            if unpacked > allowed_size(part.packed_size):
                raise InputError(f"{part.name} unpacks to over {limits.MOST_EXPANSION} times its size. Save it as CSV.")
            wanted = [name for name in file.schema_arrow.names if not name.startswith("__index_level_")]
            groups = range(*part.span) if part.span else None
            for rows in file.iter_batches(batch, groups, columns=wanted):
                yield pa.Table.from_batches([rows])
        except (pa.ArrowException, UnicodeError) as error:
            raise InputError(f"{part.name} is not readable Parquet ({error}). Fetch or save it again.") from None


def read_parquet(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    if not part.span:
        return from_tables(parquet_tables(part), options, part.name, report)
    import pyarrow.parquet

    with part.open() as stream:
        about = pyarrow.parquet.read_metadata(stream)
    first_row = 1 + sum(about.row_group(at).num_rows for at in range(part.span[0]))
    start = next(parquet_tables(replace(part, span=None), _SHARED_START))
    shape = decide(sample_of(start, part.name, is_whole=True), options, report)
    return from_tables(parquet_tables(part), options, part.name, report, shape, first_row)
