"""Work that an earlier release stored reopens on the graph that it was made from."""

import json

import pytest

import explorer as ex
from explorer.io.stored import read_as_stored
from tests.helpers import edges_of
from tests.io.formats.test_what_formats_state import nodexl_book

ZEROS = "source,target,weight / a,b,2 / b,c,0 / c,a,1"
JGF = json.dumps({"graph": {"nodes": {}, "edges": [{"source": "a", "target": "b"}]}})
YEARS = "person1,person2,from,to / a,b,1990,1995 / b,c,1991,1995 / c,a,1992,1999"
# A file, and the pairs and direction that an earlier release made of it.
EARLIER = [
    (ZEROS, "a b, b c, c a", False),
    (YEARS, "1990 1995, 1991 1995, 1992 1999", False),
    ("userID,artistID / 1,2 / 2,3", "1 2, 2 3", False),
    ("paperId,conceptId / 1,2 / 2,3", "1 2, 2 3", False),
    (JGF, "a b", False),
    ("dl n=2 format=edgelist1 labels embedded / data: / ann bo / Bo Ann", "ann bo, Bo Ann", True),
    (None, "a b, b c, a all, all c, c a", False),
]


@pytest.mark.parametrize("has_fingerprint", [False, True])
@pytest.mark.parametrize(("text", "pairs", "directed"), EARLIER)
def test_a_file_is_read_as_it_once_was(write, tmp_path, text, pairs, directed, has_fingerprint):
    path = str(write(text) if text else nodexl_book(tmp_path / "a.xlsx"))
    earlier = ex.read_graph([tuple(pair.split()) for pair in pairs.split(", ")], directed=directed)
    graph = read_as_stored({"source": path}, earlier.fingerprint if has_fingerprint else None)
    assert (edges_of(graph), graph.fingerprint) == (edges_of(earlier), earlier.fingerprint)
    assert "as it was when this work was stored" in graph.report.warnings[-1].problem
    assert ex.read_graph(**graph.origin).n_edges
    assert read_as_stored(graph.origin, graph.fingerprint).fingerprint == graph.fingerprint


def test_later_work_and_a_changed_file_get_todays_reading(write):
    today = ex.read_graph(write(ZEROS), directed=True)
    for fingerprint in (today.fingerprint, "that of other rows"):
        graph = read_as_stored(today.origin, fingerprint)
        assert (edges_of(graph), graph.origin) == ({("a", "b"), ("c", "a")}, today.origin)
    with pytest.raises(ex.InputError, match="No data file"):
        read_as_stored({"source": "gone.csv"}, None)


@pytest.mark.parametrize("is_streamed", [False, True])
def test_an_index_that_kept_rows_of_weight_0_opens_on_its_own_graph(write, tmp_path, is_streamed):
    kept = ex.read_graph(path := write(ZEROS), keep_zeros=True)
    index = ex.Index.from_file(path, hashes=8, keep_zeros=True) if is_streamed else ex.Index.build(kept, hashes=8)
    index.save(saved := tmp_path / "a.index")
    today = ex.read_graph(path)
    with pytest.warns(ex.GuessWarning, match="read as 3 edges"):
        assert ex.Index.open(saved, graph=today).graph.fingerprint == kept.fingerprint
    with pytest.raises(ex.InputError, match="another graph.*keep_zeros=True"):
        ex.Index.open(saved, graph=ex.read_graph(write(ZEROS + " / c,d,1", "other.csv")))
