"""Names for the kinds of argument that the public functions take."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, TYPE_CHECKING, Any, Protocol, TypeAlias, Union

if TYPE_CHECKING:
    import igraph
    import networkx
    import numpy as np
    import pandas as pd
    import pyarrow as pa
    import scipy.sparse

Id: TypeAlias = int | str
"""An account's id. ``str(id)`` is exactly the file's text."""

NodeRef: TypeAlias = Union[int, str, "np.integer"]
"""An account, by its id (``7`` or ``"7"``) or by its name. An id wins over a name."""

NodeRefs: TypeAlias = NodeRef | Iterable[NodeRef]
"""One account or many. Any result will do, as it iterates over its ids."""

Evidence: TypeAlias = str | Iterable[str]
"""The heading of one column of the node table, or of several. ``"name"`` stands for the accounts' names."""

PathLike: TypeAlias = str | os.PathLike[str]
"""The path of a file or folder."""

FileSource: TypeAlias = PathLike | IO[bytes] | IO[str] | Sequence[PathLike]
"""A file, folder, glob or archive, an open file, or a list of paths."""

Table: TypeAlias = Union["pd.DataFrame", "pa.Table"]
"""A table in memory."""

GraphSource: TypeAlias = Union[
    FileSource,
    Table,
    Sequence[Sequence[object]],
    "np.ndarray",
    "scipy.sparse.sparray",
    "scipy.sparse.spmatrix",
    "networkx.Graph",
    "igraph.Graph",
]
"""Files, a table, a list of pairs, a matrix, or another library's graph."""

NodeTableSource: TypeAlias = Union[FileSource, Table, "pd.Series", Mapping[int, str], Mapping[str, str]]
"""Files or a table with a row for each node, or a dict from id to name."""

CommunitySource: TypeAlias = Union[FileSource, Table, "pd.Series", Mapping, Sequence[Iterable[NodeRef]], bool]
"""A node attribute's name, files, a table, a list of communities, or a dict of communities or of each node's."""

Where: TypeAlias = Mapping[str, object]
"""By column: a value, a list of values, or a tuple (least, most). Dates are written as ``"2021-03-31"``."""

Parameter: TypeAlias = object
"""The value of a method's own parameter: a number or a few, unless the method is your own."""


class Scored(Protocol):
    @property
    def scores(self) -> "np.ndarray": ...


Scores: TypeAlias = Union[Scored, Sequence[float], "np.ndarray", "pd.Series"]
"""A ranking, or just its scores."""

Circle: TypeAlias = NodeRefs
"""A known community's name, or the ids of its members."""

Integers: TypeAlias = Union[Sequence[int], "np.ndarray"]
"""A list or a flat array of whole numbers."""

Column: TypeAlias = Union[Sequence[int | float | str], "np.ndarray", "pd.Series"]
"""A value for each account."""

JSON: TypeAlias = Any
"""Whatever a server or a stored file holds, before it is checked."""

Batch: TypeAlias = tuple[Column, Column] | Table
"""Some follows: a pair of arrays (followers, accounts), or a table of two such columns."""
