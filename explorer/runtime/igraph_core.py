"""igraph's compiled core by itself. Importing all of igraph takes a second, as it loads matplotlib's pyplot."""

import importlib.machinery
import importlib.util
import sys
from contextlib import suppress
from functools import cache
from types import ModuleType

_NAME = "igraph._igraph"


@cache
def igraph_core() -> ModuleType:
    """It is entered under its usual name, so a later ``import igraph`` takes it up."""
    if "igraph" not in sys.modules and _NAME not in sys.modules:
        with suppress(ImportError, AttributeError):
            package = importlib.util.find_spec("igraph")
            spec = importlib.machinery.PathFinder.find_spec(_NAME, package.submodule_search_locations)  # type: ignore[union-attr]
            core = importlib.util.module_from_spec(spec)  # type: ignore[arg-type]
            spec.loader.exec_module(core)  # type: ignore[union-attr]
            sys.modules[_NAME] = core
    return sys.modules.get(_NAME) or importlib.import_module(_NAME)
