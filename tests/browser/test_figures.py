import io

from PIL import Image
from playwright.sync_api import expect

_CANVASES = """[...document.querySelectorAll(".ce-panels .custom-widget")].map((each) => each._cyreg.cy)"""
_VIEWS = f"""() => {_CANVASES}.map((cy) => [cy.zoom(), cy.nodes(":selected").map((node) => node.data("label"))])"""
# As may happen when Lab changes its theme.
_MEASURE_WHILE_HIDDEN = f"""() => {{
  document.body.style.display = "none";
  {_CANVASES}.forEach((cy) => cy.resize().width());
  document.body.style.display = "";
}}"""


def test_one_list_across_days_and_then_its_figure(data, notebook):
    lab = notebook(
        f"graph = ex.read_graph({str(data / 'timed/high-school')!r})\n"
        "bench = Workbench(graph, seeds=[170, 205, 894], project='school.project'); bench"
    )
    page = lab.page
    lab.button("Side by side").click()
    lab.shown(".ce-overlays select").first.select_option(label="Itself, by day")
    expect(page.locator(".ce-panels [data-painted]")).to_have_count(5)
    expect(lab.shown(".ce-panel-heading").nth(1)).to_contain_text("joined")

    lab.click_node("170")
    page.wait_for_function(f"({_VIEWS})().filter(([, selected]) => selected[0] === '170').length > 3")
    (zoom, _), *_ = page.evaluate(_VIEWS)
    lab.button("+").click()
    page.wait_for_function(f"({_VIEWS})().every(([zoom]) => zoom > {1.3 * zoom})")
    page.evaluate(_MEASURE_WHILE_HIDDEN)
    page.wait_for_function(f"{_CANVASES}.every((cy) => cy.width() > 100)")
    assert b"2013-12-06" in lab.download("Interactive page", "html")

    lab.button("Export").click()
    lab.button("Compose…").click()
    preview = lab.shown(".ce-preview img")
    expect(preview).to_have_css("width", "672px")
    lab.shown(".ce-composer-form textarea").press_sequentially("A class, day by day")
    lab.button("Column").click()
    expect(preview).to_have_css("width", "326px")
    expect(lab.shown(".ce-composer-form .ce-code")).to_contain_text("caption='A class, day by day'")
    with page.expect_download() as started:
        lab.button("PNG").click()
    assert Image.open(io.BytesIO(started.value.path().read_bytes())).width == 1020

    lab.button("← Back").click()
    expect(lab.shown(".ce-panels")).to_be_visible()
    lab.button("← Back").click()
    expect(lab.shown(".ce-card")).to_be_visible()
