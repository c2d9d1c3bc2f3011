"""The Compare tab and its parts."""

from explorer_widgets.tabs.compare.tab import CompareTab

__all__ = ["CompareTab"]
