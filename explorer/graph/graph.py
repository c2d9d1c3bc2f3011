"""The graph."""

import hashlib
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from explorer.errors import InputError, WeightsIgnored, check_count, check_range, check_size, plural
from explorer.graph import filtering
from explorer.graph import ids as id_columns
from explorer.graph.adjacency import Adjacency
from explorer.graph.conditions import conditions
from explorer.graph.conversion import described_igraph, described_networkx
from explorer.graph.copying import Copyable, ReadOnly
from explorer.graph.nodes import Nodes
from explorer.graph.report import Report
from explorer.graph.results import Result, attribute_frame, id_series
from explorer.graph.types import Id, NodeRef, NodeRefs, Where
from explorer.runtime.arrays import frozen
from explorer.runtime.released import keep_released

if TYPE_CHECKING:
    import igraph
    import networkx
    import pandas as pd
    from scipy.sparse import csr_array

Made = TypeVar("Made")
WEIGHTS_IGNORED = "Edge weights were ignored"
_making: dict[Callable[..., Any], threading.Lock] = {}


@dataclass(frozen=True, eq=False, repr=False)
class Graph(Copyable):
    """A simple graph: no loops and no repeated edges. In a directed one, ``u -> v`` means that u follows v.

    Make one with `read_graph`. ``len(graph)`` counts the nodes, ``node in graph`` looks for an id, and iterating gives
    the ids.

    Attributes
    ----------
    directed
        Whether edges have a direction.
    report
        What was decided and dropped in reading it.
    origin
        How to read the graph again, if it came from files or a named data set.

    Examples
    --------
    >>> import explorer as ex
    >>> graph = ex.read_graph([("ann", "bo"), ("bo", "cy")])
    >>> len(graph), "bo" in graph, list(graph)
    (3, True, ['ann', 'bo', 'cy'])
    """

    nodes: Nodes
    following: Adjacency
    directed: bool = False
    report: Report = field(default_factory=Report)
    truth: Mapping[str, np.ndarray] = field(default_factory=dict)
    origin: Mapping[str, Any] | None = None

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return len(self.nodes)

    @property
    def n_edges(self) -> int:
        """The number of edges. An undirected edge counts once."""
        return len(self.following.indices) // (1 if self.directed else 2)

    @property
    def bipartite(self) -> bool:
        """Whether the two columns were read as different kinds of node."""
        return self.nodes.split > 0

    @property
    def weighted(self) -> bool:
        """Whether edges have weights."""
        return self.following.weights is not None

    @cached_property
    def _kept(self) -> dict[Callable[..., Any], Any]:
        return {}

    @cached_property
    def ids(self) -> np.ndarray:
        """Every node's id, in ascending order. Arrays with a value for each node follow this order."""
        if not id_columns.is_text(self.nodes.keys) and not self.bipartite:
            return frozen(self.nodes.keys)
        return frozen(np.array(self.nodes.ids_at(np.arange(self.n_nodes)), object))

    @cached_property
    def followers(self) -> Adjacency:
        """For each node, the rows of those who follow it."""
        return self.following.reversed() if self.directed else self.following

    @cached_property
    def undirected(self) -> Adjacency:
        """For each node, the rows of those who are linked to it either way."""
        return self.following.symmetric() if self.directed else self.following

    @cached_property
    def communities(self) -> Mapping[str, tuple[Id, ...]]:
        """The known communities by name."""
        return ReadOnly({name: tuple(self.nodes.ids_at(rows)) for name, rows in self.truth.items()})

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the ids and edges, which tells whether stored work belongs to this graph."""
        keys = self.nodes.keys
        digest = hashlib.sha256(f"{self.directed} {self.nodes.split}".encode())
        digest.update("\0".join(keys.tolist()).encode() if id_columns.is_text(keys) else keys.astype("<i8").data)
        digest.update(self.following.indptr.astype("<i8", copy=False).data)
        digest.update(self.following.indices.astype("<i4", copy=False).data)
        return digest.hexdigest()[:32]

    def search(self, query: str, *, size: int | None = None, limit: int | None = None) -> Result:
        """Nodes whose name, handle or id matches, and then those with these words in a bio or other attribute.

        Letter case and accents are ignored.

        Parameters
        ----------
        query
            The text to look for.
        size
            The most nodes to return; 20 by default.
        limit
            An older name for `size`.

        Returns
        -------
        Result
            Whole names first, and then the most followed.

        Examples
        --------
        >>> import explorer as ex
        >>> graph = ex.read_graph([(1, 2)], nodes={1: "Beyoncé", 2: "Björk"})
        >>> graph.search("beyonce").ids
        (1,)
        """
        return search_nodes(self.nodes, query, size, limit)

    def name(self, node: NodeRef) -> str:
        """What a node is called.

        Parameters
        ----------
        node
            Its id or name.

        Returns
        -------
        str
            Its name, or its id as text if it has none.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.read_graph([(1, 2)], nodes={1: "Ann", 2: "Bo"}).name(2)
        'Bo'
        """
        return self.nodes.names_at([self.nodes.row(node)])[0]

    def neighbors(self, node: NodeRef) -> list[Id]:
        """The nodes linked to this one in either direction.

        Parameters
        ----------
        node
            Its id or name.

        Returns
        -------
        list[Id]
            Their ids, ascending.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.datasets.karate().neighbors(17)
        [6, 7]
        """
        return self.nodes.ids_at(self.undirected.of(self.nodes.row(node)))

    @cached_property
    def components(self) -> np.ndarray:
        """Each node's component, ignoring direction."""
        from scipy.sparse.csgraph import connected_components

        return frozen(connected_components(self.undirected.matrix(), connection="strong")[1].astype(np.int64))

    def largest_component(self) -> "Graph":
        """The largest connected part, ignoring direction.

        Returns
        -------
        Graph
            With the names, attributes and known communities of its nodes.

        Examples
        --------
        >>> import explorer as ex
        >>> list(ex.read_graph([(1, 2), (2, 3), (8, 9)]).largest_component())
        [1, 2, 3]
        """
        sizes = np.bincount(self.components)[self.components]
        rows = np.flatnonzero(self.components == self.components[sizes.argmax()])
        return self if len(rows) == self.n_nodes else restricted(self, rows, self.following.among(rows), self.directed)

    def subgraph(self, members: NodeRefs) -> "Graph":
        """Some nodes and the edges among them.

        Parameters
        ----------
        members
            Their ids or names.

        Returns
        -------
        Graph
            With their names, attributes and known communities.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.datasets.karate().subgraph([6, 7, 17]).n_edges
        3
        """
        rows = np.sort(self.nodes.rows(members))
        return restricted(self, rows, self.following.among(rows), self.directed)

    def filter(
        self, *, min_degree: int = 0, min_weight: float | None = None, core: int = 0, where: Where | None = None
    ) -> "Graph":
        """A smaller graph. It is cut by attribute, then by weight, then by degree, and last to its core.

        Parameters
        ----------
        min_degree
            Keep the nodes that then have this many neighbours, in either direction.
        min_weight
            Keep the edges of this weight or more. Nodes that lose all theirs stay, unless `min_degree` is given too.
        core
            Keep the k-core: the largest part in which everyone has this many neighbours.
        where
            Keep the nodes whose attributes have a value, one of a list of values, or lie in a range (least, most).

        Returns
        -------
        Graph
            With the names, attributes and known communities of its nodes.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.datasets.karate().filter(core=4).n_nodes
        10
        """
        min_degree, core = check_count("min_degree", min_degree, 0), check_count("core", core, 0)
        rows = filtering.rows_where(self.nodes, conditions(where))
        edges = self.following.among(rows)
        if min_weight is not None:
            edges = filtering.at_least(edges, check_range("min_weight", min_weight, 0, np.inf))
        if min_degree or core:
            kept = filtering.well_linked(edges, min_degree, core)
            rows, edges = rows[kept], edges.among(kept)
        if not len(rows):
            raise InputError("No node passes this filter. Loosen it.")
        smaller = restricted(self, rows, edges, self.directed)
        followers = np.bincount(edges.indices, minlength=len(rows))
        remark = f"Filtered to {len(rows):,} of {plural(self.n_nodes, 'node')} and {plural(smaller.n_edges, 'edge')}."
        report = replace(self.report, decisions=[*self.report.decisions, remark])
        return replace(smaller, nodes=replace(smaller.nodes, popularity=followers), report=report)

    def to_frame(self) -> "pd.DataFrame":
        """The node table.

        Returns
        -------
        DataFrame
            A row for each node: id, name, degree and attributes.

        Examples
        --------
        >>> import explorer as ex
        >>> int(ex.datasets.karate().to_frame().degree.max())
        17
        """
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
        """The edge table.

        Returns
        -------
        DataFrame
            Each edge once: source, target and, if there is one, weight.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.read_graph([(1, 2)]).edge_frame()
           source  target
        0       1       2
        """
        import pandas as pd

        sources, targets, weights = self.following.each_edge(self.directed)
        columns = {"source": self.ids[sources], "target": self.ids[targets]}
        return pd.DataFrame(columns if weights is None else {**columns, "weight": weights})

    def to_igraph(self) -> "igraph.Graph":
        """A copy for igraph, with the vertices in the order of `ids`.

        Returns
        -------
        igraph.Graph
            Vertices have ``id``, ``name`` (the id as text, as igraph looks vertices up by it), ``label`` (the name),
            the attributes and, if bipartite, ``type``. Edges have any ``weight``.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.datasets.karate().to_igraph().vs.find("34").degree()
        17
        """
        return described_igraph(self.nodes, self.following, self.directed)

    def to_networkx(self) -> "networkx.Graph":
        """A copy for networkx, whose nodes are the ids.

        Returns
        -------
        networkx.Graph
            A ``DiGraph`` if directed. Nodes have their attributes, any ``name`` and, if bipartite, ``bipartite``. Edges
            have any ``weight``.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.datasets.karate().to_networkx().degree[34]
        17
        """
        return described_networkx(self.nodes, self.following, self.directed)

    def to_scipy(self, *, weighted: bool = True) -> "csr_array":
        """The adjacency matrix, with rows and columns in the order of `ids`.

        Parameters
        ----------
        weighted
            Whether entries are the edges' weights, where they have any, or all 1.

        Returns
        -------
        csr_array
            Entry (u, v) is set if u follows v. It is symmetric for an undirected graph.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.read_graph([(1, 2)], directed=True).to_scipy().toarray().tolist()
        [[0.0, 1.0], [0.0, 0.0]]
        """
        return self.following.matrix(weighted=weighted)

    def __len__(self) -> int:
        return self.n_nodes

    def __iter__(self) -> Iterator[Id]:
        return iter(self.ids.tolist())

    def __contains__(self, node: object) -> bool:
        return self.nodes.find_id(node) >= 0

    def __repr__(self) -> str:
        parts = [
            plural(self.n_nodes, "node"),
            plural(self.n_edges, "edge"),
            "directed" if self.directed else "undirected",
        ]
        if self.bipartite:
            parts.append("bipartite")
        if self.truth:
            parts.append(plural(len(self.truth), "known community", "known communities"))
        summary = ", ".join(parts)
        if dropped := self.report.dropped():
            summary += f"; dropped {', '.join(dropped)}"
        return f"<Graph {self.report.source}: {summary}>"


def check_graph(graph: object) -> Graph:
    """The graph itself, or an error that says how to make one."""
    if not isinstance(graph, Graph):
        raise InputError(f"This needs a Graph, not {type(graph).__name__}. Make one with explorer.read_graph(...).")
    return graph


def check_weighted(graph: Graph, weighted: object) -> bool:
    """The argument `weighted`, which cannot be true of a graph without weights."""
    if not isinstance(weighted, bool | np.bool_):
        raise InputError(f"weighted must be True or False, not {weighted!r}.")
    if weighted and not graph.weighted:
        raise InputError("This graph has no weights. Read it with weight=, or count its rows with repeats='sum'.")
    return bool(weighted)


def _has_unequal_weights(graph: Graph) -> bool:
    weights = graph.following.weights
    return weights is not None and len(weights) > 0 and bool(np.ptp(weights))


def weights_ignored(graph: Graph, mend: str = "") -> tuple[str, ...]:
    """The note for a result that went without the weights, if they could have made a difference."""
    return (f"{WEIGHTS_IGNORED}{mend}.",) if kept_with(graph, _has_unequal_weights) else ()


def warn_of_ignored_weights(graph: Graph, by: str) -> None:
    """For a public function that gives a plain table, which has no notes."""
    for note in weights_ignored(graph, f" by {by}"):
        warnings.warn(note, WeightsIgnored, stacklevel=3)


def audience_word(graph: Graph | None, nodes: Nodes) -> str:
    """What an account's neighbours are called. A character's comics are not its followers."""
    if nodes.split or (graph is not None and not graph.directed):
        return "links"
    return "followers"


def kept_with(graph: Graph, make: Callable[[Graph], Made]) -> Made:
    """``make(graph)``, worked out on first use and then kept for as long as the graph is."""
    if make not in graph._kept:
        with _making.setdefault(make, threading.Lock()):
            if make not in graph._kept:
                graph._kept[make] = make(graph)
    return graph._kept[make]


def search_nodes(nodes: Nodes, query: str, size: int | None, limit: int | None) -> Result:
    """What `Graph.search` and `Index.search` share."""
    rows = np.array(nodes.search(str(query), check_size(size, "limit", limit, 20)), np.int64)
    columns = {"followers": nodes.popularity[rows]}
    return Result(nodes=nodes, rows=rows, method="search", parameters={"query": query}, columns=columns)


def why_no_friends(graph: Graph, row: int) -> str:
    """A sentence on a node that has no edges."""
    return f"{graph.nodes.describe(row)} {graph.nodes.hidden_list(row) or 'has no friends in this graph'}"


def restricted(graph: Graph, rows: np.ndarray, edges: Adjacency, directed: bool) -> Graph:
    """The nodes at these ascending rows, joined by `edges`, with what is known about them."""
    position = np.full(graph.n_nodes, -1)
    position[rows] = np.arange(len(rows))
    inside = {name: position[members] for name, members in graph.truth.items()}
    truth = {name: frozen(members[members >= 0]) for name, members in inside.items() if members.max() >= 0}
    return replace(graph, nodes=graph.nodes.take(rows), following=edges, directed=directed, truth=truth, origin=None)


keep_released(Graph, restricted=restricted, why_no_friends=why_no_friends)
