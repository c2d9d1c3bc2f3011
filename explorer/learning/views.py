"""A view is one way to tell how alike two accounts are: by their links, or by one column of the node table."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from explorer.graph.adjacency import Adjacency, checked_rows
from explorer.graph.results import best_first
from explorer.learning.columns import Terms
from explorer.learning.embeddings import STEPS_TO_REDUCE, WIDTH, Links, centred, main_directions, smoothed, unit_rows
from explorer.runtime.arrays import frozen
from explorer.runtime.jit import kernel
from explorer.runtime.progress import Advance

if TYPE_CHECKING:
    from scipy.sparse import csr_array

LINK_KINDS = ("broad", "close")
COLUMN_KINDS = ("terms", "topics", "neighbours' topics")
STEPS_FOR_A_COLUMN = STEPS_TO_REDUCE + 1
_DOUBTFUL_SCORES = (4, 8)  # neighbours are not independent, so random values reach 3 now and then
_MOST_TERMS_EACH = 24  # an account's rarest are enough to match it on, and keep long texts quick


@dataclass(frozen=True, eq=False)
class DenseView:
    """`vectors` are unit rows, or zeros where nothing is known. `loadings` says what each term adds to a vector.

    `homophily` says, from 0 to 1, how sure it is that linked accounts are alike in the view's column.
    """

    kind: str
    vectors: np.ndarray
    column: str | None = None
    homophily: float = 1.0
    loadings: np.ndarray | None = None

    def of(self, accounts: np.ndarray) -> np.ndarray:
        return self.vectors.take(accounts, axis=0)

    @cached_property
    def is_known(self) -> np.ndarray:
        return np.count_nonzero(self.vectors, axis=1) > 0

    def cosines(self, accounts: np.ndarray, others: np.ndarray) -> np.ndarray:
        return self.of(accounts) @ self.of(others).T

    def summed_cosines(self, accounts: np.ndarray, others: np.ndarray) -> np.ndarray:
        return self.of(accounts) @ self.of(others).sum(axis=0)


@dataclass(frozen=True, eq=False)
class SparseView:
    """The terms themselves. It finds the few accounts that share a rare word, which a few dozen topics cannot."""

    kind: str
    matrix: "csr_array"
    column: str
    homophily: float
    terms: Terms  # all of them, where `matrix` has only each account's weightiest

    @cached_property
    def is_known(self) -> np.ndarray:
        return np.diff(self.matrix.indptr) > 0

    @cached_property
    def _rows(self) -> Adjacency:
        return Adjacency(frozen(self.matrix.indptr.astype(np.int64)), frozen(self.matrix.indices.astype(np.int32)))

    @cached_property
    def _holders(self) -> "csr_array":
        return self.matrix.T.tocsr()

    def cosines(self, accounts: np.ndarray, others: np.ndarray) -> np.ndarray:
        return self._products(accounts, others, np.arange(len(others)))

    def summed_cosines(self, accounts: np.ndarray, others: np.ndarray) -> np.ndarray:
        return self._products(accounts, others, np.zeros(len(others), np.int64))[:, 0]

    def _products(self, accounts: np.ndarray, others: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """With a column for each of `others`, or for their sum: `columns` says to which each is added."""
        starts, entries = self._rows.entries(others)
        used, places = np.unique(self._rows.indices[entries], return_inverse=True)
        theirs = np.zeros((len(used) + 1, columns.max(initial=0) + 1), np.float32)
        np.add.at(theirs, (places + 1, np.repeat(columns, np.diff(starts))), self.matrix.data[entries])
        place_of, products = np.zeros(self.matrix.shape[1], np.int32), np.zeros((len(accounts), theirs.shape[1]), "f4")
        place_of[used] = np.arange(1, len(used) + 1)
        rows, accounts = self._rows, checked_rows(accounts, self._rows.n_nodes)
        _add_products(rows.indptr, rows.indices, frozen(self.matrix.data), accounts, place_of, theirs, products)
        return products

    def sharing_rare_terms(self, accounts: np.ndarray, most: int) -> np.ndarray:
        """Up to about `most` accounts that have one of these accounts' terms, by the most telling terms first."""
        terms, times = np.unique(self.matrix[accounts].indices, return_counts=True)
        holders = self._holders.indptr[terms + 1] - self._holders.indptr[terms]
        order = best_first(times * times / holders)
        order = order[holders[order] <= most]
        return np.unique(self._holders[terms[order[holders[order].cumsum() <= most]]].indices)


View = DenseView | SparseView


@kernel
def _add_products(
    indptr: np.ndarray,
    terms: np.ndarray,
    weights: np.ndarray,
    accounts: np.ndarray,
    place_of: np.ndarray,
    theirs: np.ndarray,
    products: np.ndarray,
) -> None:
    """A term's row in `theirs` is `place_of` it, or 0 if it has none."""
    for at in range(len(accounts)):
        for entry in range(indptr[accounts[at]], indptr[accounts[at] + 1]):
            place = place_of[terms[entry]]
            if place > 0:
                for column in range(theirs.shape[1]):
                    products[at, column] += weights[entry] * theirs[place, column]


def views_of_column(name: str, read: Terms | np.ndarray, links: Links, advance: Advance) -> list[View]:
    """No view, if no two accounts have anything in common there."""
    matrix = read.matrix if isinstance(read, Terms) else read
    if not matrix.shape[1]:
        advance(STEPS_FOR_A_COLUMN)
        return []
    loadings = main_directions(matrix, advance)
    topics = centred(matrix @ loadings) if loadings.size else np.zeros((matrix.shape[0], WIDTH), np.float32)
    homophily = _homophily(topics, links)
    views: list[View] = [DenseView("topics", topics, name, homophily, loadings)]
    views.append(DenseView("neighbours' topics", smoothed(topics, links), name, homophily))
    if isinstance(read, Terms):
        views.append(SparseView("terms", _weightiest(read.matrix), name, homophily, read))
    advance(1)
    return views if topics.any() else []


def _homophily(topics: np.ndarray, links: Links) -> float:
    """By the standard score of the accounts' mean likeness to their neighbours, which is about 0 for random values."""
    likeness = np.einsum("ij,ij->i", topics, centred(unit_rows(links.spread(topics)))).astype(float)
    score = likeness.sum() / np.sqrt(max((likeness**2).sum(), 1e-12))
    return float(np.interp(score, _DOUBTFUL_SCORES, (0, 1)))


def _weightiest(matrix: "csr_array") -> "csr_array":
    lengths = np.diff(matrix.indptr)
    order = np.lexsort((-matrix.data, np.repeat(np.arange(len(lengths)), lengths)))
    short = matrix.copy()
    short.data[order[np.arange(len(order)) - np.repeat(matrix.indptr[:-1], lengths) >= _MOST_TERMS_EACH]] = 0
    short.eliminate_zeros()
    short.data /= np.repeat(np.sqrt(short.power(2).sum(axis=1)), np.diff(short.indptr))
    return short
