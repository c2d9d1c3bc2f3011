import io
import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image
from scipy.spatial.distance import pdist, squareform

import explorer as ex
from explorer.figures.export import export_bytes
from explorer.figures.subgraph_map import map_of_subgraph
from explorer.network.overview import degree_curve
from explorer.network.pictures import map_of_path, map_of_recommendations
from tests.figures.measuring import check_fit_for_print, marks_of, texts_of, words_of

INCHES = {"column": 3.4, "slide": 40 / 3, 2: 2}
LONG = "Who belongs with these accounts, and how far from them does one go before it ends? " * 2 + "W" * 70
ODD = "$x^2$ <b>&amp;</b> \\alpha _y"


@pytest.fixture(scope="module")
def picture(network):
    return ex.community_map(network, [3, 500, 900], size=90)


@pytest.fixture(scope="module")
def roc():
    random = np.random.default_rng(0)
    truth = random.random(200) < 0.3
    names = ["auto", "ppr", ODD, "a method with a long name " * 6, "hk"]
    return ex.roc_curves({name: ex.roc(at * truth + random.normal(size=200), truth) for at, name in enumerate(names)})


@pytest.mark.parametrize("width", INCHES)
def test_maps_and_charts_are_fit_for_print_at_any_width(picture, roc, width):
    for thing in (picture.with_colors("subtopic" if width == "column" else None), roc):
        figure = thing.figure(width=width, title=LONG, caption=f"{ODD}\n{LONG}")
        check_fit_for_print(figure, INCHES[width])
        assert LONG.replace(" ", "") + ODD.replace(" ", "") in words_of(figure).replace(" ", "")
        assert width != "slide" or figure.get_figheight() == pytest.approx(7.5)


@pytest.mark.parametrize("name", ["football", "polbooks", "twitter-politics-uk"])
def test_real_maps_are_fit_for_print(real, name):
    graph = real(name)
    picture = ex.community_map(graph, graph.ids[[5, 70]], size=100)
    check_fit_for_print(picture.figure(width="column"), 3.4)


def test_every_other_picture_and_chart_takes_the_same_options(karate, network, index):
    things = [
        map_of_path(karate, ex.shortest_path(karate, 17, 30)),
        map_of_recommendations(karate, ex.recommend(karate, 1)),
        ex.partition(network, "leiden").map().with_colors("topic"),
        map_of_subgraph(karate, np.array([0])),
        ex.evaluate.dendrogram(index, network.ids[:12]),
        degree_curve(network),
        ex.Curves("", (LONG, ODD), {"tiny": ([1e9, 3e9], [1e-7, 2e-7])}),
        ex.Curves("", ("day", "n"), {"dated": (np.array(["2020-01-01", "2020-03-01"], "datetime64[D]"), [1, 2])}),
    ]
    for thing in things:
        figure = thing.figure(width=3, title="A title", caption="A caption", source="A source")
        check_fit_for_print(figure, 3)
        assert re.fullmatch("A title A caption .*A source", words_of(figure))


def test_a_narrow_figure_has_fewer_names_and_nodes_that_do_not_touch(picture):
    figures = [picture.figure(width=width) for width in (2.5, 5, 12)]
    few, more, most = (len(texts_of(figure, "account")) for figure in figures)
    assert 3 <= few < more < most
    boxes = [box for box, *_ in marks_of(figures[0], "node")]
    radii = np.array([min(box.size) / 2 for box in boxes])
    apart = squareform(pdist([box.min + box.size / 2 for box in boxes])) + 99 * np.eye(len(boxes))
    assert len(boxes) == len(picture) and (apart > radii[:, None] + radii).all()


def test_a_file_has_the_width_asked_for_whatever_the_user_s_settings(karate, tmp_path):
    with matplotlib.rc_context({"savefig.bbox": "tight", "font.size": 3, "text.usetex": True}):
        for suffix in ("png", "svg", "pdf"):
            ex.community_map(karate, [1], size=5).save(tmp_path / f"map.{suffix}", width=3.333, title=ODD)
    image, svg = Image.open(tmp_path / "map.png"), ElementTree.parse(tmp_path / "map.svg").getroot()
    assert image.width == 1000 and image.width / image.info["dpi"][0] == pytest.approx(3.333, abs=1e-3)
    assert svg.get("width") == "239.976pt" and ODD in svg.itertext()
    assert b"/MediaBox [ 0 0 239.976 " in (tmp_path / "map.pdf").read_bytes()
    preview = export_bytes(degree_curve(karate), "png", ex.FigureOptions(width="column"), most_pixels=500)
    assert Image.open(io.BytesIO(preview)).width == 500


def test_groups_and_lines_differ_without_hue(picture, roc):
    for coloured in (picture, picture.with_colors("subtopic")):
        figure = coloured.figure(labels="none", group_names=False)
        nodes, samples = ({mark[1:] for mark in marks_of(figure, role)} for role in ("node", "sample"))
        assert nodes == samples and len({shape for _, shape in nodes}) == min(len(set(coloured.colors)), 10) > 2
    lines = roc.figure().axes[1].lines[1:]
    assert len({line.get_marker() for line in lines}) == len(lines) == 5


def test_a_group_s_name_is_tied_to_an_outline_of_its_members_and_nobody_else(picture):
    names = {group: f"Set{group}" for group in picture.named_on_the_map}
    marked = picture.renamed(names).with_colors("topic")
    axes = marked.figure(labels="none").axes[0]
    order = np.argsort(marked.colouring.codes, kind="stable")
    xy = np.concatenate([each.get_offsets() for each in axes.collections if each.get_label() == "node"])
    outlines = [patch.get_path() for patch in axes.patches if patch.get_label() == "outline"]
    leaders = [each.get_segments()[0] for each in axes.collections if each.get_label() == "group leader"]
    assert len(outlines) > 2
    for text, outline, leader in zip(texts_of(axes.figure, "group"), outlines, leaders, strict=True):
        rings = [matplotlib.path.Path(ring).contains_points(xy) for ring in outline.to_polygons()]
        is_own = marked.groups[order] == int(text.get_text().removeprefix("Set"))
        assert ((np.sum(rings, axis=0) % 2 == 1) == is_own).all()
        assert is_own[np.hypot(*(xy - leader[0]).T).argmin()]


def test_the_size_key_shows_real_values_at_their_real_sizes(karate):
    whole = map_of_subgraph(karate, np.arange(34))
    degrees = [karate.to_networkx().degree[node] for node in whole.ids]
    figure = whole.with_sizes(degrees, meaning="friends").figure()
    assert words_of(figure, "legend").endswith("Size: friends 1 9 17")
    nodes, key = (
        np.concatenate([each.get_sizes() for each in figure.axes[0].collections if each.get_label() == role])
        for role in ("node", "size")
    )
    assert key.tolist() == np.sort(nodes)[np.searchsorted(sorted(degrees), [1, 9, 17])].tolist()


def test_labels_and_parts_can_be_chosen(karate):
    club = ex.community_map(karate, [1, 34], size=20).renamed({0: "Big", 1: "Small"})

    def named(role="account", **options):
        return set(words_of(club.figure(**options), role).split())

    off_the_map = next(node for node in karate if node not in club.ids)
    assert named(labels="seeds") == {"1", "34"} and len(named(labels=5)) == 5
    assert named(labels=[club.ids[9], off_the_map]) == {str(club.ids[9])}
    assert named("group", group_names=["Small"]) == {"Small"}
    bare = club.figure(
        title="", labels="none", group_names=False, legend=False, size_key=False, notes=False, source=False
    )
    assert not bare.axes[0].texts


def test_chosen_names_that_do_not_fit_are_counted(picture):
    figure = picture.figure(width=2, labels=picture.ids, group_names=False)
    assert 40 < int(re.search(r"no room for (\d+) chosen names", words_of(figure))[1]) < len(picture)


def test_the_source_line_gives_data_method_and_evidence(write, network):
    path = write("source,target,year / a,b,2019 / b,c,2020 / c,a,2020 / c,d,2020", "ties.csv")
    words = words_of(
        ex.community_map(ex.read_graph(path, where={"year": 2020}), ["a"], negatives=["d"]).figure(width=12)
    )
    assert "Data: 4 accounts from ties.csv where year is 2020. Method: auto, from 1 seed and 1 no" in words
    assert words.endswith("Evidence: links only.") and str(path.parent) not in words
    used = replace(ex.community_map(network, [3], size=5), evidence=("bio",))
    assert words_of(used.figure()).endswith("Evidence: links and bio.")


def test_options_survive_json():
    options = ex.FigureOptions(width=np.float64(4), title="", labels=[7, "ann"], group_names=["A"], source="Ours")
    assert ex.FigureOptions(**json.loads(json.dumps(options.to_dict()))) == options != ex.FigureOptions()
    assert ex.FigureOptions().to_dict() == {} and len({options, options.changed()}) == 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"width": 0.5}, "from 2 to 30 inches, not 0.5"),
        ({"width": float("nan")}, "width must be"),
        ({"width": "poster"}, "'column', 'page', 'slide'"),
        ({"title": 7}, "title must be text"),
        ({"caption": "x" * 4000}, "caption has 4,000 characters"),
        ({"labels": "some"}, "labels must be"),
        ({"labels": ["nobody at all"]}, "Unknown account in labels 'nobody at all'"),
        ({"group_names": ["Nobody"]}, "no group is called 'Nobody'"),
        ({"legend": "no"}, "legend must be True or False"),
        ({"heigth": 3}, "no option 'heigth'"),
        ({"options": 3.4}, "must be a FigureOptions"),
    ],
)
def test_bad_options_are_refused_and_nothing_is_written(picture, tmp_path, options, message):
    with pytest.raises(ex.InputError, match=message):
        picture.save(tmp_path / "map.png", **options)
    assert not list(tmp_path.iterdir())


def test_options_are_refused_for_what_is_not_drawn(picture, tmp_path):
    with pytest.raises(ex.InputError, match="for a map or a chart"):
        ex.save(picture.to_frame(), tmp_path / "map.csv", width=3)
