"""Signatures from datasketch: a user's own MinHash objects, and weighted MinHash of weighted edges."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from explorer.errors import InputError
from explorer.graph.adjacency import Adjacency
from explorer.runtime import resources
from explorer.runtime.progress import Advance
from explorer.sketch.signatures import EMPTY, WEIGHTED

if TYPE_CHECKING:
    from datasketch import MinHash

_ENTRIES_AT_ONCE = 20_000_000


class Scheme(NamedTuple):
    """What two sketches must share to be compared."""

    name: str
    seed: int
    hashes: int


def scheme_of(sketch: "MinHash") -> Scheme:
    if not hasattr(sketch, "hashvalues") or not hasattr(sketch, "seed"):
        raise InputError(
            f"Expected datasketch MinHash, LeanMinHash or WeightedMinHash objects, not {type(sketch).__name__}."
        )
    name = WEIGHTED if sketch.hashvalues.ndim == 2 else f"datasketch-{getattr(sketch, 'scheme', 'legacy')}"
    return Scheme(name, int(sketch.seed), len(sketch.hashvalues))


def as_signature(sketch: "MinHash") -> np.ndarray:
    values = sketch.hashvalues
    if values.ndim == 2:  # (member, level) pairs
        pairs = values.astype(np.int64).view(np.uint64)
        folded = (pairs[:, 0] * np.uint64(0x9E3779B97F4A7C15) + pairs[:, 1]) * np.uint64(0xBF58476D1CE4E5B9)
        return (folded >> np.uint64(33)).astype(np.uint32)
    if sketch.is_empty():
        return np.full(len(values), EMPTY, np.uint32)
    if getattr(sketch, "scheme", None) == "affine64":
        # A float keeps the order, which unions need, and the leading bits wherever they stand.
        return values.astype(np.float32).view(np.uint32)
    return values.astype(np.uint32)


def stack_sketches(ids: Sequence[Any], sketches: Sequence[Any]) -> tuple[np.ndarray, np.ndarray]:
    """Signatures and estimated set sizes. A weighted sketch does not tell its size, so that is 1."""
    first = scheme_of(sketches[0])
    for node, sketch in zip(ids, sketches, strict=True):
        if scheme_of(sketch) != first:
            raise InputError(
                f"The sketch of {node!r} has scheme, seed and length {tuple(scheme_of(sketch))}, "
                f"but the first has {tuple(first)}. Make them all with the same settings."
            )
    if first.name == WEIGHTED:
        sizes = [1] * len(sketches)
    else:
        sizes = [0 if each.is_empty() else max(round(each.count()), 1) for each in sketches]
    return np.stack([as_signature(sketch) for sketch in sketches]), np.array(sizes, np.int64)


def weighted_signatures(
    sets: Adjacency, rows: np.ndarray, hashes: int, random_state: int, advance: Advance
) -> np.ndarray:
    """Ioffe's weighted MinHash, whose slots agree with probability Σ min(a, b) / Σ max(a, b)."""
    from datasketch import WeightedMinHashGenerator
    from scipy.sparse import csr_matrix

    matrix = csr_matrix(sets.matrix(weighted=True))[rows]
    matrix.eliminate_zeros()
    matrix = matrix[:, np.unique(matrix.indices)]
    needed = 24 * hashes * matrix.shape[1]
    if needed > (free := resources.available_memory()):
        raise InputError(
            f"Weighted MinHash needs {resources.in_bytes(needed)} for {matrix.shape[1]:,} followers at "
            f"{hashes} hashes. "
            f"Use hashes={max(int(0.9 * hashes * free / needed), 1)} or fewer, or weighted=False."
        )
    generator = WeightedMinHashGenerator(matrix.shape[1], hashes, random_state)
    signatures = np.empty((len(rows), hashes), np.uint32)
    start = 0
    while start < len(rows):
        stop = int(np.searchsorted(matrix.indptr, int(matrix.indptr[start]) + _ENTRIES_AT_ONCE // hashes, "right")) - 1
        stop = max(stop, start + 1)
        signatures[start:stop] = [as_signature(sketch) for sketch in generator.minhash_many(matrix[start:stop])]
        advance(int(matrix.indptr[stop] - matrix.indptr[start]))
        start = stop
    return signatures
