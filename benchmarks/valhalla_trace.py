"""Have Valhalla's bus follow each route of some plans, and list where it cannot.

It uses nothing of SSRP, so it can run in an environment of its own, with Python 3.12 or later:
pip install pyvalhalla osmium shapely
"""

import argparse
import json
import math
import subprocess
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import osmium
import shapely
import valhalla
from valhalla.midgard.utils import decode_polyline

BUS = {"height": 3.3, "width": 2.44, "length": 12.2, "weight": 15.0}  # SSRP's default
ASTRAY_M = 15.0
DEGREE_M = 111_200.0


def router(roads: Path, folder: Path) -> Any:
    """Valhalla, with tiles built in `folder`."""
    pbf, settings = folder / "roads.osm.pbf", folder / "valhalla.json"
    with osmium.SimpleWriter(str(pbf)) as writer:
        osmium.apply(str(roads), writer)
    settings.write_text(json.dumps(valhalla.get_config(tile_extract="", tile_dir=folder)))
    builder = valhalla.PYVALHALLA_DIR / "bin/valhalla_build_tiles"
    subprocess.run([builder, "-c", settings, pbf], check=True, capture_output=True)
    return valhalla.Actor(settings)


def breaks(actor: Any, path: list[list[float]]) -> Iterator[str]:
    """Where the trace is cut, and where it leaves the route or leaves a part of it out."""
    request = {
        "shape": [{"lat": lat, "lon": lon} for lat, lon in path],
        "shape_match": "map_snap",
        "costing": "bus",
        "costing_options": {"bus": BUS},
    }
    try:
        answer = actor.trace_route(request)
    except RuntimeError as error:
        yield f"no trace: {error}"
        return
    trips = [answer["trip"], *(other["trip"] for other in answer.get("alternates", []))]
    lines = [
        [(lat, lon) for leg in trip["legs"] for lon, lat in decode_polyline(leg["shape"])]
        for trip in trips
    ]
    for line in lines[:-1]:
        yield "cut at {:.6f},{:.6f}".format(*line[-1])
    scale = DEGREE_M, DEGREE_M * math.cos(math.radians(path[0][0]))
    ours, theirs = (
        shapely.transform(shapely.MultiLineString(each), lambda lat_lon: lat_lon * scale)
        for each in ([path], lines)
    )
    for verb, one, other in (("leaves out", ours, theirs), ("adds", theirs, ours)):
        astray = shapely.line_merge(one.difference(other.buffer(ASTRAY_M)))
        for part in shapely.get_parts(astray):
            lat, lon = shapely.get_coordinates(part.interpolate(0.5, normalized=True))[0] / scale
            yield f"{verb} {part.length:.0f} m at {lat:.6f},{lon:.6f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("roads", type=Path, help="an OpenStreetMap file")
    parser.add_argument("plans", type=Path, nargs="+", help="plan files made on it")
    args = parser.parse_args()
    with TemporaryDirectory() as folder:
        actor = router(args.roads, Path(folder))
        for plan in args.plans:
            routes = json.loads(plan.read_text(encoding="utf-8"))["routes"]
            found = {route["name"]: list(breaks(actor, route["path"])) for route in routes}
            unbroken = sum(not each for each in found.values())
            print(f"{plan}: {unbroken} of {len(routes)} routes followed unbroken")
            for name, each in found.items():
                for place in each:
                    print(f"  {name}: {place}")


if __name__ == "__main__":
    main()
