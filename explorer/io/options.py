"""What a user may say about a file, and what a reader hands back."""

import codecs
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import TypedDict

import numpy as np
import pyarrow as pa

from explorer.graph.errors import InputError, check_count
from explorer.graph.ids import IdColumn
from explorer.graph.types import NodeTableSource


class EmptyFile(InputError):
    """A file has no rows of data."""


@dataclass(frozen=True)
class Options:
    """See `read_graph`. None means "work it out"."""

    format: str | None = None
    directed: bool | None = None
    bipartite: bool | None = False
    encoding: str | None = None
    separator: str | None = None
    header: bool | None = None
    skip_rows: int | None = None
    comments: str | None = None
    source_column: str | int | None = None
    target_column: str | int | None = None
    weight: str | int | bool | None = None
    missing: Collection[str] = ()
    sheet: str | None = None
    strict: bool = False

    def __post_init__(self) -> None:
        for name in ("directed", "bipartite", "header"):
            if getattr(self, name) not in (None, True, False):
                raise InputError(f"{name} must be True, False or None, not {getattr(self, name)!r}.")
        if self.encoding is not None:
            try:
                b"".decode(codecs.lookup(self.encoding).name)
                "a".encode(self.encoding)
            except (LookupError, TypeError):
                raise InputError(f"Unknown encoding {self.encoding!r}. Try 'utf-8', 'utf-16' or 'cp1252'.") from None
        if self.separator == r"\t":
            object.__setattr__(self, "separator", "\t")
        if self.separator is not None and (
            len(self.separator) != 1 or not self.separator.isascii() or self.separator in '\r\n"'
        ):
            raise InputError(f"separator must be one character (' ' for any spaces), not {self.separator!r}.")
        if self.skip_rows is not None:
            check_count("skip_rows", self.skip_rows, 0)
        missing = [self.missing] if isinstance(self.missing, str) else self.missing
        object.__setattr__(self, "missing", tuple(map(str, missing)))


class TableReading(TypedDict, total=False):
    """`read_graph`'s options but for `directed`, as a streamed build takes them."""

    bipartite: bool
    nodes: NodeTableSource | None
    format: str | None
    encoding: str | None
    separator: str | None
    header: bool | None
    skip_rows: int | None
    comments: str | None
    source_column: str | int | None
    target_column: str | int | None
    weight: str | int | bool | None
    missing: Collection[str]
    sheet: str | None
    node_id: str | int | None
    node_name: str | int | None
    strict: bool


class Reading(TableReading, total=False):
    """The options of `read_graph` that a streamed build takes."""

    directed: bool | None


@dataclass
class Edges:
    """Some edges as a file lists them, with whatever the file says about itself.

    `listed` names nodes that may have no edge; `attributes` has a row for each of them.
    `directed_unless_mutual` marks a claim of direction that is dropped if every edge is listed both ways.
    """

    sources: IdColumn
    targets: IdColumn
    weights: np.ndarray | None = None
    directed: bool | None = None
    directed_unless_mutual: bool = False
    bipartite: bool = False
    listed: IdColumn = field(default_factory=lambda: np.empty(0, np.int64))
    listed_targets: IdColumn = field(default_factory=lambda: np.empty(0, np.int64))
    attributes: pa.Table | None = None
    lists_both_sides: bool = False
