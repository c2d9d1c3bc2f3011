import io
import re

import pandas as pd
from playwright.sync_api import expect


def check_the_screen(lab):
    """The map has most of the widget, and all of it is on the screen, beside a table with room for ten rows."""
    lab.page.wait_for_function(
        """() => {
          const box = (selector) => document.querySelector(selector).getBoundingClientRect();
          const [map, window] = [box(".ce-map-body > .ce-graph"), box(".jp-WindowedPanel-outer")];
          return map.top >= window.top && map.bottom <= window.bottom;
        }"""
    )
    graph, widget, table = (lab.shown(part).bounding_box() for part in (".ce-graph", ".ce-root", ".ce-table-scroll"))
    assert graph["width"] * graph["height"] >= 0.6 * widget["width"] * widget["height"]
    assert table["height"] > 11 * 24


def test_a_whole_list_by_mouse_and_keyboard(data, notebook):
    lab = notebook(
        "graph = ex.datasets.load('twitter-us-politicians')\n"
        "bench = Workbench(graph, seeds=['Schumer, Charles E.', 'Warren, Elizabeth'], project='senate.project'); bench"
    )
    page, card, table = lab.page, lab.shown(".ce-card"), lab.shown(".ce-table")
    expect(card.get_by_role("link")).to_have_attribute("href", re.compile(r"https://x\.com/\w+"))
    check_the_screen(lab)

    table.get_by_role("checkbox").nth(3).click()
    table.locator("tbody tr").nth(6).click(position={"x": 60, "y": 10}, modifiers=["Shift"])
    expect(lab.shown(".ce-ticked")).to_contain_text("5 ticked")
    lab.shown(".ce-ticked").get_by_text("Yes").click()
    expect(lab.shown(".ce-tools .ce-status")).to_contain_text("7 by you")

    lab.python("for node in bench.map.community.suggest(55):\n    bench.map.label(node, ('yes', 'no')[node % 2])")
    lab.shown(".ce-head .ce-choices-opener").click()
    lab.shown(".ce-lists input").first.fill("Senate <b>")
    page.keyboard.press("Enter")
    expect(lab.shown(".ce-list-entry")).to_contain_text("Senate <b>")
    page.keyboard.press("Escape")
    check_the_screen(lab)

    page.get_by_role("tab", name="Quality").click()
    lab.button("Spot check").click()
    expect(card).to_contain_text("Spot check")
    card.get_by_label("Note").fill("=1+1")
    page.keyboard.press("Enter")
    noted = card.locator(".ce-title").inner_text()
    page.keyboard.press("y")
    expect(lab.shown(".ce-quality")).to_contain_text("90% interval")

    exported = pd.read_csv(io.BytesIO(lab.download("List", "csv")))
    assert exported.id.tolist() == lab.value("list(ex.Project('senate.project', graph)['Senate <b>'].community)")
    assert exported.dropna(subset="Note")[["Account", "Decided by", "Note"]].to_numpy().tolist() == [
        [noted, "you", "'=1+1"]
    ]
