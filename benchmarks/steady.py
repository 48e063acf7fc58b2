"""Whether the number of buses holds still: over five seeds, and against six times the budget."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from common import boston, data_parser, print_table, read_rows

from ssrp_core import Roster, Settings, load_streets, read_roster
from ssrp_core.base.files import sample_file
from ssrp_core.planning.ground import Ground
from ssrp_core.planning.planner import Planner
from ssrp_core.planning.pose import pose
from ssrp_core.routing.search.effort import default_iterations
from ssrp_core.streets.network import Streets

MAPS = "baltimore.osm.pbf", "harrisburg.osm.pbf", "krems.osm.gz", "monaco.osm.gz"
SEEDS, LONGER = 5, 6
Case = tuple[str, Roster, Streets, Settings]


def cases(data: Path, rosters: Path) -> Iterator[Case]:
    roster = read_roster(sample_file("students.csv"))
    streets = load_streets(sample_file("roads.graphml.gz"))
    yield from ((s.name, roster.of_school(s), streets, Settings()) for s in roster.schools)
    for file in MAPS:
        roster = read_roster(rosters / f"{(name := file.partition('.')[0])}.csv")
        yield name.title(), roster, load_streets(data / "roads" / file, around=roster), Settings()
    roster, streets = boston(data)
    for minutes in (60, 30):
        for row in read_rows(data / "boston/published.csv"):
            own = roster.of_school(roster.school(row["school"]))
            settings = Settings(preset="paper", max_ride_s=60.0 * minutes)
            yield f"{row['school']}, {minutes} min", own, streets, settings


def row_of(name: str, own: Roster, streets: Streets, settings: Settings) -> list[object]:
    planner = Planner()
    plans = [planner.plan(own, streets, replace(settings, seed=seed)) for seed in range(SEEDS)]
    buses, evidence = [len(plan.routes) for plan in plans], plans[0].evidence
    longer: object = "none can have fewer"
    if min(buses) > (evidence.bus_bound or 0):
        budget = LONGER * default_iterations(pose(Ground.of(own, streets, settings)).problem)
        longer = len(planner.plan(own, streets, replace(settings, iterations=budget)).routes)
    bound = f"{evidence.bus_bound} ({evidence.bound_by})"
    return [name, " ".join(map(str, buses)), bound, longer]


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("rosters", type=Path, help="as for safety_cost.py")
    args = parser.parse_args()
    header = "school", "buses by seed", "bound", "six times the budget"
    print_table(header, (row_of(*case) for case in cases(args.data, args.rosters)))


if __name__ == "__main__":
    main()
