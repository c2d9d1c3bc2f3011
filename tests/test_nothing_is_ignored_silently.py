import warnings

import networkx as nx
import numpy as np
import pytest
from click.testing import CliRunner

import explorer as ex
from explorer.cli import main


@pytest.mark.parametrize("no", [False, np.False_, "no", "skip", None])
def test_a_dict_of_answers_is_not_taken_for_a_list_of_seeds(karate, no):
    index, view, answers = ex.Index.build(karate), ex.ego_view(karate, 1), {2: True, 3: no}
    for call in (
        lambda: ex.detect(karate, answers),
        lambda: ex.detect(karate, {3: no}),
        lambda: ex.detect(karate, [1], negatives=answers),
        lambda: ex.expand(karate, answers, method="ms"),
        lambda: index.expand({3: no}),
        lambda: view.rank(positives=answers),
    ):
        with pytest.raises(ex.InputError, match=r"of 3, but a dict counts as the list of all its keys"):
            call()


def test_other_dicts_still_stand_for_their_keys(karate):
    for seeds in ({2: True, 3: True}, {2: 0.5, 3: 0.0}, {2: "Ann", 3: "Bo"}):
        assert ex.detect(karate, seeds).ids == ex.detect(karate, [2, 3]).ids
    assert 34 not in ex.detect(karate, [1], negatives={34: False}).ranking().ids
    with pytest.raises(ex.InputError, match="says 0 of 3"):
        ex.detect(karate, {2: 1, 3: 0})


@pytest.fixture(scope="module")
def weighted():
    return ex.read_graph(nx.les_miserables_graph())


def says_so(result):
    return sum("weights were ignored" in note for note in result.notes) == 1


@pytest.mark.parametrize(
    "ask",
    [
        lambda graph, seed: ex.detect(graph, seed, "ms"),
        lambda graph, seed: ex.detect(graph, seed, "ac"),
        lambda graph, seed: ex.expand(graph, seed, method="ms"),
        lambda graph, seed: ex.community_map(graph, seed, method="ac"),
        lambda graph, seed: ex.Index.build(graph).expand(seed, exact=True),
        lambda graph, seed: ex.recommend(graph, seed),
        lambda graph, seed: ex.ego_view(graph, seed).rank(),
        lambda graph, seed: ex.radius(graph),
    ],
)
def test_a_result_says_that_it_ignored_weights(weighted, ask):
    assert says_so(ask(weighted, "Marius"))
    assert not says_so(ask(ex.read_graph(weighted.edge_frame(), weight=False), "Marius"))


def test_a_saved_index_still_says_so_and_a_weighted_one_does_not(weighted, tmp_path):
    weighted.edge_frame().to_csv(tmp_path / "edges.csv", index=False)
    for index in (ex.Index.build(weighted), ex.Index.from_file(tmp_path / "edges.csv")):
        index.save(tmp_path / "plain.index")
        assert says_so(ex.Index.open(tmp_path / "plain.index").expand("Marius"))
    assert not says_so(ex.Index.build(weighted, weighted=True, hashes=32).expand("Marius"))


@pytest.mark.parametrize("function", [ex.centrality, ex.recommend_all, ex.nearest_all])
def test_a_plain_table_warns_of_it(weighted, karate, function):
    with pytest.warns(UserWarning, match=f"weights were ignored by {function.__name__}"):
        function(weighted)
    with warnings.catch_warnings(action="error"):
        function(karate)


def test_the_command_line_says_so(weighted, tmp_path):
    weighted.edge_frame().to_csv(tmp_path / "edges.csv", index=False)
    for command, *rest in (["centrality"], ["recommend", "Marius"], ["expand", "Marius"]):
        assert "weights were ignored" in CliRunner().invoke(main, [command, str(tmp_path / "edges.csv"), *rest]).stderr
