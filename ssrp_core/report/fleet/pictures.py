"""A fleet's charts for print. They are public."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ssrp_core.base.units import clock_face
from ssrp_core.model.fleet import Fleet
from ssrp_core.report.fleet.figures import buses_in_use
from ssrp_core.report.pictures import draw_spreads, saved, titled
from ssrp_core.report.style import BLUE, INK


def use_picture(fleet: Fleet, size_in: tuple[float, float]) -> bytes:
    """A PNG of buses in use by the clock, under the size of the fleet. It needs a bus."""
    figure, (times_s, counts) = Figure(size_in, layout="constrained"), buses_in_use(fleet)
    panel: Any = figure.subplots()
    hours = np.array(times_s or [0]) / 3600
    first, last = math.floor(hours[0]), math.floor(hours[-1]) + 1
    panel.fill_between(hours, counts or [0], step="post", color=BLUE, linewidth=0)
    panel.axhline(size := len(fleet.buses), color=INK, linestyle="--", linewidth=0.8)
    panel.text(last, size * 1.02, f"the fleet: {size:,}", ha="right", va="bottom", fontsize=8)
    ticks = np.arange(first, last + 0.1, 1 if last - first > 4 else 0.5)
    panel.set_xticks(ticks, [clock_face(hour * 3600) for hour in ticks])
    panel.set(xlim=(first, last), ylim=(0, 1.13 * size), ylabel="buses")
    panel.locator_params(axis="y", integer=True, nbins=6)
    titled(panel, "Buses in use, by the clock")
    return saved(figure, "png", 180)


def spread_picture(fleet: Fleet, size_in: tuple[float, float]) -> bytes:
    """A PNG of the walks and rides of all journeys by bus."""
    figure = Figure(size_in, layout="constrained")
    riders = [student for plan in fleet.plans for student in plan.by_mode("bus")]
    draw_spreads(figure.subplots(1, 2), riders, fleet.settings.units, "journeys")
    return saved(figure, "png", 180)
