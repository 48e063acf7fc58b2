"""Which side of each hard road a child is on, and so where a walk crosses one."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ssrp_core.base.arrays import Floats
from ssrp_core.check.lines import Steps
from ssrp_core.streets.hazards import Hazards

_BESIDE = 0.01  # degrees off a road's own bearing


class Crossed(NamedTuple):
    """A hard road that is crossed at a point of a line: `how` is mapped, approved or unsafe."""

    point: int
    segment: int
    how: str


def crossings(
    hazards: Hazards, steps: Steps, xy: Floats, door: float, kerb: float | None
) -> Iterator[Crossed]:
    """A line follows the middle of each road, so the child is given the benefit of every doubt.

    `door` is the bearing from the line's first point to the home, and `kerb` that from its last to
    where the child must stand, if that matters. `xy` holds the line's points.
    """
    moving = steps.rows(steps.moving)
    standing = {door}  # the bearings, from the point in hand, at which the child may be
    for i in range(len(moving.step) + (kerb is not None and len(moving.step) > 0)):
        last, row = i == len(moving.step), min(i, len(moving.step) - 1)
        segment, ahead = int(moving.segment[row]), float(moving.bearing[row])
        point, node = (
            (len(xy) - 1, moving.target[row]) if last else (moving.step[row], moving.origin[row])
        )
        sides = _sides(hazards, segment, bool(moving.backward[row]))
        onward = {0: kerb or 0.0} if last else {side: ahead + side * _BESIDE for side in sides}
        if node >= 0:
            segments, arms = map(np.array, hazards.arms.get(int(node), ((), ())))
        else:
            behind = float(moving.bearing[max(0, i - 1)]) + 180
            segments, arms = (
                np.array([segment] * 2 * int(hazards.hard[segment])),
                np.array([ahead, behind]),
            )
        if len(segments):
            corner = {_corner(arms, bearing) for bearing in standing}
            stays = {side: b for side, b in onward.items() if _corner(arms, b) in corner}
            bare = node >= 0 and hazards.bare[segments].any() and i > 0 and not last
            mapped, approved = (
                node >= 0 and hazards.mapped_node[node],
                hazards.approved(xy[[point]])[0],
            )
            if bare or not stays:
                how = "mapped" if mapped else "approved" if approved else "unsafe"
                yield Crossed(int(point), int(segments[0]), how)
            onward = onward if mapped or approved or not stays else stays
        standing = {ahead + 180 - side * _BESIDE for side in onward}


def _sides(hazards: Hazards, segment: int, backward: bool) -> list[int]:
    """Those that may be walked: 1 to the walker's right, -1 to the left, and 0 if it is all one."""
    if not hazards.hard[segment]:
        return [0]
    left, right = hazards.along[:: -1 if backward else 1, segment]
    return [-1] * int(left) + [1] * int(right) or [-1, 1]


def _corner(arms: Floats, bearing: float) -> int:
    """Named by the first hard road that lies clockwise from it."""
    return int(((arms - bearing) % 360).argmin())
