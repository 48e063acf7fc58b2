"""What drivable routes cost, on the sample and the ten Boston schools, at default assumptions.

The U-turns are counted from each route's line and the road file, with none of the planner's graphs.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import NamedTuple
from unittest.mock import patch

from common import boston, data_parser, print_table, read_rows

from ssrp_core import Plan, Roster, Settings, load_streets, plan_school, read_roster
from ssrp_core.base.files import sample_file
from ssrp_core.base.units import MILE_M
from ssrp_core.model.roster import LatLon
from ssrp_core.streets.driving import DriveNetwork
from ssrp_core.streets.network import Streets

SHARPEST_TURN = 160


class Way(NamedTuple):
    """A segment, driven one way."""

    tail: LatLon
    head: LatLon
    leaving: float
    arriving: float


def bearing(start: LatLon, end: LatLon) -> float:
    east = (end[1] - start[1]) * math.cos(math.radians(start[0]))
    return math.degrees(math.atan2(east, end[0] - start[0]))


def turns_round(arriving: float, leaving: float) -> bool:
    return _apart(arriving, leaving) > SHARPEST_TURN


class Map:
    def __init__(self, streets: Streets) -> None:
        self.out: dict[LatLon, list[Way]] = defaultdict(list)
        self.into: dict[LatLon, list[Way]] = defaultdict(list)
        points = [(lat, lon) for lat, lon in streets.shape_lat_lon.tolist()]
        for i in streets.drivable.nonzero()[0].tolist():
            shape = points[streets.shape_start[i] : streets.shape_start[i + 1]]
            for line, allowed in ((shape, streets.forward[i]), (shape[::-1], streets.backward[i])):
                way = Way(line[0], line[-1], bearing(*line[:2]), bearing(*line[-2:]))
                self.out[way.tail] += [way] * bool(allowed)
                self.into[way.head] += [way] * bool(allowed)

    def kind_of_turn(self, before: LatLon, at: LatLon, after: LatLon) -> str:
        if not self.out[at] or not self.into[at]:
            return "avoidable"  # in the middle of a block
        came = min(self.into[at], key=lambda way: _apart(way.arriving, bearing(before, at)))
        went = min(self.out[at], key=lambda way: _apart(way.leaving, bearing(at, after)))
        if went in self._exits(came):
            return "dead end" if before == after else "bend"
        other_way = self._reaches(came, went) and self._reaches(went, came)
        return "avoidable" if other_way else "no other way"

    def _exits(self, way: Way) -> list[Way]:
        """Without turning round, unless the street ends or simply bends."""
        onward = [other for other in self.out[way.head] if other.head != way.tail]
        if len(onward) <= 1:
            return onward or self.out[way.head]
        return [other for other in onward if not turns_round(way.arriving, other.leaving)]

    def _reaches(self, start: Way, end: Way) -> bool:
        queue, seen = [start], {start}
        for way in queue:
            queue += [other for other in self._exits(way) if other not in seen]
            seen.update(self._exits(way))
        return end in seen


def _apart(first: float, second: float) -> float:
    return abs((first - second + 180) % 360 - 180)


def u_turns(plan: Plan, town: Map) -> Counter[str]:
    corners = (route.path[i - 1 : i + 2] for route in plan.routes for i, *_ in route.stretches[1:])
    return Counter(
        town.kind_of_turn(before, at, after)
        for before, at, after in corners
        if turns_round(bearing(before, at), bearing(at, after))
    )


@contextmanager
def turning_anywhere() -> Iterator[None]:
    """The default assumptions with the paper's bus, which no setting offers."""
    with (
        patch("ssrp_core.streets.driving.HeadedNetwork", DriveNetwork),
        patch("ssrp_core.check.inquiry.Inquiry.headed", False),
    ):
        yield


def rows(schools: list[tuple[Roster, Streets, str]], settings: Settings) -> Iterator[list[object]]:
    miles = [0.0, 0.0]
    for roster, streets, school in schools:
        town, plans = Map(streets), []
        for model in (turning_anywhere(), nullcontext()):
            with model:
                plans.append(plan_school(roster, streets, settings, school=school))
        free, drivable = plans
        miles = [total + plan.distance_m / MILE_M for total, plan in zip(miles, plans, strict=True)]
        turns = u_turns(drivable, town)
        yield [
            school,
            f"{len(free.routes)}, {len(drivable.routes)}",
            f"{free.distance_m / MILE_M:.1f}, {drivable.distance_m / MILE_M:.1f}",
            f"{drivable.distance_m / free.distance_m - 1:+.1%}",
            f"{u_turns(free, town)['avoidable']}, {turns['avoidable']}",
            turns["dead end"],
            turns["no other way"],
        ]
    yield ["all", "", "{:.1f}, {:.1f}".format(*miles), f"{miles[1] / miles[0] - 1:+.1%}", *[""] * 3]


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--iterations", type=int, default=2000, help="for each search")
    args = parser.parse_args()
    sample = read_roster(sample_file("students.csv")), load_streets(sample_file("roads.graphml.gz"))
    schools = [(*sample, school.name) for school in sample[0].schools]
    published = read_rows(args.data / "boston/published.csv")
    schools += [(*boston(args.data), row["school"]) for row in published]
    settings = Settings(iterations=args.iterations, workers=1)
    print("Pairs are for a bus that turns round anywhere, then for drivable routes.")
    header = "school", "buses", "miles", "added", "avoidable U-turns"
    print_table((*header, "at dead ends", "no other way"), rows(schools, settings))


if __name__ == "__main__":
    main()
