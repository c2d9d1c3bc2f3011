"""The times of a graph's edges. A graph does not keep them, so they are read from its source again when asked for."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.errors import InputError, first_few, shorten
from explorer.expansion.periods import Period, TimeSpan
from explorer.graph import ids as id_columns
from explorer.graph.adjacency import Adjacency
from explorer.graph.conditions import Condition, as_times, conditions, unix_unit
from explorer.graph.graph import Graph, kept_with, restricted
from explorer.graph.questions import Question, choice
from explorer.graph.report import Report
from explorer.io import joining
from explorer.io.cells import headings
from explorer.io.cells.rows import is_date
from explorer.io.edges import Edges
from explorer.io.folders.plan import plan_reading, read_edges
from explorer.io.formats.choice import is_object, read_object
from explorer.io.options import Options
from explorer.local.methods import unpack
from explorer.runtime import progress
from explorer.sketch.index import Index

_BLANKS = ("", "na", "n/a", "nan", "nat", "null", "none")
_NUMBER, _YEAR, _PACKED_DATE = r"[0-9]+(\.[0-9]*)?", r"(1[0-9]|20)[0-9]{2}(\.0)?", r"(19|20)\d\d[01]\d[0-3]\d"
_TIME_WORDS = headings.TIME | {"created", "sent", "at", "since", "start"}


def time_column(data: Graph | Index) -> str | None:
    """Whether the data's edges have times. It reads nothing.

    Parameters
    ----------
    data
        A graph that was read from files, or its index.

    Returns
    -------
    str or None
        The column that holds dates, Unix times or years. None if there is none, or the files cannot be read again.

    Examples
    --------
    >>> import explorer as ex
    >>> ex.time_column(ex.datasets.karate()) is None
    True
    """
    graph = unpack(data)[0]
    return column_of_times(graph.report) if graph is not None and "source" in (graph.origin or {}) else None


def time_span(data: Graph | Index) -> TimeSpan | None:
    """When the data's edges begin and end. The first call reads the files once more.

    Parameters
    ----------
    data
        A graph that was read from files, or its index.

    Returns
    -------
    TimeSpan or None
        None if `time_column` is.

    Examples
    --------
    >>> import explorer as ex, pandas as pd
    >>> pd.DataFrame({"source": [1, 2], "target": [2, 3], "year": [2019, 2021]}).to_csv("log.csv", index=False)
    >>> print(ex.time_span(ex.read_graph("log.csv")))
    2019 to 2021
    """
    graph = unpack(data)[0]
    return None if graph is None else kept_with(graph, _span_of)


def _span_of(graph: Graph) -> TimeSpan | None:
    column = time_column(graph)
    return None if column is None else Events(graph, graph.origin or {}, column).span()


def column_of_times(report: Report) -> str | None:
    """By the values that the reader saw. Numbers could be anything, so their heading must not speak against them."""
    used = [report.settings.get(name) for name in ("source_column", "target_column", "weight")]
    found = {}
    for heading, examples in report.examples.items():
        cells = [cell for cell in examples if cell.lower() not in _BLANKS]
        is_named_so = bool({headings.meaning(heading), *headings.words(heading)} & _TIME_WORDS)
        if heading in used or not cells:
            continue
        if all(re.fullmatch(_NUMBER, cell) for cell in cells):
            is_unnamed = not report.settings.get("header", True)
            if (is_named_so or (is_unnamed and unix_unit(np.array(cells, float)))) and _readings(cells, None):
                found[heading] = is_named_so
        elif all(map(is_date, cells)) and _readings(cells, None):
            found[heading] = is_named_so
    return max(found, key=found.__getitem__, default=None)


def _readings(cells: list[str], day_first: bool | None) -> list[np.ndarray]:
    """The times, as ``where=`` understands them. There are two readings of 01/02/2024, and none of other things."""
    if all(re.fullmatch(_YEAR, cell) for cell in cells):
        return [np.array([cell[:4] for cell in cells], "datetime64[Y]")]
    if all(re.fullmatch(_NUMBER, cell) for cell in cells):
        numbers = np.array(cells, float)
        if ticks := unix_unit(numbers):
            return [(numbers // ticks).astype("datetime64[s]")]
        if not all(re.fullmatch(_PACKED_DATE, cell) for cell in cells):
            return []
    with suppress(pa.ArrowException):
        return [pa.array(cells).cast(pa.timestamp("s")).to_numpy()]  # the usual form, and far quicker
    texts = pa.array(cells, pa.large_string())
    readings = [as_times(texts, order) for order in ((True, False) if day_first is None else (day_first,))]
    return [times for times in readings if not np.isnat(times).any()]


@dataclass(frozen=True)
class _Collecting(Condition):
    """A filter that keeps no row, and collects the values that it is shown."""

    seen: list[pa.Array] = field(default_factory=list)

    def keeps(self, cells: pa.Array | pa.ChunkedArray, day_first: bool | None = None) -> np.ndarray:
        self.seen.append(pc.unique(pc.utf8_trim_whitespace(cells.cast(pa.large_string()))).drop_null())
        return np.zeros(len(cells), bool)


@dataclass(frozen=True)
class _Narrowed(Options):
    """With one more filter, which may be on a column that `where` has already."""

    also: Condition | None = None

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        return conditions(self.where) + ((self.also,) if self.also else ())


@dataclass(frozen=True)
class Events:
    """The rows behind `graph`. `arguments` are those that `read_graph` made it from, and `column` has their times."""

    graph: Graph
    arguments: Mapping[str, Any]
    column: str

    def span(self) -> TimeSpan:
        collecting = _Collecting(self.column)
        _, options, _ = self._read(collecting)
        cells = pc.unique(pa.chunked_array(collecting.seen, pa.large_string()))
        for condition in conditions(options.where):
            if condition.column.casefold() == self.column.casefold() or self._finds_the_times(condition.column):
                cells = cells.filter(pa.array(condition.keeps(cells, options.day_first)))
        texts = [cell for cell in cells.to_pylist() if cell.lower() not in _BLANKS]
        readings = _readings(texts, options.day_first) if texts else []
        if not readings:
            odd = [text for text in texts if not is_date(text)] or texts
            raise InputError(
                f"The column {self.column!r} holds {first_few([repr(shorten(text)) for text in odd], 2) or 'nothing'}, "
                "and not only dates, Unix times or years. If they are numbers, give periods as ranges of them."
            )
        if not np.array_equal(readings[0], readings[-1]):
            raise Question(
                f"The dates in the column {self.column!r} could have their day or their month first.",
                choice("The day comes first", day_first=True),
                choice("The month comes first", day_first=False),
            )
        return TimeSpan(self.column, readings[0].min(), readings[0].max())

    def _finds_the_times(self, name: str) -> bool:
        """Whether ``where=`` takes this name for the column of times."""
        own = [heading.casefold() for heading in self.graph.report.examples]
        return name.casefold() in ("time", "date", "year") and name.casefold() not in own

    def during(self, period: Period) -> Graph | None:
        """The links of that time and the accounts that have one, as the whole graph names and describes them."""
        pieces, options, report = self._read(Condition(self.column, None, *period))
        if not any(len(piece.sources) for piece in pieces):
            return None
        whole, part = self.graph, joining.build(pieces, options, report)
        active = np.flatnonzero(part.undirected.degrees())
        if not len(active):
            return None
        rows = np.full(part.n_nodes, -1)
        rows[active] = _rows_in(whole, part, active)
        if (rows[active] < 0).any():
            raise InputError(f"{report.source} has changed since it was opened. Open it again.")
        kept = np.sort(rows[active])
        sources, targets = (
            np.searchsorted(kept, rows[ends]) for ends in (part.following.sources(), part.following.indices)
        )
        edges = Adjacency.from_pairs(len(kept), sources, targets, part.following.weights)
        graph = restricted(whole, kept, edges, whole.directed)
        return replace(graph, nodes=replace(graph.nodes, popularity=np.bincount(edges.indices, minlength=len(kept))))

    def _read(self, also: Condition) -> tuple[list[Edges], Options, Report]:
        given = {each.name: self.arguments[each.name] for each in fields(Options) if each.name in self.arguments}
        given |= {"directed": self.graph.directed} | ({"bipartite": True} if self.graph.bipartite else {})
        source, options, report = self.arguments["source"], _Narrowed(**given, also=also), Report()
        progress.announce(f"Reading the times of {self.graph.report.source}")
        if is_object(source):
            return list(read_object(source, options, report)), options, report
        plan = plan_reading(source, options, report)
        parts = (read_edges(part, options, report, plan.lists, alone=len(plan.edges) == 1) for part in plan.edges)
        return [edges for part in parts for edges in part], options, report


def _rows_in(whole: Graph, part: Graph, rows: np.ndarray) -> np.ndarray:
    """An id that is on both sides of a bipartite graph may be on only one side of a part, so each side is by itself."""
    keys = id_columns.take(part.nodes.keys, rows)
    if not whole.bipartite:
        return whole.nodes.locate(keys)
    return np.where(rows < part.nodes.split, whole.nodes.locate(keys, 0), whole.nodes.locate(keys, 1))
