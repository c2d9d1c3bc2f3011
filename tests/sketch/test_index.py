import numpy as np
import pytest
from datasketch import LeanMinHash, MinHash, MinHashLSH
from hypothesis import given
from hypothesis import strategies as st

import explorer as ex
from explorer.runtime import progress, resources
from explorer.sketch.bands import bucket_mates
from tests.helpers import run_python


@given(st.integers(1, 70), st.integers(1, 9), st.integers(1, 9))
def test_matching_slots_are_counted_at_any_width(hashes, n_rows, n_others):
    index = ex.Index.from_arrays(np.arange(11) * 3, np.random.default_rng(hashes).integers(0, 9, 30), hashes=hashes)
    rows, others = np.arange(n_rows), np.arange(10 - n_others, 10)
    expected = (index.signatures[rows, None] == index.signatures[others]).mean(axis=2)
    assert index.similarity().between(rows, others) == pytest.approx(expected)
    assert index.similarity().to_seeds(rows, others).scores == pytest.approx(expected.mean(axis=1))
    assert (index.similarity().to_seeds(rows, others).closest == expected.argmax(axis=1)).all()


@pytest.mark.parametrize(("bands", "rows"), [(500, 2), (100, 3), (37, 1)])
def test_buckets_equal_those_of_datasketch(index, bands, rows):
    sketches = [LeanMinHash(seed=1, hashvalues=row, scheme="affine32") for row in index.signatures[:300]]
    theirs = MinHashLSH(num_perm=1000, params=(bands, rows))
    for account, sketch in enumerate(sketches):
        theirs.insert(account, sketch)
    other = index.with_bands(bands, rows=rows)
    assert other.signatures.ctypes.data == index.signatures.ctypes.data
    for seeds in ([0], [1, 2, 3, 150]):
        ours, _ = bucket_mates(other.links, np.array(seeds), len(index))
        assert set(ours[ours < 300]) == {found for seed in seeds for found in theirs.query(sketches[seed])} - set(seeds)


@pytest.mark.parametrize("shared", [20, 60, 100])
def test_retrieval_follows_the_curve(shared):
    pairs, size = 400, 1000
    members = (
        np.arange(pairs)[:, None, None] * 10**4 + np.array([0, size - shared])[:, None] + np.arange(size)
    ).ravel()
    index = ex.Index.from_arrays(np.arange(2 * pairs + 1) * size, members)
    found = np.mean([len(index.expand([2 * pair], search="lsh")) for pair in range(pairs)])
    assert found == pytest.approx(ex.retrieval_probability(shared / (2 * size - shared)), abs=0.07)


@pytest.mark.parametrize("count", [1, 2, 30, 400])
def test_coverage(index, sets, count):
    truth = len(set().union(*(sets[node] for node in range(count))))
    assert index.coverage(range(count), exact=True) == truth
    assert index.coverage(range(count)) == pytest.approx(truth, rel=0.08)


def test_coverage_of_two_is_the_papers_formula(index, sets):
    assert index.coverage([3, 4]) == pytest.approx((len(sets[3]) + len(sets[4])) / (1 + index.jaccard(3, 4)))


def test_accounts_without_followers(write):
    index = ex.Index.build(ex.read_graph(write("a,x / b,y"), directed=True))
    with pytest.raises(ex.InputError, match="a has no followers"):
        index.expand(["a"])
    assert index.jaccard("a", "b") == index.jaccard("a", "a") == 0
    assert index.expand(["x"]).ids == ()


def test_min_followers_and_the_memory_estimate(network, sets, monkeypatch):
    index = ex.Index.build(network, min_followers=50)
    assert set(index.ids) == {node for node in sets if len(sets[node]) >= 50}
    assert ex.Index.estimate_memory(network, min_followers=50).index_bytes == index.nbytes
    with pytest.raises(ex.InputError, match="below this index's min_followers of 50"):
        index.expand([min(sets, key=lambda node: len(sets[node]))])
    monkeypatch.setattr(resources, "available_memory", lambda: 4_000_000)
    with pytest.raises(ex.InputError, match=r"would fit with hashes=(\d+)") as refusal:
        ex.Index.build(network)
    assert len(ex.Index.build(network, hashes=int(str(refusal.value).split("hashes=")[1].split(",")[0]))) == len(sets)


def test_building_reports_progress(network):
    seen = []
    with progress.watching(lambda what, share: seen.append((what, share))):
        ex.Index.build(network)
    assert {("Hashing followers", 1.0), ("Building band tables", 1.0)} <= set(seen)


def test_the_sides_of_a_bipartite_graph_share_no_followers():
    index = ex.Index.build(ex.read_graph([(1, 1), (1, 2), (2, 1), (2, 2)], bipartite=True))
    assert index.expand([1]).ids == (2,)
    assert index.expand(["source:1"]).ids == (ex.SourceId(2),)


def test_a_number_hashes_the_same_beside_text_ids():
    numbers, mixed = (
        ex.Index.build(ex.read_graph([(1, 9), (2, 9), *more], directed=True)) for more in ([], [("x", "y")])
    )
    assert (numbers.signatures[0] == mixed.signatures[0]).all()
    assert (numbers.signatures == ex.signatures([0, 2], [1, 2])).all()


def test_row_order_hash_seed_and_threads_change_nothing():
    code = """
import os, explorer as ex
edges = ex.datasets.generated(600).edge_frame().sample(frac=1, random_state=int(os.environ["PYTHONHASHSEED"]))
found = ex.Index.build(ex.read_graph("u" + edges.astype(str), directed=True)).community_map(["u3", "u200"], method="ac")
print(found.ids, found.groups.tolist(), found.positions.sum())"""
    assert run_python(code, PYTHONHASHSEED="1", EXPLORER_THREADS="1") == run_python(
        code, PYTHONHASHSEED="2", EXPLORER_THREADS="3"
    )


def test_results_cannot_be_changed(index):
    ranking = index.expand([3])
    with pytest.raises(ValueError, match="read-only"):
        ranking.scores[0] = 1
    with pytest.raises(AttributeError):
        ranking.method = "other"


@pytest.mark.parametrize("scheme", ["affine32", "affine64", "legacy"])
def test_from_datasketch_minhashes(scheme):
    sketches = {name: MinHash(128, scheme=scheme) for name in "cabe"}
    for name, start in zip("abc", (0, 100, 5000), strict=True):
        sketches[name].update_batch([str(member).encode() for member in range(start, start + 300)])
    index = ex.Index.from_minhashes(sketches)
    assert index.jaccard("a", "b") == sketches["a"].jaccard(sketches["b"])
    assert index.expand("a").ids == ("b",)
    assert index.coverage(["a", "b"]) == pytest.approx(400, rel=0.25)
    with pytest.raises(ex.InputError, match="sketch of 'd'"):
        ex.Index.from_minhashes({**sketches, "d": MinHash(128, seed=9, scheme=scheme)})


def test_weighted_minhash():
    weights = np.random.default_rng(0).uniform(0.1, 9, (2, 40))
    edges = [(f"fan{fan}", account, weights[at, fan]) for at, account in enumerate("ab") for fan in range(40)]
    index = ex.Index.build(ex.read_graph(edges, directed=True), weighted=True)
    truth = weights.min(axis=0).sum() / weights.max(axis=0).sum()
    assert index.jaccard("a", "b", exact=True) == pytest.approx(truth)
    assert index.community_map("a").weights[0] == pytest.approx(truth, abs=0.05)
