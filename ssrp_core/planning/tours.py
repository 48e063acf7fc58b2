"""From a `Plan` back to tours, so that a search can go on from it."""

from ssrp_core.model import Plan
from ssrp_core.planning.pose import Posed
from ssrp_core.routing.problem import Solution, Visit, riders_of
from ssrp_core.streets.school_map import SchoolMap


def solution_of(plan: Plan, roads: SchoolMap, posed: Posed) -> Solution | None:
    """The plan's tours, or None if they break a limit of this problem."""
    problem = posed.problem
    rider_of = {s.id: rider for rider, household in enumerate(posed.households) for s in household}
    tours = []
    for route in plan.routes:
        sites = roads.sites_of(route)
        visits = []
        for site, stop in zip(sites, route.stops, strict=True):
            if not rider_of.keys() >= set(stop.students):
                return None
            riders = tuple(sorted({rider_of[key] for key in stop.students}))
            if not all(site in problem.reach.row(rider)[0] for rider in riders):
                return None
            visits.append(Visit(site, riders))
        tours.append(tuple(visits))
    aboard = [rider for tour in tours for rider in riders_of(tour)]
    valid = len(aboard) == len(set(aboard)) and problem.allows(tuple(tours))
    return tuple(tours) if valid else None
