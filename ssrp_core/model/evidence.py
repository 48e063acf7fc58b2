"""How a plan was made, and what is known about it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ssrp_core.base.units import count

_NOT_FROM_A_COVER = {
    "constructed": "The trip list could not be afforded, so routes came from a quick construction.",
    "given": "These routes were given, and only measured.",
    "updated": "These routes keep close to an earlier plan.",
    "edited": "These routes hold the planner's own changes or locks.",
    "shared": "These routes were shaped together with those of a fleet's other schools.",
    "mended": "These routes were mended from an earlier plan.",
}
_BOUND_BY = {
    "seats": "they would lack the seats",
    "wheelchairs": "they would lack the wheelchair places",
    "apart": "that many children live too far apart to share one",
    "time": "they could not call at every stop within the ride limit",
}


@dataclass(frozen=True, kw_only=True)
class Shareability:
    """The paper's stops and which pairs may share a bus. Long edge lists are thinned evenly."""

    stops: tuple[tuple[float, float, int], ...] = ()  # latitude, longitude, students
    doors: tuple[int, ...] = ()  # the stops that are at a home
    edge_count: int = 0
    kept_count: int = 0
    kept: tuple[tuple[int, int], ...] = ()
    pruned: tuple[tuple[int, int], ...] = ()


@dataclass(frozen=True, kw_only=True)
class SearchRecord:
    """The plan of the paper's stage, which the search set out to beat."""

    start_cost: float
    start_buses: int
    start_distance_m: float
    start_mean_walk_m: float
    start_routes: tuple[tuple[tuple[float, float], ...], ...]  # the stops of each, then the school
    iterations: int


@dataclass(frozen=True, kw_only=True)
class SafetyCost:
    """Who has a bus or a door pickup only for safety, and what skipping their stops would save."""

    bused: int = 0  # they live in the walk zone, but have no safe walk within it
    doors: int = 0  # a corner is in range, but not a safe one by a safe way
    distance_m: float = 0.0
    dollars: float = 0.0  # a day, with any bus that carries nobody else


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """How a plan was made, and what is known about how good it is."""

    # The first two are of the cover, over the listed trips.
    status: Literal[
        "optimal", "limit", "constructed", "given", "updated", "edited", "mended", "shared"
    ]
    gap: float | None = None
    beta: float | None = None  # as used; None if no edge was pruned
    gamma: float | None = None
    trips_cut: bool = False
    quick_trips: int = 0  # added to the list by a construction
    fewest_stops: bool = False
    seat_bound: int = 0
    bus_bound: int | None = None  # no plan with the stops on offer carries its riders on fewer
    bound_by: Literal["seats", "wheelchairs", "apart", "time"] | None = None
    cut_short: bool = False  # the time limit ended a step, so another run may differ
    trips_by_size: tuple[int, ...] = ()
    network: Shareability = Shareability()
    step_seconds: Mapping[str, float] = field(default_factory=dict, compare=False)
    search: SearchRecord | None = None
    safety: SafetyCost | None = None

    @property
    def solved(self) -> bool:
        """Whether the solver made every choice, so that no limit may be broken."""
        return self.status in ("optimal", "limit", "constructed", "mended", "shared")

    @property
    def listed_trips(self) -> int:
        """All that the cover could choose from."""
        return sum(self.trips_by_size) + self.quick_trips

    def verdict(self) -> str:
        """What is proved, in a sentence or two."""
        trips = count(self.listed_trips, "listed trip")
        if self.status in _NOT_FROM_A_COVER:
            return _NOT_FROM_A_COVER[self.status]
        if self.status == "optimal":
            text = f"The paper's method made the optimal choice among {trips}."
        else:
            gap = "an unknown gap" if self.gap is None else f"a gap of {self.gap:.2%}"
            text = f"The paper's method stopped at a limit, with {gap} over {trips}."
        return f"{text} The trip budget {'cut' if self.trips_cut else 'did not cut'} the list."

    def on_buses(self, buses: int) -> str:
        """What is proved about a plan with so many; empty if nothing is."""
        if self.bus_bound is None or self.bound_by is None or not buses:
            return ""
        if self.bus_bound < buses:
            return f"No plan has fewer than {count(self.bus_bound, 'bus', 'buses')}."
        return f"No plan has fewer buses for these riders: {_BOUND_BY[self.bound_by]}."

    def on_time_limit(self) -> str:
        """Empty unless it ended a step."""
        return "The time limit cut the work short, so another run may differ." * self.cut_short
