"""Cutting a span of time into named periods."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from explorer.errors import InputError, check_choice, shorten
from explorer.graph.conditions import Value, conditions

UNITS = ("minute", "hour", "day", "week", "month", "quarter", "year")
_MOST_CHOSEN, _MOST_LISTED = 6, 5000
# Each unit as numpy counts it: a code, how many of those make one, and where one begins. 1970 began on a Thursday.
_STEPS = dict(
    zip(UNITS, [("m", 1, 0), ("h", 1, 0), ("D", 1, 0), ("D", 7, 4), ("M", 1, 0), ("M", 3, 0), ("Y", 1, 0)], strict=True)
)

Period: TypeAlias = tuple[Value | None, Value | None]
"""Its first and last moment, both included, as ``where=`` takes them."""
Periods: TypeAlias = str | Iterable[Any] | Mapping[Any, Any] | None


@dataclass(frozen=True)
class TimeSpan:
    """What `time_span` gives.

    Attributes
    ----------
    column
        The column of the edges that holds their times.
    start, end
        The first and the last time, in UTC. They are in years if the column holds only years.

    Examples
    --------
    >>> import explorer as ex, numpy as np
    >>> list(ex.TimeSpan("time", np.datetime64("2020-11-05"), np.datetime64("2021-01-02")).periods())
    ['2020-11', '2020-12', '2021-01']
    """

    column: str
    start: np.datetime64
    end: np.datetime64

    @property
    def units(self) -> tuple[str, ...]:
        """The units that cut it into more than one period, and no more than 5,000, finest first."""
        units = ("year",) if np.datetime_data(self.start.dtype)[0] == "Y" else UNITS
        return tuple(unit for unit in units if 1 < len(self._numbers(unit)) <= _MOST_LISTED)

    def periods(self, by: str | None = None) -> dict[str, Period]:
        """Cut the span into periods.

        Parameters
        ----------
        by
            "minute", "hour", "day", "week" (from Monday), "month", "quarter" or "year". By default, the finest that
            gives two to six periods. If none does, several days or years make one.

        Returns
        -------
        dict
            The first and last moment of each, by name. `across_periods` takes up to six of them.

        Examples
        --------
        >>> import explorer as ex, numpy as np
        >>> ex.TimeSpan("time", np.datetime64("2020-11-05"), np.datetime64("2021-01-02")).periods("quarter")
        {'2020 Q4': ('2020-10', '2020-12'), '2021 Q1': ('2021-01', '2021-03')}
        """
        units = self.units
        if by is not None and check_choice("period", by, UNITS) not in units:
            mend = f"Choose from: {', '.join(units)}." if units else "That is one moment."
            raise InputError(f"The times run from {self}, which cannot be compared by {by}. {mend}")
        if not units:
            raise InputError(f"The times run from {self}, which is too short to cut into periods.")
        few = [unit for unit in units if len(self._numbers(unit)) <= _MOST_CHOSEN]
        unit = by.lower() if by else few[0] if few else units[-1]
        numbers = self._numbers(unit)
        step = 1 if by else -(-len(numbers) // _MOST_CHOSEN)
        return dict(_period(unit, first, min(first + step - 1, numbers[-1])) for first in numbers[::step])

    def _numbers(self, unit: str) -> range:
        code, length, offset = _STEPS[unit]
        first, last = (
            (int(end.astype(f"datetime64[{code}]").astype(int)) - offset) // length for end in (self.start, self.end)
        )
        return range(first, last + 1)

    def __str__(self) -> str:
        return f"{self.start} to {self.end}".replace("T", " ")


def _period(unit: str, first: int, last: int) -> tuple[str, Period]:
    code, length, offset = _STEPS[unit]

    def moment(count: int) -> str:
        return str(np.datetime64(count + offset, code)).replace("T", " ")  # type: ignore[call-overload]

    def name(number: int) -> str:
        start = moment(number * length)
        names = {"hour": f"{start}:00", "week": f"Week of {start}", "quarter": f"{start[:4]} Q{number % 4 + 1}"}
        return names.get(unit, start)

    start, end = moment(first * length), moment((last + 1) * length - 1)
    title = name(first) if first == last else f"{name(first)} to {name(last)}"
    return title, (f"{start}:00", f"{end}:59") if unit == "hour" else (start, end)


def named_periods(periods: Iterable[Any] | Mapping[Any, Any]) -> dict[str, Period]:
    """The periods that a user gave. Each is one year, month or day, or a pair of a first and a last."""
    if not isinstance(periods, Iterable):
        raise InputError(f"periods must be a unit such as 'month', or a list or dict of periods, not {periods!r}.")
    named: dict[str, Period] = {}
    for name, given in periods.items() if isinstance(periods, Mapping) else ((None, each) for each in periods):
        try:
            (within,) = conditions({"time": tuple(given) if isinstance(given, list | tuple) else (given, given)})
        except InputError:
            raise InputError(
                f"A period is written as 2021, '2021-03' or ('2021-03-01', '2021-06-15'), not {shorten(repr(given))}."
            ) from None
        low, high = within.low, within.high
        span = f"Up to {high}" if low is None else f"From {low}" if high is None else f"{low} to {high}"
        title = str(name) if name is not None else str(low) if low == high else span
        if title in named:
            raise InputError(f"The period {title!r} is given twice.")
        if _is_backwards(low, high):
            raise InputError(f"The period {title!r} ends before it starts. Write its first moment first.")
        named[title] = (low, high)
    return named


def _is_backwards(low: Value | None, high: Value | None) -> bool:
    if low is None or high is None:
        return False
    if not isinstance(low, str) and not isinstance(high, str):
        return low > high
    first, last = (str(end).replace("T", " ") for end in (low, high))
    return "-" in first + last and first[: len(last)] > last
