"""The changes that every move is made of. Each keeps a run's totals true, but not its times."""

from ssrp_core.base.jit import inline_kernel, inner_kernel
from ssrp_core.routing.search.state import OFF
from ssrp_core.scheduling.days import RUNS, Changed, Days, mark, touch
from ssrp_core.scheduling.stops import Stops
from ssrp_core.scheduling.tables import Half, drive


@inline_kernel
def join(days: Days, bus: int, before: int, after: int) -> None:
    """Make one run follow another in a bus's day. Either may be OFF."""
    if before == OFF:
        days.first[bus] = after
    else:
        days.after[before] = after
    if after != OFF:
        days.before[after] = before


@inline_kernel
def free_run(half: Half, days: Days, school: int) -> int:
    """A number that none of a school's runs has, or OFF."""
    for run in range(half.run_start[school], half.run_start[school + 1]):
        if days.length[run] == 0:
            return run
    return OFF


@inner_kernel
def open_run(half: Half, days: Days, changed: Changed, run: int, bus: int, before: int) -> None:
    """Put an empty run into a bus's day. It must be given a stop at once."""
    touch(days, changed, bus)
    mark(changed, RUNS, run)
    after = days.first[bus] if before == OFF else days.after[before]
    join(days, bus, before, run)
    join(days, bus, run, after)
    days.bus[run], days.sites[run, 0] = bus, half.gate[half.school_of[run]]
    days.cost[run] = days.ride_s[run] = 0.0


@inline_kernel
def detour(
    half: Half, days: Days, run: int, position: int, site: int, onward: int
) -> tuple[float, float]:
    """The cost and seconds of calling at a site on the way to `onward`, at this position."""
    cost, seconds = drive(half, site, onward)
    if position > 0:
        there_cost, there_s = drive(half, days.sites[run, position - 1], site)
        past_cost, past_s = drive(half, days.sites[run, position - 1], onward)
        cost, seconds = cost + there_cost - past_cost, seconds + there_s - past_s
    return cost, seconds


@inner_kernel
def insert(
    half: Half,
    stops: Stops,
    days: Days,
    changed: Changed,
    stop: int,
    run: int,
    position: int,
    site: int,
) -> None:
    """The stop must be on no run. Limits are the caller's to check."""
    touch(days, changed, days.bus[run])
    cost, seconds = detour(half, days, run, position, site, days.sites[run, position])
    for later in range(days.length[run], position - 1, -1):
        days.stops[run, later + 1] = days.stops[run, later]
        days.sites[run, later + 1] = days.sites[run, later]
    days.stops[run, position], days.sites[run, position], days.run_of[stop] = stop, site, run
    days.length[run] += 1
    days.load[run] += stops.seats[stop]
    days.chairs[run] += stops.chairs[stop]
    days.cost[run] += cost
    days.ride_s[run] += seconds + stops.boarding_s[stop]


@inner_kernel
def remove(half: Half, stops: Stops, days: Days, changed: Changed, run: int, position: int) -> None:
    """A run that loses its last stop leaves its bus."""
    touch(days, changed, days.bus[run])
    stop, site = days.stops[run, position], days.sites[run, position]
    cost, seconds = detour(half, days, run, position, site, days.sites[run, position + 1])
    for later in range(position, days.length[run]):
        days.stops[run, later] = days.stops[run, later + 1]
        days.sites[run, later] = days.sites[run, later + 1]
    days.run_of[stop] = OFF
    days.length[run] -= 1
    days.load[run] -= stops.seats[stop]
    days.chairs[run] -= stops.chairs[stop]
    days.cost[run] -= cost
    days.ride_s[run] -= seconds + stops.boarding_s[stop]
    if days.length[run] == 0:
        join(days, days.bus[run], days.before[run], days.after[run])
        days.bus[run] = OFF
