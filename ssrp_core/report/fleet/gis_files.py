"""A fleet as GeoJSON and GPX. Both are for staff."""

from collections.abc import Iterator, Sequence

from ssrp_core.base.units import clock_face
from ssrp_core.model.fleet import Bus, Fleet, Job
from ssrp_core.model.roster import LatLon
from ssrp_core.report import gis
from ssrp_core.report.figures import stop_time
from ssrp_core.report.fleet.figures import run_label
from ssrp_core.report.fleet.students import student_days
from ssrp_core.settings.service import DIRECTIONS


def geojson(fleet: Fleet, only: Bus | None) -> bytes:
    """Schools, yards, runs, empty drives, stops and homes; or just those of one bus."""
    buses = [only] if only else fleet.buses
    features = [gis.point(kind, *at, name=name) for kind, name, at in _places(fleet, only)]
    for bus in buses:
        for job in bus.runs:
            features += _run_features(fleet, bus, job)
    return gis.geojson_bytes([*features, *_homes(fleet, only)])


def gpx(fleet: Fleet, only: Bus | None) -> bytes:
    """A waypoint for each stop, school and yard, and a track for each bus's half of the day."""
    waypoints = [gis.Waypoint(at, name) for _, name, at in _places(fleet, only)]
    tracks: list[tuple[str, Sequence[LatLon]]] = []
    for bus in [only] if only else fleet.buses:
        for job in bus.runs:
            plan, route = fleet.plan_of(job.key), fleet.route_of(job.key)
            waypoints += [
                gis.Waypoint(
                    (stop.lat, stop.lon),
                    f"{bus.name} at {stop_time(plan, route, stop)}, stop {number}",
                    f"{run_label(job.key)}: {stop.name}",
                )
                for number, stop in enumerate(route.stops, start=1)
            ]
        for half in DIRECTIONS:
            jobs = [job for job in bus.runs if job.direction == half]
            parts = (p for job in jobs for p in (job.before, fleet.route_of(job.key), job.after))
            if path := [at for part in parts if part for at in part.path]:
                tracks.append((f"{bus.name}, {half}", path))
    return gis.gpx_bytes(only.name if only else "School buses", waypoints, tracks)


def _places(fleet: Fleet, only: Bus | None) -> list[tuple[str, str, LatLon]]:
    """The kind, name and position of each school and yard."""
    plans = [fleet.plan_of(job.key) for job in only.runs] if only else fleet.plans
    places = [("school", plan.school.name, plan.school.place()) for plan in plans]
    yards = (bus.yard for bus in ([only] if only else fleet.buses) if bus.yard)
    return list(dict.fromkeys([*places, *(("yard", y.name, (y.lat, y.lon)) for y in yards)]))


def _run_features(fleet: Fleet, bus: Bus, job: Job) -> Iterator[gis.Feature]:
    plan, route = fleet.plan_of(job.key), fleet.route_of(job.key)
    run = {"bus": bus.name, "school": job.school, "direction": job.direction, "route": job.route}
    for side, leg in (("before", job.before), ("after", job.after)):
        if leg:
            drive = {"side": side, "distance_m": leg.distance_m, "time_s": leg.time_s}
            yield gis.line("empty", leg.path, **run, **drive)
    times = {"starts": clock_face(job.start_s), "ends": clock_face(job.end_s)}
    size = {"distance_m": route.distance_m, "ride_s": route.ride_s, "riders": route.load}
    yield gis.line("route", route.path, name=run_label(job.key), **run, **times, **size)
    for order, stop in enumerate(route.stops, start=1):
        call = {"order": order, "time": stop_time(plan, route, stop), "riders": len(stop.students)}
        yield gis.point("stop", stop.lat, stop.lon, name=stop.name, **run, **call)


def _homes(fleet: Fleet, only: Bus | None) -> Iterator[gis.Feature]:
    """One for each student, and a second where the afternoon's address is another."""
    for day in student_days(fleet):
        if only and all(journey.bus != only.name for journey in day.journeys):
            continue
        who: dict[str, object] = {"name": day.name, "student_id": day.id, "school": day.school}
        who |= {f"{half}_mode": "left_out" for half in day.halves}
        for plan, student, _, _, bus in day.journeys:
            who |= {f"{plan.direction}_mode": student.mode, f"{plan.direction}_bus": bus}
        places = {
            (s.lat, s.lon): "afternoon_address" if (s.lat, s.lon) == s.afternoon_at else "home"
            for s in (journey.student for journey in day.journeys)
        }
        for (lat, lon), kind in (places or {(None, None): "home"}).items():
            yield gis.point(kind, lat, lon, **who)
