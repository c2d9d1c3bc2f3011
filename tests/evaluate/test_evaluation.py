import itertools

import numpy as np
import pytest
from scipy import stats
from sklearn.metrics import f1_score

import explorer as ex
from explorer import evaluate
from explorer.evaluate.f1 import overlap
from explorer.evaluate.quality import goodness_of_weights
from explorer.evaluate.recall import recall_area, recall_curve
from explorer.figures.export import export_bytes
from tests.helpers import follower_sets, jaccard


def test_f1_leaves_the_seed_out():
    found, truth = np.array([0, 1, 2, 9]), np.array([0, 1, 2, 3, 4])
    assert overlap(found, truth, np.array([0]))["f1"] == f1_score(
        np.isin(range(1, 10), truth), np.isin(range(1, 10), found)
    )


def test_the_leaderboard_against_scipy(karate):
    trials = evaluate.f1_trials(karate, ["bfs", "asbm", "adcbm1k"], draws=30)
    board, f1 = evaluate.leaderboard(trials), trials.pivot(index="draw", columns="method", values="f1")
    best, last = board.method.iloc[[0, -1]]
    assert board.p_value.iloc[-1] == pytest.approx(stats.ttest_rel(f1[best], f1[last]).pvalue)
    assert (board.f1[0], board.f1_se[0]) == pytest.approx((f1[best].mean(), stats.sem(f1[best])))
    with pytest.raises(ex.InputError, match="known community"):
        evaluate.f1_trials(ex.read_graph([(1, 2)]), ["bfs"])


def test_recall_area():
    truth, seeds = np.arange(6), np.array([0, 1])
    assert recall_area(recall_curve(np.arange(9), truth, seeds)) == 0.5
    assert recall_curve(np.array([0, 9, 2, 8]), truth, seeds).tolist() == [0, 0, 0.25, 0.25, 0.25]


def test_recall_areas_on_email_are_near_the_reference(real):
    graph = real("email-eu-core")
    trials = evaluate.recall_trials(graph, index=ex.Index.build(graph, sets="both"), exact=True)
    areas = evaluate.recall_areas(trials).set_index("method").area.to_dict()
    assert areas == pytest.approx({"ms": 0.380, "ac": 0.339, "ppr3": 0.265, "ppr3/degree": 0.383}, abs=0.03)
    assert len(evaluate.recall_curves(trials).lines) == 4


def test_more_hashes_are_more_accurate(network):
    table = evaluate.sketch_accuracy(network, (16, 256), accounts=10)
    assert table.error[1] < table.error[0] / 3
    assert table.rank_correlation[1] > table.rank_correlation[0]


def test_goodness_against_the_definitions(karate):
    sets, members = follower_sets(karate), [1, 2, 3, 4, 5, 6, 7, 11, 17]
    weight = {(a, b): jaccard(sets[a], sets[b]) * (a != b) for a in sets for b in sets}

    def between(some, others):
        return sum(weight[a, b] for a in some for b in others)

    inside, boundary = between(members, members) / 2, between(members, set(sets) - set(members))
    parts = [part for size in range(1, 9) for part in itertools.combinations(members, size)]
    best_cut = min(
        between(part, set(members) - set(part)) / min(v := between(part, members), 2 * inside - v) for part in parts
    )
    found = evaluate.goodness(ex.Index.build(karate), members, exact=True)
    assert found[:3].tolist() == pytest.approx([inside / 36, inside / boundary, boundary / (2 * inside + boundary)])
    assert best_cut - 1e-9 <= found.cohesiveness <= 1.15 * best_cut
    assert found.conductance_ratio == pytest.approx(found.conductance / found.cohesiveness)
    assert goodness_of_weights(0.5 - 0.5 * np.eye(3), 0.25)["clustering"] == 0.5


def test_the_dendrogram_joins_the_most_similar_first(karate):
    tree = evaluate.dendrogram(ex.Index.build(karate), [1, 15, 16, 34], exact=True)
    assert [tree.ids[int(at)] for at in tree.linkage[0, :2]] == [15, 16]
    assert b"Jaccard distance" in export_bytes(tree, "svg")


def test_lfr_has_the_mixing_asked_for():
    graph = ex.datasets.lfr(0.3, nodes=2000)
    inside = sum(graph.subgraph(members).n_edges for members in graph.communities.values())
    assert 1 - inside / graph.n_edges == pytest.approx(0.33, abs=0.03)  # inside degrees are rounded down
    assert graph.fingerprint == ex.datasets.lfr(0.3, nodes=2000).fingerprint
