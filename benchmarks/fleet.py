"""All of Boston with `ssrp fleet`: time, the memory of every process, buses and the checks."""

import subprocess
import sys
import tempfile
from pathlib import Path

from common import data_parser, print_table, watched

from ssrp_core.io.fleet_file import read_fleet

HEADER = (
    "buses", "$ a day", "bound", "plain chaining", "separate", "unserved", "first fleet, s",
    "all, s", "peak GB",
)  # fmt: skip


def main() -> None:
    parser = data_parser(
        f"{__doc__} Further flags go to the command; --checker is a check_fleet.py."
    )
    args, flags = parser.parse_known_args()
    files = args.data / "boston/students.xlsx", "--roads", args.data / "boston/roads.graphml.gz"
    ssrp = "-m", "ssrp_ui.launcher"
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "fleet.json")
        took_s, first_s, peak_gb = watched([*ssrp, "fleet", *files, *flags, "--out", out], out)
        check = [args.checker, out] if args.checker else [*ssrp, "check", out, *files]
        subprocess.run([sys.executable, *check], check=True)
        fleet = read_fleet(out)
    unserved = {s.id for plan in fleet.plans for s in plan.by_mode("unserved")}
    baselines = (b and f"{b.buses}, ${b.cost:,.0f}" for b in (fleet.chained, fleet.separate))
    row = [
        len(fleet.buses),
        f"{fleet.cost.total:,.0f}",
        fleet.peak and fleet.peak.buses,
        *baselines,
    ]
    print_table(
        HEADER, [[*row, len(unserved), f"{first_s:.0f}", f"{took_s:.0f}", f"{peak_gb:.1f}"]]
    )


if __name__ == "__main__":
    main()
