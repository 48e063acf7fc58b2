from playwright.sync_api import expect


def test_a_row_picks_out_its_place_and_the_settings_are_at_hand(visit):
    app = visit()
    app.page.get_by_role("link", name="Safety review").click()
    app.settle()
    places = int(app.figure("Places to visit").inner_text())
    assert places > 1 and "meet no law" in app.text and "GraphML" in app.text
    expect(app.map.locator(".ssrp-badge")).to_have_count(places + 1)  # and the school

    table = app.page.get_by_test_id("stDataFrame").bounding_box()
    app.page.mouse.click(table["x"] + 150, table["y"] + 150)  # the second row
    expect(app.map.locator("path.ssrp-picked")).to_be_visible()
    ring = app.map.locator("path.ssrp-picked").bounding_box()
    badge = app.map.locator(".ssrp-badge").get_by_text("2", exact=True).bounding_box()
    assert all(0 < badge[axis] - ring[axis] < ring["width"] for axis in "xy")

    app.page.get_by_text("Safe walks and stops").click()
    expect(app.page.get_by_role("spinbutton", name="A road is fast from")).to_have_value("40.00")
    app.page.get_by_text("More", exact=True).click()
    app.page.get_by_role("radiogroup", name="Assumptions").get_by_text("paper").click()
    expect(app.page.get_by_text("were not checked for safety")).to_be_visible()
