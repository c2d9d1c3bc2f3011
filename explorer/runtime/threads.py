"""One pool of threads for kernels that release the GIL."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import copy_context
from functools import cache, partial
from itertools import pairwise
from typing import TypeVar

from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")
_PREFIX = "explorer-kernel"


@cache
def thread_count() -> int:
    """The cores that this process may use, or ``EXPLORER_THREADS``."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    chosen = os.environ.get("EXPLORER_THREADS", "")
    return max(1, int(chosen)) if chosen.isdecimal() else cores


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(thread_count(), _PREFIX)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)


def _must_run_here() -> bool:
    # A pool thread that waited for the pool could deadlock it.
    return thread_count() == 1 or threading.current_thread().name.startswith(_PREFIX)


def in_order(work: Callable[[Item], Outcome], items: Iterable[Item]) -> Iterator[Outcome]:
    """``map(work, items)`` on all cores, holding only a few items at a time."""
    if _must_run_here():
        yield from map(work, items)
        return
    running: deque[Future[Outcome]] = deque()
    try:
        for item in items:
            running.append(_pool().submit(copy_context().run, work, item))
            if len(running) > thread_count() + 1:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        wait([future for future in running if not future.cancel()])


def split_range(work: Callable[[int, int], object], size: int, *, smallest: int = 1) -> None:
    """Call ``work(start, stop)`` on an equal share of ``range(size)`` for each core, this thread taking the first."""
    shares = 1 if _must_run_here() else max(1, min(thread_count(), size // max(smallest, 1)))
    first, *rest = pairwise(size * share // shares for share in range(shares + 1))
    others = [(_pool().submit(copy_context().run, partial(work, *share)), share) for share in rest]
    work(*first)
    for other, share in others:
        if other.cancel():  # the pool is busy, or slow to wake
            work(*share)
        else:
            other.result()


class _BlasLimit:
    """The limit holds for the whole process, so the first to want it sets it, and the last lifts it."""

    def __init__(self) -> None:
        self._lock, self._holders = threading.Lock(), 0
        self._lift: Callable[[], object] = lambda: None

    def hold(self) -> None:
        with self._lock:
            if not self._holders:
                self._lift = _blas().limit(limits=1).restore_original_limits
            self._holders += 1

    def release(self) -> None:
        with self._lock:
            self._holders -= 1
            if not self._holders:
                self._lift()


_blas_limit = _BlasLimit()


@cache
def _blas() -> ThreadpoolController:
    import numpy  # noqa: F401 (the controller knows only the libraries that are loaded by now)

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Keep numpy's matrix products on the calling thread.

    BLAS's own threads would spin for longer than a query takes, and hold up the browser's painting. Sums also then
    add up in one order, whatever the number of cores.
    """
    _blas_limit.hold()
    try:
        yield
    finally:
        _blas_limit.release()
