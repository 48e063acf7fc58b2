"""From a `Plan` back to tours, so that a search can go on from it."""

import numpy as np

from ssrp_core.model import Plan
from ssrp_core.solver.problem import Solution, Visit, riders_of
from ssrp_core.streets.school_map import SchoolMap
from ssrp_core.translate.to_problem import Posed


def solution_of(plan: Plan, roads: SchoolMap, posed: Posed) -> Solution | None:
    """The plan's tours, or None if they break a limit of this problem."""
    problem = posed.problem
    rider_of = {s.id: rider for rider, household in enumerate(posed.households) for s in household}
    tours = []
    for route in plan.routes:
        sites = roads.locate(np.array([(stop.lat, stop.lon) for stop in route.stops]))[0].tolist()
        visits = []
        for site, stop in zip(sites, route.stops, strict=True):
            if not rider_of.keys() >= set(stop.students):
                return None
            riders = tuple(sorted({rider_of[key] for key in stop.students}))
            if not all(site in problem.reach.row(rider)[0] for rider in riders):
                return None
            visits.append(Visit(site, riders))
        tours.append(tour := tuple(visits))
        if (
            problem.load(riders_of(tour)) > problem.capacity
            or problem.measure(tour)[1] > problem.max_ride_s
        ):
            return None
    aboard = [rider for tour in tours for rider in riders_of(tour)]
    too_many = problem.max_buses is not None and len(tours) > problem.max_buses
    return None if too_many or len(aboard) > len(set(aboard)) else tuple(tours)
