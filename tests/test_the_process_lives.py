"""Damaged files, wrong arguments, copies and Ctrl-C. What could kill a process is tried in a process of its own."""

import copy
import pickle
import shutil
import signal
import subprocess
import sys
import textwrap
import tracemalloc

import networkx as nx
import numpy as np
import pandas as pd
import psutil
import pytest

import explorer as ex
from explorer.clustering import by_igraph
from explorer.runtime import progress
from explorer.sketch.stored import container


def start(code, *arguments):
    command = [sys.executable, "-c", "import sys, explorer as ex\n" + textwrap.dedent(code), *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


def test_a_flipped_bit_outside_the_signatures_is_refused_or_harmless(network, tmp_path):
    ex.Index.build(network, hashes=16).save(tmp_path / "whole")
    code = """
        import numpy as np, pathlib
        whole, random = pathlib.Path(sys.argv[1]).read_bytes(), np.random.default_rng(0)
        truth = ex.Index.open(sys.argv[1]).search("jazz").to_frame()
        end = len(whole) - 1200 * 4 * 24 - 8192
        for trial, at in enumerate([*random.integers(0, 1200, 100), *random.integers(4096, end, 100)]):
            path = pathlib.Path(f"{sys.argv[1]}{trial}")
            path.write_bytes(whole[:at] + bytes([whole[at] ^ 1 << random.integers(8)]) + whole[at + 1 :])
            try:
                index = ex.Index.open(path)
                print(index.search("jazz").to_frame().equals(truth), len(index.expand(index.ids[-1:]).to_frame()) >= 0)
            except ex.InputError:
                print("refused")
    """
    child = start(code, tmp_path / "whole")
    outcomes = child.communicate()[0].splitlines()
    assert child.returncode == 0 and set(outcomes) == {"refused", "True True"}


@pytest.mark.parametrize("harm", ["os.truncate(path, 5000)", "shutil.copyfile(path + '2', path)"])
def test_an_index_that_is_cut_or_copied_over_while_open_says_so(network, tmp_path, harm):
    for name, seed in (("i", 0), ("i2", 1)):
        ex.Index.build(network, hashes=16, random_state=seed).save(tmp_path / name)
    code = f"""
        import os, shutil
        index = ex.Index.open(path := sys.argv[1])
        before = index.expand([3])
        os.utime(path, (1, 1))
        assert index.expand([3]).ids == before.ids
        {harm}
        for call in (lambda: index.expand([3]), lambda: ex.detect(index, [3]), lambda: index.merge(index)):
            try:
                call()
            except ex.InputError as error:
                print("while it was open" in str(error), len(before.to_frame()) > 0)
    """
    assert start(code, tmp_path / "i").communicate()[0] == "True True\n" * 3


def test_where_a_mapped_file_would_be_locked_a_small_index_is_read_whole(index, tmp_path, monkeypatch):
    monkeypatch.setattr(container, "LOCKS_MAPPED_FILES", True)
    index.save(tmp_path / "i")
    opened = ex.Index.open(tmp_path / "i")
    assert str(tmp_path / "i") not in [each.path for each in psutil.Process().memory_maps()]
    shutil.copyfile(__file__, tmp_path / "i")
    assert opened.expand([3]).ids == index.expand([3]).ids


@pytest.mark.parametrize("rows", [[10**9], [-(10**9)], [[1]], [0.5]])
def test_no_kernel_gets_an_unchecked_position(karate, rows):
    index, view, rows = ex.Index.build(karate, hashes=64), ex.ego_view(karate, 1), np.array(rows)
    for call in (
        lambda: index.reach(rows, False),
        lambda: index.reach(rows, True),
        lambda: index.similarity().between(rows, [0]),
        lambda: index.similarity().to_seeds([0], rows),
        lambda: view.scores("auto", rows, []),
        lambda: view.walk(rows, 0.9, "push", 1e-3),
    ):
        with pytest.raises(ex.InputError):
            call()


def test_ctrl_c_stops_walktrap_and_leaves_nothing_running():
    code = """
        import numpy as np, psutil, threading, time
        graph = ex.read_graph(np.random.default_rng(0).integers(0, 40_000, (200_000, 2)))
        def tell():
            while not psutil.Process().children():
                time.sleep(0.05)
            print("running", flush=True)
        threading.Thread(target=tell).start()
        try:
            ex.partition(graph, "walktrap")
        except KeyboardInterrupt:
            print(psutil.wait_procs(psutil.Process().children(), 20)[1], ex.partition(ex.datasets.karate(), "leiden").k)
    """
    child = start(code)
    assert child.stdout.readline() == "running\n"
    child.send_signal(signal.SIGINT)
    assert child.communicate(timeout=60)[0] == "[] 4\n"


@pytest.mark.parametrize("method", ["leiden", "louvain", "walktrap"])
def test_a_process_of_its_own_gives_igraphs_own_answer(karate, monkeypatch, method):
    here = ex.partition(karate, method, random_state=3)
    monkeypatch.setitem(by_igraph.MOST_EDGES_HERE, method, 0)
    assert ex.partition(karate, method, random_state=3).to_sets() == here.to_sets()
    if method == "walktrap":
        theirs = karate.to_igraph().community_walktrap().as_clustering(7)
        assert sorted(map(sorted, here.with_k(7).to_sets())) == sorted([node + 1 for node in own] for own in theirs)


@pytest.mark.parametrize("method", ["l1", "spectral", "gsbm"])
def test_cancel_reaches_a_method_that_is_under_way(network, method):
    reports = []

    def watch(what, share):
        reports.append(what)
        if len(reports) > 1:
            raise progress.Cancelled

    with progress.watching(watch), pytest.raises(progress.Cancelled):
        while True:
            ex.partition(network, method)


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda thing: pickle.loads(pickle.dumps(thing))])
def test_everything_can_be_pickled_and_copied(karate, tmp_path, duplicate):
    assert karate.communities and karate.search("1")
    ex.Index.build(karate, hashes=64).save(tmp_path / "i")
    index, view = ex.Index.open(tmp_path / "i"), ex.ego_view(karate, 1)
    results = [
        ex.detect(karate, [1]),
        ex.detect(index, [1]),
        index.expand([1]),
        ex.recommend(karate, 1),
        view.rank(positives=[5]),
    ]
    results += [ex.community_map(karate, [1]).renamed({0: "A"}), ex.partition(karate), ex.partition(karate, "walktrap")]
    for result in (*results, ex.radius(karate), ex.evaluate.dendrogram(index, [1, 2, 3])):
        again = duplicate(result)
        assert again.to_frame().equals(result.to_frame())
    assert duplicate(karate).communities == karate.communities
    assert duplicate(index).expand([1]).ids == index.expand([1]).ids
    assert duplicate(results[0]).cut(30).ids == results[0].cut(30).ids
    assert duplicate(results[-1]).with_k(3).to_sets() == results[-1].with_k(3).to_sets()
    assert duplicate(view).evaluate(duplicate(results[4]), [5, 6, 7]).auc == view.evaluate(results[4], [5, 6, 7]).auc
    with pytest.raises(ValueError, match="read-only"):
        duplicate(results[0]).columns["score"][0] = 0
    with pytest.raises(TypeError):
        duplicate(results[0]).parameters["seeds"] = ()


def star(leaves):
    return ex.read_graph(np.column_stack([np.zeros(leaves, int), np.arange(1, leaves + 1)]), format="edges")


def test_centrality_of_a_huge_star_is_refused_or_takes_bounded_memory():
    with pytest.raises(ex.InputError, match="hours"):
        ex.centrality(star(1_000_000))
    graph, shares = star(200_000), []

    def watch(what, share):
        shares.append(share)
        if len(shares) > 2:
            raise progress.Cancelled

    tracemalloc.start()
    with progress.watching(watch), pytest.raises(progress.Cancelled):
        ex.centrality(graph)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200e6


def test_ppr_recommends_the_other_friends_of_a_hub():
    found = ex.recommend(star(100_000), 7, method="ppr")
    assert found.ids == (1, 2, 3, 4, 5) and not found.notes


def test_modularity_goes_by_id_for_whatever_has_ids(karate):
    found, club = ex.partition(karate, "leiden"), nx.relabel_nodes(nx.karate_club_graph(), lambda node: node + 1)
    by_id = pd.Series(found.groups, found.ids).sample(frac=1, random_state=0)
    for groups in (found, by_id, by_id.to_dict(), found.to_sets(), found.groups, found.to_frame().group):
        assert ex.modularity(karate, groups) == pytest.approx(
            nx.community.modularity(club, found.to_sets(), weight=None)
        )
    for groups in (by_id[1:], by_id.where(by_id > 0), [*found.to_sets(), {1}], by_id.set_axis(range(50, 84))):
        with pytest.raises(ex.InputError):
            ex.modularity(karate, groups)


def test_roc_and_confidence_do_not_make_numbers_up(karate):
    for truth in ([1, np.nan, 0], [True, None, False], ["yes", "no", "no"]):
        with pytest.raises(ex.InputError):
            ex.roc([3, 2, 1], truth)
    assert (
        ex.roc([3, 2, 1], [1, -1, -1]).auc == ex.roc(pd.Series({1: 1, 2: 5}), pd.Series({2: True, 1: False})).auc == 1
    )
    assert np.isnan(ex.detect(karate, [1], "nearest").confidence).all()


@pytest.mark.parametrize("wrong", [None, 3.5, "text", object(), [[1]]])
def test_the_wrong_kind_of_argument_is_an_input_error(karate, tmp_path, wrong):
    calls = [
        lambda: ex.save(wrong, tmp_path / "x.csv"),
        lambda: ex.save(karate, wrong),
        lambda: ex.modularity(wrong, [1]),
        lambda: ex.modularity(karate, wrong),
        lambda: ex.roc_curves(wrong),
        lambda: ex.roc_curves({"mine": wrong}),
        lambda: ex.ego_view(karate, 1).evaluate(wrong),
        lambda: ex.evaluate.leaderboard(wrong),
        lambda: ex.evaluate.auc_by_labels(wrong, [1]),
        lambda: ex.evaluate.f1_trials(wrong, ["bfs"]),
        lambda: ex.community_map(karate, [1], previous=wrong or ex.detect(karate, [1])),
    ]
    for call in calls:
        with pytest.raises(ex.InputError):
            call()
