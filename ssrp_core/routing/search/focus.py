"""Which sites a search may use, where there are too many for dense tables."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from ssrp_core.base.arrays import Floats, Ints
from ssrp_core.routing.problem import Problem, Reach

_ON_THE_WAY = 0.2  # of the median detour: below this, one is about as good as another


def focused(
    problem: Problem, routes: Sequence[Ints], keep: Ints, most_sites: int, random: Generator
) -> Reach:
    """The sites in use, those to `keep`, each rider's nearest, and then a sample."""
    reach = problem.reach
    if np.count_nonzero(np.bincount(reach.site)) <= most_sites:
        return reach
    doors = reach.site[problem.door[reach.riders()]]
    needed = np.unique(np.concatenate([reach.site[reach.start[:-1]], doors, keep, *routes]))
    kept = sampled(problem, routes, needed, max(most_sites, len(needed)), random)
    return reach.where(np.isin(reach.site, kept, kind="table"))


def sampled(
    problem: Problem, routes: Sequence[Ints], needed: Ints, count: int, random: Generator
) -> Ints:
    """So many sites: those `needed`, then some that many can walk to and the routes nearly pass."""
    riders = np.bincount(problem.reach.site)
    sites = np.flatnonzero(riders)
    merit = np.sqrt(riders[sites]) * random.random(len(sites))
    if routes and len(sites) > count:
        detour_m = _detours_m(problem, routes, sites)
        merit /= detour_m + _ON_THE_WAY * np.median(detour_m) + 1
    merit[np.isin(sites, needed)] = np.inf
    return sites[np.argsort(-merit, kind="stable")[:count]]


def _detours_m(problem: Problem, routes: Sequence[Ints], sites: Ints) -> Floats:
    """The least that calling at each site would add to a route."""
    stops = np.concatenate(routes)
    following = np.concatenate([np.append(route[1:], problem.school) for route in routes])
    going = problem.travel.between(stops, np.append(sites, following))[0]
    coming = problem.travel.between(sites, np.append(following, [route[0] for route in routes]))[0]
    coming[:, : len(stops)] += going[:, : len(sites)].T - going[:, len(sites) :].diagonal()
    return np.asarray(np.maximum(coming.min(axis=1), 0))
