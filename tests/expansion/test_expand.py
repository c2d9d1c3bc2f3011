import networkx as nx
import pytest

import explorer as ex
from tests.helpers import follower_sets, run_python


@pytest.fixture(scope="module")
def saved(index, tmp_path_factory):
    path = tmp_path_factory.mktemp("index") / "my.index"
    index.save(path)
    return ex.Index.open(path)


@pytest.mark.parametrize("method", list(ex.METHODS))
def test_a_larger_size_only_adds_accounts_and_labels_are_kept_to(network, index, method):
    first = ex.expand(network, [3, 10], 8, method=method).ids
    options = {"method": method, "negatives": first[:1], "exclude": first[1:2]}
    small, large = (ex.expand(network, [3, 10], size, **options).ids for size in (20, 300))
    assert (small, len(set(large))) == (large[:20], 300)
    assert not {3, 10, *first[:2]} & set(large)
    assert ex.expand(index, [10, "3"], 20, **options).ids == small
    assert ex.community_map(network, [3, 10], 20, **options).ids == (3, 10, *small)


def test_the_ranking_and_the_community_are_one(network, index):
    found = ex.detect(network, [3], negatives=[40])
    ranking = ex.expand(network, [3], len(found) - 1, negatives=[40])
    assert (ranking.ids, ranking.scores.tolist()) == (found.ids[1:], found.confidence[1:].tolist())
    assert (index.expand([3]).method, ex.expand(index, [3], method="ms").ids) == ("ms", index.expand([3]).ids)


def test_an_index_alone(saved, network):
    members = set(network.communities["Jazz"])
    found = ex.detect(saved, [3, 10])
    assert len(members & set(found.ranking(len(members)).ids)) > 0.9 * len(members)
    assert ex.expand(saved, [3, 10], 1000).ids[:50] == found.ranking(52).ids[2:]
    assert len(ex.community_map(saved, [3, 10], negatives=found.suggest(2))) == 102
    assert ex.detect(saved, [3], "ms").sizes == (50,)
    for call in (lambda: ex.expand(saved, [3], method="ppr"), found.sweep):
        with pytest.raises(ex.InputError, match="needs the graph itself"):
            call()


def test_stopping_at_a_confidence_or_a_coverage(network):
    whole, sets = ex.expand(network, [3], 500), follower_sets(network)
    assert ex.expand(network, [3], None, threshold=0.5).ids == whole.ids[: (whole.scores >= 0.5).sum()]
    *earlier, last = ex.expand(network, [3], None, coverage=400).ids
    reached = set().union(*(sets[node] for node in [3, *earlier]))
    assert len(reached) < 400 <= len(reached | sets[last])


@pytest.mark.parametrize("method", ["auto", "ppr", "asbm", "ms"])
def test_it_stays_on_the_seeds_side(method):
    other = nx.davis_southern_women_graph()
    women = set(other.graph["top"])
    graph = ex.read_graph([(woman, event) for woman in women for event in other[woman]], bipartite=True)
    assert set(ex.expand(graph, "Evelyn Jefferson", method=method).ids) == women - {"Evelyn Jefferson"}
    assert not set(ex.community_map(graph, "E1", method=method).ids) & women


@pytest.mark.parametrize("weight", [None, False])
def test_every_seed_gets_its_share(data, weight):
    folder, seeds = data / "lastfm-hetrec", ["Miles Davis", "Metallica", "Britney Spears"]
    graph = ex.read_graph(
        folder / "user_artists.dat.gz", bipartite=True, nodes=folder / "artists.dat.gz", weight=weight
    )
    picture = ex.community_map(graph, seeds)
    group_of = dict(zip(picture.names, picture.groups, strict=True))
    assert len({group_of[seed] for seed in seeds}) == 3
    assert min(picture.counts[group_of[seed]] for seed in seeds) >= 20
    assert group_of["John Coltrane"] == group_of["Miles Davis"]


def test_other_methods_offer_the_dips_of_their_sweep():
    graph = ex.read_graph(nx.ring_of_cliques(12, 8))
    found = ex.detect(graph, [20], "asbm")
    assert found.sizes[0] == 8 and len(found.sizes) == 3 and not any(size % 8 for size in found.sizes)
    assert found.cut(found.sizes[1]).sizes == found.sizes


def test_cross_validation_never_shows_a_method_the_label_that_it_scores(karate, monkeypatch):
    given = []
    monkeypatch.setitem(ex.METHODS, "echo", None)
    ex.add_method("echo", lambda graph, seeds: given.append(set(seeds)) or [2, 33, 1])
    ranks = ex.evaluate.held_out_ranks(karate, [1, 2, 4], [33, 34, 30], methods=["echo"]).set_index("id")
    assert given == [{2, 4}, {1, 4}, {1, 2}]
    assert (ranks["rank"][[1, 2, 33]].tolist(), ranks.chosen[[1, 2, 4]].tolist()) == ([1, 1, 2], [True, True, False])
    with pytest.raises(ex.InputError, match="needs 3 yes and 3 no"):
        ex.evaluate.cross_validate(karate, [1, 2, 4], [33])


def test_bad_input(karate):
    for options, message in (
        ({"data": "karate"}, "needs a Graph or an Index"),
        ({"size": 0}, "size must be"),
        ({"negatives": ["x"]}, "Unknown negative"),
        ({"method": "ms", "negatives": [1]}, "both a seed and a negative"),
        ({"method": "ms", "typo": 1}, "no parameter 'typo'"),
        ({"method": "ppr", "threshold": 0.5}, "no confidences"),
    ):
        with pytest.raises(ex.InputError, match=message):
            ex.community_map(**{"data": karate, "seeds": [1], **options})


def test_the_first_map_of_a_large_sparse_graph_builds_no_index(data):
    code = (
        "import explorer as ex\nfrom explorer_widgets import Workbench\nex.Index.build = None\n"
        "bench = Workbench(ex.datasets.load('com-dblp'), seeds=[10054])\nprint(len(bench.result))"
    )
    assert run_python(code) == "101"
