"""What of a running plan can stay as it is, under a newer roster or new settings."""

import math
from collections.abc import Collection
from dataclasses import replace

from ssrp_core.check.judge import Judge
from ssrp_core.model.assignment import Assignment, Call
from ssrp_core.model.evidence import Evidence
from ssrp_core.model.findings import Finding
from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import Roster
from ssrp_core.planning.ground import Ground
from ssrp_core.planning.measure import measure
from ssrp_core.planning.pose import Held, Posed, pose
from ssrp_core.planning.same_stops import SameStops
from ssrp_core.settings.whole import Settings
from ssrp_core.streets.network import Streets

UPDATED = Evidence(status="updated")
Runs = dict[str, list[Call]]
_OF_RUNS = {"over_seats", "over_chairs", "over_ride", "unfit_street", "unsafe_turn"}
_OF_THE_FLEET = {"too_many_buses", "too_many_of_type"}


def hold(
    old: Plan, own: Roster, streets: Streets, settings: Settings, usual: Plan | None = None
) -> tuple[Posed, Runs]:
    """The problem, and the calls that may stay on each run that is open to change.

    A limit that the old plan broke may stay broken, but no further. Whoever can have their stop
    of the `usual` plan has no other.
    """
    was = Assignment.of(old)
    ground = Ground.of(own, streets, settings, stops := [call.at for call in was.calls])
    before = Ground.of(Roster(old.students, (old.school,)), streets, old.settings, stops)
    _, excused = _trial(old, before)
    staying, flaws = _trial(old, ground)
    new = [flaw for flaw in flaws if not any(_no_worse(flaw, known) for known in excused)]
    barred = {
        flaw.figures["stop_id"] for flaw in new if flaw.code in ("stop_barred", "stop_unsafe")
    }
    moving = {key for call in was.calls if call.id in barred for key in call.students}
    moving |= {flaw.subject for flaw in new if flaw.subject not in was.runs}
    runs = {name: [c.without(moving) for c in calls] for name, calls in staying.runs.items()}

    # The solver's tours keep every limit, so a run that may break one is kept out of its hands.
    inherited = [flaw for flaw in flaws if flaw not in new]
    whole = {flaw.subject for flaw in inherited if flaw.code in _OF_RUNS}
    whole |= runs.keys() if any(flaw.code in _OF_THE_FLEET for flaw in inherited) else set()
    settled = {name: served(runs.pop(name), was, name) for name in list(runs) if name in whole}
    decided = {
        key: off
        for key, off in staying.off_bus.items()
        if off.mode or (off.why and off.why.code in ("taken_off", "no_stop_today"))
    }
    calls = {key: call for calls in runs.values() for call in calls for key in call.students}
    held = Held(
        Assignment({n: run for n, run in settled.items() if run}, decided), calls, firm=False
    )
    return pose(ground, held, same=SameStops(ground, usual)), runs


def _trial(old: Plan, ground: Ground) -> tuple[Assignment, list[Finding]]:
    """The old plan, less what is gone or cannot be measured any more, and what is amiss with it."""
    was, layout, runs = Assignment.of(old), ground.layout, dict[str, tuple[Call, ...]]()
    homes = {student.id: (student.lat, student.lon) for student in old.students}
    placed = {s.id: s for s in ground.own.students if s.id in homes and not ground.unplaced(s)}
    moved = {s.id for s in placed.values() if (s.lat, s.lon) != homes[s.id]}
    gone = homes.keys() - placed.keys()
    for name, calls in was.runs.items():
        kept = []
        for call in calls:
            call, vertex = call.without(gone | (call.doors & moved)), layout.vertex_at(call.at)
            walks = {
                key: ground.walk([placed[key]], vertex)[0]
                for key in set(call.students) - call.doors
            }
            cut_off = {key for key, walk in walks.items() if math.isinf(walk.weight)}
            kept += [call.without(cut_off)] * bool(ground.drives_to([vertex]).reachable[vertex])
        runs |= {name: tuple(kept)} if kept else {}
    plan = measure(Assignment(runs, was.off_bus), ground, UPDATED)
    verdict, staying = Judge().verdict(plan, ground.own, layout.streets), Assignment.of(plan)
    off_bus = {
        key: off for key, off in staying.off_bus.items() if key in was.off_bus.keys() - moved
    }
    off_bus = {k: off for k, off in off_bus.items() if bool(off.mode) == bool(was.off_bus[k].mode)}
    return replace(staying, off_bus=off_bus), [*verdict.breaches, *verdict.unusual]


def _no_worse(flaw: Finding, known: Finding) -> bool:
    def excess(found: Finding) -> float:
        return float(found.figures.get("found", 0) - found.figures.get("limit", 0))

    def key(found: Finding) -> object:
        return found.code, found.subject, found.figures.get("stop_id"), found.figures.get("type")

    return key(flaw) == key(known) and excess(flaw) <= excess(known) + 1e-3


def served(calls: Collection[Call], was: Assignment, name: str) -> tuple[Call, ...]:
    """The old run itself if its students board as they did; else the calls that have students."""
    used, old = tuple(call for call in calls if call.students), was.runs.get(name, ())
    same = [(c.id, c.students) for c in used] == [(c.id, c.students) for c in old if c.students]
    return old if same else tuple(replace(call, heading=None) for call in used)
