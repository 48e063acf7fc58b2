"""Change one thing in a true plan file, and see the check reject it."""

import json
import random
from copy import deepcopy
from dataclasses import replace
from functools import cache, reduce
from operator import getitem

import pytest

from ssrp_core import InputError, read_plan
from ssrp_core.base.files import Upload
from ssrp_core.io.plan_file import plan_bytes
from ssrp_core.studies.editing import Editor
from tests.town import GRID, at, faults, plan_of, roster_of, scattered, student

STUDENTS = [*scattered(3, 22), student("stray", 90, 0), student("chair", 5, 2.2, wheelchair=True)]
TYPES = [
    {"name": "Big", "seats": 12, "cost": 200},
    {"name": "Lift", "seats": 5, "cost": 90, "wheelchairs": 1},
]
EVERYWHERE = "POLYGON ((-80 39, -70 39, -75 45, -80 39))"
SETTINGS = {
    "plain": {"capacity": 12},
    "paper": {"capacity": 12, "preset": "paper"},
    "taxis": {"capacity": 9, "alternate_cost_per_mile": 25.0, "walk_zone_m": 700.0},
    "depot": {"bus_types": TYPES, "depot": "{},{}".format(*at(7, 3.5))},
    "edited": {"capacity": 8, "max_walk_m": 300.0},
}
# With another of these a plan is as true as before: they record how it was made, or are names.
FREE = {"evidence", "format_version", "row", "units", "notes", "breaches", "reason"}
# A change of these settings must show in the figures. Most others only loosen a limit.
PRICED = {"speed_m_s", "traffic_factor", "dwell_stop_s", "dwell_student_s", "cost_per_mile"}


@cache
def true_file(kind):
    plan = plan_of(STUDENTS, **SETTINGS[kind])
    if kind == "edited":
        editor = Editor(plan, GRID)
        editor.remove_stop("Bus 1", 0)
        editor.give_stop("Bus 2", 0, "Bus 3")
        plan = editor.plan()
        assert plan.breaches
    return json.loads(plan_bytes(plan))


def leaves(value, path=()):
    if not isinstance(value, dict | list):
        yield path, value
        return
    for key, part in value.items() if isinstance(value, dict) else enumerate(value):
        yield from leaves(part, (*path, key))


def must_be_true(path, value):
    if path[0] == "settings":
        return path[1] in PRICED
    if path[::2] == ("findings", "breach"):  # its sentence still stands among the breaches
        return False
    names = path[0] == "routes" and path[-1] in ("name", "id")
    return path == ("evidence", "seat_bound") or not (value is None or names or FREE & set(path))


def changed(path, value, draw):
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value + draw.choice([-1, 1, 7])
    if isinstance(value, str):
        return draw.choice([key for key in ("3", "7", "nobody", "walk", "bus") if key != value])
    if {"lat", "lon", "path", "walk_path"} & set(path):
        return value + draw.choice([1e-4, -3e-3, 0.5])
    return value + draw.choice([0.3, 2.0, 45.0])


def found_in(document):
    try:
        plan = read_plan(Upload("plan.json", json.dumps(document).encode()))
    except InputError as error:
        return [str(error)]
    return faults(plan, GRID, STUDENTS, school=roster_of([]).schools[0])


@pytest.mark.parametrize("kind", SETTINGS)
def test_every_change_of_a_figure_place_flag_or_id_is_rejected(kind):
    document, draw = true_file(kind), random.Random(kind)
    assert found_in(document) == []
    by_key = {}
    for path, value in leaves(document):
        if must_be_true(path, value):
            key = tuple(part for part in path[:-1] if isinstance(part, str)), path[-1]
            by_key.setdefault(key, []).append((path, value))
    picked = [draw.choice(alike) for alike in by_key.values() for _ in range(2)]
    assert len(picked) > 80
    passed = []
    for path, value in picked:
        copy = deepcopy(document)
        reduce(getitem, path[:-1], copy)[path[-1]] = new = changed(path, value, draw)
        if not found_in(copy):
            passed.append((path, value, new))
    assert passed == []


def test_a_breach_cannot_be_struck_from_the_file():
    document = true_file("edited")
    assert found_in(document | {"breaches": []}) == document["breaches"]


def test_a_breach_that_is_given_in_words_alone_is_owned_up_to():
    document = true_file("edited")
    notes = [found for found in document["findings"] if not found["breach"]]
    assert notes != document["findings"] and found_in(document | {"findings": notes}) == []


@pytest.mark.parametrize(
    ("setting", "fault"),
    [
        ({"capacity": 5}, "on 5 seats"),
        ({"max_ride_s": 60}, "over the ride limit"),
        ({"max_walk_m": 1}, "walks further"),
        ({"max_buses": 1}, "more than the fleet"),
        ({"wheelchair_places": 0}, "1 wheelchair, with 0 places"),
        ({"traffic_side": "left"}, "across the street"),
        ({"approved_stops": "only"}, "where no stop may be"),
        ({"walk_zone_m": 1500}, "inside the walk zone"),
        *(
            (
                {"rules": [{"kind": kind, "wkt": "POLYGON ((-80 39, -70 39, -75 45, -80 39))"}]},
                fault,
            )
            for kind, fault in (("no_stop", "may not stop"), ("no_drive", "drives"))
        ),
    ],
)
def test_a_plan_is_held_to_its_own_settings(setting, fault):
    plan = read_plan(Upload("plan.json", json.dumps(true_file("plain")).encode()))
    assert fault in " ".join(faults(replace(plan, settings=replace(plan.settings, **setting))))
