"""The whole network: clustering beside scikit-learn, paths beside igraph, and recommendations beside networkx."""

import heapq
import warnings
from collections import Counter
from itertools import chain

import igraph
import networkx as nx
import numpy as np
from scipy.sparse import csr_matrix
from sklearn.cluster import SpectralClustering

import explorer as ex
from benchmarks.common import data_folder, heading, in_new_process, ratio, seconds
from explorer.network.small_leaders import by_paths


def clustering() -> None:
    for name, target in (("karate", 0.40), ("dolphins", 0.49)):
        found = ex.partition(ex.datasets.load(name))
        ratio(f"l1-graph modularity on {name}", found.modularity, f"k = {found.k}", at_least=target)
    graph, k = ex.datasets.load("ca-hepph").largest_component(), 46
    ours, peer = (
        seconds(lambda: ex.partition(graph, k=k), 3),
        SpectralClustering(k, affinity="precomputed", random_state=0),
    )
    with warnings.catch_warnings(action="ignore"):
        theirs = seconds(lambda: peer.fit(csr_matrix(graph.undirected.matrix())), 1, warm=False)
    others = (
        f"our plain k-means {ex.partition(graph, 'kmeans', k=k).modularity:.3f}, "
        f"scikit-learn {ex.modularity(graph, peer.labels_):.3f}, Leiden {ex.partition(graph, 'leiden').modularity:.3f}"
    )
    ratio("l1-graph modularity on ca-hepph, k = 46", ex.partition(graph, k=k).modularity, others, at_least=0.55)
    ratio(
        "... speed over scikit-learn's spectral clustering",
        theirs / ours,
        f"{ours:.2f} s against {theirs:.1f} s",
        at_least=3,
    )
    peak, taken, score = in_new_process(
        "import time, explorer as ex; from benchmarks.common import peak_memory; start = time.perf_counter()\n"
        "found = ex.partition(ex.datasets.load('com-dblp')); print(peak_memory(), "
        "time.perf_counter() - start, found.modularity)"
    )
    ratio("l1-graph on com-dblp, choosing k: peak GB", peak / 1e9, f"{taken:.0f} s, modularity {score:.3f}", at_most=4)


def radius() -> None:
    graph = ex.datasets.load("musae-facebook-pages")
    ours, theirs = seconds(lambda: ex.radius(graph)), seconds(graph.to_igraph().eccentricity, 1, warm=False)
    detail = f"{ours:.3f} s and {ex.radius(graph).searches} searches against {theirs:.0f} s"
    ratio("Radius: speed over igraph's eccentricities", theirs / ours, detail, at_least=50)


def by_networkx(graph: nx.Graph) -> None:
    for user, friends in graph.adjacency():
        counts = Counter(chain.from_iterable(graph[friend] for friend in friends))
        best = heapq.nsmallest(
            5, ((-n, other) for other, n in counts.items() if other != user and other not in friends)
        )
        for _, other in best:
            nx.common_neighbors(graph, user, other)


def recommendations() -> None:
    graph = ex.datasets.load("com-dblp")
    other = nx.from_pandas_edgelist(graph.edge_frame())
    ours, theirs = seconds(lambda: ex.recommend_all(graph), 3), seconds(lambda: by_networkx(other), 1, warm=False)
    ratio(
        "All-user recommendations: speed over networkx",
        theirs / ours,
        f"{ours:.2f} s against {theirs:.0f} s",
        at_least=30,
    )
    star = ex.read_graph(np.column_stack([np.zeros(graph.n_nodes, int), 1 + np.arange(graph.n_nodes)]))
    ratio("... a star of as many nodes: time over com-dblp", seconds(lambda: ex.recommend_all(star), 3) / ours, "")
    print(
        "Nearest-50 communities and their leaders for all of com-dblp: "
        f"{seconds(lambda: ex.nearest_all(graph), 1, warm=False):.0f} s"
    )


def small_betweenness() -> None:
    """Why `nearest_all` counts shortest paths itself: its graphs have at most 50 nodes, and there is one a user."""
    graph = ex.datasets.load("com-dblp")
    small = [graph.undirected.among(np.sort(ex.detect(graph, [user], "nearest").rows)) for user in graph.ids[::150]]
    edge_lists = [(each.n_nodes, np.column_stack(each.each_edge(False)[:2]).tolist()) for each in small]

    def by_igraph() -> None:
        for n_nodes, edges in edge_lists:
            other = igraph.Graph(n_nodes, edges)
            other.closeness()
            other.betweenness()

    def by_kernel() -> None:
        for each in small:
            by_paths(each.indptr, each.indices, np.zeros(each.n_nodes), np.zeros(each.n_nodes))

    ours, theirs = seconds(by_kernel) / len(small), seconds(by_igraph) / len(small)
    detail = f"{ours * 1e6:.0f} against {theirs * 1e6:.0f} µs a community"
    ratio("Closeness and betweenness of the nearest 50: speed over igraph", theirs / ours, detail)


if __name__ == "__main__":
    data_folder()
    heading("The whole network")
    clustering()
    radius()
    recommendations()
    small_betweenness()
