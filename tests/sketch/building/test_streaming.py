import gzip
import os
import signal
import subprocess
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import explorer as ex
from explorer.runtime import resources
from explorer.sketch.building.streamed import accumulator
from tests.helpers import STORED


def assert_same(index, expected, counts=True):
    assert index.ids == expected.ids
    assert (index.signatures == expected.signatures).all()
    assert (index.links == expected.links).all()
    assert not counts or (index.counts == expected.counts).all()


@pytest.fixture(scope="module")
def messy(network):
    """The network's rows in any order, a fifth of them twice."""
    edges = network.edge_frame()
    return pd.concat([edges, edges[::5]]).sample(frac=1, random_state=0)


@pytest.fixture
def parts(messy, tmp_path):
    (tmp_path / "parts").mkdir()
    for at, suffix in enumerate(["csv", "csv.gz", "parquet", "csv.xz", "csv", "csv"]):
        rows, path = messy[at::6], tmp_path / f"parts/{at}.{suffix}"
        rows.to_parquet(path) if suffix == "parquet" else rows.to_csv(path, index=False)
    return tmp_path / "parts"


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(accumulator, "BATCH", 3000)
    monkeypatch.setattr(accumulator, "_BATCH_FOR_AN_ACCOUNT", 0)


def test_parts_give_the_same_index_as_the_graph(parts, index):
    streamed = ex.Index.from_file(parts, directed=True)
    assert_same(streamed, index)
    assert streamed.counts_exact.all()


def test_counts_that_may_hold_repeats_are_marked_and_close(parts, index, small_batches):
    streamed = ex.Index.from_file(parts, directed=True)
    assert_same(streamed, index, counts=False)
    assert (streamed.counts == index.counts)[streamed.counts_exact].all()
    assert streamed.counts_exact.mean() < 0.1
    assert np.abs(streamed.counts / index.counts - 1).mean() < 0.08
    assert "followers_exact" in streamed.expand([3]).to_frame()


@pytest.mark.parametrize("column", ["source", "target"])
def test_sorted_rows_give_exact_counts(network, index, small_batches, column):
    rows = network.edge_frame().sort_values([column, "source"])
    streamed = ex.Index.from_batches(rows[at : at + 1000] for at in range(0, len(rows), 1000))
    assert_same(streamed, index)
    assert streamed.counts_exact.all()


def test_min_followers_keeps_the_same_accounts(parts, network, small_batches):
    assert_same(
        ex.Index.from_file(parts, directed=True, min_followers=60),
        ex.Index.build(network, min_followers=60),
        counts=False,
    )


IDS = st.sampled_from([1, 2, 3, 10, -4, "01", "a", "é", 2**63])


@given(
    st.lists(st.tuples(IDS, IDS), max_size=25),
    st.booleans(),
    st.booleans(),
    st.sampled_from(["followers", "following", "both"]),
)
def test_any_small_graph_streams_and_adds_up_as_it_builds(pairs, directed, bipartite, sets):
    pairs, options = [(1, 2), *pairs, (3, 2)], {"directed": directed, "bipartite": bipartite}
    built = ex.Index.build(ex.read_graph(pairs, **options), hashes=32, sets=sets)
    assert_same(ex.Index.from_batches([[pair] for pair in pairs], hashes=32, sets=sets, **options), built)
    half = len(pairs) // 2
    assert_same(
        ex.Index.build(ex.read_graph(pairs[:half], **options), hashes=32, sets=sets).add(pairs[half:]),
        built,
        counts=False,
    )


def test_real_files(data, real):
    folder = data / "twitter-us-politicians"
    streamed = ex.Index.from_file(folder / "P_20_50/friend_list.csv.gz", nodes=folder / "dict.csv", min_followers=20)
    assert_same(streamed, ex.Index.build(real("twitter-us-politicians"), min_followers=20))
    assert streamed.expand("BarackObama").names[0] == "Pelosi, Nancy"
    assert_same(ex.Index.from_file(data / "marvel", bipartite=True), ex.Index.build(real("marvel")))
    assert ex.Index.from_file(data / "football/football.gml").search("florida").names[0] == "Florida"


def test_memory_follows_the_accounts_kept(small_batches):
    def batches():
        for start in range(0, 400_000, 2000):
            followers = start + np.arange(2000)
            yield followers, np.where(followers % 2, -1 - followers % 10, 10**9 + followers)

    ex.Index.from_batches([next(batches())], min_followers=100)
    tracemalloc.start()
    index = ex.Index.from_batches(batches, min_followers=10_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (len(index), index.counts.tolist()) == (5, [40_000] * 5)
    assert peak < 30e6  # a signature for each of the 200,000 small accounts would take 800 MB


def test_merging_adding_and_refreshing(network, index):
    edges = network.edge_frame()
    first, second = (
        ex.Index.from_file(rows, directed=True)
        for rows in (edges[edges.target < 900][::2], edges.drop(edges[edges.target < 900].index[::2]))
    )
    assert_same(first.merge(second, disjoint=True), index)
    again = index.add(edges[::3])
    assert_same(again, index, counts=False)
    assert again.counts == pytest.approx(index.counts, rel=0.1, abs=1)
    assert again.nodes.names.equals(index.nodes.names)
    fewer = edges.drop(edges[edges.target == 3].index[::2])
    assert_same(
        index.refresh(fewer[fewer.target == 3]).without(4), ex.Index.from_file(fewer[fewer.target != 4], directed=True)
    )
    with pytest.raises(ex.InputError, match="differ in random_state"):
        index.merge(ex.Index.build(network, random_state=1))
    with pytest.warns(UserWarning, match="fresh build could differ"):
        ex.Index.build(network, min_followers=50).add(edges)


def test_a_killed_build_resumes(parts, index, tmp_path):
    out = tmp_path / "my.index"
    code = f"""
import os, explorer as ex
from explorer.runtime import progress
from explorer.sketch.building.streamed import checkpoint
checkpoint.INTERVAL, steps = 0, []
def die(what, share):
    steps.append(what)
    if steps.count("Sketching") == 4: os.kill(os.getpid(), 9)
with progress.watching(die): ex.Index.from_file({str(parts)!r}, directed=True, out={str(out)!r})"""
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == -signal.SIGKILL
    resumed = ex.Index.from_file(parts, directed=True, out=out)
    assert_same(ex.Index.open(out), index)
    assert ("Resumed" in str(resumed.report), os.path.exists(f"{out}.partial")) == (True, False)  # noqa: PTH110


@pytest.mark.parametrize("mended_earlier_too", [False, True])
def test_a_bad_line_deep_in_a_stream(tmp_path, mended_earlier_too):
    path, out = tmp_path / "big.txt.gz", tmp_path / "my.index"
    lines = [f"{10**12 + at * 7919 % 10**6}\t{at % 50}" for at in range(400_000)]

    def save(bad):
        path.write_bytes(gzip.compress("\n".join([*lines[:390_000], bad, *lines[390_000:]]).encode(), 1))

    save("oops")
    assert ex.Index.from_file(path, directed=True).report.bad_lines[0][:2] == ("big.txt.gz", 390_001)
    with pytest.raises(ex.InputError, match=r"big.txt.gz, line 390001.*work so far is kept"):
        ex.Index.from_file(path, directed=True, strict=True, out=out)
    lines[5] = "1000000000001\t77" if mended_earlier_too else lines[5]
    save("5\t6")
    resumed = ex.Index.from_file(path, directed=True, strict=True, out=out)
    assert ("started again" in str(resumed.report)) == mended_earlier_too
    assert_same(resumed, ex.Index.build(ex.read_graph(path, directed=True)))


def test_a_build_that_cannot_fit_is_refused_before_any_signature(parts, tmp_path, monkeypatch):
    monkeypatch.setattr(accumulator.Accumulator, "add", None)
    with pytest.raises(ex.InputError, match=r"does not fit in memory.*hashes=\d+.*min_followers"):
        ex.Index.from_file(parts, directed=True, memory=2_000_000)
    monkeypatch.setattr(resources, "available_disk", lambda path: 1_000_000)
    with pytest.raises(ex.InputError, match="does not fit in disk"):
        ex.Index.from_file(parts, directed=True, out=tmp_path / "my.index")


def test_checkpoint_version_1_resumes(tmp_path):
    (tmp_path / "partial").write_bytes((STORED / "v1.checkpoint").read_bytes())
    resumed = ex.Index.from_file(STORED / "follows.csv", hashes=32, checkpoint=tmp_path / "partial")
    assert "Resumed" in str(resumed.report)
    assert "again" not in str(resumed.report)
    assert_same(resumed, ex.Index.open(STORED / "v1.index"))
