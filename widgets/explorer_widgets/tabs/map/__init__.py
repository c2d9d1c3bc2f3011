"""The Map tab and its parts."""

from explorer_widgets.tabs.map.tab import MapTab

__all__ = ["MapTab"]
