"""Tables as CSV, Excel and Parquet, with users' text kept as text."""

import io
import re
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

import pyarrow as pa
import pyarrow.compute as pc

from explorer.graph.errors import InputError
from explorer.graph.types import PathLike
from explorer.runtime.files import atomic_write

if TYPE_CHECKING:
    import openpyxl
    import pandas as pd

TABLE_FORMATS = ("csv", "xlsx", "parquet")
_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+@]|\s*-(?!\d+(\.\d+)?\Z))")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def suffix_of(path: PathLike) -> str:
    return Path(path).suffix.lower().lstrip(".")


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
    return guarded.to_csv(index=False, header=header, lineterminator=line_end).encode()


def table_bytes(frame: "pd.DataFrame", suffix: str) -> bytes:
    if frame.index.names != [None]:
        frame = frame.reset_index()
    if suffix == "csv":
        data = csv_bytes(frame)
        return data if data.isascii() else "\ufeff".encode() + data  # without the mark Excel garbles names
    file = io.BytesIO()
    if suffix == "parquet":
        _with_text_mapped(frame, str).to_parquet(file, index=False)
    else:
        _workbook(frame).save(file)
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

    book = openpyxl.Workbook()
    for row, cells in enumerate([frame.columns, *frame.astype(object).itertuples(index=False)], 1):
        for column, value in enumerate(cells, 1):
            if pd.isna(value):
                continue
            if isinstance(value, float) or (isinstance(value, int) and abs(value) < 1e11):
                book.active.cell(row, column, value)
            else:  # long ids too, which Excel would round
                book.active.cell(row, column, printable(str(value))).data_type = "s"
    return book
