"""Boston's largest school: the whole `ssrp solve` command, then the export of everything."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import check_outside, data_parser

from ssrp_core import read_plan
from ssrp_core.routing.warm_up import warm_up_search

SCHOOL = "Boston Renaissance ES"


def seconds_of(*arguments: object) -> float:
    began = time.perf_counter()
    command = [sys.executable, "-m", "ssrp_ui.launcher", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - began


def main() -> None:
    args = data_parser(__doc__).parse_args()
    roads = "--roads", args.data / "boston/roads.graphml.gz"
    warm_up_search()
    with tempfile.TemporaryDirectory() as folder:
        file, options = Path(folder) / "plan.json", ("--preset", "paper", "--time-limit", 10)
        solve_s = seconds_of(
            "solve",
            args.data / "boston/students.xlsx",
            *roads,
            "--school",
            SCHOOL,
            *options,
            "--out",
            file,
        )
        export_s = seconds_of("export", file, *roads, "--out", Path(folder) / "all.zip")
        check_outside(plan := read_plan(file), args.checker)
    print(
        f"{len(plan.students)} students on {len(plan.routes)} buses: solve {solve_s:.1f} s, export "
        f"{export_s:.1f} s."
    )


if __name__ == "__main__":
    main()
