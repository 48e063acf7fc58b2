import bz2
import gzip
import json
import lzma

import networkx as nx
import osmium
import pytest

from ssrp_core import InputError, load_streets
from ssrp_core.base.files import Upload
from ssrp_core.io.maps import download
from ssrp_core.io.maps.area import area_for, check_area
from tests.mock_server import SILENCE, mock_server
from tests.town import at, grid_graph, plan_of, roster_of, student

pytestmark = pytest.mark.usefixtures("no_waits")
NODES = {1: (0, 0), 2: (2, 0), 3: (4, 0), 4: (4, 2), 5: (0, 2), 6: (900, 0), 7: (901, 0)}
WAYS = {
    1: ([1, 2, 3], {"highway": "residential", "oneway": "-1", "name": "Low Road"}),
    2: ([3, 4, 5, 1], {"highway": "tertiary"}),
    3: ([2, 5], {"highway": "steps"}),
    4: ([2, 4], {"highway": "residential", "access": "private"}),
    5: ([6, 7], {"highway": "residential", "name": "Far Road"}),
}
HOMES = [student(1, 4, 1, door=True)]


def osm_xml():
    nodes = (f'<node id="{n}" lat="{at(*xy)[0]}" lon="{at(*xy)[1]}"/>' for n, xy in NODES.items())
    ways = (
        f'<way id="{n}">'
        + "".join(f'<nd ref="{ref}"/>' for ref in [*refs, 99])  # 99 lies outside the extract
        + "".join(f'<tag k="{k}" v="{v}"/>' for k, v in tags.items())
        + "</way>"
        for n, (refs, tags) in WAYS.items()
    )
    return f'<?xml version="1.0"?><osm version="0.6">{"".join([*nodes, *ways])}</osm>'.encode()


def overpass_answer(*_):
    nodes = [
        {"type": "node", "id": n, "lat": at(*xy)[0], "lon": at(*xy)[1]} for n, xy in NODES.items()
    ]
    ways = [
        {"type": "way", "id": n, "nodes": refs, "tags": tags} for n, (refs, tags) in WAYS.items()
    ]
    return json.dumps({"elements": nodes + ways})


def assert_is_the_little_town(streets):
    assert "Low Road" in streets.name and "Far Road" not in streets.name
    assert plan_of(HOMES, streets).distance_m == pytest.approx(1000, rel=0.01)
    one_way = plan_of([student(1, 1, 0, door=True)], streets, school_at=(3, 0))
    assert one_way.distance_m == pytest.approx(2000, rel=0.01)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_osm_xml_plain_or_compressed_is_clipped_and_keeps_buses_to_their_streets(pack):
    assert_is_the_little_town(load_streets(Upload("map", pack(osm_xml())), around=roster_of(HOMES)))


def test_pbf(tmp_path):
    with osmium.SimpleWriter(tmp_path / "map.osm.pbf") as writer:
        for item in osmium.FileProcessor(osmium.io.FileBuffer(osm_xml(), "osm")):
            writer.add(item)
    assert_is_the_little_town(load_streets(tmp_path / "map.osm.pbf", around=roster_of(HOMES)))


def test_graphml_in_a_projection(tmp_path):
    graph = grid_graph(2, 2)
    graph.graph["crs"] = "epsg:32618"
    for (x, y), node in graph.nodes.items():
        node.update(x=500_000 + 200.0 * x, y=4_427_757 + 200.0 * y)
    nx.write_graphml(nx.convert_node_labels_to_integers(graph), tmp_path / "map.graphml")
    assert load_streets(tmp_path / "map.graphml").node_lat_lon[0] == pytest.approx([40, -75])


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (osm_xml()[:300], "damaged"),
        (gzip.compress(osm_xml())[:50], "damaged"),
        (b"a,b", "not a road"),
        (b"<osm version='0.6'/>", "no streets"),
    ],
)
def test_a_bad_road_file_says_why(data, message):
    with pytest.raises(InputError, match=message):
        load_streets(Upload("map", data))


def test_one_stray_point_does_not_widen_the_area():
    assert area_for(roster_of([*HOMES, student(2, 9000, 0)])) == area_for(roster_of(HOMES))


def test_the_area_that_is_sent_does_not_give_away_the_outermost_home():
    areas = {area_for(roster_of([student(1, 10 + n / 10, 10 + n / 10)])) for n in range(20)}
    assert len(areas) <= 3  # 400 m of moves cross at most one line of the grid each way


def test_too_large_an_area_is_refused():
    with pytest.raises(InputError, match="limit for a download"):
        check_area(
            area_for(
                roster_of([student(n, *xy) for n, xy in enumerate([(-270, -270), (270, 270)] * 3)])
            )
        )


@pytest.fixture
def overpass(monkeypatch):
    with mock_server(overpass_answer) as mock:
        monkeypatch.setenv("SSRP_OVERPASS_URL", mock.url)
        monkeypatch.setattr(download, "REQUEST_TIMEOUT_S", 1)
        yield mock


def test_a_download_outlasts_passing_trouble_and_is_cached(overpass):
    overpass.script = [429, SILENCE, '{"elements": [], "remark": "runtime error: timed out"}']
    for _ in range(2):
        assert_is_the_little_town(load_streets(around=roster_of(HOMES)))
    assert len(overpass.requests) == 4


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ([504] * 4, "504"),
        ([""] * 4, "empty"),
        ([403], "refused"),
        (['{"elements": []}'], "No streets"),
    ],
)
def test_a_download_that_fails_ends_and_says_what_to_do(overpass, script, message):
    overpass.script = list(script)
    with pytest.raises(InputError, match=f"{message}.*--roads"):
        load_streets(around=roster_of(HOMES))
    assert len(overpass.requests) == len(script)


def test_offline_the_command_says_what_to_do(ssrp, town_files, monkeypatch):
    with mock_server(overpass_answer) as closed:
        monkeypatch.setenv("SSRP_OVERPASS_URL", closed.url)
    code, errors = ssrp("solve", town_files[0], "--out", "p.json")
    assert code == 2 and "offline" in errors and "--roads" in errors
