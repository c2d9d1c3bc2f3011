from playwright.sync_api import expect


def test_comparing_methods_and_walking_the_network(notebook):
    lab = notebook("bench = Workbench(ex.datasets.karate(), seeds=[1]); bench")
    lab.tab("Compare")
    lab.button("LEMON").click()
    expect(lab.shown(".ce-table").first).to_contain_text("LEMON")
    lab.page.wait_for_timeout(500)
    assert lab.value("bench.compare.cut") == lab.value("len(ex.detect(bench.graph, [1]))")
    lab.shown(".widget-slider", has_text="Cut").locator(".noUi-base").click(position={"x": 20, "y": 2})
    lab.eventually("'cut' in bench.compare.result['auto'].parameters", True)
    lab.button("Run on 100 random seeds").click()
    expect(lab.shown(".ce-status").last).to_contain_text("paired t-test")
    assert lab.download("Leaderboard", "csv").count(b"\n") == 6

    lab.tab("Network")
    lab.button("Groups").click()
    expect(lab.shown(".ce-status").first).to_contain_text("4 groups")
    largest = lab.value("bench.network.picture.group_names[0]")
    lab.wait_for_name(largest)
    lab.click_node(largest)
    expect(lab.shown(".ce-status").first).to_contain_text("Group 0: 12 members")
    lab.button("Path").click()
    lab.pick("17", "17", "Person")
    lab.pick("30", "30", "To reach")
    expect(lab.shown(".ce-status")).to_contain_text("5 degrees of separation")
