"""Cut streets just beside each gate, so that shutting it leaves the rest of the street open."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ssrp_core.base.arrays import Floats, Ints, offsets
from ssrp_core.streets import raw_tags, tags
from ssrp_core.streets.network import Streets

GATE_M = 3.0
_LEAST_REST_M = 1.0
_BY_SEGMENT = (
    "forward", "backward", "walkable", "road_class", "posted_m_s", "name", "way_tags", "name_en",
)  # fmt: skip


def mark_off_gates(streets: Streets, step_m: Floats) -> Streets:
    """`step_m` is the distance from each point of the shapes to the next."""
    along_m = np.concatenate([[0], np.cumsum(step_m[:-1])])
    start_m, end_m = along_m[streets.shape_start[:-1]], along_m[streets.shape_start[1:] - 1]
    segment, cut_m = _cuts(streets, start_m, end_m)
    if not len(segment):
        return streets
    after = np.searchsorted(along_m, cut_m)  # the point of the shape that follows each cut
    points = _between(
        streets.shape_lat_lon, after, (cut_m - along_m[after - 1]) / step_m[after - 1]
    )
    nodes = len(streets.node_lat_lon) + np.arange(len(segment))
    pieces = 1 + np.bincount(segment, minlength=len(start_m))
    whole = np.repeat(np.arange(len(pieces)), pieces)
    piece_m = np.insert(end_m, segment, cut_m) - np.insert(start_m, segment + 1, cut_m)
    share = np.divide(
        piece_m, (end_m - start_m)[whole], out=np.ones(len(whole)), where=pieces[whole] > 1
    )
    # Each cut adds two points: the end of one piece, and the start of the next.
    old_starts = streets.shape_start + 2 * offsets(pieces - 1)
    new_starts = after + 2 * np.arange(len(segment)) + 1
    banned = _banned_pieces(streets, offsets(pieces))
    return replace(
        streets,
        node_lat_lon=np.concatenate([streets.node_lat_lon, points]),
        node_tags=np.pad(streets.node_tags, (0, len(nodes))),
        junction=np.pad(streets.junction, (0, len(nodes))),
        tail=np.insert(streets.tail, segment + 1, nodes),
        head=np.insert(streets.head, segment, nodes),
        length_m=streets.length_m[whole] * share,
        shape_start=np.insert(old_starts, segment + 1, new_starts),
        shape_lat_lon=np.insert(streets.shape_lat_lon, after.repeat(2), points.repeat(2, 0), 0),
        banned_start=offsets([len(run) for run in banned]),
        banned=np.array([link for run in banned for link in run], np.int64),
        **{name: getattr(streets, name)[whole] for name in _BY_SEGMENT},
    )


def _cuts(streets: Streets, start_m: Floats, end_m: Floats) -> tuple[Ints, Floats]:
    """Each cut's segment and its place in the running total, in order."""
    gate = np.array([raw_tags.may_shut(each) for each in streets.tag_sets])[streets.node_tags]
    ends = np.column_stack([gate[streets.tail], gate[streets.head]])
    roomy = end_m - start_m >= GATE_M * ends.sum(axis=1) + _LEAST_REST_M
    ends &= (roomy & np.isin(streets.road_class, list(tags.CAR_MPH)))[:, None]
    return np.nonzero(ends)[0], np.column_stack([start_m + GATE_M, end_m - GATE_M])[ends]


def _between(lat_lon: Floats, after: Ints, share: Floats) -> Floats:
    """Points that lie a share of the way to `after` from the point before it."""
    step = lat_lon[after] - lat_lon[after - 1]
    step[:, 1] -= 360 * np.round(step[:, 1] / 360)  # across longitude 180
    points = lat_lon[after - 1] + share[:, None] * step
    points[:, 1] -= 360 * np.round(points[:, 1] / 360)
    return np.asarray(points)


def _banned_pieces(streets: Streets, first_piece: Ints) -> list[list[int]]:
    """A ban runs from the last piece of its first link to the first piece of its last."""

    def links(link: int) -> list[int]:
        pieces = range(first_piece[link // 2], first_piece[link // 2 + 1])
        return [2 * piece + link % 2 for piece in (pieces[::-1] if link % 2 else pieces)]

    runs = []
    for begin, end in pairwise(streets.banned_start):
        first, *middle, last = map(links, streets.banned[begin:end].tolist())
        runs.append([first[-1], *(link for each in middle for link in each), last[0]])
    return runs
