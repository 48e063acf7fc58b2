"""A plan's decisions alone. Every maker of plans makes one, and has it measured."""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import count

from ssrp_core.model.findings import Finding
from ssrp_core.model.plan import AT_THE_DOOR_M, Plan
from ssrp_core.model.roster import LatLon


@dataclass(frozen=True, kw_only=True)
class Call:
    """A run's call at a stop. Measuring fills in an id, a name or a heading that is left out."""

    at: LatLon
    students: tuple[str, ...] = ()
    doors: frozenset[str] = frozenset()  # the students for whom this is their own kerb
    id: str = ""
    name: str = ""
    heading: float | None = None

    def without(self, students: Collection[str]) -> "Call":
        """It stays a call even if nobody is left."""
        kept = tuple(key for key in self.students if key not in students)
        return replace(self, students=kept, doors=self.doors.intersection(kept))


@dataclass(frozen=True)
class OffBus:
    """Without a mode a student takes the cheapest, and without a cause the costs explain it."""

    why: Finding | None = None
    mode: str | None = None


@dataclass(frozen=True)
class Assignment:
    """Each run's calls in order, under the run's name, and what is decided for the others."""

    runs: Mapping[str, tuple[Call, ...]] = field(default_factory=dict)
    off_bus: Mapping[str, OffBus] = field(default_factory=dict)

    @classmethod
    def of(cls, plan: Plan) -> "Assignment":
        """Read a plan back. Measured again, it is the same plan."""
        doors = frozenset(s.id for s in plan.by_mode("bus") if not s.walk_path)
        set_back = {
            s.id for s in plan.students if len(s.walk_path) == 1 and s.walk_m > AT_THE_DOOR_M
        }
        runs = {
            route.name: tuple(
                Call(
                    at=(stop.lat, stop.lon),
                    students=stop.students,
                    doors=(doors | set_back if stop.door else doors).intersection(stop.students),
                    id=stop.id,
                    name=stop.name,
                    heading=stop.heading,
                )
                for stop in route.stops
            )
            for route in plan.routes
        }
        others = (student for student in plan.students if student.mode != "bus")
        return cls(runs, {s.id: OffBus(s.why, s.alternate) for s in others}).with_ids()

    @property
    def calls(self) -> list[Call]:
        """Of every run, end to end."""
        return [call for calls in self.runs.values() for call in calls]

    def with_runs(self, runs: Mapping[str, Iterable[Call]]) -> "Assignment":
        """With these runs added or replaced, to be headed afresh. One with no call is dropped."""
        new = {name: tuple(replace(c, heading=None) for c in calls) for name, calls in runs.items()}
        return replace(self, runs={n: calls for n, calls in {**self.runs, **new}.items() if calls})

    def with_ids(self) -> "Assignment":
        """A new stop's id comes from its place, so that two plans give one corner the same."""
        taken, met = {call.id for call in self.calls}, {""}

        def named(call: Call) -> Call:
            if call.id in met:
                stem = hashlib.sha256("{:.6f},{:.6f}".format(*call.at).encode()).hexdigest()[:6]
                free = (key for n in count(1) if (key := f"s{stem}-{n}") not in taken)
                call = replace(call, id=next(free))
            taken.add(call.id)
            met.add(call.id)
            return call

        return replace(self, runs={n: tuple(map(named, calls)) for n, calls in self.runs.items()})


@dataclass(frozen=True)
class Locks:
    """The runs, by name, and the students, by id, that planning again must leave as they are."""

    routes: frozenset[str] = frozenset()
    students: frozenset[str] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.routes or self.students)


def run_names(taken: Collection[str], wanted: int, stem: str = "Bus") -> list[str]:
    """The lowest numbered that are free."""
    names = (f"{stem} {number}" for number in range(1, len(taken) + wanted + 1))
    return [name for name in names if name not in taken][:wanted]
