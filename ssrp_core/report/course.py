"""A route's line as its driver meets it: piece by piece of street, with the ways not taken."""

from collections.abc import Mapping
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ssrp_core.check.lines import Steps, follow, steps_of
from ssrp_core.model.plan import Route
from ssrp_core.streets.meaning.road import road_of
from ssrp_core.streets.network import Streets

Tags = Mapping[str, str]

_LOOK_M = 20  # a driver judges a turn by this much of each street, not by its first kerbstone
_WRONG_WAY_M = 1000
_STREETS = frozenset(
    (
        *("motorway", "trunk", "primary", "secondary", "tertiary"),
        *("unclassified", "residential", "living_street", "service", "road"),
    )
)
_YARDS = "driveway", "parking_aisle", "drive-through", "emergency_access"


class Way(NamedTuple):
    """What a driver can see of a segment."""

    name: str  # or else its number
    kind: str  # its class, without "_link"
    roundabout: bool
    ramp: bool
    motor_road: bool
    tags: Tags

    @classmethod
    def of(cls, streets: Streets, segment: int) -> "Way":
        """Each is read once for a map, since a fleet passes the same streets many times."""
        known = _WAYS.setdefault(streets, {})
        return known.get(segment) or known.setdefault(segment, cls._read(streets, segment))

    @classmethod
    def _read(cls, streets: Streets, segment: int) -> "Way":
        """Streets that were saved without tags still have a name and a class."""
        road_class = str(streets.road_class[segment])
        tags = {"highway": road_class, **streets.tag_sets[streets.way_tags[segment]]}
        road, name = road_of(tags), str(streets.name[segment])
        return cls(
            name=name or ("" if road.ramp else tags.get("ref", "").replace(";", " / ")),
            kind=road_class.removesuffix("_link"),
            roundabout=road.roundabout,
            ramp=road.ramp and not road.roundabout,
            motor_road=road.motor_road,
            tags=tags,
        )


_WAYS: WeakKeyDictionary[Streets, dict[int, Way]] = WeakKeyDictionary()


class Branch(NamedTuple):
    """A way out of a junction that traffic may take, and the bus does not."""

    way: Way
    degrees: float  # to the right of straight on


class Piece(NamedTuple):
    """Part of one segment, and what the driver finds at its start."""

    point: int  # where it begins in the route's line
    way: Way
    backward: bool
    metres: float
    bearing: float
    degrees: float  # the turn into it, to the right
    about: bool  # it goes back the way that the bus came
    node: Tags
    branches: tuple[Branch, ...]
    joined: bool  # other traffic comes in here


def course_of(route: Route, streets: Streets) -> list[Piece] | None:
    """Cut at each node, stop and turn round. None if the line is not on these streets."""
    if len(route.path) < 2:
        return []
    if (taken := _followed(route, streets)) is None:
        return None
    taken = taken.rows(taken.moving)
    if not len(taken.step):
        return []
    begins = taken.origin >= 0
    begins[0] = True
    begins[1:] |= (np.diff(taken.segment) != 0) | np.diff(taken.backward)
    marks = [*(stop.path_index for stop in route.stops), *(i for i, _ in route.turn_rounds)]
    rows = np.searchsorted(taken.step, marks)
    begins[rows[rows < len(begins)]] = True
    first = np.flatnonzero(begins)
    metres = np.add.reduceat(taken.metres, first)
    return [_piece(streets, taken, row, m) for row, m in zip(first.tolist(), metres, strict=True)]


def _followed(route: Route, streets: Streets) -> Steps | None:
    (steps,) = steps_of(streets, [route.path])
    lawful = np.where(
        steps.backward, streets.backward[steps.segment], streets.forward[steps.segment]
    )
    # Where streets lie on top of each other, the route's own names say which it takes.
    starts = [first for first, _, _ in route.stretches]
    names = np.array(["", *(name for _, name, _ in route.stretches)], str)
    unlike = streets.name[steps.segment] != names[np.searchsorted(starts, steps.step, "right")]
    chosen = follow(steps, len(route.path) - 1, _WRONG_WAY_M * (steps.moving & ~lawful) + unlike)
    return None if isinstance(chosen, int) else steps.rows(chosen)


def _piece(streets: Streets, taken: Steps, row: int, metres: float) -> Piece:
    segment, backward, node = int(taken.segment[row]), taken.backward[row], int(taken.origin[row])
    before = max(row - 1, 0)
    out, back = (segment, bool(backward)), (int(taken.segment[before]), not taken.backward[before])
    degrees, branches, joined = 0.0, [], False
    if row and node >= 0:
        heading = _bearing(streets, *back) + 180
        degrees = _signed(_bearing(streets, *out) - heading)
        for arc in _arcs_from(streets, node):
            if arc not in (out, back):
                way = Way.of(streets, arc[0])
                joined |= _has_traffic(streets, way, arc[0], not arc[1])
                if _has_traffic(streets, way, *arc):
                    branches.append(Branch(way, _signed(_bearing(streets, *arc) - heading)))
    return Piece(
        point=int(taken.step[row]),
        way=Way.of(streets, segment),
        backward=bool(backward),
        metres=float(metres),
        bearing=float(taken.bearing[row]),
        degrees=degrees,
        about=out == back,
        node=streets.tag_sets[streets.node_tags[node]] if node >= 0 else {},
        branches=tuple(branches),
        joined=joined,
    )


def _arcs_from(streets: Streets, node: int) -> list[tuple[int, bool]]:
    return [
        (segment, backward)
        for ends, backward in ((streets.tail, False), (streets.head, True))
        for segment in np.flatnonzero(ends == node).tolist()
    ]


def _has_traffic(streets: Streets, way: Way, segment: int, backward: bool) -> bool:
    """A street that is too low or too weak for the bus still counts as an exit; a yard does not."""
    tags = way.tags
    access = next((tags[k] for k in ("motor_vehicle", "vehicle", "access") if k in tags), "yes")
    if tags.get("service") in _YARDS or (way.kind == "service" and access == "private"):
        return False
    if streets.forward[segment] or streets.backward[segment]:
        return bool((streets.backward if backward else streets.forward)[segment])
    one_way = tags.get("oneway", "yes" if way.roundabout or way.kind == "motorway" else "no")
    against = one_way in (("yes", "true", "1") if backward else ("-1", "reverse"))
    return way.kind in _STREETS and access not in ("no", "private") and not against


def _bearing(streets: Streets, segment: int, backward: bool) -> float:
    """Away from the segment's first node in this direction."""
    points = slice(streets.shape_start[segment], streets.shape_start[segment + 1])
    order = -1 if backward else 1
    xy, along_m = streets.shape_xy[points][::order], streets.shape_along_m[points][::order]
    away_m = np.abs(along_m - along_m[0])
    look_m = min(_LOOK_M, away_m[-1] / 2)
    east, north = (np.interp(look_m, away_m, axis) - axis[0] for axis in xy.T)
    return float(np.degrees(np.arctan2(east, north)))


def _signed(degrees: float) -> float:
    return (degrees + 180) % 360 - 180
