"""Ordinary edge lists always open, with no question, whatever the order of their rows."""

import io

import pandas as pd
import pytest

import explorer as ex
from tests.helpers import edges_of
from tests.io import corpus


def weights_of(graph):
    ids = list(map(str, graph.ids.tolist()))
    sources, targets, weights = graph.following.each_edge(directed=True)
    weights = [None] * len(sources) if weights is None else weights
    return {(ids[u], ids[v]): weight for u, v, weight in zip(sources, targets, weights, strict=True)}


def check(case):
    warned = set()
    for order, text in case.orders():
        graph = ex.read_graph(io.StringIO(text), directed=True)
        assert weights_of(graph) == case.weights, f"{case.about}, {order}"
        warned.add(len(graph.report.warnings))
    assert len(warned) == 1, case.about


@pytest.mark.parametrize("start", range(0, 100, 25))
def test_generated_edge_lists_read_rightly_in_every_order(start):
    for seed in range(start, start + 25):
        check(corpus.case(seed))


@pytest.mark.parametrize("seed", range(3))
def test_so_do_those_that_are_longer_than_the_sample(seed):
    check(corpus.case(seed, sizes=[2500]))


def test_a_frame_whose_first_thousands_of_rows_are_two_hubs():
    pairs = [(hub, node) for hub in (0, 1) for node in range(2, 3000)] + [(node, node + 1) for node in range(2, 3000)]
    frame = pd.DataFrame(pairs, columns=["one", "other"]).assign(rating=lambda frame: frame.other % 5 + 1)
    assert edges_of(ex.read_graph(frame, directed=True)) == {(str(u), str(v)) for u, v in pairs}
