import tracemalloc

import networkx as nx
import numpy as np
import pytest
from scipy.linalg import eigh, null_space
from scipy.special import logsumexp
from scipy.stats import poisson
from sklearn.linear_model import Lasso

import explorer as ex
from explorer.clustering.block_models import Model, likelihood
from explorer.clustering.embeddings import Task, chung_weights, l1_graph, regularised_eigenproblem
from explorer.clustering.features import hop_features, walk_features
from explorer.clustering.methods import TITLES
from explorer.clustering.sparse_codes import nonnegative_lasso, sparse_codes
from tests.helpers import as_networkx


def groups_of(found):
    return [set(found.group(number).ids) for number in range(found.n_groups)]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("method", TITLES)
def test_every_method_finds_planted_groups(method, directed):
    planted = nx.planted_partition_graph(4, 40, 0.5, 0.01, seed=1, directed=directed)
    found = ex.partition(ex.read_graph(planted, communities="block"), method, sample=80)
    assert found.nmi > 0.95
    assert found.modularity == pytest.approx(nx.community.modularity(planted, groups_of(found)))


@pytest.mark.parametrize("method", ["l1", "gaussian", "spectral", "kmeans", "leiden", "louvain", "walktrap"])
def test_disconnected_graphs(method):
    graph = nx.disjoint_union_all([nx.cycle_graph(4), nx.cycle_graph(3), nx.empty_graph(1)])
    assert groups_of(ex.partition(ex.read_graph(graph), method)) == [{0, 1, 2, 3}, {4, 5, 6}, {7}]


@pytest.mark.parametrize(
    "edges", [[(1, 2)], [(1, 1)], [(at, -at) for at in range(1, 200)]], ids=["edge", "no edge", "dust"]
)
def test_the_smallest_graphs(edges):
    assert ex.partition(ex.read_graph(edges)).n_groups == len(edges)


def test_k_is_chosen_from_the_curve_and_can_be_changed(karate):
    found = ex.partition(karate)
    assert (found.k, found.modularity) == max(found.curve, key=lambda point: point[1])
    assert found.with_k(2).n_groups == 2
    assert found.modularity == pytest.approx(nx.community.modularity(as_networkx(karate), groups_of(found)))
    for options, message in (
        ({"k": 11, "sample": 10}, "k = 11 is above the sample size of 10"),
        ({"k": 3, "method": "leiden"}, "its own number"),
    ):
        with pytest.raises(ex.InputError, match=message):
            ex.partition(karate, **options)


def test_no_dense_matrix_of_all_nodes():
    graph = ex.read_graph(nx.ring_of_cliques(4000, 5))
    ex.partition(ex.datasets.karate(), k=2)
    tracemalloc.start()
    ex.partition(graph, k=5, sample=100)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < graph.n_nodes**2 / 4


def test_the_lasso_against_scikit_learn():
    random = np.random.default_rng(0)
    atoms, target = random.random((60, 12)) ** 4, random.random(60) / 5
    expected = Lasso(0.02 / 60, positive=True, fit_intercept=False, tol=1e-10).fit(atoms, target).coef_
    assert nonnegative_lasso(np.float32(atoms.T @ atoms), np.float32(atoms.T @ target), 0.02) == pytest.approx(
        expected, abs=2e-3
    )


def test_the_eigenproblem_as_the_paper_writes_it(karate):
    weights = karate.following.matrix().toarray()
    degrees = np.diag(weights.sum(axis=1))
    kernel = (1.01 * degrees + weights) / 2
    allowed = null_space((kernel @ degrees @ np.ones(34))[None])
    cost, norm = kernel @ (degrees - weights) @ kernel + 0.1 * kernel, kernel @ degrees @ kernel
    expected = allowed @ eigh(allowed.T @ cost @ allowed, allowed.T @ norm @ allowed)[1][:, :3]
    ours, _ = regularised_eigenproblem(weights, kernel, 3, 0.1)
    assert np.abs(ours / np.linalg.norm(ours, axis=0)) == pytest.approx(
        np.abs(expected / np.linalg.norm(expected, axis=0)), abs=1e-7
    )


def test_chungs_laplacian_against_networkx():
    graph = nx.gnp_random_graph(15, 0.2, seed=1, directed=True)
    weights = chung_weights(nx.to_numpy_array(graph))
    scale = weights.sum(axis=1) ** -0.5
    assert np.eye(15) - weights * np.outer(scale, scale) == pytest.approx(
        nx.directed_laplacian_matrix(graph, walk_type="pagerank", alpha=0.95)
    )


def test_hops_against_networkx():
    other = nx.connected_watts_strogatz_graph(100, 4, 0.1, seed=1)
    assert (
        hop_features(ex.read_graph(other).following, np.arange(70)).levels == nx.floyd_warshall_numpy(other)[:, :70]
    ).all()


def test_the_global_block_models_on_lfr():
    graph = ex.datasets.lfr(0.3)
    f1 = ex.evaluate.f1_trials(graph, ["gsbm", "gdcbm"]).groupby("method").f1.mean()
    assert f1["gdcbm"] == pytest.approx(0.997, abs=0.03)  # the paper's Table II
    assert 0.8 < f1["gsbm"] < f1["gdcbm"]  # without degree correction, nodes of low degree are split off


@pytest.mark.parametrize(
    ("name", "k", "least"),
    [("karate", None, 0.40), ("dolphins", None, 0.49), ("ca-hepph", 46, 0.55), ("wiki-vote", None, 0.2)],
)
def test_modularity_on_real_graphs(real, name, k, least):
    assert ex.partition(real(name).largest_component(), k=k).modularity >= least


def test_l1_takes_chungs_laplacian_of_a_directed_graph():
    """With no regularisation, the coordinates are that Laplacian's eigenvectors, as networkx makes it."""
    graph = ex.read_graph(nx.planted_partition_graph(3, 15, 0.4, 0.05, seed=1, directed=True))
    everyone = np.arange(45)
    codes = sparse_codes(walk_features(graph.undirected, everyone), everyone, 40, 0.02, 0.3).toarray()
    arcs = nx.DiGraph(codes.astype(float) * (1 + graph.to_scipy().toarray()))
    walk = nx.google_matrix(arcs, alpha=0.95)
    flow = np.array(list(nx.pagerank(arcs, alpha=0.95, tol=1e-12, max_iter=1000).values()))[:, None] * walk
    weights = flow + flow.T + 0.1 * 2 / 45**2
    degrees = np.diag(weights.sum(axis=1))
    expected = eigh(degrees - weights, degrees)[1][:, 1:3] * np.sqrt(degrees.sum())
    ours = l1_graph(Task(graph, everyone, 3, 0), regularisation=0)(3)
    assert np.abs(ours[:, 1:] / ours[:, :1]) == pytest.approx(np.abs(expected), abs=1e-3)


def test_equation_4_extends_by_the_coefficients(karate):
    """A node outside the sample gets f(x) = Σ α_i k(x, x_i), where Kα is f on the sample and k is the node's code."""
    sample, others = np.arange(0, 34, 2), np.arange(1, 34, 2)
    codes = sparse_codes(walk_features(karate.undirected, sample), sample, 40, 0.02, 0.3).toarray().astype(float)
    weights = (codes[sample] + codes[sample].T) / 2
    weights += 0.1 * weights.sum() / len(sample) ** 2
    kernel = (1.01 * np.diag(weights.sum(axis=1)) + weights) / 2
    ours = l1_graph(Task(karate, sample, 3, 0))(3)
    expected = codes[others] @ np.linalg.solve(kernel, ours[sample] / ours[sample, :1])
    assert ours[others] == pytest.approx(expected / np.linalg.norm(expected, axis=1, keepdims=True), abs=1e-4)


def test_gdcbm_against_the_generative_model_integrated_numerically(karate):
    edges, degrees = karate.to_scipy().toarray(), karate.undirected.degrees().astype(float)
    activity, pairs = degrees / degrees.mean(), np.triu(np.ones((34, 34), bool), 1)

    def evidence(among):
        rates = np.linspace(1e-6, 3, 6000)
        joint = poisson.logpmf(edges[among], np.outer(rates, np.outer(activity, activity)[among])).sum(axis=1) - rates
        return logsumexp(joint)

    gaps = []
    for size in (4, 9, 17):
        groups = np.arange(34) // size
        together = np.equal.outer(groups, groups)
        model = Model(True, 34.0, 78.0, (degrees**2).sum(), 2.0)
        ours = likelihood(model, edges[pairs & together].sum(), (np.bincount(groups, degrees) ** 2).sum())
        gaps.append(ours - evidence(pairs & together) - evidence(pairs & ~together))
    assert gaps == pytest.approx([gaps[0]] * 3, abs=1e-3)  # the score leaves out a constant
