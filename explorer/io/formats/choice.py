"""Which reader a file or an object needs."""

import json
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from explorer.errors import InputError, check_choice
from explorer.graph.report import Report
from explorer.io.containers.parts import Part
from explorer.io.containers.text import decoded_head
from explorer.io.edges import Edges, without_zeros
from explorer.io.formats import (
    crawl_folder,
    excel,
    friends_list,
    gdf,
    gml,
    json_graphs,
    lgl,
    matrix,
    pajek,
    records,
    sif,
    tables,
    ucinet,
    xml_formats,
)
from explorer.io.formats.json_values import ASSIGNMENT
from explorer.io.formats.text_table import read_text_table
from explorer.io.options import Options
from explorer.io.shapes.shape import TABLE_FORMATS

READERS: dict[str, Callable[[Part, Options, Report], Iterator[Edges]]] = {
    "text": read_text_table,
    "friendster": friends_list.read_friends_list,
    "excel": excel.read_excel,
    "parquet": tables.read_parquet,
    "json": json_graphs.read_json,
    "jsonl": json_graphs.read_json_lines,
    "gml": gml.read_gml,
    "pajek": pajek.read_pajek,
    "graphml": xml_formats.read_xml,
    "gexf": xml_formats.read_xml,
    "gdf": gdf.read_gdf,
    "sif": sif.read_sif,
    "lgl": lgl.read_lgl,
    "dl": ucinet.read_dl,
    "mtx": matrix.read_matrix_market,
    "mat": matrix.read_matlab,
    "crawl": crawl_folder.read_crawl,
}
LIST_FORMATS = ("following", "followers")  # a file for each account
FORMATS = (*TABLE_FORMATS, *READERS, *LIST_FORMATS)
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
    r"(?:\s*+[%#].*\n)*+\s*\*(network|vertices|description)\b": "pajek",
    r"(?:\s*+(?:#|creator\b|version\b).*\n)*+\s*graph\s*\[": "gml",
    r"(?:.*+\n){0,50}?[ \t]*+\*vertices[ \t]++[0-9]": "pajek",  # under a title
    r"(?:.*+\n){0,50}?\s*+(node|edge)def>": "gdf",
    r"\s*dl[\s,]+(n[rcm]?[\s=,]+[0-9]|format\b|(row )?labels\b)": "dl",
}
_JSON = r'\s*(\{\s*["}]|\[\s*[\[{\]]|\[\s*("[^"]*"|\d+)\s*[,\]].*\s*$)'
_DOT = r'(?:\s*+(?://|#).*\n|\s*+/\*[\s\S]*?\*/)*+\s*(strict\s+)?(di)?graph\b\s*+("[^"]*"|\w*+)\s*\{'
_SUFFIXES = {
    ".paj": "pajek",
    ".gml": "gml",
    ".mtx": "mtx",
    ".mat": "mat",
    ".sif": "sif",
    ".lgl": "lgl",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
}


def read_part(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    name = detect_format(part, options)
    if options.format not in TABLE_FORMATS:
        options = replace(options, format="adjacency" if part.suffix in (".adj", ".adjlist") else None)
    report.note(f"Format: {name} (option: format=).")
    report.settings.setdefault("format", name)
    return (piece for edges in READERS[name](part, options, report) for piece in without_zeros(edges, options, report))


def detect_format(part: Part, options: Options) -> str:
    """Content decides before the name does. What a table is, is decided later, whichever format holds it."""
    if options.format is not None and check_choice("format", options.format, FORMATS) in READERS:
        return options.format
    head = part.head(16)
    for magic, name in _MAGIC.items():
        if head.startswith(magic):
            return name
    text = decoded_head(part, options.encoding)
    if re.match(_JSON, text) and (text.lstrip()[0] == "{" or part.suffix not in (".csv", ".tsv")):
        is_named_so = _SUFFIXES.get(part.suffix) == "jsonl" and not re.match(r"\s*[\[{]\s*\n", text)
        return "jsonl" if is_named_so or _is_json_lines(text) else "json"
    if ASSIGNMENT.match(text):
        return "json"
    if options.format is not None:
        return "text"
    for opening, name in _OPENINGS.items():
        if re.match(opening, text, re.I):
            return name
    if re.match(_DOT, text, re.I):
        raise InputError(
            f"{part.name} is Graphviz DOT, which is not read. Load it with networkx.nx_pydot.read_dot and pass that "
            "graph, or convert it with Graphviz's gv2gml."
        )
    if part.suffix in _SUFFIXES or part.suffix == ".json":
        return _SUFFIXES.get(part.suffix, "json")
    if options.separator is None and lgl.looks_like_lgl(text):
        return "lgl"
    return "friendster" if options.separator is None and friends_list.looks_like_friends(text) else "text"


def _is_json_lines(text: str) -> bool:
    first, _, rest = text.strip().partition("\n")
    try:
        return bool(rest.strip()) and isinstance(json.loads(first), dict | list)
    except (ValueError, RecursionError):
        return False


def is_object(source: object) -> bool:
    """True for a table, matrix, graph or list of pairs in memory; false for paths and files."""
    if isinstance(source, list | tuple):
        return not source or isinstance(source[0], list | tuple)
    return not (isinstance(source, str | Part) or hasattr(source, "__fspath__") or hasattr(source, "read"))


def read_object(source: object, options: Options, report: Report) -> Iterator[Edges]:
    if options.format is not None:
        check_choice("format", options.format, FORMATS)
    return (
        piece for edges in _object_edges(source, options, report) for piece in without_zeros(edges, options, report)
    )


def _object_edges(source: Any, options: Options, report: Report) -> Iterator[Edges] | list[Edges]:  # noqa: ANN401
    def is_a(module: str, name: str) -> bool:  # without importing a library that the user has not
        return module in sys.modules and isinstance(source, getattr(sys.modules[module], name))

    if is_a("networkx", "Graph"):
        return [records.from_networkx(source, options, report)]
    if is_a("igraph", "Graph"):
        return [records.from_igraph(source, options, report)]
    is_array = isinstance(source, np.ndarray) and source.ndim == 2
    is_square = is_array and source.shape[0] == source.shape[1] > 3 and options.format is None
    if hasattr(type(source), "tocoo") or is_square:
        return [matrix.from_matrix(source, options, "The matrix", report)]
    if isinstance(source, list | tuple) or is_array:
        import pandas as pd

        are_tuples = not is_array and all(isinstance(row, tuple) for row in source[:10])
        source = pd.DataFrame(source, dtype=None if is_array else object)
        if options.format is None and (source.shape[1] == 2 or (are_tuples and source.shape[1] == 3)):
            options = replace(options, format="edges", list_separator=options.list_separator or "")
    if is_a("pandas", "DataFrame"):
        return tables.from_frame(source, options, report)
    if isinstance(source, pa.Table) or hasattr(type(source), "__arrow_c_stream__"):
        return tables.from_tables([tables.from_arrow_stream(source)], options, "The table", report)
    raise InputError(
        f"Cannot read a graph from {type(source).__name__}. Give a path, a pandas, polars or Arrow table (collect a "
        "lazy one first), a list of pairs, or a scipy.sparse, networkx or igraph object."
    )
