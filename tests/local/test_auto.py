"""The default method: its parts against plain linear algebra, and its promises on small and real graphs."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import explorer as ex
from benchmarks import accuracy
from explorer.local import audiences
from explorer.local.auto import nearness
from explorer.local.auto.by_links import region_by_links
from explorer.local.auto.fitted import shipped
from explorer.local.auto.ranking import by_nearness, node_features, seeds_held_out
from explorer.local.auto.sizes import size_features
from explorer.local.query import MAX_WORK
from explorer.local.size_distribution import SizeDistribution
from explorer.local.ties import ties_of
from explorer.measures.space import space_of
from tests.helpers import jaccard


def random_graph(seed, *, directed=False, weighted=False):
    other = nx.gnm_random_graph(25, 70, seed=seed, directed=directed)
    for (u, v), weight in zip(other.edges, np.random.default_rng(seed).lognormal(0, 1, 70), strict=True):
        other.edges[u, v].update({"weight": weight} if weighted else {})
    return ex.read_graph(other)


def alone(index):
    return ex.Index(index.sketches, links=index.links)


@given(st.integers(0, 999), st.booleans(), st.booleans())
def test_tie_strengths_against_dense_matrices(seed, directed, weighted):
    graph = random_graph(seed, directed=directed, weighted=weighted)
    arcs = graph.following.matrix(weighted=True).toarray()
    arcs = np.log2(1 + arcs / np.median(arcs[arcs > 0]))
    plain = arcs + arcs.T if directed else arcs
    closed = plain + np.diag(np.sqrt((plain**2).sum(axis=1) / np.maximum((plain > 0).sum(axis=1), 1)))
    closed /= np.maximum(np.linalg.norm(closed, axis=1, keepdims=True), 1e-9)
    ties = ties_of(graph)
    assert ties.plain == pytest.approx(plain[plain > 0], rel=1e-4)
    assert ties.close == pytest.approx((plain * (closed @ closed.T) ** 2)[plain > 0], rel=1e-4)


def test_the_walks_are_pagerank_over_strength(karate, monkeypatch):
    monkeypatch.setattr(nearness, "_MOST_SWEEPS", 400)
    region, _ = region_by_links(karate, np.array([4, 20]), MAX_WORK)
    ties = ties_of(karate)
    weights = karate.following._replace(weights=ties.close).matrix(weighted=True).toarray()
    exact = np.linalg.solve(np.diag(weights.sum(axis=1)) - 0.97 * weights, np.eye(34)[:, [4, 20]])
    assert nearness.measure_nearness(region).seed_walks[:, :2] == pytest.approx(exact[region.rows], rel=1e-3)


@given(st.integers(0, 999))
def test_similarities_against_sets(seed):
    graph, rows = random_graph(seed, directed=True), np.random.default_rng(seed).permutation(25)[:12]
    followers = [set(graph.followers.of(row)) for row in range(25)]
    exact, pairs = audiences.exact_audiences(graph), ~np.eye(12, dtype=bool)
    expected = np.array([[jaccard(followers[a], followers[b]) for b in rows] for a in rows])
    assert exact.among(rows, 0)[pairs] == pytest.approx(expected[pairs], rel=1e-5)
    to_first = [jaccard(followers[rows[0]], own) for own in followers]
    assert [to_first[row] for row in exact.nearest(rows[:1], 25)] == sorted(filter(None, to_first), reverse=True)
    both = random_graph(seed)
    closed = [{row, *both.following.of(row)} if len(both.following.of(row)) else set() for row in range(25)]
    expected = np.array([[jaccard(closed[a], closed[b]) for b in rows] for a in rows])
    assert audiences.neighbourhood_similarities(both, rows)[pairs] == pytest.approx(expected[pairs], rel=1e-5)


@given(st.integers(0, 999), st.booleans(), st.booleans(), st.integers(1, 14), st.integers(0, 8))
def test_any_labels_on_any_small_graph_give_a_sound_answer(seed, directed, weighted, n_yes, n_no):
    graph, shuffled = (
        random_graph(seed, directed=directed, weighted=weighted),
        np.random.default_rng(seed).permutation(25),
    )
    yes, no, excluded = shuffled[:n_yes].tolist(), shuffled[n_yes : n_yes + n_no].tolist(), shuffled[-2:].tolist()
    found = ex.detect(graph, yes, negatives=no, exclude=excluded)
    ranking = found.ranking(30).ids
    assert ranking[:n_yes] == tuple(sorted(yes))
    assert len(set(ranking)) == len(ranking) and not set(ranking) & {*no, *excluded}
    assert len(found) in found.sizes and len(found.sizes) <= 3 and list(found.sizes) == sorted(set(found.sizes))
    assert all(found.cut(size).ids == ranking[:size] for size in found.sizes)
    confidence = found.cut(30).confidence
    assert confidence[0] == 1 and confidence[-1] > 0 and (np.diff(confidence) <= 0).all()
    assert set(found.suggest(30)) == set(ranking[n_yes:])
    assert not any(getattr(space_of(graph), name).any() for name in ("state", "links", "value", "residual"))


def test_the_sizes_offered_are_the_peaks_of_the_distribution():
    added = np.arange(1, 500)
    weights = sum(height * np.exp(-((added - at) ** 2) / 2) for at, height in ((10, 2), (60, 5), (400, 1)))
    distribution = SizeDistribution.of(added, weights)
    assert distribution.cuts == (60, 10, 400)
    assert distribution.reach(np.array([1, 30, 150])) == pytest.approx([1, 6 / 8, 1 / 8], abs=0.04)
    assert SizeDistribution.of(added, np.exp(-((added - 60) ** 2) / 2)).cuts == (60,)


def test_nested_communities_are_offered_as_sizes():
    graph = ex.datasets.generated()
    jazz, music = len(graph.communities["Jazz"]), int((graph.attributes.topic == "Music").sum())
    sizes = ex.detect(graph, graph.communities["Jazz"][:3]).sizes
    assert all(any(abs(size / wanted - 1) < 0.15 for size in sizes) for wanted in (jazz, music))


def test_a_no_pushes_away_its_like_and_an_exclusion_does_not():
    """Node 0 belongs as much to one clique as to the other."""
    other = nx.disjoint_union_all([nx.empty_graph(1), nx.complete_graph(10), nx.complete_graph(10), nx.cycle_graph(60)])
    other.add_edges_from([*((0, node) for node in range(1, 21)), (1, 21), (11, 50)])
    for data in (graph := ex.read_graph(other), alone(ex.Index.build(graph))):
        assert set(ex.expand(data, 0, 10, negatives=[5]).ids) == set(range(11, 21))
        assert set(ex.expand(data, 0, 10, negatives=[15]).ids) == set(range(1, 11))
        unlabelled = ex.expand(data, 0, 16).ids
        assert ex.expand(data, 0, 15, exclude=unlabelled[2]).ids == unlabelled[:2] + unlabelled[3:]


def test_weights_alone_can_make_a_community():
    pairs = pd.DataFrame(np.column_stack(np.triu_indices(48, 1)), columns=["source", "target"])
    pairs["weight"] = np.where(pairs.source % 4 == pairs.target % 4, 9, 1)
    assert set(ex.detect(ex.read_graph(pairs), [1]).ids) == set(range(1, 48, 4))


def test_direction_alone_can_make_a_community():
    """Every pair is linked, but only the pairs of one group both ways."""
    arcs = [(u, v) for u in range(36) for v in range(36) if u != v and (u % 3 == v % 3 or (u < v) == (u * v % 7 < 3))]
    assert set(ex.expand(ex.read_graph(arcs, directed=True), [1], 11).ids) == set(range(4, 36, 3))


@pytest.mark.parametrize(("fans", "by_signature"), [(60, False), (4000, True)])
def test_in_follower_lists_the_peers_are_found_and_not_the_fans(fans, by_signature):
    random = np.random.default_rng(0)
    pools = [1000 + account // 10 * fans + np.arange(int(1.1 * fans)) for account in range(50)]
    arcs = [(fan, account) for account, pool in enumerate(pools) for fan in random.choice(pool, fans // 2)]
    graph = ex.read_graph(np.array(arcs), directed=True)
    found = ex.detect(graph, [23])
    assert set(found.ids) == set(range(20, 30))
    assert isinstance(found.audiences, audiences.SketchedAudiences) == by_signature
    assert max(ex.community_map(graph, [23]).ids) < 50


def test_unrelated_seeds_get_their_communities_side_by_side():
    graph = ex.datasets.lfr(0.3, nodes=1000)
    first, second = (list(members) for members in list(graph.communities.values())[:2])
    found = ex.detect(graph, [first[0], second[0]])
    assert jaccard({*first, *second}, set(found.ids)) > 0.8


def test_it_never_sees_ground_truth(network):
    assert ex.detect(network, [3]).ids == ex.detect(replace(network, truth={}), [3]).ids


def test_contradictions_and_the_smallest_graphs():
    path = ex.read_graph([("a", "b"), ("b", "c"), ("d", "d")])
    with pytest.raises(ex.InputError, match="a is both a seed and a negative"):
        ex.detect(path, ["a", "b"], negatives=["a"])
    assert ex.expand(path, "a").ids == ("b", "c")
    assert ex.detect(path, "a", negatives=["b", "c"]).ids == ("a",)
    assert ex.detect(path, ["a", "b", "c"]).suggest() == []
    isolated = ex.expand(path, "d")
    assert (isolated.ids, isolated.notes) == ((), ("d has no friends in this graph.",))
    assert ex.expand(path, ["a", "d"], negatives=[]).ids == ("b", "c")


def test_thousands_of_seeds(network):
    members = [node for name in list(network.communities)[:20] for node in network.communities[name]]
    assert set(ex.expand(network, members[::5] + members[1::5] + members[2::5], 200).ids) <= set(members)


@pytest.mark.parametrize(("name", "directed"), [("cora-learning", False), ("caltech-dorms", False), ("email", True)])
def test_the_ranking_keeps_up_with_the_better_of_ms_and_pagerank(data, name, directed):
    scores = accuracy.ranking_scores(name, directed=directed)
    assert scores["auto"] >= max(scores["MS"], scores["PPR"]) - 0.04
    assert scores["index alone"] >= scores["MS"]


def test_tie_strengths_from_sampled_lists_are_near_the_true_ones():
    """In a clique every link's cosine is 1. These lists are too long to be read whole."""
    assert ties_of(ex.read_graph(nx.complete_graph(400))).close == pytest.approx(1, abs=0.03)


def test_features_meet_their_weights_by_name(karate):
    region, _ = region_by_links(karate, np.array([4, 20]), MAX_WORK)
    near, model = nearness.measure_nearness(region), shipped().rank_model
    features = node_features(region, near, by_nearness(near).levels)
    assert model(dict(reversed(features.items()))).tolist() == model(features).tolist()
    features["log position"] = features.pop("log rank")
    with pytest.raises(RuntimeError, match="log position.*log rank"):
        model(features)


def test_node_features_are_what_their_names_say(karate):
    region, _ = region_by_links(karate, np.array([4, 20]), MAX_WORK)
    near, other = nearness.measure_nearness(region), karate.to_networkx()
    levels, ids = by_nearness(near).levels, karate.nodes.ids_at(region.rows)
    features, level = node_features(region, near, levels), dict(zip(ids, levels, strict=True))
    degrees = np.array([other.degree[node] for node in ids])
    upward = [np.mean([friend in ids[:2] or level[friend] < level[node] for friend in other[node]]) for node in ids]
    logs = np.log(degrees + 1)
    assert features["plain ties within 1x its rank"] == pytest.approx(upward)
    assert features["one over root degree"] == pytest.approx((degrees + 1) ** -0.5)
    assert features["log degree above every seed's"] == pytest.approx((logs - logs[:2].max()).clip(0), abs=1e-6)
    assert features["log degree below every seed's"] == pytest.approx((logs[:2].min() - logs).clip(0), abs=1e-6)


def test_size_features_are_what_their_names_say(karate):
    region, _ = region_by_links(karate, np.array([4, 20]), MAX_WORK)
    near, other, ids = nearness.measure_nearness(region), karate.to_networkx(), karate.nodes.ids_at(region.rows)
    sizes, features = size_features(region, near, by_nearness(near), np.arange(34))
    cut = np.array([nx.normalized_cut_size(other, ids[:size]) for size in sizes[:-1]]).clip(max=1.2)
    assert features["plain cut"][:-1] == pytest.approx(cut, rel=1e-4)
    assert features["plain cut: rise a step on"][:20] == pytest.approx(np.diff(cut)[:20], abs=1e-4)
    assert features["plain cut: above its lowest"][:-1] == pytest.approx(cut - cut.min(), abs=1e-4)
    assert features["density"][5:] == pytest.approx([nx.density(other.subgraph(ids[:n])) for n in sizes[5:]], abs=0.01)


def test_a_seed_is_ranked_by_the_others_alone():
    graph = ex.read_graph(nx.disjoint_union(nx.lollipop_graph(8, 12), nx.complete_graph(5)))
    region, _ = region_by_links(graph, np.array([0, 1, 19, 22]), MAX_WORK)
    in_the_clique, _, at_the_tip, out_of_reach = np.exp(seeds_held_out(region, nearness.measure_nearness(region)))
    assert in_the_clique < at_the_tip < out_of_reach == np.inf
