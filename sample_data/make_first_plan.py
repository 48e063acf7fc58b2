"""Make the plan that the dashboard opens with: `python sample_data/make_first_plan.py`."""

import gzip
from pathlib import Path

from ssrp_core import load_streets, plan_school, read_roster
from ssrp_core.io.plan_file import plan_bytes

HERE = Path(__file__).parent

if __name__ == "__main__":
    roster, streets = read_roster(HERE / "students.csv"), load_streets(HERE / "roads.graphml.gz")
    plan = plan_school(roster, streets, school=roster.schools[0].name)
    (HERE / "first_plan.json.gz").write_bytes(gzip.compress(plan_bytes(plan), mtime=0))
    print(plan.summary())
