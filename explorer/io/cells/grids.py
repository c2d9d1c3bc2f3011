"""The cells and labels of a matrix, as people write them."""

import re

from explorer.io.cells.values import parse_weight

_GAP = re.compile(r"|[-.?–—]+|#?n[./]?a\.?|nan|null|none", re.I)
_TOTAL = re.compile(r"(grand |row |col(umn)? )?(totals?|sums?)\W*|all", re.I)


def is_gap(cell: str) -> bool:
    return _GAP.fullmatch(cell) is not None


def tie_in(cell: str) -> float:
    """Its number, with 0 for a gap such as ``n/a``, and NaN for any other word."""
    return 0 if cell == "0" or is_gap(cell) else parse_weight(cell)


def is_total(label: str) -> bool:
    return _TOTAL.fullmatch(label) is not None


def label_key(label: str) -> str:
    """The same for a row's name and its column's, which R writes as ``X101`` or ``Ann.Lee``."""
    key = "".join(filter(str.isalnum, label.removesuffix(".0").casefold())) or label
    return key[1:] if key[:1] in "xv" and key[1:2].isdigit() else key
