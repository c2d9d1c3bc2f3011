"""Immutable answers to queries."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from html import escape
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from explorer.graph.adjacency import frozen
from explorer.graph.errors import plural, shorten
from explorer.graph.ids import Id
from explorer.graph.nodes import Nodes

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """Some nodes, with the method and parameters that chose them. Iterating gives their ids.

    `columns` holds a value for each node; `notes` says anything the reader should know about the answer.
    """

    nodes: Nodes
    rows: np.ndarray
    method: str
    parameters: Mapping[str, Any] = field(default_factory=dict)
    columns: Mapping[str, np.ndarray] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "rows", frozen(np.asarray(self.rows, np.int64)))
        object.__setattr__(self, "parameters", MappingProxyType(dict(self.parameters)))
        object.__setattr__(self, "columns", MappingProxyType({k: frozen(v) for k, v in self.columns.items()}))

    @cached_property
    def ids(self) -> tuple[Id, ...]:
        return tuple(self.nodes.ids_at(self.rows))

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(self.nodes.names_at(self.rows))

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Id]:
        return iter(self.ids)

    def __getitem__(self, position: Any) -> Any:
        return self.ids[position]

    def to_frame(self) -> "pd.DataFrame":
        """One row a node: id, name, the result's own columns, then the node's attributes."""
        import pandas as pd

        frame = pd.DataFrame({"id": id_series(self.ids), "name": list(self.names), **self.columns})
        if self.nodes.attributes is not None:
            for name, values in attribute_frame(self.nodes.attributes.take(self.rows)).items():
                frame[f"node_{name}" if name in frame else name] = values
        return frame

    def _headline(self) -> str:
        return f"{type(self).__name__} of {plural(len(self), 'account')} by {self.method}"

    def __repr__(self) -> str:
        first = ", ".join(shorten(name, 30) for name in self.nodes.names_at(self.rows[:5]))
        return " ".join([f"<{self._headline()}: {first}{', …' * (len(self) > 5)}>", *self.notes])

    def _repr_html_(self) -> str:
        table = self.to_frame().head(10).to_html(index=False, border=0, float_format="{:.3g}".format, na_rep="")
        # MathJax would typeset a name such as $x_1$.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><b>{escape(self._headline())}</b> '
            f"{escape(' '.join(self.notes))}{table}</div>"
        )


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Ranking(Result):
    """Nodes with scores, best first."""

    @property
    def scores(self) -> np.ndarray:
        return self.columns["score"]


def best_first(scores: np.ndarray, limit: int | None = None) -> np.ndarray:
    """Positions by falling score; of equal scores the earlier position, which is the lower id, comes first."""
    if limit is None or limit >= len(scores):
        return np.argsort(-scores, kind="stable")
    contenders = np.flatnonzero(scores >= np.partition(scores, -limit)[-limit])
    return contenders[np.argsort(-scores[contenders], kind="stable")[:limit]]


def id_series(ids: Any) -> "pd.Series":
    import pandas as pd

    return pd.Series(list(ids), dtype=np.int64 if all(type(node) is int for node in ids) else object)


def attribute_frame(table: Any) -> "pd.DataFrame":
    """Arrow attributes as pandas, with whole numbers kept exact beside missing values."""
    import pandas as pd
    import pyarrow as pa

    def kept_type(kind: Any) -> Any:
        return pd.ArrowDtype(kind) if pa.types.is_large_list(kind) else pd.Int64Dtype() if kind == pa.int64() else None

    return table.to_pandas(types_mapper=kept_type)
