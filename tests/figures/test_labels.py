from dataclasses import replace

import numpy as np
import pytest

import explorer as ex
from explorer.figures.labelling import group_labels
from explorer.figures.naming import name_groups
from tests.figures.measuring import check_fit_for_print, texts_of

LONG = "The Embassy of the United States in "


def named(*groups):
    names = [name for group in groups for name in group]
    graph = ex.read_graph([(at, at + 1) for at in range(len(names) - 1)], nodes=dict(enumerate(names)))
    numbers = np.repeat(np.arange(len(groups)), list(map(len, groups)))
    return name_groups(graph.nodes, np.arange(len(names)), numbers, -np.arange(len(names), dtype=float))


def test_groups_with_the_same_leaders_are_told_apart_by_a_real_difference():
    assert named(["Ann", "Bob", "Cy"], ["Ann", "Bob", "Di"]) == ("Cy · Ann", "Di · Ann")
    paris, oslo = named([LONG + "Paris"], [LONG + "Oslo"])
    assert paris.endswith("Paris") and oslo.endswith("Oslo")
    assert named(["Ann"], ["Ann"]) == ("Ann (id 0)", "Ann (id 1)")


def test_the_two_parts_of_a_group_name_differ():
    assert named(["Ann", "Ann", "Bob"], ["Cy", "Di"]) == ("Ann · Bob", "Cy · Di")


def test_a_group_label_is_no_account_s_name_and_no_other_group_s(network):
    picture = ex.community_map(network, [3, 500, 900])
    first, second = picture.named_on_the_map[:2]
    member = picture.group(first).names[0]

    def labels(*names):
        names += picture.group_names[2:]
        own = group_labels(replace(picture.data, group_names=names, own_names=names))
        return own[first], own[second]

    assert labels(f"{member} · Bob", "Chess · Cy")[0].endswith(f" and {picture.counts[first] - 1} more")
    assert labels(f"Chess · {LONG}Paris", f"Chess · {LONG}Oslo")[1].endswith("Oslo")
    assert len(set(labels("Chess", "Chess"))) == 2
    assert group_labels(picture.renamed({first: member}).data)[first].startswith(f"{member} (")
    assert group_labels(picture.renamed({first: "Players of chess · and of go"}).data)[first].endswith("and of go")


@pytest.mark.parametrize("seeds", [[3, 500, 900], list(range(0, 1200, 20))])
def test_a_figure_names_the_first_ranked_and_covers_nothing(network, seeds):
    picture = ex.community_map(network, seeds, size=200)
    figure = picture.figure(width=15)
    accounts, groups = texts_of(figure, "account"), texts_of(figure, "group")
    assert set(picture.names[len(seeds) :][:5]) <= {text.get_text() for text in accounts}
    assert len(groups) > 1 and all(text.get_style() == "oblique" for text in groups)
    assert sum(text.get_weight() == "bold" for text in accounts) == min(len(seeds), 4)
    check_fit_for_print(figure, 15)
