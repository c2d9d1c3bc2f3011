"""Progress and cancelling. Library code reports to whoever watches this thread, or else to a tqdm bar."""

import math
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from tqdm import tqdm

Item = TypeVar("Item")
DELAY = 1.0  # seconds before a bar appears
_ITEMS_BETWEEN_CHANCES = 5000
_SHOWN_WITH_A_PREFIX = 100_000  # as in 1.25M
COMPILING = "Compiling kernels for this machine (first run only)…"
Advance = Callable[[float], object]  # takes the amount just done
Watcher = Callable[[str, float | None], None]
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


class Cancelled(BaseException):
    """Raised by a watcher to stop the work that reports to it. Like Ctrl-C, ``except Exception`` lets it through."""


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """Send ``(what, share done or None)`` to `watcher`, which may raise `Cancelled`."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def announce(what: str) -> bool:
    """Tell the watcher of a step whose length is unknown. False if nobody watches."""
    watcher = _watcher.get()
    if watcher:
        watcher(what, None)
    return watcher is not None


def counted(items: Iterable[Item], what: str) -> Iterator[Item]:
    """The same items, with a chance to stop every so often."""
    for count, item in enumerate(items, 1):
        if not count % _ITEMS_BETWEEN_CHANCES:
            announce(what)
        yield item


@contextmanager
def steps(what: str, total: float | None, *, unit: str = "it", show: bool = True) -> Iterator[Callable[[float], None]]:
    """Give a function to call with each amount done. The bar appears only if the work lasts a second."""
    watcher, done = _watcher.get(), 0.0
    whole = None if total is None else math.ceil(total)
    with ExitStack() as stack:
        bar = None
        if watcher is None and show:
            is_large = whole is None or whole >= _SHOWN_WITH_A_PREFIX
            bar = stack.enter_context(_bar(desc=what, total=whole, unit=f" {unit}", unit_scale=is_large))

        def advance(amount: float) -> None:
            nonlocal done
            done = min(done + amount, total or math.inf)
            if watcher:
                watcher(what, done / total if total else None)
            elif bar is not None:
                bar.update(math.ceil(done - 1e-9) - bar.n)

        advance(0)
        yield advance


@contextmanager
def changing(*, unit: str) -> Iterator[Callable[[str, int, int | None], None]]:
    """Like `steps`, for work whose description and total change: give a function of (what, done, total)."""
    if watcher := _watcher.get():
        yield lambda what, done, total: watcher(what, min(done / total, 1.0) if total else None)
        return
    with _bar(unit=unit, miniters=0, bar_format="{desc} {bar} {elapsed}") as bar:

        def show(what: str, done: int, total: int | None) -> None:
            bar.desc, bar.total = what, total and max(total, done)
            bar.update(done - bar.n)

        yield show


def _bar(**options: Any) -> "tqdm":
    from tqdm import tqdm

    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if hasattr(shell, "kernel"):
        options |= {"file": _NotebookLine(), "ascii": False, "ncols": 100, "position": 0}
    return tqdm(delay=DELAY, mininterval=DELAY / 2, leave=False, **options)


class _NotebookLine:
    """Where a bar is drawn in a notebook. On stderr it would leave an empty red band behind."""

    def __init__(self) -> None:
        self._handle: Any = None

    def write(self, text: str) -> None:
        from IPython.display import display

        shown = {"text/plain": text.strip()} if text.strip() else {}
        if self._handle is not None:
            self._handle.update(shown or {"text/plain": ""}, raw=True)
        elif shown:
            self._handle = display(shown, raw=True, display_id=True)

    def flush(self) -> None:
        pass
