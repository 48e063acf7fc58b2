"""A fleet put together without the fleet's planner: one bus, and two schools of one run each."""

from dataclasses import replace
from functools import cache

from ssrp_core import Roster, plan_school
from ssrp_core.base.units import MILE_M, clock_s
from ssrp_core.model.fleet import Bus, Fleet, FleetCost, Job, Peak, Yard
from ssrp_core.model.plan import DepotLeg
from ssrp_core.model.roster import School
from ssrp_core.planning.ground import Ground
from tests.town import GRID, at, quick, student

YARD = Yard(name="Barn", lat=at(7, 0)[0], lon=at(7, 0)[1])
STUDENTS = (
    student("a", 1.5, 6.1, door=True),
    student("b", 3, 5.2, wheelchair=True),
    student("c", 2.5, 1.1, school="Oak", door=True),
    student("d", 4, 2.2, school="Oak"),
)


def district():
    elm = School("Elm", *at(0, 0), "07:30", "14:00")
    return Roster(STUDENTS, (elm, School("Oak", *at(7, 7), "08:30", "15:00")))


def empty_drive(plan, far, *, into):
    """Between a far place and the start or the end of a plan's only run."""
    route, settings = plan.routes[0], replace(plan.settings, depot="{:.7f},{:.7f}".format(*far))
    ground = Ground.of(Roster(plan.students, (plan.school,)), GRID, settings)
    drives, near = ground.drives, ground.school
    if into == (plan.direction == "morning"):
        stop = route.stops[0 if into else -1]
        near = drives.site_facing(ground.layout.vertex_at((stop.lat, stop.lon)), stop.heading)
    tail, head = (ground.depot, near) if into else (near, ground.depot)
    leg = drives.leg(tail, head)
    path, stretches = ground.layout.trace(drives.vertex[tail], leg.pieces)
    return DepotLeg(
        distance_m=leg.length_m,
        time_s=leg.time_s,
        path=tuple(path),
        stretches=tuple(stretches),
        turn_rounds=tuple((stretches[i][0], dead_end) for i, dead_end in leg.turn_rounds),
    )


def priced(fleet):
    mileage, buses = fleet.distance_m / MILE_M, sum(bus.cost for bus in fleet.buses)
    cost = FleetCost(total=buses + mileage, buses=buses, mileage=mileage, alternate=0)
    return replace(fleet, cost=cost)


@cache
def hand_fleet(yard=None, **given):
    settings, plans, jobs = quick(iterations=50, **given), [], []
    for direction in ("morning", "afternoon"):
        half = replace(settings, direction=direction)
        two = elm, oak = [plan_school(district(), GRID, half, school=s) for s in ("Elm", "Oak")]
        if direction == "morning":
            between = empty_drive(oak, elm.routes[0].path[-1], into=True)
        else:
            between = empty_drive(elm, oak.routes[0].path[0], into=False)
        out, back = (
            yard and empty_drive(plan, (yard.lat, yard.lon), into=plan is elm) for plan in two
        )
        for plan, before, after in ((elm, out, None), (oak, between, back)):
            (route,), morning = plan.routes, direction == "morning"
            there_s = clock_s(plan.bell) - 600.0 if morning else clock_s(plan.end_bell) + 600.0
            start_s = there_s - route.ride_s * morning
            times = {"start_s": start_s, "end_s": start_s + route.ride_s}
            names = {"school": plan.school.name, "direction": direction, "route": route.name}
            jobs.append(Job(**names, **times, before=before, after=after))
            plans.append(replace(plan, routes=(replace(route, at_school_s=there_s),)))
    kind = {"bus_type": "Bus", "seats": 72, "wheelchairs": 2, "cost": 200.0, "yard": yard}
    bus = Bus(name="B1", **kind, runs=tuple(jobs))
    peak = Peak(buses=1, direction="morning", bell_s=27000.0, schools=(("Elm", 1),))
    if yard:
        settings = replace(settings, depot=f"{yard.lat},{yard.lon}")
    return priced(Fleet(settings=settings, cost=None, plans=tuple(plans), buses=(bus,), peak=peak))
