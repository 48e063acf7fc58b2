"""All of Boston's schools with `ssrp district`: time, the memory of every process, and buses."""

import tempfile
from pathlib import Path

from common import check_outside, data_parser, watched

from ssrp_core import read_plan


def main() -> None:
    args = data_parser(__doc__).parse_args()
    files = args.data / "boston/students.xlsx", "--roads", args.data / "boston/roads.graphml.gz"
    with tempfile.TemporaryDirectory() as folder:
        command = "-m", "ssrp_ui.launcher", "district", *files, "--preset", "paper", "--out", folder
        took_s, _, peak_gb = watched(command)
        plans = list(map(read_plan, Path(folder).iterdir()))
    for plan in plans:
        check_outside(plan, args.checker)
    print(
        f"{len(plans)} schools in {took_s:.0f} s and {peak_gb:.1f} GB: "
        f"{sum(len(plan.routes) for plan in plans)} buses, beside a seat bound of "
        f"{sum(plan.evidence.seat_bound for plan in plans)}, with "
        f"{sum(len(plan.by_mode('unserved')) for plan in plans)} students unserved."
    )


if __name__ == "__main__":
    main()
