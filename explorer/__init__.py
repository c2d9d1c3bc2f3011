"""Community Explorer: who belongs with these accounts?

Names are imported on first use, so ``import explorer`` loads no heavy library.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

_HOMES = {
    "explorer.graph.errors": ["InputError"],
    "explorer.graph.graph": ["Graph"],
    "explorer.graph.ids": ["SourceId"],
    "explorer.graph.results": ["Ranking", "Result"],
    "explorer.io.read": ["read_graph"],
    "explorer.sketch.index": ["Index"],
    "explorer.sketch.signatures": ["signatures"],
    "explorer.sketch.bands": ["retrieval_probability"],
    "explorer.ego.view": ["EgoView", "ego_view"],
    "explorer.ego.labels": ["Labels"],
    "explorer.ego.thresholds": ["threshold_at_share", "threshold_at_sharp_drop", "threshold_from_prior"],
    "explorer.evaluate.roc": ["roc", "roc_curves"],
    "explorer.figures.curves": ["Curves"],
    "explorer.local.methods": ["METHODS", "add_method", "detect"],
    "explorer.local.community": ["Community"],
    "explorer.figures.export": ["save"],
    "explorer.figures.community_map": ["CommunityMap"],
}
_PACKAGES = ["datasets"]
__all__ = sorted([name for names in _HOMES.values() for name in names] + _PACKAGES)  # noqa: PLE0605

if TYPE_CHECKING:
    from explorer.graph.errors import InputError as InputError


def __getattr__(name: str) -> Any:
    if name in _PACKAGES:
        return import_module(f"explorer.{name}")
    for home, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(home), name)
            return globals()[name]
    raise AttributeError(f"module 'explorer' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
