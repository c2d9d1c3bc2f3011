"""A still image of the last map beside the live widget, for whoever opens the notebook without a kernel.

It is an output of its own, which the style sheet hides for as long as the widget is alive above it.
"""

import base64
import logging
import threading
import warnings
from collections.abc import Callable
from typing import Any

import ipywidgets as w
from IPython import get_ipython
from IPython.display import DisplayHandle, display

from explorer.errors import MissingLetters
from explorer.figures.community_map import CommunityMap
from explorer.figures.export import export_bytes

_QUIET_SECONDS = 2.0  # drawing competes with the user's next step, so it waits for a pause
_PIXELS_WIDE = 1100


class Snapshot:
    """`picture` gives the map on show, and `wait` returns once the work asked for is done."""

    def __init__(self, picture: Callable[[], CommunityMap | None], wait: Callable[[], None]) -> None:
        self._picture, self._wait = picture, wait
        self._handle: DisplayHandle | None = None
        self._drawn: CommunityMap | None = None
        self._timer: threading.Timer | None = None
        self._lock = threading.Lock()

    def display(self, widget: w.DOMWidget) -> None:
        shell = get_ipython()
        display(widget._repr_mimebundle_(), raw=True)
        if not hasattr(shell, "kernel"):
            return
        widget.add_class("ce-has-snapshot")
        is_first, self._drawn = self._handle is None, None
        self._handle = self._handle or DisplayHandle()
        self._handle.display({"text/plain": ""}, raw=True)
        # nbconvert and its like take no input, and stop the kernel as soon as the last cell has run.
        if is_first and not shell.kernel.get_parent().get("content", {}).get("allow_stdin", True):
            shell.events.register("post_execute", self._update_now)
        self.update_soon()

    def update_soon(self) -> None:
        if self._timer:
            self._timer.cancel()
        if self._handle:
            self._timer = threading.Timer(_QUIET_SECONDS, self._update)
            self._timer.daemon = True
            self._timer.start()

    def stop(self) -> None:
        self._handle = None

    def _update_now(self) -> None:
        if self._handle:
            self._wait()
            self._update()

    def _update(self) -> None:
        with self._lock:
            handle, picture = self._handle, self._picture()
            if handle is None or picture is None or picture is self._drawn:
                return
            self._drawn = picture
            try:
                handle.update(_as_output(picture), raw=True)
            except Exception:  # nobody asked for this picture, so its failure must not stop a cell
                logging.getLogger(__name__).exception("Could not draw the notebook's snapshot of the map")


def _as_output(picture: CommunityMap) -> dict[str, Any]:
    with warnings.catch_warnings(action="ignore", category=MissingLetters):
        image = export_bytes(picture, "png", most_pixels=_PIXELS_WIDE)
    return {"image/png": base64.b64encode(image).decode(), "text/plain": f"{picture.title}. {picture.caption}"}
