"""Every tunable: its default, range, unit and help text, stated once."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, fields
from difflib import get_close_matches
from functools import cached_property, partial
from numbers import Real
from typing import Any, Literal

from ssrp_core.base.units import MILE_M, MPH_M_S, UNITS, Units
from ssrp_core.errors import SettingsError
from ssrp_core.settings.rules import GRADE_LIMITS_PATTERN, Rule, rules_from
from ssrp_core.settings.vehicles import TAXI, AlternateMode, BusType, kinds_from

Kind = Literal["number", "whole", "text", "distance", "minutes", "speed", "per_mile"]
DEFAULT_TIME_LIMIT_S = 10.0
SET_BY_BUS_TYPES = ("capacity", "bus_cost", "wheelchair_places")
_ROAD_CLASSES = (
    "motorway", "trunk", "primary", "secondary", "tertiary", "unclassified", "residential",
    "living_street", "service",
)  # fmt: skip
_ROAD_SPEED = rf"\s*({'|'.join(_ROAD_CLASSES)})\s*=\s*[1-9]\d?(\.\d+)?\s*"


@dataclass(frozen=True)
class Spec:
    """What a setting means and what it may be. `low` and `high` are in the field's own unit."""

    label: str
    flag: str
    help: str
    kind: Kind = "number"
    low: float = 0
    high: float = math.inf
    choices: tuple[str, ...] = ()
    pattern: str = ""
    example: str = ""

    def scale(self, units: Units = UNITS["mi"]) -> float:
        """The field's value for each unit that a person types."""
        return {
            "distance": units.metres,
            "minutes": 60.0,
            "speed": units.metres / 3600,
            "per_mile": MILE_M / units.metres,
        }.get(self.kind, 1)

    def unit(self, units: Units = UNITS["mi"]) -> str:
        """The name of the unit that a person types, unless the label gives it."""
        return {
            "distance": units.symbol,
            "minutes": "min",
            "speed": units.speed,
            "per_mile": f"$ a {units.singular}",
        }.get(self.kind, "")

    def checked(self, value: Any, name: str, scale: float = 1) -> Any:
        """The field's value for `value`, which is in units of `scale`."""
        if self.kind == "text":
            if isinstance(value, str) and re.fullmatch(
                self.pattern or "|".join(self.choices), value
            ):
                return value
            allowed = " or ".join(self.choices) or f"text such as {self.example}"
            raise SettingsError(f"{name} is {value!r}. Use {allowed}.")
        if isinstance(value, Real) and not isinstance(value, bool):
            number = float(value) * scale
            if self.low - 1e-9 <= number <= self.high + 1e-9:
                if self.kind != "whole":
                    return max(number, float(self.low))
                if number.is_integer():
                    return int(number)
        noun = "a whole number" if self.kind == "whole" else "a number"
        span = f"from {self.low / scale:,.10g} to {self.high / scale:,.10g}"
        raise SettingsError(f"{name} is {value!r}. Use {noun} {span}.")


def _setting(default: Any, *spec: Any, **options: Any) -> Any:
    return field(default=default, metadata={"spec": Spec(*spec, **options)})


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The assumptions and limits of a plan. Distances are in metres and times in seconds."""

    # fmt: off
    preset: str = _setting(
        "default", "Assumptions", "preset",
        "Plan from each front door at road speeds, or between intersections as the paper does.",
        "text", choices=("default", "paper"))
    method: str = _setting(
        "best", "Method", "method",
        "The paper's method alone, or followed by a search for a cheaper plan.",
        "text", choices=("best", "paper"))
    max_walk_m: float = _setting(
        0.5 * MILE_M, "Walking distance", "max-walk",
        "The furthest a student walks to a stop, unless their own limit is shorter.",
        "distance", 0, 3 * MILE_M)
    beta: float | None = _setting(
        None, "β: neighbours kept", "beta",
        "How many busloads of nearby students each stop is matched with: more is slower but "
        "can be cheaper.")
    gamma: float | None = _setting(
        None, "γ: gaps allowed", "gamma",
        "The share of a bus's stops that a new stop need not be matched with: more is slower "
        "but can be cheaper.", "number", 0, 1)
    alternate_cost_per_mile: float | None = _setting(
        None, "Alternate-mode cost", "alternate-cost",
        "The price of sending one student by taxi or van, which is used where it beats the bus.",
        "per_mile", 0, 1000)
    capacity: int = _setting(
        72, "Seats on a bus", "capacity",
        "The most students that one bus carries.", "whole", 1, 500)
    max_ride_s: float = _setting(
        3600.0, "Ride limit", "max-ride",
        "The longest ride, from arriving at the first stop to arriving at school.",
        "minutes", 60, 24 * 3600)
    max_buses: int | None = _setting(
        None, "Buses available", "max-buses",
        "The most buses that the plan may use.", "whole", 0, 10_000)
    bus_cost: float = _setting(
        200.0, "Cost of a bus ($ a day)", "bus-cost",
        "What one bus and its driver cost for a day.", "number", 0, 100_000)
    cost_per_mile: float = _setting(
        1.0, "Cost of driving", "mile-cost",
        "What a bus costs to drive, on top of its daily cost.", "per_mile", 0, 1000)
    walk_cost_per_mile: float = _setting(
        0.0, "Price on walking", "walk-cost",
        "What it is worth to spare one student a walk; it steers the search and is not in the "
        "cost.", "per_mile", 0, 1000)
    school_days: int = _setting(
        180, "School days a year", "school-days",
        "Turns the cost a day into the cost a year.", "whole", 1, 366)
    dwell_stop_s: float = _setting(
        15.0, "Dwell at a stop (s)", "dwell-stop",
        "The seconds that each stop takes.", "number", 0, 600)
    dwell_student_s: float = _setting(
        5.0, "Dwell for a student (s)", "dwell-student",
        "The seconds that each student takes to board.", "number", 0, 600)
    wheelchair_places: int = _setting(
        2, "Wheelchair places on a bus", "wheelchair-places",
        "How many of a bus's students may ride in a wheelchair.", "whole", 0, 500)
    dwell_wheelchair_s: float = _setting(
        180.0, "Extra dwell for a wheelchair (s)", "dwell-wheelchair",
        "The further seconds that it takes to lift and secure a wheelchair.", "number", 0, 1800)
    turn_round_s: float = _setting(
        60.0, "Turning round (s)", "turn-round",
        "The seconds that a bus takes to turn round.", "number", 0, 1800)
    speed_m_s: float | None = _setting(
        None, "One speed on every road", "speed",
        "Replaces the speeds by road class, or the paper's 25 mph.",
        "speed", MPH_M_S, 80 * MPH_M_S)
    speed_factor: float = _setting(
        0.75, "Bus speed, as a share of a car's", "speed-factor",
        "Slows each road's posted or usual speed to that of a bus.", "number", 0.1, 1.5)
    top_speed_m_s: float = _setting(
        50 * MPH_M_S, "Top speed", "top-speed",
        "Caps the speeds by road class.", "speed", MPH_M_S, 80 * MPH_M_S)
    road_speeds: str | None = _setting(
        None, "Bus speeds by road class (mph)", "road-speeds",
        f"Replaces the speed of a bus on these classes of road: {', '.join(_ROAD_CLASSES)}.",
        "text", pattern=rf"{_ROAD_SPEED}(,{_ROAD_SPEED})*", example="residential=15,primary=30")
    traffic_factor: float = _setting(
        1.0, "Traffic factor", "traffic-factor",
        "Multiplies every driving time: 1.2 allows a fifth more for traffic.", "number", 1, 5)
    max_stop_students: int | None = _setting(
        None, "Most students at a stop (N max)", "n-max",
        "The paper's method splits a fuller stop, so that several buses can share it.",
        "whole", 1, 500)
    virtual_walk_m: float = _setting(
        0.5 * MILE_M, "Virtual walk", "virtual-walk",
        "A door pickup is planned with a stop this near, but the bus still comes to the door.",
        "distance", 0, 3 * MILE_M)
    max_snap_m: float = _setting(
        MILE_M, "Furthest from a street", "max-snap",
        "A home further than this from every street is taken to be off the map.",
        "distance", 0, 10 * MILE_M)
    bell: str | None = _setting(
        None, "Bell time", "bell",
        "When buses reach school; without it, the roster's bell time, or else 08:00.",
        "text", pattern=r"([01]?\d|2[0-3]):[0-5]\d", example="08:30")
    slack_s: float = _setting(
        0.0, "Slack before the bell", "slack",
        "How long before the bell buses reach school.", "minutes", 0, 2 * 3600)
    walk_zone_m: float | None = _setting(
        None, "Walk zone", "walk-zone",
        "Students this near to school along safe streets walk there, unless they need a door "
        "pickup.", "distance", 0, 5 * MILE_M)
    grade_walks: str | None = _setting(
        None, "Walking limits by grade (mi)", "grade-walks",
        "Shorter walking limits for some grades, read from the roster's Grade column.",
        "text", pattern=GRADE_LIMITS_PATTERN, example="K-2=0.25,3-5=0.4")
    depot: str | None = _setting(
        None, "Depot", "depot",
        "Where buses start, so that the drive to the first stop is costed.",
        "text", pattern=r"\s*-?[0-8]?\d(\.\d+)?\s*,\s*-?1?\d?\d(\.\d+)?\s*",
        example="42.31,-71.09")
    motorways: str = _setting(
        "allow", "Motorways", "motorways",
        "Whether buses may use motorways.", "text", choices=("allow", "avoid"))
    dead_ends: str = _setting(
        "allow", "Dead ends", "dead-ends",
        "Whether a bus may enter a dead end for children who could walk to a corner outside it.",
        "text", choices=("allow", "avoid"))
    traffic_side: str = _setting(
        "right", "Traffic keeps to the", "traffic-side",
        "A door pickup is made on this side of the bus.", "text", choices=("right", "left"))
    approved_stops: str = _setting(
        "preferred", "Approved stops", "approved-stops",
        "Whether students with no approved stop in range may use other corners.",
        "text", choices=("preferred", "only"))
    units: str = _setting(
        "mi", "Distances in", "units",
        "Miles or kilometres, wherever a distance is shown.", "text", choices=("mi", "km"))
    trip_budget: int = _setting(
        5_000_000, "Trip budget", "trip-budget",
        "The most trips to list; each takes about 20 bytes of memory.", "whole", 100, 50_000_000)
    time_limit_s: float | None = _setting(
        None, "Time limit (s)", "time-limit",
        "The seconds allowed for all solving; without it 10, or no limit if iterations are given.",
        "number", 0, 24 * 3600)
    iterations: int | None = _setting(
        None, "Search iterations", "iterations",
        "A budget for each worker, with which a seed gives the same plan again.",
        "whole", 0, 10**10)
    workers: int | None = _setting(
        None, "Workers", "workers",
        "How many cores to search on; without it, all.", "whole", 1, 256)
    seed: int = _setting(
        0, "Seed", "seed",
        "Starts the solver's random choices.", "whole", 0, 2**31 - 1)
    # fmt: on
    rules: tuple[Rule, ...] = ()
    bus_types: tuple[BusType, ...] = ()
    alternate_modes: tuple[AlternateMode, ...] = ()  # beside that of alternate_cost_per_mile

    def __post_init__(self) -> None:
        for name, read in LISTS.items():
            object.__setattr__(self, name, read(getattr(self, name)))
        if any(mode.name == TAXI for mode in self.alternate_modes):
            raise SettingsError(f"“{TAXI}” is the mode that alternate-cost prices. Rename yours.")
        for item in (item for item in fields(self) if item.metadata):
            value = getattr(self, item.name)
            if value is not None or item.default is not None:
                object.__setattr__(self, item.name, SPECS[item.name].checked(value, item.name))

    def dwell_s(self, students: int, wheelchairs: int) -> float:
        """At one stop."""
        boarding_s = self.dwell_student_s * students + self.dwell_wheelchair_s * wheelchairs
        return self.dwell_stop_s + boarding_s

    @cached_property
    def fleet(self) -> tuple[BusType, ...]:
        chairs = min(self.wheelchair_places, self.capacity)
        return self.bus_types or (
            BusType(name="Bus", seats=self.capacity, cost=self.bus_cost, wheelchairs=chairs),
        )

    @property
    def most_seats(self) -> int:
        return max((kind.seats for kind in self.fleet if kind.count != 0), default=self.capacity)

    @property
    def most_buses(self) -> int | None:
        counts = [math.inf if kind.count is None else kind.count for kind in self.fleet]
        most = min(sum(counts), math.inf if self.max_buses is None else self.max_buses)
        return None if math.isinf(most) else int(most)

    @cached_property
    def modes(self) -> tuple[AlternateMode, ...]:
        """Every alternate mode that is offered."""
        if (rate := self.alternate_cost_per_mile) is None:
            return self.alternate_modes
        taxi = AlternateMode(name=TAXI, cost_per_mile=rate, door=True, wheelchair=True)
        return (taxi, *self.alternate_modes)


LISTS: dict[str, Callable[[Any], tuple[Any, ...]]] = {
    "rules": rules_from,
    "bus_types": partial(kinds_from, BusType, "the bus types"),
    "alternate_modes": partial(kinds_from, AlternateMode, "the alternate modes"),
}
SPECS: dict[str, Spec] = {
    item.name: item.metadata["spec"] for item in fields(Settings) if item.metadata
}


def settings_to_json(settings: Settings) -> dict[str, Any]:
    """The settings by field name. JSON has no infinity, so that is the text "inf"."""
    return {name: "inf" if value == math.inf else value for name, value in asdict(settings).items()}


def field_values(given: Mapping[str, Any]) -> dict[str, Any]:
    """Values by field name, from field names in their own units or flags in a person's units."""
    flags = {spec.flag: name for name, spec in SPECS.items()}
    values: dict[str, Any] = {}
    for key, raw in given.items():
        if (listed := key.replace("-", "_")) in LISTS and raw is not None:
            values[listed] = LISTS[listed](raw)
            continue
        value = math.inf if raw == "inf" else raw
        name = key if key in SPECS else flags.get(key.lstrip("-").replace("_", "-"))
        if name is None:
            near = get_close_matches(key, [*flags, *SPECS, *LISTS], n=1)
            remedy = f"Did you mean {near[0]}?" if near else "`ssrp solve --help` lists them."
            raise SettingsError(f"There is no setting called {key}. {remedy}")
        scale = 1 if key in SPECS else SPECS[name].scale()
        values[name] = None if value is None else SPECS[name].checked(value, key, scale)
    return values
