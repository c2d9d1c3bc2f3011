"""Members that earlier releases showed, and that have since moved, still do what they did."""

from dataclasses import replace

import numpy as np
import pytest
from explorer_widgets import Workbench

import explorer as ex


@pytest.fixture(scope="module")
def picture(karate):
    return ex.community_map(karate, [1, 34], size=20)


def test_every_forwarded_member_leads_somewhere(karate, picture, tmp_path):
    bench = Workbench(karate, seeds=[1])
    things = [picture, ex.Index.build(karate), ex.ego_view(karate, 1), karate, ex.detect(karate, [1])]
    things += [ex.Labels(tmp_path / "labels"), bench, bench.map, bench.network]
    for thing in things:
        owners = [owner for owner in type(thing).__mro__ if owner.__module__.startswith("explorer")]
        members = {name: each for owner in owners for name, each in vars(owner).items() if isinstance(each, property)}
        forwarded = [name for name, each in members.items() if not hasattr(each.fget, "__code__")]
        assert forwarded
        assert [name for name in forwarded if not hasattr(thing, name)] == []
    bench.wait()
    bench.close()


def test_a_maps_earlier_methods_still_give_maps(picture):
    moved = picture.placed(picture.positions + 5, picture.renamed({0: "Officers"}).edits)
    assert np.array_equal(moved.positions, picture.positions + 5)
    assert picture.edited(moved.edits).group_names[0] == "Officers"
    assert picture.with_kinds(picture.is_seed.astype(int), ["Others", "Seeds"], ["#000000", "#FF0000"]).counts == (
        20,
        2,
    )
    assert len(picture.drawn_edges()[0]) == len(picture.lines.edges)


def test_a_map_can_still_be_given_a_title_as_any_dataclass(picture):
    titled = replace(picture, title="The club")
    assert (titled.title, titled.ids) == ("The club", picture.ids)


def test_the_search_that_was_called_auto_is_the_default(karate):
    index = ex.Index.build(karate)
    assert index.expand([1], 33, search="auto").ids == index.expand([1], 33).ids
    assert len(index.expand([1], 33)) > len(index.expand([1], 33, search="lsh"))
