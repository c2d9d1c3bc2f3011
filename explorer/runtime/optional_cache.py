"""The kernel cache, as something that may fail. It leans on numba's private classes, which change between releases."""

import warnings
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

_has_failed = False


class OptionalCache:
    """Stands in for a kernel's cache. After a failure, every kernel compiles as if it had no cache."""

    def __init__(self, kernel: Any) -> None:
        self._kernel, self._no_cache = kernel, kernel._cache

    def __getattr__(self, name: str) -> Any:
        """Whatever else numba may ask of a cache, its own empty one answers."""
        return getattr(self._no_cache, name)

    def load_overload(self, *arguments: Any, **keywords: Any) -> Any:
        return _attempt(lambda: self._on_disk and self._on_disk.load_overload(*arguments, **keywords))

    def save_overload(self, *arguments: Any, **keywords: Any) -> None:
        _attempt(lambda: self._on_disk and self._on_disk.save_overload(*arguments, **keywords))

    @cached_property
    def _on_disk(self) -> Any:
        """Made at the first call, as most kernels are never called. None if no folder can be written to."""
        from explorer.runtime import kernel_cache  # loads numba's private classes

        return kernel_cache.cache_folder(self._kernel.py_func) and kernel_cache.KernelCache(self._kernel)


def add_cache(kernel: Any) -> None:
    _attempt(lambda: setattr(kernel, "_cache", OptionalCache(kernel)))


def cache_folder(function: Callable[..., Any]) -> Path | None:
    """Where the kernels of this function's package are kept, if anywhere."""

    def find() -> Path | None:
        from explorer.runtime import kernel_cache  # loads numba's private classes

        return kernel_cache.cache_folder(function)

    return _attempt(find)


def _attempt(action: Callable[[], Any]) -> Any:
    global _has_failed
    try:
        return None if _has_failed else action()
    except Exception as error:
        _has_failed = True
        import numba

        warnings.warn(
            f"Compiled kernels cannot be kept on disk with numba {numba.__version__} ({type(error).__name__}: {error})."
            " Results are the same, but each new process compiles them again. An earlier numba should mend this.",
            RuntimeWarning,
            stacklevel=2,
        )
        return None
