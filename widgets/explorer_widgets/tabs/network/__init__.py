"""The Network tab and its parts."""

from explorer_widgets.tabs.network.tab import NetworkTab

__all__ = ["NetworkTab"]
