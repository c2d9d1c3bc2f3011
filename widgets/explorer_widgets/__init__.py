"""Community Explorer's widgets for JupyterLab."""

from explorer_widgets.tabs.friends import FriendsTab
from explorer_widgets.tabs.map import MapTab
from explorer_widgets.workbench import Workbench

__all__ = ["FriendsTab", "MapTab", "Workbench"]
