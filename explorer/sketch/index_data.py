"""The plain value that an `Index` holds, and the bookkeeping between ids, its own rows and the graph's."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from explorer.errors import InputError, UnknownNode, plural
from explorer.graph.adjacency import checked_rows
from explorer.graph.graph import WEIGHTS_IGNORED, Graph, weights_ignored
from explorer.graph.nodes import Nodes
from explorer.graph.report import Report
from explorer.graph.types import Id, NodeRefs
from explorer.runtime import progress as progress_bars
from explorer.runtime.arrays import frozen
from explorer.runtime.mapped import Mapped
from explorer.sketch import compact
from explorer.sketch import coverage as covering
from explorer.sketch.bands import build_links
from explorer.sketch.settings import Sketches, set_sizes, sets_of
from explorer.sketch.signatures import WEIGHTED
from explorer.sketch.similarity import Estimated, Exact

WITHOUT_WEIGHTS = f"{WEIGHTS_IGNORED}: an index uses them only if it is built with weighted=True."


class Stored(NamedTuple):
    """What an index file records that would be slow, or impossible without the graph, to work out again."""

    audience: float | None
    graph_fingerprint: str | None
    path: Path | None = None
    mapped: Mapped | None = None


class IndexData:
    """Accounts with too few followers have no row. `everyone` still knows them, where the source did."""

    def __init__(
        self,
        sketches: Sketches,
        *,
        links: np.ndarray | None = None,
        graph: Graph | None = None,
        report: Report | None = None,
        progress: bool = True,
        stored: Stored | None = None,
    ) -> None:
        self._sketches = sketches
        self.graph = graph
        self.nodes = sketches.nodes
        self.settings = settings = sketches.settings
        self._signatures = frozen(sketches.signatures)
        self.counts_exact = frozen(sketches.counts_exact)
        self.hashes, self.bands, self.rows = settings.hashes, settings.bands, settings.rows
        self.report = report or (Report() if graph is None else graph.report)
        has_weights = bool(self.report.settings.get("weight") if graph is None else weights_ignored(graph))
        if has_weights and settings.scheme != WEIGHTED and WITHOUT_WEIGHTS not in self.report.decisions:
            self.report = replace(self.report, decisions=[*self.report.decisions, WITHOUT_WEIGHTS])  # it is saved too
        self.stored = stored
        self._audiences: dict[tuple[int, int, bool], float] = {}
        self.path = stored.path if stored else None
        if links is None:
            with progress_bars.steps("Building band tables", self.bands, show=progress) as advance:
                links = build_links(self.signatures, self.bands, self.rows, advance)
        self._links = links

    def __reduce__(self) -> tuple[object, ...]:
        stored = self.stored and self.stored._replace(mapped=None)
        return _again, (self.sketches, self.links, self.graph, self.report, stored)

    def _check_file(self) -> None:
        if self.stored and self.stored.mapped:
            self.stored.mapped.check()

    @property
    def sketches(self) -> Sketches:
        """The accounts and their signatures."""
        self._check_file()
        return self._sketches

    @property
    def signatures(self) -> np.ndarray:
        """A row for each of `ids`."""
        self._check_file()
        return self._signatures

    @property
    def links(self) -> np.ndarray:
        """The band tables."""
        self._check_file()
        return self._links

    def __len__(self) -> int:
        return len(self.nodes)

    @property
    def nbytes(self) -> int:
        """The memory that the index takes, in bytes."""
        return self._signatures.nbytes + self._links.nbytes + self.counts.nbytes + self.nodes.keys.nbytes + len(self)

    @property
    def is_compact(self) -> bool:
        """Whether it was made by `compact`, and so only answers queries."""
        return compact.is_compact(self._signatures)

    @property
    def counts(self) -> np.ndarray:
        """Each account's number of followers: exact where `counts_exact` says so, and estimated elsewhere."""
        return frozen(self.nodes.popularity)

    @property
    def everyone(self) -> Nodes:
        """The accounts together with those left out of the index, where they are known."""
        return self.nodes if self._sketches.everyone is None else self._sketches.everyone

    @cached_property
    def ids(self) -> tuple[Id, ...]:
        """The ids of the accounts that have a signature, ascending."""
        return tuple(self.nodes.ids_at(np.arange(len(self))))

    @cached_property
    def audience(self) -> float | None:
        """The estimated number of different followers of all accounts. None for a weighted index."""
        if self.stored:
            return self.stored.audience
        return None if self.settings.scheme == WEIGHTED else float(self.reach(np.arange(len(self)), exact=False)[-1])

    def audience_of(self, seeds: np.ndarray, exact: bool = False) -> float:
        """Everyone whom accounts like these could reach. In a bipartite graph, only the opposite side."""
        split = self.nodes.split
        start, stop = 0 if (seeds < split).any() else split, len(self) if (seeds >= split).any() else split
        if stop - start == len(self) and self.audience and not exact:
            return self.audience
        if (start, stop, exact) not in self._audiences:
            self._audiences[start, stop, exact] = float(self.reach(np.arange(start, stop), exact)[-1])
        return self._audiences[start, stop, exact]

    @cached_property
    def graph_fingerprint(self) -> str | None:
        """The `Graph.fingerprint` of the graph that it was built from, if there was one."""
        if self.stored:
            return self.stored.graph_fingerprint
        return None if self.graph is None else self.graph.fingerprint

    @property
    def weight_notes(self) -> list[str]:
        """The note for every answer of an index that went without its data's weights."""
        return (
            [WITHOUT_WEIGHTS] if self.settings.scheme != WEIGHTED and WITHOUT_WEIGHTS in self.report.decisions else []
        )

    def similarity(self, exact: bool = False) -> Estimated | Exact:
        """What compares rows, by their signatures or by their sets."""
        return self.exact_sets if exact else Estimated(self.signatures, self.hashes)

    def seed_rows(self, seeds: NodeRefs) -> np.ndarray:
        """The index rows of at least one seed, ascending."""
        rows = self.account_rows(seeds, role="seed")
        return np.sort(rows) if len(rows) else self.nodes.seed_rows(())

    def account_rows(self, accounts: NodeRefs, *, role: str = "account", skip_empty: bool = False) -> np.ndarray:
        """Index rows. One that was left out is an error that says why, unless empty ones are skipped."""
        try:
            rows = self.everyone.rows(accounts, role)
        except UnknownNode as error:
            if self._sketches.everyone is not None:
                raise
            least = self.settings.min_followers
            absent = f"fewer than {least:,} followers" if least > 1 else "no followers"
            raise UnknownNode(f"{error} Accounts with {absent} are not in the index.") from None
        kept = self.index_rows(rows)
        if len(kept) == len(rows):
            return kept
        for row in np.setdiff1d(rows, self.graph_rows[kept]):
            who, count = self.everyone.describe(row), self.everyone.popularity[row]
            if count:
                raise InputError(
                    f"{who} has {plural(count, 'follower')}, below this index's min_followers of "
                    f"{self.settings.min_followers:,}. Pick another account, or build the index with a lower one."
                )
            if not skip_empty:
                lack = "follows nobody" if self.settings.sets == "following" else "has no followers"
                raise InputError(f"{who} {lack}, so no account is similar to it. Pick another {role}.")
        return kept

    def index_rows(self, rows: np.ndarray) -> np.ndarray:
        """The index rows of these rows of `everyone`, without those that were left out."""
        if len(self.everyone) == len(self) or not len(rows):
            return rows
        at = np.minimum(self.graph_rows.searchsorted(rows), len(self) - 1)
        return at[self.graph_rows[at] == rows]

    @cached_property
    def graph_rows(self) -> np.ndarray:
        """Each account's row in `everyone`, which is also its row in the graph."""
        if self._sketches.everyone is None:
            return np.arange(len(self))
        return _rows_in(self.everyone, self.nodes)

    @cached_property
    def exact_sets(self) -> Exact:
        """The graph's own sets, by index row."""
        if self.graph is None:
            raise InputError("Exact scores need the graph. Use Index.build(graph), or Index.open(path, graph=graph).")
        sets = self.settings.sets
        holders = sets_of(self.graph, {"followers": "following", "following": "followers"}.get(sets, sets))
        return Exact(sets_of(self.graph, sets), holders, self.graph_rows, self.settings.scheme == WEIGHTED)

    def reach(self, rows: np.ndarray, exact: bool) -> np.ndarray:
        """The different followers of each prefix of these rows."""
        rows = checked_rows(rows, len(self))
        if exact:
            return covering.exact_reach(self.exact_sets, rows)
        if self.settings.scheme == WEIGHTED:
            raise InputError("Weighted signatures cannot estimate coverage. Pass exact=True, with the graph at hand.")
        return covering.estimated_reach(self.signatures, self.counts, rows)


def _again(
    sketches: Sketches,
    links: np.ndarray,
    graph: Graph | None,
    report: Report,
    stored: Stored | None,
) -> IndexData:
    return IndexData(sketches, links=frozen(links), graph=graph, report=report, stored=stored)


def _rows_in(everyone: Nodes, some: Nodes) -> np.ndarray:
    return np.concatenate([everyone.locate(some.keys[: some.split], 0), everyone.locate(some.keys[some.split :], 1)])


def fits(sketches: Sketches, graph: Graph) -> bool:
    """Whether the graph has these accounts, with the followers that were counted exactly."""
    rows = _rows_in(graph.nodes, sketches.nodes)
    sizes = set_sizes(graph, sketches.settings.sets, sketches.settings.scheme == WEIGHTED)
    return bool((rows >= 0).all() and (sizes[rows] == sketches.nodes.popularity)[sketches.counts_exact].all())
