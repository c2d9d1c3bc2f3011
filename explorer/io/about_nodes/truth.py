"""Known communities, from a node column, a ``node label`` file, one community a line, SNAP circles or JSON."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from pathlib import PurePosixPath
from typing import Any, cast

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from explorer.errors import InputError, check_choice, plural
from explorer.graph import ids as id_columns
from explorer.graph.nodes import Nodes, as_list
from explorer.graph.report import Report
from explorer.graph.types import CommunitySource
from explorer.io.about_nodes.node_table import match_letter_case, read_node_table
from explorer.io.cells import values
from explorer.io.cells.headings import is_truth_heading
from explorer.io.cells.layout import detect_layout
from explorer.io.cells.rows import Row
from explorer.io.containers.finding import files_on_disk, find_parts
from explorer.io.containers.parts import Part
from explorer.io.containers.text import Block, read_blocks, read_text
from explorer.io.formats.choice import detect_format
from explorer.io.formats.json_values import parse_json
from explorer.io.options import Options
from explorer.runtime.arrays import frozen

FORMATS = ("pairs", "lines", "circles", "json")
Truth = dict[str, np.ndarray]
Memberships = tuple[list[Any], list[Any]]  # node ids, and the community of each


def read_truth(source: CommunitySource, nodes: Nodes, kind: str | None, options: Options, report: Report) -> Truth:
    """`source` is None (look for a likely attribute), False, an attribute's name, a path, or a mapping or list."""
    headings = [] if nodes.attributes is None else nodes.attributes.column_names
    if source is False:
        return {}
    if source is None:
        source = next((name for name in headings if _holds_communities(name, nodes)), None)
        if source is None:
            return {}
    column = next((name for name in headings if isinstance(source, str) and name.lower() == source.lower()), None)
    if column is not None and nodes.attributes is not None:
        report.note(f"{column!r} holds the known communities (option: communities=).")
        labels = nodes.attributes[column].combine_chunks()
        return _group(np.flatnonzero(labels.is_valid().to_numpy(zero_copy_only=False)), labels.drop_null(), report)
    members, labels = _memberships(source, nodes, kind, options, report, headings)
    ids = match_letter_case(
        values.typed_ids(pa.array(map(str, members), pa.large_string()), "The communities"),
        nodes,
        "The communities",
        report,
    )
    rows = nodes.locate(ids)
    if not (rows >= 0).any():
        raise InputError("No member of these communities is in the graph. Check the file, or communities_format=.")
    if unknown := [str(members[at]) for at in np.flatnonzero(rows < 0)]:
        report.note(f"Communities: {plural(len(unknown), 'member')} not in the graph left out, such as {unknown[0]!r}.")
    return _group(rows[rows >= 0], pa.array(map(str, labels), pa.large_string()).filter(pa.array(rows >= 0)), report)


def _holds_communities(heading: str, nodes: Nodes) -> bool:
    column = nodes.attributes[heading].drop_null()  # type: ignore[index]
    is_side = nodes.split and heading.lower() == "type"
    is_repeated = 1 < len(pc.unique(column)) < len(column)
    return is_truth_heading(heading) and is_repeated and not is_side and not pa.types.is_floating(column.type)


def _group(rows: np.ndarray, labels: pa.Array, report: Report) -> Truth:
    if not len(rows):
        return {}
    names, (codes,) = id_columns.factorize([id_columns.as_text(labels)])
    if id_columns.is_text(names):
        first_alike = id_columns.locate(id_columns.loosely(names), id_columns.loosely(names))
        if len(kept := np.unique(first_alike)) < len(names):
            report.note("Community names that differ only in letter case or Unicode form were taken as one.")
            names, codes = names.take(kept), np.searchsorted(kept, first_alike)[codes]
    pairs = np.unique(codes.astype(np.int64) << 32 | rows)
    groups = np.split(pairs & 0xFFFFFFFF, np.flatnonzero(np.diff(pairs >> 32)) + 1)
    return {str(name): frozen(group) for name, group in zip(names.tolist(), groups, strict=True)}


def _flatten(groups: Iterable[tuple[Any, Any]]) -> Memberships:
    pairs = [(member, name) for name, members in groups for member in as_list(members) if member != ""]
    return [member for member, _ in pairs], [name for _, name in pairs]


def _from_object(source: CommunitySource) -> Memberships:
    if not isinstance(source, Mapping):
        return _flatten(enumerate(cast(Iterable, source)))
    if all(isinstance(value, Iterable) and not isinstance(value, str) for value in source.values()):
        return _flatten(source.items())
    return list(source), list(source.values())


def _memberships(
    source: CommunitySource, nodes: Nodes, kind: str | None, options: Options, report: Report, headings: list[str]
) -> Memberships:
    if hasattr(source, "iloc") or hasattr(type(source), "__arrow_c_stream__"):
        return _from_pairs(source, nodes, options, report)
    if isinstance(source, Mapping) or (isinstance(source, list | tuple) and source and _is_group(source[0])):
        return _from_object(source)
    try:
        parts = find_parts(source, report)
        report.inputs += files_on_disk(parts)
    except InputError as error:
        raise InputError(
            f"{error} Node attributes that communities= can name: {', '.join(headings) or 'none'}."
        ) from None
    members: list[Any] = []
    labels: list[Any] = []
    for part in parts:
        found, names, is_shared = _from_part(part, nodes, kind, options, report)
        prefix = f"{PurePosixPath(part.plain_name).stem}/" if len(parts) > 1 and not is_shared else ""
        members += found
        labels += [f"{prefix}{name}" for name in names]
    return members, labels


def _is_group(value: object) -> bool:
    return isinstance(value, list | tuple | set | frozenset | np.ndarray)


def _from_part(
    part: Part, nodes: Nodes, kind: str | None, options: Options, report: Report
) -> tuple[list[Any], list[Any], bool]:
    """Members, their communities, and whether those names mean the same in other files."""
    kind = kind and check_choice("communities_format", kind, FORMATS)
    options = Options(encoding=options.encoding, comments=options.comments, missing=options.missing)
    if kind == "json" or (kind is None and part.suffix == ".json"):
        return *_from_json(part, options, report), False
    if not part.head().strip():
        report.note(f"{part.name} is empty.")
        return [], [], False
    rows: list[Row] = []
    if detect_format(part, replace(options, header=True)) in ("parquet", "excel"):
        kind = "pairs"
    else:
        blocks = read_blocks(part, options.encoding, report)
        first = next(blocks, Block(b"", 1))
        layout = detect_layout(first, options, part.name, Report(), ragged=True)
        rows = [row for block in chain([first], blocks) for row in layout.rows(block, report)]
        kind = kind or _detect(part, first, rows, nodes, options)
    report.note(f"Communities were read as {kind} (option: communities_format=).")
    if kind == "pairs":
        return *_from_pairs(part, nodes, options, report), True
    if kind == "lines":
        return *_flatten((at, row.cells) for at, row in enumerate(rows)), False
    return *_flatten(map(_named_line, rows)), False


def _named_line(row: Row) -> tuple[str, list[str]]:
    if named := re.fullmatch(r'"?([^:\t]+):(?!//)([^:]*)', row.text):
        return named[1].strip(), [cell.strip(' "') for cell in re.split(r"[,;\t]|(?<=\d) +(?=\d)", named[2])]
    return row.cells[0], row.cells[1:]


def _detect(part: Part, first: Block, rows: list[Row], nodes: Nodes, options: Options) -> str:
    if part.suffix == ".circles":
        return "circles"
    table = detect_layout(first, options, part.name, Report())
    even = sum(len(row.cells) == table.width for row in table.sample) >= 0.9 * len(table.sample)
    sample = rows[:200]
    leaders_known = sum(nodes.find_id(row.cells[0]) >= 0 for row in sample)
    if even and (table.header or (table.width == 2 and leaders_known)) and ".cmty" not in part.plain_name:
        return "pairs"
    return "lines" if leaders_known > 0.2 * len(sample) else "circles"


def _from_pairs(source: CommunitySource, nodes: Nodes, options: Options, report: Report) -> Memberships:
    found = Report()
    table = read_node_table(source, nodes, None, options, found)
    report.absorb(replace(found, settings={}, columns={}))
    if table.attributes is None:
        raise InputError(f"{table.place} needs two columns: a node and its community.")
    headings = table.attributes.column_names
    labels = table.attributes[next(filter(is_truth_heading, headings), headings[0])].to_pylist()
    pairs = [pair for pair in zip(table.ids.tolist(), labels, strict=True) if pair[1] is not None]
    return [node for node, _ in pairs], [label for _, label in pairs]


def _from_json(part: Part, options: Options, report: Report) -> Memberships:
    document = parse_json(read_text(part, options.encoding, report), part.name)
    if isinstance(document, dict):
        document = document.get("communities", document)
    if not isinstance(document, list | dict):
        raise InputError(f"{part.name} should hold a list of communities, each a list of ids.")
    return _from_object(document)
