"""Checks on ids and weights, and the typing of attributes, shared by all readers."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.errors import InputError, shorten
from explorer.graph import ids as id_columns
from explorer.graph.ids import IdColumn
from explorer.graph.questions import Question, choice
from explorer.io import limits
from explorer.io.edges import Edges
from explorer.io.write import unguard_formula

ROUNDED_ID = r"^[0-9]([.,][0-9]+[Ee]\+?|[Ee]\+)(1[1-9]|[2-9][0-9])$"
WHOLE_FLOAT = re.compile(r"-?(0|[1-9][0-9]*)\.0+|-?[0-9]\.[0-9]{6,18}e\+(0[0-9]|10)")  # the second is numpy's
YES_OR_NO = {"true": "1", "yes": "1", "y": "1", "x": "1", "false": "0", "no": "0", "n": "0"}
_rounded_id = re.compile(ROUNDED_ID)


def rounded_id_error(place: str, value: object) -> InputError:
    return InputError(
        f"{place}: the id {value} has been rounded by a spreadsheet or a float column, so different accounts may "
        "now share it. Export the data again with the ids stored as text."
    )


def is_rounded(text: str) -> bool:
    return _rounded_id.match(text) is not None


def check_not_rounded(ids: Iterable[str], place: str) -> None:
    if rounded := next(filter(is_rounded, ids), None):
        raise rounded_id_error(place, rounded)


def weight_error(
    place: str, source: object, target: object, weight: object, *, any_positive: bool = True
) -> InputError:
    """Ignoring the weights would turn a foe into a tie, so it is offered only where no weight is positive."""
    edge = f"{place}: the edge {shorten(str(source))} - {shorten(str(target))} has weight {shorten(str(weight))!r}."
    if -math.inf < parse_weight(str(weight)) < 0:
        if not any_positive:
            return Question(f"{edge} No weight is positive.", choice("Ignore the weights", weight=False))
        return Question(
            f"{edge} A negative weight, such as distrust, cannot be mapped as a link.",
            choice("Keep only the positive links", where={"weight": (0, None)}),
        )
    return InputError(
        f"{edge} Weights must be finite numbers with no thousands separator. Mend it, or name another column."
    )


def parse_weight(text: object) -> float:
    """NaN for anything that is not a number. ``1,5`` has a decimal comma; ``1,500`` could mean two things."""
    if isinstance(text, str):
        if text.startswith("<["):  # Gephi's weights over time: each interval ends with its own
            return max((parse_weight(each) for each in re.findall(r", *([^,\[\]()<>]+)[\])]", text)), default=math.nan)
        if not text.isascii():
            text = unicodedata.normalize("NFKC", text).replace(" ", "")  # wide digits, and spaces between thousands
        if "," in text and not re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
            text = text.replace(",", ".")
        text = YES_OR_NO.get(text.lower(), text)
    try:
        return float(text)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        return math.nan


def check_weights(edges: Edges, place: Callable[[int], str]) -> Edges:
    if edges.weights is not None and (is_wrong := ~(np.isfinite(edges.weights) & (edges.weights >= 0))).any():
        at = int(is_wrong.argmax())
        any_positive = bool((edges.weights > 0).any())
        raise weight_error(
            place(at), edges.sources[at], edges.targets[at], edges.weights[at], any_positive=any_positive
        )
    return edges


def as_written(ids: IdColumn, place: str, *, whole_numbers: bool) -> IdColumn:
    """Ids without what a program added on writing them: our guard against formulas, and a float's ``.0``."""
    if not id_columns.is_text(ids) or not len(ids):
        return ids
    if pc.any(pc.starts_with(ids, "'")).as_py():
        ids = id_columns.id_column(map(unguard_formula, ids.to_pylist()))
    if whole_numbers and id_columns.is_text(ids):
        return id_columns.id_column(_without_fraction(text, place) for text in ids.to_pylist())
    return ids


def _without_fraction(text: str, place: str) -> str:
    if not WHOLE_FLOAT.fullmatch(text):
        return text
    if abs(float(text)) >= 2**53:
        raise rounded_id_error(place, text)
    return str(int(float(text))) if float(text).is_integer() else text


def typed_ids(column: pa.Array, place: str) -> IdColumn:
    """Ids from a column of any type that has no nulls."""
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_floating(column.type):
        numbers = column.to_numpy(zero_copy_only=False)
        exact_below = 2.0 ** (np.finfo(numbers.dtype).nmant + 1)
        if (is_too_large := np.abs(numbers) >= exact_below).any():
            at = int(is_too_large.argmax())
            raise rounded_id_error(f"{place}, row {at + 1}", numbers[at])
        if (numbers == np.round(numbers)).all():
            return numbers.astype(np.int64)
    if pa.types.is_signed_integer(column.type):
        return column.to_numpy().astype(np.int64, copy=False)
    try:
        text = column.cast(pa.large_string())
    except pa.ArrowException:
        raise InputError(
            f"{place} holds {column.type}, not ids. Name the id columns: source_column=, target_column=."
        ) from None
    ids = id_columns.narrow(text)
    if id_columns.is_text(ids) and (at := pc.index(pc.match_substring_regex(text, ROUNDED_ID), True).as_py()) >= 0:
        raise rounded_id_error(f"{place}, row {at + 1}", text[at])
    return ids


def text_column(values: Iterable[Any]) -> pa.Array:
    try:
        return pa.array([None if _is_missing(value) else _as_text(value) for value in values], pa.large_string())
    except UnicodeError as error:
        raise InputError(f"A value is not valid Unicode text: {error}.") from None


def typed_attribute(values: Sequence[Any]) -> pa.Array:
    """Whole numbers, numbers or text, whichever loses nothing. None, NaN and empty text are missing."""
    column = text_column(values)
    present = column.drop_null()
    if len(present) and not id_columns.is_text(id_columns.narrow(present)):
        return column.cast(pa.int64())
    decimal = pc.match_substring_regex(present, r"^(-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE]-[0-9]+)?|NaN|nan)$")
    if len(present) and pc.all(decimal).as_py() and pc.any(pc.match_substring(present, ".")).as_py():
        numbers = column.cast(pa.float64())
        return pc.if_else(pc.is_nan(numbers), None, numbers)
    return column


def attribute_table(columns: Mapping[str, Sequence[Any]]) -> pa.Table | None:
    return pa.table({name: typed_attribute(values) for name, values in columns.items()}) if columns else None


def records_table(records: Sequence[Mapping[Any, Any]], place: str) -> pa.Table | None:
    names = dict.fromkeys(name for record in records for name in record)
    limits.check_attributes(len(names), len(records), sum(map(len, records)), place)
    return attribute_table({str(name): [record.get(name) for record in records] for name in names})


def _is_missing(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value) or (isinstance(value, float) and math.isnan(value))


def _as_text(value: float | str | np.ndarray) -> str:
    if isinstance(value, np.ndarray):  # numpy would round it, and leave out the middle of a long one
        return str(value.tolist())
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return str(int(value)) if is_whole else str(value)
