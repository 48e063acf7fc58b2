"""The settings that say where people and buses may go."""

from dataclasses import dataclass, field

from ssrp_core.base.units import MILE_M, MPH_M_S
from ssrp_core.settings.grades import GRADE_LIMITS_PATTERN
from ssrp_core.settings.rules import Rule, rules_from
from ssrp_core.settings.spec import Group, setting

# fmt: off
_ROAD_CLASSES = (
    "motorway", "trunk", "primary", "secondary", "tertiary", "unclassified", "residential",
    "living_street", "service",
)
_ROAD_SPEED = rf"\s*({'|'.join(_ROAD_CLASSES)})\s*=\s*[1-9]\d?(\.\d+)?\s*"


@dataclass(frozen=True, kw_only=True)
class MapRules(Group):
    """What binds everyone on the streets, on foot or on wheels."""

    preset: str = setting(
        "default", "Assumptions", "preset",
        "Plan from each front door at road speeds, or between intersections as the paper does.",
        "text", choices=("default", "paper"))
    rules: tuple[Rule, ...] = field(default=(), metadata={"read": rules_from})

    @property
    def realistic(self) -> bool:
        """Whether plans run from front doors with a bus that cannot spin round."""
        return self.preset != "paper"


@dataclass(frozen=True, kw_only=True)
class Safety(MapRules):
    """Which roads a child may not walk along or cross."""

    fast_road_m_s: float = setting(
        40 * MPH_M_S, "A road is fast from", "fast-road",
        "Children cross a road with this speed limit or more only at a crossing, and walk along it "
        "only where a sidewalk is mapped.", "speed", 5 * MPH_M_S, 200 * MPH_M_S)
    wide_road_lanes: int = setting(
        3, "A road is wide from (lanes)", "wide-road",
        "Children cross a road with this many lanes or more only at a crossing.", "whole", 1, 50)
    no_sidewalk_m_s: float = setting(
        35 * MPH_M_S, "A sidewalk is needed from", "sidewalk-speed",
        "From this speed limit up, children keep off a road that is mapped as having no sidewalk.",
        "speed", 0, 200 * MPH_M_S)
    grade_fast_roads: str | None = setting(
        None, "Fast roads by grade (mph)", "grade-fast-roads",
        "A lower speed from which a road is fast, for some grades.",
        "text", pattern=GRADE_LIMITS_PATTERN, example="K-5=30")
    grade_wide_roads: str | None = setting(
        None, "Wide roads by grade (lanes)", "grade-wide-roads",
        "Fewer lanes from which a road is wide, for some grades.",
        "text", pattern=GRADE_LIMITS_PATTERN, example="K-2=2")


@dataclass(frozen=True, kw_only=True)
class Placing(Safety):
    """Where homes, schools and stops join the streets."""

    max_snap_m: float = setting(
        MILE_M, "Furthest from a street", "max-snap",
        "A home further than this from every street is taken to be off the map.",
        "distance", 0, 10 * MILE_M)
    depot: str | None = setting(
        None, "Depot", "depot",
        "Where buses start, so that the drive to the first stop is costed.",
        "text", pattern=r"\s*-?[0-8]?\d(\.\d+)?\s*,\s*-?1?\d?\d(\.\d+)?\s*",
        example="42.31,-71.09")


@dataclass(frozen=True, kw_only=True)
class Driving(MapRules):
    """Which streets a bus takes, and how fast."""

    speed_m_s: float | None = setting(
        None, "One speed on every road", "speed",
        "Replaces the speeds by road class, or the paper's 25 mph.",
        "speed", MPH_M_S, 80 * MPH_M_S)
    speed_factor: float = setting(
        0.75, "Bus speed, as a share of a car's", "speed-factor",
        "Slows each road's posted or usual speed to that of a bus.", "number", 0.1, 1.5)
    top_speed_m_s: float = setting(
        50 * MPH_M_S, "Top speed", "top-speed",
        "Caps the speeds by road class.", "speed", MPH_M_S, 80 * MPH_M_S)
    road_speeds: str | None = setting(
        None, "Bus speeds by road class (mph)", "road-speeds",
        f"Replaces the speed of a bus on these classes of road: {', '.join(_ROAD_CLASSES)}.",
        "text", pattern=rf"{_ROAD_SPEED}(,{_ROAD_SPEED})*", example="residential=15,primary=30")
    traffic_factor: float = setting(
        1.0, "Traffic factor", "traffic-factor",
        "Multiplies every driving time: 1.2 allows a fifth more for traffic.", "number", 1, 5)
    turn_round_s: float = setting(
        60.0, "Turning round (s)", "turn-round",
        "The seconds that a bus takes to turn round.", "number", 0, 1800)
    motorways: str = setting(
        "allow", "Motorways", "motorways",
        "Whether buses may use motorways.", "text", choices=("allow", "avoid"))
    dead_ends: str = setting(
        "avoid", "Dead ends", "dead-ends",
        "Whether a bus may reverse in a dead end for children who could walk out of it.",
        "text", choices=("allow", "avoid"))
    traffic_side: str = setting(
        "right", "Traffic keeps to the", "traffic-side",
        "A door pickup is made on this side of the bus.", "text", choices=("right", "left"))


@dataclass(frozen=True, kw_only=True)
class Walking(Group):
    """How far students walk, and to which stops."""

    max_walk_m: float = setting(
        0.5 * MILE_M, "Walking distance", "max-walk",
        "The furthest a student walks to a stop, unless their own limit is shorter.",
        "distance", 0, 3 * MILE_M)
    grade_walks: str | None = setting(
        None, "Walking limits by grade (mi)", "grade-walks",
        "Shorter walking limits for some grades, read from the roster's Grade column.",
        "text", pattern=GRADE_LIMITS_PATTERN, example="K-2=0.25,3-5=0.4")
    walk_zone_m: float | None = setting(
        None, "Walk zone", "walk-zone",
        "Students this near to school along safe streets walk there, unless they need a door "
        "pickup.", "distance", 0, 5 * MILE_M)
    virtual_walk_m: float = setting(
        0.5 * MILE_M, "Virtual walk", "virtual-walk",
        "A door pickup is planned with a stop this near, but the bus still comes to the door.",
        "distance", 0, 3 * MILE_M)
    door_walk_m: float = setting(
        0.2 * MILE_M, "Furthest to move a door pickup", "door-walk",
        "Where no bus can call at a door safely, nor stop within the student's limit, the pickup "
        "may be this far from it.",
        "distance", 0, 3 * MILE_M)
    stop_spacing_m: float = setting(
        100.0, "Least distance between stops", "stop-spacing",
        "Corner stops on one run are at least this far apart, so that a bus can show its lights.",
        "distance", 0, MILE_M)
    approved_stops: str = setting(
        "preferred", "Approved stops", "approved-stops",
        "Whether students with no approved stop in range may use other corners.",
        "text", choices=("preferred", "only"))
