"""A district as a table, totals and one map."""

from collections.abc import Sequence

from ssrp_core.base.units import Units, money
from ssrp_core.report import map_layers as layers
from ssrp_core.report.figures import Figure, Rows
from ssrp_core.report.style import route_colour
from ssrp_core.studies.district import SchoolResult

_MOST_IN_LEGEND = 8


def district_rows(results: Sequence[SchoolResult], units: Units) -> Rows:
    """A row a school, by name. One with no plan counts all its students as unserved."""
    rows: Rows = []
    for result in sorted(results, key=lambda result: result.school):
        rows.append({"School": result.school, "Students": result.students})
        if (plan := result.plan) is None:
            rows[-1] |= {"Unserved": result.students, "Problem": result.error}
            continue
        rows[-1] |= {
            "Buses": len(plan.routes),
            "Seat bound": plan.evidence.seat_bound,
            "Cost a day ($)": round(plan.cost.total, 2),
            units.plural.capitalize(): round(plan.distance_m / units.metres, 1),
            f"Mean walk ({units.symbol})": round(plan.mean_walk_m / units.metres, 2),
            "Longest ride (min)": round(plan.longest_ride_s / 60),
            "Unserved": len(plan.by_mode("unserved")),
        }
    return rows


def district_figures(results: Sequence[SchoolResult], schools: int, units: Units) -> list[Figure]:
    """Totals over the results so far, of `schools` in all."""
    plans = [result.plan for result in results if result.plan is not None]
    students = sum(result.students for result in results)
    served = sum(student.mode != "unserved" for plan in plans for student in plan.students)
    buses, bound = sum(len(p.routes) for p in plans), sum(p.evidence.seat_bound for p in plans)
    distance = sum(p.distance_m for p in plans) / units.metres
    return [
        Figure("Schools planned", str(len(plans)), f"of {schools}"),
        Figure("Students served", f"{served:,}", f"{students - served:,} unserved"),
        Figure("Buses", f"{buses:,}", f"seat bound {bound:,}"),
        Figure("Cost a day", money(sum(p.cost.total for p in plans)), "morning runs"),
        Figure("Cost a year", money(sum(p.cost_per_year for p in plans)), "of the schools planned"),
        Figure(units.plural.capitalize(), f"{distance:,.0f}", "by bus, a day"),
    ]


def district_drawing(results: Sequence[SchoolResult]) -> layers.Drawing:
    """Each planned school and its routes, in a colour of its own."""
    drawing = layers.Drawing()
    plans = [r.plan for r in sorted(results, key=lambda r: r.school) if r.plan is not None]
    for index, plan in enumerate(plans):
        colour, name = route_colour(index), plan.school.name
        routes = layers.lines([route.path for route in plan.routes], colour, 2, opacity=0.8)
        drawing.add(layers.ROUTES, [routes | {"tip": name, "className": "ssrp-route"}])
        drawing.add(layers.SCHOOL, [layers.badge(plan.school.place(), "★", colour, name)])
        if len(plans) <= _MOST_IN_LEGEND:
            drawing.key(layers.ROUTES, name, routes)
    return drawing
