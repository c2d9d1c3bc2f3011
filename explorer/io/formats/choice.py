"""Which reader a file or an object needs."""

import re
import sys
from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np
import pyarrow as pa

from explorer.graph.errors import InputError, check_choice
from explorer.graph.report import Report
from explorer.io.cells.layout import detect_layout
from explorer.io.containers.parts import Part
from explorer.io.containers.text import Block, wide_encoding
from explorer.io.formats import (
    adjacency_list,
    crawl_folder,
    edge_list,
    igraph_formats,
    matrix,
    records,
    tables,
    xml_formats,
)
from explorer.io.options import Edges, Options

READERS: dict[str, Callable[[Part, Options, Report], Iterator[Edges]]] = {
    "edges": edge_list.read_edge_list,
    "adjacency": adjacency_list.read_adjacency_list,
    "friendster": adjacency_list.read_friends_list,
    "excel": tables.read_excel,
    "parquet": tables.read_parquet,
    "gml": igraph_formats.read_gml,
    "pajek": igraph_formats.read_pajek,
    "graphml": xml_formats.read_xml,
    "gexf": xml_formats.read_xml,
    "mtx": matrix.read_matrix_market,
    "mat": matrix.read_matlab,
    "crawl": crawl_folder.read_crawl,
}
_MAGIC = {
    b"PAR1": "parquet",
    b"PK\x03\x04": "excel",
    b"\xd0\xcf\x11\xe0": "excel",
    b"MATLAB ": "mat",
    b"SQLite format 3": "crawl",
}
_OPENINGS = {
    r"\s*%+MatrixMarket": "mtx",
    r"\s*<(\?xml|!)[\s\S]*?<gexf|\s*<gexf": "gexf",
    r"\s*<(\?xml|!--|!DOCTYPE|graphml)": "graphml",
    r"(?:\s*+%.*\n)*+\s*\*(network|vertices)\b": "pajek",
    r"(?:\s*+(?:#|creator\b|version\b).*\n)*+\s*graph\s*\[": "gml",
}
_SUFFIXES = {".adj": "adjacency", ".adjlist": "adjacency", ".paj": "pajek", ".gml": "gml", ".mtx": "mtx", ".mat": "mat"}


def read_part(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    name = detect_format(part, options)
    report.note(f"Format: {name} (option: format=).")
    return READERS[name](part, options, report)


def detect_format(part: Part, options: Options) -> str:
    """Content decides before the name does."""
    if options.format is not None:
        return check_choice("format", options.format, READERS)
    head = part.head(1 << 16)
    for magic, name in _MAGIC.items():
        if head.startswith(magic):
            return name
    text = head.decode(options.encoding or wide_encoding(head) or "utf-8", "ignore").lstrip("\ufeff")
    text = re.sub(r"\r+\n?", "\n", text)
    for opening, name in _OPENINGS.items():
        if re.match(opening, text, re.I):
            return name
    if re.match(r'\s*(\{\s*"|\[\s*[\[{])', text):
        raise InputError(f"{part.name} is JSON, which is not read as a graph. Load it with networkx and pass that.")
    if part.suffix in _SUFFIXES:
        return _SUFFIXES[part.suffix]
    whole_lines = text[: text.rfind("\n") + 1] if len(head) == 1 << 16 and "\n" in text else text + "\n"
    return _list_format(whole_lines, part, options)


def _list_format(text: str, part: Part, options: Options) -> str:
    lines = [line for line in text.split("\n") if line.strip() and line.lstrip()[0] not in "#%"]
    as_friends = sum(adjacency_list.FRIENDS_LINE.fullmatch(line) is not None for line in lines)
    if as_friends > 0.7 * len(lines) and options.separator is None and not _is_prefixed_pairs(lines):
        return "friendster"
    if options.header or options.source_column is not None or options.weight is not None:
        return "edges"
    layout = detect_layout(Block(text.encode(), 1), options, part.name, Report())
    rows = [row.cells for row in layout.sample if not any(cell.startswith("#") for cell in row.cells[1:])]
    widths = Counter(map(len, rows))
    if layout.header or len(widths) < 2 or max(widths.values()) > 0.8 * len(rows) or max(widths) < 3:
        return "edges"
    # In an adjacency list each node leads one line, and later cells are nodes too.
    leaders = {cells[0] for cells in rows}
    later = [cell for cells in rows for cell in cells[2:]]
    if len(leaders) < 0.95 * len(rows) or any(re.fullmatch(r"\d*[.,]\d+", cell) for cell in later):
        return "edges"
    if len(widths) >= 3 and sum(count for width, count in widths.items() if width > 2) > 0.2 * len(rows):
        return "adjacency"
    if leaders.union(cells[1] for cells in rows if len(cells) > 1).intersection(later):
        row = next(row for row in layout.sample if len(row.cells) > 2)
        raise InputError(
            f"{part.name}, line {row.line}: {row.cells[2]!r} could be a neighbour or a property of the edge. "
            "Pass format='adjacency' or format='edges'."
        )
    return "edges"


def _is_prefixed_pairs(lines: list[str]) -> bool:
    """``user:1,7`` on every line is an edge list whose ids have a prefix."""
    return len(lines) > 1 and len({line.partition(":")[0] for line in lines}) <= len(lines) / 2


def is_object(source: object) -> bool:
    """True for a table, matrix, graph or list of pairs in memory; false for paths and files."""
    if isinstance(source, list | tuple):
        return not source or isinstance(source[0], list | tuple)
    return not (isinstance(source, str | Part) or hasattr(source, "__fspath__") or hasattr(source, "read"))


def read_object(source: object, options: Options, report: Report) -> Edges:
    def is_a(module: str, name: str) -> bool:  # without importing a library that the user has not
        return module in sys.modules and isinstance(source, getattr(sys.modules[module], name))

    if is_a("networkx", "Graph"):
        return records.from_networkx(source, options, report)
    if is_a("igraph", "Graph"):
        return records.from_igraph(source, options, report)
    if hasattr(source, "tocoo"):
        return matrix.from_matrix(source, options, "The matrix", report)
    if isinstance(source, np.ndarray) and source.ndim == 2 and source.shape[0] == source.shape[1] > 3:
        return matrix.from_matrix(source, options, "The matrix", report)
    if isinstance(source, list | tuple) or (isinstance(source, np.ndarray) and source.ndim == 2):
        import pandas as pd

        source = pd.DataFrame(source, dtype=None if isinstance(source, np.ndarray) else object)
    if is_a("pandas", "DataFrame"):
        source = tables.as_arrow(source)
    if isinstance(source, pa.Table):
        return tables.from_table(source, options, "The table", report)
    raise InputError(
        f"Cannot read a graph from {type(source).__name__}. "
        "Give a path, a DataFrame, a list of pairs, or a scipy.sparse, networkx or igraph object."
    )
