"""The roles that a roster's columns play: their usual headers, their ideas and their cells."""

from ssrp_core.io.roster import cells
from ssrp_core.io.tables.roles import Role, Roles, each

_LAT, _LON = "latitude,lat,latitud", "longitude,lon,lng,long,longitud"

_HOME = ",home,student,stop,residence,geo"
_X, _Y = "x,point x,x coord,x coordinate", "y,point y,y coord,y coordinate"
_OF_A_HOME = "student home address place unit stop pickup morning"
_OF_A_SCHOOL = "student address place unit attends"
_OF_AN_ADDRESS = "student home address pickup morning name code place"
_OF_A_NEED = "student required type status code transport equipment morning afternoon"
_OF_A_BELL = "school time student attends bell class"
_OF_AN_AFTERNOON = "student home address place unit stop elsewhere"


def _riding_in(half: str) -> str:
    """By name alone: "Drop-off" or "After school" over yes and no need not be about the bus."""
    rides = each(half, ",bus,ride,rider,rides,transport,transportation")
    return f"{each(',needs', rides)},{each('ride,rides,riding,bus,rides bus,transport', half)}"


# fmt: off
LOCATION_ROLES: Roles = {
    "lat": Role(
        "Latitude", each(_HOME, _LAT), _Y, "geometry latitude",
        means="lat,y", may=f"{_OF_A_HOME} y", fit=cells.coordinates, loose=True, marks=True),
    "lon": Role(
        "Longitude", each(_HOME, _LON), _X, "geometry longitude",
        means="lon,x", may=f"{_OF_A_HOME} x", fit=cells.coordinates, loose=True, marks=True),
    "point": Role(
        "Latitude and longitude together",
        f"{each(_LAT, _LON)},{each(_LON, _LAT)},{each(_HOME, 'coordinates,coords,gps')},"
        "gps coordinates,wkt,geometry",
        "location,home location,position,point",
        means="lat lon,x y,place", hints="-", may=f"{_OF_A_HOME} code",
        fit=cells.pairs, tell=cells.fine_pairs, marks=True),
}
ROSTER_ROLES: Roles = {
    "id": Role(
        "Student id", "id,identifier,local id,sasid,lasid,upn",
        strong=each("student,pupil", "id,number,no,num,code") + ",sid,sis id",
        means="student id,student number,student code,own_id,id,state number",
        hints="student,id elsewhere,id name", may="student id number code own_id state district",
        fit=cells.ids, tell=cells.ids),
    "name": Role(
        "Name", "name,student name,full name,pupil name,child name,nombre", "student,pupil",
        means="name,student,several,first last,given surname,first surname",
        may="student name full", fit=cells.names),
    "first_name": Role(
        "First name", "first name,given name,forename,student first name", "first",
        means="first,given", may="student name given", fit=cells.names),
    "last_name": Role(
        "Last name", "last name,surname,family name,student last name", "last",
        means="last,surname,family name", may="student name surname", fit=cells.names),
    **LOCATION_ROLES,
    "walk": Role(
        "Walking limit",
        each("max,maximum", "walk,walk distance,walking distance,walk dist,walking")
        + ",walk limit,walking limit,walk max",
        "walk,walk distance,walking distance,walk dist",
        means="walk limit,walk distance,walk unit,limit stop,limit distance", hints="walk",
        may="student walk limit distance unit stop home pickup required equipment transport",
        fit=cells.walks, tell=cells.lengths, loose=True),
    "door": Role(
        "Door pickup",
        "pickup,pickup type,door,door pickup,door to door,d2d,curb to curb,curbside,home pickup",
        "stop type,service type,service,needs door pickup",
        means="door,home pickup,home stop", hints="-",
        may=f"{_OF_A_NEED} door home pickup stop place limit",
        fit=cells.doors, tell=cells.door_words, loose=True),
    "wheelchair": Role(
        "Wheelchair",
        "wheelchair,wheel chair,wheelchair user,uses wheelchair,needs wheelchair,needs lift",
        "wc,lift,lift bus",
        means="wheelchair,chair student,chair required,not ambulatory,access required", hints="-",
        may=f"{_OF_A_NEED} wheelchair chair access",
        fit=cells.chairs, tell=cells.chair_words, loose=True),
    "ambulatory": Role(
        "Ambulatory (no means a wheelchair)", "",
        means="ambulatory", may=f"{_OF_A_NEED} wheelchair", fit=cells.chairs),
    "grade": Role(
        "Grade", each(",student", "grade,grade level,year group"),
        means="grade,year group", hints="year", may="student type code name number attends year",
        fit=cells.grades, tell=cells.grades),
    "riders": Role(
        "Number of riders in the row", "",
        means="count,several number", hints="student",
        may="student several number stop place address home family",
        fit=cells.counts, tell=cells.head_counts),
    "school": Role(
        "School", "school,school name,assigned school,escuela", "campus,building,site",
        means="school,attends name,school attends year", hints="-",
        may="student name attends home full place", fit=cells.codes, tell=cells.schools),
    "school_code": Role(
        "School code", "",
        means="school id,school number,school code,school own_id,attends code",
        may="student id number code own_id attends home state", fit=cells.codes),
    "school_lat": Role(
        "School latitude", each("school,sch", _LAT), "school y",
        means="school lat,school y", may=_OF_A_SCHOOL, fit=cells.coordinates, loose=True),
    "school_lon": Role(
        "School longitude", each("school,sch", _LON), "school x",
        means="school lon,school x", may=_OF_A_SCHOOL, fit=cells.coordinates, loose=True),
    "school_point": Role(
        "School latitude and longitude together",
        each("school", f"coordinates,coords,gps,{each(_LAT, _LON)},{each(_LON, _LAT)}"),
        "school location",
        means="school place,school lat lon,school x y", may=f"{_OF_A_SCHOOL} code",
        fit=cells.pairs, loose=True),
    "bell": Role(
        "Bell time",
        "bell,bell time,start time,school start,school start time,current school start time",
        means="bell,start,school time", hints="-", may=f"{_OF_A_BELL} first start end morning",
        fit=cells.likely_bells("05:00", "13:30"), tell=cells.school_days, loose=True),
    "end_bell": Role(
        "Closing bell", "",
        means="end,bell afternoon,bell last", may=f"{_OF_A_BELL} afternoon",
        fit=cells.likely_bells("10:00", "21:00"), loose=True),
    "rides": Role(
        "Rides in the morning, the afternoon or both", "",
        each(",ride,rides,bus,transport,transportation", "am pm,am or pm,am pm both,direction")
        + ",rides,riding,trips,morning afternoon,morning or afternoon",
        means="morning afternoon", may="student transport required type", fit=cells.halves),
    "rides_morning": Role(
        "Rides in the morning (yes or no)", "", _riding_in("am,morning"), fit=cells.mostly_flags),
    "rides_afternoon": Role(
        "Rides in the afternoon (yes or no)", "", _riding_in("pm,afternoon"),
        fit=cells.mostly_flags),
    "afternoon_lat": Role(
        "Afternoon latitude", "",
        means="afternoon lat,afternoon y", may=f"{_OF_AN_AFTERNOON} y", fit=cells.coordinates,
        loose=True),
    "afternoon_lon": Role(
        "Afternoon longitude", "",
        means="afternoon lon,afternoon x", may=f"{_OF_AN_AFTERNOON} x", fit=cells.coordinates,
        loose=True),
    "afternoon_point": Role(
        "Afternoon latitude and longitude together", "",
        means="afternoon lat lon,afternoon x y,afternoon place", hints="afternoon",
        may=f"{_OF_AN_AFTERNOON} code", fit=cells.pairs, tell=cells.fine_pairs),
    "afternoon_address": Role(
        "Afternoon street address", "",
        means="afternoon address", may=f"{_OF_AN_AFTERNOON} line full name", fit=cells.text,
        loose=True),
    "number": Role(
        "House number", "street number,house number,street no,house no",
        means="address number,home number", may="student home address",
        fit=cells.like(r"\d{1,6}\W?\w{0,3}")),
    "address": Role(
        "Street address",
        "address,street address,home address,student address,address 1,address line 1",
        "street,street name",
        means="address", hints="-", may=f"{_OF_AN_ADDRESS} line full number",
        fit=cells.text, tell=cells.addresses, marks=True),
    "city": Role(
        "City", "city,town,home city", "municipality",
        means="city", may=_OF_AN_ADDRESS, fit=cells.names),
    "state": Role(
        "State", "state,province,home state",
        means="state", may=_OF_AN_ADDRESS, fit=cells.names),
    "zip": Role(
        "Postal code", "zip,zip code,postal code,postcode,home zip",
        means="zip", may=_OF_AN_ADDRESS, fit=cells.like(r"(?=.*\d)[\w -]{3,10}"), loose=True),
}
# fmt: on
# The cells of these stay with a student as text too, as those of a column with no role do.
_ADDRESS = "number", "address", "city", "state", "zip"
KEPT_AS_TEXT = "grade", "end_bell", "school_code", *_ADDRESS, "afternoon_address"
