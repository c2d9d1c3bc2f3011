"""The Workbench's four tabs. Each is made when it is first wanted, as making them all would delay the first map."""

import threading
from typing import Any

import ipywidgets as w

from explorer.errors import check_choice
from explorer_widgets.parts import controls as c
from explorer_widgets.session import Session
from explorer_widgets.tabs.base import Tab
from explorer_widgets.tabs.compare.tab import CompareTab
from explorer_widgets.tabs.friends.tab import FriendsTab
from explorer_widgets.tabs.map.tab import MapTab
from explorer_widgets.tabs.network.tab import NetworkTab

_KINDS = {"map": MapTab, "friends": FriendsTab, "compare": CompareTab, "network": NetworkTab}
NAMES = tuple(_KINDS)


class TabBar(w.Tab):
    """`made` holds the tabs so far, and `first_settings` those that each began with."""

    def __init__(self, session: Session) -> None:
        super().__init__([c.column() for _ in NAMES], titles=[name.title() for name in NAMES])
        self._session, self._lock = session, threading.RLock()
        self.made: dict[str, Tab] = {}
        self.first_settings: dict[str, dict[str, Any]] = {}
        session.show_circle = lambda observer, circle: self["friends"]._show_circle(observer, circle)
        if session.graph is None:
            self.add_class("ce-map-only")

    def __getitem__(self, name: str) -> Any:  # noqa: ANN401 - the name decides which tab
        name = check_choice("tab", name, NAMES)
        with self._lock:
            if name not in self.made:
                tab = _KINDS[name](self._session)
                self.made, self.first_settings[name] = {**self.made, name: tab}, tab._get_settings()
                self.children[NAMES.index(name)].children = [tab]
        return self.made[name]

    @property
    def shown(self) -> str:
        return NAMES[self.selected_index or 0]

    @shown.setter
    def shown(self, name: str) -> None:
        self.selected_index = NAMES.index(check_choice("tab", name, NAMES))
