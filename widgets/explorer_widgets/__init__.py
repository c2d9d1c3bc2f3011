"""Community Explorer's widgets for JupyterLab."""

from explorer.runtime.importing import without_garbage_collection

with without_garbage_collection():
    from explorer_widgets.tabs.compare.tab import CompareTab
    from explorer_widgets.tabs.friends.tab import FriendsTab
    from explorer_widgets.tabs.map.tab import MapTab
    from explorer_widgets.tabs.network.tab import NetworkTab
    from explorer_widgets.workbench import Workbench

__all__ = ["CompareTab", "FriendsTab", "MapTab", "NetworkTab", "Workbench"]
