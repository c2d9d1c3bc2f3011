import pytest

import explorer as ex

NAMES = {
    1: "Beyoncé",
    2: "Barack Obama",
    3: "The Obama White House",
    4: "Straße",
    5: "Twin",
    6: "Twin",
    7: "1",
    8: "中国好声音",
}


@pytest.fixture(scope="module")
def graph():
    return ex.read_graph([(3, other) for other in NAMES if other != 3], nodes=NAMES)


@pytest.mark.parametrize(
    ("query", "ids"),
    [
        ("BEYONCE", (1,)),
        ("obama", (3, 2)),
        ("obama barack", (2,)),
        ("strasse", (4,)),
        ("好声", (8,)),
        ("1", (1, 7)),
        ("zzz", ()),
        (" ", ()),
    ],
)
def test_search(graph, query, ids):
    assert graph.search(query).ids == ids


def test_a_whole_name_comes_before_a_more_followed_part():
    graph = ex.read_graph(
        [("hub", "Art"), ("hub", "Smart"), ("hub", "Art Club"), ("x", "Smart"), ("y", "Smart"), ("x", "Art Club")]
    )
    assert graph.search("art").ids == ("Art", "Art Club", "Smart")


def test_an_id_wins_over_a_name(graph):
    assert graph.name("1") == graph.name(1) == graph.name("beyonce") == "Beyoncé"


def test_a_shared_name_lists_its_nodes(graph):
    with pytest.raises(ex.InputError, match=r"2 accounts are named 'Twin': Twin \(id 5\); Twin \(id 6\)"):
        graph.name("Twin")


def test_an_unknown_name_offers_close_ones(graph):
    with pytest.raises(ex.InputError, match=r"Unknown account 'Barak Obamma'. Close names: Barack Obama \(id 2\)"):
        graph.name("Barak Obamma")
