"""Where a child may go on foot or in a wheelchair. Traffic and sidewalks are judged elsewhere."""

from ssrp_core.streets.meaning.access import OPEN, PERMITTED, Hours, Passage, judge, locked, shut_by
from ssrp_core.streets.meaning.conditions import CALLING, Ruling, Traveller, directed, in_force
from ssrp_core.streets.meaning.ground import ford, too_rough, unreliable
from ssrp_core.streets.meaning.measures import metres, slope_percent
from ssrp_core.streets.meaning.text import NO, YES, Tags, only, tagged, tagged_except, words
from ssrp_core.streets.tags import CAR_MPH, PATHS

_LEVELS = dict.fromkeys(
    (*PERMITTED, *CALLING - {"delivery"}, "local", "foot", "crossing", "sidewalk"), OPEN
)
_KEYS = [directed(("access", "foot"), backward=backward) for backward in (False, True)]
_WALKABLE = {*CAR_MPH, *PATHS, "platform", "elevator"} - {"motorway", "motorway_link"}
_WALLS = {
    "yes", "fence", "wall", "hedge", "retaining_wall", "city_wall", "ditch", "guard_rail",
    "handrail", "cable_barrier", "wire_fence", "barbed_wire", "debris",
}  # fmt: skip
_NOT_FOR_WHEELCHAIRS = {
    "stile", "horse_stile", "kissing_gate", "turnstile", "full-height_turnstile", "step", "log",
    "motorcycle_barrier", "cattle_grid",
}  # fmt: skip
_ACCESSIBLE = {"yes", "designated"}
_WHEELCHAIR_WIDTH_M, _HIGHEST_KERB_M, _STEEPEST_PERCENT = 0.75, 0.06, 10.0
_FROM_A_WALKER = dict.fromkeys(
    ("weight", "weightrating", "axleload", "length", "height", "width"), 0.0
)


def foot_passage(tags: Tags, hours: Hours, *, wheelchair: bool) -> Passage:
    """Whether a child may follow a way, in both directions: OPEN or SHUT."""
    child = Traveller(hours, _FROM_A_WALKER, ("foot",), calling=True)
    for_motors = tagged(tags, "motorroad", YES) or tagged(tags, "highway", ("busway",))
    return shut_by(
        unreliable(tags)
        or tagged_except(tags, "highway", _WALKABLE)
        or _forbidden(tags, child)
        or (for_motors if for_motors and not _signed(tags, child) else "")
        or tagged(tags, "oneway:foot", YES | {"-1"})
        or tagged_except(tags, "indoor")
        or _climb(tags)
        or (_way_stops_wheelchair(tags) if wheelchair else "")
    )


def foot_through_node(tags: Tags, hours: Hours, *, wheelchair: bool) -> Passage:
    """Whether a child may pass a node: OPEN or SHUT."""
    child = Traveller(hours, _FROM_A_WALKER, ("foot",), calling=True)
    wall = tagged(tags, "barrier", _WALLS)
    return shut_by(
        ford(tags)
        or _ladder(tags)
        or _forbidden(tags, child)
        or (locked(tags, child) if tagged_except(tags, "barrier") else "")
        or (wall if wall and not _signed(tags, child) else "")
        or (_node_stops_wheelchair(tags) if wheelchair else "")
    )


def _forbidden(tags: Tags, child: Traveller) -> str:
    return judge((r for keys in _KEYS for r in in_force(tags, keys, child)), _LEVELS).cause


def _signed(tags: Tags, child: Traveller) -> bool:
    return judge(in_force(tags, ("foot",), child, [Ruling("no", "")]), _LEVELS).level == OPEN


def _ladder(tags: Tags) -> str:
    return tagged_except(tags, "ladder") or tagged(tags, "highway", ("ladder",))


def _climb(tags: Tags) -> str:
    return (
        tagged_except(tags, "sac_scale", ("strolling", "hiking", "t1", "no", "none"))
        or tagged_except(tags, "via_ferrata_scale", ("no",))
        or tagged(tags, "trail_visibility", ("bad", "horrible", "no"))
        or _ladder(tags)
    )


def _way_stops_wheelchair(tags: Tags) -> str:
    if cause := tagged(tags, "wheelchair", NO):
        return cause
    if steps := tagged(tags, "highway", ("steps",)):
        return "" if only(tags, "ramp:wheelchair", YES) else steps
    if only(tags, "wheelchair", _ACCESSIBLE):
        return ""
    cause = tagged_except(tags, "sac_scale", ("no", "none")) or too_rough(tags, wheelchair=True)
    if cause or not tagged(tags, "highway", PATHS):
        return cause
    for word in words(tags, "incline"):
        if slope_percent(word) > _STEEPEST_PERCENT or "steep" in word:
            return tagged(tags, "incline", (word,))
    return _too_narrow(tags)


def _node_stops_wheelchair(tags: Tags) -> str:
    if only(tags, "wheelchair", _ACCESSIBLE):
        return ""
    high = [word for word in words(tags, "kerb:height") if metres(word) > _HIGHEST_KERB_M]
    return (
        tagged(tags, "wheelchair", NO)
        or tagged(tags, "barrier", _NOT_FOR_WHEELCHAIRS)
        or tagged(tags, "highway", ("steps",))
        or tagged(tags, "kerb", ("raised", "regular", "normal"))
        or tagged(tags, "kerb:height", high)
        or _too_narrow(tags)
    )


def _too_narrow(tags: Tags) -> str:
    for key in ("width", "maxwidth:physical", "opening"):
        narrow = [word for word in words(tags, key) if 0 < metres(word) < _WHEELCHAIR_WIDTH_M]
        if narrow:
            return tagged(tags, key, narrow)
    return ""
