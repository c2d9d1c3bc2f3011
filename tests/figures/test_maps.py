import io
import re
import warnings
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.spatial.distance import pdist
from sklearn.metrics import adjusted_rand_score

import explorer as ex
from explorer.figures import palette
from explorer.figures.export import export_bytes
from explorer.figures.fonts import families_for
from explorer.figures.grouping import find_groups
from tests.figures.measuring import check_fit_for_print, texts_of, words_of

ODD_NAMES = ["<b>x</b>", "$x_1$", "=1+1", "_under", "$\\bad{$", "bell\x07"]
BIG = 1294030472427835393


@pytest.fixture(scope="module")
def odd_map():
    nodes = pd.DataFrame({"id": BIG + np.arange(6), "name": ODD_NAMES, "age": [1.5, np.nan, 2, 3, 4, 5]})
    graph = ex.read_graph([(fan, int(node)) for node in nodes.id for fan in (1, 2)], directed=True, nodes=nodes)
    return ex.Index.build(graph).community_map([BIG])


@pytest.mark.parametrize("grouping", ["walktrap", "leiden"])
def test_components_and_isolates_are_groups_of_their_own(grouping):
    edges = np.array([(0, 1), (1, 2), (2, 3), (0, 3), (4, 5), (5, 6), (4, 6)])
    assert find_groups(7, edges, np.ones(7), grouping).tolist() == [0, 0, 0, 0, 1, 1, 1]
    assert find_groups(8, edges, np.ones(7), grouping).tolist() == [0, 0, 0, 0, 1, 1, 1, 2]


@pytest.mark.parametrize(("grouping", "size"), [("walktrap", 60), ("leiden", 60), ("walktrap", 400)])
def test_groups_recover_the_planted_topics(index, grouping, size):
    found = index.community_map([3, 200, 500, 900], size=size, grouping=grouping)
    frame = found.to_frame()
    assert max(adjusted_rand_score(frame[level], found.groups) for level in ("topic", "subtopic")) > 0.6
    assert all(
        name.split(" · ")[-1] in set(frame.name[found.groups == at]) for at, name in enumerate(found.group_names)
    )
    same = pdist(found.groups[:, None]) == 0
    assert pdist(found.positions)[same].mean() < 0.6 * pdist(found.positions)[~same].mean()


def test_the_edge_threshold_changes_only_the_drawing(index):
    plain, thin = index.community_map([3]), index.community_map([3], edge_threshold=0.15)
    assert plain.to_frame().equals(thin.to_frame())
    assert 0 < len(thin.drawn_edges()[0]) < len(plain.drawn_edges()[0])


def test_a_warm_start_keeps_nodes_in_place(index):
    first = index.community_map([3, 500])
    before = first.to_frame().set_index("id")[["x", "y"]]

    def movement(**options):
        after = index.community_map([3, 500, first.ids[9]], **options).to_frame().set_index("id")[["x", "y"]]
        return np.hypot(*(after - before).dropna().to_numpy().T).mean()

    assert movement(previous=first) < min(0.03 * np.ptp(before.x), 0.5 * movement())


def test_drilling_keeps_one_group(index):
    whole = index.community_map([3, 500])
    assert whole.drill(1).ids == whole.group(1)


def test_labels_do_not_overlap_and_there_is_a_legend(index):
    found = index.community_map([3, 500], size=150)
    figure = found.figure(width=15)
    check_fit_for_print(figure, 15)
    assert len(texts_of(figure, "account")) > 90
    assert all(name in words_of(figure, "legend") for name in (*found.group_names, "Seed"))


def test_names_stay_text_in_figures(odd_map):
    svg = ElementTree.fromstring(export_bytes(odd_map, "svg"))
    assert set(ODD_NAMES[:5]) <= {
        "".join(element.itertext()) for element in svg.iter("{http://www.w3.org/2000/svg}text")
    }
    assert export_bytes(odd_map, "pdf").startswith(b"%PDF")
    assert export_bytes(odd_map, "png").startswith(b"\x89PNG")
    assert "<b>x</b>" not in odd_map._repr_html_()


def test_names_stay_text_in_spreadsheets(odd_map):
    table = pd.read_csv(io.BytesIO(export_bytes(odd_map, "csv")))
    assert (table.id.tolist(), table.name[2], table.age.isna().sum()) == ([BIG + at for at in range(6)], "'=1+1", 1)
    sheet = openpyxl.load_workbook(io.BytesIO(export_bytes(odd_map, "xlsx"))).active
    assert (sheet["A2"].value, sheet["B4"].value, sheet["B4"].data_type) == (str(BIG), "=1+1", "s")


def test_gephi_files_carry_places_and_groups(odd_map, tmp_path):
    for name in ("m.graphml", "m.gexf"):
        odd_map.save(tmp_path / name)
    graphml, gexf = nx.read_graphml(tmp_path / "m.graphml"), nx.read_gexf(tmp_path / "m.gexf")
    assert (
        graphml.nodes[str(BIG)]["x"]
        == gexf.nodes[str(BIG)]["viz"]["position"]["x"]
        == round(odd_map.positions[0, 0], 2)
    )
    for graph in (graphml, gexf):
        assert (graph.nodes[str(BIG)]["label"], graph.nodes[str(BIG)]["group"], graph.number_of_edges()) == (
            "<b>x</b>",
            0,
            15,
        )
        assert "age" not in graph.nodes[str(BIG + 1)]


def test_other_scripts_get_a_font():
    with warnings.catch_warnings(record=True) as missing:
        warnings.simplefilter("always")
        families_for(["中国"])
    if missing:
        pytest.skip("no Chinese font is installed")
    graph = ex.read_graph([(fan, name) for name in ("中国好声音", "Москва", "القاهرة") for fan in "ab"], directed=True)
    found = ex.Index.build(graph).community_map("中国好声音")
    with warnings.catch_warnings(action="error"):
        found.figure().canvas.draw()  # matplotlib warns of any letter that it cannot draw
    assert len(set(re.findall(rb"/BaseFont /(\S+)", export_bytes(found, "pdf")))) > 1


def test_an_unknown_suffix_lists_the_known_ones(odd_map, tmp_path):
    with pytest.raises(ex.InputError, match=r"\.svg, \.pdf"):
        odd_map.save(tmp_path / "map.doc")


def test_regrouping_takes_places_in_the_palette():
    picture = ex.community_map(ex.datasets.karate(), [1, 34], size=20)
    halves = picture.regrouped(np.arange(22) % 2, ["even", "odd"], styles=[3, 5])
    assert [(key.name, key.colour) for key in halves.colouring.keys] == [
        ("even", palette.colour(3)),
        ("odd", palette.colour(5)),
    ]
