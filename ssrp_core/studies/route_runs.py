"""A route's rows as runs to school, without its garage, the school itself and the way back.

An afternoon's rows are read from last to first, as a morning's.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count, groupby

from ssrp_core.io.current_routes import GivenStop
from ssrp_core.io.tables.words import key_of, words_of
from ssrp_core.model.findings import Finding, finding, half
from ssrp_core.model.roster import LatLon, School
from ssrp_core.settings.service import Day
from ssrp_core.studies.who_is_who import apart_m

_SAME_PLACE_M = 30.0
_AT_SCHOOL_M = 100.0
_ON_CAMPUS_M = 500.0  # for a row that has the school's name
_GARAGE_WORD = r"garage|depot|yard|bus (barn|lot|base)|transportation (cent(er|re)|office)"
_GARAGE = re.compile(rf"((leave|depart|arrive|return|at|to|from|the|bus) )*({_GARAGE_WORD})")
_NAMED_GARAGE = re.compile(rf"(?!home depot)(\w+ ){{0,3}}({_GARAGE_WORD})( \d+)?")
_SCHOOL = re.compile(r"(arrive|arrival|depart|leave|unload|dropoff|at|to|the)*school(arrival)?")


@dataclass
class _Leg:
    """Stops with no visit to the school among them."""

    stops: list[GivenStop] = field(default_factory=list)
    from_school: bool = False
    to_school: bool = False


def runs_of(
    routes: Mapping[str, Sequence[GivenStop]], school: School, depot: LatLon | None, day: Day
) -> tuple[dict[str, list[GivenStop]], list[Finding]]:
    """Each run's stops under its name, and a finding for every row that is not among them."""
    runs: dict[str, list[GivenStop]] = {}
    aside: dict[str, list[GivenStop]] = defaultdict(list)
    notes, worded = [], half(day.direction)
    for route, rows in routes.items():
        legs: list[_Leg] = []
        for _, trip in groupby(day.inward(rows), key=lambda stop: stop.trip):
            stops = list(trip)
            garages = _garages(stops, school, depot)
            aside["garage"] += garages
            legs += _legs([stop for stop in stops if stop not in garages], school, aside)
        served: list[GivenStop] = []
        for leg in sorted(legs, key=lambda leg: leg.from_school and not leg.to_school):
            if served and (cause := _why_no_run(leg, served)):
                aside[cause] += leg.stops
                continue
            name, turn = route, _turning_point(leg)
            if served:
                names = (f"{route} ({n})" for n in count(2))
                name = next(free for free in names if free not in routes and free not in runs)
                notes.append(finding("route_second_run", name, route=route, rows=_rows(leg.stops)))
            if leg.from_school and not leg.to_school:
                notes.append(finding("route_leaves_school", name, **worded))
            runs[name] = day.inward(leg.stops[:turn])
            aside["way_back"] += leg.stops[turn:]
            served += runs[name]
    notes += [
        finding("route_rows_aside", cause=cause, rows=_rows(stops), **worded)
        for cause, stops in aside.items()
        if stops
    ]
    return runs, notes


def _garages(stops: list[GivenStop], school: School, depot: LatLon | None) -> list[GivenStop]:
    """By name or by the depot's place; or a trip's two ends, if one place and beyond the school."""
    ends = stops[0], stops[-1]
    round_trip = (
        len(stops) > 3
        and _near(ends[0].at, ends[1].at)
        and not any(map(_has_riders, ends))
        and _near(stops[-2].at, school.place(), _AT_SCHOOL_M)
    )

    def is_garage(stop: GivenStop) -> bool:
        if _has_riders(stop) or _near(stop.at, school.place()):
            return False
        if stop not in ends:
            return bool(_GARAGE.fullmatch(words_of(stop.name)))
        at_depot = depot is not None and _near(stop.at, depot, _AT_SCHOOL_M)
        named = not re.search(r"[&@/]| (and|at) ", stop.name)  # a corner is no garage
        return (
            round_trip or at_depot or bool(named and _NAMED_GARAGE.fullmatch(words_of(stop.name)))
        )

    return list(filter(is_garage, stops))


def _legs(
    stops: list[GivenStop], school: School, aside: dict[str, list[GivenStop]]
) -> Iterator[_Leg]:
    leg = _Leg()
    for stop in stops:
        if _is_school(stop, leg.stops, school, last=stop is stops[-1]):
            aside["the_school"].append(stop)
            leg.to_school = True
            yield from [leg] * bool(leg.stops)
            leg = _Leg(from_school=True)
        else:
            leg.stops.append(stop)
    yield from [leg] * bool(leg.stops)


def _is_school(stop: GivenStop, before: list[GivenStop], school: School, *, last: bool) -> bool:
    """Its row may list or count those who get off. One where others board is a stop."""
    key = key_of(stop.name)
    named = key == key_of(school.name) or bool(_SCHOOL.fullmatch(key))
    within_m = _ON_CAMPUS_M if named else _AT_SCHOOL_M if last else _SAME_PLACE_M
    if not _near(stop.at, school.place(), within_m):
        return False
    if stop.ids:
        return set(stop.ids) <= _riders(before)
    return not stop.count or named or stop.count == sum(other.count or 0 for other in before)


def _why_no_run(leg: _Leg, served: list[GivenStop]) -> str:
    """Empty if a route's further leg brings other children to school."""
    if _riders(leg.stops) - _riders(served):
        return ""
    again = sum(any(_near(stop.at, other.at) for other in served) for stop in leg.stops)
    if _riders(leg.stops) or 2 * again >= len(leg.stops):
        return "way_back"
    return "after_school" if leg.from_school and not leg.to_school else ""


def _turning_point(leg: _Leg) -> int:
    """How many stops come before the bus goes back through them all to its first, for nobody."""
    stops = leg.stops
    for turn in range(2, len(stops) - 1):
        out, back = stops[:turn], stops[turn:]
        if (
            not leg.to_school
            and _near(out[0].at, back[-1].at)
            and _riders(back) <= _riders(out)
            and all(any(_near(stop.at, other.at) for other in out) for stop in back)
        ):
            return turn
    return len(stops)


def _near(one: LatLon, other: LatLon, within_m: float = _SAME_PLACE_M) -> bool:
    return apart_m(one, other) < within_m


def _has_riders(stop: GivenStop) -> bool:
    return bool(stop.ids or stop.count)


def _riders(stops: Collection[GivenStop]) -> set[str]:
    return {key for stop in stops for key in stop.ids}


def _rows(stops: Collection[GivenStop]) -> list[int]:
    return sorted(row for stop in stops for row in stop.rows)
