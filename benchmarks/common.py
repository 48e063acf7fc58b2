"""What the benchmarks share: the Boston files, tables, and runs in a process of their own."""

import argparse
import csv
import json
import multiprocessing
import runpy
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import psutil

from ssrp_core import Plan, Roster, load_streets, read_roster
from ssrp_core.io.plan_file import plan_bytes
from ssrp_core.streets.network import Streets

Result = TypeVar("Result")


def data_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the benchmark data: see docs/benchmarks.md")
    parser.add_argument("--checker", type=Path, help="a check_plan.py to pass every plan to")
    return parser


@cache
def boston(data: Path) -> tuple[Roster, Streets]:
    return read_roster(data / "boston/students.xlsx"), load_streets(
        data / "boston/roads.graphml.gz"
    )


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def check_outside(plan: Plan, checker: Path | None) -> None:
    """End the benchmark if an independent checker finds a fault."""
    if checker is not None:
        document = json.loads(plan_bytes(plan))
        if faults := _checker(checker)(document, plan.settings.alternate_cost_per_mile)[0]:
            sys.exit(f"{plan.school.name}: {faults[:3]}")


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown, a row at a time."""
    print(f"\n| {' | '.join(header)} |\n|{' --- |' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def with_peak_mb(work: Callable[..., Result], *arguments: Any) -> tuple[Result, float]:
    """Run in a new process, and give that process's peak memory too."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result(), pool.submit(_peak_mb).result()


def watched(command: Sequence[object], watch: Path | None = None) -> tuple[float, float, float]:
    """Run Python. Gives its seconds, those until `watch` exists, and all its processes' peak GB."""
    began, first_s, peak = time.perf_counter(), 0.0, 0
    run = psutil.Popen([sys.executable, *map(str, command)], stdout=subprocess.DEVNULL)
    while run.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, sum(p.memory_info().rss for p in (run, *run.children(recursive=True))))
        if watch is not None and not first_s and watch.exists():
            first_s = time.perf_counter() - began
        time.sleep(0.2)
    if run.returncode:
        sys.exit(f"The command failed: {command}")
    return time.perf_counter() - began, first_s, peak / 2**30


def _peak_mb() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, ru_maxrss would include the parent's peak
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    import resource  # not on Windows, where the other helpers must still load

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


@cache
def _checker(path: Path) -> Any:
    return runpy.run_path(str(path))["check"]
