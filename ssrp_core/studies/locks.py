"""Plan again round what the planner has locked."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from threading import Event

from ssrp_core.model import LatLon, Locks, Plan, PlannedStudent, Roster
from ssrp_core.planning.planner import Planner
from ssrp_core.settings import Settings
from ssrp_core.streets.network import Streets
from ssrp_core.studies.editing import EditedStop, Editor


def plan_round_locks(
    plan: Plan,
    locks: Locks,
    streets: Streets,
    settings: Settings,
    *,
    cancel: Event | None = None,
    progress: Callable[[str], None] | None = None,
) -> Plan:
    """A locked route stays whole. A locked student keeps their stop, or stays off the bus."""
    editor = Editor(replace(plan, settings=settings), streets)
    stop_of = {
        key: stop for stops in editor.routes.values() for stop in stops for key in stop.students
    }
    editor.routes = {name: stops for name, stops in editor.routes.items() if name in locks.routes}
    settled = {key for stops in editor.routes.values() for stop in stops for key in stop.students}
    settled |= {key for key in locks.students if key not in stop_of}
    editor.modes = {key: mode for key, mode in editor.modes.items() if key in settled}
    # A family that shares a stop is locked together.
    homes = {(s.lat, s.lon, stop_of[s.id]) for s in plan.by_mode("bus") if s.id in locks.students}
    pinned = {
        s.id: stop_of[s.id].at
        for s in plan.by_mode("bus")
        if (s.lat, s.lon, stop_of[s.id]) in homes
    }

    # To the solver, a student who must board at one stop is a door pickup who lives at it.
    rest = tuple(
        _living_at(s, pinned[s.id]) if s.id in pinned else s
        for s in plan.students
        if s.id not in settled
    )
    if rest:
        spare = (
            None if settings.max_buses is None else max(0, settings.max_buses - len(editor.routes))
        )
        taken = Counter(route.bus_type for route in plan.routes if route.name in locks.routes)
        types = tuple(
            replace(kind, count=kind.count and max(0, kind.count - taken[kind.name]))
            for kind in settings.bus_types
        )
        found = Planner().plan(
            Roster(rest, (plan.school,)),
            streets,
            replace(settings, max_buses=spare, bus_types=types),
            must_ride=pinned.keys(),
            cancel=cancel,
            progress=progress,
        )
        for route in found.routes:
            stops = [EditedStop((stop.lat, stop.lon), list(stop.students)) for stop in route.stops]
            editor.routes[editor.new_route_name()] = stops
        editor.reasons |= {s.id: s.reason for s in found.students if s.reason}
        editor.at_door |= {
            s.id for s in found.by_mode("bus") if not s.walk_path and s.id not in pinned
        }
    editor.routes = dict(sorted(editor.routes.items(), key=lambda item: (len(item[0]), item[0])))
    return editor.plan()


def _living_at(student: PlannedStudent, stop: LatLon) -> PlannedStudent:
    """A real door pickup keeps their home, which says on which side of the street it is."""
    lat, lon = stop if student.walk_path else (student.lat, student.lon)
    return replace(student, lat=lat, lon=lon, door=True)
