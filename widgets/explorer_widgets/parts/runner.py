"""Slow work off the thread that handles clicks."""

import logging
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

from explorer.errors import InputError
from explorer.runtime import progress
from explorer_widgets.parts.status import Activity, Status, asked_at

_PROGRESS_INTERVAL = 0.15  # seconds; the server drops updates that come too fast


@dataclass(eq=False)
class _Job:
    """It waits, runs, and then ends in one of four ways: done, failed, cancelled, or replaced by a newer request."""

    key: Hashable
    work: Callable[[], None]
    status: Status
    label: str
    asked_at: float = field(default_factory=time.monotonic)
    must_stop: bool = False
    is_cancelled: bool = False
    shown: str = ""
    shown_at: float = 0.0

    def cancel(self) -> None:
        self.is_cancelled = self.must_stop = True

    def run(self) -> None:
        asked_at.set(self.asked_at)
        self.shown_at = time.monotonic()
        try:
            with progress.watching(self._watch):
                if self.label:
                    self._watch(self.label, None)
                self.work()
        except progress.Cancelled:
            if self.is_cancelled:
                self.status.say("Cancelled.")
        except InputError as error:
            self.status.say(str(error), "error")
        except BaseException as error:  # the worker must outlive a bug, or a user's method that calls sys.exit
            logging.getLogger(__name__).exception("Unexpected error")
            self.status.say(f"Unexpected {type(error).__name__}: {error}", "error")
        finally:
            self.status.show_activity(self, None)

    def _watch(self, what: str, share: float | None) -> None:
        can_stop = what != progress.COMPILING  # an error inside numba's compiler would confuse it
        if self.must_stop and can_stop:
            raise progress.Cancelled
        if time.monotonic() - self.shown_at > _PROGRESS_INTERVAL or (share is None and what != self.shown):
            self.shown, self.shown_at = what, time.monotonic()
            self.status.show_activity(self, Activity(what, share, self.cancel if can_stop else None))


class Runner:
    """One worker thread, alive only while there is work. Of the requests with one key, only the newest waits.

    Whatever has slow work owns a runner, so that it neither waits for another's jobs nor stops them.
    """

    def __init__(self) -> None:
        self._waiting: dict[Hashable, _Job] = {}
        self._current: _Job | None = None
        self._thread: threading.Thread | None = None
        self._changed = threading.Condition()

    def submit(self, key: Hashable, work: Callable[[], None], status: Status, label: str = "") -> None:
        """Errors and progress go to `status`. Work with a `label` says so at once, and gives way to a newer request."""
        with self._changed:
            if label and self._current and self._current.key == key:
                self._current.must_stop = True
            # A job that a job asks for is part of the same request.
            self._waiting[key] = _Job(key, work, status, label, asked_at.get() or time.monotonic())
            if self._thread is None:
                self._thread = threading.Thread(target=self._drain, name="explorer-worker", daemon=True)
                self._thread.start()

    def attempt(self, action: Callable[[], object], status: Status, key: Hashable = None, label: str = "") -> None:
        """For an action, whose failure leaves the view as true as it was. With no `key`, none replaces another."""
        self.submit(key or object(), lambda: status.attempt(action), status, label)

    def cancel(self, key: Hashable | None = None, *, quietly: bool = False) -> None:
        """Drop the requests with this key, or all. Running work stops when it next reports progress."""
        with self._changed:
            self._waiting = {} if key is None else {other: job for other, job in self._waiting.items() if other != key}
            if self._current and key in (None, self._current.key):
                self._current.is_cancelled, self._current.must_stop = not quietly, True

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
            job.run()
