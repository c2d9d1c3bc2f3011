"""Limits on what a file may hold. Each is far above anything real; past it a file is refused at once."""

from explorer.errors import InputError

LONGEST_LINE = 64 << 20  # bytes; an adjacency line of five million followers fits
DEEPEST_NESTING = 100  # XML elements, GML lists and JSON arrays
DEEPEST_PACKING = 3  # archives and compression inside one another
MOST_EXPANSION = 250  # unpacked bytes for each packed one; edge lists reach about 10
FREE_EXPANSION = 8 << 20  # bytes that may be unpacked whatever the ratio
FREE_NODES = 1_000_000  # nodes that a header may declare whatever follows
MOST_NODES_AN_ENTRY = 20  # beyond those, for each node or edge that the file lists
FREE_CELLS = 5_000_000  # of a table of attributes, however few are filled
MOST_CELLS_A_VALUE = 100  # beyond those, for each that is filled


def check_declared_nodes(count: int, entries: int, place: str) -> None:
    """Each node takes memory, whether or not the file ever mentions it."""
    if count > FREE_NODES + MOST_NODES_AN_ENTRY * entries:
        raise InputError(
            f"{place} declares {count:,} nodes and lists hardly any, which is past the limit. "
            "Mend the count, or save it as a plain edge list."
        )


def check_attributes(names: int, rows: int, values: int, place: str) -> None:
    if names * rows > FREE_CELLS + MOST_CELLS_A_VALUE * values:
        raise InputError(
            f"{place} has {names:,} different attributes, nearly all empty, which is past the limit. "
            "Export it with only those that you need."
        )
