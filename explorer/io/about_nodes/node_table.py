"""Node tables: finding the ids, the names and the attributes, and joining them to nodes."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import TYPE_CHECKING, Any
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.errors import InputError, plural
from explorer.graph import ids as id_columns
from explorer.graph.ids import IdColumn
from explorer.graph.nodes import Nodes
from explorer.graph.report import Report
from explorer.graph.types import NodeTableSource
from explorer.io import limits
from explorer.io.about_nodes.names import name_column
from explorer.io.cells import values
from explorer.io.cells.headings import column_position, distinct_headings
from explorer.io.cells.layout import commented_header, detect_layout
from explorer.io.cells.rows import Layout
from explorer.io.containers.finding import files_on_disk, find_parts
from explorer.io.containers.parts import Part
from explorer.io.containers.text import Block, read_blocks
from explorer.io.formats import excel, tables
from explorer.io.formats.choice import detect_format
from explorer.io.options import Options

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class NodeTable:
    place: str
    ids: IdColumn
    attributes: pa.Table | None
    side: int | None = None  # of a bipartite graph, where the data says
    sides: np.ndarray | None = None  # or that of each row


def _with_ids_in_a_column(source: "pd.DataFrame | pd.Series") -> "pd.DataFrame":
    frame = source.to_frame() if source.ndim == 1 else source
    index_may_be_ids = frame.index.name is not None or frame.index.dtype.kind not in "iu" or frame.shape[1] == 1
    if index_may_be_ids and frame.index.name not in frame.columns and "id" not in frame.columns:
        return frame.reset_index(names=frame.index.name or "id")
    return frame


def load_table(
    source: NodeTableSource, options: Options, report: Report, known: Nodes | None = None
) -> tuple[pa.Table, str]:
    """A table of any kind, and its name for messages. Text cells stay text; `known` helps to spot a header."""
    if isinstance(source, Mapping):
        return pa.table({"id": [str(key) for key in source], "name": [str(v) for v in source.values()]}), "The mapping"
    if hasattr(source, "iloc"):
        return tables.as_arrow(_with_ids_in_a_column(source)), "The node table"
    if hasattr(type(source), "__arrow_c_stream__"):
        return tables.from_arrow_stream(source), "The node table"
    if not (parts := find_parts(source, report)):
        raise InputError("The list of node tables is empty. Name a file, or leave nodes= out.")
    report.inputs += files_on_disk(parts)
    pieces = [_load_part(part, options, report, known) for part in parts]
    try:
        return pa.concat_tables(pieces, promote_options="permissive"), parts[0].name
    except pa.ArrowException as error:
        raise InputError(f"The parts of {parts[0].name} have different columns ({error}).") from None


def _load_part(part: Part, options: Options, report: Report, known: Nodes | None) -> pa.Table:
    options = Options(
        encoding=options.encoding, missing=options.missing, comments=options.comments, as_before=options.as_before
    )
    kind = detect_format(part, replace(options, header=True))
    if kind == "parquet":
        pieces = list(tables.parquet_tables(part))
        if not pieces:
            raise InputError(f"{part.name} has no rows.")
        return pa.concat_tables(pieces)
    if kind == "excel":
        book = excel.Workbook(part, options)
        part, options = book.sheet(book.find(*excel.NODE_SHEETS) or book.titles[0]), excel.sheet_options(options)
    found = Report()
    blocks = read_blocks(part, options.encoding, found)
    first = next(blocks, Block(b"", 1))
    layout = detect_layout(first, options, part.name, Report())
    if known is not None and len(layout.sample) > 1:
        options = replace(options, **_settled_by_ids(first, layout, options, part.name, known))
    layout = detect_layout(first, options, part.name, found)
    if layout.header is None and (names := commented_header(layout.preamble, layout, layout.width, known=1)):
        layout = replace(layout, header=tuple(names))
        found.decisions = [each for each in found.decisions if not each.startswith("No header")]
        found.note(f"Header, in a comment: {', '.join(names)}.")
    width = layout.width if layout.header or layout.separator != " " else min(len(row.cells) for row in layout.sample)
    rows = []
    for row in chain.from_iterable(layout.rows(block, found) for block in chain([first], blocks)):
        cells = row.cells
        if len(cells) > width and layout.separator == " ":  # a last column of names with spaces
            cells = [*cells[: max(width - 1, 1)], " ".join(cells[max(width - 1, 1) :])]
        if len(cells) > (max(width, 2) if layout.separator == " " else width):
            found.drop(part.name, row.line, f"{len(cells)} columns where other lines have {width}", row.text)
        elif tuple(cells) != layout.header:
            rows.append(cells)
    width = max(width, *map(len, rows)) if rows else width
    limits.check_attributes(width, len(rows), sum(map(len, rows)), part.name)
    headings = distinct_headings([*(layout.header or ()), *[""] * (width - len(layout.header or ()))])
    found.settings = {}  # they are the edge file's to fill
    if known is not None:  # its ids have settled the header
        found.warnings = [doubt for doubt in found.warnings if "encoding" in doubt.problem]
    found.warnings = [doubt._replace(choices=()) for doubt in found.warnings]
    found.decisions = [
        decision if part.name in decision else f"{part.name}: {decision}" for decision in found.decisions
    ]
    report.absorb(found)
    blank = {"", *options.missing}
    columns = [[row[at] if at < len(row) and row[at] not in blank else None for row in rows] for at in range(width)]
    return pa.table([pa.array(column, pa.large_string()) for column in columns], headings)


def _settled_by_ids(first: Block, layout: Layout, options: Options, name: str, known: Nodes) -> dict[str, Any]:
    """The graph's ids settle what the text alone cannot: whether lines are split at all, and the header."""

    def names_a_node(cells: Iterable[str]) -> bool:
        return any(known.find_id(cell) >= 0 for cell in cells)

    sample = layout.sample[:50]
    if all(known.find_id(row.text.strip()) >= 0 for row in sample[1:]) and layout.width > 1:
        return {"separator": "\x1f"}  # one that no line has
    if not any(names_a_node(row.cells) for row in sample):
        for separator in "\t;, ":
            other = detect_layout(first, replace(options, separator=separator), name, Report())
            if any(names_a_node(row.cells[:1]) for row in other.sample[:50]):
                return {"separator": separator}
    if layout.header is None:
        is_wordy = not any(map(re.compile(r"\d").search, sample[0].cells))
        is_wordy = is_wordy and not known.searcher.whole(sample[0].cells[0])
        if is_wordy and not names_a_node(sample[0].cells) and all(names_a_node(row.cells) for row in sample[1:4]):
            return {"header": True}
    elif names_a_node(layout.header[:1]) and not layout.preamble:
        return {"header": False}
    return {}


def read_node_table(
    source: NodeTableSource, known: Nodes, id_option: str | int | None, options: Options, report: Report
) -> NodeTable:
    table, place = load_table(source, options, report, known)
    table = table.rename_columns(distinct_headings(table.column_names))
    report.columns["nodes"] = table.column_names
    if id_option is not None:
        at = column_position("node_id", id_option, table.column_names, place)
    else:
        at = _id_column(table, known, place)
    if table[at].null_count:
        report.note(f"{place}: {plural(table[at].null_count, 'row')} with no id left out.")
        table = table.filter(table[at].is_valid())
    ids = values.typed_ids(table[at].combine_chunks(), f"{place}, column {table.column_names[at]!r}")
    ids = values.as_written(ids, place, whole_numbers=not id_columns.is_text(known.keys))
    report.settings["node_id"] = table.column_names[at]
    report.note(f"{place}: {table.column_names[at]!r} holds the ids (option: node_id=).")
    rest = table.remove_column(at)
    filled = [name for name in rest.column_names if rest[name].null_count < len(rest)]
    attributes = values.attribute_table({name: rest[name].to_pylist() for name in filled})
    return NodeTable(place, match_letter_case(ids, known, place, report), attributes)


def _id_column(table: pa.Table, known: Nodes, place: str) -> int:
    """The column that names the most nodes. One headed ``id`` wins if it comes close."""
    lowered = id_columns.loosely(known.keys) if id_columns.is_text(known.keys) else id_columns.as_text(known.keys)
    matches = []
    for heading, column in zip(table.column_names, table.columns, strict=True):
        try:
            texts = pc.unique(id_columns.loosely(column.cast(pa.large_string())).drop_null())
        except pa.ArrowException:
            texts = pa.array([], pa.large_string())
        as_written = pc.replace_substring_regex(texts, r"^'([-=+@])|^([0-9]+)\.0$", r"\1\2")
        count = pc.sum(pc.or_(pc.is_in(texts, lowered), pc.is_in(as_written, lowered))).as_py() or 0
        matches.append(count * (2 if heading.lower() in ("id", "node") else 1))
    if not any(matches):
        for column in table.columns:
            if pa.types.is_floating(column.type) or pa.types.is_large_string(column.type):
                values.typed_ids(column.drop_null().combine_chunks(), place)  # rounded ids are the likely cause
        raise InputError(
            f"No column of {place} holds the graph's ids, such as {known.ids_at([0])[0]!r}. "
            f"Its columns are: {', '.join(table.column_names)}. Check that the two belong together."
        )
    return int(np.argmax(matches))


def match_letter_case(ids: IdColumn, known: Nodes, place: str, report: Report) -> IdColumn:
    """An unknown id that differs from exactly one node's only by letter case or Unicode form is that node."""
    if not (id_columns.is_text(ids) and id_columns.is_text(known.keys)):
        return ids
    unknown = known.locate(ids) < 0
    if not unknown.any():
        return ids
    lowered = id_columns.loosely(known.keys)
    at = id_columns.locate(lowered, id_columns.loosely(ids))
    times = np.bincount(id_columns.locate(lowered, lowered), minlength=len(known))
    is_taken = id_columns.locate(ids, known.keys) >= 0
    mend = unknown & (at >= 0) & (times[at] == 1) & ~is_taken[at]
    if mend.any():
        report.note(
            f"{place}: {plural(int(mend.sum()), 'id')} matched a node only when letter case and Unicode form "
            "were ignored."
        )
    return pc.if_else(pa.array(mend), known.keys.take(np.maximum(at, 0)), ids)


def side_of(table: NodeTable, nodes: Nodes) -> int | None:
    """The side of a bipartite graph that a table describes, or None if it may describe both."""
    if not nodes.split or table.side is not None:
        return table.side
    first, second = nodes.locate(table.ids, 0) >= 0, nodes.locate(table.ids, 1) >= 0
    if not (first & second).any() and first.any() and second.any():
        return None
    sizes = (nodes.split, len(nodes) - nodes.split)
    fit = [hit.sum() / (size + (~hit).sum()) for hit, size in zip((first, second), sizes, strict=True)]
    return int(fit[1] >= fit[0])


def attach(nodes: Nodes, table: NodeTable, report: Report) -> Nodes:
    """`nodes` with the table's attributes. Of several rows for one id, the first counts."""
    if table.attributes is None:
        return nodes
    rows = nodes.locate(table.ids, side_of(table, nodes))
    if table.sides is not None:
        rows = np.where(table.sides, nodes.locate(table.ids, 1), nodes.locate(table.ids, 0))
    found, first = np.unique(rows, return_index=True)
    position = np.full(len(nodes), -1)
    position[found[found >= 0]] = first[found >= 0]
    if repeated := int((rows >= 0).sum() - (position >= 0).sum()):
        report.note(f"{table.place}: {plural(repeated, 'row')} repeated an id; the first row of each was used.")
    joined = table.attributes.take(pa.array(position, mask=position < 0))
    columns = {} if nodes.attributes is None else {n: nodes.attributes[n] for n in nodes.attributes.column_names}
    for name in joined.column_names:
        is_other_side = table.side is not None and name in columns and columns[name].type == joined[name].type
        columns[name] = pc.coalesce(joined[name], columns[name]) if is_other_side else joined[name]
    return replace(nodes, attributes=pa.table(columns))


def choose_names(nodes: Nodes, wanted: str | int | None, report: Report) -> Nodes:
    """Move the attribute that holds the names to `names`."""
    table = nodes.attributes
    if wanted is not None and table is None:
        raise InputError(f"node_name={wanted!r} needs a node table. Pass one with nodes=.")
    if table is not None:
        headings = table.column_names
        at = name_column(table) if wanted is None else column_position("node_name", wanted, headings, "The node table")
        if at is not None:
            report.settings["node_name"] = headings[at]
            report.note(f"{headings[at]!r} holds the names (option: node_name=).")
            rest = table.remove_column(at)
            return replace(nodes, names=id_columns.as_text(table[at]), attributes=rest if rest.num_columns else None)
    if id_columns.is_text(nodes.keys) and pc.any(pc.match_substring_regex(nodes.keys, "%[C-E][0-9A-F]%[89AB]")).as_py():
        report.note("The ids are URL-encoded; their decoded forms are the names.")
        names = [unquote(key).replace("_", " ") for key in nodes.keys.tolist()]
        return replace(nodes, names=pa.array(names, pa.large_string()))
    return nodes
