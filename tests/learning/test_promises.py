"""What each part of the learner says that it does, on cases small enough to work out by hand or by brute force."""

import numpy as np
import pandas as pd
import pytest
from scipy.sparse import csr_array

import explorer as ex
from explorer.learning import accounts, embeddings, measuring, posterior, questions, views
from explorer.learning.columns import read_column
from explorer.learning.model import Model, Task, thinness
from explorer.learning.weights import shipped_weights
from tests.learning.test_learning import blocks
from tests.learning.test_parts import nodes_with


@pytest.fixture(scope="module")
def learned(network):
    return ex.detect(network, [3, 4, 5, 6], negatives=[700, 800], evidence=["bio", "topic"]).posterior


@pytest.fixture(scope="module")
def users_and_items():
    links = np.random.default_rng(0).integers([1500, 1300], size=(9000, 2))
    return ex.read_graph(links, bipartite=True)


def accounts_of(nodes, rows=None):
    rows = np.arange(len(nodes)) if rows is None else np.array(rows)
    return accounts.Accounts(nodes, rows, np.ones(len(rows)), links=None)


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


@pytest.mark.parametrize(("kept", "numbers"), [([0, 1, 2], [2, 0, 1]), ([1, 3, 4], [1, 2, 0]), ([0, 1, 3], [2, 0, 1])])
def test_rows_that_are_not_among_the_accounts_get_no_number(karate, kept, numbers):
    assert accounts_of(karate.nodes, kept).numbers(np.array([3, 9, 2, 0, 4, 1])).tolist() == numbers


def test_a_side_is_that_of_the_yeses(users_and_items):
    everyone, split = accounts_of(users_and_items.nodes), users_and_items.nodes.split
    sides = [everyone.side_of(np.array(yes)) for yes in ([split - 1], [split], [0, split])]
    assert sides == [range(split), range(split, len(everyone)), range(len(everyone))]


def test_each_known_account_of_a_side_is_in_the_cell_of_its_nearest_sampled_one(users_and_items, monkeypatch):
    monkeypatch.setattr(accounts, "_ACCOUNTS_A_STEP", 500)
    everyone, split = accounts_of(users_and_items.nodes), users_and_items.nodes.split
    vectors = unit(np.random.default_rng(0).normal(size=(len(everyone), 5)))
    vectors[::9] = 0
    for side in (range(split), range(split, len(everyone))):
        sample, cells = everyone.sample(side), everyone.cells(views.DenseView("broad", vectors), side)
        assert set(sample) < set(side) and (np.diff(sample) > 0).all()
        assert (sample == accounts_of(users_and_items.nodes).sample(side)).all()
        found = {account: cell for cell in range(len(sample)) for account in cells.of(cell).tolist()}
        assert found == {account: (vectors[sample] @ vectors[account]).argmax() for account in side if account % 9}


def test_an_account_with_links_is_its_own_neighbour_and_arcs_are_told_apart():
    arcs = csr_array(np.array([[0, 1, 0], [0, 0, 0], [0, 0, 0]], np.float32))
    assert accounts.links_of_matrix(arcs + arcs.T).profiles.toarray().tolist() == [[1, 1, 0], [1, 1, 0], [0, 0, 0]]
    told_apart = accounts.links_of_matrix(arcs + arcs.T, arcs).profiles.toarray()
    assert told_apart.tolist() == [[1, 0, 0, 1, 1, 0], [1, 1, 0, 0, 1, 0], [0] * 6]


def test_each_follower_passes_on_the_mean_of_the_others_that_they_follow():
    audiences = csr_array(np.array([[1, 1, 0], [1, 1, 0], [1, 0, 1]], np.float32))
    spread = accounts.links_of_audiences(audiences).spread(np.array([[2.0], [10], [100]]))
    assert spread[:, 0].tolist() == [(10 + 100) / 2 + 10, (2 + 100) / 2 + 2, (2 + 10) / 2]


def test_accounts_of_an_index_share_a_follower_for_each_slot_in_which_they_agree(karate):
    index = ex.Index.build(karate, hashes=32)
    profiles = accounts._links_of_signatures(index.signatures).profiles
    agreements = (index.signatures[:, None] == index.signatures).sum(axis=2)
    assert (np.triu((profiles @ profiles.T).toarray(), 1) == np.triu(agreements, 1)).all()
    assert profiles.sum(axis=0).min() == 2


def test_among_very_many_short_signatures_chance_makes_few_shared_followers():
    signatures = np.random.default_rng(0).integers(2**16, size=(20_001, 32), dtype=np.uint16)
    signatures[1] = signatures[0]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(accounts, "_SLOTS_IN_ALL", 0)
        profiles = accounts._links_of_signatures(signatures).profiles
    assert profiles[[0]].multiply(profiles[[1]]).sum() == 16 and profiles[2:].sum() < 20


def test_centring_takes_off_the_mean_of_the_known_rows_and_leaves_the_unknown():
    centred = embeddings.centred(np.array([[4, 1], [0, 0], [1, 5], [1, 0], [2, 2]], np.float32))
    expected = [unit(np.array([2, -1])), [0, 0], unit(np.array([-1, 3])), unit(np.array([-1, -2])), [0, 0]]
    assert centred == pytest.approx(np.array(expected))
    assert embeddings.centred(np.array([[1e-6, 0], [0, 1e-6]], np.float32)).all()
    assert not embeddings.centred(np.full((7, 3), 1000.1, np.float32)).any()


@pytest.mark.parametrize("kind", views.LINK_KINDS)
def test_in_each_embedding_the_members_of_a_block_are_alike(kind):
    graph, block = blocks([30] * 6), np.arange(180) // 30
    links = accounts.links_of_matrix(csr_array(graph.to_scipy()).astype(np.float32))
    vectors = embeddings.embed(links, lambda _: None)[kind]
    cosines, is_inside = vectors @ vectors.T, block[:, None] == block
    assert cosines.diagonal() == pytest.approx(1, abs=1e-5)
    assert cosines[is_inside].mean() > 0.7 and cosines[~is_inside].mean() == pytest.approx(-1 / 5, abs=0.06)


def test_a_vector_that_is_missing_or_not_finite_says_nothing():
    cells = ["1.5 0.5", "0.5 1.5"] * 15 + [None, "nan 1.5"]
    expected = [[0.5**0.5, -(0.5**0.5)], [-(0.5**0.5), 0.5**0.5]] * 15 + [[0, 0]] * 2
    assert read_column(nodes_with(cells), "bio") == pytest.approx(np.array(expected))


def test_a_term_is_a_word_or_a_short_category_that_some_but_not_all_have():
    cells = ["x Leeds", "x Leeds", "x a b c d e", "x a b c d e", "x once", "x Leeds"]
    assert sorted(read_column(nodes_with(cells), "bio").names) == ["a", "b", "c", "d", "e", "leeds", "x Leeds"]
    assert sorted(read_column(nodes_with(["Leeds", "York", None] * 2), "bio").names) == ["leeds", "york"]


def test_a_long_text_is_matched_on_its_rarest_words():
    common = " ".join(f"w{at}" for at in range(60))
    nodes = nodes_with([f"{common} owls"] * 2 + [f"{common} cars"] * 4 + ["bees"] * 2)
    links = accounts.links_of_matrix(csr_array((8, 8), dtype=np.float32))
    terms = views.views_of_column("bio", read_column(nodes, "bio"), links, lambda _: None)[-1]
    kept = [terms.terms.names[at] for at in terms.matrix[[0]].indices]
    assert "owls" in kept and len(kept) < 60
    assert terms.cosines(np.arange(8), np.arange(8)).diagonal() == pytest.approx(1)


def test_the_holders_of_the_rarest_terms_are_found_first():
    matrix = np.zeros((12, 4), np.float32)
    for term, holders in enumerate(([0, 1, 2, 3, 4, 5], [0, 6], [0, 7, 8], [9, 10])):
        matrix[holders, term] = 1
    view = views.SparseView("terms", csr_array(matrix), "bio", 1, None)
    found = [view.sharing_rare_terms(np.array([0]), most).tolist() for most in (1, 2, 5, 11)]
    assert found == [[], [0, 6], [0, 6, 7, 8], list(range(9))]
    assert view.is_known.tolist() == [True] * 11 + [False]


def test_homophily_is_sure_of_a_column_that_follows_the_links_and_not_of_a_shuffled_one():
    own = np.repeat(list("abcd"), 50)
    graph = blocks([50] * 4, own=own, shuffled=np.random.default_rng(0).permutation(own))
    found = ex.detect(graph, [1], evidence=["own", "shuffled"]).posterior.measurer.views
    assert {(view.column, view.homophily) for view in found if view.column} == {("own", 1), ("shuffled", 0)}


def test_homophily_is_a_standard_score_so_a_few_more_alike_than_unlike_neighbours_are_chance():
    def homophily(alike, unlike):
        topics = np.tile(np.array([[1], [-1]], np.float32), ((alike + unlike) // 2, 1))
        agrees = np.where(np.arange(alike + unlike) < alike, 1, -1)[:, None]
        return views._homophily(0.1 * topics, embeddings.Links(None, lambda vectors: vectors * agrees))

    assert homophily(210, 190) == 0 and homophily(300, 100) == 1  # 1 and 10 standard deviations
    assert homophily(260, 140) == pytest.approx(np.interp(6, views._DOUBTFUL_SCORES, (0, 1)))


def test_ranks_by_hand_with_ties_an_unknown_account_and_each_yes_left_out(karate):
    angles = np.radians([0, 20, 90, 45, 45, 150, 200, 0])
    vectors = np.column_stack([np.cos(angles), np.sin(angles)]).astype(np.float32)
    vectors[7] = 0
    prior = measuring.Prior(np.array([7, 1, 0]), np.log([3, 2, 1]), 1.0, 1.0)
    some, yes = accounts_of(karate.nodes, range(8)), np.array([0, 1, 2])
    measurer = measuring.Measurer(some, [views.DenseView("broad", vectors)], prior, yes, np.array([7]))
    first, by_view = np.exp(measurer.measure(np.arange(8)).log_ranks)
    assert first == pytest.approx([1, 2, 5.5, 5.5, 5.5, 5.5, 5.5, 3])  # the middle of the places that are left
    assert by_view[:6] == pytest.approx([4, 3, 5, 1.5, 1.5, 7]) and by_view[7] == pytest.approx(3)
    # Each yes lies 55, 25 or 80 degrees from the other two. Its rank is that of an account so far from all three.
    middle = np.arctan2(*vectors[:3].sum(axis=0)[::-1])
    cosines = np.append(np.cos(angles[:7] - middle), 0)
    order, ranks = np.argsort(cosines), np.log([4, 3, 5, 1.5, 1.5, 7, 8, 6])
    expected = np.interp(np.cos(np.radians([55, 25, 80])), cosines[order], ranks[order])
    labelled = measurer.measure_labelled()
    assert labelled.log_ranks[1, :3] == pytest.approx(expected, abs=1e-4)
    assert labelled.cosines[0].diagonal().tolist() == [1] * 4


def test_of_a_large_bipartite_graph_only_the_side_of_the_yeses_is_looked_at(users_and_items, monkeypatch):
    monkeypatch.setattr(measuring, "_FEW", 10)
    everyone, split = accounts_of(users_and_items.nodes), users_and_items.nodes.split
    prior = measuring.Prior(np.array([0, split - 1, split, split + 1]), np.zeros(4), 1.0, 1.0)
    for yes, near in ((5, [0, 5, split - 1]), (split + 5, [split, split + 1, split + 5])):
        measurer = measuring.Measurer(everyone, [], prior, np.array([yes]), np.empty(0, int))
        far = set(measurer.sample) - set(near)
        assert measurer.near.tolist() == near
        assert measurer.each_far_stands_for * len(far) + 3 == pytest.approx(len(measurer.side))


def test_distinct_and_is_among_agree_with_numpy():
    numbers, others = np.random.default_rng(0).integers(12, size=(2, 20))
    numbers[0] = 0
    assert measuring.distinct(numbers).tolist() == sorted(set(numbers))
    for rising in (np.unique(others[others < 9]), others[:1], others[:0]):
        assert (measuring.is_among(numbers, rising) == np.isin(numbers, rising)).all()


def test_variances_and_covariances_are_those_of_one_gaussian(learned):
    some = learned.candidates[::25]
    cosines = [view.cosines(some, some) for view in learned.measurer.views]
    for own in cosines:
        np.fill_diagonal(own, 1)
    covariance = learned.model.covariance_among(learned.measurer.measure(some), cosines)
    assert covariance.diagonal() == pytest.approx(learned.variances[::25], abs=1e-3)
    assert covariance == pytest.approx(covariance.T, abs=1e-3) and np.linalg.eigvalsh(covariance).min() > -1e-3


def test_the_shares_of_trust_add_up_to_one(learned):
    of_links = learned.model.trust[: 1 + len(views.LINK_KINDS)]
    assert of_links.sum() + sum(learned.trust.values()) == pytest.approx(1) and learned.model.trust.min() > 0


def test_every_unlabelled_account_has_the_same_chance_however_many_are_judged_at_once(learned, monkeypatch):
    monkeypatch.setattr(posterior, "_ACCOUNTS_AT_ONCE", 500)
    assert learned.predict(learned.candidates).chances == pytest.approx(learned.chances, abs=1e-4)
    assert len(learned.predict(learned.candidates[:1]).chances) == 1
    assert sorted([*learned.candidates, *learned.measurer.labelled]) == list(range(1200))


def test_too_many_labels_are_thinned_from_first_to_last():
    most = posterior.MOST_LABELS
    assert posterior.thinned(np.arange(2 * most - 1)).tolist() == list(range(0, 2 * most - 1, 2))
    assert posterior.thinned(np.arange(most)).tolist() == list(range(most))


def test_thinness_grows_as_links_get_fewer_than_usual():
    thin = thinness(np.array([0, 1, 5, 90, 100, 10_000]), 100)
    assert 0.9 > thin[0] > thin[1] > thin[2] > 0 and not thin[3:].any()


def test_the_best_known_account_is_the_easiest_to_judge(karate):
    ease = questions.recognisability(karate.nodes, karate.nodes.rows([34, 2, 12]))  # with 17, 9 and 1 friends
    assert 1 == ease[0] > ease[1] > ease[2] > 0


def test_the_first_questions_start_in_doubt_go_to_either_side_and_further_out_with_each_yes():
    chances, ease = np.linspace(1, 0, 201), np.ones(201)
    first, *others = chances[questions.most_doubtful(chances, ease, 6)]
    assert 0.35 < first < 0.6 and 0.05 < min(others) < first - 0.1 and 0.9 > max(others) > first + 0.1
    one, five, nine = (chances[questions.most_doubtful(chances, ease, 1, n_yes)[0]] for n_yes in (1, 5, 9))
    assert first == one > five > nine > 0
    assert sorted(questions.most_doubtful(chances[:3], ease[:3], 9)) == [0, 1, 2]


def test_of_accounts_about_equally_in_doubt_the_easiest_is_asked_about():
    assert questions.most_doubtful(np.array([0.95, 0.47, 0.46, 0.45, 0.05]), np.array([1, 0.8, 0.9, 0.7, 1]), 1) == [2]


def test_a_batch_of_questions_goes_to_different_undecided_groups():
    found = ex.detect(blocks([40] * 8, 20), [0, 1, 2, 40, 80, 120], negatives=[3, 41, 81, 121, 200])
    assert len({account // 40 for account in found.suggest(4)}) >= 3


def test_a_word_counts_for_if_the_other_yeses_have_it_and_against_if_the_noes_do():
    bios = ["owls bees", "owls", "owls", "cars", "cars", "owls cars", "bees"] + ["cats", "dogs", "cars"] * 11
    nodes = pd.DataFrame({"id": range(40), "name": [f"n{at}" for at in range(40)], "bio": bios})
    graph = ex.read_graph([(at, (at + 1) % 40) for at in range(40)], nodes=nodes)
    picture = ex.community_map(graph, [0, 1, 2], 30, negatives=[3, 4], evidence=["bio"])
    (mixed,), (seed,) = picture.explain(5).reasons, picture.explain(0).reasons
    assert (mixed.words_for, mixed.words_against) == (("owls",), ("cars",))
    assert seed.words_for == ("owls",)  # no other yes has bees


def test_an_answer_settles_of_the_others_what_conditioning_a_gaussian_does():
    factors, stands_for = np.random.default_rng(0).normal(size=(4, 6)), np.array([1.0, 5, 2, 9])
    covariance, expected = factors @ factors.T, []
    for asked in np.eye(4):
        after = np.linalg.inv(np.linalg.inv(covariance) + np.diag(asked) / questions._ANSWER_NOISE)
        removed = np.where(asked, covariance.diagonal(), stands_for * (covariance - after).diagonal())
        expected.append((removed / (1 + covariance.diagonal())).sum())
    assert questions._settled_by_each(covariance, covariance.diagonal(), stands_for) == pytest.approx(expected, 1e-3)


def measured(*ranks):
    """A row of ranks for the first ranking and for each view of the links. No two accounts are alike."""
    log_ranks = np.log(np.array(ranks, np.float32))
    return measuring.Measured(log_ranks, [np.eye(len(ranks[0]), 6, dtype=np.float32)] * 2, np.full(len(ranks[0]), 20))


def model_of(broad, close=(5, 6, 7, 300, 400, 500)):
    """Three yeses and three noes, in a community of about 50."""
    task = Task(views.LINK_KINDS, (1, 1), np.arange(6) < 3, np.log(10_000), np.log(50), 0.5)
    return Model(shipped_weights()["learner"], task, measured(close, broad, close))


def test_a_view_is_trusted_for_ranking_the_yeses_high_and_the_noes_low():
    good, finds_no_yes, finds_the_noes = (
        model_of(ranks).trust[1]
        for ranks in ((5, 6, 7, 300, 400, 500), (50, 60, 70, 300, 400, 500), (5, 6, 7, 30, 40, 50))
    )
    assert good > finds_no_yes and good > finds_the_noes


def test_chances_are_level_up_to_the_likely_size_and_fall_beyond_it():
    ranks = [1, 2, 100, 1000, 9000]
    strangers = measured(ranks, ranks, ranks)._replace(cosines=[np.zeros((5, 6), np.float32)] * 2)
    chances = model_of((5, 6, 7, 300, 400, 500)).predict(strangers).chances
    assert chances[0] == pytest.approx(chances[1], abs=0.02)
    assert chances[1] > chances[2] > chances[3] > chances[4] and chances[4] < 0.01


def test_embedding_takes_as_many_steps_as_it_announces(karate):
    steps = []
    embeddings.embed(accounts.links_of_matrix(csr_array(karate.to_scipy()).astype(np.float32)), steps.append)
    assert sum(steps) == embeddings.STEPS_TO_EMBED
