"""The sweeps that a board asks for, and the paper's sensitivity studies."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ssrp_core.base.units import MILE_M, UNITS
from ssrp_core.settings.whole import Settings
from ssrp_core.studies.sweep import Axes


@dataclass(frozen=True)
class Study:
    """The settings to vary, and those to hold at a value of the study's own."""

    axes: Axes
    fixed: Mapping[str, Any] = field(default_factory=dict)

    def settings(self, base: Settings) -> Settings:
        """The planner's, with the fixed ones put in."""
        return replace(base, **self.fixed)


def board_studies(units: str = "mi") -> dict[str, Study]:
    """By title, with round figures in the planner's units."""
    unit_m = UNITS[units].metres
    walks = (
        (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 1.0)
        if units == "mi"
        else (0.2, 0.4, 0.6, 0.8, 1.0, 1.2, 1.4, 1.6)
    )
    prices = (0.5, 1, 1.5, 2, 3, 4, 6, 10)
    return {
        "Walking distance": Study({"max_walk_m": [walk * unit_m for walk in walks]}),
        "Ride limit": Study({"max_ride_s": [60.0 * m for m in (20, 25, 30, 35, 40, 50, 60, 75)]}),
        "Seats on a bus": Study({"capacity": [24, 36, 48, 54, 60, 66, 72, 84]}),
        "Alternate-mode price": Study(
            {"alternate_cost_per_mile": [p * MILE_M / unit_m for p in prices]}
        ),
    }


_GAMMAS = [n / 10 for n in range(11)]
# These are about time too, and some of their trip lists would take long to cover.
_PAPER = {"method": "paper", "time_limit_s": 4.0}
_BUSES_ONLY = _PAPER | {"alternate_cost_per_mile": None}
PAPER_STUDIES = {
    "β from 1 to 4, and γ": Study(
        {"beta": [(10 + 3 * n) / 10 for n in range(11)], "gamma": _GAMMAS}, _BUSES_ONLY
    ),
    "β from 1 to 2, and γ": Study(
        {"beta": [(10 + n) / 10 for n in range(11)], "gamma": _GAMMAS}, _BUSES_ONLY
    ),
    "Alternate-mode cost": Study(
        {"alternate_cost_per_mile": [0.1, *(n / 2 for n in range(1, 11))]}, _PAPER
    ),
    "Virtual walk": Study(
        {"virtual_walk_m": [n / 10 * MILE_M for n in range(6)]},
        _BUSES_ONLY | {"beta": math.inf, "gamma": 0.0},
    ),
}
