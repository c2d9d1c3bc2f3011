"""Embeddings: a short vector for each account, alike where their links are. The work is linear in the links."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from explorer.runtime.progress import Advance

if TYPE_CHECKING:
    from scipy.sparse import csr_array

WIDTH = 48
_SPARE = 8  # more directions are followed than kept, so that the kept ones converge sooner
_ITERATIONS = 4
STEPS_TO_REDUCE = _ITERATIONS + 1
STEPS_TO_EMBED = STEPS_TO_REDUCE + 2


class Links(NamedTuple):
    """What embeddings are made from.

    `profiles` has a row for each account and a column for each thing that accounts can share, such as a follower.
    `spread` gives each account the weighted sum of its neighbours' vectors.
    """

    profiles: "csr_array"
    spread: Callable[[np.ndarray], np.ndarray]


def unit_rows(vectors: np.ndarray) -> np.ndarray:
    lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
    return (vectors / np.maximum(lengths, 1e-20)[:, None]).astype(np.float32, copy=False)


def centred(vectors: np.ndarray) -> np.ndarray:
    """Unit rows, less what all have in common. Rows of zeros, about which nothing is known, stay so."""
    is_known = vectors.any(axis=1)
    offsets = vectors - vectors.sum(axis=0, dtype=float).astype(np.float32) / max(int(is_known.sum()), 1)
    is_known &= np.abs(offsets).max(axis=1) > 1e-4 * np.abs(vectors).max(axis=1)  # or only rounding is left
    offsets[~is_known] = 0
    return unit_rows(offsets)


def tf_idf(counts: "csr_array") -> "csr_array":
    """Unit rows, in which a column that few rows have counts for more."""
    weighted = counts.astype(np.float32)
    holders = np.bincount(weighted.indices, minlength=weighted.shape[1])
    weighted.data *= (np.log((1 + weighted.shape[0]) / (1 + holders)) + 1).astype(np.float32)[weighted.indices]
    lengths = np.sqrt(weighted.power(2).sum(axis=1))
    weighted.data /= np.repeat(np.maximum(lengths, 1e-20), np.diff(weighted.indptr))
    return weighted


def main_directions(matrix: "csr_array | np.ndarray", advance: Advance) -> np.ndarray:
    """The leading right singular vectors, as columns, by randomised subspace iteration."""
    directions = matrix.T @ _noise(matrix.shape[0], WIDTH + _SPARE)
    for _ in range(_ITERATIONS):
        directions = matrix.T @ (matrix @ _orthonormal(directions))
        advance(1)
    directions = _orthonormal(directions)
    projected = matrix @ directions
    rotation = np.linalg.eigh((projected.T @ projected).astype(float))[1][:, ::-1]
    advance(1)
    return directions @ rotation[:, :WIDTH].astype(np.float32)


def smoothed(vectors: np.ndarray, links: Links) -> np.ndarray:
    """Each account's vector, twice averaged with the direction of its neighbours'."""
    for _ in range(2):
        vectors = centred(vectors + unit_rows(links.spread(vectors)))
    return vectors


def embed(links: Links, advance: Advance) -> dict[str, np.ndarray]:
    """Two embeddings: "broad" holds the data's few large divisions, and "close" tells any two small groups apart."""
    profiles = tf_idf(links.profiles)
    broad = smoothed(_padded(centred(profiles @ main_directions(profiles, advance))), links)
    advance(1)
    # Random vectors that have been averaged over the same neighbours are alike, however many groups there are.
    close = links.profiles @ _noise(links.profiles.shape[1], WIDTH)
    close /= np.maximum(links.profiles.sum(axis=1), 1e-20)[:, None]
    strength = np.maximum(links.spread(np.ones((len(close), 1), np.float32)), 1e-20)
    for _ in range(2):
        close = 0.3 * close + 0.7 * links.spread(close) / strength
    advance(1)
    return {"broad": broad, "close": centred(close)}


def _padded(vectors: np.ndarray) -> np.ndarray:
    return vectors if vectors.shape[1] else np.zeros((len(vectors), 1), np.float32)


def _noise(rows: int, columns: int) -> np.ndarray:
    """Always the same, so that what is prepared for one query serves all."""
    return np.random.default_rng(0).standard_normal((rows, columns), np.float32)


def _orthonormal(columns: np.ndarray) -> np.ndarray:
    """A basis of the same span. It is narrower if the columns are not independent."""
    squares, axes = np.linalg.eigh((columns.T @ columns).astype(float))
    kept = squares > 1e-6 * squares.max(initial=0)
    return columns @ (axes[:, kept] / np.sqrt(squares[kept])).astype(np.float32)
