"""What every reader hands back: some edges, as a file lists them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pyarrow as pa

from explorer.graph import ids as id_columns
from explorer.graph.ids import IdColumn
from explorer.graph.report import Report
from explorer.io.options import Options

Link = tuple[Any, Any, Mapping[str, Any]]  # two ends, and the link's attributes


def no_ids() -> np.ndarray:
    return np.empty(0, np.int64)


@dataclass
class Edges:
    """Some edges, with whatever the file says about itself.

    `listed` names nodes that may have no edge; `attributes` has a row for each of them, or for each of `described`.
    `directed_unless_mutual` marks a claim of direction that is dropped if every edge is listed both ways.
    `both_ways` marks edges that the file calls undirected: in a directed graph each is two arcs.
    """

    sources: IdColumn
    targets: IdColumn
    weights: np.ndarray | None = None
    directed: bool | None = None
    directed_unless_mutual: bool = False
    bipartite: bool = False
    listed: IdColumn = field(default_factory=no_ids)
    listed_targets: IdColumn = field(default_factory=no_ids)
    attributes: pa.Table | None = None
    described: IdColumn | None = None
    described_sides: np.ndarray | None = None  # of a bipartite graph, whose two sides may share ids
    lists_both_sides: bool = False
    both_ways: np.ndarray | bool = False

    @property
    def with_attributes(self) -> IdColumn:
        return self.listed if self.described is None else self.described

    def only(self, kept: np.ndarray) -> "Edges":
        rows = np.flatnonzero(kept)
        return replace(
            self,
            sources=id_columns.take(self.sources, rows),
            targets=id_columns.take(self.targets, rows),
            weights=None if self.weights is None else self.weights[rows],
            both_ways=self.both_ways[rows] if isinstance(self.both_ways, np.ndarray) else self.both_ways,
        )

    def first_pairs(self, count: int) -> list[tuple[str, str]]:
        return [(str(u), str(v)) for u, v in zip(self.sources[:count], self.targets[:count], strict=True)]

    def as_arcs(self) -> "Edges":
        """With the way back of each edge that goes both ways."""
        if not np.any(self.both_ways) or self.bipartite:
            return self
        back = self.only(np.broadcast_to(self.both_ways, len(self.sources)))
        return replace(
            self,
            sources=id_columns.concatenate([self.sources, back.targets]),
            targets=id_columns.concatenate([self.targets, back.sources]),
            weights=None if back.weights is None else np.concatenate([self.weights, back.weights]),
            both_ways=False,
        )

    def with_directions(self, is_arc: Sequence[bool | None] | np.ndarray) -> "Edges":
        """From what the file says of each edge: that it is directed, that it is not, or nothing."""
        said = np.array(is_arc, float)
        directed = True if (said == 1).any() else False if (said == 0).any() else None
        return replace(self, directed=self.directed if directed is None else directed, both_ways=said == 0)


def without_zeros(edges: Edges, options: Options, report: Report) -> Iterator[Edges]:
    """A weight of 0 is no tie, but its two ends are still people in the data."""
    if options.keep_zeros or edges.weights is None or edges.weights.all():
        yield edges
        return
    absent = edges.only(edges.weights == 0)
    report.zero_weights += len(absent.sources)
    yield edges.only(edges.weights != 0)
    yield Edges(no_ids(), no_ids(), listed=absent.sources, listed_targets=absent.targets)
