"""Building an index from a stream of follows, here or on a Dask cluster, without ever holding the graph."""

import copy
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from explorer.errors import InputError, plural
from explorer.graph import ids as id_columns
from explorer.graph.nodes import Nodes
from explorer.graph.report import Report
from explorer.graph.types import PathLike
from explorer.io.about_nodes.node_table import NodeTable
from explorer.io.edges import Edges
from explorer.runtime import progress
from explorer.runtime.cluster import map_with_shared, worker_threads
from explorer.runtime.progress import Advance
from explorer.sketch.building.streamed import accumulator as accumulating
from explorer.sketch.building.streamed import census
from explorer.sketch.building.streamed.accumulator import Accumulator
from explorer.sketch.building.streamed.checkpoint import Checkpoint, Position
from explorer.sketch.building.streamed.follows import Follows, Stream
from explorer.sketch.building.tokens import SECOND_COLUMN, tokens
from explorer.sketch.memory import TooLarge
from explorer.sketch.settings import Sketches

if TYPE_CHECKING:
    from distributed import Client

_ERRORS_ALLOWED = 9  # standard errors of an estimated count: twice what `Accumulator.counts` allows
_MOST_RECOUNTED = 20_000_000  # follows


class _Changed(Exception):
    """The data is no longer what the checkpoint had read."""


@dataclass
class Limits:
    memory: int | None = None
    disk: Path | None = None
    accounts: int | None = None  # how many there will be, if the user knows


@dataclass
class Run:
    """How to run a streamed build, as in `Index.from_file`."""

    limits: Limits = field(default_factory=Limits)
    client: "Client | None" = None
    checkpoint: PathLike | None = None
    unique_rows: bool = False
    show: bool = True


@dataclass
class _Build:
    stream: Stream
    limits: Limits
    gate: np.ndarray | None  # from the census, when min_followers turns accounts away
    position: Position = field(default_factory=Position)
    described: list[NodeTable] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.sets = Accumulator(self.stream.settings, self.make_room)

    def make_room(self, accounts: int, held: int = 0) -> None:
        self.stream.settings.estimate(accounts).require(memory=self.limits.memory, disk=self.limits.disk, held=held)

    def read(self, checkpoint: Checkpoint, show: bool) -> None:
        number, count = self.stream.share
        what = "Sketching" if count == 1 else f"Sketching, pass {number + 1} of {count}"
        with progress.steps(what, None, unit="follows", show=show) as advance:
            while self.position.sources < len(self.stream.sources):
                report = copy.deepcopy(self.position.report)
                self._read_source(report, checkpoint, advance)
                self.position = Position(self.position.sources + 1, report=report)

    def _read_source(self, report: Report, checkpoint: Checkpoint, advance: Advance) -> None:
        position = self.position
        number = checksum = 0
        source = (
            self.stream if len(self.stream.sources) == 1 else self.stream.only(position.sources, position.sources + 1)
        )
        for number, edges in enumerate(source.pieces(report), 1):
            pieces = self.stream.follows(edges, report)
            if checkpoint.path:
                checksum = hash((checksum, *(int(np.dot(piece.accounts | 1, piece.members)) for piece in pieces)))
            if number > position.pieces:
                self.sets.has_text |= any(
                    id_columns.is_text(ids) and len(ids) for ids in (edges.sources, edges.targets, edges.listed)
                )
                for piece in pieces:
                    self.sets.add(self._admitted(piece))
                position.pieces, position.checksum = number, checksum
            elif number == position.pieces and checksum != position.checksum:
                raise _Changed
            self._keep_attributes(edges, report)
            if checkpoint.is_due():
                self.save(checkpoint)
            advance(len(edges.sources))
        if number < position.pieces:
            raise _Changed

    def _admitted(self, piece: Follows) -> Follows:
        number, count = self.stream.share
        if self.gate is None and count == 1:
            return piece
        accounts = np.array(piece.accounts)
        is_admitted = census.is_in_share(accounts, number, count)
        if self.gate is not None:
            is_admitted &= census.may_reach(self.gate, accounts, self.stream.settings.min_followers)
        rows = np.flatnonzero(is_admitted)
        return Follows(piece.accounts[rows], piece.members[rows], id_columns.take(piece.ids, rows), piece.side)

    def _keep_attributes(self, edges: Edges, report: Report) -> None:
        if edges.attributes is not None and edges.attributes.column_names != ["list_status"]:
            listed = tokens(edges.with_attributes)
            rows = np.flatnonzero(self.sets.knows(listed) | self.sets.knows(listed ^ SECOND_COLUMN))
            self.described.append(
                NodeTable(report.source, id_columns.take(edges.with_attributes, rows), edges.attributes.take(rows))
            )

    def save(self, checkpoint: Checkpoint) -> None:
        if checkpoint.path and self.sets.n and not self.described:
            checkpoint.save(self.position, self.sets.arrays())


def _sketch_share(gate: np.ndarray | None, share: Stream) -> tuple[dict[str, np.ndarray], Report, list[NodeTable]]:
    build = _Build(share, Limits(), gate)
    build.read(Checkpoint(None, share), show=False)
    return build.sets.arrays(), build.position.report, build.described


def _shares(stream: Stream, first: int, client: "Client | None") -> list[Stream]:
    """Runs of files, a few for each worker thread: each sends back a signature for every account that it met."""
    count = 1 if client is None else 4 * worker_threads(client)
    return [
        stream.only(*run) for run in pairwise(np.unique(np.linspace(first, len(stream.sources), count + 1).astype(int)))
    ]


def _plan(stream: Stream, limits: Limits, client: "Client | None", likely_accounts: int | None) -> np.ndarray | None:
    """Refuse a build that cannot fit, counting the accounts first if there is any doubt. Gives the census's gate."""
    build, least = _Build(stream, limits, None), stream.settings.min_followers
    if limits.accounts is not None:
        build.make_room(limits.accounts)
    if least == 1:
        try:
            if limits.accounts is None and likely_accounts is not None:
                build.make_room(likely_accounts)
            return None
        except TooLarge:
            pass
    gate, accounts = census_of(stream, client)
    build.make_room(accounts)
    return gate


def census_of(stream: Stream, client: "Client | None") -> tuple[np.ndarray | None, int]:
    """The gate, if `min_followers` turns any accounts away, and about how many accounts there are."""
    gate, accounts = census.take_census(stream, _shares(stream, 0, client), client)
    return gate if stream.settings.min_followers > 1 else None, accounts


def sketch_stream(
    stream: Stream, report: Report, run: Run, likely_accounts: int | None
) -> tuple[Sketches, list[NodeTable]]:
    """The sketches of the accounts kept, and what the data says about them."""
    gate = _plan(stream, run.limits, run.client, likely_accounts)
    sketches, described = sketch_accounts(stream, gate, report, run, Checkpoint(run.checkpoint, stream, gate))
    note_estimates(report, sketches.counts_exact)
    return sketches, described


def sketch_accounts(
    stream: Stream, gate: np.ndarray | None, report: Report, run: Run, checkpoint: Checkpoint
) -> tuple[Sketches, list[NodeTable]]:
    """One pass over the data, for the stream's share of the accounts."""
    limits, client, show = run.limits, run.client, run.show
    build = _Build(stream, limits, gate)
    saved = checkpoint.load()
    if saved and (client is None or not saved.position.pieces):
        build.position = saved.position
        build.sets.merge(saved.arrays)
        report.note(f"Resumed from {checkpoint.path}.")
    del saved
    try:
        _fill(build, client, checkpoint, show)
    except _Changed:
        report.note("The data had changed since the checkpoint, so the build started again.")
        build = _Build(stream, limits, build.gate)
        _fill(build, client, checkpoint, show)
    report.absorb(build.position.report)
    return _finish(build, run.unique_rows), build.described


def _fill(build: _Build, client: "Client | None", checkpoint: Checkpoint, show: bool) -> None:
    try:
        if client is None:
            build.read(checkpoint, show)
            return
        shares = _shares(build.stream, build.position.sources, client)
        with progress.steps("Sketching on the cluster", len(shares), show=show) as advance:
            for share, (arrays, report, described) in zip(
                shares, map_with_shared(_sketch_share, build.gate, shares, client), strict=True
            ):
                build.sets.merge(arrays)
                build.position.report.absorb(report)
                build.position.sources += len(share.sources)
                build.described += described
                if checkpoint.is_due():
                    build.save(checkpoint)
                advance(1)
    except (InputError, progress.Cancelled) as error:
        if isinstance(error, OSError | TooLarge):
            raise
        build.save(checkpoint)
        if isinstance(error, InputError) and checkpoint.path and checkpoint.path.exists():
            raise InputError(f"{error} The work so far is kept in {checkpoint.path}; run again to resume.") from None
        raise


def _finish(build: _Build, unique_rows: bool) -> Sketches:
    settings = build.stream.settings
    accounts, counts, is_exact, most = build.sets.counts()
    if unique_rows:
        counts, is_exact = most.copy(), np.ones(len(most), bool)
    # Read again for the few accounts that an estimate could put on the wrong side of min_followers, or if it is cheap.
    is_close = (most >= settings.min_followers) & (
        counts * (1 - _ERRORS_ALLOWED / settings.hashes**0.5) < settings.min_followers
    )
    is_close &= settings.min_followers > 1
    doubted = np.flatnonzero(~is_exact & (is_close | (most.sum() <= accumulating.BATCH)))
    if len(doubted) and most[doubted].sum() <= _MOST_RECOUNTED and build.stream.can_repeat:
        counts[doubted], is_exact[doubted] = census.recount(build.stream.all_follows(), accounts[doubted]), True
    keys, split, rows, signatures = build.sets.finish(settings.kept_rows(counts))
    return Sketches(Nodes(keys, counts[rows], split), signatures, is_exact[rows], settings)


def note_estimates(report: Report, is_exact: np.ndarray) -> None:
    if estimated := int((~is_exact).sum()):
        report.note(
            f"The follower counts of {plural(estimated, 'account')} are estimates (unique_rows=True, "
            "if no row repeats)."
        )
