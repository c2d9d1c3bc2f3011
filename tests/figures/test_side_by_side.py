import json
import pickle
import re
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import explorer as ex
from explorer.figures.subgraph_map import map_of_subgraph
from tests.figures.measuring import check_fit_for_print, marks_of, words_of

ODD = "</script><b>$x$</b>"


def cliques(*groups, **reading):
    """A map of separate cliques, which are its groups."""
    graph = ex.read_graph([(u, v) for group in groups for u in group for v in group if u != v], **reading)
    return map_of_subgraph(graph, np.arange(len(graph)))


def colour_of(picture, account):
    return picture.colors[picture.references.index(str(account))]


@pytest.fixture(scope="module")
def maps(network):
    return {"Early": ex.community_map(network, [3, 500], 50), ODD: ex.community_map(network, [500, 900], 50)}


@pytest.fixture(scope="module")
def both(maps):
    return ex.side_by_side(maps, title=ODD)


def test_the_table_and_the_changes_are_those_of_the_sets(maps, both):
    early, late = (set(each.ids) for each in maps.values())
    table, (change,) = both.to_frame(), both.changes
    assert table.columns.tolist() == ["id", "name", "Early", ODD] and table.id.is_unique
    assert (set(table.id[table.Early]), set(table.id[table[ODD]])) == (early, late)
    assert tuple(map(set, change[2:])) == (late - early, early - late, early & late) and all(change)
    assert pickle.loads(pickle.dumps(both)).changes == both.changes


def test_a_runner_up_is_not_in_a_map(karate):
    picture = ex.community_map(karate, [1], 9)
    short = replace(picture, columns={**picture.columns, "member": np.arange(10) < 4})
    assert ex.side_by_side({"long": picture, "short": short}).changes[0].left == picture.ids[4:]


def test_an_account_has_one_place_and_each_map_keeps_its_groups(maps, both):
    early, late = (dict(zip(each.ids, each.positions.tolist(), strict=True)) for each in both.pictures.values())
    assert all(early[account] == late[account] for account in both.changes[0].stayed)
    assert len({tuple(place) for place in (early | late).values()}) == len(both.ids)
    assert all(both[name].to_sets() == picture.to_sets() for name, picture in maps.items())


def test_groups_are_matched_by_their_members_and_across_a_gap():
    a, b, c = range(10), range(10, 17), range(20, 32)
    stray = [0, *range(40, 48)]
    first, second, third = ex.side_by_side(
        {1: cliques(a, b).renamed({1: "Bees"}).recolored({1: "red"}), 2: cliques(stray, c), 3: cliques(a[:5], b, c)}
    ).pictures.values()
    assert colour_of(first, 1) == colour_of(third, 1) != colour_of(second, 0)
    assert colour_of(second, 20) == colour_of(third, 20) and len(set(third.colors)) == 3
    assert colour_of(third, 10) == "#FF0000" and "Bees" in third.group_names


def test_the_larger_part_of_a_split_keeps_the_colour():
    before, after = ex.side_by_side(
        {1: cliques(range(11)), 2: cliques([*range(6), *range(20, 26)], range(6, 11))}
    ).pictures.values()
    assert colour_of(before, 0) == colour_of(after, 0) != colour_of(after, 10)


def test_a_matched_group_is_not_named_after_someone_who_leaves_it():
    people = list("abcdefghijkl")
    early = cliques(people[:6], people[6:])
    leader = early.group_names[early.groups[0]].split(" · ")[0]
    late = cliques(set(people[:6]) - {leader}, [*people[6:], leader])
    picture = ex.side_by_side({"early": early, "late": late})["late"]
    assert leader not in picture.group_names[picture.groups[picture.ids.index("f")]].split(" · ")


def test_a_value_has_one_colour_and_one_size_in_maps_of_different_graphs():
    nodes = pd.DataFrame({"id": range(9), "team": list("aaabbbccc"), "age": range(10, 19)})
    days = {"Mon": cliques(range(6), nodes=nodes), "Tue": cliques(range(3, 9), ["x", "3"], nodes=nodes)}
    assert colour_of(days["Mon"].with_colors("team"), 3) != colour_of(days["Tue"].with_colors("team"), 3)
    both = ex.side_by_side({day: each.with_sizes("age") for day, each in days.items()}).with_colors("team")
    assert (
        colour_of(both["Mon"], 3) == colour_of(both["Tue"], 3) != colour_of(both["Mon"], 0) != colour_of(both["Tue"], 8)
    )
    assert both["Mon"].sizes[4] == both["Tue"].sizes[1] == 0.5 and len(both.changes[0].stayed) == 3


@pytest.mark.parametrize(("count", "width", "inches"), [(2, "page", 7), (3, "column", 3.4), (6, "slide", 40 / 3)])
def test_the_figure_is_fit_for_print_and_says_what_is_empty(maps, count, width, inches):
    pictures = [*maps.values(), None, *maps.values(), None][:count]
    several = ex.side_by_side({f"{at} {ODD}": each for at, each in enumerate(pictures)})
    figure = several.figure(width=width, title="Before and after")
    check_fit_for_print(figure, inches)
    assert len(marks_of(figure, "node")) == sum(len(each) for each in pictures if each)
    assert words_of(figure, "heading").count("Nothing to show.") == pictures.count(None)
    assert f"{len(several.changes[0].joined)} joined" in words_of(figure, "heading")


def test_it_is_saved_like_a_map(both, tmp_path):
    for suffix in ("csv", "graphml", "html"):
        both.save(tmp_path / f"both.{suffix}", caption=ODD)
    assert pd.read_csv(tmp_path / "both.csv").Early.sum() == 52
    network = nx.read_graphml(tmp_path / "both.graphml")
    edges = [each.edge_frame()[["source", "target"]].astype(str).to_numpy() for each in both.pictures.values()]
    assert set(map(frozenset, network.edges)) == set(map(frozenset, np.concatenate(edges)))
    page = (tmp_path / "both.html").read_text(encoding="utf-8")
    data = json.loads(re.search(r'id="map">(.*?)</script>', page)[1])
    assert ODD not in page and data["title"] == data["words"][0] == data["scenes"][1]["name"] == ODD
    for scene, picture in zip(data["scenes"], both.pictures.values(), strict=True):
        assert [data["table"][0]["cells"][node["key"]] for node in scene["nodes"]] == list(picture.names)
    assert "<b>" not in both._repr_html_() and "Early: 52 accounts" in repr(both)


def test_it_is_not_saved_over_its_data(write):
    path = write("a,b / b,c / c,a")
    picture = ex.community_map(ex.read_graph(path), ["a"])
    with pytest.raises(ex.InputError, match="edges.csv"):
        ex.side_by_side({"A": None, "B": picture}).save(path)


def test_what_cannot_be_compared_is_refused(maps, karate):
    one = maps["Early"]
    for given, message in (
        ([one, one], "dict of maps by name"),
        ({"A": one}, "From 2 to 6"),
        (dict.fromkeys(range(7), one), "not 7"),
        ({1: one, "1": one}, "cannot be called '1'"),
        ({"id": one, "B": one}, "cannot be called 'id'"),
        ({"A": one, "B": karate}, "'B' is a Graph"),
        ({"A": None, "B": None}, "empty"),
        ({"A": one, "B": one.with_colors("topic")}, "'A' by group; 'B' by the attribute topic"),
        ({"A": one, "B": ex.partition(karate, "leiden").map()}, "whole group"),
    ):
        with pytest.raises(ex.InputError, match=message):
            ex.side_by_side(given)
