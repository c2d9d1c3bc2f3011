"""Text tables with one edge a row.

A block goes to the quickest reader that can vouch for it: a scanner of integers or texts, Arrow, then line by line.
"""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from explorer.errors import InputError, plural
from explorer.graph import ids as id_columns
from explorer.graph.ids import IdColumn
from explorer.graph.questions import choice
from explorer.graph.report import Report
from explorer.io.cells import values
from explorer.io.cells.rows import Layout, Row, cell_at, is_number
from explorer.io.containers.text import Block
from explorer.io.edges import Edges
from explorer.io.options import Options
from explorer.io.shapes.shape import Shape
from explorer.runtime.threads import in_order

_SMALL_BLOCK = 10_000  # bytes; below this the fast readers cost more to start than they save
_WORTH_A_SCANNER = 1 << 20  # bytes of text ids; below this Arrow is done before a kernel has loaded


def directions(kinds: pa.Array | pa.ChunkedArray) -> np.ndarray:
    """Gephi's Type column, as `Edges.with_directions` takes it."""
    words = pc.utf8_lower(pc.utf8_trim_whitespace(kinds.cast(pa.large_string())))
    at = pc.index_in(words, pa.array(["directed", "undirected", "mutual"], pa.large_string())).fill_null(3)
    return np.array([1, 0, 0, np.nan])[at.to_numpy()]


def without_repeated_headers(rows: Iterable[Row], layout: Layout, name: str, report: Report) -> list[Row]:
    header, kept = list(layout.header or ()), []
    for row in rows:
        if row.cells == header:
            report.note(f"{name} repeats its header, which was skipped.")
        else:
            kept.append(row)
    return kept


def _plain_weights(cells: pa.Array | pa.ChunkedArray) -> np.ndarray | None:
    try:
        weights = cells.cast(pa.float64()).to_numpy()
    except pa.ArrowException:
        return None
    return weights if (np.isfinite(weights) & (weights >= 0)).all() else None


@dataclass(frozen=True)
class BlockParser:
    name: str
    layout: Layout
    shape: Shape
    options: Options

    def parse_all(self, blocks: Iterable[Block], report: Report) -> Iterator[Edges]:
        good = bad = 0
        for edges, found in in_order(self._parse, blocks):
            report.absorb(found)
            good, bad = good + len(edges.sources) + found.filtered, bad + found.n_bad_lines
            # In a log with named columns, such as one of posts, most rows may rightly lack an end.
            is_a_log = self.layout.header is not None and self.layout.width > 2 and good > 0
            if found.bad_lines and (self.options.strict or (bad > max(good, 10) and not is_a_log)):
                raise InputError(f"{found.bad_lines[0]}. Mend it, or check separator=, skip_rows= and format=.")
            yield edges

    def _parse(self, block: Block) -> tuple[Edges, Report]:
        report = Report()
        block = block.from_line(self.layout.first_data_line)
        edges = None
        if len(block.data) > _SMALL_BLOCK:
            edges = (
                self._scan_integers(block, report) or self._scan_texts(block) or self._read_with_arrow(block, report)
            )
        edges = edges or self._read_rows(self.layout.rows(block, report), report)
        report.rows = len(edges.sources) + report.n_bad_lines + report.filtered
        return edges, report

    def _ids(self, ids: IdColumn) -> IdColumn:
        return values.as_written(ids, self.name, whole_numbers=self.shape.whole_numbers)

    @property
    def _used_columns(self) -> list[int]:
        return [at for at in (self.shape.source, self.shape.target, self.shape.weight) if at is not None]

    def _can_scan(self, block: Block) -> bool:
        return not (
            self.options.missing or self.shape.filters or self.shape.direction is not None or b'"' in block.data
        )

    def _scan_texts(self, block: Block) -> Edges | None:
        from explorer.io.formats.text_lines import scan_text_lines  # loads numba

        layout, shape = self.layout, self.shape
        if (
            len(block.data) < _WORTH_A_SCANNER
            or self.options.comments
            or layout.quote != '"'
            or not self._can_scan(block)
        ):
            return None
        if b"{" in block.data or (layout.separator == " " and b"\t" in block.data):
            return None
        columns = scan_text_lines(block.data, layout.separator, layout.width, self._used_columns)
        heading = (layout.header or ())[shape.source : shape.source + 1]
        if columns is None or (heading and pc.any(pc.equal(columns[0], heading[0])).as_py()):
            return None
        weights = None if shape.weight is None else _plain_weights(columns[2])
        if weights is None and shape.weight is not None:
            return None
        ends = map(id_columns.narrow, columns[:2])
        sources, targets = map(self._ids, ends) if shape.whole_numbers else ends
        return Edges(sources, targets, weights)

    def _scan_integers(self, block: Block, report: Report) -> Edges | None:
        from explorer.io.formats.integer_lines import scan_integer_lines  # loads numba, which small files do without

        if not self._can_scan(block) or not re.search(rb"(?m)^[0-9]+[^0-9A-Za-z_.][0-9]", block.data[:_SMALL_BLOCK]):
            return None
        used = self._used_columns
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

    def _read_with_arrow(self, block: Block, report: Report) -> Edges | None:
        """None unless every line is a plain row, so that anything irregular gets a line number from `_read_rows`."""
        shape, table, counts = self.shape, self._plain_table(block.data), Report()
        if table is None:
            return None
        heading = list((self.layout.header or ())[shape.source : shape.source + 1])
        if shape.filters:
            if pc.any(pc.is_in(table[shape.source], pa.array(heading, pa.large_string()))).as_py():
                return None
            table = table.filter(shape.filters.keeps([table[at] for at in shape.filters.columns], counts))
        weights = None if shape.weight is None else _plain_weights(table[shape.weight])
        if weights is None and shape.weight is not None:
            return None
        ends = [pc.utf8_trim_whitespace(table[at].combine_chunks()) for at in (shape.source, shape.target)]
        suspects = pa.array(["", *self.options.missing, *heading], pa.large_string())
        for end in ends:
            odd = pc.match_substring_regex(end, f"{values.ROUNDED_ID}|{self.layout.quote}")
            if pc.any(pc.or_(pc.is_in(end, suspects), odd)).as_py():
                return None
        report.absorb(counts)
        edges = Edges(self._ids(id_columns.narrow(ends[0])), self._ids(id_columns.narrow(ends[1])), weights)
        return edges if shape.direction is None else edges.with_directions(directions(table[shape.direction]))

    def _plain_table(self, data: bytes) -> pa.Table | None:
        separator, quote = self.layout.separator, self.layout.quote
        if separator == " " and (b"\t" in data or b"{" in data):
            return None
        for marker in (each.encode() for each in self.options.comments or "#%/"):
            starts = re.finditer(rb'(?m)^[ \t"]*' + re.escape(marker) + rb".*", data) if marker in data else ()
            if any(self.layout.comment.match(start[0].decode()) for start in starts):
                return None
        names = [str(at) for at in range(self.layout.width)]
        try:
            table = pyarrow.csv.read_csv(
                pa.py_buffer(data),
                pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
                pyarrow.csv.ParseOptions(delimiter=separator, quote_char=quote),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
            )
        except (pa.ArrowException, ValueError):
            return None
        return None if quote.encode() in data and table.num_rows != data.count(b"\n") else table

    def _read_rows(self, rows: Iterable[Row], report: Report) -> Edges:
        shape = self.shape
        sources, targets, weights, kinds = [], [], [], []
        for row in shape.filters.kept_rows(without_repeated_headers(rows, self.layout, self.name, report), report):
            source, target = cell_at(row.cells, shape.source), cell_at(row.cells, shape.target)
            if fault := self._fault(row.cells, source, target, report):
                report.drop(self.name, row.line, fault, row.text)
                continue
            for node in (source, target):
                if values.is_rounded(node):
                    raise values.rounded_id_error(f"{self.name}, line {row.line}", node)
            sources.append(source)
            targets.append(target)
            if shape.weight is not None:
                weights.append(self._weight(cell_at(row.cells, shape.weight), row, source, target, report))
            if shape.direction is not None:
                kinds.append(cell_at(row.cells, shape.direction))
        edges = Edges(
            self._ids(id_columns.id_column(sources)),
            self._ids(id_columns.id_column(targets)),
            None if shape.weight is None else np.array(weights, float),
        )
        return edges.with_directions(directions(pa.array(kinds))) if kinds else edges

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
        at = self.shape.weight
        return at is not None and any("," in "".join(row.cells[at : at + 1]) for row in self.layout.sample)

    def _weight(self, text: str, row: Row, source: str, target: str, report: Report) -> float:
        if not text or text in self.options.missing:
            report.warn(
                f"In {self.name}, edges with an empty weight were given weight 1.",
                choice("They are not links", where={"weight": (0, None)}),
            )
            return 1.0
        weight = values.parse_weight(text)
        could_be_thousands = self._has_decimal_commas and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text)
        if could_be_thousands or not 0 <= weight < math.inf:
            seen = (values.parse_weight(cell_at(each.cells, self.shape.weight or 0)) for each in self.layout.sample)
            any_positive = not self.layout.is_whole or any(each > 0 for each in seen)
            raise values.weight_error(f"{self.name}, line {row.line}", source, target, text, any_positive=any_positive)
        return weight
