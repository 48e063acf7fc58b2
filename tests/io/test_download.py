"""What a download does over time: its tiles, its server's address, and the copy that is kept."""

import json
import os
import sys
from datetime import datetime, timedelta

import pytest
from streamlit.testing.v1 import AppTest

from ssrp_core import InputError, load_streets
from ssrp_core.base.files import cache_folder
from tests.mock_server import BREAK_OFF, mock_server
from tests.town import at, roster_of, student

pytestmark = pytest.mark.usefixtures("no_waits")
ROSTER = roster_of([student(1, 1, 0)])


def town(name):
    corners = enumerate([at(0, 0), at(2, 0), at(2, 2), at(0, 2)])
    nodes = [{"type": "node", "id": n + 1, "lat": lat, "lon": lon} for n, (lat, lon) in corners]
    tags = {"highway": "residential", "name": name}
    ways = [{"type": "way", "id": n, "nodes": [n, n % 4 + 1], "tags": tags} for n in range(1, 5)]
    return json.dumps({"elements": nodes + ways})


@pytest.fixture
def overpass(monkeypatch):
    """Its first answer has Old Road, and every later one New Road."""
    with mock_server(lambda *_: town("New Road")) as mock:
        monkeypatch.setenv("SSRP_OVERPASS_URL", mock.url)
        mock.script = [town("Old Road")]
        yield mock


def age_the_cache(days):
    then = datetime.now() - timedelta(days)
    for path in (cache_folder() / "streets").iterdir():
        os.utime(path, (then.timestamp(),) * 2)
    return f"downloaded on {then.date()}, {days} days ago"


def test_only_the_tile_that_failed_is_asked_for_again(overpass):
    overpass.script = [None, 429, BREAK_OFF]
    load_streets(around=roster_of([student(n, x, 0) for n, x in enumerate([-100, 100] * 3)]))
    first, *second = (body for _, _, body in overpass.requests)
    assert len(second) == 3 and len(set(second)) == 1 and first not in second


@pytest.mark.parametrize("typed", ["/api?key=k", "/api/interpreter?key=k"])
def test_a_hosted_overpass_gets_its_key(overpass, monkeypatch, typed):
    monkeypatch.setenv("SSRP_OVERPASS_URL", overpass.url + typed)
    load_streets(around=ROSTER)
    assert [path for path, _, _ in overpass.requests] == ["/api/interpreter?key=k"]


def test_a_mistyped_server_is_named(monkeypatch):
    monkeypatch.setenv("SSRP_OVERPASS_URL", "my server")
    with pytest.raises(InputError, match="SSRP_OVERPASS_URL is no web address"):
        load_streets(around=ROSTER)


def test_a_refresh_replaces_the_kept_streets_only_if_it_works(overpass):
    overpass.script.append(403)
    load_streets(around=ROSTER)
    with pytest.raises(InputError, match="refused"):
        load_streets(around=ROSTER, refresh=True)
    names = [load_streets(around=ROSTER, refresh=again).name[0] for again in (False, True, False)]
    assert names == ["Old Road", "New Road", "New Road"] and len(overpass.requests) == 3


def test_a_command_tells_the_age_of_the_streets_and_refreshes_them(overpass, ssrp, town_files):
    command = "solve", town_files[0], "--time-limit", "1", "--out", "p.json"
    assert "downloaded today" in ssrp(*command)[1]
    age = age_the_cache(400)
    assert f"{age}. --refresh-streets" in ssrp(*command)[1] and len(overpass.requests) == 1
    code, errors = ssrp(*command, "--refresh-streets")
    assert code == 0 and "downloaded today" in errors and len(overpass.requests) == 2


def streets_step(roster):
    from types import SimpleNamespace

    import streamlit as st

    from ssrp_ui.importing.streets_step import choose_streets

    draft = st.session_state.setdefault("draft", SimpleNamespace(streets=None, streets_job=None))
    choose_streets(SimpleNamespace(streets=SimpleNamespace(covers=lambda _: False)), draft, roster)


def test_the_data_page_tells_the_age_of_the_streets_and_refreshes_them(overpass, monkeypatch):
    def press(label):
        next(button for button in page.button if button.label == label).click().run()
        if job := page.session_state.draft.streets_job:
            job.done.wait()
        return page.run().session_state.draft.streets.name[0]

    # AppTest leaves its script as the main module, which spawned workers would then run.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    page = AppTest.from_function(streets_step, args=(ROSTER,), default_timeout=60).run()
    assert not page.markdown and press("Download the streets") == "Old Road"
    age = age_the_cache(40)
    assert press("Use that download") == "Old Road" and age in page.markdown[0].value
    assert press("Download the streets again") == "New Road" and "today" in page.markdown[0].value
