"""The menu that downloads figures and tables in the browser, and shows the Python that reproduces a view."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import traitlets

from explorer.errors import InputError, MissingLetters
from explorer.figures.export import PICTURE_FORMATS, export_bytes
from explorer.figures.options import FigureOptions
from explorer_widgets.parts.runner import Runner
from explorer_widgets.parts.status import Status
from explorer_widgets.parts.view import View, ignore, script

Offers = Mapping[str, tuple[tuple[str, ...], Callable[[], Any]]]


class ExportBar(View):
    """`offers` maps a name to its formats and to a function that gives the thing, or None if there is none yet.

    A thing that takes time to make is given as a function in its turn. The menu lists what exists when it is opened.
    `options_of` gives a figure's options, and `on_compose` is told which figure the user wants to compose.
    """

    _esm = script("downloads", "export_bar")
    offers: Any = traitlets.List().tag(sync=True)
    code = traitlets.Unicode().tag(sync=True)
    on_compose: Callable[[str], None] = staticmethod(ignore)

    def __init__(self, offers: Offers, runner: Runner, status: Status) -> None:
        super().__init__(offers=[{"name": name, "formats": list(formats)} for name, (formats, _) in offers.items()])
        self._offers, self._runner, self._status = offers, runner, status
        self.details: Callable[[], Mapping[str, str]] = dict  # what exactly some of the offers take
        self.options_of: Callable[[Any], FigureOptions | None] = lambda figure: None

    @property
    def figures(self) -> list[str]:
        """The names of the offers that can be composed."""
        return [name for name, (formats, _) in self._offers.items() if formats == PICTURE_FORMATS]

    def thing(self, name: str) -> Any:  # noqa: ANN401 - each offer has its own kind
        thing = self._offers[name][1]()
        if thing is None:
            raise InputError(f"{name}: there is nothing to export yet.")
        return thing() if callable(thing) else thing

    def file(self, name: str, format: str) -> bytes:
        """What that button downloads."""
        thing = self.thing(name)
        return export_bytes(thing, format, self.options_of(thing) if format in (*PICTURE_FORMATS, "html") else None)

    def _on_compose(self, name: str) -> None:
        self.on_compose(name)

    def _on_open(self) -> None:
        details = self.details()
        self.offers = [
            {"name": name, "formats": list(formats), "detail": details.get(name, "")}
            for name, (formats, get) in self._offers.items()
            if get() is not None
        ]

    def _on_export(self, name: str, format: str, ticket: str) -> None:
        def work() -> None:
            reply, buffers = {"ticket": ticket, "file": ""}, []
            try:
                with warnings.catch_warnings(record=True) as remarks:
                    warnings.simplefilter("always", UserWarning)
                    buffers.append(self.file(name, format))
                reply["file"] = f"{name.lower().replace(' ', '-')}.{format}"
                for remark in remarks:
                    if remark.category is MissingLetters and format != "svg":
                        self._status.refuse(str(remark.message), "warning")
            finally:
                self.send(reply, buffers)

        self._runner.attempt(work, self._status, label="Exporting…")


class DownloadButtons(ExportBar):
    """The formats of the first of its `offers`, in a row and without a menu."""

    _esm = script("downloads", "download_buttons")
