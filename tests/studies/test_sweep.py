import csv
from itertools import pairwise
from pathlib import Path
from threading import Event

import pytest

from ssrp_core.errors import Cancelled
from ssrp_core.studies.sweep import sweep
from tests.town import GRID, quick, roster_of, scattered

LOOSER = {
    "max_walk_m": [0.0, 60.0, 120.0, 200.0, 400.0, 800.0],
    "max_ride_s": [200.0, 330.0, 400.0, 450.0, 500.0, 900.0],
    "capacity": [7, 8, 9, 10, 11, 12],
    "alternate_cost_per_mile": [None, 60.0, 30.0, 25.0, 20.0, 0.0],
}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", LOOSER)
def test_a_looser_limit_never_serves_fewer_nor_costs_more_even_with_a_feeble_search(name, seed):
    settings = quick(capacity=12, iterations=3, beta=0.3)
    *_, points = sweep(roster_of(scattered(seed, 40)), GRID, settings, {name: LOOSER[name]})
    assert [getattr(point.plan.settings, name) for point in points] == LOOSER[name]
    ranks = [(len(p.plan.by_mode("unserved")), round(p.plan.cost.total, 4)) for p in points]
    assert all(later <= earlier for earlier, later in pairwise(ranks))


def test_plans_are_carried_with_best_and_never_with_the_papers_method():
    roster, axes = roster_of(scattered(0, 40)), {"beta": [0.0, 9.0]}
    *_, best = sweep(roster, GRID, quick(capacity=12, iterations=0), axes)
    *_, paper = sweep(roster, GRID, quick(capacity=12, method="paper"), axes)
    assert best[0].carried and best[0].plan.cost.total == pytest.approx(best[1].plan.cost.total)
    assert not paper[0].carried and paper[0].plan.cost.total > paper[1].plan.cost.total


def test_a_sweep_can_be_cancelled():
    cancel = Event()
    with pytest.raises(Cancelled):
        for _ in sweep(
            roster_of(scattered(0, 20)), GRID, quick(), {"seed": range(50)}, cancel=cancel
        ):
            cancel.set()


def test_the_table_has_the_varied_settings_then_cost_and_buses(ssrp, town_files):
    vary = "--vary", "max-walk=0.1,0.25", "--vary", "beta=1,inf"
    assert ssrp("sweep", *town_files, *vary, "--method", "paper", "--out", "t.csv")[0] == 0
    header, *rows = csv.reader(Path("t.csv").read_text().splitlines())
    assert header[:4] == ["max-walk", "beta", "cost", "buses"]
    assert [(float(r[0]), float(r[1])) for r in rows] == [
        (w, b) for w in (0.1, 0.25) for b in (1, float("inf"))
    ]


@pytest.mark.parametrize("vary", ["speeed=1", "gamma=2", "gamma=", "gamma=low"])
def test_a_bad_axis_is_refused(ssrp, town_files, vary):
    code, errors = ssrp("sweep", *town_files, "--vary", vary, "--out", "t.csv")
    assert code == 2 and vary.partition("=")[0] in errors
