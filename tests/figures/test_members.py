from dataclasses import replace

import numpy as np
import pytest

import explorer as ex
from explorer.figures.scene import scene_of
from tests.figures.measuring import words_of

HOLLOW = "Hollow accounts are runners-up, not in the list."


@pytest.fixture(scope="module")
def plain(network):
    return ex.community_map(network, [3, 500], size=60)


def with_members(picture, count):
    return replace(picture, columns={**picture.columns, "member": np.arange(len(picture)) < count})


def hollow_in(figure):
    dots = [each for each in figure.axes[0].collections if each.get_label() == "node"]
    return sum(len(each.get_offsets()) for each in dots if (each.get_facecolors() == 1).all())


def test_runners_up_are_hollow_and_the_figure_says_so(plain):
    picture = with_members(plain, 20)
    figure = picture.figure()
    assert hollow_in(figure) == 42 and HOLLOW in picture.caption
    assert "Runner-up, not in the list" in words_of(figure, "legend")


def test_nothing_is_said_when_none_is_hollow(plain):
    for picture in (plain, with_members(plain, len(plain))):
        figure = picture.figure()
        assert not hollow_in(figure) and HOLLOW not in picture.caption
        assert "Seed" in words_of(figure, "legend") and "Runner-up" not in words_of(figure, "legend")


def test_members_are_named_before_runners_up(plain):
    nodes = scene_of(with_members(plain, 20).data, np.arange(62), {})["nodes"]
    assert [node["member"] for node in sorted(nodes, key=lambda node: node["rank"])] == [True] * 20 + [False] * 42


def test_members_survive_drilling_filtering_and_saving(plain, tmp_path):
    picture = with_members(plain, 20)
    for part in (picture.drill(0), picture.filter({"topic": "Music"})):
        assert part.is_member.tolist() == [account in picture.ids[:20] for account in part.ids]
    for suffix in ("html", "gexf", "graphml", "csv"):
        picture.save(tmp_path / f"map.{suffix}")
    assert HOLLOW in (tmp_path / "map.html").read_text(encoding="utf-8")
