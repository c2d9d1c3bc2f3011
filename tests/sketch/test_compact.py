import numpy as np
import pytest

import explorer as ex
from tests.helpers import STORED, jaccard


@pytest.fixture(scope="module")
def small(index):
    return index.compact()


def pairs_sharing(shared, size, pairs=150):
    """Accounts 2i and 2i + 1 have `size` followers each, `shared` of them in common."""
    firsts = np.repeat(np.arange(pairs) * 2 * size, 2) + np.tile([0, size - shared], pairs)
    followers = 10**6 + (firsts[:, None] + np.arange(size)).ravel()
    return ex.Index.from_batches([(followers, np.repeat(np.arange(2 * pairs), size))]).compact()


def test_it_takes_at_most_2200_bytes_an_account_in_memory_and_on_disk(tmp_path):
    small = pairs_sharing(1, 5, pairs=1500)
    small.save(tmp_path / "i")
    assert small.nbytes / len(small) <= (tmp_path / "i").stat().st_size / len(small) <= 2200


@pytest.mark.parametrize(("shared", "size"), [(1, 3), (4, 100), (50, 100), (1000, 3000), (100, 100)])
def test_similarity_is_unbiased(shared, size):
    small, true = pairs_sharing(shared, size), shared / (2 * size - shared)
    estimates = [small.jaccard(a, a + 1) for a in range(0, 300, 2)]
    assert np.mean(estimates) == pytest.approx(true, abs=3 * np.sqrt(true * (1 - true) / 768 / 150) + 1e-9)


def test_chance_agreement_brings_in_no_stranger():
    small = pairs_sharing(0, 30, pairs=1500)
    assert (small.signatures[1:] == small.signatures[0]).any(axis=1).sum() > 50
    found = [small.expand([seed], 10) for seed in range(20)]
    assert sum(map(len, found)) <= 8
    assert "faintest" in " ".join(found[0].notes)


@pytest.mark.parametrize("method", ["ms", "ac"])
def test_it_finds_what_the_full_index_does(index, small, sets, method):
    def exact_similarity(source):
        return sum(
            jaccard(sets[a], sets[b]) for a in range(0, 1200, 60) for b in source.expand([a], 30, method=method).ids
        )

    assert exact_similarity(small) >= 0.98 * exact_similarity(index)


@pytest.mark.parametrize("name", ["polblogs", "twitter-us-politicians"])
def test_on_real_graphs_it_keeps_the_exact_similarity(real, name):
    full = ex.Index.build(real(name))

    def exact_similarity(source):
        return sum(
            full.exact_sets.between(source.expand([seed], 100).rows, full.seed_rows([seed])).sum()
            for seed in full.ids[::25]
        )

    assert exact_similarity(full.compact()) >= 0.98 * exact_similarity(full)


@pytest.mark.parametrize("accounts", [[3], [3, 500, 900], list(range(200))])
def test_coverage_is_near_the_truth(small, sets, accounts):
    assert small.coverage(accounts) == pytest.approx(len(set().union(*map(sets.get, accounts))), rel=0.12)


def test_a_saved_one_answers_the_same_and_learns_from_labels(small, tmp_path):
    small.save(tmp_path / "i")
    opened = ex.Index.open(tmp_path / "i", verify=True)
    assert opened.is_compact and opened.compact() is opened and repr(opened).startswith("<Compact index of 1,200")
    assert opened.community_map([3]).to_frame().equals(small.community_map([3]).to_frame())
    unwanted, wanted = opened.expand([3]).ids[0], 900
    learned = ex.community_map(opened, [3, wanted], negatives=[unwanted]).to_frame().id.tolist()
    assert wanted in learned and unwanted not in learned


def test_it_says_what_it_cannot_do(index, small):
    for refused in (
        lambda: small.merge(index),
        lambda: index.merge(small),
        lambda: small.add([(1, 2)]),
        lambda: small.refresh([(1, 2)]),
    ):
        with pytest.raises(ex.InputError, match="compact index only answers queries.*full index"):
            refused()
    assert small.without([3]).is_compact


def test_format_version_2_opens_and_compacting_is_unchanged():
    stored, fresh = ex.Index.open(STORED / "v2.index", verify=True), ex.Index.open(STORED / "v1.index").compact()
    assert (stored.signatures == fresh.signatures).all()
    assert stored.expand("Jazz Club").names == ("Café Blue", "bo", "cy")


def test_made_without_its_graph_it_still_knows_that_graph_from_one_with_the_same_counts(tmp_path):
    own, other = (ex.read_graph([(at, (at + step) % 7) for at in range(7)], directed=True) for step in (1, 2))
    ex.Index.build(own).save(tmp_path / "full")
    ex.Index.open(tmp_path / "full").compact().save(tmp_path / "small")
    assert ex.Index.open(tmp_path / "small", graph=own).graph is own
    with pytest.raises(ex.InputError, match="another graph"):
        ex.Index.open(tmp_path / "small", graph=other)
