"""`partition`, and modularity against k."""

import inspect
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from explorer.clustering import embeddings
from explorer.clustering.block_models import block_model_groups
from explorer.clustering.by_igraph import Found, find_communities
from explorer.clustering.by_k_means import KMeansModel, default_ks
from explorer.clustering.result import Partition, Remake
from explorer.errors import InputError, check_choice, check_count, check_parameters, check_range
from explorer.figures.curves import Curves
from explorer.figures.grouping import by_falling_size, groups_after
from explorer.figures.provenance import source_line
from explorer.graph.graph import Graph, check_graph, check_weighted, weights_ignored
from explorer.measures.modularity import modularity_of
from explorer.runtime import progress
from explorer.runtime.stopping import stoppable

TITLES = {
    "l1": "l1-graph",
    "gaussian": "Gaussian kernel",
    "spectral": "Spectral",
    "kmeans": "k-means",
    "leiden": "Leiden",
    "louvain": "Louvain",
    "walktrap": "Walktrap",
    "gsbm": "gSBM",
    "gdcbm": "gDCBM",
}
EMBEDDINGS: dict[str, Callable[..., embeddings.Embed]] = {
    "l1": embeddings.l1_graph,
    "gaussian": embeddings.gaussian,
    "spectral": embeddings.spectral,
    "kmeans": embeddings.plain_k_means,
}
TAKES_K = (*EMBEDDINGS, "walktrap")
TAKES_WEIGHTS = ("leiden", "louvain", "walktrap")
_MOST_FOR_WALKTRAP = 50_000  # nodes; its memory grows with their square


def partition(
    graph: Graph,
    method: str = "l1",
    *,
    k: int | None = None,
    sample: int = 800,
    random_state: int = 0,
    weighted: bool = False,
    **parameters: Any,
) -> Partition:
    """Put every node in one group.

    Parameters
    ----------
    graph
        The graph.
    method
        "l1" is regularised spectral clustering on the l1-graph of a sample; "kmeans", "spectral" and "gaussian" are
        that paper's baselines. "leiden", "louvain" and "walktrap" are igraph's. "gsbm" and "gdcbm" fit the block
        models.
    k
        The number of groups, for the first four and "walktrap". By default, the one of highest modularity.
    sample
        How many nodes the first four learn from.
    random_state
        Fixes any random choices.
    weighted
        Use the edges' weights, in "leiden", "louvain" or "walktrap" and in the modularity. Two arcs between a pair
        are added up. Without it, the result's notes say that weights were ignored.
    **parameters
        The method's own. An unknown one is an error that lists them.

    Returns
    -------
    Partition
        The groups, with their modularity.

    References
    ----------
    Huang and others, *ℓ1-Graph Based Community Detection in Online Social Networks*.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.partition(ex.datasets.karate()).modularity > 0.4
    True
    """
    method, graph = check_choice("method", method, TITLES), check_graph(graph)
    k, random_state = None if k is None else check_count("k", k), check_count("random_state", random_state, 0)
    function: Any = EMBEDDINGS.get(method) or (block_model_groups if method in ("gsbm", "gdcbm") else _by_igraph)
    known = [name for name, each in inspect.signature(function).parameters.items() if each.kind is each.KEYWORD_ONLY]
    check_parameters(method, parameters, known)
    if k is not None and method not in TAKES_K:
        raise InputError(
            f"{method} chooses its own number of groups. Leave k out, or use one of: {', '.join(TAKES_K)}."
        )
    if check_weighted(graph, weighted) and method not in TAKES_WEIGHTS:
        raise InputError(f"{method} cannot use weights. These can: {', '.join(TAKES_WEIGHTS)}.")
    about = {**parameters, "random_state": random_state, **({"weighted": True} if weighted else {})}
    mend = "; weighted=True uses them" if method in TAKES_WEIGHTS else "; Leiden, Louvain and Walktrap can use them"
    ignored = () if weighted else weights_ignored(graph, mend)

    afresh = partial(
        partition, graph, method, sample=sample, random_state=random_state, weighted=weighted, **parameters
    )

    def result(groups: np.ndarray, k: int | None = None, notes: tuple[str, ...] = (), **more: Any) -> Partition:
        columns, rows = {"group": by_falling_size(groups)}, np.arange(graph.n_nodes)
        return Partition(
            nodes=graph.nodes,
            rows=rows,
            method=method,
            parameters=about | {"k": k},
            columns=columns,
            graph=graph,
            notes=(*notes, *ignored),
            **more,
        )

    if method in ("gsbm", "gdcbm"):
        return result(
            stoppable(
                f"Running {TITLES[method]}",
                partial(block_model_groups, graph, method == "gdcbm", random_state, **parameters),
            )
        )
    if method in ("leiden", "louvain"):
        return result(_by_igraph(graph, method, random_state, weighted, **parameters).numbers)
    if method == "walktrap":
        merges, best_count = _by_igraph(graph, method, random_state, weighted, **parameters)

        def cut(k: int) -> Partition:
            if k > graph.n_nodes:
                raise InputError(f"k = {k:,} is above the {graph.n_nodes:,} nodes. Lower it.")
            k = max(k, graph.n_nodes - len(merges))  # it never joins components
            return result(groups_after(merges, graph.n_nodes, k), k, remake=Remake(afresh, cut))

        return cut(k or best_count)

    sample = graph.n_nodes if method == "spectral" else check_count("sample", sample, 2)
    about["sample"] = sample
    model = stoppable(
        f"Running {TITLES[method]}", partial(KMeansModel, graph, function, sample, k, random_state, **parameters)
    )
    curve = {} if k else _curve(graph, model)

    def at(k: int) -> Partition:
        model.check(k)
        if k > model.most_k > 0:
            return afresh(k=k)
        return result(model.groups(k), k, curve=tuple(curve.items()), remake=Remake(afresh, at), notes=model.notes)

    return at(k or (max(curve, key=curve.__getitem__) if max(curve.values()) > 0 else 1))


def _curve(graph: Graph, model: KMeansModel) -> dict[int, float]:
    """Modularity at rising k, until it has been clearly below the best for a while."""
    curve: dict[int, float] = {}
    ks = default_ks(model.most_k)
    with progress.steps("Choosing k", len(ks)) as advance:
        for k in ks:
            curve[k] = modularity_of(graph.following, model.groups(k))
            advance(1)
            if k >= 12 and max(list(curve.values())[-3:]) < 0.9 * max(curve.values()):
                break
    return curve


def _by_igraph(
    graph: Graph, method: str, random_state: int, weighted: bool, *, resolution: float = 1.0, steps: int = 4
) -> Found:
    if method == "walktrap" and graph.n_nodes > _MOST_FOR_WALKTRAP:
        raise InputError(f"Walktrap would need many gigabytes for {graph.n_nodes:,} nodes. Use 'leiden' or 'l1'.")
    progress.announce(f"Running {TITLES[method]}")
    resolution = check_range("resolution", resolution, 0, 1e6)
    edges = graph.following.symmetric(summed=True) if weighted and graph.directed else graph.undirected
    options = {"steps": check_count("steps", steps)} if method == "walktrap" else {"resolution": resolution}
    return find_communities(edges if weighted else edges._replace(weights=None), method, random_state, **options)


def modularity_line(found: Partition, ks: Sequence[int]) -> tuple[list[int], list[float]]:
    """A partition's modularity at these k; level, for a method that chooses its own."""
    line = []
    with progress.steps(f"Modularity curve of {TITLES[found.method]}", len(ks)) as advance:
        for k in ks:
            line.append((found.with_k(k) if found.remake else found).modularity)
            advance(1)
    return list(ks), line


def modularity_curves(
    graph: Graph,
    methods: Sequence[str] = ("l1", "gaussian", "spectral", "kmeans", "leiden"),
    *,
    ks: Sequence[int] | None = None,
    **options: Any,
) -> Curves:
    """Modularity against the number of groups, for several methods.

    Parameters
    ----------
    graph
        The graph.
    methods
        Names for `partition`.
    ks
        The numbers of groups to try.
    **options
        Those of `partition`.

    Returns
    -------
    Curves
        A line for each method.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.modularity_curves(ex.datasets.karate(), ["l1", "leiden"], ks=[2, 3, 4]).save("modularity.svg")
    """
    ks = list(ks or default_ks(min(graph.n_nodes // 3, options.get("sample", 800))))
    found = (partition(graph, method, k=max(ks) if method in TAKES_K else None, **options) for method in methods)
    lines = {TITLES[each.method]: modularity_line(each, ks) for each in found}
    return Curves("Modularity against k", ("k", "Modularity"), lines, source=source_line(graph.nodes, graph))
