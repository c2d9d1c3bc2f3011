import io
import json

import nbformat
import networkx as nx
from playwright.sync_api import expect


def test_one_piece_of_analysis_from_pasting_seeds_to_a_restart(data, notebook, browser, tmp_path):
    lab = notebook("bench = Workbench(ex.datasets.load('twitter-us-politicians'), state='politics.json'); bench")
    page = lab.page
    page.get_by_role("combobox", name="Seeds").evaluate(
        """(box, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text", text);
          box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
        }""",
        "Barack H. Obama\nMcCain, John\nNo Such Senator",
    )
    expect(lab.shown(".ce-notice")).to_contain_text("No Such Senator")
    lab.button("×").click()
    lab.wait_for_name("McCain, John")

    lab.button("Options ▾").click()
    page.get_by_label("Colour", exact=True).locator("visible=true").select_option("party")
    expect(lab.shown(".ce-kinds")).to_contain_text("party")
    colour = {name: node["colour"] for name, node in lab.nodes().items()}
    assert colour["Barack H. Obama"] == colour["Pelosi, Nancy"] != colour["McCain, John"] == colour["Cruz, Ted"]

    find = page.get_by_label("Find on the map").locator("visible=true")
    find.fill("pelosi")
    expect(lab.shown(".ce-names")).to_have_attribute("data-lit", "1")
    find.press("Enter")
    expect(lab.shown(".ce-selection")).to_contain_text("followers in common")
    expect(lab.shown(".ce-names")).to_have_attribute(
        "data-lit", str(1 + lab.value("len(bench.result.explain('Pelosi, Nancy').neighbors)"))
    )
    assert lab.value("len(bench.seeds)") == 2
    lab.button("Close").click()
    expect(lab.shown(".ce-selection")).to_have_count(0)

    page.get_by_title("Rename or recolour party D").locator("visible=true").first.click()
    page.get_by_label("Group name").locator("visible=true").fill("Left </script><img src=x>")
    page.keyboard.press("Enter")
    lab.wait_for_name("Left </script>")

    node, box = lab.nodes()["Cruz, Ted"], lab.shown(".ce-graph .custom-widget").bounding_box()
    page.mouse.move(node["x"] - 1, node["y"])
    page.mouse.down()
    page.mouse.move(box["x"] + 10, box["y"] + box["height"] - 100, steps=4)
    page.mouse.up()
    lab.eventually("bench.result.to_frame().set_index('name').x.idxmin()", "Cruz, Ted")
    exported = nx.read_gexf(io.BytesIO(lab.download("Gephi", "gexf")))
    assert min(exported.nodes.values(), key=lambda each: each["viz"]["position"]["x"])["label"] == "Cruz, Ted"

    (tmp_path / "map.html").write_bytes(lab.download("Interactive page", "html"))
    check_the_page(browser, tmp_path / "map.html")

    lab.restart_kernel()
    expect(lab.shown(".ce-stopped")).to_contain_text("Run this cell again")
    lab.run_all()
    lab.wait_for_name("Left </script>")
    expect(lab.shown(".ce-kinds")).to_contain_text("party")
    nodes = lab.nodes()
    assert min(nodes, key=lambda name: nodes[name]["x"]) == "Cruz, Ted"

    still = page.locator(".jp-RenderedImage img")
    expect(still).to_have_count(1)
    expect(still).to_be_hidden()
    lab.command("docmanager:save")
    saved = nbformat.read(lab.server.folder / lab.name, 4)
    assert "image/png" in saved.cells[0].outputs[-1].data
    lab.restart_kernel()
    page.reload()
    expect(still).to_be_visible()


def check_the_page(browser, path):
    with browser.new_context(offline=True) as context:
        page, problems = context.new_page(), []
        page.on("pageerror", problems.append)
        page.on("request", lambda request: request.url.startswith("file:") or problems.append(request.url))
        page.goto(path.as_uri())
        expect(page.locator("tbody tr")).to_have_count(102)
        expect(page.locator(".ce-legend")).to_contain_text("Left </script><img src=x>")
        names = page.locator("canvas").get_attribute("aria-label")
        page.get_by_role("button", name="+", exact=True).click()
        expect(page.locator("canvas")).not_to_have_attribute("aria-label", names)
        page.get_by_role("button", name="Fit").click()
        page.get_by_label("Find an account").fill("cruz")
        expect(page.locator("tbody tr")).to_have_count(1)
        spot = page.evaluate("spotOf(scene.nodes.find((node) => node.label === 'Cruz, Ted'))")
        page.locator("canvas").hover(position={"x": spot["x"], "y": spot["y"]})
        expect(page.locator(".ce-tooltip")).to_contain_text("SenTedCruz")
        assert not problems and not page.locator("img").count()


def test_quick_keys_tables_by_keyboard_and_a_double_click(notebook):
    lab = notebook("bench = Workbench(ex.datasets.generated(1200), seeds=[3, 500]); bench")
    page, card = lab.page, lab.shown(".ce-card")
    expect(card).to_contain_text("Does this account belong")
    whole, largest = lab.value("[bench.map.community.names, len(bench.result.group(0))]")

    lab.shown(".ce-table tbody tr").nth(2).click(position={"x": 60, "y": 10})
    for key in ("m", "b", "ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    lab.eventually("[bench.graph.name(node) for node in bench.selection]", [whole[4]])
    expect(lab.shown(".ce-names")).to_have_attribute("data-asked", whole[4])
    lab.button("Close").click()
    page.keyboard.press("m")
    assert (page.locator(".jp-Cell").count(), page.locator(".jp-CodeCell").count()) == (1, 1)

    lab.shown(".ce-legend-entry").first.dblclick(delay=150)
    expect(lab.shown(".ce-table tbody tr")).to_have_count(largest)
    assert lab.value("len(bench.result)") == largest
    lab.button("←").click()
    expect(lab.shown(".ce-table tbody tr")).to_have_count(min(len(whole), 150))

    card.click(position={"x": 250, "y": 12})
    meant = card.evaluate(
        """async (card) => {
          const meant = {};
          for (const key of "ynynynynyn") {
            meant[card.querySelector(".ce-title").textContent] = key === "y" ? "yes" : "no";
            card.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
            await new Promise((resume) => setTimeout(resume, 100));
          }
          return meant;
        }"""
    )
    assert len(meant) == 10, json.dumps(meant)
    lab.eventually("{bench.graph.name(label.node): label.answer for label in bench.map.labels}", meant)

    page.set_viewport_size({"width": 1000, "height": 900})
    for title in ("Friends", "Compare", "Network", "Map"):
        lab.tab(title)
        lab.python("bench.wait()")
        page.wait_for_function("(root = document.querySelector('.ce-root')).scrollWidth <= root.clientWidth + 1")
        head, tabs = (lab.shown(part).bounding_box() for part in (".ce-seeds", ".ce-root .lm-TabBar"))
        assert head["x"] + head["width"] <= tabs["x"]
    lab.button("Full screen").press("Enter")
    page.wait_for_function("document.fullscreenElement?.matches('.ce-root')")
