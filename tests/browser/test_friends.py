from playwright.sync_api import expect


def test_labelling_by_keyboard_moves_the_curve_and_survives_a_killed_kernel(notebook):
    lab = notebook("bench = Workbench(ex.datasets.generated(1200)); bench")
    lab.tab("Friends")
    lab.pick("3", lab.value("bench.graph.name(3)"), "Observer")
    card, curve = lab.shown(".ce-card"), lab.shown(".bqplot path.line").first
    expect(card).to_contain_text("Mutual friends")
    card.click(position={"x": 150, "y": 12})
    for key, counts in (("y", "1 yes, 0 no"), ("n", "1 yes, 1 no"), ("y", "2 yes, 1 no"), ("u", "1 yes, 1 no")):
        shape, turn = curve.get_attribute("d"), card.get_attribute("data-turn")
        lab.page.keyboard.press(key)
        expect(lab.shown(".ce-status")).to_contain_text(counts)
        expect(curve).not_to_have_attribute("d", shape)
        expect(card).not_to_have_attribute("data-turn", turn)
    lab.page.keyboard.press("b")
    assert lab.page.locator(".jp-Cell").count() == 1
    assert lab.value("bench.friends.rule") == "drop"

    counts = lab.shown(".ce-grid").inner_text()
    lab.shown(".widget-slider", has_text="Threshold").locator(".noUi-base").click(position={"x": 5, "y": 2})
    expect(lab.shown(".ce-grid")).not_to_have_text(counts, use_inner_text=True)
    assert b"True positive rate" in lab.download("Curves", "svg")

    lab.page.evaluate(
        "jupyterapp.shell.currentWidget.sessionContext.session.kernel.requestExecute({code: 'import os; "
        "os.kill(os.getpid(), 9)'}) && null"
    )
    lab.page.locator(".jp-Dialog button").click()
    lab.wait_until_ready()
    lab.run_all()
    lab.python("bench.tab = 'friends'; bench.friends.observer = 3")
    expect(lab.shown(".ce-status")).to_contain_text("1 yes, 1 no")
