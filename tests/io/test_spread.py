"""The sample of a long table comes from across it, and holds only rows that the table has."""

import gzip

import pyarrow as pa
import pytest

from explorer.graph.report import Report
from explorer.io.cells.layout import detect_layout
from explorer.io.cells.spread import later_rows
from explorer.io.containers.parts import Part
from explorer.io.containers.text import read_blocks
from explorer.io.formats.tables import sample_of
from explorer.io.options import Options


def rows_beyond_the_start(path):
    first = next(read_blocks(Part(path), None, Report()))
    return later_rows(Part(path), first, detect_layout(first, Options(), "", Report()), is_recoded=False)


@pytest.mark.parametrize(("n", "line_end", "pack"), [(60_000, "\r\n", bytes), (5000, "\n", gzip.compress)])
def test_rows_come_from_across_a_file(write, n, line_end, pack):
    text = line_end.join(["a,b,c", *(f"{row},{row + 1},{'x' * 80}" for row in range(n)), ""])
    rows = rows_beyond_the_start(write(pack(text.encode())))
    numbers = [int(row[0]) for row in rows]
    assert rows == [[str(row), str(row + 1), "x" * 80] for row in sorted(set(numbers))]
    assert {10 * number // n for number in numbers} >= {5, 6, 7, 8, 9}


def test_a_line_inside_a_quoted_cell_is_never_taken_for_a_row(write):
    text = "a,b,c\n" + "".join(f'{row},7,"one\nx,y\ntwo"\n' if row % 90 == 0 else f"{row},7,z\n" for row in range(9000))
    assert {row[1] for row in rows_beyond_the_start(write(text.encode()))} == {"7"}


@pytest.mark.parametrize("n", [10, 2010, 50_000])
def test_rows_come_from_across_a_frame(n):
    sample = sample_of(pa.table({"a": range(n), "b": range(n)}), "", is_whole=True)
    assert (sample[0].is_unique, sample.rows[-1][0], sample.is_whole) == (True, str(n - 1), n < 3000)
