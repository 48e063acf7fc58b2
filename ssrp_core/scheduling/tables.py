"""A district as flat arrays. Drives are kept school by school, never between all stops."""

from typing import NamedTuple

import numpy as np

from ssrp_core.base.arrays import Floats, Ints, offsets
from ssrp_core.base.jit import inline_kernel
from ssrp_core.scheduling.problem import District

NEVER = 1e7  # the cost and the seconds of a drive that cannot be made
COST, SECONDS = 0, 1
_SPARE_RUNS = 6


class Half(NamedTuple):
    """One half of the day. An origin is a school, then a yard, and last of all nowhere."""

    drives: Floats  # at `drive_row[site] + other site`; the seconds include the first one's dwell
    drive_row: Ints
    leads: Floats  # at `lead_row[site] + lead_column[its school, origin]`
    lead_row: Ints
    lead_column: Ints
    home_cost: Floats  # by school and origin
    gate: Ints  # by school: its own site
    early_s: Floats
    late_s: Floats
    place_start: Ints
    place_site: Ints
    run_start: Ints  # by school: the numbers that its runs may take
    school_of: Ints  # by run
    seats: Ints  # by bus
    chairs: Ints
    yard: Ints  # as an origin
    between_s: float
    max_ride_s: float
    dwell_stop_s: float
    first_stop_counts: bool


def half_of(district: District, index: int) -> Half:
    """Sites, places and runs are numbered school after school."""
    parts, vehicles = [school.halves[index] for school in district.schools], district.vehicles
    schools, yards = len(parts), len(parts[0].homes)
    sizes = np.array([len(part.drives) for part in parts])
    widths = np.array([part.leads.shape[1] + 2 for part in parts])
    first, drive_at, lead_at = offsets(sizes), offsets(sizes**2), offsets(sizes * widths)
    drives, leads = np.empty((drive_at[-1], 2), np.float32), np.zeros((lead_at[-1], 2), np.float32)
    column = np.empty((schools, schools + yards + 1), np.int16)
    home_cost = np.zeros(column.shape, np.float32)
    for school, (part, size, width) in enumerate(zip(parts, sizes, widths, strict=True)):
        own = drives[drive_at[school] : drive_at[school + 1]].reshape(size, size, 2)
        np.minimum(part.drives, NEVER, out=own)
        own[..., SECONDS] += np.float32(district.dwell_stop_s) * ~np.eye(size, dtype=bool)
        own = leads[lead_at[school] : lead_at[school + 1]].reshape(size, width, 2)
        own[:, :-2], own[:, -2] = np.minimum(part.leads, NEVER), NEVER
        column[school] = width - 2
        column[school, [*part.origins, *range(schools, schools + yards)]] = np.arange(width - 2)
        column[school, -1] = width - 1
        home_cost[school, schools:-1] = np.minimum(part.homes[:, COST], NEVER)
    of_site = np.repeat(np.arange(schools), sizes)
    within = np.arange(first[-1]) - first[of_site]
    places = [(first[s], sites) for s, part in enumerate(parts) for sites in part.place_sites]
    runs = [2 * max(len(part.runs), part.fewest_runs) + _SPARE_RUNS for part in parts]
    return Half(
        drives=drives,
        drive_row=drive_at[of_site] + within * sizes[of_site] - first[of_site],
        leads=leads,
        lead_row=lead_at[of_site] + within * widths[of_site],
        lead_column=column,
        home_cost=home_cost,
        gate=first[1:] - 1,
        early_s=np.array([part.early_s for part in parts], float),
        late_s=np.array([part.late_s for part in parts], float),
        place_start=offsets([len(sites) for _, sites in places]),
        place_site=np.array([at + site for at, sites in places for site in sites], np.int64),
        run_start=offsets(runs),
        school_of=np.repeat(np.arange(schools), runs),
        seats=vehicles.seats.astype(np.int64),
        chairs=vehicles.chairs.astype(np.int64),
        yard=schools + np.where(vehicles.yard < 0, yards, vehicles.yard).astype(np.int64),
        between_s=float(district.between_s),
        max_ride_s=float(district.max_ride_s),
        dwell_stop_s=float(district.dwell_stop_s),
        first_stop_counts=bool(district.first_stop_counts),
    )


@inline_kernel
def drive(half: Half, site: int, onward: int) -> tuple[float, float]:
    """The cost and the seconds from one of a school's sites to another."""
    cell = np.uint64(half.drive_row[np.uint64(site)] + onward)
    return np.float64(half.drives[cell, COST]), np.float64(half.drives[cell, SECONDS])


@inline_kernel
def lead(half: Half, origin: int, school: int, site: int) -> tuple[float, float]:
    """The cost and the seconds of the empty drive to one of a school's sites."""
    cell = np.uint64(half.lead_row[site] + half.lead_column[school, origin])
    return np.float64(half.leads[cell, COST]), np.float64(half.leads[cell, SECONDS])
