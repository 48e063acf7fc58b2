from playwright.sync_api import expect


def test_an_area_is_drawn_obeyed_and_removed(visit, town_files):
    app = visit(settled=False)
    app.load(town_files)
    app.go("Rules")
    app.wait_for_routes()
    before = app.shapes()
    app.page.get_by_text("Buses may not drive").click()
    for clicks, (x, y) in enumerate([(230, 130), (470, 130), (350, 380)], start=1):
        app.settle()
        app.map.locator("#map_div").click(position={"x": x, "y": y})
        expect(app.page.get_by_text(f"Clicks so far: {clicks}")).to_be_visible()
    app.press("Add the rule")
    expect(app.map.locator("path.ssrp-rule")).to_have_count(1)
    app.settle()
    route = app.map.locator("path.ssrp-route").first
    assert route.get_attribute("d") not in before
    app.press("Remove")
    expect(app.map.locator("path.ssrp-rule")).to_have_count(0)
