"""Esri's JSON, as ArcGIS's Features To JSON and its feature services write it."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import geopandas as gpd
import shapely

from ssrp_core.base.limits import MOST_STUDENTS, too_many_students
from ssrp_core.errors import InputError
from ssrp_core.io.tables.geo_files import features_sheet
from ssrp_core.io.tables.projections import crs_named
from ssrp_core.io.tables.sheet import Sheet, cell_text

Json = dict[str, Any]
_EPOCH = datetime.datetime(1970, 1, 1)


def esri_layers(document: Json) -> Iterator[Json]:
    """Each set of Esri features in a document, with what its wrappers say of it."""
    layer = {**document, **(document.get("layerDefinition") or {})}
    layer |= document.get("featureSet") or document.get("featureCollection") or {}
    features = layer.get("features")
    if isinstance(features, list) and "FeatureCollection" not in str(layer.get("type")):
        marks = {
            key for f in features[:100] for key in (*(f or ()), *((f or {}).get("geometry") or ()))
        }
        if marks & {"attributes", "x", "rings", "paths", "points"}:
            yield layer
    shared = {key: layer[key] for key in ("spatialReference", "title") if key in layer}
    for inner in layer.get("layers") or layer.get("operationalLayers") or ():
        if isinstance(inner, dict):
            yield from esri_layers(shared | inner)


def read_esri_layers(name: str, layers: list[Json]) -> list[Sheet]:
    """A sheet for each layer. Fields go by their aliases, and coded values by their meanings."""
    sheets = []
    for number, layer in enumerate(layers, start=1):
        features = [feature or {} for feature in layer["features"]]
        if len(features) > MOST_STUDENTS:
            raise too_many_students(name)
        if layer.get("exceededTransferLimit"):
            raise InputError(
                f"{name} holds only the first {len(features):,} features: the server cut it "
                "short. Export the whole layer."
            )
        title = layer.get("name") or layer.get("title") or f"Layer {layer.get('id', number)}"
        records, shapes = _records(layer, features), _shapes(name, layer, features)
        sheets.append(features_sheet(name, str(title) * (len(layers) > 1), records, shapes))
    return sheets


def _records(layer: Json, features: list[Json]) -> list[dict[str, str]]:
    fields = {field.get("name"): field for field in layer.get("fields") or ()}
    rows = [feature.get("attributes") or {} for feature in features]
    aliases = {key: field.get("alias") for key, field in fields.items()}
    aliases |= layer.get("fieldAliases") or {}
    headers = {key: str(aliases.get(key) or key) for row in rows for key in row}
    times = Counter(headers.values())
    headers = {key: header if times[header] == 1 else key for key, header in headers.items()}
    meanings = {
        (key, cell_text(coded.get("code"))): cell_text(coded.get("name"))
        for key, field in fields.items()
        for coded in (field.get("domain") or {}).get("codedValues") or ()
    }

    def text(key: str, value: Any) -> str:
        if fields.get(key, {}).get("type") == "esriFieldTypeDate":
            with suppress(TypeError, ValueError, OverflowError):
                value = _EPOCH + datetime.timedelta(milliseconds=value)
        return meanings.get((key, cell_text(value)), cell_text(value))

    return [{headers[key]: text(key, value) for key, value in row.items()} for row in rows]


def _shapes(name: str, layer: Json, features: list[Json]) -> gpd.GeoSeries:
    """In degrees, if the file says what they are in. A geometry may name its own system."""
    geometries = [g if isinstance(g := f.get("geometry"), dict) else {} for f in features]
    shapes = gpd.GeoSeries([_shape(geometry) for geometry in geometries])
    rows_in = defaultdict(list)
    for row, geometry in enumerate(geometries):
        system = geometry.get("spatialReference") or layer.get("spatialReference") or {}
        keys = "latestWkid", "wkid", "wkt2", "wkt"
        rows_in[tuple(cell_text(system[key]) for key in keys if system.get(key))].append(row)
    for spellings, rows in rows_in.items():
        for spelling in spellings:
            with suppress(InputError):
                degrees = shapes[rows].set_crs(crs_named(spelling)).to_crs(4326)
                shapes[rows] = degrees.to_numpy()
                break
        else:
            if spellings:
                raise InputError(
                    f"{name} is in a projection that SSRP does not know ({spellings[0][:40]}). "
                    "Export it again in WGS 84."
                )
    return shapes


def _shape(geometry: Json) -> shapely.Geometry | None:
    """None if it is empty, which Esri writes as null or "NaN", or cannot be read."""
    with suppress(TypeError, ValueError, LookupError, shapely.errors.ShapelyError):
        if "rings" in geometry:
            return shapely.Polygon([point[:2] for point in geometry["rings"][0]])
        if "paths" in geometry:
            return shapely.LineString([point[:2] for point in geometry["paths"][0]])
        points = geometry.get("points") or [(geometry["x"], geometry["y"])]
        points = [(float(x), float(y)) for x, y, *_ in points]
        return shapely.Point(points[0]) if len(points) == 1 else shapely.MultiPoint(points)
    return None
