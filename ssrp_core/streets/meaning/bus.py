"""Where a school bus may drive."""

from collections.abc import Callable
from typing import NamedTuple

from ssrp_core.streets.meaning.access import (
    ACCESS_ONLY,
    OPEN,
    PERMITTED,
    SHUT,
    Hours,
    Passage,
    judge,
    locked,
    shut_by,
    strictest,
)
from ssrp_core.streets.meaning.conditions import (
    BUS_MODES,
    CALLING,
    Ruling,
    Traveller,
    directed,
    in_force,
)
from ssrp_core.streets.meaning.direction import wrong_way
from ssrp_core.streets.meaning.ground import ford, too_rough, unreliable
from ssrp_core.streets.meaning.limits import exceeded, height_is_stated, too_narrow
from ssrp_core.streets.meaning.text import YES, Tags, only, tagged, tagged_except
from ssrp_core.streets.tags import CAR_MPH, PATHS

_REAR_AXLE_SHARE = 2 / 3
_LEVELS = dict.fromkeys((*PERMITTED, *BUS_MODES, "opposite_lane"), OPEN)
_LEVELS |= dict.fromkeys((*CALLING, "discouraged", "local"), ACCESS_ONLY)
_OWN_LEVELS = _LEVELS | dict.fromkeys(("private", "permit", "school", "students"), ACCESS_ONLY)
_GENERAL, _MOTOR, _CARS, _BUSES = (
    {backward: directed(keys, backward=backward) for backward in (False, True)}
    for keys in (
        ("access", "vehicle", "motor_vehicle"),
        ("motor_vehicle",),
        ("motorcar",),
        BUS_MODES,
    )
)
_DRIVABLE_IF_SIGNED = {*CAR_MPH, *PATHS} - {"steps"}
_YARDS = {"driveway", "parking_aisle", "parking"}
_NOT_STREETS = {"alley", "drive-through", "drive_through", "emergency_access", "slipway"}
_GATES = {
    "gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam", "hampshire_gate",
    "bump_gate",
}  # fmt: skip
_PASSABLE = _GATES | {
    "no", "entrance", "cattle_grid", "toll_booth", "border_control", "checkpoint", "sally_port",
    "arch", "height_restrictor", "bus_trap", "sump_buster",
}  # fmt: skip
_LOW_KERBS = {"lowered", "flush", "no"}


class BusSize(NamedTuple):
    """A bus's outside measures, and its weight when full."""

    height_m: float
    width_m: float
    length_m: float
    weight_t: float


def bus_passage(
    tags: Tags, size: BusSize, hours: Hours, *, backward: bool, own: bool = False
) -> Passage:
    """Whether a bus may drive a way in one direction. `own` is the school's own ground."""
    return _through_or_calling(_way, tags, _bus(size, hours), backward, own)


def bus_through_node(tags: Tags, size: BusSize, hours: Hours, *, own: bool = False) -> Passage:
    """Whether a bus may pass a node, in both directions. `own` is the school's own gate."""
    bus = _bus(size, hours)
    return strictest(_through_or_calling(_node, tags, bus, back, own) for back in (False, True))


def _bus(size: BusSize, hours: Hours) -> Traveller:
    measures = {
        "height": size.height_m,
        "width": size.width_m,
        "length": size.length_m,
        "weight": size.weight_t,
        "weightrating": size.weight_t,
        "axleload": size.weight_t * _REAR_AXLE_SHARE,
    }
    return Traveller(hours, measures, BUS_MODES)


def _through_or_calling(
    rule: Callable[[Tags, Traveller, bool, bool], Passage],
    tags: Tags,
    bus: Traveller,
    backward: bool,
    own: bool,
) -> Passage:
    """What is shut to through traffic may have an exemption "@ destination"."""
    through = rule(tags, bus, backward, own)
    if through.level != SHUT or not any(key.endswith(":conditional") for key in tags):
        return through
    calling = rule(tags, bus._replace(calling=True), backward, own)
    return calling if calling.level == SHUT else Passage(ACCESS_ONLY, through.cause)


def _way(tags: Tags, bus: Traveller, backward: bool, own: bool) -> Passage:
    cause = (
        unreliable(tags)
        or tagged_except(tags, "highway", _DRIVABLE_IF_SIGNED)
        or tagged(tags, "area", YES)
    )
    if cause:
        return Passage(SHUT, cause)
    access = _access(tags, bus, backward, own)
    usual = _usual(tags, backward, own)
    if usual.level != OPEN:
        signed = _signed(tags, _BUSES[backward], bus, own)
        usual = usual if signed.level >= usual.level else signed
    cause = (
        wrong_way(tags, bus, backward=backward)
        or exceeded(tags, bus, backward=backward)
        or too_narrow(tags, bus)
        or too_rough(tags)
    )
    return strictest((usual, access, shut_by(cause)))


def _usual(tags: Tags, backward: bool, own: bool) -> Passage:
    """What this kind of way allows unless it is signed for buses."""
    cause = tagged_except(tags, "highway", CAR_MPH) or tagged(tags, "service", _NOT_STREETS)
    passage = tagged(tags, "tunnel", ("building_passage",))
    if not cause and passage and not height_is_stated(tags, backward=backward):
        cause = passage
    if not cause and (yard := tagged(tags, "service", _YARDS)):
        return Passage(ACCESS_ONLY if own else SHUT, yard)
    return shut_by(cause)


def _node(tags: Tags, bus: Traveller, backward: bool, own: bool) -> Passage:
    cause = ford(tags) or exceeded(tags, bus, backward=backward)
    if tagged(tags, "highway", ("crossing",)) and not tagged_except(
        tags, "barrier", ("no", "kerb")
    ):
        return shut_by(cause)  # its kerb, width and access are those of the path across the road
    if not cause and tagged_except(tags, "barrier"):
        cause = locked(tags, bus) or too_narrow(tags, bus) or _blocked(tags, bus, backward)
    return strictest((shut_by(cause), _access(tags, bus, backward, own)))


def _blocked(tags: Tags, bus: Traveller, backward: bool) -> str:
    """The barrier that stands in the way, or empty."""
    restrictor = tagged(tags, "barrier", ("height_restrictor",))
    if restrictor and not height_is_stated(tags, backward=backward):
        return restrictor
    flat = only(tags, "kerb", _LOW_KERBS)
    cause = tagged_except(tags, "barrier", _PASSABLE | {"kerb"} if flat else _PASSABLE)
    if cause and _signed(tags, _MOTOR[backward] + _BUSES[backward], bus, False).level == OPEN:
        return ""
    return cause


def _access(tags: Tags, bus: Traveller, backward: bool, own: bool) -> Passage:
    # Mappers differ on whether `motorcar` covers buses, so it can restrict but never open.
    general = in_force(tags, _GENERAL[backward], bus) + in_force(tags, _CARS[backward], bus)
    return judge(in_force(tags, _BUSES[backward], bus, general), _OWN_LEVELS if own else _LEVELS)


def _signed(tags: Tags, keys: tuple[str, ...], bus: Traveller, own: bool) -> Passage:
    """What these keys alone allow, where saying nothing means no."""
    return judge(in_force(tags, keys, bus, [Ruling("no", "")]), _OWN_LEVELS if own else _LEVELS)
