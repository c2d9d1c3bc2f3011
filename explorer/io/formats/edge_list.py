"""Edge lists in text: CSV, TSV, SNAP, KONECT and Gephi spreadsheets.

Each block goes to the quickest reader that can vouch for it: the integer scanner, then Arrow, then line by line.
"""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from explorer.graph import ids as id_columns
from explorer.graph.errors import InputError, plural, shorten
from explorer.graph.report import Report
from explorer.io.cells import values
from explorer.io.cells.columns import EdgeColumns, choose_edge_columns
from explorer.io.cells.layout import detect_layout
from explorer.io.cells.rows import Layout, Row, is_number
from explorer.io.containers.parts import Part
from explorer.io.containers.text import Block, read_blocks
from explorer.io.options import Edges, Options
from explorer.runtime.threads import in_order

_SMALL_BLOCK = 10_000  # bytes; below this the fast readers cost more to start than they save


def read_edge_list(part: Part, options: Options, report: Report) -> Iterator[Edges]:
    blocks = read_blocks(part, options.encoding, report)
    first = next(blocks, Block(b"", 1))
    layout = detect_layout(first, options, part.name, report)
    if layout.width < 2:
        row = layout.sample[0]
        raise InputError(
            f"{part.name}, line {row.line}: {shorten(row.text)!r} has one column, and an edge needs two. "
            "Name the separator= or the format=."
        )
    columns = choose_edge_columns(
        layout.header, layout.numeric_columns(), layout.filled_columns(), options, part.name, report
    )
    parser = BlockParser(part.name, layout, columns, options)
    declared = _declarations(layout, columns, report)
    for edges in parser.parse_all(chain([first], blocks), report):
        yield replace(edges, **declared)


def _declarations(layout: Layout, columns: EdgeColumns, report: Report) -> dict:
    """What the comments and the header say about direction and sides."""
    comments = "\n".join(layout.preamble).lower()
    if konect := re.match(r"%\s*(sym|asym|bip)\b", comments):
        report.note(f"KONECT header: {konect[1]}.")
        return {"directed": konect[1] == "asym", "bipartite": konect[1] == "bip"}
    if columns.says_follows:
        return {"directed": True}
    if snap := re.search(r"(?m)^#\s*(un)?directed\b", comments):
        return {"directed": not snap[1], "directed_unless_mutual": True}
    return {}


def kind_of_edges(kinds: Iterable[str]) -> tuple[bool | None, list[bool]]:
    """From Gephi's Type column: whether the graph is directed, and which edges of a directed one go both ways."""
    kinds = [kind.lower() for kind in kinds]
    if "directed" in kinds:
        return True, [kind in ("undirected", "mutual") for kind in kinds]
    return (False if "undirected" in kinds else None), []


def with_return_edges(edges: Edges, both_ways: list[bool]) -> Edges:
    at = np.flatnonzero(both_ways)
    if not len(at):
        return edges
    return replace(
        edges,
        sources=id_columns.concatenate([edges.sources, id_columns.take(edges.targets, at)]),
        targets=id_columns.concatenate([edges.targets, id_columns.take(edges.sources, at)]),
        weights=None if edges.weights is None else np.concatenate([edges.weights, edges.weights[at]]),
    )


@dataclass(frozen=True)
class BlockParser:
    name: str
    layout: Layout
    columns: EdgeColumns
    options: Options

    def parse_all(self, blocks: Iterable[Block], report: Report) -> Iterator[Edges]:
        good = bad = 0
        for edges, found in in_order(self._parse, blocks):
            report.absorb(found)
            good, bad = good + len(edges.sources), bad + found.n_bad_lines
            if found.bad_lines and (self.options.strict or bad > max(good, 10)):
                raise InputError(f"{found.bad_lines[0]}. Mend it, or check separator=, skip_rows= and format=.")
            yield edges

    def _parse(self, block: Block) -> tuple[Edges, Report]:
        report = Report()
        block = block.from_line(self.layout.first_data_line)
        edges = None
        if len(block.data) > _SMALL_BLOCK and self.columns.kind is None:
            edges = self._scan_integers(block, report) or self._read_with_arrow(block)
        edges = edges or self._read_rows(self.layout.rows(block, report), report)
        report.rows = len(edges.sources) + report.n_bad_lines
        return edges, report

    def _scan_integers(self, block: Block, report: Report) -> Edges | None:
        from explorer.io.formats.integer_lines import scan_integer_lines  # loads numba, which small files do without

        if self.options.missing or b'"' in block.data:
            return None
        used = [at for at in (self.columns.source, self.columns.target, self.columns.weight) if at is not None]
        wanted = np.full(self.layout.width, -1)
        wanted[used] = np.arange(len(used))
        text = np.frombuffer(block.data, np.uint8)
        numbers = np.empty((len(used), np.count_nonzero(text == ord("\n"))), np.int64)
        others = np.empty((numbers.shape[1] // 20 + 1, 3), np.int64)
        count, n_others = scan_integer_lines(text, ord(self.layout.separator), len(wanted), wanted, numbers, others)
        if count < 0:
            return None
        edges = Edges(numbers[0, :count], numbers[1, :count], numbers[2, :count] * 1.0 if len(used) > 2 else None)
        if not n_others:
            return edges
        lines = [
            (block.first_line + at, block.data[start:end].decode()) for at, start, end in others[:n_others].tolist()
        ]
        rest = self._read_rows(self.layout.split(lines, report), report)
        return Edges(
            id_columns.concatenate([edges.sources, rest.sources]),
            id_columns.concatenate([edges.targets, rest.targets]),
            None if edges.weights is None or rest.weights is None else np.concatenate([edges.weights, rest.weights]),
        )

    def _read_with_arrow(self, block: Block) -> Edges | None:
        """None unless every line is a plain row, so that anything irregular gets a line number from `_read_rows`."""
        separator, data = self.layout.separator, block.data
        if separator == " " and (b"\t" in data or b"{" in data):
            return None
        for marker in self.options.comments or "#%/":
            starts = (
                re.finditer(rb'(?m)^[ \t"]*' + re.escape(marker.encode()) + rb".*", data)
                if marker.encode() in data
                else ()
            )
            if any(self.layout.comment.match(start[0].decode()) for start in starts):
                return None
        names = [str(at) for at in range(self.layout.width)]
        try:
            table = pyarrow.csv.read_csv(
                pa.py_buffer(data),
                pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
                pyarrow.csv.ParseOptions(delimiter=separator),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
            )
            weights = None if self.columns.weight is None else table[self.columns.weight].cast(pa.float64()).to_numpy()
        except pa.ArrowException:
            return None
        if b'"' in data and table.num_rows != data.count(b"\n"):
            return None
        ends = [
            pc.utf8_trim_whitespace(table[at].combine_chunks()) for at in (self.columns.source, self.columns.target)
        ]
        heading = [self.layout.header[self.columns.source]] if self.layout.header else []
        suspects = pa.array(["", *self.options.missing, *heading], pa.large_string())
        for end in ends:
            if pc.any(pc.or_(pc.is_in(end, suspects), pc.match_substring_regex(end, f'{values.ROUNDED_ID}|"'))).as_py():
                return None
        if weights is not None and not (np.isfinite(weights) & (weights >= 0)).all():
            return None
        return Edges(id_columns.narrow(ends[0]), id_columns.narrow(ends[1]), weights)

    def _read_rows(self, rows: Iterable[Row], report: Report) -> Edges:
        columns, header = self.columns, list(self.layout.header or ())
        sources, targets, weights, kinds = [], [], [], []
        for row in rows:
            if row.cells == header:
                report.note(f"{self.name}, line {row.line} repeats the header and was skipped.")
                continue
            cells = row.cells + [""] * (self.layout.width - len(row.cells))
            source, target = cells[columns.source], cells[columns.target]
            if fault := self._fault(cells, source, target, report):
                report.drop(self.name, row.line, fault, row.text)
                continue
            for node in (source, target):
                if values.is_rounded(node):
                    raise values.rounded_id_error(f"{self.name}, line {row.line}", node)
            sources.append(source)
            targets.append(target)
            if columns.weight is not None:
                weights.append(self._weight(cells[columns.weight], row, source, target, report))
            if columns.kind is not None:
                kinds.append(cells[columns.kind])
        directed, both_ways = kind_of_edges(kinds)
        edges = Edges(
            id_columns.id_column(sources),
            id_columns.id_column(targets),
            None if columns.weight is None else np.array(weights, float),
            directed,
        )
        return with_return_edges(edges, both_ways)

    def _fault(self, cells: list[str], source: str, target: str, report: Report) -> str | None:
        if not source or not target or source in self.options.missing or target in self.options.missing:
            return "an id is missing"
        extra = cells[self.layout.width :]
        if extra and not extra[0].startswith("#"):
            if len(extra) > 1 or not is_number(extra[0]):
                return f"{plural(len(cells), 'column')} where other lines have {self.layout.width}"
            report.note(f"Some lines have a number in column {self.layout.width + 1}, which was not used.")
        return None

    @cached_property
    def _has_decimal_commas(self) -> bool:
        at = self.columns.weight
        return at is not None and any("," in "".join(row.cells[at : at + 1]) for row in self.layout.sample)

    def _weight(self, text: str, row: Row, source: str, target: str, report: Report) -> float:
        if not text or text in self.options.missing:
            report.note("Edges with an empty weight were given weight 1.")
            return 1.0
        weight = values.parse_weight(text)
        could_be_thousands = self._has_decimal_commas and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text)
        if could_be_thousands or not 0 <= weight < math.inf:
            raise values.weight_error(f"{self.name}, line {row.line}", source, target, text)
        return weight
