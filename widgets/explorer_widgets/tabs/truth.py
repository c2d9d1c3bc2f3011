"""What a tab scores against: the user's own answers once there are enough, unless the user has chosen otherwise."""

from typing import Any

import ipywidgets as w
from traitlets import Bunch

from explorer_widgets.tabs.base import Setting, Tab


class TruthChoice:
    def __init__(self, menu: w.Dropdown) -> None:
        self._menu, self._is_ours, self.is_chosen = menu, False, False
        menu.observe(self._changed, "value")

    def offer(self, options: dict[str, str]) -> None:
        """Other things to choose from, which ends the user's choice."""
        self.is_chosen = False
        self._set("options", list(options.items()))

    def suggest(self, truth: str) -> None:
        if not self.is_chosen:
            self._set("value", truth)

    def saved(self) -> dict[str, Any]:
        return {"truth_is_chosen": self.is_chosen}

    def restore(self, settings: dict[str, Any]) -> None:
        is_on_offer = settings.get("truth") in [value for _, value in self._menu.options]
        self.is_chosen = is_on_offer and bool(settings.get("truth_is_chosen", False))
        if self.is_chosen:
            self._set("value", settings["truth"])

    def _set(self, trait: str, value: object) -> None:
        self._is_ours = True
        try:
            setattr(self._menu, trait, value)
        finally:
            self._is_ours = False

    def _changed(self, _: Bunch) -> None:
        self.is_chosen |= not self._is_ours


class TruthSetting(Setting):
    """Setting it from a cell is a choice, even if it changes nothing."""

    def __set__(self, tab: Tab, value: object) -> None:
        super().__set__(tab, value)
        tab._truth.is_chosen = True  # type: ignore[attr-defined]
