"""The l1-graph: each node written as a sparse, non-negative mix of sampled nodes."""

from typing import TYPE_CHECKING

import numpy as np

from explorer.clustering.features import Features
from explorer.runtime import progress
from explorer.runtime.jit import kernel
from explorer.runtime.threads import in_order

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_BLOCK = 1024


@kernel
def nonnegative_lasso(gram: np.ndarray, likeness: np.ndarray, penalty: float) -> np.ndarray:
    """Minimise |x - B·c|²/2 + penalty·Σc over c >= 0 by coordinate descent, given BᵀB and Bᵀx.

    There is one such problem for every node, so a library call for each would cost more than the solving.
    """
    code, slope = np.zeros(len(likeness), np.float32), likeness - np.float32(penalty)
    for _ in range(100):
        largest = 0.0
        for i in range(len(code)):
            step = max(slope[i] / gram[i, i], -code[i])
            if step != 0:
                code[i] += step
                for j in range(len(code)):
                    slope[j] -= step * gram[i, j]
                largest = max(largest, abs(step))
        if largest < 3e-4:
            break
    return code


@kernel
def _code_block(
    likeness: np.ndarray, gram: np.ndarray, own: np.ndarray, count: int, penalty: float
) -> tuple[np.ndarray, np.ndarray]:
    """For each row of `likeness`: its `count` most similar sampled nodes but for `own`, and its code over those."""
    chosen, codes = np.zeros((len(likeness), count), np.int32), np.zeros((len(likeness), count), np.float32)
    among, best = np.empty((count, count), np.float32), np.empty(count, np.float32)
    for row in range(len(likeness)):
        near = chosen[row]
        best[:] = -1
        for other, value in enumerate(likeness[row]):
            if value > best[-1] and other != own[row]:
                at = count - 1
                while at and best[at - 1] < value:
                    best[at], near[at] = best[at - 1], near[at - 1]
                    at -= 1
                best[at], near[at] = value, other
        for i in range(count):
            for j in range(count):
                among[i, j] = gram[near[i], near[j]]
        codes[row] = nonnegative_lasso(among, best, penalty)
    return chosen, codes


def sparse_codes(features: Features, sample: np.ndarray, neighbours: int, penalty: float, ridge: float) -> "csr_array":
    """A sparse (nodes, sample) matrix. Each node is coded over its most similar sampled nodes, itself left out."""
    from scipy.sparse import csr_array, vstack

    dictionary, levels = features.of(sample), features.levels
    gram, count = dictionary @ dictionary.T, max(min(neighbours, len(sample) - 1), 1)
    np.fill_diagonal(gram, 1 + ridge)
    own = np.full(len(levels), -1)
    own[sample] = np.arange(len(sample))

    def code(first: int) -> csr_array:
        block = slice(first, first + _BLOCK)
        chosen, codes = _code_block(features.of(block) @ dictionary.T, gram, own[block], count, penalty)
        matrix = csr_array(
            (codes.ravel(), chosen.ravel(), np.arange(len(codes) + 1) * count), (len(codes), len(sample))
        )
        matrix.eliminate_zeros()
        return matrix

    blocks = []
    with progress.steps("Coding nodes", len(levels)) as advance:
        for matrix in in_order(code, range(0, len(levels), _BLOCK)):
            blocks.append(matrix)
            advance(matrix.shape[0])
    return vstack(blocks, "csr")
