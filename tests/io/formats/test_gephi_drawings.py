"""Positions and colours from Gephi are kept, drawn, and written back."""

import networkx as nx
import numpy as np
import pytest

import explorer as ex

PLACES = np.random.default_rng(0).normal(0, 300, (34, 2)).round(2)
COLOURS = [{"r": 200, "g": 10, "b": 0}, {"r": 0, "g": 0, "b": 255}]


@pytest.fixture(params=["gexf", "graphml"])
def laid_out(request, tmp_path):
    other, path = nx.Graph(nx.karate_club_graph().edges), tmp_path / f"a.{request.param}"
    for node, (x, y) in enumerate(PLACES.tolist()):
        viz = {"position": {"x": x, "y": y, "z": 0}, "color": COLOURS[node % 2] | {"a": 1}, "size": 9.5}
        flat = {"x": x, "y": y, "size": 9.5} | COLOURS[node % 2]
        other.nodes[node].update({"viz": viz} if request.param == "gexf" else flat)
    getattr(nx, f"write_{request.param}")(other, path)
    return ex.read_graph(path)


def test_a_map_is_drawn_as_in_the_file(laid_out):
    picture = ex.community_map(laid_out, [0]).as_in_file()
    wanted = (PLACES[list(picture.ids)] - PLACES[list(picture.ids)].mean(axis=0)) * [1, -1]
    assert picture.positions / np.abs(picture.positions).max() == pytest.approx(wanted / np.abs(wanted).max())
    assert list(picture.colors) == [("#C80A00", "#0000FF")[node % 2] for node in picture.ids]


def test_a_graph_goes_back_to_gephi_with_its_drawing(laid_out, tmp_path):
    ex.save(laid_out, tmp_path / "back.gexf")
    viz = nx.read_gexf(tmp_path / "back.gexf").nodes["3"]["viz"]
    assert ([viz["position"][axis] for axis in "xy"], viz["size"], viz["color"]["b"]) == (list(PLACES[3]), 9.5, 255)


def test_a_graph_with_no_drawing_says_so(karate):
    with pytest.raises(ex.InputError, match="no positions or colours"):
        ex.community_map(karate, [1]).as_in_file()
