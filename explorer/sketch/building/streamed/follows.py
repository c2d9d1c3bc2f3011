"""A stream of follows, as (account, member) tokens in pieces."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from explorer.errors import InputError
from explorer.graph import ids as id_columns
from explorer.graph.ids import IdColumn
from explorer.graph.report import Report
from explorer.io.containers.parts import Part
from explorer.io.edges import Edges
from explorer.io.folders.plan import AccountLists, read_edges
from explorer.io.formats import choice
from explorer.io.options import Options
from explorer.sketch.building.tokens import SECOND_COLUMN, tokens
from explorer.sketch.settings import Settings

GLIMPSE = 250_000  # rows at the start, by which the size of the whole is guessed
Source = Part | Callable[[], Iterable[Any]]


class Follows(NamedTuple):
    """``members[i]`` is in the set of ``accounts[i]``, whose id is ``ids[i]``, on this `side` of a bipartite graph."""

    accounts: np.ndarray
    members: np.ndarray
    ids: IdColumn
    side: int


@dataclass(frozen=True)
class Stream:
    """Files, or a function that gives batches. It can be read again, and sent to a worker."""

    sources: tuple[Source, ...]
    options: Options
    settings: Settings
    lists: AccountLists | None = None
    is_whole: bool = True
    share: tuple[int, int] = (0, 1)  # the accounts to sketch: which share of them, and of how many

    @property
    def can_repeat(self) -> bool:
        return all(getattr(source, "can_repeat", True) for source in self.sources)

    def only(self, first: int, last: int) -> "Stream":
        return replace(self, sources=self.sources[first:last], is_whole=False)

    def pieces(self, report: Report) -> Iterator[Edges]:
        for source in self.sources:
            if isinstance(source, Part):
                yield from read_edges(
                    source, self.options, report, self.lists, alone=self.is_whole and len(self.sources) == 1
                )
            else:
                yield from (edges for batch in source() for edges in self._from_batch(batch, report))

    def follows(self, edges: Edges, report: Report) -> list[Follows]:
        settings = self.settings
        if self.options.directed is None and edges.directed and not settings.directed:
            raise InputError("Only some of this data says that it is directed. Pass directed=True or directed=False.")
        if settings.directed and not settings.bipartite:
            edges = edges.as_arcs()
        sources, targets = edges.sources, edges.targets
        tails, heads = tokens(sources), tokens(targets)
        if settings.bipartite:
            heads = heads ^ SECOND_COLUMN
        elif (is_loop := tails == heads).any():
            rows = np.flatnonzero(~is_loop)
            report.self_loops += len(tails) - len(rows)
            tails, heads = tails[rows], heads[rows]
            sources, targets = id_columns.take(sources, rows), id_columns.take(targets, rows)
        sets = settings.sets if settings.directed else "both"
        followers = Follows(heads, tails, targets, 1)
        following = Follows(tails, heads, sources, 0 if settings.bipartite else 1)
        return {"followers": [followers], "following": [following], "both": [followers, following]}[sets]

    def all_follows(self) -> Iterator[Follows]:
        for edges in self.pieces(Report()):
            yield from self.follows(edges, Report())

    def _from_batch(self, batch: object, report: Report) -> Iterable[Edges]:
        if not (isinstance(batch, tuple) and len(batch) == 2 and all(np.ndim(column) == 1 for column in batch)):
            return choice.read_object(batch, self.options, report)
        if len(batch[0]) != len(batch[1]):
            raise InputError(
                f"A batch has {len(batch[0]):,} followers for {len(batch[1]):,} accounts. Give one for each."
            )
        report.rows += len(batch[0])
        self.options.refuse_filters("a batch of arrays")
        return [Edges(*(_batch_ids(np.asarray(column)) for column in batch))]


def _batch_ids(column: np.ndarray) -> IdColumn:
    if column.dtype.kind == "f" and len(column):
        raise InputError("A batch has float ids, which may have been rounded. Give integers or text.")
    is_int64 = column.dtype.kind == "i" or (column.dtype.kind == "u" and column.max(initial=0) < 2**63)
    return column.astype(np.int64, copy=False) if is_int64 else id_columns.id_column(column)


def with_direction(stream: Stream) -> tuple[Stream, list[Edges]]:
    """The stream with its settings filled in from the options and from the start of the data, and that start."""
    options, opening = stream.options, []
    is_file = isinstance(stream.sources[0], Part)
    if stream.can_repeat and (options.directed is None or options.format is None or is_file):
        try:
            for edges in stream.pieces(Report()):
                opening.append(edges)
                if not is_file or sum(len(each.sources) for each in opening) >= GLIMPSE:
                    break
        except InputError:  # a later bad line: the build will meet it too, with its work so far kept
            if not opening:
                raise
    first = opening[0] if opening else None
    directed = bool(first and first.directed) if options.directed is None else options.directed
    bipartite = bool(options.bipartite or (first and first.bipartite))
    return replace(stream, settings=replace(stream.settings, directed=directed, bipartite=bipartite)), opening
