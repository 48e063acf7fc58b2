"""The roles that the columns of a list of buses play, and what their cells mean."""

import re

from ssrp_core.io.roster import cells
from ssrp_core.io.tables.roles import Role, Roles, each
from ssrp_core.io.tables.sheet import is_blank
from ssrp_core.io.tables.values import yes_or_no
from ssrp_core.io.tables.words import words_of

_LIKELY_DAY_COST = 5000  # a bare "Cost" above this is what the bus was bought for
_FOR_WHEELCHAIRS = re.compile(r"\b(w ?c|wheel ?chairs?|lift|ramp|accessible)\b")
_DENIED = re.compile(r"\b(no|non|not|without|w o)\b")
_RUNNING = re.compile(
    r"active|in (service|use)|available|operational|running|assigned|ok|regular|route|daily"
)
_IDLE = re.compile(
    r"\b(spares?|reserve|back ?up|stand ?by|inactive|retired|sold|surplus|scrapped|repairs?|shop"
    r"|maintenance|down|oos|unavailable|(out of|not in) (service|use))\b"
)


def whole_number(text: str) -> int | None:
    """Such as 72, 72.0 or "72 seats"."""
    match = re.fullmatch(
        r"'?(\d{1,6})(?:[.,]00?)?[ -]*(?:seat\w*|pass\w*\.?|pax|places?)?", text, re.I
    )
    return int(match[1]) if match else None


def money(text: str) -> float | None:
    """Such as $1,250.50 or 250,50. A separator before three last digits groups thousands."""
    plain = re.sub(r"[\s$€£']|(/|per|a) ?day$", "", text.lower())
    match = re.fullmatch(r"(\d+|[1-9]\d{0,2}(?:[.,]\d{3})+)(?:[.,](\d{1,2}|\d{4,}))?", plain)
    return float(f"{re.sub('[.,]', '', match[1])}.{match[2] or 0}") if match else None


def says_wheelchair(bus_type: str) -> bool:
    """Whether the name of a type plainly does."""
    words = words_of(bus_type)
    return bool(_FOR_WHEELCHAIRS.search(words)) and not _DENIED.search(words)


def in_service(text: str, *, yes: bool) -> bool | None:
    """None if it cannot be told. `yes` is what a bare yes means, and a blank is in service."""
    words = words_of(text)
    if is_blank(text) or _RUNNING.fullmatch(words):
        return True
    if _IDLE.search(words):
        return None if re.match(r"(no|not|non) (?!in )", words) else False
    return None if (said := yes_or_no(text)) is None else said == yes


_BUS, _YARD = ",bus,vehicle", "yard,depot,garage,base,lot,terminal,barn,parking"
_AT = f"{_BUS},{_YARD},bus yard"
_CHAIR = "wheelchair,wheelchairs,wc"
_numbers = cells.most(lambda cell: whole_number(cell) is not None)

# fmt: off
VEHICLE_ROLES: Roles = {
    "id": Role(
        "Bus id", each("bus,vehicle,unit,fleet", "id,number,no,num") + ",id",
        each(_BUS, "name") + ",bus,vehicle,unit,number,no", "bus id,bus number,bus no"),
    "seats": Role(
        "Seats",
        each(_BUS, "seats,capacity,seating,seating capacity,passenger capacity,seat capacity")
        + "," + each("number,no,max,total", "seats,passengers") + ",max capacity,student capacity",
        each(_BUS, "size,cap") + ",passengers,pax,rated capacity,max load,places,asientos",
        fit=_numbers, marks=True),
    "wheelchairs": Role(
        "Wheelchair places",
        each(_CHAIR, "places,spaces,positions,capacity,seats,slots,stations,spots,count")
        + "," + each("number,no,max", _CHAIR) + ",wheelchairs",
        "wheelchair,wc,lift,has lift,lift equipped,wheelchair lift,wc lift,accessible,"
        "wheelchair accessible"),
    "type": Role("Type", each(_BUS, "type"), each(_BUS, "class,category,kind,style,description")),
    "yard": Role(
        "Yard", f"{each(f'{_BUS},home', _YARD)},{each(_YARD, 'name')}", each(_BUS, "location"),
        fit=lambda sample: not cells.pairs(sample)),
    "lat": Role("Yard latitude", each(_AT, "latitude,lat"), each(_AT, "y"), fit=cells.coordinates),
    "lon": Role(
        "Yard longitude", each(_AT, "longitude,lon,lng,long"), each(_AT, "x"),
        fit=cells.coordinates),
    "point": Role(
        "Yard latitude and longitude together",
        each(_AT, "coordinates,coords,gps,lat lon,lat long,lon lat"), each(_AT, "location"),
        fit=cells.pairs),
    "cost": Role(
        "Cost a day",
        each(_BUS, "daily cost,day cost,daily rate,day rate,cost day,cost a day,cost per day,"
                   "rate per day"),
        each(_BUS, "cost,rate"),
        fit=cells.most(lambda c: (cost := money(c)) is not None and cost < _LIKELY_DAY_COST)),
    "count": Role(
        "Number of such buses",
        "count,quantity,qty,how many,bus count,vehicle count,"
        + each("number,no", "buses,vehicles"), "buses,vehicles,units", fit=_numbers),
    "status": Role(
        "In service", each(_BUS, "status") + ",service status", "in service,active,available"),
    "spare": Role("Spare", "spare,spare bus,is spare,out of service,retired,inactive"),
}
# fmt: on
