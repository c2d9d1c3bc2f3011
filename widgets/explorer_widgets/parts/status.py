"""One line that says what is going on, or what went wrong."""

from collections.abc import Callable
from typing import Any

import traitlets

from explorer_widgets.parts.view import STATIC, View, ignore, script


class Status(View):
    _esm = script("status")
    _css = (STATIC / "style.css").read_text(encoding="utf-8")  # every tab has a status line, so it brings the styles
    line: Any = traitlets.Dict({"kind": "info", "message": "", "share": None, "cancellable": False}).tag(sync=True)
    on_cancel: Callable[[], None] = staticmethod(ignore)

    @property
    def text(self) -> str:
        return self.line["message"]

    @property
    def kind(self) -> str:
        """One of info, busy, warning and error."""
        return self.line["kind"]

    def say(self, message: str, kind: str = "info", share: float | None = None, cancellable: bool = False) -> None:
        self.line = {"kind": kind, "message": message, "share": share, "cancellable": cancellable}

    def _on_cancel(self) -> None:
        self.on_cancel()
