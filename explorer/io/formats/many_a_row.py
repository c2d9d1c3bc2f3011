"""Tables whose rows are not simply two ids: adjacency lists, nominations, lists in a cell, and edges with a dict."""

import math
import re
from ast import literal_eval
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from explorer.errors import InputError
from explorer.graph.ids import id_column
from explorer.graph.report import FIRST_ROWS, Report
from explorer.io.cells import values
from explorer.io.cells.lists import INTERACTION, split_list
from explorer.io.cells.rows import Row, cell_at
from explorer.io.cells.sample import Sample
from explorer.io.edges import Edges, without_zeros
from explorer.io.formats.records import from_links
from explorer.io.options import Options
from explorer.io.shapes.shape import Shape

_LONGEST_DICT = 100_000


def edges_of_rows(rows: list[Row], shape: Shape, place: str, options: Options, report: Report) -> Edges:
    report.rows += len(rows)
    if shape.kind == "dicts":
        edges = from_links(list(_links(rows, shape, place, report)), options, place, report)
    else:
        edges = _spread(shape.filters.kept_rows(rows, report), shape, place, options, report)
    if options.strict and report.bad_lines:
        raise InputError(f"{report.bad_lines[0]}. Mend the line.")
    ends = {
        name: values.as_written(getattr(edges, name), place, whole_numbers=shape.whole_numbers)
        for name in ("sources", "targets", "listed", "listed_targets")
    }
    return replace(edges, **ends)


def note_first_edges(sample: Sample, shape: Shape, options: Options, report: Report) -> None:
    """Keep what each of the first rows becomes, for a preview. Any fault in them is left to the reader."""
    if report.first_edges:
        return
    for cells in sample.rows[:FIRST_ROWS]:
        report.first_edges.append([])
        with suppress(InputError):
            edges = edges_of_rows([Row(0, list(cells), "")], shape, sample.place, options, Report())
            ties = next(without_zeros(edges, options, Report()))
            report.first_edges[-1] = ties.first_pairs(len(ties.sources))


def _spread(rows: list[Row], shape: Shape, place: str, options: Options, report: Report) -> Edges:
    """Each row is one account, and the others that it is tied to."""
    owners, ones, others, weights = [], [], [], []
    nobody = {"", *options.missing, *shape.nobody}
    for row in rows:
        owner, named = _owner_and_others(row.cells, shape)
        if not owner or owner in options.missing:
            report.drop(place, row.line, "an id is missing", row.text)
            continue
        named = [other for other in named if other not in nobody]
        values.check_not_rounded((owner, *named), f"{place}, line {row.line}")
        owners.append(owner)
        ones += [owner] * len(named)
        others += named
        if shape.weight is not None and named:
            weight = values.parse_weight(cell_at(row.cells, shape.weight) or 1)
            if not 0 <= weight < math.inf:
                raise values.weight_error(f"{place}, line {row.line}", owner, named[0], row.cells[shape.weight])
            weights += [weight] * len(named)
    weighed = None if shape.weight is None else np.array(weights, float)
    if shape.list_column == shape.source:
        return Edges(id_column(others), id_column(ones), weighed, listed_targets=id_column(owners))
    return Edges(id_column(ones), id_column(others), weighed, listed=id_column(owners))


def _owner_and_others(cells: list[str], shape: Shape) -> tuple[str, list[str]]:
    if shape.kind == "adjacency":
        return cells[0], cells[1:]
    if shape.kind == "interactions":
        name = INTERACTION.fullmatch(cell_at(cells, shape.source)[:1000])
        return (name[1], [name[3]]) if name else ("", [])
    owner, named = (
        (shape.target, (shape.source,)) if shape.list_column == shape.source else (shape.source, shape.targets)
    )
    others = [cells[at] for at in named if at < len(cells)]
    if shape.list_separator:
        others = [piece for cell in others for piece in split_list(cell, shape.list_separator)]
    return cell_at(cells, owner), others


def _links(rows: list[Row], shape: Shape, place: str, report: Report) -> Iterator[tuple[str, str, dict[str, Any]]]:
    for row in rows:
        ends, last = (cell_at(row.cells, shape.source), cell_at(row.cells, shape.target)), row.cells[-1]
        attributes = _as_dict(last) if last.startswith("{") else {}
        if not all(ends) or (last in ends and last.startswith("{")):
            report.drop(place, row.line, "an id is missing", row.text)
        elif attributes is None:
            raise InputError(f"{place}, line {row.line}: the edge's attributes are not a plain dict. Mend the line.")
        else:
            yield *ends, attributes


@lru_cache(maxsize=1024)
def _as_dict(text: str) -> dict[str, Any] | None:
    """Only literals are read. What networkx writes of any other object, such as a date, is kept as text."""
    if len(text) > _LONGEST_DICT:
        return None
    plain = re.sub(r"(?<=: )np\.\w+\(([^()]*)\)", r"\1", text)
    plain = re.sub(r"(?<=: )([A-Za-z_][\w.]*\([^()]*\)|nan|inf|true|false|null)(?=[,}])", lambda m: repr(m[0]), plain)
    try:
        found = literal_eval(plain)
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return None
    return found if isinstance(found, dict) else None
