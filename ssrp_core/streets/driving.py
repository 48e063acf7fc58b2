"""How a bus gets from one stop to the next: as the paper has it, or as a driver can."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, dijkstra

from ssrp_core.base.arrays import Flags, Floats, Ints, offsets, runs
from ssrp_core.settings.on_streets import Driving
from ssrp_core.settings.service import Direction
from ssrp_core.streets.hierarchy import LAST_RESORT_S, Hierarchy
from ssrp_core.streets.layout import Layout, Spot
from ssrp_core.streets.paths import Graph, Path, along, paths_from
from ssrp_core.streets.roads import SafeRoads
from ssrp_core.streets.speeds import speeds_m_s
from ssrp_core.streets.turns import (
    CIRCLE,
    DEAD_END,
    FORCED,
    ON,
    Arcs,
    Turns,
    angle,
    arcs_of,
    turns_of,
)

_TIE_BREAK_S_PER_M = 1e-9  # of two equally fast paths, every search must take the shorter
_INSTANT_S = 1e-9  # scipy reads an arc of no weight as no arc
_ON_THE_LINE_M = 1.0  # a home this near to the middle of the street is on neither side
_UNFIT = 4  # last resorts, for a street or a turn that the map advises against
_THROUGH, _IN_A_DEAD_END, _AWKWARD, _NO_SITE = range(4)


class Leg(NamedTuple):
    """One drive. A piece's number is `~piece` where it is driven from its head to its tail."""

    pieces: list[int]
    time_s: float
    length_m: float
    turn_rounds: list[tuple[int, bool]]  # before which of the pieces, and whether at a dead end


def drive_network(
    layout: Layout,
    driving: Driving,
    terminals: Sequence[Spot],
    direction: Direction = "morning",
    *,
    lax: bool = False,
) -> "DriveNetwork":
    """`terminals` are schools and depots. Every site can be driven to from the first, and back.

    A `lax` bus, to reach a stop that a person chose, does what the map advises against if it must.
    """
    kind = HeadedNetwork if driving.realistic else DriveNetwork
    return kind(layout, driving, terminals, direction, lax)


def direct_drives(
    layout: Layout, driving: Driving, homes: Sequence[Spot], direction: Direction
) -> list[Path]:
    """Between each home and school by car, which rules for buses do not bind. It may have none."""
    if not homes:
        return []
    forward, backward = _open_pieces(layout, lax=True)
    graph = layout.graph(forward, backward, _seconds(layout, driving))
    if direction == "morning":
        graph = Graph(*(arcs.T.tocsr() for arcs in graph))
    return paths_from(graph, layout.school.vertex, [home.vertex for home in homes], np.inf)


def _open_pieces(layout: Layout, *, lax: bool) -> Flags:
    """A row for driving forward, and one for backward."""
    roads, streets = layout.roads, layout.streets
    plain = np.array([streets.forward, streets.backward]) & streets.drivable & lax
    return np.asarray((plain | [roads.forward, roads.backward])[:, layout.pieces.segment])


def _bus_pieces(layout: Layout, driving: Driving, *, lax: bool) -> Flags:
    closed = layout.rules.closed("no_drive", layout.pieces)
    if driving.motorways == "avoid":
        closed |= (layout.streets.road_class == "motorway")[layout.pieces.segment]
    return _open_pieces(layout, lax=lax) & ~closed


def _seconds(layout: Layout, driving: Driving) -> Floats:
    speed_m_s = speeds_m_s(layout.roads, driving)[layout.pieces.segment]
    return np.asarray(layout.length_m * (1 / speed_m_s + _TIE_BREAK_S_PER_M))


@dataclass(frozen=True, eq=False)
class Reversed:
    """Drives with every street reversed, on which an afternoon is a morning."""

    drives: "DriveNetwork"

    def between(self, origins: Ints, destinations: Ints) -> tuple[Floats, Floats]:
        """Metres and seconds of the drive to each origin from each destination."""
        distance_m, time_s = self.drives.between(destinations, origins)
        return np.ascontiguousarray(distance_m.T), np.ascontiguousarray(time_s.T)


class DriveNetwork:
    """The paper's bus, which may turn round anywhere. Its sites are the vertices themselves."""

    def __init__(
        self,
        layout: Layout,
        driving: Driving,
        terminals: Sequence[Spot],
        direction: Direction,
        lax: bool,
    ) -> None:
        self.direction = direction
        forward, backward = _bus_pieces(layout, driving, lax=lax)
        self.graph = layout.graph(forward, backward, _seconds(layout, driving))
        self.terminals = [terminal.vertex for terminal in terminals]
        part = connected_components(self.graph.weight, connection="strong")[1]
        self.reachable: Flags = part == part[self.terminals[0]]  # by vertex
        self.through = self.reachable  # by vertex: a bus can call there without reversing
        self.awkward = np.zeros(len(part), bool)  # by vertex: only by turning in a junction
        self.vertex: Ints = np.arange(len(part))  # by site
        self._leaving = self.vertex  # by site: where in the graph a drive from it begins
        self._rank = np.full(len(part), _THROUGH)
        # By site: no reversing lies between it and the open road, on the side away from school.
        self.open_ended: Flags = np.ones(len(part), bool)

    def is_through(self, sites: Ints) -> Flags:
        """Those that a bus can call at without reversing."""
        return np.asarray(self._rank[sites] == _THROUGH)

    def is_awkward(self, sites: Ints) -> Flags:
        """Those that a bus can call at only by turning round in a junction."""
        return np.asarray(self._rank[sites] == _AWKWARD)

    @cached_property
    def _hierarchy(self) -> Hierarchy:
        return Hierarchy(self.graph.weight, self.graph.length_m)

    def between(self, origins: Ints, destinations: Ints) -> tuple[Floats, Floats]:
        """Metres and seconds from any sites to any others. Seconds are rounded up."""
        return self._hierarchy.between(self._leaving[origins], destinations)

    @cached_property
    def inward(self) -> "DriveNetwork | Reversed":
        """The drives as the solver takes them, with every run ending at school."""
        return self if self.direction == "morning" else Reversed(self)

    @cached_property
    def direct_s(self) -> Floats:
        """By site, to school or in the afternoon from it. Never less than `between` gives."""
        school, arcs = self.terminals[0], self.graph.weight
        if self.direction == "morning":
            weight = dijkstra(arcs.T.tocsr(), indices=school)[self._leaving]
        else:
            weight = dijkstra(arcs, indices=self._leaving[school])[: len(self.vertex)]
        seconds = np.remainder(weight, LAST_RESORT_S, out=weight.copy(), where=np.isfinite(weight))
        return np.asarray(seconds * (1 + 3e-7) + 2e-6)

    def ways_from_school(self) -> Ints:
        """The pieces by which a drive from school may begin, signed as a `Leg`'s."""
        school, arcs = self.terminals[0], self.graph.piece
        row = slice(*arcs.indptr[self._leaving[school] :][:2])
        return np.asarray(arcs.data[row][arcs.indices[row] != school], np.int64)

    def sites_at(self, vertices: Ints) -> tuple[Ints, Ints]:
        """The sites for corner stops at these vertices, and the index of the vertex of each."""
        return vertices, np.arange(len(vertices))

    def door_sites(self, vertex: int, to_door_xy: Floats, *, strict: bool = False) -> Ints:
        """Those with the door at the kerb; or unless `strict`, the others if there is none."""
        return np.array([vertex])

    def heading(self, site: int) -> float | None:
        """In degrees from north as the bus arrives; None where a bus has none."""
        return None

    def site_facing(self, vertex: int, heading: float | None) -> int:
        """The site at a vertex that is nearest to a heading; -1 if it has none."""
        return vertex

    def leg(self, source: int, target: int) -> Leg:
        """The fastest drive from one site to another."""
        path = paths_from(self.graph, source, [target], guess=180)[0]
        return Leg(along(self.graph.piece, path.vertices).tolist(), path.weight, path.length_m, [])


class HeadedNetwork(DriveNetwork):
    """A site is an arrival at a vertex along one arc, so a drive knows which way the bus faces.

    Any heading will do at a terminal. A drive from it begins at a twin of its site, so that no
    drive can turn round for nothing by passing through.
    """

    def __init__(
        self,
        layout: Layout,
        driving: Driving,
        terminals: Sequence[Spot],
        direction: Direction,
        lax: bool,
    ) -> None:
        self.direction = direction
        arcs, roads = arcs_of(layout, *_bus_pieces(layout, driving, lax=lax)), layout.roads
        circles, no_turning, hard = (np.zeros(len(layout.lat_lon), bool) for _ in range(3))
        if isinstance(roads, SafeRoads):
            circles[: len(roads.connected)] = roads.facts.turning_node
            no_turning = layout.touching(roads.facts.road.main) | layout.unsafe
            hard = layout.hard
        turns, ends = (
            turns_of(layout, arcs, circles, no_turning & (not lax)),
            [t.vertex for t in terminals],
        )
        self._states = states = len(turns.arc)
        sites = states + np.arange(len(terminals))
        twins, self.terminals = sites + len(terminals), sites.tolist()
        self.vertex = np.append(arcs.head[turns.arc], ends)
        self._leaving = np.append(np.arange(states), twins)
        self._bearing, self._kerb = arcs.arriving, 1 if driving.traffic_side == "right" else -1
        arrivals, arriving_at = np.nonzero(self.vertex[:states, None] == ends)
        departures, leaving_from = np.nonzero(arcs.tail[:, None] == ends)
        # Children use the school's own side of a hard road, if a bus can come that way.
        beside = self._at_kerb(turns.arc[arrivals], terminals[0].to_door_xy) & (arriving_at == 0)
        if hard[ends[0]] and beside.any():
            arrivals, arriving_at = (
                each[beside | (arriving_at > 0)] for each in (arrivals, arriving_at)
            )
            onward = np.isin(turns.before, arrivals[arriving_at == 0]) & (turns.kind == ON)
            if direction == "afternoon" and len(ahead := np.unique(turns.after[onward])):
                departures = np.append(ahead, departures[leaving_from > 0])
                leaving_from = np.append(0 * ahead, leaving_from[leaving_from > 0])
        way = arcs.backward.astype(int), layout.pieces.segment[arcs.piece]
        access_only, unfit = roads.access_only[way], ~np.array([roads.forward, roads.backward])[way]
        if direction == "morning":
            rank, self.open_ended = _ranks(turns, arrivals[arriving_at == 0])
        else:
            mirrored = turns._replace(before=turns.after, after=turns.before)
            rank, self.open_ended = _ranks(mirrored, departures[leaving_from == 0])
        rank = rank[: len(arcs.head)]
        self._name_sites(arcs, rank, access_only | unfit, len(layout.lat_lon))

        entered = turns.arc[np.append(turns.after, departures)]
        piece, kind = arcs.piece[entered], np.append(turns.kind, np.full(len(departures), ON))
        service = (layout.streets.road_class == "service")[layout.pieces.segment[piece]]
        avoided = service | (driving.dead_ends == "avoid")  # entered only for a stop in it
        resorts = 1 * ((kind == FORCED) | ((kind == DEAD_END) & avoided))
        resorts += _UNFIT * (unfit[entered] | (kind != ON) & no_turning[arcs.tail[entered]])
        resorts[: len(turns.after)] += (
            access_only[turns.arc[turns.after]] & ~access_only[turns.arc[turns.before]]
        )
        weight = _seconds(layout, driving)[piece] + (kind != ON) * driving.turn_round_s
        at = (
            np.concatenate([turns.before, twins[leaving_from], arrivals, twins]),
            np.concatenate([turns.after, departures, sites[arriving_at], sites]),
        )

        def matrix(values: Floats, at_terminal: float) -> csr_array:
            data = np.append(values, np.full(len(arrivals) + len(sites), at_terminal))
            return csr_array((data, tuple(np.array(at, np.int32))), shape=(twins[-1] + 1,) * 2)

        self.graph = Graph(
            matrix(weight + resorts * LAST_RESORT_S, _INSTANT_S),
            matrix(layout.length_m[piece], 0),
            matrix(np.where(arcs.backward[entered], ~piece, piece), 0),
        )
        only_exit = np.bincount(arcs.tail)[arcs.tail[entered]] == 1
        self._turned = matrix((kind != ON) * (1 + only_exit), 0)  # 2 at a dead end

    def _name_sites(self, arcs: Arcs, rank: Ints, shunned: Flags, vertices: int) -> None:
        # A plan names a site by its bearing, so of arcs that share one only the best is used.
        order = np.lexsort([rank, arcs.arriving, arcs.head])
        twin = (np.diff(arcs.head[order]) == 0) & (np.diff(arcs.arriving[order]) == 0)
        rank[order[1:][twin]] = _NO_SITE
        merit, best = 2 * rank + shunned, np.full(vertices, 2 * _NO_SITE)
        np.minimum.at(best, arcs.head, merit)
        self.reachable, self.through, self._rank = best < 2 * _NO_SITE, best // 2 == _THROUGH, rank
        self.awkward = best // 2 == _AWKWARD
        usable = order[rank[order] < _NO_SITE]
        self._all = _by_vertex(usable, arcs.head, vertices)
        self._best = _by_vertex(
            usable[merit[usable] == best[arcs.head[usable]]], arcs.head, vertices
        )

    def _at_kerb(self, arcs: Ints, to_door_xy: Floats) -> Flags:
        bearing = np.radians(self._bearing[arcs])
        to_kerb_m = self._kerb * (to_door_xy[0] * np.cos(bearing) - to_door_xy[1] * np.sin(bearing))
        return np.asarray(to_kerb_m > -_ON_THE_LINE_M)

    def sites_at(self, vertices: Ints) -> tuple[Ints, Ints]:
        start, sites = self._best
        counts = start[vertices + 1] - start[vertices]
        return sites[runs(start[vertices], counts)], np.repeat(np.arange(len(vertices)), counts)

    def door_sites(self, vertex: int, to_door_xy: Floats, *, strict: bool = False) -> Ints:
        sites = self._every_site(vertex)
        beside = self._at_kerb(sites, to_door_xy)
        sites = sites[beside] if strict or beside.any() else sites
        return np.asarray(sites[self._rank[sites] == self._rank[sites].min(initial=_NO_SITE)])

    def heading(self, site: int) -> float | None:
        return float(self._bearing[site])

    def site_facing(self, vertex: int, heading: float | None) -> int:
        if not len(sites := self._every_site(vertex)):
            return -1
        return int(sites[np.abs(angle(self._bearing[sites], np.array(heading or 0))).argmin()])

    def leg(self, source: int, target: int) -> Leg:
        path = paths_from(self.graph, self._leaving[source], [target], guess=180)[0]
        states = path.vertices[:-1] if target >= self._states else path.vertices
        turned = along(self._turned, states)
        weights = along(self.graph.weight, states)
        return Leg(
            along(self.graph.piece, states).tolist(),
            float((weights % LAST_RESORT_S).sum()) if np.isfinite(path.weight) else np.inf,
            path.length_m,
            [(index, bool(turned[index] == 2)) for index in np.flatnonzero(turned).tolist()],
        )

    def _every_site(self, vertex: int) -> Ints:
        start, sites = self._all
        return sites[start[vertex] : start[vertex + 1]]


def _ranks(turns: Turns, arrivals: Ints) -> tuple[Ints, Flags]:
    """For each state, what it takes to get there from the open road, and on to school.

    Also whether the first of those takes no reversing.
    """
    rank, open_ended = np.full(len(turns.arc), _NO_SITE), np.zeros(len(turns.arc), bool)
    if not len(arrivals):
        return rank, open_ended
    for level, worst in ((_AWKWARD, FORCED), (_IN_A_DEAD_END, DEAD_END), (_THROUGH, CIRCLE)):
        linked = turns.linked(turns.kind <= worst)
        part = connected_components(linked, connection="strong")[1]
        served = _reached(linked.T.tocsr(), arrivals) & ((rank < _NO_SITE) | (level == _AWKWARD))
        size = np.bincount(part)[part] * served
        if level == _AWKWARD:  # the school's own part, or a bus could go there and never return
            rank[part == part[arrivals[size[arrivals].argmax()]]] = level
        elif size.max() > 1:
            reached = _reached(linked, size.argmax(keepdims=True))
            rank[served & reached] = level
            open_ended |= reached & (level == _THROUGH)
    return rank, open_ended


def _reached(linked: csr_array, sources: Ints) -> Flags:
    reached = np.zeros(linked.shape[0], bool)
    for source in sources:
        if not reached[source]:
            reached[breadth_first_order(linked, source, return_predecessors=False)] = True
    return reached


def _by_vertex(sites: Ints, vertex: Ints, vertices: int) -> tuple[Ints, Ints]:
    """`sites` are in the order of their vertices."""
    return offsets(np.bincount(vertex[sites], minlength=vertices)), sites
