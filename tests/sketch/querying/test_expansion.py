import numpy as np
import pytest

import explorer as ex
from explorer.sketch import bands
from explorer.sketch.bands import bucket_mates
from explorer.sketch.querying import expansion
from tests.helpers import jaccard


def by_brute_force(similarity, ids, seeds, size, method):
    members, chosen = list(seeds), []
    pool = [node for node in ids if node not in seeds and any(similarity(node, seed) for seed in seeds)]
    while pool and len(chosen) < size:
        scores = {node: np.mean([similarity(node, member) for member in members]) for node in pool}
        best = min(pool, key=lambda node: (-round(scores[node], 10), node))
        chosen.append((best, scores[best]))
        pool.remove(best)
        if method == "ac":
            members.append(best)
    return tuple(node for node, _ in chosen), [score for _, score in chosen]


@pytest.mark.parametrize("method", ["ms", "ac"])
@pytest.mark.parametrize("exact", [False, True])
def test_expansion_against_brute_force(index, sets, method, exact):
    def similarity(a, b):
        return jaccard(sets[a], sets[b]) if exact else (index.signatures[a] == index.signatures[b]).mean()

    seeds = [3, 10, 500]
    ranking = index.expand(seeds, size=12, method=method, exact=exact, search="scan")
    ids, scores = by_brute_force(similarity, index.ids, seeds, 12, method)
    assert ranking.ids == ids
    assert ranking.scores == pytest.approx(scores)
    assert ranking.to_frame().closest_seed.tolist() == [
        max(seeds, key=lambda seed: similarity(node, seed)) for node in ids
    ]


def test_a_short_lsh_answer_is_topped_up_and_says_so(index):
    strict = index.with_bands(rows=10)
    assert len(strict.expand([3], search="lsh")) < 100
    topped = strict.expand([3])
    assert topped.ids == index.expand([3], search="scan").ids
    assert "every account was compared" in topped.notes[0]


def test_one_huge_bucket_is_bounded_and_still_answers():
    index = ex.Index.from_arrays(np.arange(12_001) * 5, np.tile(np.arange(5), 12_000))
    ranking = index.expand([7], search="lsh")
    assert (len(ranking), set(ranking.scores)) == (100, {1.0})
    assert "only some of them" in ranking.notes[0]


def test_stopping_rules_and_exclusions(index, sets):
    whole = index.expand([3], size=300, exact=True)
    assert index.expand([3], threshold=0.1, exact=True).ids == whole[: (whole.scores >= 0.1).sum()]
    assert index.expand([3], size=5, exclude=whole[:2], exact=True).ids == whole[2:7]
    covering = index.expand([3], coverage=0.5, exact=True).ids
    reach = [len(set().union(sets[3], *map(sets.get, covering[:stop]))) for stop in (-1, None)]
    assert reach[0] < 0.5 * len(set().union(*sets.values())) <= reach[1]
    assert len(index.expand([3], coverage=0.5)) == pytest.approx(len(covering), rel=0.4)
    assert "No account is as similar" in index.expand([3], threshold=0.99).notes[-1]


def test_greedy_cover(index, sets):
    covered, expected, audience = set(), [], len(set().union(*sets.values()))
    while len(covered) < 0.9 * audience:
        expected.append(max(sets, key=lambda node: (len(sets[node] - covered), -node)))
        covered |= sets[expected[-1]]
    assert list(index.cover(0.9).ids) == expected
    sampled = index.cover(0.9, exact=False)
    assert index.coverage(sampled.ids, exact=True) == pytest.approx(0.9 * audience, rel=0.06)
    assert len(sampled) <= 2 * len(expected)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"seeds": []}, "at least one seed"),
        ({"seeds": ["Jaz"]}, "Unknown seed 'Jaz'. Close names: .*Jazz"),
        ({"size": 0}, "size"),
        ({"method": "x"}, "ms, ac"),
        ({"coverage": -1}, "coverage"),
    ],
)
def test_bad_queries(index, arguments, message):
    with pytest.raises(ex.InputError, match=message):
        index.expand(**{"seeds": [3], **arguments})


def test_screening_drops_nobody_from_a_close_race():
    """600 accounts whose similarities to the seed differ by less than a glance at their first slots can tell."""
    random = np.random.default_rng(0)
    sets = [np.arange(400)] + [
        np.append(random.permutation(400)[: random.integers(180, 260)], 1000 * account + np.arange(150))
        for account in range(1, 600)
    ]
    index = ex.Index.from_arrays(np.cumsum([0, *map(len, sets)]), np.concatenate(sets))
    likeness = (index.signatures[1:] == index.signatures[0]).mean(axis=1)
    assert list(index.expand([0], size=40, search="lsh")) == (1 + np.argsort(-likeness, kind="stable")[:40]).tolist()


def test_too_many_candidates_are_cut_to_those_that_share_the_most_buckets(index):
    seed = index.signatures[3].reshape(-1, 2)
    shared = (index.signatures.reshape(len(index), -1, 2) == seed).all(axis=2).sum(axis=1)
    shared[3] = 0
    kept, cut_short = bucket_mates(index.links, np.array([3]), 10)
    assert cut_short
    assert kept.tolist() == sorted(np.argsort(-shared, kind="stable")[:10])


def test_screening_leaves_room_for_the_excluded(index):
    best = index.expand([3], size=45, search="lsh").ids
    assert index.expand([3], size=5, exclude=best[:40], search="lsh").ids == best[40:]


def test_where_a_scan_is_dear_the_best_accounts_buckets_are_searched_too(index, monkeypatch):
    monkeypatch.setattr(expansion, "_CHEAP_SCAN", 0)
    strict, truth = index.with_bands(60, rows=2), set(index.expand([3], size=20, search="scan"))
    found = strict.expand([3], size=20)
    assert "around the best matches" in found.notes[0]
    assert len(truth & set(found)) > len(truth & set(strict.expand([3], size=20, search="lsh")))


def test_running_out_of_steps_in_the_buckets_is_reported(index, monkeypatch):
    monkeypatch.setattr(bands, "_MOST_STEPS", 100)
    assert "only some of them" in index.expand([3], search="lsh").notes[0]
