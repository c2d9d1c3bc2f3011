"""Names and pins hold on to accounts, and so pass from one map to the next."""

from itertools import combinations

import pytest

import explorer as ex


def map_of_cliques(*cliques, previous=None):
    graph = ex.read_graph([pair for clique in cliques for pair in combinations(clique, 2)])
    return ex.community_map(graph, list(graph), previous=previous)


def name_over(picture, account):
    return picture.group_names[picture.groups[picture.ids.index(account)]]


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_when_two_named_groups_join_the_name_of_the_larger_stays(order):
    others = range(20, 24)
    apart = map_of_cliques(range(9), range(9, 14), others)
    for group in order:
        apart = apart.renamed({group: ("Nine", "Five")[group]})
    assert (name_over(apart, 0), name_over(apart, 9)) == ("Nine", "Five")
    joined = map_of_cliques(range(14), others, previous=apart)
    assert name_over(joined, 0) == name_over(joined, 9) == "Nine"


def test_a_name_does_not_pass_to_a_group_that_has_only_one_of_its_members():
    before = map_of_cliques(range(9), range(20, 24)).renamed({0: "Nine"})
    assert "Nine" not in map_of_cliques([0, *range(30, 38)], range(20, 24), previous=before).group_names


def test_pinning_unpins_others_on_this_map_and_nobody_on_another():
    first = map_of_cliques(range(6)).with_labels([0, 5])
    second = map_of_cliques(range(4, 10), previous=first).with_labels([9])
    both = map_of_cliques(range(10), previous=second)
    assert set(both.to_frame().id[both.is_pinned]) == {0, 9}
