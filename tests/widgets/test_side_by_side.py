import io

import pandas as pd
import pytest

import explorer as ex

pytestmark = pytest.mark.usefixtures("in_empty_folder")


@pytest.fixture
def bench(open_bench):
    bench = open_bench(ex.datasets.karate(), seeds=[1], project="club.project")
    bench.map.cut = 20
    bench.project.add("Officers", seeds=[34]).cut = 20
    return bench


@pytest.fixture
def timed(open_bench):
    """Eight months, of which March is empty. The seed 3 has no links in February."""
    log = ex.datasets.generated(600).edge_frame()
    log["time"] = [f"2024-0{(1, 2, 4, 5, 6, 7, 8)[row % 7]}-15" for row in range(len(log))]
    log[~((log.time == "2024-02-15") & ((log.source == 3) | (log.target == 3)))].to_csv("log.csv", index=False)
    return open_bench("log.csv", seeds=[3, 5], project="log.project")


def page_of(bench):
    bench.wait()
    return bench.map.overlays.shown


def listed(bench, title):
    page_of(bench).pages.value = title
    return set(bench.graph.nodes.ids_at(page_of(bench).table.passing))


def test_the_table_is_the_difference_of_the_two_lists(bench):
    bench.map.side_by_side("Officers")
    mine, theirs = set(bench.current_list.community), set(bench.project["Officers"].community)
    assert mine & theirs
    assert [listed(bench, title) for title in ("All", "Joined", "Left", "Stayed")] == [
        mine | theirs,
        theirs - mine,
        mine - theirs,
        mine & theirs,
    ]
    table = pd.read_csv(io.BytesIO(page_of(bench).exports.file("Who is in which", "csv")))
    assert set(table.id[table.Officers]) == theirs


def test_a_click_in_one_map_selects_in_the_other_and_in_the_table(bench):
    maps = bench.map.side_by_side("Officers")
    key, page = bench.graph.nodes.row(maps.changes[0].stayed[0]), page_of(bench)
    page.panels.views[0].on_select([key])
    assert page.panels.views[1].bridge.selected == page.table.selected == [key]
    assert bench.selection == [maps.changes[0].stayed[0]]


def test_it_follows_an_answer_and_keeps_the_users_group_names(bench):
    bench.map.edit(lambda picture: picture.renamed({int(picture.groups[0]): "Pupils"}))
    assert "Pupils" in bench.map.side_by_side("Officers")["Around 1"].group_names
    bench.map.label(2, "no")
    assert 2 not in page_of(bench).maps["Around 1"]


def test_the_python_gives_the_same_maps(bench):
    maps, names = bench.map.side_by_side("Officers"), {"graph": bench.graph}
    exec(page_of(bench).exports.code, names)
    assert names["result"].to_frame().equals(maps.to_frame())


def test_with_nothing_to_compare_it_says_what_to_do(open_bench):
    bench = open_bench(ex.datasets.karate(), seeds=[1])
    with pytest.raises(ex.InputError, match="Make a second list"):
        bench.map.side_by_side()
    with pytest.raises(ex.InputError, match="Oficers"):
        bench.map.side_by_side("Oficers")


def test_an_empty_period_and_an_absent_seed_are_said_in_their_places(timed):
    timed.map.side_by_side(periods="month")
    _, february, march, *_ = page_of(timed).panels.children[0].children
    assert "The seed 3 has no links in this period" in february.heading.value
    assert march.view.bridge.scene["empty"] == "The data has no links in this period."


def test_of_many_periods_the_user_chooses_the_first(timed):
    assert list(timed.map.side_by_side(periods="month").pictures) == [f"2024-0{month}" for month in range(1, 7)]
    page_of(timed).first_period.value = "2024-05"
    assert list(page_of(timed).maps.pictures) == ["2024-05", "2024-06", "2024-07", "2024-08"]
    page_of(timed).step.value = 2
    assert listed(timed, "Left") == set(page_of(timed).maps.changes[2].left)


def test_a_programs_own_periods_last_through_an_answer(timed):
    timed.map.side_by_side(periods={"Early": (None, "2024-04"), "Late": ("2024-05", None)})
    timed.map.label(7, "yes")
    assert list(page_of(timed).maps.pictures) == ["Early", "Late"]
    assert 7 in page_of(timed).maps["Late"]


def test_it_is_composed_and_exported_like_a_map(bench):
    bench.map.side_by_side("Officers")
    page = page_of(bench)
    page.exports.on_compose("Figure")
    page_of(bench).form.controls["caption"].value = "Two factions"
    assert b"Two factions" in page.exports.file("Interactive page", "html")
    assert bench.map.figure_options == ex.FigureOptions()
    bench.map.overlays.back()
    assert page_of(bench) is page


def test_turning_a_page_of_the_table_does_not_draw_the_maps_again(bench):
    maps = bench.map.side_by_side("Officers")
    versions = [view.version for view in page_of(bench).panels.views]
    assert listed(bench, "Left") == set(maps.changes[0].left)
    assert [view.version for view in page_of(bench).panels.views] == versions
