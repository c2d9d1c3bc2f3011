"""The verdict on a table."""

from dataclasses import dataclass, field

from explorer.graph.questions import Question
from explorer.io.cells.filters import Filters

TABLE_FORMATS = ("edges", "adjacency", "nominations", "matrix", "incidence")


class NotEdges(Question):
    """The table describes accounts, and has no edges."""


class OwnOutput(NotEdges):
    """The table is a result that this product wrote."""


@dataclass(frozen=True)
class Shape:
    """What a table is, and which of its columns hold what.

    `kind` is one of `TABLE_FORMATS`; or "lists", with several ids in a cell; "dicts", with networkx's attributes in
    the last column; or "interactions", with Cytoscape's ``a (knows) b`` in the column `source`.
    """

    kind: str
    source: int = 0
    targets: tuple[int, ...] = (1,)
    weight: int | None = None
    direction: int | None = None  # Gephi's Type column
    says_follows: bool = False
    bipartite: bool = False
    has_row_names: bool = False
    list_column: int | None = None
    list_separator: str = ""
    nobody: frozenset[str] = frozenset()  # what stands for "no one" among nominations
    whole_numbers: bool = False
    filters: Filters = field(default_factory=Filters)

    @property
    def target(self) -> int:
        return self.targets[0]
