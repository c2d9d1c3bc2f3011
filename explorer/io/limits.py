"""Limits on what a file may hold. Each is far above anything real; past it a file is refused at once."""

LONGEST_LINE = 64 << 20  # bytes; an adjacency line of five million followers fits
DEEPEST_NESTING = 100  # XML elements, GML lists and JSON arrays
DEEPEST_PACKING = 3  # archives and compression inside one another
MOST_EXPANSION = 250  # unpacked bytes for each packed one; edge lists reach about 10
FREE_EXPANSION = 8 << 20  # bytes that may be unpacked whatever the ratio
MOST_UNLISTED_NODES = 20_000_000  # nodes that a header may declare without listing them
