"""Pages that take a tab's place for a while."""

import ipywidgets as w

from explorer_widgets.parts import controls as c


class Overlays(w.VBox):
    """The page that was opened last is on show. With none open, the `tab` is."""

    children: tuple[w.Box, ...]

    def __init__(self, tab: w.Box) -> None:
        super().__init__()
        self.add_class("ce-overlays")
        self._tab = tab
        self._open: list[w.Box] = []

    @property
    def shown(self) -> w.Box | None:
        return self._open[-1] if self._open else None

    def show(self, page: w.Box) -> None:
        self._open = [*self._open[: self._open.index(page)], page] if page in self._open else [*self._open, page]
        if page not in self.children:
            self.children = (*self.children, page)
        self._arrange()

    def back(self) -> None:
        """Go back to what was on show before."""
        self._open = self._open[:-1]
        self._arrange()

    def _arrange(self) -> None:
        for page in self.children:
            c.show(page, page is self.shown)
        (self._tab.add_class if self._open else self._tab.remove_class)("ce-covered")
