"""Edges from typed tables: Parquet, Excel, pandas and Arrow."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.graph.errors import InputError
from explorer.graph.report import Report
from explorer.io import limits
from explorer.io.cells import values
from explorer.io.cells.columns import choose_edge_columns
from explorer.io.containers.parts import Part, allowed_size
from explorer.io.formats.edge_list import kind_of_edges, read_edge_list, with_return_edges
from explorer.io.options import Edges, Options

if TYPE_CHECKING:
    import pandas as pd

_PARQUET_BATCH = 1 << 20


def as_arrow(frame: "pd.DataFrame") -> pa.Table:
    """A DataFrame column by column, so that no id passes through a float. Mixed columns become text."""
    import pandas as pd

    def convert(series: pd.Series) -> pa.Array:
        try:
            if series.dtype != object or pd.api.types.infer_dtype(series) in ("string", "integer", "floating"):
                return pa.array(series, from_pandas=True)
        except (pa.ArrowException, OverflowError):
            pass
        return pa.array([None if gone else str(value) for value, gone in zip(series, series.isna(), strict=True)])

    return pa.table([convert(frame.iloc[:, at]) for at in range(frame.shape[1])], [str(name) for name in frame.columns])


def from_table(table: pa.Table, options: Options, place: str, report: Report, first_row: int = 1) -> Edges:
    if not table.num_rows:
        raise InputError(f"{place} has no rows.")
    numeric = [pa.types.is_integer(kind) or pa.types.is_floating(kind) for kind in table.schema.types]
    unnamed = table.column_names == [str(at) for at in range(table.num_columns)]
    header = None if unnamed else table.column_names
    columns = choose_edge_columns(header, numeric, [True] * len(numeric), options, place, report)
    report.rows += table.num_rows
    absent = _is_absent(table[columns.source], options) | _is_absent(table[columns.target], options)
    if absent.any():
        for at in np.flatnonzero(absent).tolist():
            ends = f"{table[columns.source][at]}, {table[columns.target][at]}"
            report.drop(place, first_row + at, "an id is missing", ends)
        if options.strict:
            raise InputError(f"{report.bad_lines[0]}. Mend the row.")
        table = table.filter(pa.array(~absent))
    sources, targets = (
        values.typed_ids(table[at].combine_chunks(), f"{place}, column {table.column_names[at]!r}")
        for at in (columns.source, columns.target)
    )
    weights = None
    if columns.weight is not None:
        given = table[columns.weight]
        is_number = numeric[columns.weight]
        weights = (
            given.to_numpy().astype(float) if is_number else np.array([*map(values.parse_weight, given.to_pylist())])
        )
    directed, both_ways = kind_of_edges([] if columns.kind is None else map(str, table[columns.kind].to_pylist()))
    edges = Edges(sources, targets, weights, True if columns.says_follows else directed)
    values.check_weights(edges, lambda at: f"{place}, row {first_row + np.flatnonzero(~absent)[at]}")
    return with_return_edges(edges, both_ways)


def _is_absent(column: pa.ChunkedArray, options: Options) -> np.ndarray:
    absent = pc.is_null(column, nan_is_null=True)
    if not pa.types.is_nested(column.type) and (options.missing or not pa.types.is_primitive(column.type)):
        blanks = pa.array(["", *options.missing], pa.large_string())
        absent = pc.or_(absent, pc.is_in(column.cast(pa.large_string()), blanks))
    return absent.to_numpy()


def parquet_tables(part: Part) -> Iterator[pa.Table]:
    import pyarrow.parquet

    with part.open() as stream:
        try:
            file = pyarrow.parquet.ParquetFile(stream)
            unpacked = sum(file.metadata.row_group(at).total_byte_size for at in range(file.num_row_groups))
            if unpacked > allowed_size(part.packed_size):
                raise InputError(f"{part.name} unpacks to over {limits.MOST_EXPANSION} times its size. Save it as CSV.")
            wanted = [name for name in file.schema_arrow.names if not name.startswith("__index_level_")]
            for batch in file.iter_batches(_PARQUET_BATCH, columns=wanted):
                yield pa.Table.from_batches([batch])
        except (pa.ArrowException, UnicodeError) as error:
            raise InputError(f"{part.name} is not readable Parquet ({error}). Fetch or save it again.") from None


def read_parquet(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    first_row = 1
    for table in parquet_tables(part):
        yield from_table(table, options, part.name, report, first_row)
        first_row += table.num_rows


def excel_sheets(part: Part) -> dict[str, Part]:
    """Each sheet that has cells as CSV text, so that titles and headers are found as in any other table."""
    import openpyxl

    data = part.read()
    if not data.startswith(b"PK"):
        raise InputError(
            f"{part.name} is not an .xlsx workbook (old .xls files are not read). Save it as .xlsx or CSV."
        )
    sheets = {}
    try:
        with warnings.catch_warnings(action="ignore"):
            for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
                sheet.reset_dimensions()
                text = io.StringIO()
                csv.writer(text).writerows(map(_cell_text, row) for row in sheet.iter_rows(values_only=True))
                if text.getvalue().strip(',"\r\n'):
                    sheets[sheet.title] = Part(
                        Path(f"{part.path.name} [{sheet.title}]"), content=text.getvalue().encode()
                    )
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"{part.name} is not a readable workbook ({error}). Save it again, or as CSV.") from None
    if not sheets:
        raise InputError(f"{part.name} is empty: no sheet has any cells.")
    return sheets


def has_nodes_sheet(part: Part) -> bool:
    if not part.head(4).startswith(b"PK\x03\x04"):
        return False
    workbook = replace(part, members=(*part.members, "xl/workbook.xml")).read()
    return re.search(rb'(?i)sheet [^>]*name="nodes"', workbook) is not None


def _cell_text(value: object) -> str:
    if isinstance(value, int | float) and abs(value) >= 1e15:
        return f"{value:.14E}"  # Excel keeps 15 digits; written so, it is refused as an id
    return "" if value is None else str(int(value) if isinstance(value, float) and value.is_integer() else value)


def sheet_options(options: Options) -> Options:
    return replace(options, separator=",", encoding=None)


def read_excel(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    return read_edge_list(edge_sheet(part, options, report), sheet_options(options), report)


def edge_sheet(part: Part, options: Options, report: Report) -> Part:
    sheets = excel_sheets(part)
    by_name = {name.strip().lower(): name for name in sheets}
    wanted = [options.sheet.lower()] if options.sheet else ["edges", "links", *(n for n in by_name if n != "nodes")]
    name = next((by_name[name] for name in wanted if name in by_name), None)
    if name is None:
        raise InputError(f"{part.name} has no sheet {options.sheet or 'of edges'!r}. It has: {', '.join(sheets)}.")
    report.note(f"Sheet: {name} (of {', '.join(sheets)}; option: sheet=).")
    return sheets[name]
