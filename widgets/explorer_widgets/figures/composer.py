"""The page on which a figure is composed for print."""

import threading
import warnings
from collections.abc import Callable
from typing import Any

import ipywidgets as w

from explorer.errors import InputError, MissingLetters
from explorer.figures.export import PICTURE_FORMATS, export_bytes
from explorer.figures.options import FigureOptions
from explorer_widgets.figures.form import FigureForm
from explorer_widgets.figures.stored import Figure, Slot, StoredFigures
from explorer_widgets.parts import controls as c
from explorer_widgets.parts import text
from explorer_widgets.parts.export_bar import DownloadButtons
from explorer_widgets.parts.runner import Runner
from explorer_widgets.parts.status import Status
from explorer_widgets.session import Session

_SCREEN_DPI, _MOST_PREVIEW_PIXELS = 96, 1800


class Composer(w.VBox):
    """Each change is stored at once, and the preview follows. The preview is the exported PNG at fewer pixels."""

    def __init__(self, session: Session, runner: Runner, figures: StoredFigures, back: Callable[[], None]) -> None:
        self._runner, self._figures, self._back = runner, figures, back
        self._get_figure: Callable[[], Figure] | None = None  # None while the page is closed
        self._shown: tuple[Slot, FigureOptions] | None = None  # what the form stands for
        self._lock = threading.RLock()
        self.status, self.form = Status(), FigureForm(self._change, lambda: session.selection)
        self.preview, self._python = w.Image(format="png"), w.HTML()
        self.downloads = DownloadButtons({"Figure": (PICTURE_FORMATS, lambda: self._get_figure)}, runner, self.status)
        self.downloads.options_of = figures.for_export
        paper = c.styled(w.Box([self.preview]), "ce-preview")
        grey = c.checkbox("Preview in grey")
        grey.observe(lambda change: (paper.add_class if change.new else paper.remove_class)("ce-grey"), "value")
        tools = c.row(c.button("← Back", self._close, "Your settings are kept"), self.status, grey, self.downloads)
        form = c.styled(c.panel(self.form, self._python), "ce-composer-form")
        super().__init__([c.styled(tools, "ce-tools"), c.styled(w.HBox([form, paper]), "ce-composer-body")])
        self.add_class("ce-column")

    def start(self, get_figure: Callable[[], Figure]) -> None:
        with self._lock:
            self._get_figure, self._shown = get_figure, None
        self._show_no_preview()
        self.refresh()

    def refresh(self) -> None:
        if self._get_figure is not None:
            self._runner.submit(self, self._update, self.status)

    def _close(self) -> None:
        self._get_figure = None
        self._back()

    def _change(self, **changes: Any) -> None:
        def keep() -> None:
            if self._shown is not None:
                slot, options = self._shown[0], self._shown[1].changed(**changes)
                self._figures.keep(slot, options)
                self._shown = slot, options
                self.refresh()

        with self._lock:
            self.status.attempt(keep)

    def _update(self) -> None:
        if (get_figure := self._get_figure) is None:
            return
        try:
            figure = get_figure()
            with self._lock:
                now = self._figures.slot_of(figure), self._figures.options(figure)
                self.form.show(figure, now[1], with_words=now != self._shown)
                self._shown = now
            self._draw(figure, self._figures.for_export(figure))
        except InputError:
            self._show_no_preview()
            raise

    def _draw(self, figure: Figure, options: FigureOptions) -> None:
        width = round(options.inches * _SCREEN_DPI)
        with warnings.catch_warnings(record=True) as remarks:
            warnings.simplefilter("always", MissingLetters)
            self.preview.value = export_bytes(figure, "png", options, most_pixels=min(2 * width, _MOST_PREVIEW_PIXELS))
        self.preview.layout.width = f"{width}px"
        c.show(self.preview, True)
        given = "".join(f", {name}={value!r}" for name, value in options.to_dict().items())
        self._python.value = text.preformatted(f'result.save("figure.pdf"{given})')
        if missing := [str(each.message) for each in remarks if each.category is MissingLetters]:
            self.status.say(missing[0], "warning")
        else:
            self.status.say(f"{options.inches:.3g} inches wide. Put the file in your document without scaling it.")

    def _show_no_preview(self) -> None:
        c.show(self.preview, False)
