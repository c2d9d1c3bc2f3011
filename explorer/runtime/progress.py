"""Progress and cancelling. Library code reports to whoever watches this thread, or else to a tqdm bar."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

COMPILING = "Compiling kernels for this machine (first run only)…"
Advance = Callable[[float], object]  # takes the amount just done
Watcher = Callable[[str, float | None], None]
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


class Cancelled(Exception):
    """Raised by a watcher to stop the work that reports to it."""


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


@contextmanager
def steps(what: str, total: float | None, *, unit: str = "it", show: bool = True) -> Iterator[Callable[[float], None]]:
    """Give a function to call with each amount done. The bar appears only if the work lasts a second."""
    watcher = _watcher.get()
    if watcher is None and show:
        from tqdm import tqdm

        with tqdm(desc=what, total=total, unit=unit, unit_scale=True, delay=1.0, mininterval=0.5, leave=False) as bar:
            yield bar.update
        return
    done = 0.0

    def advance(amount: float) -> None:
        nonlocal done
        done += amount
        if watcher:
            watcher(what, min(done / total, 1.0) if total else None)

    advance(0)
    yield advance


@contextmanager
def changing(*, unit: str) -> Iterator[Callable[[str, int, int | None], None]]:
    """Like `steps`, for work whose description and total change: give a function of (what, done, total)."""
    if watcher := _watcher.get():
        yield lambda what, done, total: watcher(what, min(done / total, 1.0) if total else None)
        return
    from tqdm import tqdm

    with tqdm(
        unit=unit, delay=1.0, mininterval=0.5, miniters=0, leave=False, bar_format="{desc} {bar} {elapsed}"
    ) as bar:

        def show(what: str, done: int, total: int | None) -> None:
            bar.desc, bar.total = what, total and max(total, done)
            bar.update(done - bar.n)

        yield show
