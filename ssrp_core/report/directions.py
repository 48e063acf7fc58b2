"""Turn-by-turn directions: from the map's junctions, or else from the line's angles alone."""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

from ssrp_core.model.plan import Route
from ssrp_core.report.course import Piece, course_of
from ssrp_core.report.figures import whole_drive
from ssrp_core.report.halves import HALVES
from ssrp_core.report.junctions import junction_words, mini_roundabout_words, street
from ssrp_core.report.public import local_metres
from ssrp_core.streets.meaning.road import node_of
from ssrp_core.streets.network import Streets

_AT_SCHOOL = HALVES["morning"].arrive
_COMPASS = "north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"


class Direction(NamedTuple):
    """One line of a driver's sheet: a turn to make, or a stop."""

    words: str
    metres: float  # until the next direction
    stop: int | None = None  # its place in the route, if this direction is a stop
    turns_round: bool = False


def directions_on(streets: Streets, route: Route, end: str = _AT_SCHOOL) -> list[Direction] | None:
    """For the whole drive, with `end` last unless it is empty. None if it is off these streets."""
    route = whole_drive(route)
    if (course := course_of(route, streets)) is None:
        return None
    found: list[Direction] = []
    stops, turns = deque(enumerate(route.stops)), deque(sorted(route.turn_rounds))
    since, exit_given = 0, False  # the piece from which a driver counts side streets
    for place, piece in enumerate(course):
        ahead, stopped = course[place:], False
        while stops and stops[0][1].path_index <= piece.point:
            number, stop = stops.popleft()
            found.append(Direction(stop.name, 0, number))
            stopped, exit_given = True, False
        turns_round = bool(turns) and turns[0][0] <= piece.point
        if turns_round:
            words = _turn_round(piece, dead_end=turns.popleft()[1])
        elif not place:
            words = f"Head {_COMPASS[round(piece.bearing / 45) % 8]} on {street(ahead)}"
        elif exit_given:
            words = ""
            if not piece.way.roundabout:
                since, exit_given = place, False
        elif piece.node.get("highway") == "mini_roundabout" and (piece.branches or piece.about):
            words = mini_roundabout_words(ahead, clockwise=_clockwise(streets, piece))
        else:
            words = junction_words(course[since:place], ahead)
            exit_given = bool(words) and piece.way.roundabout
        if words or stopped:
            found.append(Direction(words or f"Continue on {street(ahead)}", 0, None, turns_round))
            since = place
        found[-1] = found[-1]._replace(metres=found[-1].metres + piece.metres)
    found += [Direction(stop.name, 0, number) for number, stop in stops]
    return [*found, Direction(end, 0)] if end else found


def _turn_round(piece: Piece, *, dead_end: bool) -> str:
    if node_of(piece.node).turning_place:
        return "TURN ROUND in the turning circle"
    where = "at the dead end" if dead_end else "here, as the map leaves no other way"
    return f"TURN ROUND {where}. No turning circle is mapped: expect to reverse"


def _clockwise(streets: Streets, piece: Piece) -> bool:
    """By the mini-roundabout's own tag, or else as most of the map's roundabouts run."""
    if piece.node.get("direction") in ("clockwise", "anticlockwise"):
        return piece.node["direction"] == "clockwise"
    rings = [i for i, tags in enumerate(streets.tag_sets) if tags.get("junction") == "roundabout"]
    turning = 0.0
    for segment in np.flatnonzero(np.isin(streets.way_tags, rings)):
        xy = streets.shape_xy[streets.shape_start[segment] : streets.shape_start[segment + 1]]
        bearings = np.unwrap(np.arctan2(*np.diff(xy, axis=0).T))
        turning += bearings[-1] - bearings[0]
    return bool(turning > 0)


def directions(route: Route, end: str = _AT_SCHOOL) -> list[Direction]:
    """The same without a map: these know bends and names, but no junctions."""
    route = whole_drive(route)
    steps = np.diff(local_metres(np.array(route.path), route.path[0]), axis=0)
    bearings = np.degrees(np.arctan2(steps[:, 0], steps[:, 1]))
    found: list[Direction] = []
    dead_end = dict(route.turn_rounds)
    waiting, old = list(enumerate(route.stops)), None
    for index, name, metres in (*route.stretches, (len(steps), "", 0.0)):
        stopped = bool(waiting) and waiting[0][1].path_index <= index
        while waiting and waiting[0][1].path_index <= index:
            number, stop = waiting.pop(0)
            found.append(Direction(stop.name, 0, number))
        if index == len(steps):
            break
        if index in dead_end:
            where = "at the dead end" if dead_end[index] else "here: the map leaves no other way"
            words = f"TURN ROUND {where}"
        elif old is None:
            words = f"Head {_COMPASS[round(bearings[index] / 45) % 8]}{f' on {name}' * bool(name)}"
        else:
            words = _turn((bearings[index] - bearings[index - 1] + 180) % 360 - 180, old, name)
        if words or stopped:
            words = words or f"Continue{f' on {name}' * bool(name)}"
            found.append(Direction(words, 0, turns_round=index in dead_end))
        found[-1], old = found[-1]._replace(metres=found[-1].metres + metres), name
    return [*found, Direction(end, 0)] if end else found


def _turn(degrees: float, old: str, new: str) -> str:
    """Empty where a driver needs no telling."""
    side, onto = "right" if degrees > 0 else "left", f" onto {new}" * bool(new and new != old)
    if math.fabs(degrees) > 179:
        return f"Turn round{onto}"  # as the paper's bus may, anywhere
    if math.fabs(degrees) > 140:
        return f"Turn sharp {side}{onto}"
    if math.fabs(degrees) > 50:
        return f"Turn {side}{onto or f' to stay on {new}' * bool(new)}"
    if onto:
        return f"{f'Bear {side}' if math.fabs(degrees) > 25 else 'Continue'}{onto}"
    return ""
