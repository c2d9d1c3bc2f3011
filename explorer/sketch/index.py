"""The Index: signatures and band tables in flat arrays."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import numpy as np

from explorer.figures.community_map import CommunityMap
from explorer.figures.similarity_map import Drawing
from explorer.graph.adjacency import frozen
from explorer.graph.errors import InputError, check_count, plural
from explorer.graph.graph import Graph, check_graph, kept_with, search_nodes
from explorer.graph.ids import Id
from explorer.graph.nodes import Nodes, as_list
from explorer.graph.report import Report
from explorer.graph.results import Ranking, Result
from explorer.runtime import progress as progress_bars
from explorer.runtime.files import PathLike
from explorer.runtime.resources import in_bytes
from explorer.sketch import build, queries, storage
from explorer.sketch import coverage as covering
from explorer.sketch.bands import build_links, check_bands
from explorer.sketch.build import Settings, Sketches
from explorer.sketch.from_datasketch import WEIGHTED
from explorer.sketch.memory import MemoryEstimate
from explorer.sketch.merging import merge_sketches
from explorer.sketch.signatures import SCHEME
from explorer.sketch.similarity import Estimated, Exact


class Index:
    """Answers "whose followers are like these accounts'?" from MinHash signatures.

    Make one with `build`, `from_file`, `from_arrays`, `from_minhashes` or `open`. It never changes: methods that
    alter it return a new one. Accounts with no followers, or fewer than `min_followers`, take no room.

    >>> index = Index.from_arrays([0, 3, 6, 8], [1, 2, 3, 1, 2, 3, 8, 9])
    >>> index.expand([0]).ids
    (1,)
    """

    path: Path | None = None  # the file that it was opened from

    def __init__(
        self,
        sketches: Sketches,
        *,
        links: np.ndarray | None = None,
        graph: Graph | None = None,
        report: Report | None = None,
        progress: bool = True,
    ) -> None:
        self.sketches, self.graph = sketches, graph
        self.nodes, self.settings = sketches.nodes, sketches.settings
        self.signatures, self.counts_exact = frozen(sketches.signatures), frozen(sketches.counts_exact)
        self.hashes, self.bands, self.rows = self.settings.hashes, self.settings.bands, self.settings.rows
        self.report = report or (graph.report if graph else Report())
        if links is None:
            with progress_bars.steps("Building band tables", self.bands, show=progress) as advance:
                links = build_links(self.signatures, self.bands, self.rows, advance)
        self.links = links

    @classmethod
    def build(
        cls,
        graph: Graph,
        *,
        hashes: int = 1000,
        bands: int | None = None,
        rows: int | None = None,
        random_state: int = 0,
        min_followers: int = 1,
        sets: str = "followers",
        weighted: bool = False,
        progress: bool = True,
    ) -> Self:
        """Index a graph. `sets` is "followers", "following" or "both"; `bands` defaults to half of `hashes`.

        With `weighted`, similarity is Σ min / Σ max of the edge weights, by datasketch's weighted MinHash.
        """
        settings = Settings.checked(hashes, bands, rows, random_state, min_followers, sets)
        return cls(build.sketch_graph(check_graph(graph), settings, weighted, progress), graph=graph, progress=progress)

    @classmethod
    def from_arrays(
        cls,
        indptr: Any,
        members: Any,
        *,
        ids: Any = None,
        names: Any = None,
        hashes: int = 1000,
        bands: int | None = None,
        rows: int | None = None,
        random_state: int = 0,
        min_followers: int = 1,
        progress: bool = True,
    ) -> Self:
        """Account i, or ``ids[i]``, has the followers ``members[indptr[i]:indptr[i + 1]]``."""
        settings = Settings.checked(hashes, bands, rows, random_state, min_followers)
        return cls(build.sketch_arrays(indptr, members, ids, names, settings, progress), progress=progress)

    @classmethod
    def from_file(
        cls,
        source: Any,
        *,
        directed: bool | None = None,
        client: Any = None,
        hashes: int = 1000,
        bands: int | None = None,
        rows: int | None = None,
        random_state: int = 0,
        min_followers: int = 1,
        sets: str = "followers",
        out: PathLike | None = None,
        checkpoint: PathLike | None = None,
        memory: int | None = None,
        accounts: int | None = None,
        unique_rows: bool = False,
        progress: bool = True,
        **reading: Any,
    ) -> Self:
        """Stream edge files of any size into the signatures that `build` would give.

        `reading` are `read_graph`'s options.

        With `out` the index is saved there. An interrupted build resumes from `checkpoint` (by default, `out` plus
        ".partial"). With a dask.distributed `client`, workers sketch the parts. `memory` caps the index in bytes;
        `accounts` says how many to expect; `unique_rows` promises that no row repeats, making all counts exact.
        """
        from explorer.sketch.from_files import sketch_source
        from explorer.sketch.streaming import Limits

        settings = Settings.checked(hashes, bands, rows, random_state, min_followers, sets)
        if out is not None and not Path(out).expanduser().absolute().parent.is_dir():
            raise InputError(f"Cannot write {out}: its folder does not exist.")
        limits = Limits(
            memory and check_count("memory", memory), None if out is None else Path(out).expanduser(), accounts
        )
        checkpoint = f"{out}.partial" if checkpoint is None and out is not None else checkpoint
        running = {"client": client, "checkpoint": checkpoint, "unique_rows": unique_rows, "show": progress}
        sketches, report, saved = sketch_source(source, settings, limits, directed=directed, **running, **reading)
        index = cls(sketches, report=report, progress=progress)
        if out is not None:
            index.save(out)
        saved.remove()
        return index

    @classmethod
    def from_batches(cls, batches: Any, *, directed: bool = True, **options: Any) -> Self:
        """Like `from_file`, from (followers, accounts) pairs of arrays or from tables.

        An iterable, or a function for one.
        """
        from explorer.sketch.from_files import Batches

        return cls.from_file(Batches(batches), directed=directed, **options)

    @classmethod
    def from_minhashes(
        cls,
        minhashes: Any,
        *,
        ids: Any = None,
        names: Any = None,
        counts: Any = None,
        bands: int | None = None,
        rows: int | None = None,
    ) -> Self:
        """Index datasketch sketches, given as a dict by id or as a list. `counts` are true set sizes, if known."""
        return cls(build.sketch_minhashes(minhashes, ids, names, counts, bands, rows))

    @classmethod
    def open(cls, path: PathLike, *, graph: Graph | None = None, verify: bool = False) -> Self:
        """Map a saved index into memory. `graph` allows exact scores; `verify` reads it all and checks its sums."""
        sketches, links, report, known = storage.load_index(path, verify)
        if graph is not None:
            settings = sketches.settings
            if known["graph_fingerprint"] not in (None, check_graph(graph).fingerprint) or not _fits(sketches, graph):
                raise InputError(f"{path} was built from another graph. Open it without graph=, or build it again.")
            sizes = build.set_sizes(graph, settings.sets, settings.scheme == WEIGHTED)
            sketches = replace(sketches, everyone=replace(graph.nodes, popularity=sizes))
        index = cls(sketches, links=links, graph=graph, report=report)
        vars(index).update(known, path=Path(path).expanduser().absolute())
        return index

    def save(self, path: PathLike) -> None:
        """Write one file. A failed save leaves any earlier copy whole."""
        storage.save_index(self, path)

    @staticmethod
    def estimate_memory(
        accounts: Graph | int,
        *,
        hashes: int = 1000,
        bands: int | None = None,
        min_followers: int = 1,
        sets: str = "followers",
    ) -> MemoryEstimate:
        """The bytes that an index of this graph, or of this many accounts, would take."""
        settings = Settings.checked(hashes, bands, None, 0, min_followers, sets)
        if isinstance(accounts, Graph):
            accounts = int((build.set_sizes(accounts, sets, False) >= settings.min_followers).sum())
        return settings.estimate(check_count("accounts", accounts, 0))

    def with_bands(self, bands: int | None = None, *, rows: int | None = None) -> Self:
        """The same signatures under other band tables. Nothing is hashed again."""
        bands, rows = check_bands(self.hashes, bands, rows)
        if (bands, rows) == (self.bands, self.rows):
            return self
        settings = replace(self.settings, bands=bands, rows=rows)
        replace(settings.estimate(len(self)), hashes=0).require()
        other = type(self)(replace(self.sketches, settings=settings), graph=self.graph, report=self.report)
        vars(other).update({name: vars(self)[name] for name in ("audience", "graph_fingerprint") if name in vars(self)})
        return other

    def merge(self, other: "Index", *, disjoint: bool = False) -> Self:
        """The index of both indexes' follows. If no follow is in both, `disjoint` keeps the counts exact."""
        if not isinstance(other, Index):
            raise InputError(f"merge needs another Index, not {type(other).__name__}. For edges, use add().")
        return type(self)(merge_sketches(self.sketches, other.sketches, disjoint=disjoint), report=self.report)

    def add(self, edges: Any, *, disjoint: bool = False, **reading: Any) -> Self:
        """The index with these follows too, from a file, a table, a list of pairs or a Graph. New accounts join it."""
        return type(self)(
            merge_sketches(self.sketches, self._sketch_like(edges, reading), disjoint=disjoint), report=self.report
        )

    def refresh(self, edges: Any, **reading: Any) -> Self:
        """The index with every account in `edges` given just the followers there: the way to lose followers."""
        return type(self)(
            merge_sketches(self.sketches, self._sketch_like(edges, reading), replacing=True), report=self.report
        )

    def without(self, accounts: Any) -> Self:
        """The index without these accounts. They still count as others' followers."""
        counts = np.where(np.isin(np.arange(len(self)), self.account_rows(accounts, skip_empty=True)), 0, self.counts)
        rows = self.settings.kept_rows(counts)
        return type(self)(
            Sketches(self.nodes.take(rows), self.signatures[rows], self.counts_exact[rows], self.settings),
            report=self.report,
        )

    def _sketch_like(self, edges: Any, reading: dict[str, Any]) -> Sketches:
        from explorer.sketch.from_files import sketch_source
        from explorer.sketch.streaming import Limits

        if self.settings.scheme != SCHEME:
            raise InputError("This index holds datasketch signatures. Update those objects, and build it again.")
        settings = replace(self.settings, min_followers=1)
        if isinstance(edges, Graph):
            return build.sketch_graph(edges, settings, False, True)
        return sketch_source(
            edges, settings, Limits(), **{"directed": settings.directed, "bipartite": settings.bipartite, **reading}
        )[0]

    def __len__(self) -> int:
        return len(self.nodes)

    def __repr__(self) -> str:
        shape = f"{self.hashes:,} hashes in {self.bands:,} bands of {self.rows}"
        return f"<Index of {plural(len(self), 'account')}: {shape}, {in_bytes(self.nbytes)}>"

    @property
    def nbytes(self) -> int:
        return self.signatures.nbytes + self.links.nbytes + self.counts.nbytes + self.nodes.keys.nbytes + len(self)

    @property
    def counts(self) -> np.ndarray:
        """Each account's number of followers: exact where `counts_exact` says so, and estimated elsewhere."""
        return frozen(self.nodes.popularity)

    @property
    def everyone(self) -> Nodes:
        """The accounts together with those left out of the index, where they are known."""
        return self.nodes if self.sketches.everyone is None else self.sketches.everyone

    @cached_property
    def ids(self) -> tuple[Id, ...]:
        return tuple(self.nodes.ids_at(np.arange(len(self))))

    @cached_property
    def audience(self) -> float | None:
        """The estimated number of different followers of all accounts. None for a weighted index."""
        return None if self.settings.scheme == WEIGHTED else float(self.reach(np.arange(len(self)), False)[-1])

    @cached_property
    def graph_fingerprint(self) -> str | None:
        return self.graph.fingerprint if self.graph else None

    def search(self, query: str, *, limit: int = 20) -> Result:
        """Accounts whose name, handle or id matches, ignoring case and accents."""
        return search_nodes(self.everyone, query, limit)

    def jaccard(self, a: Any, b: Any, *, exact: bool = False) -> float:
        """The similarity of two accounts' followers. An account with none is similar to nothing, itself included."""
        first, second = self.account_rows([a], skip_empty=True), self.account_rows([b], skip_empty=True)
        return float(self.similarity(exact).between(first, second).sum())

    def coverage(self, ids: Any, *, exact: bool = False) -> float:
        """How many different followers these accounts have between them."""
        rows = np.sort(self.account_rows(ids, skip_empty=True))
        return float(self.reach(rows, exact)[-1]) if len(rows) else 0.0

    def expand(
        self,
        seeds: Any,
        size: int | None = None,
        *,
        method: str = "ms",
        threshold: float = 0.0,
        coverage: float | None = None,
        exclude: Any = (),
        exact: bool = False,
        search: str = "auto",
    ) -> Ranking:
        """The accounts that belong with the seeds, best first and without the seeds.

        "ms" scores an account by its mean Jaccard similarity to the seeds. "ac" adds one account at a time, scoring
        by mean similarity to the seeds and those added so far, so its scores need not fall.

        It stops at `size` accounts (100 if no other stop is given), at the first score below `threshold`, or once
        seeds and results reach `coverage`: a share of the whole audience or, above 1, a number of followers.
        `search` is "lsh" (buckets only), "scan" (every signature) or "auto" (buckets, topped up when they fall
        short). `exact` scores on the graph's own sets.
        """
        return queries.expand(self, seeds, size, method, threshold, coverage, exclude, exact, search)

    def cover(self, share: float, *, among: Any = None, exact: bool | None = None) -> Ranking:
        """The fewest accounts that reach this share of the audience, by greedy coverage; a score is followers added.

        With `among`, only those accounts are candidates and the audience is theirs. Exact if the graph is at hand.
        """
        return queries.cover(self, share, among, self.graph is not None if exact is None else exact)

    def community_map(
        self,
        seeds: Any,
        size: int | None = None,
        *,
        grouping: str = "walktrap",
        edge_threshold: float = 0.0,
        previous: CommunityMap | None = None,
        random_state: int = 0,
        **expand_options: Any,
    ) -> CommunityMap:
        """The seeds and their expansion, grouped by Walktrap or Leiden and laid out by ForceAtlas2.

        Other options are `expand`'s. `edge_threshold` hides weak edges and changes nothing else. With `previous`,
        accounts keep their places and groups their colours.
        """
        ranking = self.expand(seeds, size, **expand_options)
        return queries.map_of_expansion(self, ranking, Drawing(grouping, edge_threshold, previous, random_state))

    def similarity(self, exact: bool = False) -> Estimated | Exact:
        return self.exact_sets if exact else Estimated(self.signatures, self.hashes)

    def seed_rows(self, seeds: Any) -> np.ndarray:
        rows = self.account_rows(seeds, role="seed")
        return np.sort(rows) if len(rows) else self.nodes.seed_rows(())

    def account_rows(self, accounts: Any, *, role: str = "account", skip_empty: bool = False) -> np.ndarray:
        """Index rows. An account that was left out is an error that says why, unless it is empty and may be skipped."""
        try:
            rows = self.everyone.rows(as_list(accounts), role)
        except InputError as error:
            if self.sketches.everyone is not None or not str(error).startswith("Unknown"):
                raise
            least = self.settings.min_followers
            absent = f"fewer than {least:,} followers" if least > 1 else "no followers"
            raise InputError(f"{error} Accounts with {absent} are not in the index.") from None
        kept = self.indexed(rows)
        for row in np.setdiff1d(rows, self.kept[kept]) if len(kept) < len(rows) else ():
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

    def indexed(self, rows: np.ndarray) -> np.ndarray:
        """The index rows of these rows of `everyone`, without those that were left out."""
        if len(self.everyone) == len(self) or not len(rows):
            return rows
        at = np.minimum(self.kept.searchsorted(rows), len(self) - 1)
        return at[self.kept[at] == rows]

    @cached_property
    def kept(self) -> np.ndarray:
        """Each account's row in `everyone`, which is also its row in the graph."""
        if self.sketches.everyone is None:
            return np.arange(len(self))
        return _rows_in(self.everyone, self.nodes)

    @cached_property
    def exact_sets(self) -> Exact:
        if self.graph is None:
            raise InputError("Exact scores need the graph. Use Index.build(graph), or Index.open(path, graph=graph).")
        sets = self.settings.sets
        holders = build.sets_of(self.graph, {"followers": "following", "following": "followers"}.get(sets, sets))
        return Exact(build.sets_of(self.graph, sets), holders, self.kept, self.settings.scheme == WEIGHTED)

    def reach(self, rows: np.ndarray, exact: bool) -> np.ndarray:
        """The different followers of each prefix of these rows."""
        if exact:
            return covering.exact_reach(self.exact_sets, rows)
        if self.settings.scheme == WEIGHTED:
            raise InputError("Weighted signatures cannot estimate coverage. Pass exact=True, with the graph at hand.")
        return covering.estimated_reach(self.signatures, self.counts, rows)


def index_of(graph: Graph) -> Index:
    """The graph's index with the default settings, built on first use."""
    return kept_with(graph, Index.build)


def _rows_in(everyone: Nodes, some: Nodes) -> np.ndarray:
    return np.concatenate([everyone.locate(some.keys[: some.split], 0), everyone.locate(some.keys[some.split :], 1)])


def _fits(sketches: Sketches, graph: Graph) -> bool:
    """Whether the graph has these accounts, with the followers that were counted exactly."""
    rows = _rows_in(graph.nodes, sketches.nodes)
    sizes = build.set_sizes(graph, sketches.settings.sets, sketches.settings.scheme == WEIGHTED)
    return bool((rows >= 0).all() and (sizes[rows] == sketches.nodes.popularity)[sketches.counts_exact].all())
