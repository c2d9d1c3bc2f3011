"""Compiled kernels on disk, filed under everything that went into them.

numba copies a kernel's callees and constants into its machine code, but checks only the kernel's own file for
changes. Here a cache file's name holds a digest of all of those, as they are in memory when they are compiled.
"""

import hashlib
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, get_args

import llvmlite.ir
import numba
import numpy as np
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys

LIBRARIES = f"numba {numba.__version__}, llvmlite {llvmlite.__version__}, numpy {np.__version__}"
# Before it loads a kernel, numba spends a third of a second on making its compiler ready. In these versions the tests
# show that our kernels need only its runtime. In another, a missing symbol could end the process.
_LOAD_WITHOUT_THE_COMPILER = {(0, 68)}
_ABI = getattr(sys, "abiflags", "")


def cache_folder(function: Callable[..., Any]) -> Path | None:
    """Beside its source, or else in the user's cache folder. None if neither can be written to."""
    try:
        return Path(FunctionCache(function).cache_path)
    except RuntimeError:
        return None


class KernelCache(FunctionCache):
    """numba's cache, with a `_FilesByDigest` where it keeps its index of files."""

    def __init__(self, kernel: Dispatcher) -> None:
        super().__init__(kernel.py_func)
        self._cache_file = _FilesByDigest(kernel, Path(self.cache_path))
        self._unreadable: dict[Any, Any] = {}  # numba's context, for each signature that failed to load

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            if numba.version_info.short in _LOAD_WITHOUT_THE_COMPILER:
                rtsys.initialize(context)
                return self._load_overload(signature, context)
            return super().load_overload(signature, context)
        except Exception:  # a damaged file is compiled again
            self._unreadable[signature] = context
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full disk costs only time
            super().save_overload(signature, compiled)
            if signature in self._unreadable:  # if a new file fails too, numba has changed, and the error must show
                super().load_overload(signature, self._unreadable.pop(signature))


class _FilesByDigest:
    """Each signature has files of its own, so two processes that compile at once cannot mix theirs up.

    Their names are short, as Windows allows a whole path only 260 characters.
    """

    def __init__(self, kernel: Dispatcher, folder: Path) -> None:
        self._kernel, self._folder, function = kernel, folder, kernel.py_func
        whole_name = [function.__module__, function.__qualname__, str(sys.implementation.cache_tag), _ABI]
        self._name = f"{function.__name__[:10]}-{_short_hash(whole_name)[:8]}"

    @cached_property
    def _digest(self) -> str:
        """Taken at the first call: when the kernel is defined, those that it calls may not be."""
        package = self._kernel.py_func.__module__.partition(".")[0]
        return _short_hash([LIBRARIES, *_ingredients(self._kernel, package, set())])

    def load(self, key: Any) -> Any:
        return self._files(key).load(key)

    def save(self, key: Any, compiled: Any) -> None:
        self._remove(keep=self._digest)
        self._files(key).flush()  # saving would read its old index, which may be the damaged file
        self._files(key).save(key, compiled)

    def flush(self) -> None:
        self._remove(keep=None)

    def _files(self, key: Any) -> IndexDataCacheFile:
        name = f"{self._name}-{self._digest}-{_short_hash([repr(key)])[:8]}"
        return IndexDataCacheFile(str(self._folder), name, self._digest)

    def _remove(self, keep: str | None) -> None:
        for path in self._folder.glob(f"{self._name}-*.nb[ic]"):
            if keep is None or keep not in path.name:
                with suppress(OSError):
                    path.unlink()


def _short_hash(texts: list[str]) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:14]


def _ingredients(thing: Any, package: str, seen: set[int]) -> Iterator[str]:
    """Text that changes whenever `thing`, or anything of `package` that it refers to, would compile differently."""
    if isinstance(thing, Dispatcher):
        yield repr(sorted(thing.targetoptions.items()))
    while hasattr(thing, "__wrapped__"):  # a kernel or an intrinsic
        thing = thing.__wrapped__
    if isinstance(thing, FunctionType | type):
        yield f"{thing.__module__}.{thing.__qualname__}"
        if id(thing) in seen or thing.__module__.partition(".")[0] != package:
            return
        seen.add(id(thing))
    if isinstance(thing, np.ndarray):
        yield f"{thing.dtype} {thing.shape} {hashlib.sha256(thing.tobytes()).hexdigest()}"
    elif parts := _parts(thing, package):
        yield f"{type(thing).__name__} of {len(parts)}"
        for part in parts:
            yield from _ingredients(part, package, seen)
    else:
        yield re.sub(r" at 0x\w+", "", str(thing) if isinstance(thing, llvmlite.ir.Type) else repr(thing))


def _parts(thing: Any, package: str) -> list[Any]:
    if isinstance(thing, FunctionType):
        closure = [cell.cell_contents for cell in thing.__closure__ or ()]
        # The annotations lead to the named tuples that it takes, whose order of fields is compiled in.
        annotations = list(thing.__annotations__.values())
        return [thing.__code__, thing.__defaults__, closure, annotations, _globals_used(thing, package)]
    if isinstance(thing, CodeType):
        return [thing.co_code, thing.co_names, thing.co_varnames, thing.co_consts]
    if isinstance(thing, type):
        return list(getattr(thing, "__annotations__", {}).items())
    if isinstance(thing, set | frozenset):
        return sorted(thing, key=repr)
    if isinstance(thing, tuple | list):
        return [*getattr(thing, "_fields", ()), *thing]
    if isinstance(thing, ModuleType):
        return [thing.__name__]
    return list(get_args(thing))


def _globals_used(function: FunctionType, package: str) -> list[Any]:
    """The values behind the function's names, also where it reaches them through one of the package's modules."""
    names = sorted(set(_names_in(function.__code__)))
    used, scopes = [], [function.__globals__]
    for scope in scopes:
        for value in (scope[name] for name in names if name in scope):
            used.append(value)
            is_ours = isinstance(value, ModuleType) and value.__name__.partition(".")[0] == package
            if is_ours and not any(vars(value) is known for known in scopes):
                scopes.append(vars(value))
    return used


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
