"""Read a district's rules from GeoJSON."""

import json
from typing import Any

import geopandas as gpd
import shapely

from ssrp_core.base.files import Source, read_source
from ssrp_core.base.limits import MOST_ROSTER_BYTES
from ssrp_core.errors import InputError, SettingsError
from ssrp_core.io.tables.text_files import decode
from ssrp_core.io.tables.words import words_of
from ssrp_core.settings.rules import Rule


def read_rules(source: Source) -> tuple[Rule, ...]:
    """One bad feature refuses the file: a plan must not pass over a safety rule."""
    file = read_source(source, most_bytes=MOST_ROSTER_BYTES)
    try:
        document = json.loads(decode(file.data)[0])
        features = [document] if document["type"] == "Feature" else list(document["features"])
        shapes = shapely.from_geojson(
            [json.dumps(f.get("geometry")) for f in features], on_invalid="ignore"
        )
        if crs := ((document.get("crs") or {}).get("properties") or {}).get("name"):
            shapes = gpd.GeoSeries(shapes, crs=crs).to_crs(4326)
        details = [{k.lower(): v for k, v in (f.get("properties") or {}).items()} for f in features]
    except (ValueError, LookupError, TypeError, AttributeError, RuntimeError) as error:
        raise InputError(
            f"{file.name} is not GeoJSON ({error}). Export the rules as GeoJSON."
        ) from error
    rules: list[Rule] = []
    for number, (shape, properties) in enumerate(zip(shapes, details, strict=True), start=1):
        try:
            rules += _rules_of(shape, properties, f"feature {number}")
        except SettingsError as error:
            raise InputError(f"{file.name}, feature {number}: {error}.") from error
    return tuple(rules)


def _rules_of(shape: Any, properties: dict[str, Any], place: str) -> list[Rule]:
    kind = words_of(str(properties.get("rule") or "")).replace(" ", "_")
    parts = [shapely.Point()] if shape is None else shapely.get_parts(shapely.force_2d(shape))
    return [Rule(kind, part.wkt, str(properties.get("name") or place)) for part in parts]
