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


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"1400000000 {7_000_000 * fan + 1} {fan % 5 + 1}\n" for fan in range(1, 9)),  # an id like a Unix time
        "giver,taker,amount\n" + "".join(f"{fan % 3},{fan},{fan * 37 % 200 + 1}\n" for fan in range(3, 200)),
        "from,to,n\n" + "".join(f"{node},{node + 1},{node % 7 + 1}\n" for node in range(2001, 2012)),  # like years
        "1 2 1500000000 7 3\n2 3 1500000500 2 9\n3 4 1500000900 4 4\n4 1 1500001000 1 8\n1 3 1500002000 5 2\n",
        "giver,taker,year,book,n\n" + "".join(f"1,{node},199{node},{node + 2},3\n" for node in range(2, 7)),
    ],
    ids=["long ids", "amounts", "ids from 2001", "square", "square under headings"],
)
def test_numbers_that_look_like_something_else_by_chance(text):
    rows = [line.replace(",", " ").split() for line in text.splitlines() if line[0].isdigit()]
    assert edges_of(ex.read_graph(io.StringIO(text), directed=True)) == {(row[0], row[1]) for row in rows}
