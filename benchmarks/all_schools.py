"""All of Boston's schools with `ssrp district`: time, the memory of every process, and buses."""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil
from common import check_outside, data_parser

from ssrp_core import read_plan


def main() -> None:
    args = data_parser(__doc__).parse_args()
    files = args.data / "boston/students.xlsx", "--roads", args.data / "boston/roads.graphml.gz"
    with tempfile.TemporaryDirectory() as folder:
        command = [
            sys.executable,
            "-m",
            "ssrp_ui.launcher",
            "district",
            *files,
            "--preset",
            "paper",
        ]
        began, peak = time.perf_counter(), 0
        run = psutil.Popen([*command, "--out", folder], stdout=subprocess.DEVNULL)
        while run.poll() is None:
            with suppress(psutil.Error):
                peak = max(
                    peak, sum(p.memory_info().rss for p in (run, *run.children(recursive=True)))
                )
            time.sleep(0.2)
        took_s, plans = time.perf_counter() - began, list(map(read_plan, Path(folder).iterdir()))
    for plan in plans:
        check_outside(plan, args.checker)
    print(
        f"{len(plans)} schools in {took_s:.0f} s and {peak / 2**30:.1f} GB: "
        f"{sum(len(plan.routes) for plan in plans)} buses, beside a seat bound of "
        f"{sum(plan.evidence.seat_bound for plan in plans)}, with "
        f"{sum(len(plan.by_mode('unserved')) for plan in plans)} students unserved."
    )


if __name__ == "__main__":
    main()
