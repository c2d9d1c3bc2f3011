"""Making work that reports no progress stop within a moment, on Ctrl-C or Cancel."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextvars import Context
from typing import TypeVar

from explorer.runtime import progress

Outcome = TypeVar("Outcome")
_GLANCE = 0.1  # seconds


def stoppable(what: str, work: Callable[[], Outcome]) -> Outcome:
    """Run `work`, which must release the GIL, on a thread of its own. If stopped, it goes on until it next reports."""
    outcome: Future[Outcome] = Future()
    latest: tuple[str, float | None] = (what, None)
    is_abandoned = False

    def watch(doing: str, share: float | None) -> None:
        nonlocal latest
        if is_abandoned and doing != progress.COMPILING:
            raise progress.Cancelled
        latest = doing, share

    def run() -> None:
        try:
            with progress.watching(watch):
                outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    progress.announce(what)
    threading.Thread(target=Context().run, args=(run,), name="explorer-stoppable", daemon=True).start()
    try:
        with progress.changing(unit="%") as show:
            while not wait([outcome], _GLANCE).done:
                doing, share = latest
                show(doing, round(100 * (share or 0)), None if share is None else 100)
    finally:
        is_abandoned = True
    return outcome.result()
