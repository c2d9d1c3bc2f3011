from playwright.sync_api import expect

import explorer as ex


def test_a_selection_in_one_map_of_a_saved_page_is_the_selection_in_all(browser, karate, tmp_path):
    maps = {"<img src=x>": ex.community_map(karate, [1], 15), "Late": ex.community_map(karate, [3], 15), "Gap": None}
    both = ex.side_by_side(maps)
    both.save(tmp_path / "both.html")
    change = both.changes[0]
    with browser.new_context(offline=True) as context:
        page, problems = context.new_page(), []
        page.on("pageerror", problems.append)
        page.goto((tmp_path / "both.html").as_uri())
        expect(page.locator("section").nth(2)).to_contain_text("Nothing to show.")
        first, second = page.locator("canvas").nth(0), page.locator("canvas").nth(1)
        before, account = second.get_attribute("aria-label"), str(change.stayed[-1])
        spot = page.evaluate("(name) => spotOf(scene.nodes.find((node) => node.label === name))", account)
        first.click(position={"x": spot["x"], "y": spot["y"]})
        expect(page.locator(".ce-selected button")).to_have_text(account)
        expect(second).not_to_have_attribute("aria-label", before)
        assert account in second.get_attribute("aria-label").split("; ")
        page.get_by_role("button", name=f"{len(change.joined)} joined").click()
        expect(page.locator("tbody button")).to_have_text(list(map(str, change.joined)))
        assert not problems and not page.locator("img").count()
