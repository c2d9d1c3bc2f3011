"""Tables as CSV, Excel and Parquet, with users' text kept as text."""

import csv
import io
import math
import re
import tempfile
from collections.abc import Callable, Iterable
from contextlib import ExitStack, suppress
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.compute as pc

from explorer.errors import InputError
from explorer.graph.types import PathLike
from explorer.runtime import progress
from explorer.runtime.files import SaveError, as_path, atomic_write

if TYPE_CHECKING:
    import openpyxl
    import pandas as pd

TABLE_FORMATS = ("csv", "xlsx", "parquet")
MAKER = "Community Explorer"
_EXCEL_ROWS, _EXCEL_COLUMNS, _EXCEL_LETTERS = 1_048_576, 16_384, 32_767
_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+@]|\s*-(?!\d+(\.\d+)?\Z))")
_COMMENT_OR_SEPARATOR = re.compile(r"^(#|%|//)|[;|\t{]")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def suffix_of(path: PathLike) -> str:
    return as_path(path).suffix.lower().lstrip(".")


def printable(text: str) -> str:
    """Without the control characters that XML cannot hold."""
    return _UNPRINTABLE.sub("\ufffd", text)


def guard_formula(value: object) -> object:
    """A spreadsheet would run ``=1+1``; behind an apostrophe it is text."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def unguard_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _with_text_mapped(frame: "pd.DataFrame", change: Callable[[object], object]) -> "pd.DataFrame":
    changed = frame.copy()
    for name in frame.columns[[kind.kind == "O" for kind in frame.dtypes]]:
        changed[name] = frame[name].astype(object).map(change, na_action="ignore")
    return changed


def csv_bytes(frame: "pd.DataFrame", *, header: bool = True, line_end: str = "\r\n") -> bytes:
    guarded = _with_text_mapped(frame, lambda value: guard_formula(str(value))).rename(columns=guard_formula)
    leading = (column for _, column in guarded.iloc[:, :2].items() if column.dtype.kind == "O")
    could_mislead = any(_COMMENT_OR_SEPARATOR.search(str(cell)) for column in leading for cell in column)
    quoting: Any = csv.QUOTE_NONNUMERIC if could_mislead else csv.QUOTE_MINIMAL
    return guarded.to_csv(index=False, header=header, lineterminator=line_end, quoting=quoting).encode()


def table_bytes(frame: "pd.DataFrame", suffix: str) -> bytes:
    if frame.index.names != [None]:
        frame = frame.reset_index(drop=set(frame.index.names) <= set(frame.columns))
    if suffix == "csv":
        data = csv_bytes(frame)
        return data if data.isascii() else "\ufeff".encode() + data  # without the mark Excel garbles names
    file = io.BytesIO()
    if suffix == "parquet":
        _with_text_mapped(frame, str).to_parquet(file, index=False)
    else:
        try:
            _workbook(frame).save(file)
        except OSError as error:  # openpyxl writes each sheet to a temporary file first
            raise SaveError(
                f"Could not make the workbook: {error.strerror or error}. Make room in {tempfile.gettempdir()}, "
                "or use .csv."
            ) from error
    return file.getvalue()


def write_tables(tables: Iterable[pa.Table], path: PathLike) -> None:
    """Write Arrow tables of one schema into one .csv or .parquet file, without holding them all."""
    import pyarrow.csv
    import pyarrow.parquet

    if suffix_of(path) not in ("csv", "parquet"):
        raise InputError(f"Cannot write {path}: for all users at once, use .csv or .parquet.")
    is_csv, writer = suffix_of(path) == "csv", None
    with atomic_write(path) as file, ExitStack() as stack:
        for table in tables:
            kind = pyarrow.csv.CSVWriter if is_csv else pyarrow.parquet.ParquetWriter
            rows = _guarded_table(table) if is_csv else table
            writer = writer or stack.enter_context(kind(file, rows.schema))
            writer.write_table(rows)


def _guarded_table(table: pa.Table) -> pa.Table:
    def guarded(column: pa.ChunkedArray) -> pa.Array | pa.ChunkedArray:
        if pa.types.is_large_list(column.type):
            column = pc.binary_join(column.cast(pa.large_list(pa.large_string())), pa.scalar("; ", pa.large_string()))
        if (
            not pa.types.is_large_string(column.type)
            or not pc.any(pc.match_substring_regex(column, r"^[-=+@'\s]")).as_py()
        ):
            return column
        return pa.array(map(guard_formula, column.to_pylist()), pa.large_string())

    return pa.table([guarded(column) for column in table.columns], table.column_names)


def _workbook(frame: "pd.DataFrame") -> "openpyxl.Workbook":
    import openpyxl
    import pandas as pd
    from openpyxl.cell import WriteOnlyCell

    if len(frame) >= _EXCEL_ROWS or frame.shape[1] > _EXCEL_COLUMNS:
        raise InputError(
            f"Excel holds {_EXCEL_ROWS - 1:,} rows and {_EXCEL_COLUMNS:,} columns, and this table has "
            f"{len(frame):,} and "
            f"{frame.shape[1]:,}. Use .csv or .parquet."
        )
    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = MAKER
    sheet = book.create_sheet("Sheet")

    def as_cell(value: object) -> object:
        if pd.api.types.is_scalar(value) and pd.isna(value):
            return None
        if (isinstance(value, float) and math.isfinite(value)) or (isinstance(value, int) and abs(value) < 1e11):
            return value
        cell = WriteOnlyCell(sheet, printable(str(value)))  # long ids too, which Excel would round
        cell.data_type = "s"
        return cell

    rows = progress.counted([frame.columns, *frame.astype(object).itertuples(index=False)], "Writing the workbook")
    try:
        for row, cells in enumerate(rows, 1):
            if long := [
                name for name, cell in zip(frame.columns, cells, strict=True) if len(str(cell)) > _EXCEL_LETTERS
            ]:
                raise InputError(f"Row {row} of {long[0]!r} is longer than an Excel cell holds. Use .csv or .parquet.")
            sheet.append(list(map(as_cell, cells)))
    except BaseException:
        with suppress(Exception):  # or its half-written temporary file would complain when it is collected
            sheet.close()
        raise
    return book
