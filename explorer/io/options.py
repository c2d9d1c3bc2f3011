"""What a user may say about a file."""

import codecs
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypedDict

from explorer.errors import InputError, check_choice, check_count
from explorer.graph.conditions import Condition, conditions
from explorer.graph.types import NodeTableSource, Where


class EmptyFile(InputError):
    """A file has no rows of data."""


@dataclass(frozen=True)
class Options:
    """See `read_graph`. None means "work it out"."""

    format: str | None = None
    directed: bool | None = None
    bipartite: bool | None = None
    encoding: str | None = None
    separator: str | None = None
    header: bool | None = None
    skip_rows: int | None = None
    comments: str | None = None
    source_column: str | int | None = None
    target_column: str | int | Sequence[str | int] | None = None
    weight: str | int | bool | None = None
    missing: Collection[str] = ()
    sheet: str | None = None
    strict: bool = False
    repeats: str = "max"
    where: Where | None = None
    day_first: bool | None = None
    list_separator: str | None = None
    part: str | None = None
    keep_zeros: bool | None = None
    as_before: bool = False  # for `read_as_stored` alone: pass over what formats state, where earlier releases did

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        return conditions(self.where)

    def refuse_filters(self, place: str) -> None:
        if self.conditions:
            raise InputError(f"The edges of {place} have no columns for where= to look at.")

    def __post_init__(self) -> None:
        for name in ("directed", "bipartite", "header", "day_first", "keep_zeros"):
            if getattr(self, name) not in (None, True, False):
                raise InputError(f"{name} must be True, False or None, not {getattr(self, name)!r}.")
        for name in ("format", "separator", "comments", "sheet", "list_separator", "part"):
            if not isinstance(getattr(self, name), str | None):
                raise InputError(f"{name} must be text, not {getattr(self, name)!r}.")
        object.__setattr__(self, "format", self.format and self.format.lower())
        object.__setattr__(self, "repeats", check_choice("repeats", self.repeats, ("max", "sum")))
        _ = self.conditions  # checks them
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

    bipartite: bool | None
    nodes: NodeTableSource | None
    format: str | None
    encoding: str | None
    separator: str | None
    header: bool | None
    skip_rows: int | None
    comments: str | None
    source_column: str | int | None
    target_column: str | int | Sequence[str | int] | None
    weight: str | int | bool | None
    missing: Collection[str]
    sheet: str | None
    node_id: str | int | None
    node_name: str | int | None
    strict: bool
    repeats: str
    where: Where | None
    day_first: bool | None
    list_separator: str | None
    part: str | None
    keep_zeros: bool | None


class Reading(TableReading, total=False):
    """The options of `read_graph` that a streamed build takes."""

    directed: bool | None
