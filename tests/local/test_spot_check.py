import json

import numpy as np
import pytest
from scipy import stats

import explorer as ex
from explorer.local.estimate import members_among


def answers_by(members, check):
    return {account: account in members for account in check.ids}


def width(interval):
    return interval.high - interval.low


@pytest.fixture(scope="module")
def members(network):
    return set(max(network.communities.values(), key=len))


@pytest.fixture(scope="module")
def found(network, members):
    return ex.detect(network, sorted(members)[:3])


@pytest.mark.parametrize(("population", "checked"), [(1, 1), (9, 0), (12, 5), (27, 26), (60, 26), (400, 26)])
def test_the_count_of_members_inverts_the_hypergeometric_law(population, checked):
    counts = np.arange(population + 1)
    law, held = stats.hypergeom(population, counts, checked), np.zeros(population + 1)
    for yeses in range(checked + 1):
        low, _, high = members_among(population, checked, yeses)
        possible = counts[(law.cdf(yeses) > 0.05 + 1e-9) & (law.sf(yeses - 1) > 0.05 + 1e-9)]
        assert (low, high) == (possible[0], possible[-1])
        held += law.pmf(yeses) * ((low <= counts) & (counts <= high))
    assert held.min() >= 0.9 - 1e-9


def test_forty_answers_always_give_precision_within_0_35(found):
    for size in (30, 100, 1100):
        longer = found.cut(size)
        assert len(set(longer.spot_check(40).ids) & set(longer.ids)) == 26
    for population in (27, 40, 100, 1000, 10**6):
        assert max(width(members_among(population, 26, yeses)) for yeses in range(27)) < 0.35 * population


def test_the_draw_is_shuffled_and_even_inside(found):
    short = found.cut(53)
    draws = [short.spot_check(40, random_state=seed).ids for seed in range(100)]
    assert all(len(set(ids)) == 40 for ids in draws)
    assert 50 < sum(ids[0] in short.ids for ids in draws) < 80
    times = [sum(account in ids for ids in draws) for account in short.ids[3:]]
    assert stats.chisquare(times).pvalue > 0.01


@pytest.mark.parametrize("method", ["auto", "ppr"])
def test_checking_everyone_is_exact_and_leaves_out_seeds_and_barred(karate, method):
    truth = {1, 5, 6, 7, 11, 17, 30}
    found = ex.detect(karate, [17, 6], method, negatives=[2], exclude=[34]).cut(8)
    check = found.spot_check(40)
    assert sorted(check.ids) == sorted(set(range(1, 35)) - {17, 6, 2, 34})
    estimate, hits = check.estimate(answers_by(truth, check)), len(truth & set(found.ids))
    assert (estimate.precision, estimate.recall) == ((hits / 8,) * 3, (hits / 7,) * 3)
    assert str(estimate).endswith(
        f"list of 8 accounts has a precision of {hits / 8:.0%} and a recall of {hits / 7:.0%}."
    )


def test_accounts_that_no_ranking_reaches_are_drawn_too():
    graph = ex.read_graph([(1, 2), (3, 4), (4, 5), (6, 7), (8, 9)])
    check = ex.detect(graph, [4], exclude=[7]).spot_check(40)
    assert sorted(check.ids) == [1, 2, 3, 5, 6, 8, 9]


def test_a_list_of_only_seeds_or_of_everyone():
    graph = ex.read_graph([(1, 2), (2, 3)])
    nothing_to_ask = ex.detect(graph, [1, 2, 3]).spot_check()
    assert nothing_to_ask.ids == () and nothing_to_ask.estimate({}).recall == (1, 1, 1)
    assert ex.detect(graph, [1]).cut(1).spot_check(1).estimate({}).precision == (1, 1, 1)
    assert ex.detect(graph, [1]).cut(3).spot_check().estimate({2: False}).recall == (1, 1, 1)


@pytest.mark.parametrize("method", ["auto", "ppr"])
@pytest.mark.parametrize("side", [int, ex.SourceId])
def test_a_bipartite_draw_stays_on_the_seeds_side(method, side):
    graph = ex.read_graph([(user, (user + step) % 12) for user in range(12) for step in range(3)], bipartite=True)
    check = ex.detect(graph, [side(0)], method).spot_check(40)
    assert set(check.ids) == {side(number) for number in range(1, 12)}
    resumed = ex.SpotCheck.from_plain(check.plain(), graph.nodes)
    assert resumed.estimate(dict.fromkeys(check.ids, True)).recall == (check.size_of_list / 12,) * 3


def test_an_index_alone_can_be_checked(index, members):
    found = ex.detect(ex.Index(index.sketches, links=index.links), sorted(members)[:3])
    check = found.spot_check(40)
    low, _, high = check.estimate(answers_by(members, check)).precision
    assert len(set(check.ids)) == 40
    assert low <= len(members & set(found.ids)) / len(found) <= high


def test_row_order_does_not_change_the_draw():
    edges = [(f"u{a}", f"u{b}") for a, b in np.random.default_rng(0).integers(0, 200, (700, 2))]
    first, second = (ex.detect(ex.read_graph(rows), ["u1"]) for rows in (edges, edges[::-1]))
    assert first.spot_check().ids == second.spot_check().ids != first.spot_check(random_state=1).ids


def test_words_and_names_mean_the_same_as_booleans_and_ids(found, members, network):
    check = found.spot_check(40)
    answers = answers_by(members, check)
    in_words = {network.name(account): "Yes" if belongs else "no" for account, belongs in answers.items()}
    assert check.estimate(in_words) == check.estimate(answers) != check.estimate(dict.fromkeys(answers, True))
    skipped = dict(zip(check.ids, ["skip", None], strict=False))
    assert check.estimate(answers | skipped) == check.estimate({each: answers[each] for each in check.ids[2:]})


def test_fewer_answers_give_wider_intervals(found, members):
    check = found.spot_check(120)
    answers = list(answers_by(members, check).items())
    estimates = [check.estimate(dict(answers[:count])) for count in (0, 15, 120)]
    for what in ("precision", "recall"):
        none, few, many = (width(getattr(estimate, what)) for estimate in estimates)
        assert none > few > many
    assert "unknown" in str(estimates[0]) and "90% interval" in str(estimates[1])


def test_recall_tells_a_whole_list_from_a_short_one(found, members):
    whole, short = (found.cut(size).spot_check(40) for size in (len(members), len(members) // 4))
    assert (
        short.estimate(answers_by(members, short)).recall.high < whole.estimate(answers_by(members, whole)).recall.low
    )


def test_bad_answers_are_refused(found, network):
    check = found.spot_check(5)
    for answers, message in (
        ({found[0]: True}, "was not drawn"),
        ({check.ids[0]: "maybe"}, "Give True, False"),
        ({check.ids[0]: 0.5}, "Give True, False"),
        ({check.ids[0]: True, network.name(check.ids[0]): "no"}, "Contradictory"),
        (check.ids, "must be a dict"),
    ):
        with pytest.raises(ex.InputError, match=message):
            check.estimate(answers)


def test_a_stored_draw_resumes_on_changed_data():
    edges = [(a, b) for a, b in np.random.default_rng(0).integers(0, 200, (700, 2)).tolist()]
    check = ex.detect(ex.read_graph(edges), [1]).spot_check(20)
    gone, answers = check.ids[0], answers_by(range(0, 200, 2), check)
    changed = ex.read_graph([edge for edge in edges if gone not in edge] + [(-5, 1)])
    resumed = ex.SpotCheck.from_plain(json.loads(json.dumps(check.plain())), changed.nodes)
    assert (resumed.ids, resumed.missing, resumed.plain()) == (check.ids[1:], (str(gone),), check.plain())
    assert resumed.estimate(answers) == check.estimate(answers)


@pytest.mark.parametrize("damage", [{"version": 2}, {"bands": [99] * 5}, {"band_sizes": None}, {"seeds": "3"}])
def test_a_damaged_draw_is_refused(found, damage):
    with pytest.raises(ex.InputError, match="Draw a new one"):
        ex.SpotCheck.from_plain(found.spot_check(5).plain() | damage, found.nodes)


def test_the_intervals_hold_the_truth_on_real_graphs(real):
    held, random = [], np.random.default_rng(0)
    for graph in map(real, ("email-eu-core", "polblogs", "football")):
        for truth in sorted(graph.communities.values(), key=len)[-8:]:
            found = ex.detect(graph, random.choice(np.array(truth, object), 3, replace=False))
            for cut in (found, found.cut(len(found) // 3 + 3), found.cut(2 * len(found))):
                check, hits = cut.spot_check(40, random_state=len(held)), len(set(truth) & set(cut.ids))
                estimate = check.estimate(answers_by(set(truth), check))
                pairs = ((estimate.precision, hits / len(cut)), (estimate.recall, hits / len(truth)))
                held.append([low <= true <= high for (low, _, high), true in pairs])
    assert np.mean(held, axis=0).min() >= 0.9
