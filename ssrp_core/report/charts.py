"""A plan's charts, in plotly."""

import html
from collections.abc import Sequence
from itertools import groupby
from typing import Any

import plotly.graph_objects as go

from ssrp_core.base.units import UNITS, money
from ssrp_core.model import Plan
from ssrp_core.report.figures import seats_note
from ssrp_core.report.style import BLUE, INK, route_colour

Chart = Any


def cost_chart(plan: Plan) -> Chart:
    parts = {
        "Buses": plan.cost.buses,
        "Driving": plan.cost.mileage,
        "Alternate mode": plan.cost.alternate,
    }
    return _sideways(
        "Where the money goes", "$ a day", parts, [money(v, 2) for v in parts.values()]
    )


def load_chart(plan: Plan) -> Chart:
    seats = [plan.bus_of(route).seats for route in plan.routes]
    loads = [route.load for route in plan.routes]
    return _by_bus(plan, "Riders on each bus", "students", loads, seats, seats_note(plan))


def ride_chart(plan: Plan) -> Chart:
    limit, rides = plan.settings.max_ride_s / 60, [route.ride_s / 60 for route in plan.routes]
    return _by_bus(
        plan,
        "Longest ride on each bus",
        "minutes",
        rides,
        [limit] * len(rides),
        f"limit {limit:g} min",
    )


def walk_spread_chart(plan: Plan) -> Chart:
    units = UNITS[plan.settings.units]
    walks = [student.walk_m / units.metres for student in plan.by_mode("bus")]
    return _spread("How far students walk", units.plural, walks, 0.05)


def ride_spread_chart(plan: Plan) -> Chart:
    rides = [student.ride_s / 60 for student in plan.by_mode("bus")]
    return _spread("How long students ride", "minutes", rides, 5)


def trip_size_chart(plan: Plan) -> Chart:
    counts = plan.evidence.trips_by_size
    bars = go.Bar(x=list(range(1, len(counts) + 1)), y=counts, marker_color=BLUE)
    return framed([bars], "Possible trips, by size", "stops in the trip", "trips")


def step_time_chart(seconds: dict[str, float]) -> Chart:
    return _sideways("Time taken", "seconds", seconds, [f"{s:.2f} s" for s in seconds.values()])


def framed(traces: list[Any], title: str, x_title: str, y_title: str, **layout: Any) -> Chart:
    return go.Figure(
        traces,
        {
            "template": "none",
            "title": {"text": title, "font": {"size": 15}},
            "xaxis": {"title": {"text": x_title}, "automargin": True},
            "yaxis": {"title": {"text": y_title}, "automargin": True},
            "height": 280,
            "margin": {"l": 10, "r": 10, "t": 40, "b": 10},
            "showlegend": False,
            **layout,
        },
    )


def plain(text: str) -> str:
    """plotly reads a little HTML in every label."""
    return html.escape(text, quote=False).replace("$", "&#36;")


def _sideways(title: str, unit: str, parts: dict[str, float], labels: list[str]) -> Chart:
    bars = go.Bar(
        y=list(parts),
        x=list(parts.values()),
        text=labels,
        orientation="h",
        marker_color=BLUE,
        hoverinfo="skip",
    )
    return framed([bars], title, unit, "").update_yaxes(autorange="reversed")


def _by_bus(
    plan: Plan, title: str, unit: str, values: Sequence[float], limits: Sequence[float], label: str
) -> Chart:
    bars = go.Bar(
        x=[plain(route.name) for route in plan.routes],
        y=values,
        marker_color=[route_colour(index) for index in range(len(values))],
        texttemplate="%{y:.0f}",
        hovertemplate=f"%{{x}}: %{{y:.0f}} {unit}<extra></extra>",
    )
    across = {"xref": "paper", "y": max(limits, default=0)}
    # One line across each run of buses that share a limit.
    spans = [list(run) for _, run in groupby(range(len(limits)), limits.__getitem__)]
    chart = framed(
        [bars],
        title,
        "",
        unit,
        shapes=[
            {"type": "line", "x0": first - 0.5, "x1": last + 0.5}
            | {"y0": limits[first], "y1": limits[first]}
            | {"line": {"dash": "dash", "color": INK, "width": 1}}
            for first, last in ((span[0], span[-1]) for span in spans)
        ],
        annotations=[across | {"x": 1, "text": label, "showarrow": False, "yanchor": "bottom"}],
    )
    return chart.update_yaxes(range=[0, 1.15 * max([1, *limits, *values])]).update_xaxes(
        type="category"
    )


def _spread(title: str, unit: str, values: list[float], step: float) -> Chart:
    bars = go.Histogram(x=values, xbins={"start": 0, "size": step}, marker_color=BLUE)
    return framed([bars], title, unit, "students", bargap=0.05)
