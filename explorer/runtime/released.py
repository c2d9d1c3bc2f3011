"""Keeping the names of earlier releases at work after what they stood for has moved."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import Any


def keep_released(cls: type, **now: str | Callable[..., Any]) -> None:
    """Give a class these members. Editors, type checkers and the reference do not see them, so no new code uses them.

    Each is now either the attribute at a dotted path, such as ``"data.lines"``, or a function that takes the instance.
    """
    for name, place in now.items():
        setattr(cls, name, property(attrgetter(place) if isinstance(place, str) else partial(partial, place)))


def moved_to(prefix: str, names: str) -> dict[str, str]:
    """For `keep_released`: each of these space-separated names is now that name after a prefix, such as ``"data."``."""
    return {name: prefix + name for name in names.split()}
