"""The graph."""

import hashlib
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from explorer.graph import ids as id_columns
from explorer.graph.adjacency import Adjacency, frozen
from explorer.graph.errors import InputError, check_count, plural
from explorer.graph.ids import Id, IdColumn
from explorer.graph.nodes import Nodes
from explorer.graph.report import Report
from explorer.graph.results import Result, attribute_frame, id_series

if TYPE_CHECKING:
    import igraph
    import pandas as pd

Made = TypeVar("Made")
_making: dict[Callable[..., Any], threading.Lock] = {}


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """A simple graph: no loops and no repeated edges. In a directed one, ``u -> v`` means that u follows v.

    Make one with `read_graph`. `truth` holds the known communities, which may overlap, as arrays of rows.
    `origin` says how to read the graph again, if it came from files or a named data set.
    """

    nodes: Nodes
    following: Adjacency
    directed: bool = False
    report: Report = field(default_factory=Report)
    truth: Mapping[str, np.ndarray] = field(default_factory=dict)
    origin: Mapping[str, Any] | None = None

    @property
    def n_nodes(self) -> int:
        return len(self.nodes)

    @property
    def n_edges(self) -> int:
        return len(self.following.indices) // (1 if self.directed else 2)

    @property
    def bipartite(self) -> bool:
        return self.nodes.split > 0

    @property
    def weighted(self) -> bool:
        return self.following.weights is not None

    @cached_property
    def ids(self) -> np.ndarray:
        if not id_columns.is_text(self.nodes.keys) and not self.bipartite:
            return frozen(self.nodes.keys)
        return frozen(np.array(self.nodes.ids_at(np.arange(self.n_nodes)), object))

    @cached_property
    def followers(self) -> Adjacency:
        return self.following.reversed() if self.directed else self.following

    @cached_property
    def undirected(self) -> Adjacency:
        """The edges with direction ignored."""
        return self.following.symmetric() if self.directed else self.following

    @cached_property
    def communities(self) -> Mapping[str, tuple[Id, ...]]:
        """The known communities by name."""
        return MappingProxyType({name: tuple(self.nodes.ids_at(rows)) for name, rows in self.truth.items()})

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the ids and edges, which tells whether stored work belongs to this graph."""
        keys = self.nodes.keys
        digest = hashlib.sha256(f"{self.directed} {self.nodes.split}".encode())
        digest.update("\0".join(keys.tolist()).encode() if id_columns.is_text(keys) else keys.astype("<i8").data)
        digest.update(self.following.indptr.astype("<i8", copy=False).data)
        digest.update(self.following.indices.astype("<i4", copy=False).data)
        return digest.hexdigest()[:32]

    def search(self, query: str, *, limit: int = 20) -> Result:
        """Nodes whose name, handle or id matches, ignoring case and accents; the most followed come first."""
        return search_nodes(self.nodes, query, limit)

    def name(self, node: Any) -> str:
        return self.nodes.names_at([self.nodes.row(node)])[0]

    def neighbors(self, node: Any) -> list[Id]:
        """The nodes linked to this one in either direction."""
        return self.nodes.ids_at(self.undirected.of(self.nodes.row(node)))

    @cached_property
    def components(self) -> np.ndarray:
        """Each node's component, ignoring direction."""
        from scipy.sparse.csgraph import connected_components

        return frozen(connected_components(self.undirected.matrix(), connection="strong")[1].astype(np.int64))

    def largest_component(self) -> "Graph":
        rows = np.flatnonzero(
            self.components == self.components[np.bincount(self.components)[self.components].argmax()]
        )
        return self if len(rows) == self.n_nodes else self.restricted(rows, self.following.among(rows), self.directed)

    def why_no_friends(self, row: int) -> str:
        return f"{self.nodes.describe(row)} {self.nodes.hidden_list(row) or 'has no friends in this graph'}"

    def subgraph(self, members: Any) -> "Graph":
        rows = np.sort(self.nodes.rows(members))
        return self.restricted(rows, self.following.among(rows), self.directed)

    def restricted(self, rows: np.ndarray, edges: Adjacency, directed: bool) -> "Graph":
        """The nodes at these ascending rows, joined by `edges`, with what is known about them."""
        position = np.full(self.n_nodes, -1)
        position[rows] = np.arange(len(rows))
        inside = {name: position[members] for name, members in self.truth.items()}
        truth = {name: frozen(members[members >= 0]) for name, members in inside.items() if members.max() >= 0}
        return replace(self, nodes=self.nodes.take(rows), following=edges, directed=directed, truth=truth, origin=None)

    def to_frame(self) -> "pd.DataFrame":
        """The node table: id, name, degree and attributes."""
        everyone = np.arange(self.n_nodes)
        return Result(
            nodes=self.nodes, rows=everyone, method="", columns={"degree": self.undirected.degrees()}
        ).to_frame()

    @property
    def attributes(self) -> "pd.DataFrame":
        """The nodes' attributes, indexed by id."""
        import pandas as pd

        index = pd.Index(id_series(self.ids.tolist()), name="id")
        table = self.nodes.attributes
        return pd.DataFrame(index=index) if table is None else attribute_frame(table).set_axis(index)

    def edge_frame(self) -> "pd.DataFrame":
        """Each edge once: source, target and, if there is one, weight."""
        import pandas as pd

        sources, targets, weights = self.following.sources(), self.following.indices, self.following.weights
        once = slice(None) if self.directed else sources < targets
        columns = {"source": self.ids[sources[once]], "target": self.ids[targets[once]]}
        return pd.DataFrame(columns if weights is None else {**columns, "weight": weights[once]})

    def to_igraph(self) -> "igraph.Graph":
        """The same edges in igraph; vertex i is ``ids[i]``."""
        return as_igraph(self.following, directed=self.directed)

    def __repr__(self) -> str:
        kind = f"{'directed' if self.directed else 'undirected'}{', bipartite' * self.bipartite}"
        parts = [plural(self.n_nodes, "node"), plural(self.n_edges, "edge"), kind]
        if self.truth:
            parts.append(plural(len(self.truth), "known community", "known communities"))
        dropped = self.report.dropped()
        return f"<Graph {self.report.source}: {', '.join(parts)}{'; dropped ' * bool(dropped)}{', '.join(dropped)}>"


def check_graph(graph: Any) -> Graph:
    if not isinstance(graph, Graph):
        raise InputError(f"This needs a Graph, not {type(graph).__name__}. Make one with explorer.read_graph(...).")
    return graph


def kept_with(graph: Graph, make: Callable[[Graph], Made]) -> Made:
    """``make(graph)``, worked out on first use and then kept for as long as the graph is."""
    kept = vars(graph).setdefault("_kept", {})
    if make not in kept:
        with _making.setdefault(make, threading.Lock()):
            if make not in kept:
                kept[make] = make(graph)
    return kept[make]


def search_nodes(nodes: Nodes, query: str, limit: int) -> Result:
    rows = np.array(nodes.search(str(query), check_count("limit", limit)), np.int64)
    columns = {"followers": nodes.popularity[rows]}
    return Result(nodes=nodes, rows=rows, method="search", parameters={"query": query}, columns=columns)


def as_igraph(edges: Adjacency, *, directed: bool = False) -> "igraph.Graph":
    import igraph

    sources = edges.sources()
    once = slice(None) if directed else sources < edges.indices
    graph = igraph.Graph(n=edges.n_nodes, directed=directed)
    graph.add_edges(np.column_stack([sources[once], edges.indices[once]]).astype(np.int64))
    if edges.weights is not None:
        graph.es["weight"] = edges.weights[once].tolist()
    return graph


def graph_from_edges(
    sources: IdColumn,
    targets: IdColumn,
    weights: np.ndarray | None = None,
    *,
    directed: bool = False,
    bipartite: bool = False,
    also: tuple[IdColumn, IdColumn] | None = None,
    report: Report | None = None,
) -> Graph:
    """Build a graph from id columns. `also` lists nodes of the first and second column that may have no edge."""
    report = report or Report()
    first_extra, second_extra = also or (np.empty(0, np.int64),) * 2
    if bipartite:
        first, (tails, _) = id_columns.factorize([sources, first_extra])
        second, (heads, _) = id_columns.factorize([targets, second_extra])
        if id_columns.is_text(first) != id_columns.is_text(second):
            return _with_text_ids(sources, targets, weights, directed, first, second, report)
        keys, split, heads = id_columns.concatenate([first, second]), len(first), heads + len(first)
    else:
        keys, (tails, heads, _, _) = id_columns.factorize([sources, targets, first_extra, second_extra])
        split = 0
    return _assemble(keys, split, tails, heads, weights, directed, report)


def _with_text_ids(
    sources: IdColumn,
    targets: IdColumn,
    weights: np.ndarray | None,
    directed: bool,
    first: IdColumn,
    second: IdColumn,
    report: Report,
) -> Graph:
    """A bipartite graph with numbers on one side only: both sides are then kept, and sorted, as text."""
    first, second = id_columns.as_text(first).sort(), id_columns.as_text(second).sort()
    tails, heads = id_columns.locate(first, sources), id_columns.locate(second, targets) + len(first)
    return _assemble(id_columns.concatenate([first, second]), len(first), tails, heads, weights, directed, report)


def _assemble(
    keys: IdColumn,
    split: int,
    tails: np.ndarray,
    heads: np.ndarray,
    weights: np.ndarray | None,
    directed: bool,
    report: Report,
) -> Graph:
    listed = len(tails)
    is_loop = tails == heads
    report.self_loops = len(np.unique(tails[is_loop]))
    if report.self_loops:
        tails, heads, weights = tails[~is_loop], heads[~is_loop], None if weights is None else weights[~is_loop]
    edges = Adjacency.from_pairs(len(keys), tails, heads, weights, both_ways=not directed)
    popularity = np.bincount(edges.indices, minlength=len(keys)) if directed else edges.degrees()
    graph = Graph(Nodes(keys, popularity, split), edges, directed, report)
    report.repeats = listed - report.self_loops - graph.n_edges
    return graph
