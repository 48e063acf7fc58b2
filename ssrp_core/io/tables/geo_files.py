"""GeoJSON, GeoPackages and zipped shapefiles. A feature is a row, and the first is row 2."""

import json
import tempfile
import warnings
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path, PurePosixPath
from typing import Any

import geopandas as gpd
import numpy as np
import pyogrio
import shapely

from ssrp_core.base.limits import MOST_STUDENTS, check_extent, real_members, too_many_students
from ssrp_core.errors import InputError
from ssrp_core.io.tables.sheet import Sheet, cell_text
from ssrp_core.model.findings import finding

GEOMETRY_HEADERS = ["Geometry latitude", "Geometry longitude"]
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def read_geojson(name: str, document: dict[str, Any]) -> Sheet:
    """Parsed here and not by GDAL, which would follow a link in the file and retype its text."""
    features = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(features, list):
        raise InputError(
            f"{name} is JSON but holds no features. Export it as GeoJSON or Esri JSON."
        )
    records = [
        ({"Feature id": f["id"]} if "id" in f else {}) | (f.get("properties") or {})
        for f in (feature or {} for feature in features)
    ]
    shapes = shapely.from_geojson(
        [json.dumps((feature or {}).get("geometry")) for feature in features], on_invalid="ignore"
    )
    crs = ((document.get("crs") or {}).get("properties") or {}).get("name")
    return features_sheet(name, "", records, gpd.GeoSeries(shapes, crs=crs))


def features_sheet(
    file: str, name: str, records: Sequence[Mapping[str, object]], shapes: gpd.GeoSeries
) -> Sheet:
    """A column for each key that any record has, and two for where each shape is."""
    headers = list(dict.fromkeys(key for record in records for key in record))
    check_extent(file, len(records), len(headers))
    rows = [[cell_text(record.get(header)) for header in headers] for record in records]
    return _sheet(file, name, headers, rows, shapes)


def read_geopackage(name: str, data: bytes) -> list[Sheet]:
    """A sheet for each layer."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "layers.gpkg"
        path.write_bytes(data)
        return [_read_layer(name, path, layer) for layer, _ in pyogrio.list_layers(path)]


def read_shapefiles(name: str, archive: zipfile.ZipFile) -> list[Sheet]:
    """A sheet for each shapefile of the archive."""
    members = [PurePosixPath(member) for member in real_members(archive)]
    sheets = []
    for main in (member for member in members if member.suffix.lower() == ".shp"):
        with tempfile.TemporaryDirectory() as folder:
            for part in members:
                if (
                    part.with_suffix("") == main.with_suffix("")
                    and part.suffix.lower() in _SHAPEFILE_PARTS
                ):
                    (Path(folder) / f"layer{part.suffix.lower()}").write_bytes(
                        archive.read(str(part))
                    )
            for suffix in (".shx", ".dbf"):
                if not (Path(folder) / f"layer{suffix}").exists():
                    raise InputError(
                        f"{name} lacks {main.stem}{suffix}. Zip every part of the shapefile."
                    )
            sheets.append(_read_layer(name, Path(folder) / "layer.shp", None, main.stem))
    return sheets


def _read_layer(name: str, path: Path, layer: str | None, title: str = "") -> Sheet:
    with warnings.catch_warnings(action="ignore"):
        details = pyogrio.read_info(path, layer=layer, force_feature_count=True)
        if details["features"] > MOST_STUDENTS:
            raise too_many_students(name)
        check_extent(name, details["features"], len(details["fields"]))
        frame = gpd.read_file(path, layer=layer, on_invalid="ignore")
    headers = [header for header in frame.columns if header != "geometry"]
    cells = frame[headers].astype(object).where(frame[headers].notna(), None).to_numpy()
    rows = [list(map(cell_text, row)) for row in cells]
    return _sheet(name, layer or title, headers, rows, frame.get("geometry"))


def _sheet(file: str, name: str, headers: list[str], rows: list[list[str]], shapes: Any) -> Sheet:
    if shapes is not None:  # GEOS would put a point of NaNs at 0, 0
        shapes = shapes.where(np.isfinite(shapes.bounds).all(axis=1), None)
    if shapes is None or shapes.isna().all():
        return Sheet(file, name, [headers, *rows])
    notes = []
    if (shapes.dropna().geom_type != "Point").any():
        notes.append(finding("not_points"))
    points = shapes.representative_point()
    if points.crs is not None:
        points = points.to_crs(4326)
    places = np.round(np.column_stack([points.y, points.x]), 9).tolist()
    rows = [[*row, *map(cell_text, place)] for row, place in zip(rows, places, strict=True)]
    return Sheet(file, name, [[*headers, *GEOMETRY_HEADERS], *rows], tuple(notes))
