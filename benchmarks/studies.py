"""The paper's sensitivity studies on its own schools, and the board's sweeps on the sample."""

import time
from pathlib import Path
from typing import Any

import numpy as np
from common import boston, data_parser, print_table
from matplotlib.figure import Figure

from ssrp_core import Settings, load_streets, read_roster
from ssrp_core.base.files import sample_file
from ssrp_core.report.figures import Rows
from ssrp_core.report.sweep_report import MEASURES, sweep_rows
from ssrp_core.routing.warm_up import warm_up_search
from ssrp_core.studies.ready_made import PAPER_STUDIES, board_studies
from ssrp_core.studies.sweep import Point, sweep

STUDIES = [
    ("Dever Elementary", "β from 1 to 4, and γ", ("buses", "cost", "trips", "seconds")),
    ("Bates ES", "β from 1 to 2, and γ", ("buses", "cost", "trips", "seconds")),
    ("Dever Elementary", "Alternate-mode cost", ("buses", "cost", "alternate", "seconds")),
    ("Bates ES", "Alternate-mode cost", ("buses", "cost", "alternate", "seconds")),
    ("Comm Acad Sci & Health", "Virtual walk", ("buses", "cost", "trips", "seconds")),
]


def draw(panel: Any, points: list[Point], rows: Rows, axes: int, measure: str) -> None:
    names = list(rows[0])[:axes]
    x, y = ([row[name] for row in rows] for name in (names[0], names[1] if axes == 2 else measure))
    if axes == 2:
        cells = np.reshape([row[measure] for row in rows], (len(set(x)), -1)).T
        norm = "log" if measure == "trips" else None
        panel.figure.colorbar(
            panel.pcolormesh(sorted(set(x)), sorted(set(y)), cells, cmap="cividis", norm=norm)
        )
        panel.set_ylabel(names[1])
    else:
        panel.plot(x, y, "o-")
    cut = [index for index, row in enumerate(rows) if row["trips_cut"]]
    panel.plot(np.take(x, cut), np.take(y, cut), "D", mfc="white", mec="black", ms=5)
    stopped = [index for index, point in enumerate(points) if point.plan.evidence.status == "limit"]
    panel.plot(np.take(x, stopped), np.take(y, stopped), "x", color="crimson", ms=4)
    panel.set(title=MEASURES[measure].replace("$", r"\$"), xlabel=names[0])


def main() -> None:
    parser = data_parser(__doc__)
    parser.add_argument("--figure", type=Path, default=Path("docs/images/studies.png"))
    args = parser.parse_args()
    figure, lines = Figure((13, 14), layout="constrained"), []
    for strip, (school, name, measures) in zip(
        figure.subfigures(len(STUDIES)), STUDIES, strict=True
    ):
        study, began = PAPER_STUDIES[name], time.perf_counter()
        *_, points = sweep(
            *boston(args.data), study.settings(Settings(preset="paper")), study.axes, school=school
        )
        rows = sweep_rows(study.axes, points)
        cut = sum(row["trips_cut"] for row in rows)
        lines.append([f"{school}: {name}", len(rows), cut, f"{time.perf_counter() - began:.0f}"])
        strip.suptitle(f"{school}: {name}", fontweight="bold")
        for panel, measure in zip(strip.subplots(1, 4), measures, strict=True):
            draw(panel, points, rows, len(study.axes), measure)
    figure.supxlabel("◇ the trip budget cut the list     × the cover stopped at a limit", size=11)
    figure.savefig(args.figure, dpi=80)

    roster, streets = (
        read_roster(sample_file("students.csv")),
        load_streets(sample_file("roads.graphml.gz")),
    )
    warm_up_search()
    for name, study in board_studies().items():
        began = time.perf_counter()
        *_, points = sweep(roster, streets, Settings(), study.axes, school=roster.schools[0].name)
        cut = sum(point.plan.evidence.trips_cut for point in points)
        lines.append(
            [f"Sample, for a board: {name}", len(points), cut, f"{time.perf_counter() - began:.0f}"]
        )
    print_table(("sweep", "points", "lists cut", "seconds"), lines)


if __name__ == "__main__":
    main()
