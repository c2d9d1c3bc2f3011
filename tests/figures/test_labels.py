from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from matplotlib.transforms import Bbox

import explorer as ex
from explorer.figures.labelling import group_labels
from explorer.figures.naming import name_groups

LONG = "The Embassy of the United States in "


def named(*groups):
    names = [name for group in groups for name in group]
    graph = ex.read_graph([(at, at + 1) for at in range(len(names) - 1)], nodes=dict(enumerate(names)))
    numbers = np.repeat(np.arange(len(groups)), list(map(len, groups)))
    return name_groups(graph.nodes, np.arange(len(names)), numbers, -np.arange(len(names), dtype=float))


def texts_in(figure, **font):
    is_wanted = lambda text: all(getattr(text, f"get_{what}")() == value for what, value in font.items())  # noqa: E731
    return [text for text in figure.axes[0].texts if is_wanted(text)]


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
        own = group_labels(replace(picture, group_names=names, own_names=names))
        return own[first], own[second]

    assert labels(f"{member} · Bob", "Chess · Cy")[0].endswith(f" and {picture.counts[first] - 1} more")
    assert labels(f"Chess · {LONG}Paris", f"Chess · {LONG}Oslo")[1].endswith("Oslo")
    assert len(set(labels("Chess", "Chess"))) == 2
    assert group_labels(picture.renamed({first: member}))[first].startswith(f"{member} (")
    assert group_labels(picture.renamed({first: "Players of chess · and of go"}))[first].endswith("and of go")


@pytest.mark.parametrize("seeds", [[3, 500, 900], list(range(0, 1200, 20))])
def test_a_figure_names_the_first_ranked_and_covers_nothing(network, seeds):
    picture = ex.community_map(network, seeds, size=200)
    figure = picture.figure()
    figure.canvas.draw()
    texts, groups = texts_in(figure), texts_in(figure, style="oblique")
    assert set(picture.names[len(seeds) :][:5]) <= {text.get_text() for text in texts}
    assert len(groups) > 1 and {text.get_text() for text in groups} <= set(group_labels(picture).values())
    assert len(texts_in(figure, weight="bold", style="normal")) == min(len(seeds), 4)
    boxes = [(text.get_bbox_patch() or text).get_window_extent() for text in texts]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    dots = [
        Bbox([centre - np.sqrt(area) / 2, centre + np.sqrt(area) / 2])
        for each in figure.axes[0].collections
        if hasattr(each, "get_sizes")
        for centre, area in zip(each.get_offsets(), each.get_sizes(), strict=True)
    ]
    assert len(dots) == len(picture) and not any(box.count_overlaps(dots) for box in boxes)
