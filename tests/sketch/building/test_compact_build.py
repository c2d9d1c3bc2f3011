"""A compact index that is built directly, against the full one compacted."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import explorer as ex
from explorer.cli import main
from explorer.sketch.building.streamed import accumulator, passes

TIGHT = 3_000_000  # bytes, which makes for several passes


@pytest.fixture
def edges(network, tmp_path):
    network.edge_frame().sample(frac=1, random_state=0).to_csv(tmp_path / "edges.csv", index=False)
    return tmp_path / "edges.csv"


def assert_same(built, expected):
    assert (built.ids, built.settings, built.nodes.split) == (expected.ids, expected.settings, expected.nodes.split)
    for name in ("signatures", "links", "counts"):
        assert np.array_equal(getattr(built, name), getattr(expected, name)), name
    assert built.audience == pytest.approx(expected.audience, rel=0.1)


@pytest.mark.parametrize(
    "options",
    [
        {"directed": True},
        {"directed": False, "min_followers": 60},
        {"bipartite": True, "sets": "both", "hashes": 900, "rows": 3},
    ],
    ids=str,
)
def test_it_equals_the_full_index_compacted(edges, tmp_path, options):
    full = ex.Index.from_file(edges, **options)
    built = ex.Index.from_file(edges, compact=True, memory=TIGHT, out=tmp_path / "small.index", **options)
    assert "passes over the data" in repr(built.report) and built.report.rows == full.report.rows
    assert_same(built, full.compact())
    assert_same(ex.Index.open(tmp_path / "small.index", verify=True), full.compact())
    assert_same(ex.Index.from_file(edges, compact=True, **options), full.compact())
    assert sorted(path.name for path in tmp_path.iterdir()) == ["edges.csv", "small.index"]


def test_text_ids_names_and_passes_with_no_account(write, tmp_path, monkeypatch):
    monkeypatch.setattr(passes, "passes_needed", lambda *_: 8)
    edges, nodes = write("from,to / ann,10 / bo,9 / ann,9 / 9,cy"), write("id,name / cy,Cyrus", "nodes.csv")
    options = {"directed": True, "nodes": nodes}
    built = ex.Index.from_file(edges, compact=True, out=tmp_path / "small.index", **options)
    assert_same(built, ex.Index.from_file(edges, **options).compact())
    assert ex.Index.open(tmp_path / "small.index").search("Cyrus").ids == ("cy",)
    with pytest.raises(ex.InputError, match=r"\(the most is 0\)"):
        ex.Index.from_file(edges, compact=True, min_followers=5, directed=True)


def test_an_interrupted_build_keeps_its_finished_passes_unless_they_are_damaged(edges, tmp_path, monkeypatch):
    out, sketch_accounts, sketched = tmp_path / "small.index", passes.sketch_accounts, []

    def stop_once_at_the_third(stream, *arguments):
        sketched.append(stream.share[0])
        if len(sketched) == 3:
            raise KeyboardInterrupt
        return sketch_accounts(stream, *arguments)

    monkeypatch.setattr(passes, "sketch_accounts", stop_once_at_the_third)
    with pytest.raises(KeyboardInterrupt):
        ex.Index.from_file(edges, directed=True, compact=True, memory=TIGHT, out=out)
    (second,) = tmp_path.glob("*-passes/pass-2-*")
    second.write_bytes(second.read_bytes()[:-8] + b"damaged!")
    arguments = ["index", str(edges), "--directed", "--compact", "--out", str(out)]
    assert "Resumed from" in CliRunner().invoke(main, arguments).output
    assert sketched[:5] == [0, 1, 2, 1, 2]
    assert_same(ex.Index.open(out), ex.Index.from_file(edges, directed=True).compact())


def test_it_stays_within_the_memory_that_it_is_given(tmp_path, monkeypatch):
    monkeypatch.setattr(accumulator, "BATCH", 10_000)
    random = np.random.default_rng(0)
    batches = [tuple(random.integers(0, 30_000, (2, 10_000))) for _ in range(10)]
    ex.Index.from_batches(batches[:1], compact=True)  # compiles
    tracemalloc.start()
    index = ex.Index.from_batches(batches, compact=True, memory=50_000_000, out=tmp_path / "small.index")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50_000_000 < index.nbytes


def test_what_cannot_fit_is_refused_with_what_to_do(edges):
    with pytest.raises(ex.InputError, match="Give out="):
        ex.Index.from_file(edges, compact=True, memory=1_000_000)
    with pytest.raises(ex.InputError, match="a function that makes them"):
        ex.Index.from_batches(iter([pd.read_csv(edges)]), compact=True, memory=TIGHT, accounts=1200)
