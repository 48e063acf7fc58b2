from playwright.sync_api import expect
from pypdf import PdfReader

from ssrp_ui.sample import first_fleet


def test_pick_a_bus_move_a_run_export_the_day_sheets_and_undo(visit, tmp_path):
    fleet = first_fleet()
    # Their first runs are for the same bell, so that neither bus can drive both in time.
    *_, giver, taker = (
        bus for bus in fleet.buses if bus.runs[0].school == fleet.peak.schools[0][0]
    )
    run = giver.runs[0]
    app = visit("District")
    assert app.figure("Buses").inner_text() == str(len(fleet.buses))
    assert f"At least {fleet.peak.buses} buses" in app.text and "by the clock" in app.text

    label = app.page.locator(".st-key-timeline .ytick").get_by_text(giver.name, exact=True)
    row = label.bounding_box()
    bars = (bar.bounding_box() for bar in app.page.locator(".st-key-timeline .point path").all())
    y = row["y"] + row["height"] / 2
    bar = next(bar for bar in bars if bar["y"] < y < bar["y"] + bar["height"])
    app.page.mouse.click(bar["x"] + bar["width"] / 2, y, delay=100)
    picked = app.page.get_by_role("combobox", name="Bus", exact=True)
    expect(picked).to_have_value(giver.name)
    expect(app.map.locator("path.ssrp-route")).to_have_count(len(giver.runs))
    app.settle()

    app.choose("To", taker.name)
    expect(app.page.locator(".st-key-move")).to_contain_text("late for")
    assert "a day, or" in app.text and "broken" not in app.text
    app.press("Keep it anyway")
    expect(picked).to_have_value(taker.name)
    expect(app.map.locator("path.ssrp-route")).to_have_count(len(taker.runs) + 1)
    assert "broken" in app.text

    app.page.get_by_role("tab", name="Downloads").click()
    app.choose("Day sheets, notices, GIS and GPS files of", taker.name)
    pages = PdfReader(app.download("day sheets", tmp_path)).pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    riders = {key for stop in fleet.route_of(run.key).stops for key in stop.students}
    names = [s.name for s in fleet.plan_of(run.key).students if s.id in riders]
    assert taker.name in text and "late" in text and all(name in text for name in names)

    app.press("Undo")
    expect(app.page.get_by_text("broken")).to_have_count(0)
