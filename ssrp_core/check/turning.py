"""Which way a bus faces, where it turns round, and the turns that signs forbid."""

from collections.abc import Iterator

import numpy as np

from ssrp_core.base.arrays import Flags, Ints
from ssrp_core.check.inquiry import Inquiry, misstated
from ssrp_core.check.lines import Steps, steps_of
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.plan import DepotLeg, Route
from ssrp_core.streets.snapping import Pieces

# Degrees. Between the first two a turn may count as turning round or not.
_MAY_BE_ROUND, _IS_ROUND, _STRAIGHT_BACK, _SAME_HEADING = 159.0, 161.0, 179.6, 0.1


def turning_faults(
    case: Inquiry, name: str, line: Route | DepotLeg, steps: Steps, heading: float | None
) -> Iterator[Finding]:
    """A line turns round where it says so and nowhere else. `heading` is the bus's at its start."""
    stated = dict(line.turn_rounds)
    if not case.headed or len(stated) < len(line.turn_rounds):
        yield from misstated(
            name, "the number of turn_rounds", len(line.turn_rounds), len(stated) * case.headed
        )
        return
    moving = np.flatnonzero(steps.moving)
    arriving = np.append(np.nan if heading is None else heading, steps.bearing[moving])[:-1]
    degrees = np.abs((steps.bearing[moving] - arriving + 180) % 360 - 180)
    joints = {first for first, _, _ in line.stretches}
    for turn in np.flatnonzero(degrees > _MAY_BE_ROUND).tolist():
        step, last = int(moving[turn]), int(moving[turn - 1]) if turn else -1
        between = range(last + 1, step + 1)
        node, segment = int(steps.origin[step]), steps.segment[step : step + 1]
        dead_end = next((stated.pop(index) for index in between if index in stated), None)
        retraces = (
            turn > 0
            and steps.segment[last] == segment[0]
            and steps.backward[last] != steps.backward[step]
        )
        if node < 0:  # in the middle of a block, which only a closed street can excuse
            lawful = not retraces if dead_end is None else dead_end and _touched(case, segment)[0]
        elif dead_end is None:
            bend = _exits(case, node)[0] <= 2 and degrees[turn] <= _STRAIGHT_BACK
            lawful = not retraces and (
                degrees[turn] <= _IS_ROUND or bend or joints.isdisjoint(between)
            )
        else:
            surely, perhaps = _exits(case, node)
            lawful = surely <= 1 if dead_end else perhaps > 1
        if not lawful:
            yield finding("illegal_turn", name, point=step)
    yield from (
        finding(
            "misstated",
            place=name,
            key=f"turning round at point {index}",
            stated=True,
            measured=False,
        )
        for index in stated
    )


def heading_faults(case: Inquiry, route: Route, steps: Steps, offset: int) -> Iterator[Finding]:
    """A bus arrives by a street that is open that way. `offset` steps precede the first stop."""
    streets = case.streets
    spots = steps_of(streets, [[(stop.lat, stop.lon)] * 2 for stop in route.stops])
    for stop, here in zip(route.stops, spots, strict=True):
        place = f"{route.name}, {stop.name}"
        if not case.headed:
            yield from misstated(place, "heading", stop.heading, None)
            continue
        dot = here.moving  # a segment with no extent, whose rows are its two directions
        ways = [
            (here.bearing, streets.forward[here.segment] & (here.end > 0), False),
            (here.bearing + 180 * ~dot, streets.backward[here.segment] & (here.end < 1), True),
        ]
        if len(earlier := np.flatnonzero(steps.moving[: offset + stop.path_index])):
            last = steps.rows(earlier[-1:])
            ways = [(last.bearing, np.array([True]), False)] + [
                (bearing, open_ & (here.segment == last.segment) & (last.backward == back), back)
                for bearing, open_, back in ways
            ]
        bearings = np.concatenate([bearing[open_] % 360 for bearing, open_, _ in ways])
        stated = np.nan if stop.heading is None or not 0 <= stop.heading <= 360 else stop.heading
        if not (np.abs((bearings - stated + 180) % 360 - 180) <= _SAME_HEADING).any():
            yield from misstated(place, "heading", stop.heading, bearings.round(2).tolist()[:1])


def ban_faults(case: Inquiry, name: str, steps: Steps) -> Iterator[Finding]:
    """No run of streets that the map bans is driven in order."""
    streets = case.streets
    if not case.headed or not len(streets.banned):
        return
    steps = steps.rows(steps.moving)
    link = 2 * steps.segment + steps.backward
    new = np.flatnonzero((np.diff(link, prepend=-1) != 0) | (steps.origin >= 0))
    links, at_a_node = link[new].tolist(), (steps.origin[new] >= 0).tolist()
    first = streets.banned[streets.banned_start[:-1]]
    for ban in np.flatnonzero(np.isin(first, links)):
        run = streets.banned[streets.banned_start[ban] : streets.banned_start[ban + 1]].tolist()
        for i in (i for i, driven in enumerate(links) if driven == run[0]):
            if links[i : i + len(run)] == run and all(at_a_node[i + 1 : i + len(run)]):
                yield finding("illegal_turn", name, point=int(steps.step[new[i + 1]]))


def _exits(case: Inquiry, node: int) -> tuple[int, int]:
    """How many ways out of a node are surely open to a bus, and how many perhaps."""
    streets = case.streets
    out, back, roads = (
        np.flatnonzero(streets.tail == node),
        np.flatnonzero(streets.head == node),
        case.layout.roads,
    )
    fit = np.append(out[roads.forward[out]], back[roads.backward[back]])
    plain = (streets.forward[out] | roads.forward[out]).sum() + (
        streets.backward[back] | roads.backward[back]
    ).sum()
    return int((~_touched(case, fit)).sum()), int(plain)


def _touched(case: Inquiry, segments: Ints) -> Flags:
    """The segments of which a rule closes some part."""
    whole = Pieces(segments, segments, segments, np.zeros(len(segments)), np.ones(len(segments)))
    avoided = (case.streets.road_class[segments] == "motorway") & (
        case.plan.settings.motorways == "avoid"
    )
    return np.asarray(case.rules.closed("no_drive", whole) | avoided)
