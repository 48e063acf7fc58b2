from playwright.sync_api import expect


def draw_a_closed_area(app):
    app.wait_for_routes()
    app.page.get_by_text("Buses may not drive").click()
    for clicks, (x, y) in enumerate([(230, 130), (470, 130), (350, 380)], start=1):
        app.settle()
        app.map.locator("#map_div").click(position={"x": x, "y": y})
        expect(app.page.get_by_text(f"Clicks so far: {clicks}")).to_be_visible()
    app.press("Add the rule")
    expect(app.map.locator("path.ssrp-rule")).to_have_count(1)
    app.settle()


def test_an_area_is_drawn_obeyed_and_removed(visit, town_files):
    app = visit(settled=False)
    app.load(town_files)
    app.go("Rules")
    app.wait_for_routes()
    before = app.shapes()
    draw_a_closed_area(app)
    route = app.map.locator("path.ssrp-route").first
    assert route.get_attribute("d") not in before
    app.press("Remove")
    expect(app.map.locator("path.ssrp-rule")).to_have_count(0)


def test_a_bus_type_is_typed_in_and_used(visit, town_files):
    app = visit(settled=False)
    app.load(town_files)
    app.go("Rules")
    table = app.page.get_by_test_id("stDataFrame").first
    table.scroll_into_view_if_needed()
    table.click(position={"x": 80, "y": 52})

    def fill(column, text):
        table.dblclick(position={"x": table.bounding_box()["width"] * (column + 0.6) / 5, "y": 52})
        cell = app.page.locator("#portal").locator("input, textarea").first
        cell.fill(text)
        cell.press("Enter")
        app.page.wait_for_timeout(400)

    app.page.keyboard.press("Escape")
    fill(0, "Mini")
    fill(2, "8")
    app.press("Use these bus types")
    expect(app.page.get_by_text("has no cost")).to_be_visible()
    fill(4, "90")
    app.press("Use these bus types")
    expect(app.page.get_by_text("3 buses")).to_be_visible()
    app.go("Routes")
    assert "Bus 1 (Mini)" in app.text
