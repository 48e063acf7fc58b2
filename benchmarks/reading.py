"""Reading rosters: time and memory as they grow, and refusals under a cap on both (Linux)."""

import csv
import gzip
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import xlsxwriter
from common import data_parser, print_table, with_peak_mb

from ssrp_core import read_roster
from ssrp_core.base.files import sample_file
from ssrp_core.base.limits import MB, MOST_ROAD_BYTES, MOST_ROSTER_BYTES, MOST_UNPACKED_BYTES

CAP_BYTES, CAP_S = 1500 * MB, 20
HEADER = [
    "id",
    "name",
    "grade",
    "lat",
    "lon",
    "max walk (mi)",
    "school",
    "school lat",
    "school lon",
]


def timed_read(path: Path) -> float:
    began = time.perf_counter()
    read_roster(path)
    return time.perf_counter() - began


def write_roster(path: Path, size: int, spread: float = 0.1) -> Path:
    homes = (
        np.random.default_rng(0).uniform(-spread, spread, (size, 2)) + np.array([40, -75])
    ).round(6)
    rows: list[Sequence[object]] = [
        HEADER,
        *(
            [f"{n:06}", f"Simulated {n}", n % 12, *at, 0.4, "Elm", 40, -75]
            for n, at in enumerate(homes.tolist())
        ),
    ]
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    else:
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def past_each_limit(folder: Path) -> Iterator[tuple[str, list[object]]]:
    yield "100,001 students", [write_roster(folder / "many.csv", 100_001)]
    yield "1,000,000 students", [write_roster(folder / "many.csv", 1_000_000)]
    with xlsxwriter.Workbook(folder / "corner.xlsx") as book:
        book.add_worksheet().write("XFD1048576", 1)
    yield "a cell at XFD1048576", [folder / "corner.xlsx"]
    sample: list[object] = [sample_file("students.csv"), "--school", "Sample Elementary", "--roads"]
    for name, size, before in (
        ("roster", MOST_ROSTER_BYTES, []),
        ("road file", MOST_ROAD_BYTES, sample),
    ):
        with (folder / "large").open("wb") as file:
            file.truncate(size + 1)
        yield f"a {name} over {size // MB} MB", [*before, folder / "large"]
    with (
        zipfile.ZipFile(
            folder / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive,
        archive.open("xl/worksheets/sheet1.xml", "w") as member,
        gzip.open(folder / "bomb.gz", "wb", 1) as stream,
    ):
        for _ in range(2 * MOST_UNPACKED_BYTES // MB):
            member.write(b" " * MB)
            stream.write(b" " * MB)
    yield "a workbook that unpacks to 1 GB", [folder / "bomb.xlsx"]
    yield "a road file that unpacks to 1 GB", [*sample, folder / "bomb.gz"]
    yield "a download over 10,000 km²", [write_roster(folder / "wide.csv", 500, 0.6)]


def refusal(name: str, arguments: list[object], folder: Path) -> list[str]:
    began = time.perf_counter()
    command = [
        sys.executable,
        "-m",
        "ssrp_ui.launcher",
        "solve",
        *arguments,
        "--out",
        folder / "p.json",
    ]
    result = subprocess.run(
        list(map(str, command)),
        capture_output=True,
        text=True,
        timeout=CAP_S,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (CAP_BYTES, CAP_BYTES)),
    )
    if result.returncode != 2 or "limit" not in result.stderr:
        sys.exit(f"{name} was not refused: {result.stderr}")
    return [name, f"{time.perf_counter() - began:.1f}"]


def main() -> None:
    data = data_parser(__doc__).parse_args().data
    print(
        f"Boston's 22,420 rows: {with_peak_mb(timed_read, data / 'boston/students.xlsx')[0]:.2f} s."
    )
    with tempfile.TemporaryDirectory() as name:
        folder, rows = Path(name), []
        for size in (10_000, 25_000, 50_000, 100_000):
            runs = [
                with_peak_mb(timed_read, write_roster(folder / f"r.{kind}", size))
                for kind in ("csv", "xlsx")
            ]
            rows.append([f"{size:,}", *(f"{seconds:.2f} s, {mb:.0f} MB" for seconds, mb in runs)])
        print_table(("rows", "CSV", "XLSX"), rows)
        print_table(
            ("input", "refused in, s"), (refusal(*case, folder) for case in past_each_limit(folder))
        )


if __name__ == "__main__":
    main()
