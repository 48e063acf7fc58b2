from dataclasses import replace
from functools import cache

import pytest

from ssrp_core import VerificationError
from ssrp_core.check.verify import verify
from ssrp_core.streets.school_map import SchoolMap
from tests.town import GRID, plan_of, scattered

STUDENTS = scattered(3, 20)


@cache
def good_plan():
    return plan_of(STUDENTS, capacity=12)


def with_settings(**changes):
    return lambda plan: replace(plan, settings=replace(plan.settings, **changes))


def with_route(change):
    return lambda plan: replace(plan, routes=(change(plan.routes[0]), *plan.routes[1:]))


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        (lambda p: replace(p, students=p.students[1:]), "once each"),
        (lambda p: replace(p, routes=p.routes[1:]), "boards 0 times"),
        (lambda p: replace(p, routes=p.routes * 2), "boards 2 times"),
        (lambda p: replace(p, cost=replace(p.cost, total=1.0)), "cost is misstated"),
        (lambda p: replace(p, students=tuple(replace(s, walk_m=1) for s in p.students)), "walk"),
        (with_settings(capacity=5), "on 5 seats"),
        (with_settings(max_ride_s=60), "over the ride limit"),
        (with_settings(max_walk_m=1), "walks further"),
        (with_settings(max_buses=1), "more than the fleet"),
        (with_route(lambda r: replace(r, distance_m=r.distance_m - 1)), "distance or time"),
        (with_route(lambda r: replace(r, stops=r.stops[::-1])), "misstated"),
        (
            with_route(lambda r: replace(r, stops=tuple(replace(s, lat=41.0) for s in r.stops))),
            "off the",
        ),
    ],
)
def test_each_kind_of_fault_is_caught(damage, fault):
    plan = good_plan()
    roads = SchoolMap(GRID, plan.school, STUDENTS, plan.settings)
    verify(plan, STUDENTS, roads)
    with pytest.raises(VerificationError, match=fault):
        verify(damage(plan), STUDENTS, roads)
