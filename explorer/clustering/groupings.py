"""The ways in which a user may say who is in which group."""

from collections.abc import Iterable, Mapping, Set
from typing import Any, TypeAlias

import numpy as np

from explorer.errors import InputError
from explorer.graph.nodes import Nodes
from explorer.graph.results import Result
from explorer.graph.types import Column, NodeRef

Grouping: TypeAlias = Result | Mapping[Any, Any] | Iterable[Iterable[NodeRef]] | Column


def group_numbers(nodes: Nodes, groups: Grouping) -> np.ndarray:
    """A number for each row. Whatever carries ids is matched by them, and never by its order."""
    import pandas as pd

    ids, labels = _ids_and_labels(nodes, groups)
    if ids is None and len(labels) != len(nodes):
        raise InputError(f"Give one group for each of the {len(nodes):,} nodes, not {len(labels):,}.")
    try:
        numbers = pd.factorize(pd.Series(labels))[0]
    except (TypeError, ValueError):
        raise InputError("A group's label must be a number or a text.") from None
    if ids is not None:
        rows, in_order = _rows_of(nodes, ids), np.full(len(nodes), -1)
        if (times := np.bincount(rows, minlength=1)).max() > 1:
            raise InputError(f"{nodes.describe(int(times.argmax()))} is in more than one group.")
        in_order[rows] = numbers
        numbers = in_order
    if (numbers < 0).any():
        raise InputError(f"{nodes.describe(int(numbers.argmin()))} is in no group. Every node needs one.")
    return numbers


def _ids_and_labels(nodes: Nodes, groups: Grouping) -> tuple[list[Any] | None, Any]:
    import pandas as pd

    if isinstance(groups, Result):
        if "group" not in groups.columns:
            raise InputError(
                f"A {type(groups).__name__} is one set of accounts, and modularity needs a group for each."
            )
        return None if groups.nodes is nodes and (np.diff(groups.rows) > 0).all() else list(groups.ids), groups.columns[
            "group"
        ]
    if isinstance(groups, pd.Series):
        is_numbered = groups.index.name is None and groups.index.equals(pd.RangeIndex(len(groups)))
        return None if is_numbered else groups.index.tolist(), groups.to_numpy()
    if isinstance(groups, Mapping):
        return list(groups), list(groups.values())
    if isinstance(groups, str | bytes | Set | pd.DataFrame) or not isinstance(groups, Iterable):
        raise InputError(f"groups must give a group for each node, which a {type(groups).__name__} does not.")
    labels: Any = groups if isinstance(groups, np.ndarray) and groups.ndim else list(groups)
    if len(labels) and all(isinstance(each, Set | list | Result) for each in labels):
        return [node for each in labels for node in each], [at for at, each in enumerate(labels) for _ in each]
    return None, labels


def _rows_of(nodes: Nodes, ids: list[Any]) -> np.ndarray:
    known = {node: row for row, node in enumerate(nodes.ids_at(np.arange(len(nodes))))} if not nodes.split else {}
    return np.array([known[node] if node in known else nodes.row(node) for node in ids], np.int64)
