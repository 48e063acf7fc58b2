"""What a public output may show. Each one draws from here, and never from the students."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ssrp_core.base.arrays import Floats
from ssrp_core.base.units import count
from ssrp_core.errors import InputError
from ssrp_core.model.findings import SENTENCE
from ssrp_core.model.plan import Plan, PlannedStudent, Route
from ssrp_core.model.roster import LatLon
from ssrp_core.report import map_layers as layers
from ssrp_core.report import style
from ssrp_core.report.halves import HALVES
from ssrp_core.report.map_layers import Bounds, Drawing
from ssrp_core.report.wording import code_of

PUBLIC = "Public: no child's name, id or home is shown."
STAFF = "For staff only: this identifies children."
DOORS_WARNING = (
    "Public maps mark no stop at a door, but a route's line still passes those doors. "
    "Look before you share."
)
AREAS = "Students by area"
AREA_SHADES = {1: ("1 to 4", "#EBE2BF"), 5: ("5 to 14", "#D4BF78"), 15: ("15 or more", "#A88B35")}
_AREA_DEGREES = 0.005  # about 550 m
_CAUSES = {  # all that a public output may say of why students are unserved
    "bad_row": "Their record needs correcting",
    "too_far": "Live too far away for the ride limit",
    "off_the_map": "Live off the map",
    **dict.fromkeys(("door_barred", "no_approved_stop"), "Cut off by a rule"),
    **dict.fromkeys(("no_road", "far_from_street", "walled_off"), "No road for a bus"),
    "no_safe_stop": "No safe stop in reach",
    "taken_off": "Taken off the bus by the planner",
    **dict.fromkeys(("no_seat", "fleet_full"), "No place on the buses available"),
    "no_such_bus": "No suitable bus",
    "no_stop_today": "No stop on these routes",
}
_CLEAR_OF_DOOR_M = 30.0
_METRES_PER_DEGREE = 111_200


@dataclass(frozen=True)
class Track:
    """A route's line, and for each of its points the seconds of riding to or from school."""

    points: Floats
    ride_s: Floats


def local_metres(points: Floats, origin: LatLon) -> Floats:
    """East and north of the origin, true enough across a town."""
    scale = _METRES_PER_DEGREE * np.array([1, math.cos(math.radians(origin[0]))])
    return np.asarray(((np.asarray(points).reshape(-1, 2) - origin) * scale)[:, ::-1])


def route_indices(plan: Plan, name: str | None) -> list[int]:
    """Of the route with this name or number; without one, of all."""
    names = [route.name for route in plan.routes]
    if name is None:
        return list(range(len(names)))
    for wanted in (name, f"Bus {name}"):
        if wanted in names:
            return [names.index(wanted)]
    raise InputError(f"The plan has no route called {name!r}. Its routes are: {', '.join(names)}.")


def public_track(plan: Plan, route: Route) -> Track:
    """In driving order. The line neither starts, ends, turns round nor has a point at a door."""
    # Worked out towards school, which is the one end that is always kept.
    inward = plan.settings.inward
    points, stops = np.array(inward(route.path)), inward(route.stops)
    steps_m = np.linalg.norm(np.diff(local_metres(points, route.path[0]), axis=0), axis=1)
    along_m = np.concatenate([[0], np.cumsum(steps_m)])
    stops_m = np.array(inward(along_m))[[stop.path_index for stop in stops]]
    doors_m = stops_m[[stop.door for stop in stops]]
    kept_m = np.unique(
        np.concatenate([along_m, doors_m - _CLEAR_OF_DOOR_M, doors_m + _CLEAR_OF_DOOR_M])
    )
    clear = np.all(np.abs(kept_m[:, None] - doors_m) > _CLEAR_OF_DOOR_M - 0.01, axis=1)
    kept_m = np.append(kept_m[clear & (kept_m >= 0) & (kept_m < along_m[-1])], along_m[-1])
    kept_m = np.array(inward(kept_m))
    return Track(
        np.column_stack([np.interp(kept_m, along_m, axis) for axis in points.T]).round(5),
        np.interp(kept_m, [*stops_m, along_m[-1]], [*(stop.ride_s for stop in stops), 0]),
    )


def _may_be_a_stray(student: PlannedStudent) -> bool:
    """An old file does not say, so none of its unserved students is drawn.

    Nor is one who does not ride in this half, since nothing has checked their place.
    """
    code = student.why.code if student.why else SENTENCE
    unplaced = student.mode == "unserved" and code in ("bad_row", "off_the_map", SENTENCE)
    return unplaced or student.mode == "not_riding"


def home_areas(plan: Plan) -> list[tuple[Bounds, int]]:
    """Squares of a fixed grid, each with the least count of its shade."""
    school = plan.school.place()
    size = _AREA_DEGREES, _AREA_DEGREES / math.cos(math.radians(round(school[0])))
    cells = Counter(
        (math.floor(s.lat / size[0]), math.floor(s.lon / size[1]))
        for s in plan.students
        if s.lat is not None and s.lon is not None and not _may_be_a_stray(s)
    )
    return [
        (
            ((row * size[0], column * size[1]), ((row + 1) * size[0], (column + 1) * size[1])),
            max(least for least in AREA_SHADES if least <= students),
        )
        for (row, column), students in sorted(cells.items())
    ]


def public_bounds(plan: Plan, indices: list[int]) -> Bounds:
    """Round these routes, rounded so that no edge gives a door away."""
    tracks = [public_track(plan, plan.routes[index]).points for index in indices]
    points = np.vstack(
        [np.array([plan.school.place()]), *(tracks or [np.array(area_bounds(plan))])]
    )
    low, high = (
        (points.min(axis=0) - 0.002).round(3).tolist(),
        (points.max(axis=0) + 0.002).round(3).tolist(),
    )
    return (low[0], low[1]), (high[0], high[1])


def area_bounds(plan: Plan) -> Bounds:
    """Round the areas where students live, so that it holds still while the settings change."""
    points = np.vstack([[plan.school.place()], *(box for box, _ in home_areas(plan))])
    low, high = points.min(axis=0).round(3).tolist(), points.max(axis=0).round(3).tolist()
    return (low[0], low[1]), (high[0], high[1])


def public_drawing(plan: Plan, indices: list[int]) -> Drawing:
    """These routes and their corner stops, over the areas where students live."""
    drawing = Drawing()
    layers.draw_school(drawing, plan.school)
    for index in indices:
        path = [(lat, lon) for lat, lon in public_track(plan, plan.routes[index]).points.tolist()]
        label_at = plan.settings.inward(path)[len(path) // 5]
        layers.draw_route(drawing, plan, index, path=path, label_at=label_at)
        layers.draw_stops(drawing, plan, index, doors=False)
    drawing.key(
        layers.STOPS,
        "Stop, sized by riders",
        layers.dot((0, 0), "#fff", 5, color=style.INK, weight=2),
    )
    for least, (label, colour) in AREA_SHADES.items():
        boxes = [np.round(box, 4).tolist() for box, shade in home_areas(plan) if shade == least]
        look = {"fillColor": colour, "fillOpacity": 0.6, "color": "#fff", "weight": 1}
        drawing.add(AREAS, [{"kind": "area", "points": box, "style": look} for box in boxes])
        if boxes:
            drawing.key(AREAS, f"{label} students live here", {"kind": "area", "style": look})
    network = plan.evidence.network
    pairs = [pair for pair in network.kept if not set(pair) & set(network.doors)]
    links = layers.lines(
        ([network.stops[end][:2] for end in pair] for pair in pairs), "#7B61C4", 1.2, opacity=0.35
    )
    shown = [stop for index, stop in enumerate(network.stops) if index not in network.doors]
    dots = [
        layers.dot((lat, lon), "#fff", layers.stop_radius(n), color=style.INK, weight=2)
        for lat, lon, n in shown
    ]
    drawing.add(layers.KEPT, [links, *dots])
    drawing.key(layers.KEPT, "Could share a bus", links)
    return drawing


def unserved_by_cause(plan: Plan) -> dict[str, int]:
    """Counts only: a student's own reason may name their row."""
    return Counter(map(public_cause, plan.by_mode("unserved")))


def public_cause(student: PlannedStudent) -> str:
    """Why one is unserved, in words that give nothing away."""
    return _CAUSES.get("bad_row" if student.unusable else code_of(student.why), "Other")


def plan_sentence(plan: Plan) -> str:
    """How many students go each way, and how many limits are broken."""
    others, unserved = len(plan.by_mode("alternate")), len(plan.by_mode("unserved"))
    walkers, absent = len(plan.by_mode("walk")), len(plan.by_mode("not_riding"))
    way = "an alternate mode" if plan.settings.alternate_modes else "taxi or van"
    riders = (
        f"{len(plan.by_mode('bus')):,} of" if others or unserved or walkers or absent else "All"
    )
    return (
        f"{riders} {count(len(plan.students), 'student')} ride "
        f"{count(len(plan.routes), 'bus', 'buses')}{HALVES[plan.direction].when}."
        + f" {walkers:,} walk{'s' * (walkers == 1)} {HALVES[plan.direction].way}." * bool(walkers)
        + f" {absent:,} not riding in the {plan.direction}." * bool(absent)
        + f" {others:,} go by {way}." * bool(others)
        + f" {unserved:,} not served." * bool(unserved)
        + f" These routes break a limit in {count(len(plan.breaches), 'place')}."
        * bool(plan.breaches)
    )
