"""The one error that bad input raises, and the checks that most arguments need."""

from collections.abc import Collection
from numbers import Integral, Real
from typing import Any


class InputError(ValueError):
    """Bad input. The message names the cause, the place and the mend."""


def check_count(name: str, value: Any, minimum: int = 1) -> int:
    if type(value) is int and minimum <= value < 2**59:
        return value
    if isinstance(value, bool) or not isinstance(value, Integral) or not minimum <= int(value) < 2**59:
        raise InputError(f"{name} must be a whole number of at least {minimum}, not {value!r}.")
    return int(value)


def check_range(name: str, value: Any, low: float, high: float, *, ends: bool = True) -> float:
    """`value` as a float between `low` and `high`, which are allowed themselves if `ends` is true."""
    if type(value) is float or (isinstance(value, Real) and not isinstance(value, bool)):
        number = float(value)
        if low < number < high or (ends and number in (low, high)):
            return number
    raise InputError(
        f"{name} must be a number {'' if ends else 'strictly '}between {low:g} and {high:g}, not {value!r}."
    )


def check_choice(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value.lower() not in choices:
        raise InputError(f"Unknown {name} {value!r}. Choose from: {', '.join(choices)}.")
    return value.lower()


def shorten(text: str, limit: int = 80) -> str:
    return text if len(text) <= limit else text[: limit - 1] + "…"


def plural(count: int, noun: str, nouns: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else nouns or noun + 's'}"
