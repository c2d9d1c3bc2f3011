"""JSON as text, as records and as a table."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from explorer.errors import InputError
from explorer.graph.types import JSON
from explorer.io import limits
from explorer.io.cells import values
from explorer.runtime import progress

_NESTED = ("data", "attributes", "metadata", "properties", "position")  # these hold a record's fields
_STRING = re.compile(r'"(?:[^"\\]++|\\.?)*+"?', re.S)
_DEEPEST_COLUMN = 3
# How a web page's script holds its data: ``var graph = {…};``
ASSIGNMENT = re.compile(
    r"\s*+(?:(?:export )?(?:var|let|const) +[\w$]+ *=|module\.exports *=|export default)(?=\s*[\[{])"
)


def parse_json(text: str, name: str, first_line: int = 1) -> JSON:
    if text.count("[") + text.count("{") > limits.DEEPEST_NESTING:
        marks = np.frombuffer(
            _STRING.sub("", text).encode().translate(None, bytes(set(range(256)) - set(b"[]{}"))), np.uint8
        )
        if np.cumsum(np.where(np.isin(marks, list(b"[{")), 1, -1)).max(initial=0) > limits.DEEPEST_NESTING:
            raise InputError(f"{name}, line {first_line}: nested past the limit of {limits.DEEPEST_NESTING} levels.")
    try:
        return json.loads(text)
    except ValueError as error:
        line, reason = first_line + getattr(error, "lineno", 1) - 1, getattr(error, "msg", "a number is too long")
        raise InputError(f"{name}, line {line}: not valid JSON ({reason}). Mend it, or export it again.") from None


def without_assignment(text: str) -> str:
    """The lines keep their numbers."""
    found = ASSIGNMENT.match(text)
    return "\n" * found[0].count("\n") + text[found.end() :].rstrip().removesuffix(";") if found else text


def fields_of(item: JSON) -> dict[str, Any]:
    if not isinstance(item, dict):
        return dict(zip(("source", "target", "weight"), item, strict=False)) if isinstance(item, list) else {"id": item}
    inner = {name: value for key in _NESTED if isinstance(item.get(key), dict) for name, value in item[key].items()}
    return inner | {name: value for name, value in item.items() if name not in _NESTED or not isinstance(value, dict)}


def as_id(value: JSON) -> str | None:
    """D3 leaves the nodes themselves in a link that it has laid out."""
    if isinstance(value, dict):
        value = value.get("id", value.get("index"))
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return None if value is None or value == "" or isinstance(value, dict) else str(int(value) if is_whole else value)


def as_table(records: list[JSON], name: str, names: list[str] | None = None) -> pa.Table:
    """Text columns such as ``user.id``. A list stays JSON, which is read as a list in a cell."""
    rows = [
        dict(_flattened(dict(enumerate(each)) if isinstance(each, list) else each, name))
        for each in progress.counted(records, f"Reading {name}")
    ]
    names = names or list(dict.fromkeys(key for row in rows for key in row))
    limits.check_attributes(len(names), len(rows), sum(map(len, rows)), name)
    headings = values.text_column(names).to_pylist()
    return pa.table(
        [values.text_column(row.get(key) for row in rows) for key in names], [str(each) for each in headings]
    )


def _flattened(record: JSON, name: str, prefix: str = "") -> Iterator[tuple[str, Any]]:
    if not isinstance(record, dict):
        raise InputError(f"{name} is a list of single values, such as accounts, and an edge needs two.")
    for key, value in record.items():
        if isinstance(value, dict):
            if prefix.count(".") < _DEEPEST_COLUMN - 1:
                yield from _flattened(value, name, f"{prefix}{str(key)[:100]}.")
        elif not isinstance(value, list):
            yield f"{prefix}{key}", value
        elif not any(isinstance(each, dict | list) for each in value):
            yield f"{prefix}{key}", json.dumps(value, ensure_ascii=False)
