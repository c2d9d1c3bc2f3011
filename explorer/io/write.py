"""Tables as CSV, Excel and Parquet, with users' text kept as text."""

import io
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from explorer.runtime.files import PathLike

if TYPE_CHECKING:
    import pandas as pd

TABLE_FORMATS = ("csv", "xlsx", "parquet")
_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+@]|\s*-(?!\d+(\.\d+)?\Z))")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def suffix_of(path: PathLike) -> str:
    return Path(path).suffix.lower().lstrip(".")


def printable(text: str) -> str:
    """Without the control characters that XML cannot hold."""
    return _UNPRINTABLE.sub("\ufffd", text)


def guard_formula(value: Any) -> Any:
    """A spreadsheet would run ``=1+1``; behind an apostrophe it is text."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def unguard_formula(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _with_text_mapped(frame: "pd.DataFrame", change: Any) -> "pd.DataFrame":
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


def _workbook(frame: "pd.DataFrame") -> Any:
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
