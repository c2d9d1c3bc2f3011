"""Community Explorer's widgets for JupyterLab."""

from explorer_widgets.tabs.compare import CompareTab
from explorer_widgets.tabs.friends import FriendsTab
from explorer_widgets.tabs.map import MapTab
from explorer_widgets.tabs.network import NetworkTab
from explorer_widgets.workbench import Workbench

__all__ = ["CompareTab", "FriendsTab", "MapTab", "NetworkTab", "Workbench"]
