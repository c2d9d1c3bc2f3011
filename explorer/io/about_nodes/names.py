"""Which attribute holds the nodes' names. Names never change the graph, so a close call is not asked about."""

import re
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from explorer.graph.nodes import holds_vectors, is_prose
from explorer.io.cells.headings import is_truth_heading
from explorer.io.evidence import Sign, weigh

_CELLS_LOOKED_AT = 200
_NUMBERS = r"^[\[(]?\s*([-+.0-9e]+[,;\s]+){4}"


class _Attribute(NamedTuple):
    table: pa.Table
    at: int

    @property
    def heading(self) -> str:
        return self.table.column_names[self.at].strip()

    @property
    def cells(self) -> pa.ChunkedArray:
        return self.table[self.at].drop_null()

    @property
    def is_text(self) -> bool:
        return pa.types.is_large_string(self.cells.type) and len(self.cells) > 0

    def is_headed(self, pattern: str) -> bool:
        return re.fullmatch(pattern, self.heading, re.I) is not None

    def mostly_match(self, pattern: str) -> bool:
        return self.is_text and pc.mean(pc.match_substring_regex(self.cells[:_CELLS_LOOKED_AT], pattern)).as_py() > 0.8

    @property
    def comes_first(self) -> bool:
        """Or second, after an account's number, in a table without a header."""
        first = _Attribute(self.table, 0)
        return self.at == int(first.is_headed("column .*") and first.mostly_match("^[0-9]+$"))

    @property
    def is_mostly_empty(self) -> bool:
        return len(self.cells) < max(len(column) - column.null_count for column in self.table.columns) / 2


_EVIDENCE: tuple[Sign[_Attribute], ...] = (
    Sign(34, "is headed name", lambda each: each.is_headed(r"(display|full)?_? ?name")),
    Sign(15, "is headed label", lambda each: each.is_headed("label|caption")),
    Sign(12, "is headed title", lambda each: each.is_headed("title")),
    Sign(10, "is headed as a kind of name", lambda each: each.is_headed(r"(?!(display|full)?_? ?name$).+name")),
    Sign(8, "is headed handle", lambda each: each.is_headed("handle|login")),
    Sign(6, "is headed as a value or a title", lambda each: each.is_headed(r".*value|.+title")),
    Sign(2, "is headed as a person", lambda each: each.is_headed("person|character|actor|member|user|account")),
    Sign(1, "comes first", lambda each: each.comes_first),
    Sign(-3, "is mostly empty", lambda each: each.is_mostly_empty),
    Sign(-3, "is prose", lambda each: is_prose(each.heading, each.cells)),
    Sign(-1, "is headed as groups", lambda each: is_truth_heading(each.heading)),
    Sign(-3, "says how to draw", lambda each: each.is_headed("colou?r|shape|visibility|image.*|list_status")),
    Sign(-17, "is not varied text", lambda each: not each.is_text or len(pc.unique(each.cells)) <= len(each.cells) / 2),
    Sign(-40, "holds lists of numbers", lambda each: holds_vectors(each.cells) or each.mostly_match(_NUMBERS)),
)


def name_column(table: pa.Table) -> int | None:
    ranked = weigh((_Attribute(table, at) for at in range(table.num_columns)), _EVIDENCE)
    return ranked[0].reading.at if ranked and ranked[0].points > 0 else None
