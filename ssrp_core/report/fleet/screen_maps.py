"""One bus's day on the map. It is for staff, since a run may stop at a door."""

from collections.abc import Collection

from ssrp_core.base.units import clock_face, count
from ssrp_core.model.fleet import Bus, Fleet
from ssrp_core.report import map_layers as layers
from ssrp_core.report.figures import stop_time
from ssrp_core.report.style import INK, MUTED, route_colour
from ssrp_core.settings.service import Direction
from ssrp_core.streets.network import Streets

EMPTY = "Empty drives"
LAYERS = EMPTY, layers.ROUTES, layers.STOPS, layers.SCHOOL


def bus_drawing(fleet: Fleet, bus: Bus, halves: Collection[Direction]) -> layers.Drawing:
    """Its runs in those halves, numbered through the day, and the empty drives between them."""
    drawing, empty, schools = layers.Drawing(), [], {}
    for index, job in enumerate(bus.runs):
        if job.direction not in halves:
            continue
        plan, route, colour = fleet.plan_of(job.key), fleet.route_of(job.key), route_colour(index)
        label = f"{index + 1}. {clock_face(job.start_s)} {job.school}"
        line = layers.lines([route.path], colour, 3.5, opacity=0.9)
        line |= {"tip": f"{label}, {job.route}", "arrows": True, "className": "ssrp-route"}
        number = layers.badge(plan.settings.inward(route.path)[0], str(index + 1), colour)
        drawing.add(layers.ROUTES, [line, number | {"above": True}])
        drawing.key(layers.ROUTES, label, line)
        for stop in route.stops:
            riders, at = len(stop.students), (stop.lat, stop.lon)
            tip = f"{stop.name}\n{count(riders, 'rider')} at {stop_time(plan, route, stop)}"
            radius = layers.stop_radius(riders)
            drawing.add(layers.STOPS, [layers.dot(at, "#fff", radius, tip, color=colour, weight=2)])
        empty += [leg.path for leg in (job.before, job.after) if leg]
        schools[job.school] = plan.school.place()
    drawing.add(layers.SCHOOL, [layers.badge(at, "★", INK, name) for name, at in schools.items()])
    if bus.yard is not None:
        yard = layers.badge((bus.yard.lat, bus.yard.lon), "Yard", MUTED, bus.yard.name)
        drawing.add(layers.SCHOOL, [yard])
    if empty:
        drawing.add(EMPTY, [drives := layers.lines(empty, INK, 2, dashArray="2 5")])
        drawing.key(EMPTY, "Empty drive", drives)
    return drawing


def bus_bounds(fleet: Fleet, bus: Bus, streets: Streets) -> layers.Bounds:
    """Round its whole day."""
    legs = [leg for job in bus.runs for leg in (job.before, job.after) if leg]
    paths = [*(fleet.route_of(job.key).path for job in bus.runs), *(leg.path for leg in legs)]
    return layers.bounds_of([point for path in paths for point in path], streets)
