"""What is really drawn: the names on the canvas, and the labels of an axis."""

from itertools import combinations

from playwright.sync_api import expect

CHART = """
import numpy as np
from explorer_widgets.parts.chart import Chart
chart = Chart()
def show(end, log):
    line = {"a": (np.array([1, end]), np.array([0, 1]))}
    chart.show(ex.Curves("Found", ("Added", "Recall"), line, (None, (0, 1)), log=(log, False)))
show(1000, True)
chart
"""
NAMES_ON_THE_PAGE = """(canvas) => {
  const { left, top } = canvas.getBoundingClientRect();
  return canvas.placedNames.map((name) => ({ ...name, box: name.box.map((edge, at) => edge + (at % 2 ? top : left)) }));
}"""


def overlap(a, b):
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def test_names_among_sixty_seeds_and_a_logarithmic_axis(notebook):
    lab = notebook(
        "graph, seeds = ex.datasets.generated(1200), [*range(30), *range(500, 530)]\nWorkbench(graph, seeds=seeds)",
        CHART,
    )
    first = lab.value("ex.expand(graph, seeds, size=3).names")
    lab.wait_for_name(first[0])
    names, nodes = lab.shown(".ce-names").first.evaluate(NAMES_ON_THE_PAGE), lab.nodes()
    groups = [name for name in names if name["isGroup"]]
    assert set(first) <= {name["text"] for name in names}
    assert not any(overlap(a["box"], b["box"]) for a, b in combinations(names, 2))
    assert groups and len({name["text"] for name in groups} - set(nodes)) == len(groups)
    dots = [(node["x"] - 3, node["y"] - 3, node["x"] + 3, node["y"] + 3) for node in nodes.values()]
    assert not any(overlap(name["box"], dot) for name in groups for dot in dots)

    chart = lab.page.locator(".jp-OutputArea").nth(1)
    chart.scroll_into_view_if_needed()
    ticks, powers = chart.locator(".axis", has_text="Added").locator(".tick text"), ["1", "10", "100", "1,000"]
    expect(ticks).to_have_text(powers)
    for call, wanted in (
        ("show(5, False)", ["1", "2", "3", "4", "5"]),
        ("show(10**4, True)", [*powers, "10,000"]),
        ("show(5, False); show(100, True)", powers[:3]),
    ):
        lab.python(call)
        lab.page.wait_for_timeout(200)  # a transition could still write the old labels over the right ones
        expect(ticks).to_have_text(wanted)
