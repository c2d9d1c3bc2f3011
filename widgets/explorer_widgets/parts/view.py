"""What our browser views share: their scripts, and messages that arrive as method calls."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget

from explorer.figures import web_page

STATIC = Path(__file__).parent.parent / "static"


def script(*names: str) -> str:
    paths = [web_page.STATIC / "drawing.js", *(STATIC / f"{name}.js" for name in ("common", *names))]
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


def ignore(*_: object) -> None:
    """The handler of an event that nobody listens to."""


class View(anywidget.AnyWidget):
    """The message ``{type: "sort", column: 2}`` calls ``_on_sort(column=2)``."""

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.on_msg(self._dispatch)

    def _dispatch(self, _: object, message: dict[str, Any], buffers: list[memoryview]) -> None:
        arguments = {name: value for name, value in message.items() if name != "type"}
        handler: Callable[..., None] = getattr(self, f"_on_{message.get('type')}", None) or (lambda **_: None)
        handler(**arguments, **({"data": buffers[0]} if buffers else {}))
