"""Read an extract of OpenStreetMap, keeping only what an area's streets need."""

from ssrp_core.errors import InputError
from ssrp_core.io.maps.area import Area
from ssrp_core.io.maps.osm_text import TextReader
from ssrp_core.io.maps.selection import Selection
from ssrp_core.streets.from_osm import streets_from_osm
from ssrp_core.streets.network import Streets


def read_osm(name: str, data: bytes, form: str, area: Area | None) -> Streets:
    """`form` is "osm" for XML and JSON, or "pbf"."""
    selection = Selection(name, area)
    if form == "pbf":
        from ssrp_core.io.maps.pbf import read_pbf  # slow to import

        read_pbf(data, selection)
    else:
        reader = TextReader()
        reader.read(data)
        reader.hand_to(selection)
    if area is not None and not selection.street_points:
        raise InputError(f"{name} has no streets near the students. Load a map of their area.")
    return streets_from_osm(selection.elements(), name)
