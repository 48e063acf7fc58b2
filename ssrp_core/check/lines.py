"""Follow a plan's lines along the streets, from their points alone."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ssrp_core.base.arrays import Flags, Floats, Ints, offsets, runs
from ssrp_core.model.roster import LatLon
from ssrp_core.streets.network import Streets
from ssrp_core.streets.snapping import Pieces

ON_THE_LINE_M = 0.1  # allows for points that were rounded to six decimals
_STILL_M = 0.02
_MISS_PRICE = 5  # in metres driven or walked, so that no reading saves by cutting a bend


class Steps(NamedTuple):
    """Ways to read a line: each row is one step, from a point to the next, on one segment.

    A step has several rows where streets lie on top of each other.
    """

    step: Ints
    segment: Ints
    begin: Floats  # shares of the segment's length
    end: Floats
    metres: Floats  # by the map's own length of the segment
    bearing: Floats
    origin: Ints  # a node, or inside a segment ~segment
    target: Ints
    miss_m: Floats  # how far the two points are from the segment

    def rows(self, which: Ints | Flags | slice) -> "Steps":
        """Only these."""
        return Steps(*(column[which] for column in self))

    @property
    def backward(self) -> Flags:
        """Against the segment's own direction."""
        return np.asarray(self.end < self.begin)

    @property
    def moving(self) -> Flags:
        """A step that goes nowhere has no direction."""
        return np.asarray((self.metres > _STILL_M) | (np.abs(self.end - self.begin) == 1))

    def as_pieces(self) -> Pieces:
        """For the rules to be tried on."""
        low, high = np.minimum(self.begin, self.end), np.maximum(self.begin, self.end)
        return Pieces(self.origin, self.target, self.segment, low, high)


def steps_of(streets: Streets, lines: Sequence[Sequence[LatLon]]) -> list[Steps]:
    """For each line, every segment that lies under each of its steps."""
    counts = np.array([max(0, len(line) - 1) for line in lines], np.int64)
    xy = streets.project(np.array([at for line in lines for at in line], float).reshape(-1, 2))
    first = runs(offsets([len(line) for line in lines])[:-1].astype(np.int64), counts)
    found, start = _under(streets, xy[first], xy[first + 1]), offsets(counts)
    cuts = np.searchsorted(found.step, start)
    parts = (found.rows(slice(cuts[i], cuts[i + 1])) for i in range(len(lines)))
    return [part._replace(step=part.step - start[i]) for i, part in enumerate(parts)]


def follow(steps: Steps, count: int, cost: Floats) -> Ints | int:
    """The cheapest rows that join up, one for each step; or the step at which none does."""
    if (
        np.array_equal(steps.step, np.arange(count))
        and (steps.origin[1:] == steps.target[:-1]).all()
    ):
        return np.arange(count)
    start = np.searchsorted(steps.step, np.arange(count + 1)).tolist()
    origin, target, price = (
        steps.origin.tolist(),
        steps.target.tolist(),
        (cost + _MISS_PRICE * steps.miss_m).tolist(),
    )
    before: dict[int, int] = {}
    reached = {origin[row]: (0.0, -1) for row in range(start[1])}
    for step in range(count):
        onward: dict[int, tuple[float, int]] = {}
        for row in range(start[step], start[step + 1]):
            if origin[row] in reached:
                so_far, before[row] = reached[origin[row]]
                offer = so_far + price[row], row
                onward[target[row]] = min(offer, onward.get(target[row], offer))
        if not (reached := onward):
            return step
    rows = [min(reached.values())[1]]
    while before[rows[-1]] >= 0:
        rows.append(before[rows[-1]])
    return np.array(rows[::-1])


def spread(steps: Steps, chosen: Ints, alike: Flags, values: Floats) -> Floats:
    """The least and most that each step's value could be, since a line cannot tell twins apart."""
    low, high = values[chosen], values[chosen]
    same = chosen[steps.step]
    twins = alike & steps.moving & steps.moving[same] & (steps.segment != steps.segment[same])
    np.minimum.at(low, steps.step[twins], values[twins])
    np.maximum.at(high, steps.step[twins], values[twins])
    return np.array([low, high])


def _under(streets: Streets, a: Floats, b: Floats) -> Steps:
    xy, along_m, start = streets.shape_xy, streets.shape_along_m, streets.shape_start
    middle = np.nan_to_num((a + b) / 2, posinf=0, neginf=0)
    boxes = shapely.box(*(middle - ON_THE_LINE_M).T, *(middle + ON_THE_LINE_M).T)
    step, segment = streets.lines.sindex.query(boxes, sort=True)
    edges = start[segment + 1] - start[segment] - 1
    edge, step, segment = (
        runs(start[segment], edges),
        np.repeat(step, edges),
        np.repeat(segment, edges),
    )
    run_xy, long_m = xy[edge + 1] - xy[edge], along_m[edge + 1] - along_m[edge]

    def onto(points: Floats) -> tuple[Floats, Floats]:
        away = points[step] - xy[edge]
        part = np.clip((away * run_xy).sum(axis=1) / np.maximum(long_m**2, 1e-12), 0, 1)
        return part * long_m, np.hypot(*(away - part[:, None] * run_xy).T)

    with np.errstate(invalid="ignore"):  # a point that is no place on Earth is under nothing
        (from_m, miss_a), (to_m, miss_b) = onto(a), onto(b)
    near = np.flatnonzero(np.maximum(miss_a, miss_b) <= ON_THE_LINE_M)
    whole_m = along_m[start[segment + 1] - 1] - along_m[start[segment]]
    # A segment with no extent on the map still has a length, and may be taken either way.
    dots = near[whole_m[near] < ON_THE_LINE_M]
    rows = np.concatenate([near, dots])
    order = np.argsort(step[rows], kind="stable")
    rows, reverse = rows[order], order >= len(near)
    segment, whole_m = segment[rows], whole_m[rows]

    def share(on_edge_m: Floats, of_a_dot: Flags) -> tuple[Floats, Ints]:
        at_m = on_edge_m[rows] + along_m[edge[rows]] - along_m[start[segment]]
        inside = np.minimum(at_m, whole_m - at_m) > ON_THE_LINE_M
        part = np.where(inside, at_m / np.maximum(whole_m, 1e-9), at_m > whole_m / 2)
        part = np.where(whole_m < ON_THE_LINE_M, of_a_dot, part)
        node = np.where(part == 1, streets.head[segment], streets.tail[segment])
        return part, np.where(inside, ~segment, node)

    (begin, origin), (end, target) = share(from_m, reverse), share(to_m, ~reverse)
    bearing = (np.degrees(np.arctan2(*run_xy[rows].T)) + 180 * (end < begin)) % 360
    metres, miss_m = np.abs(end - begin) * streets.length_m[segment], (miss_a + miss_b)[rows]
    return Steps(step[rows], segment, begin, end, metres, bearing, origin, target, miss_m)
