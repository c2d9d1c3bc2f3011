"""Sparse matrices: MatrixMarket, MATLAB (Facebook100), and scipy or numpy objects."""

import io
import re
import zlib
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, Literal

import numpy as np
import pyarrow as pa

from explorer.errors import InputError
from explorer.graph import ids as id_columns
from explorer.graph.report import Report
from explorer.io import limits
from explorer.io.cells import values
from explorer.io.cells.filters import Filters
from explorer.io.cells.layout import detect_layout
from explorer.io.containers.parts import Part, allowed_size
from explorer.io.containers.text import Block, read_blocks
from explorer.io.edges import Edges
from explorer.io.formats.edge_list import BlockParser
from explorer.io.options import Options
from explorer.io.shapes.shape import Shape

if TYPE_CHECKING:
    from scipy.sparse import sparray, spmatrix

_MATLAB_HEADER, _COMPRESSED_VARIABLE = 128, 15  # bytes, and a type code
FACEBOOK100_COLUMNS = ("status", "gender", "major", "second_major", "dorm", "year", "high_school")


def settle_entries(edges: Edges, options: Options, place: str, report: Report, *, symmetric: bool = False) -> Edges:
    """From a matrix's entries that are not zero to its edges."""
    assert edges.weights is not None
    for condition in options.conditions:
        if condition.column.lower() != "weight":
            raise InputError(f"{place} is a matrix, so where= can only look at 'weight', not at {condition.column!r}.")
        kept = condition.keeps(pa.array(edges.weights))
        report.filtered += int((~kept).sum())
        edges = edges.only(kept)
    if options.weight is not False or (edges.weights > 0).any():  # type: ignore[operator, union-attr]
        values.check_weights(edges, lambda _: place)
    is_plain = options.weight is False or (edges.weights == 1).all()  # type: ignore[union-attr]
    return replace(
        edges,
        weights=None if is_plain else edges.weights,
        directed=not edges.bipartite and not symmetric,
        directed_unless_mutual=True,
        both_ways=symmetric,
    )


def read_matrix_market(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    """Without the banner the entries are taken to be ids, as some collections write them, not numbers from 1."""
    blocks = read_blocks(part, options.encoding, report)
    first = next(blocks, Block(b"", 1))
    banner = re.match(rb"\s*%+MatrixMarket(.*)", first.data, re.I)
    words = banner[1].decode().lower() if banner else ""
    if "array" in words or "complex" in words:
        raise InputError(f"{part.name}, line 1: only real coordinate matrices are graphs. Save it as a sparse matrix.")
    layout = detect_layout(first, options, part.name, report, ragged=True)
    size, *entries = layout.sample
    if len(size.cells) != 3 or not all(re.fullmatch("[0-9]{1,18}", cell) for cell in size.cells):
        raise InputError(f"{part.name}, line {size.line}: expected 'rows columns entries'. Try format='edges'.")
    n_rows, n_columns, n_entries = map(int, size.cells)
    width = 3 if entries and len(entries[0].cells) > 2 else 2
    layout = replace(layout, first_data_line=size.line + 1, width=width)
    if any(condition.column.lower() != "weight" or width < 3 for condition in options.conditions):
        raise InputError(f"{part.name} is a matrix, so where= can only look at its 'weight', if it has one.")
    columns = Shape(
        "edges",
        weight=2 if width > 2 and options.weight is not False else None,
        filters=Filters((2,) * len(options.conditions), options.conditions, options.day_first),
    )
    bipartite, is_symmetric = n_rows != n_columns or bool(options.bipartite), "symmetric" in words
    report.note(f"A {n_rows:,} by {n_columns:,} matrix; entry (i, j) is an edge from i to j.")
    directed = not bipartite and not is_symmetric
    shape = Edges([], [], directed=directed, directed_unless_mutual=True, bipartite=bipartite, both_ways=is_symmetric)
    if banner:
        most_entries = min(n_entries, allowed_size(part.packed_size) // 100)
        limits.check_declared_nodes(max(n_rows, n_columns), most_entries, f"{part.name}, line {size.line}")
        shape.listed, shape.listed_targets = np.arange(1, n_rows + 1), np.arange(1, n_columns + 1)
    before = report.rows
    for edges in BlockParser(part.name, layout, columns, options).parse_all(chain([first], blocks), report):
        for ends, most in ((edges.sources, n_rows), (edges.targets, n_columns)):
            if banner and len(ends) and (id_columns.is_text(ends) or ends.min() < 1 or ends.max() > most):
                raise InputError(f"{part.name} has an entry outside 1 to {most:,}. Mend the size on line {size.line}.")
        yield replace(shape, sources=edges.sources, targets=edges.targets, weights=edges.weights)
        shape = replace(shape, listed=shape.listed[:0], listed_targets=shape.listed[:0])
    if report.rows - before < n_entries:
        raise InputError(
            f"{part.name} is cut short: line {size.line} promises {n_entries:,} entries and "
            f"{report.rows - before:,} follow. Fetch it again, or mend that line."
        )


def read_matlab(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    from scipy.io import loadmat
    from scipy.sparse import issparse

    data = part.read()
    _check_matlab_size(data, part.name)
    try:
        variables = loadmat(io.BytesIO(data))
    except Exception as error:  # scipy raises a dozen kinds on damaged files
        raise InputError(f"{part.name} is not a readable .mat file ({error}). Save it again with -v7.") from None
    sparse = [name for name, value in variables.items() if issparse(value)]
    name = next((name for name in ("A", "network", *sparse) if name in variables), None)
    if name is None:
        raise InputError(f"{part.name} holds no sparse matrix. Save the adjacency matrix as a variable named A.")
    edges = from_matrix(variables[name], options, part.name, report)
    report.note(f"The matrix {name} holds the edges; nodes are numbered from 0.")
    details = variables.get("local_info")
    if getattr(details, "shape", None) == (len(edges.listed), len(FACEBOOK100_COLUMNS)):
        columns = zip(FACEBOOK100_COLUMNS, details.T.tolist(), strict=True)
        edges.attributes = values.attribute_table({name: [v or None for v in column] for name, column in columns})
        report.note("local_info holds the attributes; 0 means missing.")
    yield edges


def _check_matlab_size(data: bytes, name: str) -> None:
    """Variables are compressed one by one inside the file, out of the sight of `Part`."""
    order: Literal["big", "little"] = "big" if data[126:128] == b"MI" else "little"
    left, at = allowed_size(len(data)), _MATLAB_HEADER
    while at + 8 <= len(data):
        kind, size = (int.from_bytes(data[start : start + 4], order) for start in (at, at + 4))
        if kind == _COMPRESSED_VARIABLE:
            try:
                left -= len(zlib.decompressobj().decompress(data[at + 8 : at + 8 + size], left + 1))
            except zlib.error:
                raise InputError(f"{name} is damaged. Fetch or save it again.") from None
            if left < 0:
                raise InputError(f"{name} unpacks to over {limits.MOST_EXPANSION} times its size. Save it with -v6.")
        at += 8 + size


def from_matrix(matrix: "np.ndarray | sparray | spmatrix", options: Options, place: str, report: Report) -> Edges:
    from scipy.sparse import coo_array

    try:
        if hasattr(matrix, "check_format"):
            matrix = matrix.copy()
            matrix.check_format()
        entries = coo_array(matrix, copy=True)
        n_rows, n_columns = entries.shape
    except (TypeError, ValueError) as error:
        raise InputError(f"{place} is not an adjacency matrix ({error}).") from None
    limits.check_declared_nodes(max(n_rows, n_columns), entries.nnz, place)
    entries.eliminate_zeros()
    report.rows += entries.nnz
    edges = Edges(
        entries.row.astype(np.int64),
        entries.col.astype(np.int64),
        entries.data.real.astype(float),
        bipartite=n_rows != n_columns or bool(options.bipartite) or options.format == "incidence",
        listed=np.arange(n_rows),
        listed_targets=np.arange(n_columns),
    )
    return settle_entries(edges, options, place, report)
