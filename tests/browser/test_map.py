import math

import pytest
from playwright.sync_api import expect


@pytest.mark.parametrize(
    ("dataset", "typed", "seed", "beside"),
    [
        ("musae-facebook-pages", "Obama", "Barack Obama", "The White House"),
        ("twitter-us-politicians", "Obama", "Barack H. Obama", "Hillary Clinton"),
        ("marvel", "thor", "THOR / DR. DONALD BLAK", "ODIN [ASGARDIAN]"),
    ],
)
def test_from_typing_a_name_to_an_exported_figure(data, notebook, dataset, typed, seed, beside):
    lab = notebook(f"bench = Workbench(ex.datasets.load({dataset!r})); bench")
    lab.pick(typed, seed)
    lab.wait_for_name(seed)
    lab.wait_for_name(beside)
    nodes = lab.nodes()
    distance = {
        name: math.dist((node["x"], node["y"]), (nodes[seed]["x"], nodes[seed]["y"])) for name, node in nodes.items()
    }
    assert sorted(distance, key=distance.get).index(beside) < 35
    assert beside[:4] in lab.download("Figure", "svg").decode()
    ids = [line.split(",")[0] for line in lab.download("List", "csv").decode("utf-8-sig").splitlines()[1:]]
    assert dataset == "marvel" or ids == lab.value("[str(node) for node in bench.map.community.ids]")


def test_working_the_map_by_mouse(notebook):
    lab = notebook("bench = Workbench(ex.datasets.generated(1200), seeds=[3, 500]); bench")
    page, names = lab.page, lab.value("bench.result.names")
    lab.wait_for_name(names[0])

    lab.click_node(names[5])
    expect(lab.shown("tr.ce-selected")).to_contain_text(names[5])
    lab.button("Add as seed").click()
    # Seeds are bold in the table, which changes after the chips do: its rows must be still before one is aimed at.
    expect(lab.shown("tr.ce-strong")).to_have_count(3)
    lab.shown(".ce-seeds").get_by_text("+1").click()
    lab.button(f"Remove {names[5]}").click()
    expect(lab.shown("tr.ce-strong")).to_have_count(2)
    expect(lab.shown(".ce-chip")).to_have_count(2)

    lab.shown("tbody tr", has_text=names[6]).click(position={"x": 60, "y": 10})
    lab.button("Exclude").click()
    lab.eventually(f"{names[6]!r} in bench.result.names", False)
    expect(lab.shown("tbody td.ce-first", has_text=names[6])).to_have_count(0)
    lab.button("←").click()
    expect(lab.shown("tbody td.ce-first", has_text=names[6])).to_have_count(1)
    assert lab.value("bench.excluded") == []

    lab.button("Account").click()
    expect(lab.shown(".ce-table tbody tr").first).to_contain_text(lab.value("min(bench.map.community.names)"))

    box = lab.shown(".ce-graph .custom-widget").bounding_box()
    middle = box["x"] + box["width"] / 2
    page.keyboard.down("Shift")
    page.mouse.move(box["x"] + 4, lab.shown(".ce-graph-foot").bounding_box()["y"] - 4)
    page.mouse.down()
    page.mouse.move(middle, box["y"] + 4, steps=5)
    page.mouse.up()
    page.keyboard.up("Shift")
    expect(lab.shown(".ce-selection")).to_contain_text("selected")
    nodes = lab.nodes().values()
    assert all(node["selected"] == (node["x"] < middle) for node in nodes if abs(node["x"] - middle) > 20)
    lab.eventually("len(bench.selection)", sum(node["selected"] for node in nodes))

    largest = lab.value("len(bench.result.group(0))")
    lab.shown(".ce-legend-entry").first.click()
    expect(lab.shown(".ce-table tbody tr")).to_have_count(largest)


def test_a_crowded_map_moves_as_a_picture_and_lands_where_it_was_dragged(notebook):
    lab = notebook("bench = Workbench(ex.datasets.generated(1200), seeds=[3]); bench.size = 700; bench")
    page, name = lab.page, lab.value("bench.result.names[0]")
    lab.wait_for_name(name)
    page.wait_for_timeout(500)  # it scrolls itself into view
    box, before = lab.shown(".ce-graph").bounding_box(), lab.nodes()[name]
    page.mouse.move(box["x"] + 10, box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + 70, box["y"] + 80, steps=3)
    expect(lab.shown(".ce-names")).to_have_css("transform", "matrix(1, 0, 0, 1, 60, 30)")
    page.mouse.up()
    page.mouse.move(before["x"] + 60, before["y"] + 30)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -30)
    page.keyboard.up("Control")
    expect(lab.shown(".ce-names")).to_have_css("transform", "none")
    after = lab.nodes()[name]
    assert (after["x"], after["y"]) == pytest.approx((before["x"] + 60, before["y"] + 30), abs=1.5)


def test_text_stays_text_and_long_ids_stay_exact(notebook):
    lab = notebook(
        "names = dict(zip(range(1294030472427835393, 2**62), ['<b>x</b>', '$x_1$', '<img src=x onerror=alert(1)>']))\n"
        "graph = ex.read_graph([(7, node) for node in names], directed=True, nodes=names)\n"
        "bench = Workbench(graph, seeds=['<b>x</b>']); bench"
    )
    lab.wait_for_name("$x_1$")
    lab.hover_node("$x_1$")
    expect(lab.shown(".ce-tooltip")).to_contain_text("$x_1$Id1294030472427835394")
    lab.click_node("$x_1$")
    expect(lab.shown(".ce-selection")).to_contain_text("To <b>x</b>")
    lab.eventually("bench.selection", [1294030472427835394])
    expect(lab.shown(".ce-chip")).to_contain_text("<b>x</b>")
    assert not lab.page.locator(".ce-root img, .ce-chip b, .ce-table b, .ce-root mjx-container").count()


def test_several_maps_and_a_theme_change(notebook):
    lab = notebook(
        "from explorer_widgets import MapTab\nindex = ex.Index.build(ex.datasets.karate())\n"
        "bench = Workbench(index); bench",
        "for seed in range(1, 6):\n    tab = MapTab(index); tab.seeds = [seed]; display(tab)",
    )
    lab.page.get_by_role("combobox", name="Seeds").first.fill("34")
    lab.page.keyboard.press("Enter")
    expect(lab.page.locator("[data-painted] .ce-legend-item:first-child")).to_have_count(6)
    height = lab.shown(".ce-graph").first.bounding_box()["height"]
    lab.theme("Dark")
    assert lab.nodes()["34"]["seed"]
    assert lab.shown(".ce-graph").first.bounding_box()["height"] == height


def test_an_upload_larger_than_a_message(notebook, tmp_path):
    path = tmp_path / "my follows.csv"
    path.write_text("followee;follower\n" + "".join(f"{10**9 + at % 50};{10**9 + at}\n" for at in range(100, 600_100)))
    lab = notebook("bench = Workbench(); bench")
    lab.page.locator(".ce-root input[type=file]").first.set_input_files(path)
    expect(lab.shown(".ce-grid th").first).to_have_text("followee")
    lab.page.get_by_label("Repeated rows").select_option("Add up to a weight")
    expect(lab.shown(".ce-previews")).to_contain_text("Weight")
    lab.button("Open file").click()
    expect(lab.shown(".ce-previews")).to_have_count(0)
    lab.button("Data").click()
    lab.button("How the open data was read").click()
    expect(lab.shown(".ce-code")).to_contain_text("600,000 rows read")
    assert lab.value("bench.graph.directed and bench.graph.weighted")


def test_answering_by_keyboard_changes_the_map_of_a_sparse_graph(data, notebook):
    path = data / "sparse-topics/Artificial_Intelligence__Machine_Learning.gml.gz"
    lab = notebook(f"bench = Workbench({str(path)!r}); bench")
    seed = lab.value("bench.graph.name(bench.graph.ids[100])")
    lab.pick(seed, seed)
    card = lab.shown(".ce-card")
    expect(card).to_contain_text("Does this account belong")
    card.click(position={"x": 250, "y": 12})
    canvas = lab.page.locator(".ce-map-tab [data-painted]")
    for key in "ynnyn":
        turn, painted = card.get_attribute("data-turn"), canvas.get_attribute("data-painted")
        asked, before = card.locator(".ce-title").inner_text(), set(lab.nodes())
        lab.page.keyboard.press(key)
        expect(card.locator(".ce-title")).not_to_have_text(asked)
        expect(card).not_to_have_attribute("data-turn", turn)
        expect(canvas).not_to_have_attribute("data-painted", painted)
        nodes = lab.nodes()
        assert set(nodes) != before
        assert nodes[asked]["seed"] if key == "y" else asked not in nodes
    lab.page.get_by_role("tab", name="Quality").click()
    expect(lab.shown(".ce-quality .ce-heading")).to_contain_text("cross-validated on your answers")
    card.click(position={"x": 250, "y": 12})
    lab.page.keyboard.press("u")
    expect(card.locator(".ce-title")).to_have_text(asked)
    assert lab.value("[len(bench.seeds), len(bench.negatives), len(list(bench.map.labels))]") == [3, 2, 4]

    size = lab.value("len(bench.map.community)")
    expect(lab.shown(".ce-size-readout")).to_have_text(f"{size:,}")
    lab.page.get_by_role("slider", name="Size").press("ArrowLeft")
    lab.eventually(f"len(bench.map.community) < {size}", True)
    lab.shown(".ce-size-mark.ce-default").click()
    lab.eventually("[bench.map.cut, len(bench.map.community)]", [None, size])


def test_ticking_a_column_as_evidence_and_seeing_the_words_that_counted(notebook):
    lab = notebook("bench = Workbench(ex.datasets.generated(1200), seeds=[3, 4, 5]); bench")
    lab.shown(".ce-choices-opener", has_text="Also use: nothing").click()
    lab.page.get_by_role("checkbox", name="bio").check()
    expect(lab.shown(".ce-choice", has_text="bio")).to_contain_text("% of the ranking")
    expect(lab.shown(".ce-status-text", has_text="Evidence: the links and bio.")).to_have_count(1)
    lab.page.keyboard.press("Escape")
    name = lab.value("bench.result.to_frame()[3:].dropna().query('bio.str.contains(\"bebop\")').name.iloc[0]")
    lab.shown("tbody tr", has_text=name).click(position={"x": 60, "y": 10})
    expect(lab.shown(".ce-about-reasons")).to_contain_text("% of the ranking) · for: ")
