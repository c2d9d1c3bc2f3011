"""Things that never change, and that survive pickle and deepcopy as such."""

from dataclasses import fields
from typing import Any, NoReturn, TypeVar

import numpy as np

from explorer.runtime.arrays import frozen

Key = TypeVar("Key")
Value = TypeVar("Value")


class ReadOnly(dict[Key, Value]):
    """Unlike a mapping proxy, it can be pickled."""

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("This mapping cannot be changed. Make a copy with dict().")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[type, tuple[dict[Key, Value]]]:
        return type(self), (dict(self),)


class Copyable:
    """For a frozen dataclass. A copy leaves behind what was cached, and its arrays are read-only again."""

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}  # type: ignore[arg-type]

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            object.__setattr__(self, name, _frozen_again(value))


def _frozen_again(value: object) -> object:
    if isinstance(value, ReadOnly):
        return ReadOnly({name: _frozen_again(each) for name, each in value.items()})
    return frozen(value) if isinstance(value, np.ndarray) else value
