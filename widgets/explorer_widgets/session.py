"""What the tabs share: the data, the lists of accounts, and the label file."""

import os
import re
import threading
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import traitlets
from traitlets import Bunch

from explorer import datasets
from explorer.ego.labels import Labels
from explorer.graph.adjacency import Adjacency
from explorer.graph.errors import InputError
from explorer.graph.graph import Graph, audience_word
from explorer.graph.questions import Question
from explorer.graph.report import Report
from explorer.graph.types import GraphSource, Id, NodeRefs
from explorer.io.read import read_graph, read_with
from explorer.local.methods import labelled_rows
from explorer.sketch.index import Index, index_of
from explorer.sketch.stored.container import is_array_file
from explorer_widgets.kept import Kept
from explorer_widgets.parts.runner import Runner
from explorer_widgets.touches import Touches
from explorer_widgets.work_folder import work_folder

Data: TypeAlias = Graph | Index | GraphSource
"""A graph, an index, the path of a saved index, or anything that `read_graph` takes."""


def open_data(source: Data) -> Graph | Index:
    if isinstance(source, Graph | Index):
        return source
    return Index.open(source) if isinstance(source, str | os.PathLike) and is_array_file(source) else read_graph(source)


def open_origin(origin: dict[str, Any]) -> Graph | Index:
    if "dataset" in origin:
        return datasets.load(origin["dataset"])
    if "index" in origin:
        graph = open_origin(origin["graph"]) if origin.get("graph") else None
        return Index.open(origin["index"], graph=graph if isinstance(graph, Graph) else None)
    try:
        return read_with(origin, Report())
    except Question:
        if "format" in origin:
            raise
        # An earlier release asked nothing, and the saved work is about the graph that it made.
        return read_with(
            {**origin, "format": "edges", "part": origin.get("part", "*"), "bipartite": origin.get("bipartite", False)},
            Report(),
        )


class Session(traitlets.HasTraits):
    """`seeds`, `negatives`, `excluded` and `selection` take ids or names and hold ids. A key is a row of `nodes`."""

    seeds: Any = traitlets.Any(())
    negatives: Any = traitlets.Any(())
    excluded: Any = traitlets.Any(())
    selection: Any = traitlets.Any(())

    def __init__(self, source: Data) -> None:
        super().__init__()
        self.data = data = open_data(source)
        self.graph = data.graph if isinstance(data, Index) else data
        self.given_index = data if isinstance(data, Index) else None
        self.nodes = data.everyone if isinstance(data, Index) else data.nodes
        self.report = data.report
        self.audience_word = audience_word(self.graph, self.nodes)
        self.quick = Runner()  # for what follows a click. Anything slow has a runner of its own
        self._runners: list[Runner] = []
        self.on_change: list[Callable[[], None]] = []
        self.drawn: Callable[[], None] = lambda: None
        self.touches, self.kept = Touches(self.changed), Kept(self.nodes)
        self.kept.on_change.append(self.changed)
        self.show_tab: Callable[[str], None] = lambda name: None
        self.labelled: Callable[[], tuple[Any, Any]] = lambda: ((), ())  # the keys labelled yes, and no
        self.mapped: tuple[Any, ...] = ()  # the ids on the map
        self.label_file: Path | None = None  # if the user has named one
        self._labels: Labels | None = None
        self._changing_lists = threading.RLock()
        self.observe(lambda _: self.changed(), ["seeds", "negatives", "excluded"])

    @traitlets.validate("seeds", "negatives", "excluded", "selection")
    def _as_ids(self, proposal: Bunch) -> tuple[Any, ...]:
        role = "seed" if proposal.trait.name == "seeds" else "account"
        rows = self.nodes.rows(proposal.value, role)
        if proposal.trait.name == "negatives" and len(rows):
            labelled_rows(self.nodes, self.seeds, self.nodes.ids_at(rows), ())  # refuses an account that is both
        return tuple(self.nodes.ids_at(rows))

    def lists(self) -> tuple[tuple[Id, ...], tuple[Id, ...], tuple[Id, ...]]:
        """The seeds, negatives and excluded accounts of one moment, for the worker thread."""
        with self._changing_lists:
            return self.seeds, tuple(node for node in self.negatives if node not in self.seeds), self.excluded

    def set_lists(self, seeds: NodeRefs, negatives: NodeRefs, excluded: NodeRefs) -> None:
        with self._changing_lists:
            self.seeds = seeds
            self.negatives = negatives
            self.excluded = excluded

    @property
    def labels(self) -> Labels:
        """The label file. Unless one was named, each data set has its own in the work folder."""
        path = self.label_file or self._usual_label_file
        if self._labels is None or self._labels.path != path.expanduser().absolute():
            self._labels = Labels(path)
        return self._labels

    def offer_label_file(self, path: Path) -> None:
        """Use the file that saved work names, if it is still there and the user has not named another."""
        if self.label_file is None and path.is_file():
            self.label_file = path

    @cached_property
    def fingerprint(self) -> str:
        """Tells which stored work belongs to this data."""
        fingerprint = self.needs_graph().fingerprint if self.given_index is None else self.given_index.graph_fingerprint
        if fingerprint is None:  # a streamed index has seen no graph, so its ids alone must do
            fingerprint = Graph(self.nodes, Adjacency(np.empty(0), np.empty(0))).fingerprint
        return fingerprint

    @cached_property
    def _usual_label_file(self) -> Path:
        name = re.sub(r"\W+", "-", self.report.source)[:40].strip("-")
        return work_folder() / f"{name}-{self.fingerprint[:8]}.labels"

    def index(self) -> Index:
        """The index, built on first use."""
        return index_of(self.needs_graph()) if self.given_index is None else self.given_index

    def needs_graph(self) -> Graph:
        if self.graph is None:
            raise InputError("This needs the graph itself, and only its index is open. Open the edge file under Data.")
        return self.graph

    @property
    def origin(self) -> dict[str, Any] | None:
        """How to open the same data again, if that is known."""
        own = dict(self.graph.origin) if self.graph is not None and self.graph.origin else None
        if self.given_index is not None and self.given_index.path:
            return {"index": str(self.given_index.path), "graph": own}
        return own

    def changed(self) -> None:
        """Something that a saved workbench holds has changed."""
        for listener in self.on_change:
            listener()

    def new_runner(self) -> Runner:
        self._runners.append(Runner())
        return self._runners[-1]

    def wait(self, runners: list[Runner] | None = None) -> None:
        """For the quick work, and that of these runners or all."""
        for runner in (self.quick, *(self._runners if runners is None else runners), self.quick):
            runner.wait()

    def stop(self) -> None:
        for runner in self._runners:
            runner.cancel()
        self.quick.wait()

    def selected_keys(self) -> list[int]:
        return self.nodes.rows(self.selection).tolist()

    def select(self, keys: list[int]) -> None:
        self.selection = self.nodes.ids_at(keys)

    def add_seeds(self, keys: list[int]) -> None:
        self.set_seeds([*self.nodes.rows(self.seeds), *keys])

    def set_seeds(self, keys: list[int]) -> None:
        ids = self.nodes.ids_at(keys)
        self.excluded = [node for node in self.excluded if node not in ids]
        self.seeds, self.selection = ids, ()

    def send_to_map(self, keys: list[int]) -> None:
        self.set_seeds(keys)
        self.show_tab("map")

    def exclude(self, keys: list[int]) -> None:
        ids = self.nodes.ids_at(keys)
        self.excluded = [*self.excluded, *ids]
        self.seeds, self.selection = [node for node in self.seeds if node not in ids], ()
