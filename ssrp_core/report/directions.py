"""Turn-by-turn directions, from a route's line and the names of its streets."""

import math
from typing import NamedTuple

import numpy as np

from ssrp_core.model.plan import Route
from ssrp_core.report.figures import whole_drive
from ssrp_core.report.public import local_metres

_COMPASS = "north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"


class Direction(NamedTuple):
    """One line of a driver's sheet: a turn to make, or a stop."""

    words: str
    metres: float  # until the next direction
    stop: int | None = None  # its place in the route, if this direction is a stop
    turns_round: bool = False


def directions(route: Route) -> list[Direction]:
    """From the depot, or else the first stop, to school, with the stops among the turns."""
    route = whole_drive(route)
    steps = np.diff(local_metres(np.array(route.path), route.path[0]), axis=0)
    bearings = np.degrees(np.arctan2(steps[:, 0], steps[:, 1]))
    found: list[Direction] = []
    dead_end = dict(route.turn_rounds)
    waiting, street = list(enumerate(route.stops)), None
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
        elif street is None:
            words = f"Head {_COMPASS[round(bearings[index] / 45) % 8]}{f' on {name}' * bool(name)}"
        else:
            words = _turn((bearings[index] - bearings[index - 1] + 180) % 360 - 180, street, name)
        if words or stopped:
            words = words or f"Continue{f' on {name}' * bool(name)}"
            found.append(Direction(words, 0, turns_round=index in dead_end))
        found[-1], street = found[-1]._replace(metres=found[-1].metres + metres), name
    return [*found, Direction("Arrive at school", 0)]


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
