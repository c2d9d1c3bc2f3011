"""One line that says what is going on, or what went wrong."""

import threading
import time
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, NamedTuple

import traitlets

from explorer.errors import InputError
from explorer_widgets.parts.view import STATIC, View, script

asked_at: ContextVar[float | None] = ContextVar("asked_at", default=None)  # of the job that this thread is running


class Activity(NamedTuple):
    what: str
    share: float | None
    cancel: Callable[[], None] | None


class Status(View):
    """A message, and what each running job is doing. A job can change or end only its own activity."""

    # Every tab has a status line, so it brings the styles and the guard on keys.
    _esm = script("keys", "status")
    _css = (STATIC / "style.css").read_text(encoding="utf-8")
    line: Any = traitlets.Dict().tag(sync=True)

    def __init__(self) -> None:
        super().__init__()
        self._message, self._kind, self._refused_at = "", "info", 0.0
        self._refusal: tuple[str, str] | None = None  # it lies over the message until something else succeeds
        self.refusals = 0
        self._activities: dict[object, Activity] = {}
        self._lock = threading.RLock()
        self._publish()

    @property
    def text(self) -> str:
        return self.line["message"]

    @property
    def kind(self) -> str:
        """One of info, busy, warning and error."""
        return self.line["kind"]

    def say(self, message: str, kind: str = "info") -> None:
        with self._lock:
            self._message, self._kind = message, kind
            self.succeeded()
            self._publish()

    def succeeded(self) -> None:
        """A refusal has had its day, unless this work was asked for before it."""
        with self._lock:
            if self._refusal and (asked_at.get() or time.monotonic()) >= self._refused_at:
                self._refusal = None
                self._publish()

    def refuse(self, message: str, kind: str = "error") -> None:
        """Say what is wrong with the latest request. Work that was asked for before it cannot write over this."""
        with self._lock:
            self._refusal, self._refused_at = (message, kind), time.monotonic()
            self.refusals += 1
            self._publish()

    def attempt(self, action: Callable[[], object]) -> None:
        """Do one thing that the user asked for. If it is refused, say why until something else succeeds."""
        try:
            action()
        except InputError as error:
            self.refuse(str(error))
        else:
            self.succeeded()

    def show_activity(self, job: object, activity: Activity | None) -> None:
        with self._lock:
            if activity is None:
                self._activities.pop(job, None)
            else:
                self._activities[job] = activity
            self._publish()

    def on_cancel(self) -> None:
        """Stop the job that is on show."""
        if cancel := self._activity().cancel:
            cancel()

    def _activity(self) -> Activity:
        with self._lock:
            return next(reversed(self._activities.values()), Activity("", None, None))

    def _publish(self) -> None:
        what, share, cancel = self._activity()
        message, kind = self._refusal or (self._message, self._kind)
        message, kind = (what, "busy") if what and kind == "info" else (message, kind)
        self.line = {"kind": kind, "message": message, "busy": what, "share": share, "cancellable": bool(cancel)}

    def _on_cancel(self) -> None:
        self.on_cancel()
