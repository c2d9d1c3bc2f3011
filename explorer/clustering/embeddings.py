"""Coordinates for k-means: the l1-graph method and the paper's three baselines.

Each gives a function from k to a matrix with a row for each node.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from explorer.clustering.features import Features, hop_features, walk_features
from explorer.clustering.sparse_codes import sparse_codes
from explorer.errors import check_count, check_range
from explorer.graph.graph import Graph
from explorer.runtime import progress

_MOST_FOR_SCIPY = 2500  # its solver is the quicker, but holds the GIL, so that nothing can stop it
_TELEPORT = 0.05
_ABOVE_SINGULAR = 1.01  # D + W is singular for a bipartite graph


class Task(NamedTuple):
    graph: Graph
    sample: np.ndarray
    most_k: int
    random_state: int


Embed = Callable[[int], np.ndarray]


def chung_weights(arcs: np.ndarray) -> np.ndarray:
    """(ΠP + PᵀΠ)/2, whose normalised Laplacian is Chung's.

    A small teleport makes the stationary distribution Π exist.
    """
    n, leaving = len(arcs), arcs.sum(axis=1, keepdims=True)
    walk = np.where(leaving > 0, (1 - _TELEPORT) * arcs / np.maximum(leaving, 1e-300) + _TELEPORT / n, 1 / n)
    flow = np.linalg.solve(np.eye(n) - walk.T + 1, np.ones(n))[:, None] * walk
    return n * (flow + flow.T) / 2


def regularised_eigenproblem(
    weights: np.ndarray, kernel: np.ndarray, count: int, gamma: float
) -> tuple[np.ndarray, np.ndarray]:
    """The `count` best of: minimise αᵀ(KLK + γK)α, given αᵀKDKα = 1 and αᵀKD1 = 0 (equations 3 and 5).

    Gives α, and the function's values f = Kα on the sample. In terms of f the problem is an ordinary symmetric one.
    """
    from scipy.linalg import eigh, inv

    degrees = weights.sum(axis=1)
    is_large = len(weights) > _MOST_FOR_SCIPY
    roots, inverse = np.sqrt(degrees), np.linalg.inv(kernel) if is_large else inv(kernel)
    cost = (np.diag(degrees) - weights + gamma * inverse) / np.outer(roots, roots)
    constant = roots / np.linalg.norm(roots)
    pull = cost @ constant
    # Project the constant out, then make it too costly to be picked.
    cost += np.outer(constant, constant) * (constant @ pull + 2 * np.abs(cost).sum(axis=1).max())
    cost -= np.outer(pull, constant) + np.outer(constant, pull)
    vectors = np.linalg.eigh(cost)[1][:, :count] if is_large else eigh(cost, subset_by_index=(0, count - 1))[1]
    values = vectors * np.sqrt(degrees.sum()) / roots[:, None]
    return inverse @ values, values


def _features(task: Task, width: float | None) -> Features:
    if width is None:
        return walk_features(task.graph.undirected, task.sample)
    return hop_features(task.graph.undirected, task.sample, check_range("width", width, 0, 1000, ends=False))


def _unit_rows(constant: np.ndarray, values: np.ndarray) -> np.ndarray:
    rows = np.column_stack([constant, values]).astype(np.float32)
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-30)


def l1_graph(
    task: Task,
    *,
    neighbours: int = 40,
    sparsity: float = 0.02,
    ridge: float = 0.3,
    regularisation: float = 0.1,
    width: float | None = None,
) -> Embed:
    """Regularised spectral clustering on the l1-graph of the sample.

    The paper defines no feature vector; ours is `walk_features` or, given a `width`, a Gaussian of hop distances.
    `sparsity` is the lasso's penalty; `ridge` keeps twins from coding only each other; `regularisation` is γ.
    The kernel must be positive definite, so it is (D + W)/2. A directed graph gets Chung's Laplacian of the codes,
    which count double along an arc.
    """
    features = _features(task, width)
    codes = sparse_codes(
        features,
        task.sample,
        check_count("neighbours", neighbours),
        check_range("sparsity", sparsity, 0, 1),
        check_range("ridge", ridge, 0, 1000),
    )
    del features
    progress.announce("Solving the eigenproblem")
    arcs = codes[task.sample].toarray().astype(float)
    if task.graph.directed:
        arcs *= 1 + task.graph.following.among(task.sample).matrix().toarray()
    weights = chung_weights(arcs) if task.graph.directed else (arcs + arcs.T) / 2
    weights += 0.1 * max(weights.sum(axis=1).mean(), 1e-9) / len(weights)  # no sampled node is left without ties
    kernel = (_ABOVE_SINGULAR * np.diag(weights.sum(axis=1)) + weights) / 2
    gamma = check_range("regularisation", regularisation, 0, 1e6)
    coefficients, values = regularised_eigenproblem(weights, kernel, max(task.most_k - 1, 1), gamma)
    flat = codes @ np.linalg.solve(kernel, np.ones(len(kernel)))
    flat[task.sample] = 1

    def embed(k: int) -> np.ndarray:
        extended = codes @ coefficients[:, : k - 1].astype(np.float32)  # equation 4
        extended[task.sample] = values[:, : k - 1]
        return _unit_rows(flat, extended)

    return embed


def gaussian(task: Task, *, regularisation: float = 3.0, width: float = 1.0) -> Embed:
    """The same with W = exp(-d²/2σ²) of the hop distance d, and σ = `width`."""
    features = _features(task, width)
    weights = features.table[features.levels[task.sample]]
    spectrum, vectors = np.linalg.eigh(weights)
    kernel = (vectors * np.maximum(spectrum, 1e-3)) @ vectors.T  # a Gaussian of hops is not positive definite by itself
    gamma = check_range("regularisation", regularisation, 0, 1e6)
    coefficients, _ = regularised_eigenproblem(weights, kernel, max(task.most_k - 1, 1), gamma)
    coefficients = np.column_stack([np.linalg.solve(kernel, np.ones(len(kernel))), coefficients])
    sound = vectors[:, spectrum > 0.05 * spectrum.mean()]
    extended = _project(features, sound @ (sound.T @ coefficients))
    return lambda k: _unit_rows(extended[:, 0], extended[:, 1:k])


def plain_k_means(task: Task, *, width: float | None = None) -> Embed:
    """The feature vectors themselves, on the sample's leading principal directions."""
    features = _features(task, width)
    points = _project(features, np.linalg.svd(features.of(task.sample))[2][:100].T)
    return lambda k: points


def spectral(task: Task) -> Embed:
    """Ng, Jordan and Weiss's: the leading eigenvectors of the whole graph's normalised adjacency."""
    from scipy.sparse import diags_array
    from scipy.sparse.linalg import LinearOperator, eigsh

    progress.announce("Solving the eigenproblem")
    scale = diags_array(task.graph.undirected.degrees() ** -0.5)
    matrix, n = scale @ task.graph.undirected.matrix() @ scale, task.graph.n_nodes
    if n <= max(300, task.most_k + 1):
        spectrum, vectors = np.linalg.eigh(matrix.toarray())
    else:

        def times(vector: np.ndarray) -> np.ndarray:
            progress.announce("Solving the eigenproblem")  # a chance to stop
            return matrix @ vector

        spectrum, vectors = eigsh(
            LinearOperator(matrix.shape, times, dtype=float),
            task.most_k,
            which="LA",
            tol=1e-4,
            v0=np.random.default_rng(task.random_state).random(n),
        )
    vectors = vectors[:, np.argsort(-spectrum)]
    return lambda k: _unit_rows(vectors[:, 0], vectors[:, 1:k])


def _project(features: Features, onto: np.ndarray) -> np.ndarray:
    onto = onto.astype(np.float32)
    return np.concatenate(
        [features.of(slice(first, first + 4096)) @ onto for first in range(0, len(features.levels), 4096)]
    )
