import numpy as np
import pytest

from ssrp_core import plan_school, read_roster
from tests.io.forms import FORMS, essentials, random_records, write
from tests.town import GRID, quick


@pytest.mark.parametrize("seed", range(65))
def test_random_rosters_in_random_forms_read_back_equal(seed, tmp_path):
    records = random_records(seed, count=int(np.random.default_rng(seed).integers(3, 30)))
    (school,), students = essentials(
        read_roster(write(records, FORMS[seed % len(FORMS)], tmp_path, seed))
    )
    assert (school.name, school.lat, school.lon) == ("École Elm", 40, -75)
    assert [
        (s.id, s.name, s.lat, s.lon, s.max_walk_m, s.door, s.columns, s.problem) for s in students
    ] == [
        (r["id"], r["name"], r["lat"], r["lon"], r["walk"], r["door"], {"Grade": r["grade"]}, None)
        for r in records
    ]


def test_one_roster_in_every_form_gives_one_plan(tmp_path_factory):
    plans = set()
    for seed, form in enumerate(FORMS):
        roster = read_roster(
            write(random_records(1, 25), form, tmp_path_factory.mktemp("form"), seed)
        )
        plan = plan_school(roster, GRID, quick(capacity=10))
        plans.add((round(plan.cost.total, 6), tuple(route.stops for route in plan.routes)))
    assert len(plans) == 1
