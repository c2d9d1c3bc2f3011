"""Work is known again on data that has changed a little, and doubted on other data with the same ids."""

import warnings

import pytest

import explorer as ex


def ring(size, step=1):
    return [(at, (at + step) % size) for at in range(size)]


def fans(counts):
    """Account i has `counts[i]` followers."""
    return [(100 + fan, account) for account, count in enumerate(counts) for fan in range(count)]


def is_doubted(path, made_on, opened_on):
    ex.Project(path, made_on).add("Ours", seeds=[1])
    with warnings.catch_warnings(record=True, action="always") as raised:
        assert ex.Project(path, opened_on).names == ["Ours"]
    return any("little in common" in str(each.message) for each in raised)


@pytest.mark.parametrize(
    ("links", "doubted"),
    [
        pytest.param(ring(40)[:24] + ring(40, 7)[24:], False, id="most links stay"),
        pytest.param(ring(40)[:16] + ring(40, 7)[16:], True, id="most links go"),
        pytest.param(ring(40, -1), False, id="every link is turned round"),
        pytest.param(ring(80), False, id="twice as large"),
        pytest.param(ring(800), True, id="twenty times as large"),
        pytest.param([(at + 40, other + 40) for at, other in ring(40)], True, id="other accounts"),
    ],
)
def test_a_graph_is_known_by_its_links(tmp_path, links, doubted):
    before, after = (ex.read_graph(each, directed=True) for each in (ring(40), links))
    assert is_doubted(tmp_path / "my.project", before, after) == doubted


@pytest.mark.parametrize(
    ("counts", "doubted"),
    [([21] * 31, False), ([19] * 31, False), ([40] * 31, True), ([10] * 31, True), ([0] * 31 + [20] * 31, True)],
)
def test_an_index_alone_is_known_by_its_follower_counts(tmp_path, counts, doubted):
    before = ex.read_graph(fans([20] * 30), directed=True)
    after = ex.Index.from_batches([tuple(zip(*fans(counts), strict=True))], hashes=8)
    assert is_doubted(tmp_path / "my.project", before, after) == doubted


@pytest.mark.parametrize(("name", "doubted"), [("edges.csv", False), ("other.csv", True)])
def test_a_file_is_known_by_its_path_whatever_it_now_holds(tmp_path, write, name, doubted):
    before = ex.read_graph(write("source,target / 1,2 / 2,3 / 3,4"))
    after = ex.read_graph(write("source,target / 1,3 / 1,4 / 2,4", name))
    assert is_doubted(tmp_path / "my.project", before, after) == doubted


def test_every_version_that_was_worked_on_is_known_again(tmp_path):
    path, (first, second) = tmp_path / "my.project", (ex.read_graph(ring(40, step)) for step in (1, 7))
    ex.Project(path, first).add("First", seeds=[1])
    with pytest.warns(UserWarning, match="little in common"):
        ex.Project(path, second).add("Second", seeds=[2])
    with warnings.catch_warnings(action="error"):
        assert ex.Project(path, first).names == ex.Project(path, second).names == ["First", "Second"]


def index_alone(graph, path):
    ex.Index.build(graph, hashes=8).save(path)
    return ex.Index.open(path)


def test_indexes_of_two_graphs_with_the_same_ids_are_told_apart(tmp_path):
    one, other = (ex.read_graph(ring(40) + more, directed=True) for more in ([], ring(40, 2) + ring(40, 3)))
    assert is_doubted(tmp_path / "my.project", index_alone(one, tmp_path / "a"), index_alone(other, tmp_path / "b"))


def test_working_on_an_index_alone_does_not_forget_the_graph_s_links(tmp_path):
    path, (one, other) = tmp_path / "my.project", (ex.read_graph(ring(40, step), directed=True) for step in (1, 7))
    ex.Project(path, one).add("First", seeds=[1])
    ex.Project(path, index_alone(one, tmp_path / "my.index")).add("Second", seeds=[2])
    with pytest.warns(UserWarning, match="little in common"):
        ex.Project(path, other)
