import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn import metrics

import explorer as ex
from benchmarks.friends import from_random_positives, twitter_circles
from explorer.evaluate.ego_experiments import auc_by_labels, convergence
from tests.helpers import as_networkx, edges_of


def random_graph(seed):
    graph = nx.gnm_random_graph(40, 70, seed=seed)
    graph.add_edge(0, 1)
    return graph


def scores_of(ranking):
    return dict(zip(ranking.ids, ranking.scores, strict=True))


@given(st.integers(0, 999), st.integers(1, 4))
def test_the_view_holds_only_edges_that_touch_a_nearer_node(seed, hops):
    graph = random_graph(seed)
    near = nx.single_source_shortest_path_length(graph, 0, hops - 1)
    view = ex.ego_view(ex.read_graph(graph), 0, hops=hops)
    assert edges_of(view.graph) == {tuple(sorted(map(str, edge))) for edge in graph.edges(near)}
    assert view.friends == tuple(sorted(graph[0]))


@pytest.mark.parametrize("method", ["auto", "ppr", "pagerank", "common", "adamic_adar"])
def test_no_ranker_sees_past_the_view(method):
    graph = nx.karate_club_graph()
    before = ex.ego_view(ex.read_graph(graph), 0).rank(method, positives=[1], negatives=[5])
    graph.add_edges_from([(33, 16), (33, 99), (27, 30)])
    after = ex.ego_view(ex.read_graph(graph), 0).rank(method, positives=[1], negatives=[5])
    assert scores_of(before) == scores_of(after)
    assert 0 not in before.ids


@given(st.integers(0, 999), st.integers(1, 3), st.sampled_from(["cg", "power", "push"]), st.sampled_from([0.5, 0.9]))
def test_pagerank_against_networkx(seed, hops, solver, go_on):
    view = ex.ego_view(ex.read_graph(random_graph(seed)), 0, hops=hops)
    positives = view.graph.ids[-2:].tolist()
    for method, restart in (("ppr", dict.fromkeys([0, *positives], 1)), ("pagerank", None)):
        exact = nx.pagerank(as_networkx(view.graph), go_on, restart, tol=1e-13, max_iter=999)
        ours = scores_of(view.rank(method, positives=positives, solver=solver, continue_probability=go_on))
        assert sum(abs(score - exact[node]) for node, score in ours.items()) <= 1e-6


def test_mutual_friend_scores_against_networkx():
    graph = nx.karate_club_graph()
    view = ex.ego_view(ex.read_graph(graph), 0)
    for node, score in scores_of(view.rank("adamic_adar")).items():
        assert score == pytest.approx(next(nx.adamic_adar_index(graph, [(0, node)]))[2])
    assert scores_of(view.rank("common"))[33] == len(view.mutual_friends(33)) == len(nx.common_neighbors(graph, 0, 33))


def test_adamic_adar_beside_a_loop(write):
    assert scores_of(ex.ego_view(ex.read_graph(write("a,b / b,c / d,d")), "a").rank("adamic_adar")) == {
        "c": 1 / math.log(2),
        "b": 0,
    }


@given(st.lists(st.tuples(st.integers(0, 5), st.booleans()), max_size=40), st.integers(0, 6))
def test_roc_against_scikit_learn(pairs, threshold):
    scores, truth = map(np.array, zip((1, True), (1, False), *pairs, strict=True))
    curve = ex.roc(scores, truth)
    assert curve.auc == pytest.approx(metrics.roc_auc_score(truth, scores))
    assert np.allclose((curve.fpr, curve.tpr), metrics.roc_curve(truth, scores, drop_intermediate=False)[:2])
    assert np.allclose(curve.precision[::-1], metrics.precision_recall_curve(truth, scores)[0])
    assert (
        list(curve.confusion(threshold))
        == metrics.confusion_matrix(truth, scores >= threshold, labels=[True, False]).ravel().tolist()
    )


def test_thresholds():
    assert ex.threshold_from_prior(np.arange(1000), 0.5, tpr=0.9, fpr=0.19) == 1000 - 545  # the paper's example
    stepped = np.concatenate([[2.0], np.linspace(1, 0.8, 30), np.linspace(0.4, 0.2, 70)])
    assert ex.threshold_at_sharp_drop(stepped) == 0.8
    assert ex.threshold_at_sharp_drop([3, 3]) == 3


@pytest.fixture(scope="module")
def three_circles():
    graph = nx.planted_partition_graph(3, 20, 0.5, 0.04, seed=1)
    graph.add_edges_from((99, friend) for friend in range(60))
    return ex.ego_view(ex.read_graph(graph), 99)


def test_auto_uses_both_kinds_of_label(three_circles):
    def mean_place(circle, **labels):
        return np.mean([at for at, node in enumerate(three_circles.rank(**labels).ids) if node // 20 == circle])

    assert mean_place(0, positives=[0, 1]) < 12
    for unwanted in (1, 2):
        assert mean_place(unwanted, positives=[0, 1], negatives=[20 * unwanted + at for at in range(3)]) > 45


def test_suggestions_are_open_friends_and_reach_every_circle(three_circles):
    asked = []
    for _ in range(4):
        asked += three_circles.suggest(negatives=asked, skipped=[7])
    assert len(set(asked) - {7}) == 4
    assert {node // 20 for node in asked} == {0, 1, 2}


def test_labelled_nodes_are_left_out_of_the_scoring(three_circles):
    ranking = three_circles.rank(positives=[0, 1], negatives=[30], test="friends")
    counts = [three_circles.evaluate(ranking, range(20), paper_protocol=paper).confusion(0) for paper in (False, True)]
    assert counts == [(18, 0, 39, 0), (20, 0, 40, 0)]


def test_cross_validation_does_not_see_the_held_out_label(three_circles):
    assert three_circles.cross_validate(range(8), range(30, 50))["auto"].auc > 0.95
    shuffles = (np.random.default_rng(seed).permutation(60) for seed in range(10))
    assert np.mean([three_circles.cross_validate(order[:15], order[15:30])["auto"].auc for order in shuffles]) < 0.62


def test_clear_messages(write, three_circles):
    graph = ex.read_graph(write("a,b / b,c / c,far / d,d"))
    view = ex.ego_view(graph, "a")
    for action, message in (
        (lambda: ex.ego_view(graph, "d"), "d has no friends"),
        (lambda: view.rank(positives=["far"]), "'far'.*only about people in"),
        (lambda: view.rank(positives=["b"], negatives=["b"]), "Contradictory answers: b"),
        (lambda: view.evaluate(view.rank(), ["b", "c"]), "one class"),
        (lambda: three_circles.cross_validate([1, 2], [30, 31, 32]), "Too few answers"),
    ):
        with pytest.raises(ex.InputError, match=message):
            action()


@pytest.fixture(scope="module")
def renren(real):
    return [
        ex.ego_view(graph, graph.report.observer) for graph in map(real, ("renren", "renren-1", "renren-4", "renren-6"))
    ]


def test_table_one_of_the_paper(renren):
    view = renren[0]
    auc = {
        m: view.evaluate(view.rank(m, positives=view.top_positives(3)), paper_protocol=True).auc
        for m in ("common", "ppr")
    }
    assert round(auc["common"], 4) == 0.7415
    assert auc["ppr"] == pytest.approx(0.8339, abs=0.005)


@pytest.mark.parametrize(("test", "least"), [("friends", 0.92), ("view", 0.84)])
def test_auto_on_the_four_observers(renren, test, least):
    assert (
        np.mean([view.evaluate(view.rank(positives=view.top_positives(3)), test=test).auc for view in renren]) >= least
    )


def test_experiments(three_circles):
    table = auc_by_labels(three_circles, [1, 8], choice="random", truth=range(20), rounds=8).query("test == 'friends'")
    assert table.auc.is_monotonic_increasing
    assert (table.auc_se > 0).all()
    errors = convergence(three_circles, [0])
    assert (errors.error <= errors.tolerance).all()


def test_auto_uses_who_follows_whom():
    """The fans follow ten friends and are followed by ten others. Without direction the two tens look the same."""
    followed, following, fans = range(1, 11), range(11, 21), range(21, 41)
    arcs = [(0, friend) for friend in range(1, 21)]
    arcs += [pair for fan in fans for pair in (*((fan, one) for one in followed), *((one, fan) for one in following))]
    view = ex.ego_view(ex.read_graph(arcs, directed=True), 0)
    for circle in (followed, following):
        assert set(view.rank(positives=circle[:2], negatives=[], test="friends").ids[:10]) == set(circle)
        assert set(view.rank(positives=circle[:1], negatives=[21 - circle[0]], test="friends").ids[:10]) == set(circle)


def test_direction_helps_on_twitter_circles(data):
    def mean_auc(directed):
        cases = twitter_circles(directed=directed, step=9)
        return np.mean([scores["auto"] for case in cases if (scores := from_random_positives(*case))])

    assert mean_auc(True) > mean_auc(False) + 0.025
