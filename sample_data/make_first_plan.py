"""Make the plan and the fleet that the dashboard opens with.

Run `python sample_data/make_first_plan.py`.
"""

import gzip
from pathlib import Path

from ssrp_core import Settings, load_streets, plan_school, read_roster
from ssrp_core.io.fleet_file import fleet_bytes
from ssrp_core.io.plan_file import plan_bytes
from ssrp_core.report.fleet.figures import fleet_summary
from ssrp_core.studies.fleet.planner import plan_fleet
from ssrp_core.studies.fleet.schools import Question

HERE = Path(__file__).parent

if __name__ == "__main__":
    roster, streets = read_roster(HERE / "students.csv"), load_streets(HERE / "roads.graphml.gz")
    plan = plan_school(roster, streets, school=roster.schools[0].name)
    (HERE / "first_plan.json.gz").write_bytes(gzip.compress(plan_bytes(plan), mtime=0))
    print(plan.summary())
    fleet = plan_fleet(Question(roster=roster, streets=streets, settings=Settings()))
    (HERE / "first_fleet.json.gz").write_bytes(gzip.compress(fleet_bytes(fleet), mtime=0))
    print(fleet_summary(fleet))
