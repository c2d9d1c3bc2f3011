"""The scanner of text ids against the reader that takes one line at a time."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer as ex
from explorer.io.formats import edge_list
from explorer.io.formats.text_lines import scan_text_lines

PLAIN = st.text("abé中_.@-07", min_size=1, max_size=40).map("u{}".format)
SPACED = ["", " a", "a ", "a\tb", "a b", "\xa0a", "a\xa0", "a\u2003", "\u3000a", "a\x85", "a\u1680", "a\x1f", "a\0"]
MARKED = ["#a", "%a", "//a", "'@a", '"a"', 'a"b', "a,b", "{}", "1.29E+18", "7", "07", "2.0", "NA", "source", "target"]
ODD = st.sampled_from(SPACED + MARKED)


def outcome(path, **options):
    try:
        graph = ex.read_graph(path, directed=True, **options)
    except ex.InputError as error:
        return str(error)
    return graph.edge_frame().to_numpy().tolist(), graph.report.n_bad_lines, graph.report.comment_lines


@settings(max_examples=150)
@given(
    rows=st.lists(st.tuples(PLAIN, PLAIN), min_size=1, max_size=12),
    odd=st.none() | st.tuples(ODD, st.integers(0, 2)),
    separator=st.sampled_from(",\t ;"),
    weighted=st.booleans(),
)
def test_it_reads_what_the_careful_reader_does(tmp_path_factory, rows, odd, separator, weighted):
    rows = [["source", "target", "weight"], *([a, b, "2.5"] for a, b in [("ua", "ub"), ("ub", "uc"), *rows])]
    if odd:
        rows[-1][odd[1]] = odd[0]
    path = tmp_path_factory.getbasetemp() / "scanned.txt"
    path.write_text("".join(separator.join(row[: 2 + weighted]) + "\n" for row in rows))
    careful = outcome(path, separator=separator)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(edge_list, "_SMALL_BLOCK", 0)
        patch.setattr(edge_list, "_WORTH_A_SCANNER", 0)
        patch.setattr(edge_list.BlockParser, "_read_with_arrow", lambda *_: None)
        assert outcome(path, separator=separator) == careful


@given(st.lists(st.tuples(PLAIN, PLAIN, PLAIN), min_size=1, max_size=30))
def test_plain_lines_are_never_turned_away(rows):
    columns = scan_text_lines("".join(",".join(row) + "\n" for row in rows).encode(), ",", 3, [2, 0])
    assert [column.to_pylist() for column in columns] == [[row[2] for row in rows], [row[0] for row in rows]]


@pytest.mark.parametrize("text", [b"a,b,c\nd\n", b"a\n", b"," * 5000 + b"\n", b"\n" * 5000])
def test_lines_of_another_width_are_left_to_the_careful_reader(text):
    assert scan_text_lines(text, ",", 2, [0, 1]) is None


def test_a_large_file_of_handles(tmp_path):
    pairs = np.random.default_rng(0).integers(0, [90_000, 700], (300_000, 2))
    rows = [(f"user_{a}.bsky.social", f"user_{b}.bsky.social") for a, b in pairs.tolist() if a != b]
    (tmp_path / "e.csv").write_text("source,target\n" + "".join(f"{a},{b}\n" for a, b in rows))
    graph = ex.read_graph(tmp_path / "e.csv", directed=True)
    assert graph.ids.tolist() == sorted({name for row in rows for name in row})
    assert set(graph.edge_frame().itertuples(index=False, name=None)) == set(rows)
    assert (
        ex.Index.from_file(tmp_path / "e.csv", directed=True, hashes=64).signatures
        == ex.Index.build(graph, hashes=64).signatures
    ).all()
