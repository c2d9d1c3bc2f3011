"""What answers and evidence do, through the public calls."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer as ex
from benchmarks import answers, planted, suite
from explorer.cli import main
from explorer.runtime import progress
from tests.helpers import jaccard


def blocks(sizes, inside=12, outside=1, seed=0, **columns):
    """Account i is in the block that `sizes` put it in, and has about so many links inside it and outside."""
    random, starts = np.random.default_rng(seed), np.cumsum([0, *sizes])
    block = np.repeat(np.arange(len(sizes)), sizes)
    ends = np.repeat(np.arange(starts[-1]), (inside + outside + 1) // 2)
    others = np.where(
        random.random(len(ends)) < outside / (inside + outside),
        random.integers(starts[-1], size=len(ends)),
        random.integers(starts[block[ends]], starts[block[ends] + 1]),
    )
    nodes = pd.DataFrame({"id": range(starts[-1]), "name": [f"n{at}" for at in range(starts[-1])], **columns})
    return ex.read_graph(np.column_stack([ends, others]), nodes=nodes)


def after_answers(data, seeds, wanted, count, **options):
    yes, no, sizes = list(seeds), [], []
    for _ in range(count + 1):
        found = ex.detect(data, yes, negatives=no, **options)
        sizes.append(len(found))
        for asked in found.suggest():
            (yes if asked in wanted else no).append(asked)
    return found, sizes


def alone(index):
    return ex.Index(index.sketches, links=index.links)


def test_a_few_noes_drop_a_wrong_cluster_inside_the_cut(network):
    seeds, siblings = network.communities["Jazz"][:3], ("Opera", "Techno", "Folk", "Punk")
    music = {node for name in ("Jazz", *siblings) for node in network.communities[name]}
    wanted = music - set(network.communities["Opera"])
    found, _ = after_answers(network, seeds, wanted, 25)
    assert jaccard(set(found.ids), wanted) > 0.9


@pytest.mark.parametrize("source", [lambda graph: graph, lambda graph: alone(ex.Index.build(graph).compact())])
def test_a_yes_elsewhere_finds_a_second_part(source):
    data, wanted = source(blocks([60] * 12, 20)), {*range(60), *range(300, 360)}
    found, _ = after_answers(data, [1, 2, 3, 301], wanted, 15)
    assert jaccard(set(found.ids), wanted) > 0.9


def test_the_answer_grows_past_the_first_rankings_region():
    graph, wanted = blocks([7000, 4000, 4000, 4000], 16, 2), set(range(7000))
    found, _ = after_answers(graph, [1, 2, 3], wanted, 25)
    assert len(found) > 6000 and jaccard(set(found.ids), wanted) > 0.85


def test_questions_in_one_batch_differ_and_pass_over_the_skipped_and_excluded(network):
    found = ex.detect(network, [3, 4], negatives=[700], exclude=[5])
    asked = found.suggest(8)
    assert asked[:1] == found.suggest() and len(set(asked)) == 8
    assert not set(found.suggest(2000, skipped=asked)) & {*asked, 3, 4, 5, 700}


@pytest.mark.parametrize("negatives", [[], [0]])
def test_an_account_with_a_name_is_asked_about_before_one_without(network, negatives):
    names = {node: f"Account {node}" for node in network.ids[::2].tolist()}
    graph = ex.read_graph(network.edge_frame(), directed=True, nodes=names)
    asked = [node for seed in range(100, 1100, 100) for node in ex.detect(graph, [seed], negatives=negatives).suggest()]
    assert np.mean([node in names for node in asked]) >= 0.9


def test_a_wrong_seed_is_pointed_out_and_its_friends_stay_out():
    graph = blocks([50] * 20)
    found = {wrong: ex.detect(graph, [1, 2, 3, 4, 5, wrong]) for wrong in range(77, 1000, 100)}
    assert sum(own.misfits == (wrong,) for wrong, own in found.items()) >= 8
    assert all(jaccard(set(own.ids), set(range(50))) > 0.9 for own in found.values())
    assert all(f"unlike the other seeds: n{wrong}." in own.notes[-1] for wrong, own in found.items() if own.misfits)
    assert ex.detect(graph, [1, 2, 3, 4, 5, 6]).misfits == ()


def test_a_wrong_no_is_pointed_out_and_costs_little():
    found = ex.detect(blocks([50] * 20), range(15), negatives=[30, *range(100, 1000, 60)])
    assert found.misfits == (30,) and "n30" in found.notes[-1]
    assert jaccard(set(found.ids), set(range(50)) - {30}) > 0.9


def hidden_half(cells):
    """Links cannot tell the even accounts of the first block from its odd ones. `cells` gives a value for either."""
    random = np.random.default_rng(0)
    return blocks([200] * 3, about=[cells(at < 200 and at % 2 == 0, random) for at in range(600)])


COLUMNS = {
    "text": lambda wanted, random: f"I like {'owls' if wanted else 'cars'} and w{random.integers(40)}",
    "Chinese": lambda wanted, random: (
        "我喜欢" + ("猫头鹰" if wanted else "小汽车") + chr(0x4E00 + random.integers(500))
    ),
    "category": lambda wanted, random: "Leeds" if wanted else random.choice(["New York", "York", None]),
    "number": lambda wanted, random: random.normal(70 if wanted else 40, 3),
    "vector": lambda wanted, random: random.normal(np.arange(8) % 2 * wanted, 0.2),
}


@pytest.mark.parametrize("kind", COLUMNS)
def test_any_kind_of_column_tells_what_links_cannot(kind):
    graph, wanted = hidden_half(COLUMNS[kind]), set(range(0, 200, 2))
    for data in (graph, alone(ex.Index.build(graph).compact())):
        assert len(wanted & set(ex.expand(data, [0, 2, 4, 6], 96, evidence="about").ids)) > 75
        found, _ = after_answers(data, [0, 2, 4, 6], wanted, 15, evidence=["about"])
        assert jaccard(set(found.ids), wanted) > 0.85
    assert jaccard(set(after_answers(graph, [0, 2, 4, 6], wanted, 15)[0].ids), wanted) < 0.6


def test_a_rare_word_is_found_among_many_topics():
    """There are far more topics than an embedding has room for, and the links know nothing of them."""
    random = np.random.default_rng(0)
    bios = [f"t{at % 400} " + " ".join(f"w{word}" for word in random.integers(200, size=5)) for at in range(8000)]
    graph, wanted = blocks([8000], 6, 0, bio=bios), set(range(7, 8000, 400))
    assert len(wanted & set(ex.expand(graph, [7, 407, 807, 1207], 32, evidence=["bio"]).ids)) >= 14


def test_a_useless_column_is_not_trusted(network):
    graph = planted.with_column(
        network, "noise", network.nodes.column("bio").take(np.random.default_rng(0).permutation(len(network)))
    )
    seeds = graph.communities["Chess"][:5]
    trust = ex.detect(graph, seeds, evidence=["noise", "bio"]).evidence
    assert trust["noise"] < 0.1 and trust["bio"] > 3 * trust["noise"]
    size = len(graph.communities["Chess"]) - 5
    plain, noisy = (set(ex.expand(graph, seeds, size, evidence=columns).ids) for columns in ([], ["noise"]))
    assert len(noisy & set(graph.communities["Chess"])) >= len(plain & set(graph.communities["Chess"])) - 2


def test_columns_are_never_used_unasked(network):
    bare = ex.read_graph(network.edge_frame(), directed=True)
    for negatives in ([], [700]):
        assert ex.detect(network, [3], negatives=negatives).ids == ex.detect(bare, [3], negatives=negatives).ids


def test_results_and_figures_name_the_columns_and_explain_gives_the_words(tmp_path):
    graph = hidden_half(COLUMNS["text"])
    picture = ex.community_map(graph, [0, 2, 4], 30, negatives=[1, 3, 5], evidence=["ABOUT"])
    assert picture.parameters["evidence"] == ("about",) and "Evidence: the links and about." in picture.notes
    for suffix in ("svg", "html"):
        picture.drill(0).save(tmp_path / f"map.{suffix}")
        assert "links and by about" in (tmp_path / f"map.{suffix}").read_text()
    (member,), (outsider,) = picture.explain(picture[5]).reasons, picture.explain(7).reasons
    assert (member.column, member.words_for[0], outsider.words_against[0]) == ("about", "owls", "cars")
    assert "for: owls" in repr(pickle.loads(pickle.dumps(picture)).explain(picture[5]))
    assert "chosen by" not in ex.community_map(graph, [0], 30, negatives=[1]).caption


def test_text_finds_company_for_a_seed_that_has_no_links():
    nodes = pd.DataFrame({"id": range(8), "name": list("abcdefgh"), "bio": ["owls", "cars"] * 4})
    graph = ex.read_graph(nx.compose(nx.empty_graph(8), nx.path_graph(range(2, 8))), nodes=nodes)
    assert set(ex.expand(graph, [0], 3, evidence=["bio"]).ids) == {2, 4, 6}


def test_bad_evidence(network):
    with pytest.raises(ex.InputError, match="no attribute 'boi'. They have: topic, subtopic, bio, name"):
        ex.detect(network, [3], evidence=["boi"])
    for call in (ex.detect, ex.expand, ex.community_map):
        with pytest.raises(ex.InputError, match="Only auto can use evidence"):
            call(network, [3], method="ms", evidence=["bio"])
    same = blocks([20, 20], kind=["person"] * 40)
    assert "The column kind tells no accounts apart" in " ".join(ex.detect(same, [1], evidence=["kind"]).notes)


def test_an_evaluation_refuses_its_own_truth_under_any_heading(network):
    graph = planted.with_column(network, "code", [name[::-1] for name in network.attributes.subtopic])
    for column in ("subtopic", "code"):
        for call in (
            lambda: ex.evaluate.f1_trials(graph, ["auto"], evidence=[column]),  # noqa: B023
            lambda: ex.evaluate.f1_trials(graph, {"auto": {"evidence": column}}),  # noqa: B023
            lambda: ex.evaluate.recall_trials(graph, ["auto"], evidence=[column]),  # noqa: B023
        ):
            with pytest.raises(ex.InputError, match=f"'{column}' holds the known communities"):
                call()
    trials = ex.evaluate.f1_trials(graph, ["auto", "bfs"], draws=2, evidence=["topic", "bio"])
    assert trials.method.unique().tolist() == ["auto with bio, topic", "bfs"]


@settings(max_examples=40)
@given(st.integers(0, 999), st.booleans(), st.integers(1, 6), st.integers(0, 6), st.booleans())
def test_any_small_graph_and_column_give_a_sound_answer_in_any_order(seed, directed, n_yes, n_no, on_index):
    random = np.random.default_rng(seed)
    other = nx.gnm_random_graph(14, int(random.integers(7, 40)), seed=seed, directed=directed)
    nodes = pd.DataFrame(
        {"id": range(14), "bio": random.choice(["a b", "b", "c", None, "!"], 14), "age": random.integers(3, size=14)}
    )
    data = ex.read_graph(other, nodes=nodes)
    known = random.permutation(ex.Index.build(data).ids if on_index else data.ids).tolist()
    data = alone(ex.Index.build(data, hashes=64)) if on_index else data
    yes, no = known[:n_yes], known[n_yes : n_yes + n_no]
    with np.errstate(all="raise", under="ignore"):
        found = ex.detect(data, yes, negatives=no, evidence=["bio", "age"])
    longer = found.cut(14)
    assert set(yes) <= set(found.ids) and not set(no) & set(longer.ids) and len(set(longer.ids)) == len(longer)
    assert (np.diff(longer.confidence) <= 0).all() and longer.confidence[-1] > 0
    assert set(found.suggest(14)) == set(longer.ids) - set(yes)
    assert ex.detect(data, yes[::-1], negatives=no[::-1], evidence=["age", "bio"]).cut(14).ids == longer.ids


def test_preparation_shows_progress_once_and_can_be_stopped():
    graph, told = blocks([50] * 4), []

    def stop(what, share):
        if what.startswith("Preparing") and share:
            raise progress.Cancelled

    with progress.watching(stop), pytest.raises(progress.Cancelled):
        ex.detect(graph, [1], negatives=[60])
    with progress.watching(lambda what, share: told.append((what, share))):
        ex.detect(graph, [1], negatives=[60])
        assert told[-1] == ("Preparing to learn from answers", 1)
        told.clear()
        ex.detect(graph, [2], negatives=[61])
    assert not told


def test_the_command_line_on_real_text(data):
    folder, run = data / "with-text/cora-abstracts", lambda *words: CliRunner().invoke(main, list(map(str, words)))
    files = [folder / "edges.csv.gz", "--nodes", folder / "nodes.csv.gz"]
    graph = ex.read_graph(files[0], nodes=files[2])
    for command, expected in (("detect", ex.detect), ("expand", ex.expand)):
        done = run(command, *files, 5, 9, "--no", 100, "--evidence", "text")
        assert "Evidence: the links and text." in done.stderr
        ids = [int(line.partition(",")[0]) for line in done.stdout.splitlines()[1:]]
        assert tuple(ids) == expected(graph, [5, 9], negatives=[100], evidence=["text"]).ids


def test_an_account_with_one_follower_is_no_sure_senator(data):
    folder = data / "twitter-us-politicians"
    graph = ex.read_graph(folder / "PureP/friend_list.csv.gz", nodes=folder / "dict.csv", directed=True)
    seeds = [graph.search(name)[0] for name in ("schumer", "warren", "durbin", "klobuchar")]
    for negatives in ([], graph.search("pelosi")[:1]):
        table = ex.expand(graph, seeds, 500, negatives=negatives).to_frame()
        assert table.score[table.followers <= 1].max() < 0.7 and table.score.max() > 0.8


def test_answers_help_on_a_real_graph_and_confidence_holds(data, monkeypatch):
    monkeypatch.setattr(answers, "DRAWS", 8)
    outcome = answers.answer_questions("amherst-years", answers.Trial(stops=(0, 10, 30)))
    assert (outcome.scores.mean()[["0", "10", "30"]].diff()[1:] > 0.03).all()
    sure = outcome.claims[(outcome.claims.answers == 30) & (outcome.claims.said > 0.5)]
    assert sure.said.mean() == pytest.approx(sure.true.mean(), abs=0.08)
    assert (outcome.steps.leap > 3).mean() < 0.02


def test_text_lifts_the_first_ranking_where_links_say_little(data):
    graph = suite.load("dblp-authors")
    links, text = (
        np.mean(
            [
                suite.r_precision(ex.detect(graph, graph.ids[seeds], evidence=columns).first(len(truth)), truth, seeds)
                for truth, seeds in suite.draws(graph, 3, 10)
            ]
        )
        for columns in ([], ["text"])
    )
    assert text > links + 0.15


def test_the_size_does_not_leap_when_the_learner_takes_over(real):
    graph = real("musae-facebook-pages")
    sizes = np.array(after_answers(graph, graph.search("NASA")[:1], set(), 4)[1])
    assert sizes[0] > 5 * sizes[-1] and np.abs(np.diff(np.log(sizes))).max() < np.log(2.5)
