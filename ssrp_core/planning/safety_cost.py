"""Who has a bus, or a stop of their own, only for safety, and what that costs."""

from itertools import pairwise

import numpy as np

from ssrp_core.base.units import MILE_M
from ssrp_core.model.evidence import SafetyCost
from ssrp_core.model.plan import Plan
from ssrp_core.planning.ground import Ground


def safety_cost(plan: Plan, ground: Ground) -> SafetyCost:
    """The cost is what each run would save by skipping the stops that serve only those students."""
    settings, layout, drives, walks = (
        plan.settings,
        ground.layout,
        ground.drives,
        ground.walks.heedless,
    )
    riders = [student for student in plan.by_mode("bus") if not student.door]
    zone_m = settings.walk_zone_m
    bused = {
        s.id
        for s in riders
        if zone_m is not None and walks.to_school_m(layout.homes[s.id]) <= zone_m
    }
    doors = {
        key for route in plan.routes for stop in route.stops if stop.door for key in stop.students
    }
    at_home = [
        s
        for s in riders
        if s.id in doors - bused and len(s.walk_path) <= 1 and s.walk_limit_m(settings)
    ]
    homes, corners = [layout.homes[s.id] for s in at_home], layout.corners & ground.drives.reachable
    doors = set()
    for student, home in zip(at_home, homes, strict=True):
        limit_m, safe = student.walk_limit_m(settings) - home.setback_m, ground.walks_of([student])
        if limit_m > 0 and len(walks.near([home], corners, limit_m)[0][0]):
            found = safe.near([home], corners & ground.stopping.for_walkers(safe), limit_m)[0][0]
            doors |= set() if len(found) else {student.id}

    def drive_m(sites: list[int]) -> float:
        ends = [
            *([] if ground.depot is None or not sites else [ground.depot]),
            *settings.inward(sites),
            ground.school,
        ]
        return float(np.sum([drives.leg(*leg).length_m for leg in pairwise(settings.inward(ends))]))

    saved_m = dollars = 0.0
    for route in plan.routes:
        stays = [
            not stop.students or not set(stop.students) <= bused | doors for stop in route.stops
        ]
        sites = [
            drives.site_facing(layout.vertex_at((s.lat, s.lon)), s.heading) for s in route.stops
        ]
        if not all(stays) and min(sites) >= 0:
            saved_m += max(0.0, route.distance_m - drive_m(np.array(sites)[stays].tolist()))
            dollars += 0 if any(stays) else plan.bus_of(route).cost
    dollars += settings.cost_per_mile * saved_m / MILE_M
    return SafetyCost(
        bused=len(bused), doors=len(doors), distance_m=round(saved_m, 3), dollars=round(dollars, 4)
    )
