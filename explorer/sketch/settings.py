"""How an index is made, and the signatures that come of it."""

from dataclasses import dataclass, replace

import numpy as np

from explorer.errors import InputError, check_choice, check_count
from explorer.graph.adjacency import Adjacency, offsets
from explorer.graph.graph import Graph
from explorer.graph.nodes import Nodes
from explorer.sketch.bands import check_bands
from explorer.sketch.compact import MOST_BANDS, MOST_HASHES
from explorer.sketch.memory import MemoryEstimate
from explorer.sketch.signatures import SCHEME, check_hashing

SETS = ("followers", "following", "both")


class NoAccounts(InputError):
    """None has enough followers. `most` is how many the largest has."""

    most = 0


@dataclass(frozen=True)
class Settings:
    """How an index was made. Two indexes can merge only if their sets and hashing agree."""

    hashes: int
    bands: int
    rows: int
    random_state: int = 0
    min_followers: int = 1
    sets: str = "followers"
    scheme: str = SCHEME
    directed: bool = True
    bipartite: bool = False

    @classmethod
    def checked(
        cls,
        hashes: int,
        bands: int | None,
        rows: int | None,
        random_state: int,
        min_followers: int,
        sets: str = "followers",
    ) -> "Settings":
        hashes, random_state = check_hashing(hashes, random_state)
        least = max(check_count("min_followers", min_followers, 0), 1)
        return cls(hashes, *check_bands(hashes, bands, rows), random_state, least, check_choice("sets", sets, SETS))

    def estimate(self, accounts: int) -> MemoryEstimate:
        return MemoryEstimate(accounts, self.hashes, self.bands)

    def compacted(self) -> "Settings":
        """Those of the compact index."""
        hashes = min(self.hashes, MOST_HASHES)
        rows = min(self.rows, hashes)
        return replace(self, hashes=hashes, bands=min(self.bands, MOST_BANDS, hashes // rows), rows=rows)

    def kept_rows(self, sizes: np.ndarray) -> np.ndarray:
        rows = np.flatnonzero(sizes >= self.min_followers)
        if not len(rows):
            error = NoAccounts(
                f"No account has {self.min_followers:,} or more followers (the most is {sizes.max(initial=0):,}). "
                "Lower min_followers, or check the direction of the edges."
            )
            error.most = int(sizes.max(initial=0))
            raise error
        return rows


@dataclass(frozen=True)
class Sketches:
    """An index before its band tables. ``nodes.popularity`` holds the follower counts."""

    nodes: Nodes
    signatures: np.ndarray
    counts_exact: np.ndarray
    settings: Settings
    everyone: Nodes | None = None  # with the accounts that were left out, where those are known


def sets_of(graph: Graph, sets: str) -> Adjacency:
    return graph.followers if sets == "followers" else graph.following if sets == "following" else graph.undirected


def set_sizes(graph: Graph, sets: str, weighted: bool) -> np.ndarray:
    members = sets_of(graph, sets)
    if not weighted:
        return members.degrees()
    if members.weights is None:
        raise InputError("weighted=True needs a graph with weights. Name their column with read_graph(weight=...).")
    return np.diff(offsets(members.weights > 0)[members.indptr])
