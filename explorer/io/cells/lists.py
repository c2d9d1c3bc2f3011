"""Cells that hold several ids."""

import re

from explorer.io.cells.column import NOTHING

BRACKETS = "[]"  # as a list separator: the cell is written as Python, JSON or R would write a list
INTERACTION = re.compile(r"(.+?) \(([^()]*)\) (.+)")
BRACKETED = re.compile(r"(\[.*\]|c\(.*\)|\{.*\}|character\(0\))", re.S)
_ITEM = re.compile(r"""\s*u?(?:"((?:[^"\\]|\\.)*+)"|'((?:[^'\\]|\\.)*+)'|([^,]++))""")


def split_list(cell: str, separator: str) -> list[str]:
    if separator != BRACKETS:
        pieces = cell.split(None if separator == " " else separator)
    elif BRACKETED.fullmatch(cell):
        inside = "" if cell == "character(0)" else cell.removeprefix("c")[1:-1]
        pieces = [re.sub(r"\\(['\"\\])", r"\1", "".join(groups)) for groups in _ITEM.findall(inside)]
    else:
        pieces = [cell]
    return [piece.strip() for piece in pieces if piece.strip() and not (len(pieces) == 1 and piece in NOTHING)]
