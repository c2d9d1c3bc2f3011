"""Community Explorer's widgets for JupyterLab. They load when first used, so that ``lab`` starts quickly."""

from typing import TYPE_CHECKING

from explorer.runtime.importing import without_garbage_collection

if TYPE_CHECKING:
    from explorer_widgets.tabs.compare.tab import CompareTab
    from explorer_widgets.tabs.friends.tab import FriendsTab
    from explorer_widgets.tabs.map.tab import MapTab
    from explorer_widgets.tabs.network.tab import NetworkTab
    from explorer_widgets.workbench import Workbench

__all__ = ["CompareTab", "FriendsTab", "MapTab", "NetworkTab", "Workbench"]


def __getattr__(name: str) -> type:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    with without_garbage_collection():
        from explorer_widgets import workbench  # loads ipywidgets

    return getattr(workbench, name)


def __dir__() -> list[str]:
    return __all__
