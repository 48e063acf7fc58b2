"""What a map's tags, features and edits become in `Streets`, from every kind of source."""

import io
import json
import re
from dataclasses import replace
from itertools import pairwise
from urllib.parse import unquote_plus
from xml.sax.saxutils import quoteattr

import networkx as nx
import numpy as np
import osmium
import pytest

from ssrp_core import InputError, Roster, load_streets
from ssrp_core.base.files import Upload
from ssrp_core.io.maps.area import Area, area_for
from ssrp_core.model.roster import School, Student
from ssrp_core.streets.from_graph import streets_from_graph
from ssrp_core.streets.network import Streets
from ssrp_core.streets.turn_bans import restrictions_of
from tests.mock_server import mock_server
from tests.town import GRID, add_street, at, roster_of, student

pytestmark = pytest.mark.usefixtures("no_waits")
ROSTER = roster_of([student(1, 1, 1)])


def node(ref, x, y, **tags):
    lat, lon = np.round(at(x, y), 7).tolist()
    return {"type": "node", "id": ref, "lat": lat, "lon": lon, "tags": tags}


def way(ref, nodes, **tags):
    return {"type": "way", "id": ref, "nodes": nodes, "tags": tags}


def relation(ref, members, **tags):
    members = [{"type": kind, "ref": member, "role": role} for kind, member, role in members]
    return {"type": "relation", "id": ref, "members": members, "tags": tags}


STREET = {"highway": "residential"}
TOWN = [
    *(node(1, 0, 0), node(2, 1, 0, barrier="gate", note="x"), node(3, 2, 0), node(4, 2, 2)),
    *(node(5, 0, 2), node(6, 2, 1, highway="crossing"), node(7, 3, 0), node(8, 1, 2, name="x")),
    *(node(11, 4, 4), node(12, 5, 4, barrier="gate"), node(13, 5, 5), node(14, 6, 6)),
    *(node(15, 7, 6), node(16, 7, 7), node(17, 8, 8, entrance="main")),
    node(18, 9, 9, entrance="yes"),
    way(1, [1, 2, 3], **STREET, **{"name": "Низ, 1=1%", "name:en": "Low", "tiger:cfcc": "A41"}),
    way(2, [3, 6, 4], **STREET, oneway="-1", **{"sidewalk:left": "no"}),
    way(3, [4, 8, 5, 1], **STREET),
    way(4, [3, 7, 99], highway="service", service="driveway", access="private"),
    way(5, [11, 12, 13, 11], amenity="school"),
    way(6, [14, 15, 16]),
    way(7, [16, 14], barrier="fence"),
    way(8, [11, 14], railway="rail"),
    way(9, [11, 15], railway="rail", tunnel="yes"),
    way(10, [11, 16], railway="tram"),
    way(11, [13, 14], waterway="river"),
    way(12, [13, 15], waterway="canal", tunnel="culvert"),
    relation(1, [("way", 6, "outer"), ("way", 7, "outer")], type="multipolygon", amenity="school"),
    relation(
        2,
        [("way", 3, "from"), ("way", 1, "via"), ("way", 4, "to")],
        type="restriction",
        restriction="no_straight_on",
    ),
]


def as_xml(elements):
    def attributes(item):
        plain = (pair for pair in item.items() if isinstance(pair[1], str | int | float))
        return " ".join(f"{key}={quoteattr(str(value))}" for key, value in plain)

    text = ""
    for each in elements:
        text += f"<{each['type']} {attributes({**each, 'type': None})}>"
        text += "".join(f'<nd ref="{ref}"/>' for ref in each.get("nodes", ()))
        text += "".join(f"<member {attributes(member)}/>" for member in each.get("members", ()))
        text += "".join(f"<tag {attributes({'k': k, 'v': v})}/>" for k, v in each["tags"].items())
        text += f"</{each['type']}>"
    return f'<osm version="0.6">{text}</osm>'


def as_json(elements):
    return json.dumps({"elements": elements})


def read(elements, form=as_xml, around=ROSTER):
    return load_streets(Upload("map", form(elements).encode()), around=around)


def read_pbf(elements, folder):
    with osmium.SimpleWriter(folder / "map.osm.pbf") as writer:
        for item in osmium.FileProcessor(osmium.io.FileBuffer(as_xml(elements).encode(), "osm")):
            writer.add(item)
    return load_streets(folder / "map.osm.pbf", around=ROSTER)


def way_tags(streets):
    return [streets.tag_sets[index] for index in streets.way_tags]


def test_tags_are_kept_in_the_direction_of_their_way():
    streets = read(TOWN)
    assert way_tags(streets)[0] == STREET
    assert (streets.name[0], streets.name_en[0], streets.source) == ("Низ, 1=1%", "Low", "osm")
    north = way_tags(streets).index({**STREET, "oneway": "-1", "sidewalk:left": "no"})
    assert streets.node_lat_lon[streets.tail[north]] == pytest.approx(at(2, 0))
    assert streets.backward[north] and not streets.forward[north]
    assert streets.tag_sets[streets.node_tags[streets.head[north]]] == {"highway": "crossing"}
    assert streets.junction.sum() == 4 and len(streets.junction) == 8


def test_a_private_driveway_is_kept_but_closed():
    streets = read(TOWN)
    assert way_tags(streets)[-1]["service"] == "driveway"
    assert not (streets.forward | streets.backward | streets.walkable)[-1]


def test_a_gate_is_marked_off_and_a_turn_ban_runs_through_it():
    streets = read(TOWN)
    assert streets.length_m[:4] == pytest.approx([197, 3, 3, 197], abs=0.05)
    assert streets.lines.length.to_numpy() == pytest.approx(streets.length_m, abs=0.001)
    assert streets.tag_sets[streets.node_tags[streets.head[1]]] == {"barrier": "gate"}
    ends = np.column_stack([streets.tail, streets.head]).ravel()
    assert len(streets.banned) == 6
    assert all(ends[link ^ 1] == ends[following] for link, following in pairwise(streets.banned))


@pytest.mark.parametrize(("apart_m", "lengths_m"), [(5, [5]), (20, [3, 14, 3])])
def test_two_gates_near_each_other(apart_m, lengths_m):
    gates = [node(1, 0, 0, barrier="gate"), node(2, apart_m / 200, 0, maxheight="3")]
    streets = read([*gates, way(1, [1, 2], **STREET)])
    assert streets.length_m == pytest.approx(lengths_m, abs=0.05)


def test_features():
    streets = Streets.from_bytes(read(TOWN).to_bytes())
    counts = {"railway": 1, "river": 1, "school": 2, "fence": 1, "entrance": 2}
    assert {kind: len(streets.features(kind)) for kind in counts} == counts
    assert [s.area for s in streets.features("school")] == pytest.approx([20_000] * 2, rel=0.01)


def test_streets_saved_without_tags_open_whole():
    with np.load(io.BytesIO(GRID.to_bytes())) as arrays:
        older = {name: arrays[name] for name in arrays.files[: arrays.files.index("tag_text")]}
    np.savez(saved := io.BytesIO(), **older)
    streets = replace(Streets.from_bytes(saved.getvalue()))
    assert streets.source == "" and streets.junction.all() and not len(streets.features("river"))
    assert way_tags(streets) == [{}] * len(GRID.tail)


@pytest.mark.parametrize(
    "damage", [{"way_tags": GRID.way_tags + 9}, {"feature_kind": np.array(["river"])}]
)
def test_tags_or_features_that_do_not_fit_are_refused(damage):
    with pytest.raises(ValueError, match="do not fit"):
        Streets.from_bytes(replace(GRID, **damage).to_bytes())


def test_a_graph_is_read_in_the_direction_of_its_segments():
    graph = nx.MultiDiGraph()
    sided = {"sidewalk": "left", "maxspeed:forward": "30", "lanes": "['2', '4']", "highway": None}
    add_street(graph, (0, 0), (1, 0), one_way=True, reversed="True", **sided)
    add_street(graph, (1, 0), (0, 0), one_way=True, reversed="False", **sided)
    add_street(graph, (1, 0), (2, 0), one_way=True, oneway=False)
    graph.nodes[2, 0]["highway"] = "turning_circle"
    streets = streets_from_graph(graph)
    mirrored = {"sidewalk": "right", "maxspeed:backward": "30", "lanes": ["2", "4"]}
    assert way_tags(streets) == [
        {**mirrored, "highway": "road", "oneway": "no"},
        {**STREET, "oneway": "yes"},
    ]
    assert streets.tag_sets[streets.node_tags[2]] == {"highway": "turning_circle"}
    assert streets.source == "graphml" and streets.junction.all()


@pytest.mark.parametrize("seed", range(3))
def test_every_form_in_any_order_gives_the_same_streets(seed, tmp_path):
    mixed = [TOWN[n] for n in np.random.default_rng(seed).permutation(len(TOWN))]
    each = read(mixed), read(mixed, as_json), read_pbf(mixed, tmp_path)
    assert {streets.digest for streets in each} == {read(TOWN).digest}


def test_an_editors_new_street_is_read(tmp_path):
    edited = [way(-1, [5, -2], **STREET, name="New Road"), *TOWN, node(-2, 0, 3, barrier="gate")]
    assert "New Road" in read(edited).name
    assert read_pbf(edited, tmp_path).digest == read(edited).digest


@pytest.mark.parametrize("mark", [{"action": "delete"}, {"visible": "false"}])
def test_what_an_editor_deleted_is_gone(mark):
    gone = [each for each in TOWN if (each["type"], each["id"]) in (("way", 2), ("relation", 2))]
    rest = [each for each in TOWN if each not in gone]
    assert read([*rest, *(each | mark for each in gone)]).digest == read(rest).digest


def test_of_two_versions_the_later_counts():
    changed = [way(1, [1, 2, 3], highway="primary"), node(2, 1, 0)]
    streets = read([*TOWN, *(each | {"action": "modify"} for each in changed)])
    assert streets.road_class[0] == "primary" and streets.length_m[0] == pytest.approx(400, abs=1)


@pytest.mark.parametrize(
    "text", ['<!DOCTYPE osm [<!ENTITY a "b">]><osm/>', "<osmChange/>", '{"elements": [1]}']
)
def test_a_file_that_only_looks_like_a_map_is_refused(text):
    with pytest.raises(InputError, match="damaged"):
        load_streets(Upload("map", text.encode()))


def download(elements, monkeypatch, form=as_json, around=ROSTER, script=()):
    """The streets, and the box that each request named."""
    with mock_server(lambda *_: form(elements)) as mock:
        monkeypatch.setenv("SSRP_OVERPASS_URL", mock.url)
        mock.script = list(script)
        streets = load_streets(around=around)
    boxes = []
    for _, _, body in mock.requests:
        (corners,) = set(re.findall(r"poly:'(.*?)'", unquote_plus(body)))
        lat, lon = np.array(corners.split(), float).reshape(-1, 2).T
        boxes.append(Area(lon.min(), lat.min(), lon.max(), lat.max()))
    return streets, boxes


@pytest.mark.parametrize("form", [as_json, as_xml])
def test_a_download_equals_an_extract_and_sends_only_the_box(form, monkeypatch):
    streets, boxes = download(TOWN, monkeypatch, form, script=[form(TOWN)[:500]])
    assert streets.digest == read(TOWN).digest and len(streets.banned)
    assert boxes == [area_for(ROSTER)] * 2


def test_a_large_area_comes_in_tiles_that_cover_it():
    tiles = Area(10.0, 50.0, 10.8, 50.5).tiles()
    assert len(tiles) == 4 and tiles[-1] == Area(10.4, 50.4, 10.8, 50.5)


@pytest.mark.parametrize("school_lon", [179.998, -179.998])
def test_a_town_across_longitude_180(school_lon, monkeypatch):
    home = Student(id="1", lat=-16.8, lon=-school_lon, school="Elm")
    roster = Roster((home,), (School("Elm", -16.8, school_lon),))
    lons = 179.998, 179.99999, -179.999, -179.998
    town = [node(n, 0, 0, barrier="gate") | {"lat": -16.8, "lon": x} for n, x in enumerate(lons)]
    town += [way(n, [n, n + 1], **STREET) for n in range(3)]
    streets, boxes = download(town, monkeypatch, around=roster)
    assert streets.digest == read(town, around=roster).digest
    assert [(box.west, box.east) for box in boxes] == [(179.96, 180), (-180, -179.96)]
    assert streets.lines.length.sum() == pytest.approx(426, abs=1)
    assert np.abs(streets.shape_xy).max() < 300 and np.abs(streets.node_lat_lon).max() <= 180
    assert streets.covers((-16.8, -179.99)) and streets.covers((-16.8, 179.99))
    assert not streets.covers((-16.8, 0))


@pytest.mark.parametrize(
    ("tags", "binds"),
    [
        *(
            ({f"restriction:{kind}": "no_left_turn"}, True)
            for kind in ("school_bus", "bus", "psv", "motor_vehicle", "vehicle")
        ),
        ({"restriction:motorcar": "no_left_turn"}, False),
        ({"type": "restriction:psv", "restriction": "no_entry"}, True),
        ({"type": "restriction:hgv", "restriction": "no_left_turn"}, False),
        ({"type": "restriction:hgv", "restriction:bus": "no_left_turn"}, True),
        ({"restriction": "no_left_turn", "except": "bicycle; school_bus"}, False),
        ({"restriction": "no_left_turn", "except": "bicycle;minibus"}, True),
        ({"restriction:school_bus": "no_left_turn", "except": "psv"}, True),
        ({"restriction:motor_vehicle": "no_left_turn", "except": "psv"}, False),
        ({"restriction": "no_left_turn", "restriction:bus": "none"}, False),
        ({"restriction": "no_left_turn", "restriction:bus:conditional": "none @ (Su)"}, True),
        ({"restriction:psv:conditional": "none @ (Su); no_left_turn @ (07:00-09:00)"}, True),
        ({"restriction": "no_right_turn_on_red"}, False),
    ],
)
def test_which_turn_restrictions_bind_a_school_bus(tags, binds):
    members = [("w", "from", 1), ("n", "via", 2), ("w", "to", 3)]
    assert bool(list(restrictions_of({"type": "restriction"} | tags, members))) == binds
