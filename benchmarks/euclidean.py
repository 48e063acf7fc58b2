"""Schittekat et al.'s instance files, as the product's `Problem`."""

from pathlib import Path

import numpy as np

from ssrp_core.routing.problem import Problem, Reach, Solution, TravelTable


def read_instance(path: Path, *, shared_stops: bool) -> Problem:
    """Site 0 is the school, so stops keep the file's numbers."""
    numbers = np.array(path.read_text().split(), float)
    stops, students, _, capacity = numbers[:4].astype(int)
    sites, homes = np.split(numbers[5:].reshape(-1, 2), [stops + 1])
    apart = np.linalg.norm(sites[:, None] - sites, axis=2)
    rows = []
    for walks in np.linalg.norm(homes[:, None] - sites[1:], axis=2):
        order = np.argsort(walks, kind="stable")[: np.count_nonzero(walks <= numbers[4] + 1e-9)]
        rows.append((order + 1, walks[order]))
    return Problem(
        travel=TravelTable(apart, apart),
        school=0,
        depot=0,
        seats=np.ones(students, np.int64),
        reach=Reach.from_rows(rows),
        door=np.zeros(students, bool),
        virtual=Reach.from_rows([(order[:0], walks[:0]) for order, walks in rows]),
        alternate_price=np.full(students, np.inf),
        capacity=int(capacity),
        max_ride_s=1e9,
        shared_stops=shared_stops,
    )


def to_json(solution: Solution) -> dict[str, object]:
    return {
        "routes": [
            [{"stop": site, "students": [rider + 1 for rider in riders]} for site, riders in tour]
            for tour in solution
        ]
    }
