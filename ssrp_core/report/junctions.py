"""What to tell a driver at one junction. Where there is no choice to make, nothing."""

from collections.abc import Sequence
from itertools import takewhile

from ssrp_core.report.course import Branch, Piece, Way

_STRAIGHT, _AHEAD, _SHARP = 20, 45, 140  # degrees
_CLEARLY = 20  # by this many degrees, one way is straighter than another
_FLARE_M = 50  # an unnamed piece this short belongs to the street that it leads to
_MOST_COUNTED = 5
_ORDINALS = "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"
_KINDS = {
    "service": "service road",
    "residential": "residential street",
    "living_street": "residential street",
    "track": "track",
    "busway": "busway",
    "motorway": "motorway",
    **dict.fromkeys(("trunk", "primary", "secondary"), "main road"),
}
_SERVICES = {"driveway": "driveway", "parking_aisle": "parking aisle", "alley": "alley"}


def street(ahead: Sequence[Piece]) -> str:
    """The name of the street that these pieces begin, or else what it is."""
    way = _leading(ahead)
    if way.roundabout or (way.ramp and not way.name):
        return "the roundabout" if way.roundabout else "the ramp"
    kind = _SERVICES.get(way.tags.get("service", "")) or _KINDS.get(way.kind, "road")
    return way.name or f"an unnamed {kind}"


def junction_words(behind: Sequence[Piece], ahead: Sequence[Piece]) -> str:
    """`behind` is what was driven since the last direction, and `ahead` the rest of the route."""
    old, here = behind[-1].way, ahead[0]
    if here.about:
        return "Turn round"  # as the paper's bus may, anywhere
    if here.way.roundabout:
        return "" if old.roundabout else _roundabout(ahead)
    if old.roundabout:
        return f"Leave the roundabout{_onto(ahead)}"
    if old.ramp and not here.way.ramp and _merges(here):
        return f"Merge onto {street(ahead)}"
    if not here.branches:
        return ""
    if here.way.ramp and not old.ramp:
        return _ramp(old, ahead)
    return _turn(behind, ahead)


def mini_roundabout_words(ahead: Sequence[Piece], *, clockwise: bool) -> str:
    """With the turn as well as the exit, since few maps say which way traffic goes round."""
    here = ahead[0]
    if here.about:
        return "Go right round the mini-roundabout, and back"
    sense = -1 if clockwise else 1
    number = sum(sense * branch.degrees > sense * here.degrees for branch in here.branches)
    turn = _side(here.degrees) if abs(here.degrees) > _AHEAD else "ahead"
    return f"At the mini-roundabout, take the {_ordinal(number)} exit ({turn}){_onto(ahead)}"


def _roundabout(ahead: Sequence[Piece]) -> str:
    ring = list(takewhile(lambda piece: piece.way.roundabout, ahead))
    if len(ring) == len(ahead):
        return "Enter the roundabout"
    number = sum(not b.way.roundabout for piece in ring[1:] for b in piece.branches)
    out = ahead[len(ring)]
    # Of exits that share a node, the one that points furthest from the ring comes first.
    onward = next((b.degrees for b in out.branches if b.way.roundabout), 0.0)
    number += sum(
        not b.way.roundabout and abs(b.degrees - onward) > abs(out.degrees - onward)
        for b in out.branches
    )
    return f"At the roundabout, take the {_ordinal(number)} exit{_onto(ahead[len(ring) :])}"


def _merges(here: Piece) -> bool:
    alone = not any(abs(branch.degrees) <= _AHEAD for branch in here.branches)
    return here.joined and alone and abs(here.degrees) <= _AHEAD + _CLEARLY * here.way.motor_road


def _ramp(old: Way, ahead: Sequence[Piece]) -> str:
    here = ahead[0]
    other = min(here.branches, key=lambda branch: abs(branch.degrees))
    side = _side(here.degrees - other.degrees * (abs(here.degrees) <= _AHEAD))
    number = here.node.get("ref") if here.node.get("highway") == "motorway_junction" else None
    ramp = list(takewhile(lambda piece: piece.way.ramp, ahead))
    fast = old.motor_road or any(piece.way.motor_road for piece in ahead[: len(ramp) + 1])
    what = f"exit {number}" if number else "the ramp" if fast else "the slip road"
    return f"Take {what}{_towards(ahead)}, on the {side}"


def _turn(behind: Sequence[Piece], ahead: Sequence[Piece]) -> str:
    old, here, new = behind[-1].way, ahead[0], _leading(ahead)
    bend, side = abs(here.degrees), _side(here.degrees)
    name = next((piece.way.name for piece in reversed(behind) if piece.way.name), "")
    stays = new.name == name if new.name else not old.name and new.kind == old.kind
    onto = f" to stay on {name}" if stays and new.name and not new.ramp else _onto(ahead)
    rivals = [branch for branch in here.branches if not _lesser(branch, here.way)]
    if stays and not rivals:
        return ""
    plainest = all(abs(branch.degrees) > bend + _CLEARLY for branch in rivals)
    forks = [b for b in rivals if max(bend, abs(b.degrees)) <= _AHEAD]
    if forks and not (stays and plainest and bend <= _STRAIGHT and not new.ramp):
        sides = {_side(here.degrees - fork.degrees) for fork in forks}
        return f"Keep {sides.pop() if len(sides) == 1 else 'to the middle'}{onto}"
    if bend <= _AHEAD:
        return "" if stays else f"{f'Bear {side}' if bend > _STRAIGHT else 'Continue'}{onto}"
    turn = f"{'sharp ' * (bend > _SHARP)}{side}"
    if new.name or new.ramp:
        return f"Turn {turn}{onto}"
    if all(abs(branch.degrees) > _AHEAD for branch in here.branches):
        return f"At the end of the road, turn {turn}{onto}"
    passed = sum(
        any(_side(b.degrees) == side and abs(b.degrees) > _STRAIGHT for b in piece.branches)
        for piece in behind[1:]
    )
    if passed >= _MOST_COUNTED:
        return f"Turn {turn}{onto}"
    return f"Take the {_ordinal(passed)} {side}{' (sharp)' * (bend > _SHARP)},{onto}"


def _lesser(branch: Branch, way: Way) -> bool:
    """Nobody who follows this way would take the branch for it."""
    if branch.way.ramp and not way.ramp:
        return True
    return branch.way.kind in ("service", "track") and way.kind not in ("service", "track")


def _leading(ahead: Sequence[Piece]) -> Way:
    metres = 0.0
    for piece in ahead:
        turns = piece is not ahead[0] and piece.branches and abs(piece.degrees) > _AHEAD
        if turns or metres > _FLARE_M or piece.way.roundabout or piece.way.ramp:
            break
        if piece.way.name:
            return piece.way
        metres += piece.metres
        if piece.way.kind != ahead[0].way.kind:
            break
    return ahead[0].way


def _onto(ahead: Sequence[Piece]) -> str:
    return _towards(ahead) if ahead[0].way.ramp else f" onto {street(ahead)}"


def _towards(ahead: Sequence[Piece]) -> str:
    """What the signs say at the start of a ramp, or else the street that it leads to."""
    for place, piece in enumerate(ahead):
        if not piece.way.ramp:
            return f" towards {street(ahead[place:])}"
        tags, suffix = piece.way.tags, ":backward" if piece.backward else ":forward"
        signs = [
            sign.strip()
            for key in ("destination:ref", "destination:street", "destination")
            for sign in tags.get(key + suffix, tags.get(key, "")).split(";")[:2]
        ]
        if words := " / ".join(dict.fromkeys(filter(None, signs))) or tags.get("ref"):
            return f" towards {words.replace(';', ' / ')}"
    return ""


def _side(degrees: float) -> str:
    return "right" if degrees > 0 else "left"


def _ordinal(before: int) -> str:
    return _ORDINALS[before] if before < len(_ORDINALS) else f"{before + 1}th"
