"""Immutable answers to queries."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any, overload

import numpy as np
import pyarrow as pa

from explorer.errors import first_few, plural, shorten
from explorer.graph.copying import Copyable, ReadOnly
from explorer.graph.nodes import Nodes, unused_name
from explorer.graph.types import Id
from explorer.runtime.arrays import frozen

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(Copyable):
    """Some nodes, with the method and parameters that chose them. It never changes.

    It has a length, can be indexed and sliced, and iterates over its ids, so it can be given wherever accounts are
    asked for.

    Attributes
    ----------
    method
        The name of the method that made it.
    parameters
        What that method was given.
    columns
        Arrays with a value for each node, by name.
    notes
        Anything that the reader should know about the answer.

    Examples
    --------
    >>> import explorer as ex
    >>> found = ex.expand(ex.datasets.karate(), [17], size=2)
    >>> found.method, sorted(found)
    ('auto', [6, 7])
    """

    nodes: Nodes
    rows: np.ndarray
    method: str
    parameters: Mapping[str, Any] = field(default_factory=dict)
    columns: Mapping[str, np.ndarray] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", frozen(np.asarray(self.rows, np.int64)))
        object.__setattr__(self, "parameters", ReadOnly(dict(self.parameters)))
        object.__setattr__(self, "columns", ReadOnly({k: frozen(v) for k, v in self.columns.items()}))

    @cached_property
    def ids(self) -> tuple[Id, ...]:
        """The nodes' ids, in the result's order."""
        return tuple(self.nodes.ids_at(self.rows))

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Each node's name, or its id as text if it has none."""
        return tuple(self.nodes.names_at(self.rows))

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Id]:
        return iter(self.ids)

    @overload
    def __getitem__(self, position: int) -> Id: ...

    @overload
    def __getitem__(self, position: slice) -> tuple[Id, ...]: ...

    def __getitem__(self, position: int | slice) -> Id | tuple[Id, ...]:
        return self.ids[position]

    def to_frame(self) -> "pd.DataFrame":
        """The result as a table.

        Returns
        -------
        DataFrame
            A row for each node: id, name, the result's own columns, then the node's attributes.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.recommend(ex.datasets.karate(), 17).to_frame().columns[:3].tolist()
        ['id', 'name', 'score']
        """
        import pandas as pd

        frame = pd.DataFrame({"id": id_series(self.ids), "name": list(self.names), **self.columns})
        if self.nodes.attributes is not None:
            for name, values in attribute_frame(self.nodes.attributes.take(self.rows)).items():
                frame[unused_name(name, frame)] = values
        return frame

    def _headline(self) -> str:
        return f"{type(self).__name__} of {plural(len(self), 'account')} by {self.method}"

    def __repr__(self) -> str:
        first = first_few([shorten(name, 30) for name in self.nodes.names_at(self.rows[:6])], 5)
        return " ".join([f"<{self._headline()}: {first}>", *self.notes])

    def _repr_html_(self) -> str:
        table = self.to_frame().head(10).to_html(index=False, border=0, float_format="{:.3g}".format, na_rep="")
        # MathJax would typeset a name such as $x_1$.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><b>{escape(self._headline())}</b> '
            f"{escape(' '.join(self.notes))}{table}</div>"
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Ranking(Result):
    """A `Result` with scores, best first.

    Examples
    --------
    >>> import explorer as ex
    >>> ranking = ex.recommend(ex.datasets.karate(), 17, size=2)
    >>> ranking.ids, ranking.scores.tolist()
    ((1, 5), [2.0, 1.0])
    """

    @property
    def scores(self) -> np.ndarray:
        """The score of each of `ids`. What a score means depends on the method."""
        return self.columns["score"]


class Group(Result, tuple):  # type: ignore[misc]
    """The members of one group of a map or a partition. It is a `Result`, and also simply the tuple of their ids.

    Examples
    --------
    >>> import explorer as ex
    >>> group = ex.partition(ex.datasets.karate(), "leiden").group(0)
    >>> group == group.ids
    True
    """

    def __new__(cls, *, nodes: Nodes, rows: np.ndarray, **_: object) -> "Group":
        """Fill the tuple with the ids."""
        return super().__new__(cls, nodes.ids_at(rows))

    def __reduce__(self) -> tuple[type, tuple[tuple[Id, ...]]]:
        """Pickled or copied, it is the ids alone, without the graph's nodes."""
        return tuple, (self.ids,)


def sets_of_groups(ids: Sequence[Id], groups: np.ndarray, count: int) -> list[set[Id]]:
    """A set of ids for each of `count` groups."""
    sets: list[set[Id]] = [set() for _ in range(count)]
    for node, group in zip(ids, groups.tolist(), strict=True):
        sets[group].add(node)
    return sets


def best_first(scores: np.ndarray, limit: int | None = None) -> np.ndarray:
    """Positions by falling score; of equal scores the earlier position, which is the lower id, comes first."""
    if limit is None or limit >= len(scores):
        return np.argsort(-scores, kind="stable")
    contenders = np.flatnonzero(scores >= np.partition(scores, -limit)[-limit])
    return contenders[np.argsort(-scores[contenders], kind="stable")[:limit]]


def id_series(ids: Sequence[Id]) -> "pd.Series":
    """Ids as a column: int64 if all are numbers, and otherwise objects, so that none is rounded."""
    import pandas as pd

    return pd.Series(list(ids), dtype=np.int64 if all(type(node) is int for node in ids) else object)


def attribute_frame(table: pa.Table) -> "pd.DataFrame":
    """Arrow attributes as pandas, with whole numbers kept exact beside missing values."""
    import pandas as pd

    def kept_type(kind: pa.DataType) -> "pd.ArrowDtype | pd.Int64Dtype | None":
        if pa.types.is_large_list(kind):
            return pd.ArrowDtype(kind)
        return pd.Int64Dtype() if kind == pa.int64() else None

    return table.to_pandas(types_mapper=kept_type)
