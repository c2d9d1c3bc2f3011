"""The Index: signatures and band tables in flat arrays."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, Unpack

import numpy as np

from explorer.errors import InputError, check_count, plural
from explorer.figures.community_map import CommunityMap
from explorer.figures.similarity_map import MapOptions
from explorer.graph.graph import Graph, check_graph, kept_with, search_nodes
from explorer.graph.nodes import Nodes
from explorer.graph.report import Report
from explorer.graph.results import Ranking, Result
from explorer.graph.types import Batch, Column, GraphSource, Id, Integers, NodeRef, NodeRefs, PathLike
from explorer.io.options import Reading, TableReading
from explorer.runtime.arrays import frozen
from explorer.runtime.files import as_path, check_not_stored_work
from explorer.runtime.released import keep_released, moved_to
from explorer.runtime.resources import available_memory, in_bytes
from explorer.sketch import compact as compacting
from explorer.sketch.bands import check_bands
from explorer.sketch.building import in_memory
from explorer.sketch.building.merging import merge_sketches
from explorer.sketch.building.streamed.compact_build import build_compact
from explorer.sketch.building.streamed.from_files import Batches, open_job
from explorer.sketch.building.streamed.streaming import Limits, Run
from explorer.sketch.index_data import IndexData, Stored
from explorer.sketch.memory import MemoryEstimate, TooLarge
from explorer.sketch.querying import queries
from explorer.sketch.settings import Settings, Sketches, set_sizes
from explorer.sketch.signatures import SCHEME, WEIGHTED, check_sets
from explorer.sketch.stored import index_file
from explorer.sketch.stored.pairing import graph_as_indexed

if TYPE_CHECKING:
    from distributed import Client


class Index:
    """Answers "whose followers are like these accounts'?" from MinHash signatures.

    Make one with `build`, `from_file`, `from_arrays`, `from_minhashes` or `open`. It never changes: methods that alter
    it return a new one. Accounts with no followers, or fewer than `min_followers`, take no room.

    References
    ----------
    Chamberlain, Levy-Kramer and others, *Real-Time Community Detection in Large Social Networks on a Laptop*.

    Examples
    --------
    >>> import explorer as ex
    >>> index = ex.Index.from_arrays([0, 3, 6, 8], [1, 2, 3, 1, 2, 3, 8, 9])
    >>> index.expand([0]).ids
    (1,)
    """

    def __init__(self, sketches: Sketches, **parts: Any) -> None:
        self.data = IndexData(sketches, **parts)

    @property
    def ids(self) -> tuple[Id, ...]:
        """The ids of the accounts that have a signature, ascending."""
        return self.data.ids

    @property
    def nodes(self) -> Nodes:
        """Those accounts, with their names and attributes."""
        return self.data.nodes

    @property
    def signatures(self) -> np.ndarray:
        """A row for each of `ids`."""
        return self.data.signatures

    @property
    def counts(self) -> np.ndarray:
        """Each account's number of followers: exact where `counts_exact` says so, and estimated elsewhere."""
        return self.data.counts

    @property
    def counts_exact(self) -> np.ndarray:
        """Whether each of `counts` is exact."""
        return self.data.counts_exact

    @property
    def audience(self) -> float | None:
        """The estimated number of different followers of all accounts. None for a weighted index."""
        return self.data.audience

    @property
    def hashes(self) -> int:
        """The length of a signature."""
        return self.data.hashes

    @property
    def bands(self) -> int:
        """The number of band tables."""
        return self.data.bands

    @property
    def rows(self) -> int:
        """The number of hashes in each band."""
        return self.data.rows

    @property
    def settings(self) -> Settings:
        """All that it was built with."""
        return self.data.settings

    @property
    def is_compact(self) -> bool:
        """Whether it was made by `compact`, and so only answers queries."""
        return self.data.is_compact

    @property
    def nbytes(self) -> int:
        """The memory that the index takes, in bytes."""
        return self.data.nbytes

    @property
    def path(self) -> Path | None:
        """The file that it was opened from."""
        return self.data.path

    @property
    def graph(self) -> Graph | None:
        """The graph that it was built from, or None if that is not at hand."""
        return self.data.graph

    @property
    def graph_fingerprint(self) -> str | None:
        """The `Graph.fingerprint` of the graph that it was built from, if there was one."""
        return self.data.graph_fingerprint

    @property
    def report(self) -> Report:
        """What was decided and dropped in reading the edges."""
        return self.data.report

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
        """Index a graph that is in memory.

        Parameters
        ----------
        graph
            The graph.
        hashes
            The length of a signature. An estimate of a similarity J is off by about √(J(1 - J)/hashes).
        bands
            The number of band tables; by default, half of `hashes`.
        rows
            The hashes in each band; 2 by default. More rows retrieve fewer, closer accounts.
        random_state
            Fixes any random choices.
        min_followers
            Smaller accounts are left out, but still count as followers.
        sets
            What an account is known by: its "followers", those it is "following", or "both".
        weighted
            Make similarity Σ min / Σ max of the edge weights, by datasketch's weighted MinHash.
        progress
            Whether long steps show a bar.

        Returns
        -------
        Index
            An index that keeps the graph, and so can also give exact scores.

        Examples
        --------
        >>> import explorer as ex
        >>> len(ex.Index.build(ex.datasets.karate(), hashes=200))
        34
        """
        settings = Settings.checked(hashes, bands, rows, random_state, min_followers, sets)
        return cls(
            in_memory.sketch_graph(check_graph(graph), settings, weighted, progress), graph=graph, progress=progress
        )

    @classmethod
    def from_arrays(
        cls,
        indptr: Integers,
        members: Integers,
        *,
        ids: Column | None = None,
        names: Column | None = None,
        hashes: int = 1000,
        bands: int | None = None,
        rows: int | None = None,
        random_state: int = 0,
        min_followers: int = 1,
        progress: bool = True,
    ) -> Self:
        """Index sets of whole numbers that are given in CSR form.

        Parameters
        ----------
        indptr
            Set i is ``members[indptr[i]:indptr[i + 1]]``.
        members
            The members of all sets, as whole numbers.
        ids
            An id for each account. By default they are numbered from 0.
        names
            A name for each account.
        hashes
            The length of a signature. An estimate of a similarity J is off by about √(J(1 - J)/hashes).
        bands
            The number of band tables; by default, half of `hashes`.
        rows
            The hashes in each band; 2 by default. More rows retrieve fewer, closer accounts.
        random_state
            Fixes any random choices.
        min_followers
            Smaller accounts are left out, but still count as followers.
        progress
            Whether long steps show a bar.

        Returns
        -------
        Index
            An index without a graph.

        Examples
        --------
        >>> import explorer as ex
        >>> index = ex.Index.from_arrays([0, 2, 4], [7, 8, 7, 8], ids=["ann", "bo"])
        >>> index.jaccard("ann", "bo")
        1.0
        """
        settings = Settings.checked(hashes, bands, rows, random_state, min_followers)
        return cls(
            in_memory.sketch_arrays(*check_sets(indptr, members), ids, names, settings, progress), progress=progress
        )

    @classmethod
    def from_file(
        cls,
        source: GraphSource | Batches,
        *,
        directed: bool | None = None,
        client: "Client | None" = None,
        hashes: int = 1000,
        bands: int | None = None,
        rows: int | None = None,
        random_state: int = 0,
        min_followers: int = 1,
        sets: str = "followers",
        compact: bool = False,
        out: PathLike | None = None,
        checkpoint: PathLike | None = None,
        memory: int | None = None,
        accounts: int | None = None,
        unique_rows: bool = False,
        progress: bool = True,
        **reading: Unpack[TableReading],
    ) -> Self:
        """Stream edge files of any size into the signatures that `build` would give.

        Parameters
        ----------
        source
            A file, folder, glob or archive of edges.
        directed
            Whether ``u, v`` means that u follows v. A file that does not say is undirected.
        client
            A dask.distributed client, whose workers then sketch the parts.
        hashes
            The length of a signature. An estimate of a similarity J is off by about √(J(1 - J)/hashes).
        bands
            The number of band tables; by default, half of `hashes`.
        rows
            The hashes in each band; 2 by default. More rows retrieve fewer, closer accounts.
        random_state
            Fixes any random choices.
        min_followers
            Smaller accounts are left out, but still count as followers.
        sets
            What an account is known by: its "followers", those it is "following", or "both".
        compact
            Make the index that `compact` would give, without the full one on the way. It goes over the data several
            times and, with `out`, is built on disk.
        out
            Where to save the index.
        checkpoint
            The file from which an interrupted build resumes. By default it is `out` plus ".partial".
        memory
            The most bytes that the index may take. A compact build makes as many passes as it needs to stay within it.
        accounts
            How many accounts to expect, so that a lack of room shows at once.
        unique_rows
            A promise that no row repeats, which makes all follower counts exact.
        progress
            Whether long steps show a bar.
        **reading
            Options of `read_graph`, such as `separator`.

        Returns
        -------
        Index
            An index without a graph.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.datasets.karate().edge_frame().to_csv("edges.csv", index=False)
        >>> len(ex.Index.from_file("edges.csv"))
        34
        """
        settings = Settings.checked(hashes, bands, rows, random_state, min_followers, sets)
        if out is not None:
            check_not_stored_work(out, unless="index")
            if not as_path(out).absolute().parent.is_dir():
                raise InputError(f"Cannot write {out}: its folder does not exist.")
        limits = Limits(
            memory=memory and check_count("memory", memory),
            disk=None if out is None else as_path(out),
            accounts=accounts,
        )
        if checkpoint is None and out is not None:
            checkpoint = f"{out}.partial"
        run = Run(limits=limits, client=client, checkpoint=checkpoint, unique_rows=unique_rows, show=progress)
        job = open_job(source, settings, run, {"directed": directed, **reading})
        if compact:
            sketches, links, stored = build_compact(job)
            index = cls(sketches, links=links, report=job.report, stored=stored)
        else:
            index = cls(job.sketches(), report=job.report, progress=progress)
            if out is not None:
                index.save(out)
        job.remove_checkpoint()
        return index

    @classmethod
    def from_batches(
        cls, batches: Iterable[Batch] | Callable[[], Iterable[Batch]], *, directed: bool = True, **options: Any
    ) -> Self:
        """Stream follows that your own code produces, as `from_file` streams files.

        Parameters
        ----------
        batches
            Pairs of arrays (followers, accounts), or tables: an iterable, or a function that gives one.
        directed
            Whether a follow goes one way only.
        **options
            Those of `from_file`.

        Returns
        -------
        Index
            An index without a graph.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Index.from_batches([([7, 8], [1, 1]), ([7, 8], [2, 2])]).jaccard(1, 2)
        1.0
        """
        return cls.from_file(Batches(batches), directed=directed, **options)

    @classmethod
    def from_minhashes(
        cls,
        minhashes: in_memory.MinHashes,
        *,
        ids: Column | None = None,
        names: Column | None = None,
        counts: Column | None = None,
        bands: int | None = None,
        rows: int | None = None,
    ) -> Self:
        """Index your own datasketch objects.

        Parameters
        ----------
        minhashes
            A dict from id to sketch, or a list of sketches.
        ids
            An id for each sketch of a list. By default they are numbered from 0.
        names
            A name for each account.
        counts
            The true size of each set, if known.
        bands
            The number of band tables; by default, half of `hashes`.
        rows
            The hashes in each band; 2 by default. More rows retrieve fewer, closer accounts.

        Returns
        -------
        Index
            An index without a graph.

        Examples
        --------
        >>> import explorer as ex
        >>> from datasketch import MinHash
        >>> ann, bo = MinHash.bulk([[b"x", b"y"], [b"y", b"x"]])
        >>> ex.Index.from_minhashes({"ann": ann, "bo": bo}).jaccard("ann", "bo")
        1.0
        """
        return cls(in_memory.sketch_minhashes(minhashes, ids, names, counts, bands, rows))

    @classmethod
    def open(cls, path: PathLike, *, graph: Graph | None = None, verify: bool = False) -> Self:
        """Map a saved index into memory, which is quick at any size.

        Parameters
        ----------
        path
            The file that `save` wrote.
        graph
            The graph that it was built from, which allows exact scores. If an earlier release read that graph's
            file differently, the file is read again in that way, with a warning.
        verify
            Read the whole file and check its sums.

        Returns
        -------
        Index
            The index.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Index.build(ex.datasets.karate()).save("karate.index")
        >>> ex.Index.open("karate.index", verify=True).hashes
        1000
        """
        sketches, links, report, stored = index_file.load_index(path, verify)
        if graph is not None:
            settings = sketches.settings
            graph = graph_as_indexed(check_graph(graph), sketches, stored.graph_fingerprint, path)
            sizes = set_sizes(graph, settings.sets, settings.scheme == WEIGHTED)
            sketches = replace(sketches, everyone=replace(graph.nodes, popularity=sizes))
        return cls(sketches, links=links, graph=graph, report=report, stored=stored)

    def save(self, path: PathLike) -> None:
        """Write the index to one file. A failed save leaves any earlier copy whole.

        Parameters
        ----------
        path
            Where to write it.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Index.build(ex.datasets.karate()).save("karate.index")
        """
        index_file.save_index(self.data, path)

    @staticmethod
    def estimate_memory(
        accounts: Graph | int,
        *,
        hashes: int = 1000,
        bands: int | None = None,
        min_followers: int = 1,
        sets: str = "followers",
    ) -> MemoryEstimate:
        """The room that an index would take, before it is built.

        Parameters
        ----------
        accounts
            A graph, or a number of accounts.
        hashes
            The length of a signature. An estimate of a similarity J is off by about √(J(1 - J)/hashes).
        bands
            The number of band tables; by default, half of `hashes`.
        min_followers
            Smaller accounts are left out, but still count as followers.
        sets
            What an account is known by: its "followers", those it is "following", or "both".

        Returns
        -------
        MemoryEstimate
            Its ``index_bytes`` is what stays, and ``peak_bytes`` what the build needs.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Index.estimate_memory(1_000_000).index_bytes // 10**9
        6
        """
        settings = Settings.checked(hashes, bands, None, 0, min_followers, sets)
        if isinstance(accounts, Graph):
            accounts = int((set_sizes(accounts, sets, False) >= settings.min_followers).sum())
        return settings.estimate(check_count("accounts", accounts, 0))

    def compact(self) -> Self:
        """A copy for queries only, in at most 2.2 kB an account beside any names and attributes.

        It expands, maps, learns from labels and estimates coverage. It cannot `merge`, `add` or `refresh`, and does not
        see similarities below about 0.005, so keep the full index if you need those.

        Returns
        -------
        Index
            With up to 768 hashes of 16 bits, and 144 bands.

        References
        ----------
        Li and König, *b-Bit Minwise Hashing*.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Index.build(ex.datasets.karate()).compact().expand([15], size=2).ids
        (16, 19)
        """
        if self.is_compact:
            return self
        settings = self.settings.compacted()
        if (needed := len(self) * (2 * settings.hashes + 4 * settings.bands)) > (free := available_memory()):
            raise TooLarge(
                f"The compact index needs {in_bytes(needed)}, and {in_bytes(free)} is free. Save the full one, "
                "open it again, and compact that."
            )
        signatures = compacting.compact_signatures(self.signatures, settings.scheme)
        return type(self)(
            replace(self.data.sketches, signatures=signatures, settings=settings),
            links=frozen(self.data.links[:, : settings.bands].copy()),
            graph=self.graph,
            report=self.report,
            stored=Stored(self.audience, self.graph_fingerprint),
        )

    def with_bands(self, bands: int | None = None, *, rows: int | None = None) -> Self:
        """The same signatures under other band tables. Nothing is hashed again.

        Parameters
        ----------
        bands
            The number of band tables; by default, half of `hashes`.
        rows
            The hashes in each band; 2 by default. More rows retrieve fewer, closer accounts.

        Returns
        -------
        Index
            The new index.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Index.build(ex.datasets.karate()).with_bands(rows=4).bands
        250
        """
        bands, rows = check_bands(self.hashes, bands, rows)
        if (bands, rows) == (self.bands, self.rows):
            return self
        settings = replace(self.settings, bands=bands, rows=rows)
        replace(settings.estimate(len(self)), hashes=0).require()
        stored = self.data.stored._replace(path=None) if self.data.stored else None
        return type(self)(
            replace(self.data.sketches, settings=settings), graph=self.graph, report=self.report, stored=stored
        )

    def merge(self, other: "Index", *, disjoint: bool = False) -> Self:
        """Join two indexes with the same hashing. An account in both gets the union of its followers.

        Parameters
        ----------
        other
            The other index.
        disjoint
            A promise that no follow is in both, which keeps follower counts exact.

        Returns
        -------
        Index
            The index of all their follows.

        Examples
        --------
        >>> import explorer as ex
        >>> early, late = ex.Index.from_batches([([7], [1])]), ex.Index.from_batches([([7], [2])])
        >>> early.merge(late).jaccard(1, 2)
        1.0
        """
        if not isinstance(other, Index):
            raise InputError(f"merge needs another Index, not {type(other).__name__}. For edges, use add().")
        _check_not_compact(self, other)
        return self._of(merge_sketches(self.data.sketches, other.data.sketches, disjoint=disjoint))

    def add(self, edges: GraphSource | Graph, *, disjoint: bool = False, **reading: Unpack[Reading]) -> Self:
        """Take in more follows.

        Parameters
        ----------
        edges
            The new follows: a Graph, or anything that `from_file` reads.
        disjoint
            A promise that no follow is in both, which keeps follower counts exact.
        **reading
            Options of `read_graph`, such as `separator`.

        Returns
        -------
        Index
            The index of the old and the new follows.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Index.from_batches([([7], [1])]).add([(7, 2)]).jaccard(1, 2)
        1.0
        """
        return self._of(merge_sketches(self.data.sketches, self._sketch_like(edges, reading), disjoint=disjoint))

    def refresh(self, edges: GraphSource | Graph, **reading: Unpack[Reading]) -> Self:
        """Replace some accounts' followers. This is how an unfollow gets in, as a signature cannot forget one follower.

        Parameters
        ----------
        edges
            All present follows of those accounts: a Graph, or anything that `from_file` reads.
        **reading
            Options of `read_graph`, such as `separator`.

        Returns
        -------
        Index
            The new index. Other accounts are as they were.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Index.from_batches([([7, 7], [1, 2])]).refresh([(8, 2)]).jaccard(1, 2)
        0.0
        """
        return self._of(merge_sketches(self.data.sketches, self._sketch_like(edges, reading), replacing=True))

    def without(self, accounts: NodeRefs) -> Self:
        """Drop some accounts. They still count as others' followers.

        Parameters
        ----------
        accounts
            Their ids or names.

        Returns
        -------
        Index
            The smaller index.

        Examples
        --------
        >>> import explorer as ex
        >>> len(ex.Index.build(ex.datasets.karate()).without([1, 34]))
        32
        """
        counts = np.where(
            np.isin(np.arange(len(self)), self.data.account_rows(accounts, skip_empty=True)), 0, self.counts
        )
        rows = self.settings.kept_rows(counts)
        return self._of(Sketches(self.nodes.take(rows), self.signatures[rows], self.counts_exact[rows], self.settings))

    def _of(self, sketches: Sketches) -> Self:
        return type(self)(sketches, report=self.report)

    def _sketch_like(self, edges: GraphSource | Graph, reading: Reading) -> Sketches:
        """Signatures of these edges, made as this index's were."""
        _check_not_compact(self)
        if self.settings.scheme != SCHEME:
            raise InputError("This index holds datasketch signatures. Update those objects, and build it again.")
        settings = replace(self.settings, min_followers=1)
        if isinstance(edges, Graph):
            return in_memory.sketch_graph(edges, settings, weighted=False, show=True)
        like_this = {"directed": settings.directed, "bipartite": settings.bipartite}
        return open_job(edges, settings, Run(), {**like_this, **reading}).sketches()

    def __len__(self) -> int:
        return len(self.data)

    def __contains__(self, account: object) -> bool:
        return self.nodes.find_id(account) >= 0

    def __repr__(self) -> str:
        shape = f"{self.hashes:,} hashes in {self.bands:,} bands of {self.rows}"
        kind = "Compact index" if self.is_compact else "Index"
        return f"<{kind} of {plural(len(self), 'account')}: {shape}, {in_bytes(self.nbytes)}>"

    def search(self, query: str, *, size: int | None = None, limit: int | None = None) -> Result:
        """Accounts whose name, handle or id matches, ignoring case and accents.

        Parameters
        ----------
        query
            The text to look for.
        size
            The most accounts to return; 20 by default.
        limit
            An older name for `size`.

        Returns
        -------
        Result
            Whole names first, and then the most followed.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Index.from_arrays([0, 1, 2], [7, 8], names=["Ann", "Bo"]).search("bo").ids
        (1,)
        """
        return search_nodes(self.data.everyone, query, size, limit)

    def jaccard(self, a: NodeRef, b: NodeRef, *, exact: bool = False) -> float:
        """The similarity of two accounts' followers: those of both, over those of either.

        Parameters
        ----------
        a
            One account, by id or name.
        b
            The other.
        exact
            Use the graph's own sets, not the signatures. The graph must be at hand.

        Returns
        -------
        float
            From 0 to 1. An account with no followers is similar to nothing, itself included.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Index.build(ex.datasets.karate()).jaccard(6, 7, exact=True)
        0.3333333333333333
        """
        first, second = self.data.account_rows([a], skip_empty=True), self.data.account_rows([b], skip_empty=True)
        return float(self.data.similarity(exact).between(first, second).sum())

    def coverage(self, ids: NodeRefs, *, exact: bool = False) -> float:
        """The size of some accounts' joint audience.

        Parameters
        ----------
        ids
            Their ids or names.
        exact
            Use the graph's own sets, not the signatures. The graph must be at hand.

        Returns
        -------
        float
            How many different followers they have between them.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Index.build(ex.datasets.karate()).coverage([1, 34], exact=True)
        29.0
        """
        rows = np.sort(self.data.account_rows(ids, skip_empty=True))
        return float(self.data.reach(rows, exact)[-1]) if len(rows) else 0.0

    def expand(
        self,
        seeds: NodeRefs,
        size: int | None = None,
        *,
        method: str = "ms",
        threshold: float = 0.0,
        coverage: float | None = None,
        exclude: NodeRefs = (),
        exact: bool = False,
        search: str = "adaptive",
    ) -> Ranking:
        """The accounts whose followers are most like the seeds'. For the more accurate "auto", see `explorer.expand`.

        Parameters
        ----------
        seeds
            Ids or names of accounts that belong.
        size
            The most accounts to return; 100 if no other stop is given.
        method
            "ms" scores an account by its mean Jaccard similarity to the seeds. "ac" adds one account at a time, scoring
            by mean similarity to the seeds and those added so far, so its scores need not fall.
        threshold
            Stop at the first score below this.
        coverage
            Stop once seeds and results reach this share of the audience or, above 1, this many followers.
        exclude
            Accounts to leave out.
        exact
            Use the graph's own sets, not the signatures. The graph must be at hand.
        search
            "lsh" (buckets only), "scan" (every signature) or "adaptive" (buckets, and more if they fall short).
            "auto" is the older name of "adaptive".

        Returns
        -------
        Ranking
            Best first and without the seeds, each with its closest seed.

        References
        ----------
        Chamberlain, Levy-Kramer and others, *Real-Time Community Detection in Large Social Networks on a Laptop*.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Index.build(ex.datasets.karate()).expand([15], size=2).ids
        (16, 19)
        """
        stops = queries.Stops(size, threshold, coverage)
        return queries.expand(self.data, seeds, stops, method=method, exclude=exclude, exact=exact, search=search)

    def cover(self, share: float, *, among: NodeRefs | None = None, exact: bool | None = None) -> Ranking:
        """A few accounts that together reach a share of the audience. Each in turn adds the most new followers.

        Parameters
        ----------
        share
            From 0 to 1.
        among
            Only these accounts are candidates, and the audience is theirs.
        exact
            Count on the graph's own sets. That is the default if the graph is at hand.

        Returns
        -------
        Ranking
            In the order chosen. A score is the number of followers that an account adds.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Index.build(ex.datasets.karate()).cover(0.8).ids
        (34, 1)
        """
        return queries.cover(self.data, share, among, self.graph is not None if exact is None else exact)

    def community_map(
        self,
        seeds: NodeRefs,
        size: int | None = None,
        *,
        grouping: str = "walktrap",
        edge_threshold: float = 0.0,
        previous: CommunityMap | None = None,
        random_state: int = 0,
        **expand_options: Any,
    ) -> CommunityMap:
        """The seeds and what `expand` finds, grouped and laid out by ForceAtlas2.

        Parameters
        ----------
        seeds
            Ids or names of accounts that belong.
        size
            The most accounts to add; 100 if no other stop is given.
        grouping
            "walktrap" or "leiden", which splits the map into groups.
        edge_threshold
            Hides weaker edges, and changes nothing else.
        previous
            An earlier map, whose accounts keep their places and whose groups keep their colours.
        random_state
            Fixes any random choices.
        **expand_options
            Those of `expand`.

        Returns
        -------
        CommunityMap
            An edge's weight is the Jaccard similarity of its ends.

        References
        ----------
        Chamberlain, Levy-Kramer and others, *Real-Time Community Detection in Large Social Networks on a Laptop*.

        Examples
        --------
        >>> import explorer as ex
        >>> len(ex.Index.build(ex.datasets.karate()).community_map([1], size=10))
        11
        """
        ranking = self.expand(seeds, size, **expand_options)
        return queries.map_of_expansion(
            self.data, ranking, MapOptions(grouping, edge_threshold, previous, random_state)
        )


keep_released(
    Index,
    **moved_to("data.", "account_rows audience_of everyone exact_sets links reach seed_rows similarity sketches"),
    kept="data.graph_rows",
    indexed="data.index_rows",
)


def _check_not_compact(*indexes: Index) -> None:
    if any(index.is_compact for index in indexes):
        raise InputError(
            "A compact index only answers queries: it cannot be merged, added to or refreshed. Do that with the "
            "full index, and compact it again."
        )


def index_of(graph: Graph) -> Index:
    """The graph's index with the default settings, built on first use."""
    return kept_with(graph, Index.build)
