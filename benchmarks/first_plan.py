"""Print the CPU seconds to load a map, and then to make the first plan on it, as JSON.

It does so twice: the first time includes importing the map's reader, and the second does not.
`safety_cost.py` runs it under two releases in turn, so it uses only names that both have.
"""

import json
import os
import sys
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from ssrp_core import Plan, Roster, Settings, load_streets, plan_school, read_roster

planner = import_module(plan_school.__module__)


class Drafted(Exception):
    """Ends a solve at its first plan."""


def _stop(_: Plan) -> None:
    raise Drafted


def seconds(roster: Roster, roads: Path) -> tuple[float, float]:
    """To load a map that is not in the cache, and to plan."""
    with TemporaryDirectory() as empty, patch.dict(os.environ, SSRP_CACHE_DIR=empty):
        began = time.process_time()
        streets = load_streets(roads, around=roster)
        loaded = time.process_time()
    with suppress(Drafted):
        planner.Planner().plan(roster, streets, Settings(), on_draft=_stop)
    return loaded - began, time.process_time() - loaded


def main() -> None:
    planner.warm_up_planner()
    roster = read_roster(Path(sys.argv[1]))
    print(json.dumps([seconds(roster, Path(sys.argv[2])) for _ in range(2)]))


if __name__ == "__main__":
    main()
