"""What closing a stop, or swapping 3% of the students, does to the others: close, and afresh."""

import random
from collections.abc import Iterator
from dataclasses import replace
from statistics import fmean

from common import boston, data_parser, print_table

from ssrp_core import Plan, Roster, Settings, plan_school
from ssrp_core.model.roster import Student
from ssrp_core.settings.rules import Rule
from ssrp_core.streets.network import Streets
from ssrp_core.studies.continuity import disturbed
from ssrp_core.studies.keep_close import Keeper

SWAPPED = 0.03
Change = tuple[Roster, Settings, set[str]]  # with the students whom it is about


def close_a_stop(old: Plan, own: Roster, draw: random.Random) -> Change:
    stops = [stop for route in old.routes for stop in route.stops]
    closed = draw.choice([stop for stop in stops if not stop.door])
    lon, lat, step = closed.lon, closed.lat, 1e-5
    corners = (lon - step, lat - step), (lon + step, lat - step), (lon, lat + step)
    ring = ", ".join(f"{x} {y}" for x, y in (*corners, corners[0]))
    theirs = {key for s in stops if (s.lat, s.lon) == (lat, lon) for key in s.students}
    return own, replace(old.settings, rules=(Rule("no_stop", f"POLYGON (({ring}))"),)), theirs


def swap_students(old: Plan, own: Roster, others: list[Student], draw: random.Random) -> Change:
    """The newcomers are other schools' students, each living near one of this school's."""
    number = round(SWAPPED * len(own.students))
    leaving, joining = set(draw.sample(own.students, number)), list[Student]()
    for near in draw.sample(own.students, number):
        found = min(
            draw.sample(others, 500),
            key=lambda s: abs((s.lat or 0) - (near.lat or 0)) + abs((s.lon or 0) - (near.lon or 0)),
        )
        joining.append(replace(found, id=f"new-{len(joining)}", school=near.school))
    students = (*(s for s in own.students if s not in leaving), *joining)
    return replace(own, students=students), old.settings, {s.id for s in leaving}


def outcome(old: Plan, streets: Streets, change: Change) -> tuple[float, float, float, bool]:
    """The shares of others changed, close and afresh; the extra cost; and if a bus is named."""
    roster, settings, about = change
    keeper = Keeper(old, roster, streets, settings)
    plan = keeper.beside_fresh(keeper.plan(settings.change_cost))
    others = len(old.students) - len(about)
    close, fresh = (
        len(disturbed(old, p).stop_or_bus - about) / others for p in (plan, keeper.fresh)
    )
    named = any(found.code == "afresh" and found.figures["runs"] for found in plan.findings)
    return close, fresh, plan.cost.total / keeper.fresh.cost.total - 1, named


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--preset", default="paper")
    parser.add_argument("--schools", type=int, default=20)
    args = parser.parse_args()
    (roster, streets), draw = boston(args.data), random.Random(0)
    large = [school for school in roster.schools if len(roster.students_of(school)) >= 50]
    results: dict[str, list[tuple[float, float, float, bool]]] = {
        "A stop closed": [],
        "3% swapped": [],
    }
    same = []

    def rows() -> Iterator[list[object]]:
        for school in draw.sample(large, args.schools):
            own, others = (
                roster.of_school(school),
                [s for s in roster.students if s.school != school.name],
            )
            old = plan_school(own, streets, Settings(preset=args.preset))
            again = Keeper(old, own, streets, old.settings).plan(old.settings.change_cost)
            same.append(not any(disturbed(old, again)))
            changes = close_a_stop(old, own, draw), swap_students(old, own, others, draw)
            cells = []
            for kind, change in zip(results, changes, strict=True):
                results[kind].append(found := outcome(old, streets, change))
                cells.append(
                    f"{found[0]:.1%} / {found[1]:.0%} / {found[2]:+.2%}{' bus' * found[3]}"
                )
            yield [school.name, len(own.students), *cells]

    print_table(("school", "students", *results), rows())
    print_table(
        (
            "change",
            "others changed: mean",
            "worst",
            "afresh: mean",
            "over a fresh plan: worst",
            "a bus named",
        ),
        (
            [
                kind,
                f"{fmean(r[0] for r in found):.1%}",
                f"{max(r[0] for r in found):.1%}",
                f"{fmean(r[1] for r in found):.0%}",
                f"{max(r[2] for r in found if not r[3]):.2%}",
                sum(r[3] for r in found),
            ]
            for kind, found in results.items()
        ),
    )
    print(f"\nWith nothing changed, nothing changes at {sum(same)} of {len(same)}.")


if __name__ == "__main__":
    main()
