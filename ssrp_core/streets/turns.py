"""The turns that a bus may make from one arc to the next. An arc is a piece, driven one way."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from ssrp_core.base.arrays import Flags, Floats, Ints, offsets, runs
from ssrp_core.streets.layout import Layout
from ssrp_core.streets.network import Streets
from ssrp_core.streets.snapping import Pieces

# Driving on; or turning round at a place made for it, by reversing at a dead end, or in a junction.
ON, CIRCLE, DEAD_END, FORCED = range(4)
_SHARPEST_TURN = 160.0  # degrees; past this a bus is turning round, as at the end of a median
_STRAIGHT_BACK = 179.5


class Arcs(NamedTuple):
    """Each piece in each direction that is open."""

    piece: Ints
    backward: Flags
    tail: Ints
    head: Ints
    leaving: Floats  # the bearing at its tail
    arriving: Floats


class Turns(NamedTuple):
    """Between states. A state is an arc, or a copy of one that is reached part-way into a ban."""

    arc: Ints  # by state
    before: Ints
    after: Ints
    kind: Ints

    def linked(self, keep: Flags) -> csr_array:
        """The states as a graph, joined by the turns to keep."""
        at = self.before[keep], self.after[keep]
        return csr_array((np.ones(len(at[0])), at), shape=(len(self.arc),) * 2)


def arcs_of(layout: Layout, forward: Flags, backward: Flags) -> Arcs:
    """`forward` and `backward` say by piece which ways are open."""
    pieces, (begins, ends) = layout.pieces, layout.bearings
    every = np.arange(len(forward))
    along = every, np.zeros_like(forward), pieces.tail, pieces.head, begins, ends
    against = every, np.ones_like(forward), pieces.head, pieces.tail, ends + 180, begins + 180
    arcs = Arcs(
        *(np.concatenate([a[forward], b[backward]]) for a, b in zip(along, against, strict=True))
    )
    return arcs._replace(arriving=np.round(arcs.arriving, 2) % 360)


def turns_of(layout: Layout, arcs: Arcs, circles: Flags, no_turning: Flags) -> Turns:
    """Turning round is allowed at a circle, at a dead end, and in a junction if it must be.

    `circles` and `no_turning` are by vertex.
    """
    streets, pieces = layout.streets, layout.pieces
    order = np.argsort(arcs.tail, kind="stable")
    start = offsets(np.bincount(arcs.tail, minlength=arcs.head.max(initial=0) + 1))
    exits = np.diff(start)[arcs.head]
    before, after = np.repeat(np.arange(len(exits)), exits), order[runs(start[arcs.head], exits)]
    back = (arcs.piece[before] == arcs.piece[after]) & (before != after)
    degrees = np.abs(angle(arcs.arriving[before], arcs.leaving[after]))
    back |= degrees > _STRAIGHT_BACK  # some maps draw the two ways of a street as two segments
    sharp = degrees > _SHARPEST_TURN
    two_way = np.bincount(arcs.piece)[arcs.piece] == 2
    hairpin = (exits[before] == 1 + two_way[before]) & ~back  # the road itself bends
    kind = np.where(back | (sharp & ~hairpin), FORCED, ON)
    kind[back & (exits[before] == 1)] = DEAD_END
    at, driven = arcs.head[before], np.unique(arcs.piece)
    kind[back & circles[at]] = CIRCLE
    junction = np.bincount(np.append(pieces.tail[driven], pieces.head[driven]))[at] >= 3
    keep = (kind == ON) | ~no_turning[at] & ((kind != FORCED) | junction)
    turns = Turns(np.arange(len(exits)), before[keep], after[keep], kind[keep])

    turns = _without_banned(turns, _banned_arcs(streets, pieces, arcs))
    free = turns.kind != FORCED
    part = connected_components(turns.linked(free), connection="strong")[1]
    needed = free | (part[turns.before] != part[turns.after])
    return Turns(turns.arc, turns.before[needed], turns.after[needed], turns.kind[needed])


def angle(before: Floats, after: Floats) -> Floats:
    """From one bearing to another, from -180 to 180. To the right is positive."""
    return np.asarray((after - before + 180) % 360 - 180)


def _banned_arcs(streets: Streets, pieces: Pieces, arcs: Arcs) -> set[tuple[int, ...]]:
    link = 2 * pieces.segment[arcs.piece] + arcs.backward
    on_link: dict[int, list[int]] = {}
    for arc in np.flatnonzero(np.isin(link, streets.banned)).tolist():
        on_link.setdefault(int(link[arc]), []).insert(0 if arcs.backward[arc] else len(link), arc)
    banned = set()
    for run in np.split(streets.banned, streets.banned_start[1:-1]):
        parts = [on_link.get(number) for number in run.tolist()]
        if len(whole := [part for part in parts if part]) == len(parts) > 1:
            banned.add((whole[0][-1], *(a for part in whole[1:-1] for a in part), whole[-1][0]))
    return banned


def _without_banned(turns: Turns, banned: set[tuple[int, ...]]) -> Turns:
    """A ban over more than two arcs needs states that remember how far into it a bus has come."""
    if not banned:
        return turns
    begun = sorted({run[:end] for run in banned for end in range(2, len(run))})
    state_of = {run: len(turns.arc) + number for number, run in enumerate(begun)}
    firsts = sorted({run[:1] for run in banned})
    start = offsets(np.bincount(turns.before, minlength=len(turns.arc)))
    added = []
    for run in (*firsts, *begun):
        for turn in range(start[run[-1]], start[run[-1] + 1]):
            longer = (*run, int(turns.after[turn]))
            endings = [longer[begin:] for begin in range(len(run))]
            if banned.isdisjoint(endings):
                after = next((state_of[e] for e in endings if e in state_of), longer[-1])
                added.append((state_of.get(run, run[0]), after, turns.kind[turn]))
    others = ~np.isin(turns.before, firsts)
    columns = np.hstack([np.array(turns[1:])[:, others], np.array(added, int).reshape(-1, 3).T])
    return Turns(np.append(turns.arc, [run[-1] for run in begun]).astype(int), *columns)
