import io
import json
import re
from pathlib import Path

import pytest
from PIL import Image

import explorer as ex

pytestmark = pytest.mark.usefixtures("in_empty_folder")


@pytest.fixture
def bench(open_bench):
    bench = open_bench(ex.datasets.generated(1200), seeds=[3, 500], project="scenes.project")
    bench.size = 24
    bench.current_list.rename("Two scenes")
    return bench


def texts_of(svg):
    return " ".join(re.findall(r">([^<]+)</text>", svg.decode()))


def composed(tab, figure="Figure"):
    _ = tab.result
    tab.compose(figure)
    _ = tab.result
    return tab.composer.form.controls


def test_the_title_is_the_lists_name_until_it_is_changed(bench):
    controls = composed(bench.map)
    assert controls["title"].value == "Two scenes"
    bench.current_list.rename("Both scenes")
    bench.wait()
    assert controls["title"].value == "Both scenes"
    assert "Both scenes" in texts_of(bench.map.exports.file("Figure", "svg"))
    controls["title"].value = ""
    assert "Both scenes" not in texts_of(bench.map.exports.file("Figure", "svg"))


@pytest.mark.parametrize("method", ["ms", "ac"])
def test_every_method_takes_the_lists_name(bench, method):
    bench.method = method
    assert bench.map.picture.title == "Two scenes"


def test_the_form_the_preview_and_the_export_agree(bench):
    controls = composed(bench.map)
    controls["width"].value, controls["caption"].value, controls["legend"].value = "column", "My <words>", False
    bench.wait()
    wanted = ex.FigureOptions(width="column", caption="My <words>", legend=False)
    assert bench.map.figure_options == bench.project["Two scenes"].figure_options == wanted
    assert controls["inches"].value == 3.4
    bench.map.picture.save("mine.png", wanted)
    mine, preview = Image.open("mine.png"), Image.open(io.BytesIO(bench.map.composer.preview.value))
    assert Image.open(io.BytesIO(bench.map.exports.file("Figure", "png"))).tobytes() == mine.tobytes()
    assert preview.height / preview.width == pytest.approx(mine.height / mine.width, rel=0.01)
    bench.map.picture.save("mine.html", wanted)
    assert bench.map.exports.file("Interactive page", "html") == Path("mine.html").read_bytes()


def test_the_settings_stay_with_their_list_through_a_restart(bench, open_bench):
    composed(bench.map)["caption"].value = "Of the first list"
    bench.project.add("Other", seeds=[900])
    bench.current_list = "Other"
    bench.wait()
    assert bench.map.composer.form.controls["caption"].value == ""
    bench.map.composer.form.controls["inches"].value = 5
    again = open_bench(bench.graph, project="scenes.project")
    assert again.project["Two scenes"].figure_options == ex.FigureOptions(caption="Of the first list")
    assert again.map.figure_options == ex.FigureOptions(width=5)


def test_composing_saves_a_list_that_was_only_being_tried(open_bench):
    bench = open_bench(ex.datasets.karate(), seeds=[1], project="club.project")
    bench.map.figure_options = ex.FigureOptions(caption="Kept")
    assert ex.Project("club.project", bench.graph)["Around 1"].figure_options.caption == "Kept"


def test_typing_a_caption_does_not_draw_the_live_map_again(bench):
    controls, version = composed(bench.map), bench.map.graph_view.version
    controls["caption"].value = "a"
    bench.wait()
    assert bench.map.graph_view.version == version


def test_only_the_selected_accounts_and_the_ticked_groups_are_named(bench):
    picture = bench.map.picture
    bench.selection = picture.ids[10:12]
    controls = composed(bench.map)
    controls["labels"].value = "selected"
    controls["group_names"].value = controls["group_names"].options[:1]
    bench.wait()
    assert bench.map.figure_options.labels == tuple(map(str, picture.ids[10:12]))
    assert bench.map.figure_options.group_names == picture.group_names[:1]
    assert controls["labels"].label == "The 2 accounts you chose"


def test_groups_and_accounts_that_are_gone_do_not_stop_an_export(bench):
    bench.map.figure_options = ex.FigureOptions(group_names=["No such group"], labels=["nobody", 3])
    assert bench.graph.name(3) in texts_of(bench.map.exports.file("Figure", "svg"))
    assert bench.map.figure_options.labels == ("nobody", "3")


def test_another_persons_friends_get_the_width_but_not_the_words(open_bench):
    friends = open_bench(ex.datasets.karate(), project="club.project").friends
    friends.observer = 1
    friends.figure_options = ex.FigureOptions(width=4, title="The teacher's friends")
    friends.observer = 34
    assert friends.figure_options == ex.FigureOptions(width=4)
    friends.observer = 1
    assert friends.figure_options.title == "The teacher's friends"


def test_a_chart_is_composed_apart_from_the_map_and_names_its_data(bench):
    bench.map.label(bench.result.ids[2:8], "yes")
    bench.map.label([900, 901, 902, 903, 904, 905], "no")
    controls = composed(bench.map, "ROC")
    assert controls["labels"].layout.display == "none"
    controls["title"].value = "My curve"
    texts = texts_of(bench.map.exports.file("ROC", "svg"))
    assert "My curve" in texts and "Data: 1,200 accounts" in texts and "Evidence: links only" in texts
    assert bench.map.figure_options == ex.FigureOptions()


def test_the_dendrogram_can_be_composed(bench):
    composed(bench.compare, "Dendrogram")["title"].value = "A tree"
    assert "A tree" in texts_of(bench.compare.exports.file("Dendrogram", "svg"))


def test_a_caption_that_is_too_long_is_refused_and_the_last_one_stays(bench):
    controls = composed(bench.map)
    controls["caption"].value = "Short"
    bench.wait()
    controls["caption"].value = "x" * 4000
    assert "has room for 3,000" in bench.map.composer.status.text
    assert bench.map.figure_options.caption == "Short"


def test_damaged_figure_options_are_named(bench):
    bench.map.figure_options = ex.FigureOptions(width=5)
    document = json.loads(bench.project.path.read_text())
    document["data_sets"][0]["lists"][0]["figures"]["map"]["width"] = "wide"
    damaged = bench.project.path.with_name("damaged.project")
    damaged.write_text(json.dumps(document))
    with pytest.raises(ex.InputError, match="its figure options 'map' cannot be read"):
        ex.Project(damaged, bench.graph)
