"""The true reason why no bus can serve a home."""

import numpy as np

from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.plan import AT_THE_DOOR_M
from ssrp_core.model.roster import Student
from ssrp_core.planning.ground import Ground
from ssrp_core.streets.roads import SafeRoads
from ssrp_core.streets.stopping import stop_hazard


def why_no_stop(
    ground: Ground, household: list[Student], within_m: float, door: int | None = None
) -> Finding:
    """For those with no stop `within_m` of home. `door` is their stop, if it is not at home."""
    layout, roads, settings, key = (
        ground.layout,
        ground.layout.roads,
        ground.settings,
        household[0].id,
    )
    home = layout.homes[key]
    door = home.vertex if door is None else door
    segments, range_ = layout.segments_at(door), {"within_m": within_m, "units": settings.units}
    if not roads.drivable[segments].any() and isinstance(roads, SafeRoads):
        return finding("no_road", key, tag=roads.cause(int(segments[0]), False).cause, **range_)
    if home.setback_m > max(AT_THE_DOOR_M, within_m):
        return finding("far_from_street", key, setback_m=home.setback_m, **range_)
    banned = layout.rules.inside("no_stop", layout.lat_lon[[door]])[0]
    if banned or not ground.drives.reachable[door]:
        return _barred("door_barred", ground, key, door, within_m)
    if settings.approved_stops == "only" and household[0].walk_limit_m(settings) > 0:
        return _barred("no_approved_stop", ground, key, door, within_m)
    hazard = stop_hazard(roads, segments, layout.xy[door]) if isinstance(roads, SafeRoads) else None
    return finding("no_safe_stop", key, hazard=hazard or "far_side", **range_)


def too_far(ground: Ground, student: Student, stop: int, ride_s: float) -> Finding:
    """Even a bus that carried nobody else would break the ride limit."""
    rule = ground.layout.rules.nearest("no_drive", ground.layout.point(stop))
    return finding(
        "too_far", student.id, ride_s=ride_s, limit_s=ground.settings.max_ride_s, rule=rule
    )


def _barred(code: str, ground: Ground, key: str, door: int, within_m: float) -> Finding:
    """Names the rules that close a stop, or a way to one, within a walk as the crow flies."""
    layout = ground.layout
    approved = np.flatnonzero(layout.approved & ~ground.stopping.may_stop)
    barred = approved[np.hypot(*(layout.xy[approved] - layout.xy[door]).T) < within_m]
    closed = ground.barrier(int(barred[0])) if len(barred) else []
    limiting = layout.rules.nearest("no_walk", layout.point(door), within_m=within_m)
    return finding(code, key, rule=ground.barrier(door), closed=closed, limiting=limiting)
