"""The fewest buses that any fleet could have: those that are needed at one time."""

from typing import NamedTuple

from ssrp_core.scheduling.problem import District


class Bound(NamedTuple):
    """No two runs of these schools, in this half, can be on one bus."""

    buses: int
    half: int
    schools: tuple[int, ...]


def fleet_bound(district: District) -> Bound:
    """From one school, a bus needs the time between runs and a stop to reach another."""
    best, apart_s = Bound(0, 0, ()), district.between_s + district.dwell_stop_s
    for half in range(len(district.schools[0].halves)):
        parts = [(n, school.halves[half]) for n, school in enumerate(district.schools)]
        parts = [(number, part) for number, part in parts if part.fewest_runs]
        for early_s in sorted({part.early_s for _, part in parts}):
            inside = {
                n: p for n, p in parts if early_s <= p.early_s and p.late_s < early_s + apart_s
            }
            if (buses := sum(part.fewest_runs for part in inside.values())) > best.buses:
                best = Bound(buses, half, tuple(inside))
    return best
