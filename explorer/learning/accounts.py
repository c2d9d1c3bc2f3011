"""The accounts that the learner chooses among, with their views. Each view is prepared once, when first needed."""

import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from explorer.graph.adjacency import Adjacency, offsets
from explorer.graph.nodes import Nodes
from explorer.learning.columns import read_column
from explorer.learning.embeddings import STEPS_TO_EMBED, Links, embed
from explorer.learning.views import STEPS_FOR_A_COLUMN, DenseView, View, views_of_column
from explorer.runtime import progress
from explorer.runtime.threads import one_blas_thread
from explorer.sketch.index_data import IndexData

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Made = TypeVar("Made")
_SAMPLE, _ACCOUNTS_A_STEP = 1024, 4096
_SLOTS_IN_ALL, _FEWEST_SLOTS, _MOST_SLOTS = 8_000_000, 16, 256  # read from the signatures
_of_indexes: "WeakKeyDictionary[IndexData, Accounts]" = WeakKeyDictionary()


class Accounts:
    """The learner numbers the accounts of `nodes` from 0. `rows` gives each one's row in the data, ascending.

    `link_counts` says how much the links can tell of each.
    """

    def __init__(self, nodes: Nodes, rows: np.ndarray, link_counts: np.ndarray, links: Callable[[], Links]) -> None:
        self.nodes, self.rows, self.link_counts, self._links = nodes, rows, link_counts, links
        self._prepared: dict[object, Any] = {}
        self._preparing = threading.RLock()

    def __reduce__(self) -> tuple[object, ...]:
        return Accounts, (self.nodes, self.rows, self.link_counts, self._links)

    def __len__(self) -> int:
        return len(self.rows)

    def numbers(self, rows: np.ndarray) -> np.ndarray:
        """The numbers of these rows of the data, without those that are not among the accounts."""
        if self.rows[-1] == len(self) - 1:
            return rows[rows < len(self)]
        at = np.minimum(self.rows.searchsorted(rows), len(self) - 1)
        return at[self.rows[at] == rows]

    def views(self, columns: Sequence[str] = ()) -> list[View]:
        """Those of the links, and then those of each column."""
        views = list(self._once("links", self._embed))
        for name in columns:
            views += self._once(("column", name), partial(self._read, name))
        return views

    def side_of(self, accounts: np.ndarray) -> range:
        """Everyone or, in a bipartite graph, those on the same side as these."""
        split = self.nodes.split
        return range(0 if (accounts < split).any() else split, len(self) if (accounts >= split).any() else split)

    def sample(self, side: range) -> np.ndarray:
        """Accounts drawn at random, always the same. They stand for the rest where there are too many to look at."""

        def draw() -> np.ndarray:
            return side.start + np.sort(np.random.default_rng(0).choice(len(side), min(_SAMPLE, len(side)), False))

        return self._once(side, draw)

    def cells(self, view: DenseView, side: range) -> Adjacency:
        """For each account of the sample, those that are nearer to it than to any other of the sample."""
        return self._once((view, side), partial(self._sort_into_cells, view, side))

    def _once(self, key: object, make: Callable[[], Made]) -> Made:
        if key not in self._prepared:
            with self._preparing, one_blas_thread():
                if key not in self._prepared:
                    self._prepared[key] = make()
        return self._prepared[key]

    def _embed(self) -> list[View]:
        with progress.steps("Preparing to learn from answers", STEPS_TO_EMBED + 1, unit="steps") as advance:
            links = self._links()
            advance(1)
            return [DenseView(kind, vectors) for kind, vectors in embed(links, advance).items()]

    def _read(self, name: str) -> list[View]:
        with progress.steps(f"Reading the column {name}", STEPS_FOR_A_COLUMN + 1, unit="steps") as advance:
            read = read_column(self.nodes, name)
            advance(1)
            return views_of_column(name, read, self._links(), advance)

    def _sort_into_cells(self, view: DenseView, side: range) -> Adjacency:
        centres, nearest = view.of(self.sample(side)).T.copy(), []
        with progress.steps("Sorting accounts by likeness", len(side), unit="accounts") as advance:
            for first in side[::_ACCOUNTS_A_STEP]:
                vectors = view.vectors[first : min(first + _ACCOUNTS_A_STEP, side.stop)]
                nearest.append((vectors @ centres).argmax(axis=1))
                advance(len(vectors))
        known = np.flatnonzero(view.is_known[side.start : side.stop])
        cell = np.concatenate(nearest)[known]
        members = side.start + known[np.argsort(cell, kind="stable")]
        return Adjacency(offsets(np.bincount(cell, minlength=centres.shape[1])), members)


def links_of_matrix(undirected: "csr_array", arcs: "csr_array | None" = None) -> Links:
    """An account counts as its own neighbour. With `arcs`, its followers and whom it follows are told apart."""
    from scipy.sparse import diags_array, hstack

    itself = diags_array((np.diff(undirected.indptr) > 0).astype(np.float32))
    profiles = undirected + itself if arcs is None else hstack([arcs.T + itself, arcs + itself])
    return Links(profiles.tocsr(), undirected.dot)


def accounts_of_index(index: IndexData) -> Accounts:
    if index not in _of_indexes:
        links = partial(_links_of_signatures, index.signatures)
        _of_indexes[index] = Accounts(index.nodes, index.graph_rows, index.counts, links)
    return _of_indexes[index]


def _links_of_signatures(signatures: np.ndarray) -> Links:
    """A slot of a signature is one follower drawn at random, so accounts that agree in a slot share that follower."""
    from scipy.sparse import csr_array

    n, width = signatures.shape
    slots = min(max(_SLOTS_IN_ALL // n, _FEWEST_SLOTS), _MOST_SLOTS, width)
    # Among very many accounts, 16-bit slots would agree mostly by chance. Two slots together do not.
    in_pairs = signatures.itemsize == 2 and n > 20_000 and width >= 2 * slots
    columns, is_shared, count = np.empty((n, slots), np.int32), np.empty((n, slots), bool), 0
    for slot in range(slots):
        progress.announce("Preparing to learn from answers")
        values = signatures[:, slot].astype(np.uint32)
        if in_pairs:
            values = values << 16 | signatures[:, slots + slot]
        _, follower, holders = np.unique(values, return_inverse=True, return_counts=True)
        columns[:, slot], is_shared[:, slot] = count + ((holders > 1).cumsum() - 1)[follower], holders[follower] > 1
        count += int((holders > 1).sum())
    entries = np.ones(int(is_shared.sum()), np.float32), columns[is_shared], offsets(is_shared.sum(axis=1))
    return links_of_audiences(csr_array(entries, (n, count)))


def links_of_audiences(audiences: "csr_array") -> Links:
    """`audiences` has a row for each account, and a column for each follower."""
    return Links(audiences, partial(_through_followers, audiences))


def _through_followers(profiles: "csr_array", vectors: np.ndarray) -> np.ndarray:
    """Each follower passes on the mean of the other accounts that they follow."""
    others = np.maximum(np.bincount(profiles.indices, minlength=profiles.shape[1]) - 1, 1).astype(np.float32)[:, None]
    return profiles @ (profiles.T @ vectors / others) - (profiles.power(2) @ (1 / others)) * vectors
