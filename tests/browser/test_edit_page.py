from playwright.sync_api import expect

from tests.browser.test_rules_page import draw_a_closed_area


def test_close_an_area_move_a_stop_lock_a_route_optimise_again_and_undo(visit, town_files):
    app = visit("Data")
    app.load(town_files)
    app.go("Rules")
    draw_a_closed_area(app)
    app.go("Edit")
    app.wait_for_routes()
    cost = app.figure("Cost a day")
    first = cost.inner_text()
    app.page.get_by_text("Moves this stop").click()
    app.settle()
    app.map.locator("#map_div").click(position={"x": 150, "y": 450})
    expect(cost).not_to_have_text(first)
    expect(app.page.get_by_text("broken")).to_be_visible()
    app.settle()
    moved = cost.inner_text()

    app.page.get_by_text("Lock this route").click()
    app.settle()
    app.turn_to("Afternoon")
    expect(app.page.get_by_text("afternoon runs")).to_be_visible()
    assert "Locked: 0 routes" in app.text and "broken" not in app.text
    app.turn_to("Morning")
    app.press("Optimise the rest")
    app.settle()
    assert cost.inner_text() == moved and "Locked: 1 route" in app.text
    app.press("Unlock all")
    app.settle()
    app.press("Optimise the rest")
    expect(app.page.get_by_text("broken")).to_have_count(0)
    app.settle()
    app.press("Undo")
    expect(cost).to_have_text(moved)
    app.settle()
    app.press("Redo")
    expect(cost).not_to_have_text(moved)
