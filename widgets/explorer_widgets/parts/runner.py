"""Slow work off the thread that handles clicks."""

import logging
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass

from explorer.graph.errors import InputError
from explorer.runtime import progress
from explorer_widgets.parts.status import Status

_PROGRESS_INTERVAL = 0.15  # seconds; the server drops updates that come too fast


@dataclass
class _Job:
    key: Hashable
    work: Callable[[], None]
    status: Status
    label: str
    cancelled: bool = False


class Runner:
    """One worker thread, alive only while there is work. Of the requests with one key, only the newest waits."""

    def __init__(self) -> None:
        self._waiting: dict[Hashable, _Job] = {}
        self._current: _Job | None = None
        self._thread: threading.Thread | None = None
        self._changed = threading.Condition()

    def submit(self, key: Hashable, work: Callable[[], None], status: Status, label: str = "") -> None:
        """Errors and progress go to `status`. Work with a `label` says so at once, and gives way to a newer request."""
        with self._changed:
            if label and self._current and self._current.key == key:
                self._current.cancelled = True
            self._waiting[key] = _Job(key, work, status, label)
            if self._thread is None:
                self._thread = threading.Thread(target=self._drain, name="explorer-worker", daemon=True)
                self._thread.start()

    def cancel(self, key: Hashable | None = None) -> None:
        """Drop the requests with this key, or all. Running work stops when it next reports progress."""
        with self._changed:
            self._waiting = {} if key is None else {other: job for other, job in self._waiting.items() if other != key}
            if self._current and key in (None, self._current.key):
                self._current.cancelled = True

    def wait(self) -> None:
        if threading.current_thread() is not self._thread:
            with self._changed:
                self._changed.wait_for(lambda: self._thread is None)

    def _drain(self) -> None:
        while True:
            with self._changed:
                if not self._waiting:
                    self._thread = self._current = None
                    self._changed.notify_all()
                    return
                self._current = job = self._waiting.pop(next(iter(self._waiting)))
            self._run(job)

    def _run(self, job: _Job) -> None:
        status, before, shown_at = job.status, job.status.line, time.monotonic()

        def watch(what: str, share: float | None) -> None:
            nonlocal shown_at
            if job.cancelled and what != progress.COMPILING:  # an error inside numba's compiler would confuse it
                raise progress.Cancelled
            if time.monotonic() - shown_at > _PROGRESS_INTERVAL or (share is None and what != status.text):
                shown_at = time.monotonic()
                status.on_cancel = lambda: self.cancel(job.key)
                status.say(what, "busy", share, cancellable=what != progress.COMPILING)

        try:
            with progress.watching(watch):
                if job.label:
                    watch(job.label, None)
                job.work()
            if status.kind == "busy":
                status.line = before
        except progress.Cancelled:
            status.say("Cancelled.")
        except InputError as error:
            status.say(str(error), "error")
        except Exception as error:  # the worker must outlive a bug, and the user must hear of it
            logging.getLogger(__name__).exception("Unexpected error")
            status.say(f"Unexpected {type(error).__name__}: {error}", "error")
