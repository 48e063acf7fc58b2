"""Findings on a finished fleet: who is not carried, and who travels differently from before."""

from dataclasses import replace

from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.fleet import Fleet
from ssrp_core.model.plan import PlannedStudent

_NEW_TIME_S = 60.0
Travel = dict[tuple[str, str, str], tuple[object, str, float]]  # a stop or mode, a bus and a time


def with_shortfalls(fleet: Fleet, needed: int | None) -> Fleet:
    """`needed` is the buses that the search found enough for everyone."""

    def told(student: PlannedStudent) -> PlannedStudent:
        """A school's plan has no limit on buses, and so cannot know why there was no place."""
        if student.why is None or student.why.code != "no_seat":
            return student
        return replace(student, why=replace(student.why, code="fleet_full"))

    plans = (replace(plan, students=tuple(map(told, plan.students))) for plan in fleet.plans)
    fleet = replace(fleet, plans=tuple(plans))
    return replace(fleet, findings=(*_shortfalls(fleet, needed), *fleet.findings))


def _shortfalls(fleet: Fleet, needed: int | None) -> list[Finding]:
    students = [(plan, student) for plan in fleet.plans for student in plan.students]
    left = {(p.school.name, s.id) for p, s in students if s.why and s.why.code == "fleet_full"}
    brought, stuck = (
        {(p.school.name, s.id) for p, s in students if p.direction == half and s.mode in modes}
        for half, modes in (("morning", ("bus", "alternate")), ("afternoon", ("unserved",)))
    )
    one_way = sorted(key for _, key in brought & stuck)
    return [
        *[finding("no_way_home", students=one_way)] * bool(one_way),
        *[finding("too_few_buses", left=len(left), buses=len(fleet.buses), needed=needed)]
        * bool(left),
    ]


def changes_from(old: Fleet, new: Fleet) -> list[Finding]:
    """Of the students who are in both under the same id, in either half of the day."""
    was, now = _travel(old), _travel(new)
    changed: dict[str, set[tuple[str, str]]] = {"stop": set(), "bus": set(), "time": set()}
    for key in was.keys() & now.keys():
        (stop, bus, time_s), (new_stop, new_bus, new_time_s) = was[key], now[key]
        differs = stop != new_stop, bus != new_bus, abs(time_s - new_time_s) >= _NEW_TIME_S
        for students, differ in zip(changed.values(), differs, strict=True):
            students.update([key[:2]] * differ)
    told = sorted(key for _, key in changed["stop"] | changed["bus"])
    return [finding("fleet_kept_close", students=told, **{k: len(v) for k, v in changed.items()})]


def _travel(fleet: Fleet) -> Travel:
    found: Travel = {
        (plan.school.name, s.id, plan.direction): ((s.mode, s.alternate), "", 0.0)
        for plan in fleet.plans
        for s in plan.students
    }
    for bus, job in fleet.jobs():
        plan, route = fleet.plan_of(job.key), fleet.route_of(job.key)
        for stop in route.stops:
            travel = (round(stop.lat, 5), round(stop.lon, 5)), bus.name, plan.at_stop_s(route, stop)
            found |= {(job.school, key, job.direction): travel for key in stop.students}
    return found
