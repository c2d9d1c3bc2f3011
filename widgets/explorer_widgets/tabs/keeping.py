"""The panel that keeps the community on show under a name, and lists those kept."""

from collections.abc import Callable
from functools import partial

import ipywidgets as w

from explorer.graph.errors import shorten
from explorer_widgets.parts import controls as c
from explorer_widgets.session import Session


class KeepPanel(w.VBox):
    def __init__(self, session: Session, keep: Callable[[str], None]) -> None:
        self._session, self._keep = session, keep
        self.name = c.text_box("Keep this community as", "A name ⏎", "300px")
        self.name.layout.max_width = "420px"
        self.name.observe(self._named, "value")
        self._listed = c.row()
        super().__init__([c.row(self.name, self._listed)])
        self.add_class("ce-panel")
        session.kept.on_change.append(self._list)

    def _named(self, _: object) -> None:
        if name := self.name.value.strip():
            self.name.value = ""
            self._keep(name)

    def _list(self) -> None:
        session, earlier, entries = self._session, self._listed.children, []
        for name, members in session.kept.members().items():
            select = partial(setattr, session, "selection", members)
            buttons = (
                c.button(f"{shorten(name, 40)} ({len(members):,})", select, "Select its members"),
                c.button("×", partial(session.kept.forget, name), f"Forget {name}"),
            )
            entries.append(c.styled(w.HBox(buttons), "ce-joined"))
        self._listed.children = entries
        for entry in earlier:
            c.close_all(entry)
