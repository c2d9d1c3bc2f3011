"""``where=``: keeping the rows or nodes whose column has some value, or lies in a range."""

import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.errors import InputError, shorten
from explorer.graph.questions import Question, choice
from explorer.graph.types import Where

if TYPE_CHECKING:
    import pandas as pd

Value = str | int | float
_NUMBER = r"^[-+]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,3})?$"
_PERIOD = re.compile(r"[0-9]{4}(-[0-9]{2}(-[0-9]{2}([T ][0-9]{2}:[0-9]{2}.*)?)?)?")
_SHORT_DATE = r"[0-9]{1,2}[/.-][0-9]{1,2}[/.-][0-9]{2,4}\b"
_HAS_A_DATE = rf"^([0-9]{{4}}[-/][0-9]{{1,2}}\b|{_SHORT_DATE})|(?i:\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec))"
_BLANKS = pa.array(["", "na", "n/a", "nan", "nat", "null", "none"], pa.large_string())
_UNIX_SECONDS = (3e8, 3e9)  # from 1979 to 2065
_EXCEL_DAY_0, _EXCEL_DAYS = np.datetime64("1899-12-30", "s"), (10_000, 73_000)  # from 1927 to 2099
_NAMES_A_TIME = re.compile(r"dat(e|um)|time|when|year|day|created|since|start|end\b|sent|fecha|[ _](at|on)$", re.I)


def unix_unit(numbers: np.ndarray) -> int | None:
    """Ticks a second, if all these numbers could be Unix times."""
    for ticks in (1, 10**3, 10**6, 10**9):
        if len(numbers) and _UNIX_SECONDS[0] * ticks <= numbers.min() and numbers.max() < _UNIX_SECONDS[1] * ticks:
            return ticks
    return None


@dataclass(frozen=True)
class Condition:
    """One of `values`, or else from `low` to `high` with both included. None leaves that end open."""

    column: str
    values: tuple[Value, ...] | None = None
    low: Value | None = None
    high: Value | None = None

    def plain(self) -> list[Value] | dict[str, Value | None]:
        """As JSON can hold it, where a tuple would come back as a list."""
        return {"from": self.low, "to": self.high} if self.values is None else list(self.values)

    def __str__(self) -> str:
        if self.values is not None:
            return f"{self.column} is {' or '.join(map(str, self.values))}"
        ends = [f"{word} {end}" for word, end in (("from", self.low), ("up to", self.high)) if end is not None]
        return f"{self.column} is {' '.join(ends)}"

    def keeps(self, cells: pa.Array | pa.ChunkedArray, day_first: bool | None = None) -> np.ndarray:
        """Which cells meet it. An empty one meets no range."""
        try:
            texts = cells.cast(pa.large_string())
        except pa.ArrowException:
            raise InputError(f"where= cannot compare the column {self.column!r}, which holds {cells.type}.") from None
        texts = texts.combine_chunks() if isinstance(texts, pa.ChunkedArray) else texts
        encoded = texts.fill_null("").dictionary_encode()
        distinct = pc.utf8_trim_whitespace(encoded.dictionary)
        is_filled = ~_as_mask(pc.is_in(pc.utf8_lower(distinct), _BLANKS))
        kept = np.zeros(len(distinct), bool) if self.values is None else self._equals(distinct)
        if is_filled.any():
            kept[is_filled] |= self._lies_within(distinct.filter(pa.array(is_filled)), day_first)
        return kept[encoded.indices.to_numpy()]

    def _equals(self, texts: pa.Array) -> np.ndarray:
        """Letter case does not matter, nor does ``2.0`` differ from ``2``."""
        wanted = pa.array([str(value).strip() for value in self.values or ()], pa.large_string())
        ours, theirs = (
            pc.replace_substring_regex(pc.utf8_lower(each), r"^(-?[0-9]+)(?:\.0*|(\.[0-9]*?)0*)$", r"\1\2")
            for each in (texts, wanted)
        )
        return _as_mask(pc.is_in(ours, theirs))

    def _lies_within(self, texts: pa.Array, day_first: bool | None) -> np.ndarray:
        """Against times, a year or a month stands for the whole of it, also as a single value."""
        spans = [(self.low, self.high)] if self.values is None else [(value, value) for value in self.values]
        ends = [end for span in spans for end in span if end is not None]
        are_periods = all(_PERIOD.fullmatch(str(end)) for end in ends)
        nothing = np.zeros(len(texts), bool)
        if self.values is not None and not are_periods:
            return nothing
        is_number = _as_mask(pc.match_substring_regex(texts, _NUMBER))
        if not is_number.all():
            is_date = _as_mask(pc.match_substring_regex(texts, _HAS_A_DATE))
            if are_periods and is_date.all():
                return self._among_dates(texts, spans, day_first)
            if self.values is not None and not is_date.any():
                return nothing
            raise self._cannot_compare(texts[int(np.argmin(is_date if are_periods and is_date.any() else is_number))])
        numbers = pc.replace_substring(pc.utf8_ltrim(texts, "+"), ",", ".").cast(pa.float64()).to_numpy()
        if are_periods and (ticks := unix_unit(numbers)):
            return self._in_periods((numbers // ticks).astype("datetime64[s]"), spans)
        if are_periods and pc.all(pc.match_substring_regex(texts, r"^(19|20)\d\d[01]\d[0-3]\d$")).as_py():
            return self._among_dates(texts, spans, None)
        if are_periods and self._are_excel_dates(numbers, ends):
            return self._in_periods(_EXCEL_DAY_0 + np.round(numbers * 86_400).astype("timedelta64[s]"), spans)
        if self.values is not None:
            return nothing
        if not all(re.match(_NUMBER, str(end)) for end in ends):
            raise self._cannot_compare(texts[0])
        low, high = (None if end is None else float(str(end).replace(",", ".")) for end in spans[0])
        return (numbers >= (-np.inf if low is None else low)) & (numbers <= (np.inf if high is None else high))

    def _are_excel_dates(self, numbers: np.ndarray, ends: list[Value]) -> bool:
        """Days since 1900. Salaries are such numbers too, so the filter must give a date, or be about times."""
        are_years = all(1900 <= int(str(end)[:4]) <= 2100 for end in ends) and _NAMES_A_TIME.search(self.column)
        is_meant = are_years or all("-" in str(end) for end in ends)
        return bool(is_meant) and _EXCEL_DAYS[0] <= numbers.min() and numbers.max() < _EXCEL_DAYS[1]

    def _among_dates(self, texts: pa.Array, spans: list[tuple[Any, Any]], day_first: bool | None) -> np.ndarray:
        """01/02/2024 can be read in two ways, which is asked about only if it changes what is kept."""
        readings = [as_times(texts, order) for order in ((True, False) if day_first is None else (day_first,))]
        answers = [self._in_periods(times, spans) for times in readings if not np.isnat(times).any()]
        if not answers:
            raise self._cannot_compare(texts[int(np.isnat(readings[0]).argmax())])
        if len(differing := np.flatnonzero(answers[0] != answers[-1])):
            raise Question(
                f"In the column {self.column!r}, the date {texts[differing[0]]} could have its day or its month first.",
                choice("The day comes first", day_first=True),
                choice("The month comes first", day_first=False),
            )
        return answers[0]

    def _in_periods(self, times: np.ndarray, spans: list[tuple[Any, Any]]) -> np.ndarray:
        kept = np.zeros(len(times), bool)
        for low, high in spans:
            inside = np.ones(len(times), bool)
            if low is not None:
                inside &= times >= self._period(low)
            if high is not None:
                inside &= times < self._period(high) + 1
            kept |= inside
        return kept

    def _period(self, end: Value) -> np.datetime64:
        """In its own unit, so that one more is where the year, month, day or minute ends."""
        try:
            with warnings.catch_warnings(action="ignore"):  # numpy warns as it moves an offset to UTC
                return np.datetime64(str(end))
        except ValueError:
            raise InputError(f"where=: {end!r} is not a date. Write it as 2021, 2021-03 or 2021-03-31.") from None

    def _cannot_compare(self, cell: pa.Scalar) -> InputError:
        return InputError(
            f"where= cannot tell whether {self}: that column holds {shorten(cell.as_py())!r}. A range is of numbers, "
            "or of dates written as 2021-03-31. To keep several values, give a list."
        )


def _as_mask(flags: pa.Array) -> np.ndarray:
    return flags.to_numpy(zero_copy_only=False).copy()


def as_times(texts: pa.Array, day_first: bool) -> np.ndarray:
    """UTC, to the second. NaT where a text is no date, or is one only with its day and month the other way round."""
    import pandas as pd

    def parse(cells: "pd.Series", style: str) -> "pd.Series":
        with warnings.catch_warnings(action="ignore"):
            times = pd.to_datetime(cells, format=style, dayfirst=day_first, utc=True, errors="coerce")
        return times.dt.tz_localize(None).astype("datetime64[s]")

    cells = pd.Series(texts.to_pylist(), dtype=object).str[:60]
    is_short = cells.str.match(_SHORT_DATE)
    times = parse(cells.where(~is_short), "ISO8601")
    if (is_left := times.isna()).any():
        times[is_left] = parse(cells[is_left], "mixed")
    leading = cells[is_short].str.extract("([0-9]+)")[0].astype(int)
    times[leading.index[(times.dt.day if day_first else times.dt.month)[is_short] != leading]] = pd.NaT
    return times.to_numpy()


def conditions(where: Where | None) -> tuple[Condition, ...]:
    if where is None:
        return ()
    if not isinstance(where, Mapping):
        raise InputError(f"where must be a dict, as in where={{'year': (2019, 2021)}}, not {shorten(repr(where))}.")
    return tuple(_condition(str(column), wanted) for column, wanted in where.items())


def _condition(column: str, wanted: object) -> Condition:
    if isinstance(wanted, Mapping) and set(wanted) <= {"from", "to"}:
        wanted = (wanted.get("from"), wanted.get("to"))
    if isinstance(wanted, tuple):
        if len(wanted) != 2 or all(end is None for end in wanted):
            raise InputError(f"where=: a range of {column!r} is (least, most). To keep several values, give a list.")
        low, high = (None if end is None else _plain_value(column, end) for end in wanted)
        return Condition(column, None, low, high)
    is_many = isinstance(wanted, Iterable) and not isinstance(wanted, str | Mapping)
    return Condition(column, tuple(_plain_value(column, value) for value in (wanted if is_many else [wanted])))  # type: ignore[attr-defined]


def _plain_value(column: str, value: object) -> Value:
    if isinstance(value, date | np.datetime64 | bool | np.bool_ | Decimal):
        return str(value)
    value = value.item() if isinstance(value, np.generic) else value
    if not isinstance(value, str | Real):
        raise InputError(f"where=: {column!r} can be compared with text, numbers and dates, not {value!r}.")
    return value if isinstance(value, str | int) else float(value)
