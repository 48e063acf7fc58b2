"""What the safety rules cost on four real maps, beside a release that did not have them.

Turn-rounds are sorted by the map's raw tags, with none of the planner's reading of them.
"""

import argparse
import json
import os
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import osmium
from common import print_table

from ssrp_core import Plan, read_plan
from ssrp_core.base.units import MILE_M
from ssrp_core.model.roster import LatLon

HERE = Path(__file__).resolve().parent
MAPS = "baltimore.osm.pbf", "harrisburg.osm.pbf", "krems.osm.gz", "monaco.osm.gz"
TURNING_PLACES = {"turning_circle", "turning_loop"}
MAIN_ROADS = {"motorway", "trunk", "primary", "secondary"}
TURNS = "turns at a circle", "on a main road", "elsewhere"


class Town(NamedTuple):
    """A map, and one school's roster on it."""

    name: str
    roads: Path
    roster: Path


def run(release: Path, *arguments: object) -> str:
    """What Python prints with the checkout at `release` as its SSRP."""
    done = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=release,
        env=os.environ | {"PYTHONPATH": str(release)},
        capture_output=True,
        text=True,
    )
    if done.returncode:
        sys.exit(f"{release} failed:\n{done.stderr}")
    return done.stdout


def solve(release: Path, town: Town, iterations: int, out: Path) -> Plan:
    command = "-c", "import sys; from ssrp_ui.launcher import main; sys.exit(main())", "solve"
    budget = "--iterations", iterations, "--workers", 1
    run(release, *command, town.roster, "--roads", town.roads, *budget, "--out", out)
    return read_plan(out)


def kinds_of_turn(roads: Path) -> dict[LatLon, str]:
    """What it is to turn round at each node of a turning place or a main road."""
    kinds = {}
    for item in osmium.FileProcessor(str(roads)).with_locations():
        highway = item.tags.get("highway", "")
        if item.is_node() and highway in TURNING_PLACES:
            kinds[_rounded(item.lat, item.lon)] = TURNS[0]
        elif item.is_way() and highway.removesuffix("_link") in MAIN_ROADS:
            placed = (node for node in item.nodes if node.location.valid())
            kinds |= {_rounded(node.lat, node.lon): TURNS[1] for node in placed}
    return kinds


def _rounded(lat: float, lon: float) -> LatLon:
    return round(lat, 6), round(lon, 6)


def figures(plan: Plan, kinds: dict[LatLon, str]) -> dict[str, float]:
    turns = Counter(
        kinds.get(_rounded(*route.path[point]), TURNS[2])
        for route in plan.routes
        for point, _ in route.turn_rounds
    )
    doors = [stop for route in plan.routes for stop in route.stops if stop.door]
    asked = {student.id for student in plan.students if student.door}
    return {
        "unserved": len(plan.by_mode("unserved")),
        "buses": len(plan.routes),
        "miles": plan.distance_m / MILE_M,
        "door pickups": len(doors),
        "not asked for": sum(asked.isdisjoint(stop.students) for stop in doors),
        "moved from the door": sum(found.code == "door_moved" for found in plan.findings),
        **{kind: turns[kind] for kind in TURNS},
    }


def print_costs(towns: list[Town], releases: dict[str, Path], iterations: int, out: Path) -> None:
    table: dict[str, list[dict[str, float]]] = {}
    for town in towns:
        kinds = kinds_of_turn(town.roads)
        table[town.name] = [
            figures(solve(release, town, iterations, out / f"{town.name}-{label}.json"), kinds)
            for label, release in releases.items()
        ]
    columns = list(table[towns[0].name][0])
    table["all"] = [
        {column: sum(row[column] for row in rows) for column in columns}
        for rows in zip(*table.values(), strict=True)
    ]
    print_table(
        ("map", *columns),
        (
            [name, *(" → ".join(f"{round(each[c], 1):g}" for each in pair) for c in columns)]
            for name, pair in table.items()
        ),
    )


def time_rows(towns: list[Town], releases: dict[str, Path], repeats: int) -> Iterator[list[str]]:
    """Medians, with the releases taking turns."""
    for town in towns:
        script = HERE / "first_plan.py", town.roster, town.roads
        runs = np.array(  # by repeat, release, time in the process, and step
            [[json.loads(run(each, *script)) for each in releases.values()] for _ in range(repeats)]
        )
        row = [town.name]
        for timed in (runs[:, :, 0], runs[:, :, 1]):
            row += ["{:.2f} → {:.2f}".format(*step) for step in np.median(timed, axis=0).T]
            before, now = timed.sum(axis=2).T
            row.append(f"{np.median(now / before):.2f}")
        yield row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the benchmark data: see docs/benchmarks.md")
    parser.add_argument("rosters", type=Path, help="a folder with baltimore.csv and the others")
    parser.add_argument("--before", type=Path, required=True, help="the earlier release's checkout")
    parser.add_argument("--plans", type=Path, help="a folder to keep the plans in")
    parser.add_argument("--iterations", type=int, default=2000, help="for each search")
    parser.add_argument("--repeats", type=int, default=5, help="of each timing")
    args = parser.parse_args()
    if not (args.before / "ssrp_core").is_dir():
        parser.error(f"{args.before} has no ssrp_core. Give the root of a checkout.")
    towns = [
        Town(name, args.data.resolve() / "roads" / file, args.rosters.resolve() / f"{name}.csv")
        for file in MAPS
        for name in file.split(".")[:1]
    ]
    releases = {"before": args.before.resolve(), "now": HERE.parent}
    with TemporaryDirectory() as folder:
        out = (args.plans or Path(folder)).resolve()
        out.mkdir(parents=True, exist_ok=True)
        print_costs(towns, releases, args.iterations, out)
    header = "map", "load, s", "first plan, s", "ratio", "load again, s", "plan again, s", "ratio"
    print_table(header, time_rows(towns, releases, args.repeats))


if __name__ == "__main__":
    main()
