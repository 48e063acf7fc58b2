"""Which keys this package reads. Without the others, a map has few distinct sets of tags."""

# Each stands for all of its forms too, such as `bus:backward:conditional`.
_STEMS = frozenset({
    "highway", "area", "service", "junction", "route", "construction", "motorroad", "railway",
    "access", "vehicle", "motor_vehicle", "motorcar", "psv", "bus", "school_bus", "foot",
    "oneway", "busway", "lanes", "sidewalk", "tunnel", "bridge", "indoor", "maxspeed",
    "maxheight", "maxwidth", "maxlength", "maxweight", "maxweightrating", "maxaxleload", "width",
    "surface", "smoothness", "tracktype", "4wd_only", "ford", "ice_road", "winter_road",
    "seasonal", "tidal", "impassable", "status",
    "barrier", "locked", "opening", "opening_hours", "kerb",
    "sac_scale", "via_ferrata_scale", "trail_visibility", "ladder", "wheelchair", "ramp", "incline",
    "crossing", "footway", "cycleway", "path", "informal",
})  # fmt: skip
_WHOLE = frozenset({"source:maxspeed", "zone:maxspeed", "zone:traffic"})


def is_read(key: str) -> bool:
    """Whether a tag with this key can change what a way or node means."""
    return key.partition(":")[0] in _STEMS or key in _WHOLE
