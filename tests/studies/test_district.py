import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from distributed import Client, LocalCluster

from ssrp_core import load_streets, read_plan, read_roster
from ssrp_core.studies.district import plan_district
from tests.town import at, faults, quick, scattered

SCHOOLS = ["Elm", "elm/..", "Oak", "Ash", "Fir", "Yew"]


@pytest.fixture
def district(town_files):
    rows = [
        f"{number}-{s.id},{s.lat},{s.lon},{name},{at(number, 0)[0]},{at(number, 0)[1]}"
        for number, name in enumerate(SCHOOLS)
        for s in scattered(number, 25)
    ]
    town_files[0].write_text(
        "\n".join(["id,lat,lon,school,school lat,school lon", *rows, "x,40,-75,Nowhere,,"])
    )
    return town_files


def assert_valid_plans(plans, district):
    roster, streets = read_roster(district[0]), load_streets(district[2])
    assert sorted(plan.school.name for plan in plans) == sorted(SCHOOLS)
    for plan in plans:
        students = roster.students_of(plan.school)
        assert not faults(plan, streets, students)


def test_a_killed_run_resumes_and_then_redoes_only_what_changed(ssrp, district):
    arguments = [
        "district",
        *map(str, district),
        "--iterations",
        "20000",
        "--workers",
        "1",
        "--out",
        "plans",
    ]
    run = subprocess.Popen(
        [sys.executable, "-m", "ssrp_ui.launcher", *arguments], stderr=subprocess.DEVNULL
    )
    while run.poll() is None and len(list(Path("plans").glob("*.json"))) < 2:
        time.sleep(0.01)
    workers = psutil.Process(run.pid).children()
    run.kill()
    run.wait()
    done = [read_plan(path) for path in Path("plans").glob("*.json")]
    assert 2 <= len(done) < len(SCHOOLS)
    assert all(
        left.status() == psutil.STATUS_ZOMBIE for left in psutil.wait_procs(workers, timeout=20)[1]
    )

    code, errors = ssrp(*arguments)
    assert (
        code == 0 and errors.count("(unchanged)") == len(done) and "Nowhere: not planned" in errors
    )
    assert_valid_plans([read_plan(path) for path in Path("plans").iterdir()], district)
    district[0].write_text(district[0].read_text().replace("\n2-1,", "\n2-new,"))
    assert ssrp(*arguments)[1].count("(unchanged)") == len(SCHOOLS) - 1


def test_a_worker_that_dies_takes_only_its_own_school(district):
    results = plan_district(
        read_roster(district[0]), load_streets(district[2]), quick(workers=1, iterations=20_000)
    )
    before = set(psutil.Process().children())
    next(results)
    (worker,) = (
        p
        for p in set(psutil.Process().children()) - before
        if "spawn_main" in " ".join(p.cmdline())
    )
    worker.kill()
    errors = [result.error for result in results if result.error and result.school != "Nowhere"]
    assert len(errors) == 1 and "ended" in errors[0]


def test_a_cluster_plans_the_same_schools_and_survives_the_loss_of_a_worker(district):
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(n_workers=2, **options) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        pids = list(client.run(lambda: psutil.Process().pid).values())
        settings = quick(iterations=20_000)
        results = plan_district(
            read_roster(district[0]),
            load_streets(district[2]),
            settings,
            scheduler=cluster.scheduler_address,
        )
        first = next(results)
        psutil.Process(pids[0]).kill()
        plans = [result.plan for result in (first, *results) if result.plan]
    assert_valid_plans(plans, district)
