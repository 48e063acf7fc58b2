import csv
import json
import re
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import pytest

from ssrp_core import InputError, read_plan
from ssrp_core.io.roster.geocode import geocode, notice
from ssrp_core.io.roster.geocoders import Address, Census, Nominatim, geocoder_named
from ssrp_core.io.web import Caller
from tests.mock_server import BREAK_OFF, HANG_UP, SILENCE, mock_server

pytestmark = pytest.mark.usefixtures("no_waits")
STREETS = ["1 Exact St", "2 Rough St", "3 Tied St", "4 Missing St"]
ADDRESSES = {row: Address(street, "Elmton", "PA", "01234") for row, street in enumerate(STREETS, 2)}


def census_answer(_, body):
    verdicts = {
        "1": '"Match","Exact","1 EXACT ST","-74.99,40.005","7","L"',
        "2": '"Match","Non_Exact","2 ROUGH RD","-74.995,40.008","8","R"',
        "3": '"Tie"',
        "4": '"No_Match"',
    }
    assert "Public_AR_Current" in body and 'name="addressFile"' in body
    rows = csv.reader(re.findall(r"^\d+,.*", body, re.MULTILINE))
    return "".join(f'"{r[0]}","{", ".join(r[1:])}",{verdicts[r[1][0]]}\n' for r in list(rows)[::-1])


def nominatim_answer(path, _):
    found = {"1": [(30, 40.005)], "2": [(26, 40.008)], "3": [(30, 40.0), (30, 41.0)], "4": []}
    places = found[parse_qs(urlsplit(path).query)["q"][0][0]]
    return json.dumps(
        [{"place_rank": rank, "lat": str(lat), "lon": "-74.99"} for rank, lat in places]
    )


@pytest.fixture(params=["census", "nominatim"])
def service(request):
    with mock_server(census_answer if request.param == "census" else nominatim_answer) as mock:
        yield mock, Census(mock.url, 1) if request.param == "census" else Nominatim(mock.url, 1, 0)


@pytest.mark.parametrize("trouble", [[], [429, 504, ""], [SILENCE], [HANG_UP, BREAK_OFF]])
def test_matches_ties_and_misses_through_passing_trouble_and_then_from_the_cache(service, trouble):
    mock, geocoder = service
    mock.script = list(trouble)
    matches = geocode(ADDRESSES, geocoder, Caller())
    assert [m.quality for m in matches.values()] == ["exact", "weak", "tie", "none"]
    assert matches[2][1:] == (40.005, -74.99) and "SSRP" in mock.requests[0][1]["User-Agent"]
    mock.requests.clear()
    found = {row: ADDRESSES[row] for row in (2, 3)}
    assert geocode(found, geocoder, Caller()) == {row: matches[row] for row in found}
    assert not mock.requests


def test_a_tie_or_a_miss_is_asked_for_again_and_stands_if_the_service_is_down():
    with mock_server(census_answer) as mock:
        census, said = Census(mock.url), []
        first = geocode(ADDRESSES, census, Caller())
        mock.script = [403]
        assert geocode(ADDRESSES, census, Caller(said.append)) == first
        assert "403" in said[-1] and "earlier ties and misses stand" in said[-1]
        mock.script = ['"0","","Match","Exact","","-75,40"\n"1","","Match","Exact","","-75,41"\n']
        later = geocode(ADDRESSES, census, Caller())
    assert later == first | {4: ("exact", 40, -75), 5: ("exact", 41, -75)}
    assert re.findall(r"\w+ St", mock.requests[-1][2]) == ["Tied St", "Missing St"]


def test_a_census_reply_that_ends_inside_a_latitude_is_not_believed():
    with mock_server(census_answer) as mock:
        mock.script = ['"0","1 Exact St","Match","Exact","1 EXACT ST","-74.99,4']
        assert geocode({2: ADDRESSES[2]}, Census(mock.url), Caller())[2].lat == 40.005


@pytest.mark.parametrize(
    ("typed", "path"),
    [
        ("?key=s3cret%2B", "/search"),
        ("/v1/?key=s3cret%2B#top", "/v1/search"),
        ("/v1/search?key=s3cret%2B&format=xml&q=Paris", "/v1/search"),
        ("/v1/search.php?key=s3cret%2B", "/v1/search.php"),
    ],
)
def test_a_hosted_nominatim_gets_its_key_and_no_message_shows_it(typed, path):
    with mock_server(nominatim_answer) as mock:
        geocoder = geocoder_named(mock.url.replace("//", "//me:s3cret@") + typed)
        geocoder.interval_s, mock.script = 0, [None, 403]
        with pytest.raises(InputError, match="refused") as refusal:
            geocode(ADDRESSES, geocoder, Caller())
    asked = urlsplit(mock.requests[0][0])
    assert asked.path == path and parse_qs(asked.query) == {
        "key": ["s3cret+"],
        "q": ["1 Exact St, Elmton, PA, 01234"],
        "format": ["jsonv2"],
        "limit": ["2"],
    }
    assert "s3cret" not in f"{refusal.value} {notice(ADDRESSES, geocoder)}"


def test_retries_are_bounded_and_a_broken_run_resumes(service, monkeypatch):
    mock, geocoder = service
    monkeypatch.setattr(type(geocoder), "batch", 1)
    mock.script = [None, None, 504, 504, 504, 504]
    with pytest.raises(InputError, match=r"504.*is kept"):
        geocode(ADDRESSES, geocoder, Caller())
    assert len(mock.requests) == 6
    assert len(geocode(ADDRESSES, geocoder, Caller())) == 4 and len(mock.requests) == 8


def test_nominatim_is_asked_at_most_once_a_second(monkeypatch):
    pauses = []
    monkeypatch.setattr(
        "ssrp_core.io.roster.geocoders.time", SimpleNamespace(monotonic=lambda: 50.0)
    )
    monkeypatch.setattr(Caller, "pause", lambda _, seconds: pauses.append(seconds))
    with mock_server(nominatim_answer) as mock:
        geocode(ADDRESSES, geocoder_named(mock.url), Caller())
    assert pauses.count(1.0) == 3


@pytest.mark.parametrize("name", ["https://nominatim.openstreetmap.org", "file:///x", "x?key=k"])
def test_a_geocoder_that_may_not_be_used_is_refused_by_its_name_alone(name):
    with pytest.raises(InputError, match="Use") as refusal:
        geocoder_named(name)
    assert "key=" not in str(refusal.value)


def test_nothing_is_sent_unasked_and_then_only_addresses(ssrp, town_files, monkeypatch):
    rows = [
        f"secret{n},Simulated {n},{street},Elmton,Hidden School" for n, street in enumerate(STREETS)
    ]
    town_files[0].write_text("\n".join(["id,name,address,city,school", *rows]))
    command = "solve", *town_files, "--school-at", "40,-75", "--out", "p.json"
    with mock_server(census_answer) as mock:
        monkeypatch.setenv("SSRP_CENSUS_URL", mock.url)
        assert "--geocode" in ssrp(*command)[1] and not mock.requests
        code, errors = ssrp(*command, "--geocode")
    assert code == 0 and "will be sent to the US Census Bureau" in errors
    assert (
        "Row 3: the address matched only roughly" in errors
        and "Row 4: the address matches several" in errors
    )
    assert [s.mode for s in read_plan("p.json").students] == ["bus", "bus", "unserved", "unserved"]
    assert not re.search("secret|Simulated|Hidden", repr(mock.requests))
