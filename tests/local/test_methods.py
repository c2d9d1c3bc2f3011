import math

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.linalg import expm
from scipy.optimize import linprog
from scipy.special import gammaln
from scipy.stats import gamma, poisson

import explorer as ex
from explorer.evaluate import f1_trials
from explorer.local.block_models import Model, local_score
from explorer.local.diffusions import push_heat, push_pagerank
from explorer.local.lemon import sparsest_in_span
from explorer.local.likelihoods import log_gamma, sbm_likelihood
from explorer.local.query import MAX_WORK, Query
from explorer.measures.space import space_of
from tests.helpers import as_networkx


def test_the_reference_likelihood():
    """Four 5-cliques in a ring: 40 edges in 40 inside pairs, of 44 edges on 20 nodes."""
    assert sbm_likelihood(40.0, 40.0, 44.0, 20.0, 1.0, 1.0) == pytest.approx(-25.555025, abs=1e-6)
    assert local_score(Model(False, 20.0, 44.0, 1.0, 1.0, 2.0), 5, 10, 22.0, 98.0) == pytest.approx(
        -25.555025 - 8 * math.log(5), abs=1e-6
    )


@pytest.mark.parametrize(("shape", "scale", "exponent"), [(1.0, 1.0, 2.0), (2.0, 0.5, 3.0)])
def test_adcbm_against_the_generative_model_integrated_numerically(shape, scale, exponent):
    """A ring of six copies of one uneven block. Where all groups are alike, the local score is the true posterior."""
    block = [(0, 1), (0, 2), (0, 3), (1, 2), (3, 4), (4, 5), (2, 6)]  # node 6 is the next block's 0
    other = nx.Graph([((6 * copy + u) % 36, (6 * copy + v) % 36) for copy in range(6) for u, v in block])
    edges, degrees = (
        nx.to_numpy_array(other, range(36)),
        np.array([other.degree[node] for node in range(36)]) + shape - 1,
    )
    activity, pairs = degrees * shape * scale / degrees.mean(), np.triu(np.ones((36, 36), bool), 1)

    def evidence(among):
        counts, masses = edges[among], np.outer(activity, activity)[among]
        peak = counts.sum() / masses.sum()

        def log_joint(rate):
            return poisson.logpmf(counts, rate * masses).sum() + gamma.logpdf(rate, shape, scale=scale)

        return log_joint(peak) + math.log(
            quad(lambda rate: math.exp(log_joint(rate) - log_joint(peak)), 0, 20 * peak)[0]
        )

    gaps = []
    for size in (6, 12, 18):
        together = np.equal.outer(np.arange(36) // size, np.arange(36) // size)
        prior = 36 // size * math.log((exponent - 1) * size**-exponent)
        own, inside = degrees[:size], other.subgraph(range(size)).size()
        local = local_score(Model(True, 36.0, 42.0, shape, scale, exponent), size, inside, own.sum(), (own**2).sum())
        gaps.append(local - prior - evidence(pairs & together) - evidence(pairs & ~together))
    assert gaps == pytest.approx([gaps[0]] * 3, abs=1e-4)  # the score leaves out a constant


def test_adcbm_grows_from_every_seed_as_in_the_paper(karate):
    assert all(len(ex.detect(karate, [seed], "adcbm")) > 1 for seed in karate.ids)
    assert f1_trials(karate, ["adcbm"], draws=300).f1.mean() == pytest.approx(0.448, abs=0.06)


def test_the_papers_heat_kernel_and_global_model(real):
    assert f1_trials(ex.datasets.lfr(0.1), ["hk"], draws=100).f1.mean() == pytest.approx(0.881, abs=0.08)
    f1 = f1_trials(real("polblogs"), ["gdcbm"]).f1.mean()
    assert f1 == pytest.approx(0.039, abs=0.02)
    assert f1_trials(real("polblogs"), {"gdcbm": {"louvain_start": True}}).f1.mean() > 0.6


def test_a_clique_with_a_long_tail_is_found():
    assert set(ex.detect(ex.read_graph(nx.lollipop_graph(5, 15)), [0], "asbm").ids) == set(range(5))


@given(st.floats(0.01, 1e12))
def test_log_gamma(x):
    assert log_gamma(x) == pytest.approx(gammaln(x), rel=1e-12, abs=1e-9)


@pytest.mark.parametrize("method", ["asbm", "adcbm"])
def test_no_neighbour_would_raise_the_score(network, method):
    other = as_networkx(network)
    model = Model(method == "adcbm", float(len(other)), float(other.size()), 1.0, 1.0, 2.0)

    found = set(ex.detect(network, [3], method).ids)
    inside = other.subgraph(found).size()

    def score(members, inside):
        degrees = np.array([other.degree[node] for node in members], float)
        return local_score(model, len(members), inside, degrees.sum(), (degrees**2).sum())

    assert len(found) > 5
    larger = (score(found | {node}, inside + len(found & set(other[node]))) for node in nx.node_boundary(other, found))
    assert max(larger) <= score(found, inside)


def test_a_larger_graph_size_gives_larger_communities(karate):
    assert (
        len(ex.detect(karate, [1], "adcbm"))
        < len(ex.detect(karate, [1], "adcbm", graph_size=1000))
        == len(ex.detect(karate, [1], "adcbm1k"))
    )


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6])
def test_pushes_are_within_tolerance_of_the_exact_diffusions(karate, tolerance):
    matrix, degrees, start = (
        karate.following.matrix().toarray(),
        karate.following.degrees(),
        np.eye(34)[[4, 20]].mean(axis=0),
    )
    walk = matrix / degrees
    for push, setting, exact in (
        (push_pagerank, 0.9, np.linalg.solve(np.eye(34) - 0.9 * walk, 0.1 * start)),
        (push_heat, 5.0, expm(-5 * (np.eye(34) - walk)) @ start),
    ):
        order, scores, _ = push(space_of(karate), np.array([4, 20]), setting, tolerance, MAX_WORK)
        assert np.abs(scores - (exact / degrees)[order])[2:].max() <= tolerance


def test_sweeps_against_networkx(karate):
    found, other = ex.detect(karate, [17], "ppr", tolerance=1e-4), as_networkx(karate)
    ranking = found.ranking(33)
    expected = [nx.conductance(other, ranking.ids[:size]) for size in range(1, 34)]
    assert ranking.columns["conductance"] == pytest.approx(expected)
    assert found.conductance == pytest.approx(min(expected))


@given(st.integers(0, 999))
def test_lemons_linear_programme_against_scipy(seed):
    random = np.random.default_rng(seed)
    basis, floors = (
        np.ascontiguousarray(np.linalg.qr(random.random((40, 3)) ** 3 - 0.01 * (seed % 2))[0]),
        (np.arange(40) < 3) * 1.0,
    )
    y, is_feasible = sparsest_in_span(basis, floors)
    expected = linprog(basis.sum(axis=0), -basis, -floors, bounds=(None, None))
    assert is_feasible == expected.success
    assert not is_feasible or y.sum() == pytest.approx(expected.fun, rel=1e-5)


@given(st.integers(0, 999), st.booleans())
def test_nearest_against_brute_force(seed, strangers):
    other = nx.gnm_random_graph(40, 70, seed=seed)
    friends = {node: set(other[node]) for node in other}
    pool = sorted(
        (len(friends[0] ^ own), node) for node, own in friends.items() if node and (strangers or friends[0] & own)
    )[:9]
    found = ex.detect(ex.read_graph(other), [0], "nearest", size=10, strangers=strangers)
    assert found.ids == (0, *(node for _, node in pool))
    assert -found.scores[1:] == pytest.approx([math.sqrt(apart) for apart, _ in pool])


def test_bfs_goes_by_hops_and_breaks_ties_at_random(karate):
    hops = nx.single_source_shortest_path_length(as_networkx(karate), 17)
    runs = [ex.detect(karate, [17], "bfs", size=8, random_state=seed).ids for seed in range(5)]
    assert all([hops[node] for node in ids] == sorted(hops.values())[:8] for ids in runs)
    assert len(set(runs)) > 1


@pytest.mark.parametrize("method", ["auto", "asbm", "adcbm1k", "yl", "nearest"])
def test_work_does_not_grow_with_the_graph(method):
    graphs = [ex.read_graph(nx.ring_of_cliques(count, 8)) for count in (600, 6000)]
    small, large = (ex.METHODS[method].run(Query(graph, np.array([804]))).work for graph in graphs)
    assert 0 < large <= 1.2 * small


def test_a_users_own_method(karate, monkeypatch):
    monkeypatch.setitem(ex.METHODS, "friends", None)
    ex.add_method("friends", lambda graph, seeds, most=2: graph.neighbors(seeds[0])[:most])
    assert ex.detect(karate, 1, "friends", most=3).ids == (1, 2, 3, 4)
    assert f1_trials(karate, ["friends"], draws=5)["size"].max() == 3


def test_the_papers_figures_on_dblp(real):
    f1 = f1_trials(real("com-dblp"), ["asbm", "adcbm"], draws=1000).groupby("method").f1.mean()
    assert (f1["asbm"], f1["adcbm"]) == pytest.approx((0.647, 0.567), abs=0.03)


def test_auto_beats_the_single_methods_on_average(real):
    graphs = [
        *map(real, ("com-dblp", "football", "karate", "polbooks", "email-eu-core")),
        *map(ex.datasets.lfr, (0.1, 0.3, 0.5)),
    ]
    f1 = (
        sum(
            f1_trials(graph, ["auto", "asbm", "adcbm", "adcbm1k", "yl"], draws=25).groupby("method").f1.mean()
            for graph in graphs
        )
        / 8
    )
    assert f1["auto"] >= f1.drop("auto").max() + 0.04


def test_lemon_against_a_plain_version():
    """Dense matrices and scipy's solver. Here the first round alone ends at a worse set than the later ones do."""
    other = nx.connected_watts_strogatz_graph(120, 8, 0.1, seed=2)
    links = nx.to_numpy_array(other, range(120)) + np.eye(120)
    walk = links / np.sqrt(np.outer(links.sum(axis=0), links.sum(axis=0)))
    start, rounds = np.eye(120)[0], []
    for round_ in range(1, 6):
        span = np.linalg.qr(np.column_stack([np.linalg.matrix_power(walk, steps) @ start for steps in (3, 4, 5)]))[0]
        y = span @ linprog(span.sum(axis=0), -span, -start, bounds=(None, None)).x
        y[0] = np.inf
        order = np.argsort(-y).tolist()
        rounds.append(min((nx.conductance(other, order[:size]), sorted(order[:size])) for size in range(1, 46)))
        start = np.isin(np.arange(120), order[: 1 + 6 * round_]).astype(float)
    assert min(rounds)[0] < rounds[0][0]
    found = ex.detect(ex.read_graph(other), [0], "lemon", rounds=5, max_size=45, sample=10**6)
    assert sorted(found) == min(rounds)[1]
