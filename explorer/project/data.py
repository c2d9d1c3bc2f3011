"""The data that a project is about: opening it, describing it, and opening it again from that description."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from explorer import datasets
from explorer.errors import InputError
from explorer.graph.adjacency import Adjacency
from explorer.graph.graph import Graph
from explorer.graph.types import GraphSource, PathLike
from explorer.io.read import read_graph
from explorer.io.stored import read_as_stored
from explorer.local.methods import unpack
from explorer.sketch.index import Index
from explorer.sketch.stored.container import is_array_file
from explorer.store.file import ProjectFile
from explorer.store.identity import Identity
from explorer.store.records import Work

Data: TypeAlias = Graph | Index | GraphSource
"""A graph, an index, the path of a saved index, or anything that `read_graph` takes."""

_PATHS = ("source", "nodes", "communities", "index")


def open_data(source: Data, *stored: PathLike | None) -> Graph | Index:
    """A file on which there is work in one of the `stored` projects is read as it was for that work."""
    if isinstance(source, Graph | Index):
        return source
    if not isinstance(source, str | os.PathLike):
        return read_graph(source)
    if is_array_file(source):
        return Index.open(source)
    for file in (ProjectFile(path) for path in stored if path is not None):
        for work in file.read():
            if (graph := _as_for(work, source, file.path.parent)) is not None:
                graph.report.announce_warnings(stacklevel=3)
                return graph
    return read_graph(source)


def _as_for(work: Work, source: PathLike, folder: Path) -> Graph | None:
    """The graph that this work was done on, if that came from `source`. A file that has changed keeps its options."""
    origin, path = work.origin or {}, Path(os.path.abspath(os.path.expanduser(source)))  # noqa: PTH100, PTH111 - these never raise
    earlier, fingerprint = _found(origin.get("source"), folder), _last_fingerprint(work)
    # A file of the same name elsewhere may be a copy, which only a fingerprint can show.
    with suppress(InputError, OSError, TypeError, AttributeError):
        if isinstance(earlier, str) and (Path(earlier).name == path.name if fingerprint else path.samefile(earlier)):
            graph = read_as_stored(_with_paths_found(origin, folder) | {"source": str(path)}, fingerprint)
            if fingerprint in (None, graph.fingerprint) or path.samefile(earlier):
                return graph
    return None


def identity_of(data: Graph | Index) -> Identity:
    graph, index, nodes = unpack(data)
    origin = dict(graph.origin) if graph is not None and graph.origin else None
    if index is not None and index.path:
        origin = {"index": str(index.path), "graph": origin}
    fingerprint = graph.fingerprint if graph is not None else index and index.graph_fingerprint
    if not isinstance(fingerprint, str):  # a streamed index has seen no graph, so its ids alone must do
        fingerprint = Graph(nodes, Adjacency(np.empty(0), np.empty(0))).fingerprint
    return Identity(nodes, graph, fingerprint, origin)


def last_data(file: ProjectFile) -> Graph | Index:
    """The data that the project was last used with."""
    if not (works := file.read()):
        raise InputError(f"There is no project at {file.path} yet. To start one, give it its data.")
    return data_of(works[0], file.path)


def data_of(work: Work, path: Path) -> Graph | Index:
    """The data that this work, which is stored at `path`, was last done on."""
    if not work.origin:
        raise InputError(f"{path} was saved with data from memory. Give that data again, as in Workbench(graph, ...).")
    try:
        return _open_origin(work.origin, path.parent, _last_fingerprint(work))
    except (KeyError, TypeError, AttributeError):
        raise InputError(f"{path} is damaged: it does not say how to open its data. Give the data yourself.") from None


def _last_fingerprint(work: Work) -> str | None:
    return work.fingerprints[-1] if work.fingerprints else None


def _open_origin(origin: Mapping[str, Any], folder: Path, fingerprint: str | None) -> Graph | Index:
    origin = _with_paths_found(origin, folder)
    if "dataset" in origin:
        return datasets.load(origin["dataset"])
    if "index" in origin:
        graph = _open_origin(origin["graph"], folder, fingerprint) if origin.get("graph") else None
        return Index.open(origin["index"], graph=graph if isinstance(graph, Graph) else None)
    return read_as_stored(origin, fingerprint)


def _with_paths_found(origin: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    return {name: _found(value, folder) if name in _PATHS else value for name, value in origin.items()}


def _found(path: object, folder: Path) -> object:
    """A file that is gone may have moved together with the project, beside it or in a folder beside it."""
    if not isinstance(path, str) or os.path.exists(path):  # noqa: PTH110 - never raises
        return path
    parts = Path(path).parts
    nearby = (folder.joinpath(*parts[-depth:]) for depth in (2, 1) if len(parts) >= depth)
    return next((str(place) for place in nearby if os.path.exists(place)), path)  # noqa: PTH110
