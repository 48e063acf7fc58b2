"""Any supported file as sheets of text. Its kind is read from its bytes, not from its name."""

import json
from dataclasses import replace

from ssrp_core.base.files import Source, read_source
from ssrp_core.base.limits import (
    MOST_ROSTER_BYTES,
    MOST_STUDENTS,
    open_zip,
    real_members,
    too_many_students,
)
from ssrp_core.errors import InputError
from ssrp_core.io.tables.esri_json import esri_layers, read_esri_layers
from ssrp_core.io.tables.geo_files import read_geojson, read_geopackage, read_shapefiles
from ssrp_core.io.tables.kml import is_kml, read_kml
from ssrp_core.io.tables.sheet import Sheet
from ssrp_core.io.tables.text_files import decode, read_delimited
from ssrp_core.io.tables.workbooks import read_workbook

FORMATS = "CSV, TSV, XLSX, XLS, ODS, GeoJSON, Esri JSON, KML, KMZ, GeoPackage or a zipped shapefile"


def read_sheets(source: Source) -> list[Sheet]:
    """Those that are not empty. Raises if there is none."""
    file = read_source(source, most_bytes=MOST_ROSTER_BYTES)
    try:
        sheets = [sheet for sheet in _by_kind(file.name, file.data) if any(map(any, sheet.rows))]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # the parsers raise many kinds, and all mean the same to a planner
        raise InputError(
            f"{file.name} cannot be read ({error}). If it has a password, remove it; otherwise "
            f"save it again as {FORMATS}."
        ) from error
    if not sheets:
        raise InputError(f"{file.name} is empty. Choose a file with a header and rows under it.")
    return sheets


def _by_kind(name: str, data: bytes) -> list[Sheet]:
    if data.startswith(b"PK"):
        archive = open_zip(name, data)
        if any(member.lower().endswith(".shp") for member in real_members(archive)):
            return read_shapefiles(name, archive)
        if kml := [member for member in real_members(archive) if member.lower().endswith(".kml")]:
            return read_kml(name, (decode(archive.read(member))[0] for member in kml))
        return read_workbook(name, data, archive)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        return read_workbook(name, data, None)
    if data.startswith(b"SQLite format 3"):
        return read_geopackage(name, data)
    if data.startswith(b"\x00\x00\x27\x0a"):
        raise InputError(f"{name} is one part of a shapefile. Zip it with its .shx, .dbf and .prj.")
    text, notes = decode(data)
    if text[:200].lstrip().startswith("<") and is_kml(text):
        return [replace(s, findings=(*notes, *s.findings)) for s in read_kml(name, [text])]
    if (
        data.startswith(b"%PDF")
        or text[:4096].count("\0") > 3
        or text[:200].lstrip().startswith("<")
    ):
        raise InputError(f"{name} is not a table that SSRP can read. Save it as {FORMATS}.")
    if text[:200].lstrip().startswith("{"):
        return _read_json(name, text)
    return [Sheet(name, "", read_delimited(name, text), notes)]


def _read_json(name: str, text: str) -> list[Sheet]:
    if max(text.count('"Feature"'), text.count('"attributes"')) > MOST_STUDENTS:
        raise too_many_students(name)
    document = json.loads(text)
    layers = list(esri_layers(document))
    return read_esri_layers(name, layers) if layers else [read_geojson(name, document)]
