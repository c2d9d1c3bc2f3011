"""The menu that downloads figures and tables in the browser, and shows the Python that reproduces a view."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import traitlets

from explorer.errors import InputError, MissingLetters
from explorer.figures.export import export_bytes
from explorer_widgets.parts.runner import Runner
from explorer_widgets.parts.status import Status
from explorer_widgets.parts.view import View, script

Offers = Mapping[str, tuple[tuple[str, ...], Callable[[], Any]]]


class ExportBar(View):
    """`offers` maps a name to its formats and to a function that gives the thing, or None if there is none yet.

    A thing that takes time to make is given as a function in its turn. The menu lists what exists when it is opened.
    """

    _esm = script("export_bar")
    offers: Any = traitlets.List().tag(sync=True)
    code = traitlets.Unicode().tag(sync=True)

    def __init__(self, offers: Offers, runner: Runner, status: Status) -> None:
        super().__init__(offers=[{"name": name, "formats": list(formats)} for name, (formats, _) in offers.items()])
        self._offers, self._runner, self._status = offers, runner, status
        self.details: Callable[[], Mapping[str, str]] = dict  # what exactly some of the offers take

    def file(self, name: str, format: str) -> bytes:
        """What that button downloads."""
        thing = self._offers[name][1]()
        if thing is None:
            raise InputError(f"{name}: there is nothing to export yet.")
        return export_bytes(thing() if callable(thing) else thing, format)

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
