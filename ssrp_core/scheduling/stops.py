"""Riders, and the stops that they form: each is on one run in each half of the day, or on none."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ssrp_core.base.arrays import Floats, Ints, offsets
from ssrp_core.scheduling.problem import District, SchoolProblem

_SPARE_STOPS = 8
_PIECES_OF_A_BUS = 4  # a fuller stop is cut up, so that buses can share it


class Riders(NamedTuple):
    """By rider, numbered school after school."""

    start: Ints  # by school
    seats: Ints
    chairs: Ints
    boarding_s: Floats
    reach_start: Ints
    reach_place: Ints
    reach_cost: Floats
    skip_price: Floats  # by half and rider; 0 in a half in which they do not ride


class Stops(NamedTuple):
    """By stop. One with no seats is free for use."""

    start: Ints  # by school
    school: Ints
    place: Ints
    seats: Ints
    chairs: Ints
    boarding_s: Floats
    of_rider: Ints
    walk_cost: Floats  # by rider

    def copy(self) -> "Stops":
        """One that shares no array with this."""
        return Stops(*(array.copy() for array in self))

    def total(self, by_rider: Floats) -> Floats:
        """Summed over each stop's riders."""
        return np.bincount(self.of_rider, by_rider, len(self.school)).astype(float)


def by_rider(district: District, half: int, name: str, missing: float = 0.0) -> Floats:
    """One array of every school's half, end to end."""
    arrays = (
        (getattr(school.halves[half], name), len(school.seats)) for school in district.schools
    )
    return np.concatenate([np.full(n, missing) if own is None else own for own, n in arrays])


def riders_of(district: District) -> Riders:
    """Places are numbered school after school too."""
    schools, halves = district.schools, range(len(district.schools[0].halves))

    def joined(name: str, kind: type) -> Floats:
        return np.concatenate([getattr(school, name) for school in schools]).astype(kind)

    places = zip(schools, _first_places(district), strict=False)
    return Riders(
        start=offsets([len(school.seats) for school in schools]),
        seats=joined("seats", np.int64),
        chairs=joined("chairs", np.int64),
        boarding_s=joined("boarding_s", float),
        reach_start=offsets(np.concatenate([np.diff(school.reach_start) for school in schools])),
        reach_place=np.concatenate([s.reach_place + first for s, first in places]).astype(np.int64),
        reach_cost=joined("reach_cost", float),
        skip_price=np.array([by_rider(district, half, "skip_price") for half in halves], float),
    )


def first_stops(district: District, riders: Riders) -> Stops:
    """Those that the schools' own runs make, and room for more."""
    sizes = district.vehicles.seats
    most = min(int(sizes.max()) // _PIECES_OF_A_BUS, int(sizes.min()))
    groups = [_groups(school, most) for school in district.schools]
    room = [len(own) + len(own) // 2 + _SPARE_STOPS for own in groups]
    start, of_rider = offsets(room), np.empty(len(riders.seats), np.int64)
    for school, own in enumerate(groups):
        for stop, group in enumerate(own, start[school]):
            of_rider[riders.start[school] + np.array(group)] = stop
    places = zip(district.schools, _first_places(district), strict=False)
    at = np.concatenate([school.place + first for school, first in places]).astype(np.int64)
    place = np.zeros(start[-1], np.int64)
    place[of_rider] = at
    seats, chairs, boarding_s = (
        np.bincount(of_rider, each, start[-1]).astype(each.dtype)
        for each in (riders.seats, riders.chairs, riders.boarding_s)
    )
    return Stops(
        start=start,
        school=np.repeat(np.arange(len(room)), room),
        place=place,
        seats=seats,
        chairs=chairs,
        boarding_s=boarding_s,
        of_rider=of_rider,
        walk_cost=riders.reach_cost[
            riders.reach_place == np.repeat(at, np.diff(riders.reach_start))
        ],
    )


def _first_places(district: District) -> Ints:
    return offsets([len(school.halves[0].place_sites) for school in district.schools])


def _groups(school: SchoolProblem, most_seats: int) -> list[list[int]]:
    """Riders who share a place, their calls in every half, and whether they must ride."""
    keys: list[list[object]] = [[place] for place in school.place.tolist()]
    for index, half in enumerate(school.halves):
        for number, run in enumerate(half.runs):
            for position, (_, aboard) in enumerate(run):
                for rider in aboard:
                    keys[rider].append((index, number, position))
        kept_on = np.zeros_like(school.place) if half.kept_on is None else half.kept_on
        for key, *marks in zip(keys, half.must_ride.tolist(), kept_on.tolist(), strict=True):
            key += marks
    alike = defaultdict[tuple[object, ...], list[list[int]]](lambda: [[]])
    for rider, key in enumerate(keys):
        pieces = alike[tuple(key)]
        if pieces[-1] and school.seats[[*pieces[-1], rider]].sum() > most_seats:
            pieces.append([])
        pieces[-1].append(rider)
    return [piece for pieces in alike.values() for piece in pieces]
