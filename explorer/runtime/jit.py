"""How kernels are compiled, and how the first compile makes itself known."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from explorer.runtime import progress
from explorer.runtime.optional_cache import add_cache

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. Kernels release the GIL and run on our own threads.

    numba's ``parallel=True`` is avoided: on its fallback threading layer two callers abort the process.
    """
    compiled: Any = numba.njit(**_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        add_cache(compiled)
    return cast(Function, compiled)


class _CompileNotice(event.Listener):
    printed = False

    def on_start(self, started: event.Event) -> None:
        if not started.data["dispatcher"].py_func.__module__.startswith("explorer."):
            return
        if not progress.announce(progress.COMPILING) and not self.printed:
            self.printed = True
            print(progress.COMPILING, file=sys.stderr, flush=True)

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _CompileNotice())
