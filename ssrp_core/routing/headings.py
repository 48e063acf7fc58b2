"""Which way a bus faces at each stop of a route whose order is fixed."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ssrp_core.base.arrays import Ints, offsets
from ssrp_core.routing.problem import Travel


class _DriveToSchool(NamedTuple):
    metres: float
    seconds: float
    sites: tuple[int, ...]


def best_headings(
    travel: Travel, choices: Sequence[Ints], school: int, depot: int | None, allowed_s: float
) -> list[int]:
    """One site of each stop's choices: the shortest drive within the time, or else the quickest."""
    if all(len(sites) == 1 for sites in choices):
        return [int(sites[0]) for sites in choices]
    sites = np.concatenate([*choices, [school]])
    start = offsets([*map(len, choices), 1]).tolist()
    metres, seconds = (m.tolist() for m in travel.between(sites, sites))
    ways = [_DriveToSchool(0.0, 0.0, (len(sites) - 1,))]
    for stop in reversed(range(len(choices))):
        onward, ways = ways, []
        for site in range(start[stop], start[stop + 1]):
            ways += _unbeaten(
                _DriveToSchool(m + metres[site][rest[0]], s + seconds[site][rest[0]], (site, *rest))
                for m, s, rest in onward
            )
    if depot is not None:
        from_depot_m = travel.between(np.array([depot]), choices[0])[0][0].tolist()
        ways = [way._replace(metres=way.metres + from_depot_m[way.sites[0]]) for way in ways]
    in_time = [way for way in ways if way.seconds <= allowed_s + 1e-6]
    best = min(in_time) if in_time else min(ways, key=lambda way: way.seconds)
    return [int(sites[index]) for index in best.sites[:-1]]


def _unbeaten(ways: Iterable[_DriveToSchool]) -> list[_DriveToSchool]:
    """Those that no other is both as short and as quick as."""
    kept: list[_DriveToSchool] = []
    for way in sorted(ways):
        if not kept or way.seconds < kept[-1].seconds:
            kept.append(way)
    return kept
