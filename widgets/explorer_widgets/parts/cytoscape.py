"""ipycytoscape's widget, without the fifth of a second in which ipycytoscape imports networkx just in case."""

import importlib
import sys


class _NetworkxOnDemand:
    """Whoever hands ipycytoscape a networkx graph has imported networkx by then."""

    def __bool__(self) -> bool:
        return "networkx" in sys.modules

    def __getattr__(self, name: str) -> object:
        return getattr(importlib.import_module("networkx"), name)


if "networkx" not in sys.modules:
    sys.modules["networkx"] = None  # type: ignore[assignment]  # as if it were not installed
    try:
        importlib.import_module("ipycytoscape.cytoscape").nx = _NetworkxOnDemand()  # type: ignore[attr-defined]
    finally:
        del sys.modules["networkx"]

CytoscapeWidget = importlib.import_module("ipycytoscape").CytoscapeWidget
