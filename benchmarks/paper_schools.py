"""The paper's method on its ten Boston schools, with its β and γ, beside its own figures."""

import time
from pathlib import Path
from statistics import median

from common import boston, check_outside, data_parser, print_table, read_rows, with_peak_mb

from ssrp_core import Plan, Settings, plan_school


def solve(data: Path, row: dict[str, str], alternate: float | None) -> tuple[Plan, float]:
    settings = Settings(
        preset="paper",
        method="paper",
        beta=float(row["beta"] or "inf"),
        gamma=float(row["gamma"] or 0),
        alternate_cost_per_mile=alternate,
    )
    roster, streets = boston(data)
    began = time.perf_counter()
    return plan_school(roster, streets, settings, school=row["school"]), time.perf_counter() - began


def main() -> None:
    args = data_parser(__doc__).parse_args()
    rows, seconds, peaks = [], [], []
    for row in read_rows(args.data / "boston/published.csv"):
        (plan, took_s), peak_mb = with_peak_mb(solve, args.data, row, None)
        mixed, _ = solve(args.data, row, 2.0)
        check_outside(plan, args.checker)
        check_outside(mixed, args.checker)
        known = plan.evidence
        seconds.append(took_s)
        peaks.append(peak_mb)
        rows.append(
            [
                row["school"],
                f"{len(known.network.stops)} ({row['stops']})",
                f"{sum(known.trips_by_size):,}{' cut' * known.trips_cut} ({int(row['trips']):,})",
                f"{len(plan.routes)} ({row['buses']})",
                f"{plan.cost.total:.2f}",
                "unknown" if known.gap is None else f"{known.gap:.2%}",
                f"{took_s:.1f} ({int(row['seconds']):,})",
                f"{len(mixed.routes)} ({row['buses_with_alternate']})",
                f"{mixed.cost.total:.2f}",
            ]
        )
    header = "school", "stops", "trips", "buses", "$", "gap", "s", "buses, $2 mode", "$, $2 mode"
    print_table(header, rows)
    print(f"\nMedian {median(seconds):.1f} s, worst {max(seconds):.1f} s and {max(peaks):.0f} MB.")


if __name__ == "__main__":
    main()
