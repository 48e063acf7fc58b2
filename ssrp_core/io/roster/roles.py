"""The roles that a roster's columns play, and the headers that they usually have."""

from ssrp_core.io.tables.columns import Role, Roles

_LAT, _LON = "latitude,lat,latitud", "longitude,lon,lng,long,longitud"


def _each(prefixes: str, names: str) -> str:
    return ",".join(f"{p} {name}" for p in prefixes.split(",") for name in names.split(","))


_HOME = ",home,student,stop,residence,geo"
_X, _Y = "x,point x,x coord,x coordinate", "y,point y,y coord,y coordinate"
LOCATION_ROLES: Roles = {
    "lat": Role("Latitude", _each(_HOME, _LAT), _Y, "geometry latitude"),
    "lon": Role("Longitude", _each(_HOME, _LON), _X, "geometry longitude"),
    "point": Role(
        "Latitude and longitude together",
        f"{_each(_LAT, _LON)},{_each(_LON, _LAT)},{_each(_HOME, 'coordinates,coords,gps')},"
        "gps coordinates,wkt,geometry",
        "location,home location,position,point",
    ),
}
ROSTER_ROLES: Roles = {
    "id": Role(
        "Student id",
        _each("student,pupil", "id,number,no,num,code") + ",sid,sis id",
        "id,identifier,local id,sasid,lasid,upn",
    ),
    "name": Role(
        "Name", "name,student name,full name,pupil name,child name,nombre", "student,pupil"
    ),
    "first_name": Role("First name", "first name,given name,forename,student first name", "first"),
    "last_name": Role("Last name", "last name,surname,family name,student last name", "last"),
    **LOCATION_ROLES,
    "walk": Role(
        "Walking limit",
        _each("max,maximum", "walk,walk distance,walking distance,walk dist,walking")
        + ",walk limit,walking limit,walk max",
        "walk,walk distance,walking distance,walk dist",
    ),
    "door": Role(
        "Door pickup",
        "pickup,pickup type,door,door pickup,door to door,d2d,curb to curb,curbside,home pickup",
        "stop type,service type,service,needs door pickup",
    ),
    "wheelchair": Role(
        "Wheelchair",
        "wheelchair,wheel chair,wheelchair user,uses wheelchair,needs wheelchair,needs lift",
        "wc,lift,lift bus",
    ),
    "school": Role("School", "school,school name,assigned school,escuela", "campus,building,site"),
    "school_lat": Role("School latitude", _each("school,sch", _LAT), "school y"),
    "school_lon": Role("School longitude", _each("school,sch", _LON), "school x"),
    "school_point": Role(
        "School latitude and longitude together",
        _each("school", f"coordinates,coords,gps,{_each(_LAT, _LON)},{_each(_LON, _LAT)}"),
        "school location",
    ),
    "bell": Role(
        "Bell time",
        "bell,bell time,start time,school start,school start time,current school start time",
    ),
    "number": Role("House number", "street number,house number,street no,house no"),
    "address": Role(
        "Street address",
        "address,street address,home address,student address,address 1,address line 1",
        "street,street name",
    ),
    "city": Role("City", "city,town,home city", "municipality"),
    "state": Role("State", "state,province,home state"),
    "zip": Role("Postal code", "zip,zip code,postal code,postcode,home zip"),
}
