"""The errors that bad input raises, and the checks that most arguments need."""

from collections.abc import Collection, Sequence
from numbers import Integral, Real


class InputError(ValueError):
    """Bad input. The message names the cause, the place and the mend. It is a ``ValueError``.

    Examples
    --------
    >>> import explorer as ex
    >>> try:
    ...     ex.datasets.karate().name("nobody")
    ... except ex.InputError as error:
    ...     print(error)
    Unknown account 'nobody'. Look names up with search().
    """


class UnknownNode(InputError):
    """An `InputError` for an id or name that the data does not have.

    Examples
    --------
    >>> import explorer as ex
    >>> try:
    ...     ex.datasets.karate().name(99)
    ... except ex.UnknownNode:
    ...     print("not a member")
    not a member
    """


class WeightsIgnored(UserWarning):
    """A table was made without the graph's weights. Other results say so in their ``notes``."""


class MissingLetters(UserWarning):
    """No installed font can draw some name in a figure."""


def check_size(size: int | None, older_name: str, older: int | None, default: int) -> int:
    """The most accounts to give. It is called `size` everywhere, but some functions also have an older name."""
    if size is not None and older is not None:
        raise InputError(f"size and {older_name} mean the same. Give only size.")
    if older is not None:
        return check_count(older_name, older)
    return default if size is None else check_count("size", size)


def check_count(name: str, value: object, minimum: int = 1) -> int:
    if type(value) is int and minimum <= value < 2**59:
        return value
    if isinstance(value, bool) or not isinstance(value, Integral) or not minimum <= int(value) < 2**59:
        raise InputError(f"{name} must be a whole number of at least {minimum}, not {value!r}.")
    return int(value)


def check_range(name: str, value: object, low: float, high: float, *, ends: bool = True) -> float:
    """`value` as a float between `low` and `high`, which are allowed themselves if `ends` is true."""
    if type(value) is float or (isinstance(value, Real) and not isinstance(value, bool)):
        number = float(value)
        if low < number < high or (ends and number in (low, high)):
            return number
    raise InputError(
        f"{name} must be a number {'' if ends else 'strictly '}between {low:g} and {high:g}, not {value!r}."
    )


def check_choice(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value.lower() not in choices:
        raise InputError(f"Unknown {name} {value!r}. Choose from: {', '.join(choices)}.")
    return value.lower()


def check_parameters(method: str, given: Collection[str], known: Collection[str]) -> None:
    if unknown := [name for name in given if name not in known]:
        raise InputError(f"{method} has no parameter {unknown[0]!r}. It has: {', '.join(known) or 'none'}.")


def shorten(text: str, limit: int = 80) -> str:
    return text if len(text) <= limit else text[: limit - 1] + "…"


def plural(count: int, noun: str, nouns: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else nouns or noun + 's'}"


def listed(texts: Sequence[str]) -> str:
    """With commas between them, unless one holds a comma itself, as "Rogers, Steve" does."""
    return ("; " if any("," in text for text in texts) else ", ").join(texts)


def first_few(texts: Sequence[str], most: int) -> str:
    """``a, b, …``"""
    return listed([*texts[:most], "…"] if len(texts) > most else texts)


def and_more(texts: Sequence[str], most: int) -> str:
    """``a, b and 3 more``"""
    first = listed(texts[:most])
    return f"{first} and {len(texts) - most:,} more" if len(texts) > most else first


def check_kind(name: str, value: object, kind: type, wanted: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be {wanted}, not {type(value).__name__}.")


def check_table(name: str, value: object, columns: Collection[str], maker: str) -> None:
    if getattr(value, "ndim", 0) != 2 or not set(columns) <= set(getattr(value, "columns", ())):
        raise InputError(f"{name} must be the table that {maker} gives, not this {type(value).__name__}.")
