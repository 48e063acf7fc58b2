"""A plan's headline figures and tables, worded once for every page."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ssrp_core.base.units import UNITS, Units, count, minutes, money, time_before
from ssrp_core.model.plan import Plan, Route
from ssrp_core.report.style import MODE_NAMES
from ssrp_core.settings.whole import SPECS

Rows = list[dict[str, Any]]


class Figure(NamedTuple):
    """A headline number, already written out, with a few words to go under it."""

    label: str
    value: str
    note: str


def headline_figures(plan: Plan) -> list[Figure]:
    """Cost a day and a year, buses, distance, rides and the mean walk, in that order."""
    settings, units = plan.settings, UNITS[plan.settings.units]
    ride_limit, walk_limit = minutes(settings.max_ride_s), units.walk(settings.max_walk_m)
    distance = plan.distance_m / units.metres
    return [
        Figure("Cost a day", money(plan.cost.total, 2), "morning runs"),
        Figure("Cost a year", money(plan.cost_per_year), f"{settings.school_days} school days"),
        Figure("Buses", str(len(plan.routes)), _bound_note(plan)),
        Figure(units.plural.capitalize(), f"{distance:,.1f}", "by bus, a day"),
        Figure("Longest ride", minutes(plan.longest_ride_s), f"limit {ride_limit}"),
        Figure("Mean ride", minutes(plan.mean_ride_s), "of bus riders"),
        Figure("Mean walk", units.walk(plan.mean_walk_m), f"limit {walk_limit}"),
    ]


def _bound_note(plan: Plan) -> str:
    fewest = max(plan.evidence.bus_bound or 0, plan.evidence.seat_bound)
    if not 0 < fewest == len(plan.routes):
        return f"at least {fewest} needed"
    others = plan.settings.modes or plan.by_mode("unserved")
    return "fewest for its riders" if others else "no plan has fewer"


def students_by_mode(plan: Plan) -> dict[str, int]:
    """Counts by each mode's name. Walkers are left out if there are none."""
    counts = {name: len(plan.by_mode(mode)) for mode, name in MODE_NAMES.items()}
    return {name: n for name, n in counts.items() if n or name != MODE_NAMES["walk"]}


def pickup_time(plan: Plan, ride_s: float) -> str:
    """HH:MM for a ride of this length, rounded down so that nobody is late."""
    return time_before(plan.arrival, ride_s)


def depot_time(plan: Plan, route: Route) -> str | None:
    """When the bus must leave the depot to be at its first stop by the time that is printed."""
    leg = route.from_depot
    return time_before(pickup_time(plan, route.ride_s), leg.time_s) if leg else None


def whole_drive(route: Route) -> Route:
    """The route as its driver meets it, with a line that begins at the depot."""
    if (leg := route.from_depot) is None:
        return route
    shift = len(leg.path) - 1
    return replace(
        route,
        path=leg.path[:-1] + route.path,
        stops=tuple(replace(stop, path_index=stop.path_index + shift) for stop in route.stops),
        stretches=(*leg.stretches, *((i + shift, name, m) for i, name, m in route.stretches)),
        turn_rounds=(*leg.turn_rounds, *((i + shift, end) for i, end in route.turn_rounds)),
        from_depot=None,
    )


def turning_sentence(routes: Sequence[Route]) -> str:
    """Empty if the buses never turn round."""
    turns = Counter(dead_end for route in routes for _, dead_end in whole_drive(route).turn_rounds)
    parts = [f"{turns[True]} at a dead end"] * bool(turns[True])
    parts += [f"{turns[False]} where the map leaves no other way"] * bool(turns[False])
    return f"Turns round: {', and '.join(parts)}." if parts else ""


def seats_note(plan: Plan) -> str:
    """Such as "72 seats", or "20 to 72 seats" where the plan's buses differ."""
    seats = [plan.bus_of(route).seats for route in plan.routes] or [plan.settings.most_seats]
    return f"{min(seats)} to " * (min(seats) < max(seats)) + count(max(seats), "seat")


def route_rows(plan: Plan) -> Rows:
    """A row a route. The type, the depot and turns round appear only where they apply."""
    units, turns_matter = UNITS[plan.settings.units], plan.settings.preset != "paper"
    return [
        {
            "Bus": route.name,
            **({"Type": route.bus_type} if route.bus_type else {}),
            "Stops": len(route.stops),
            "Riders": route.load,
            units.plural.capitalize(): round(route.distance_m / units.metres, 1),
            **({"Leaves the depot": depot_time(plan, route)} if route.from_depot else {}),
            "First pickup": pickup_time(plan, route.ride_s),
            "Longest ride (min)": round(route.ride_s / 60),
            **({"Turns round": len(whole_drive(route).turn_rounds)} if turns_matter else {}),
        }
        for route in plan.routes
    ]


def stop_rows(plan: Plan, route: Route) -> Rows:
    """For staff: a route's stops in order, with who boards at each."""
    names = {s.id: (s.name or s.id) + " (wheelchair)" * s.wheelchair for s in plan.students}
    return [
        {
            "Stop": number,
            "Time": pickup_time(plan, stop.ride_s),
            "Place": stop.name,
            "Riders": len(stop.students),
            "On board": sum(len(earlier.students) for earlier in route.stops[:number]),
            "Students": ", ".join(names[i] for i in stop.students),
        }
        for number, stop in enumerate(route.stops, start=1)
    ]


def off_bus_rows(plan: Plan) -> Rows:
    """Everyone who is on no bus, and why."""
    off = sorted((s for s in plan.students if s.mode != "bus"), key=lambda s: s.mode != "unserved")
    return [
        {
            "Student": s.id,
            "Name": s.name,
            "Mode": s.alternate or MODE_NAMES[s.mode],
            "Why": s.reason,
        }
        for s in off
    ]


def route_stop_rows(plan: Plan) -> Rows:
    """Every stop, in the form in which today's routes are read."""
    return [
        {
            "School": plan.school.name,
            "Route": route.name,
            "Stop order": number,
            "Stop name": stop.name,
            "Latitude": round(stop.lat, 7),
            "Longitude": round(stop.lon, 7),
            "Count": len(stop.students),
            "Student IDs": "; ".join(stop.students),
        }
        for route in plan.routes
        for number, stop in enumerate(route.stops, start=1)
    ]


def setting_label(name: str, units: Units) -> str:
    """With its unit in brackets, if it has one."""
    unit = SPECS[name].unit(units)
    return SPECS[name].label + (f" ({unit})" if unit else "")


def typed_value(name: str, value: Any, units: Units) -> Any:
    """A setting's value as a person would type it."""
    if value is None or SPECS[name].kind in ("text", "whole"):
        return value
    return round(value / SPECS[name].scale(units), 6)


def setting_text(name: str, value: Any, units: Units) -> str:
    """The typed value to two decimals at most, or "not set"."""
    if (typed := typed_value(name, value, units)) is None:
        return "not set"
    return f"{round(typed, 2):g}" if isinstance(typed, float) else str(typed)
