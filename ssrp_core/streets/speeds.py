"""How fast a bus drives on each segment."""

import re

import numpy as np

from ssrp_core.base.arrays import Floats
from ssrp_core.base.units import MPH_M_S
from ssrp_core.settings.on_streets import Driving
from ssrp_core.streets.roads import Roads, SafeRoads
from ssrp_core.streets.tags import CAR_MPH

PAPER_SPEED_M_S = 25 * MPH_M_S


def speeds_m_s(roads: Roads, settings: Driving) -> Floats:
    """A speed that is set for a road class holds for its ramps too, and only traffic slows it."""
    streets, posted_m_s, rough_m_s = roads.streets, roads.streets.posted_m_s, np.inf
    if isinstance(roads, SafeRoads):
        posted_m_s, rough_m_s = roads.facts.road.posted_m_s, roads.facts.road.surface_m_s
    if settings.speed_m_s is not None or not settings.realistic:
        speed = (settings.speed_m_s or PAPER_SPEED_M_S) / settings.traffic_factor
        return np.full(len(streets.tail), speed)
    classes, kind = np.unique(streets.road_class, return_inverse=True)
    usual = np.array([CAR_MPH.get(name, CAR_MPH["living_street"]) * MPH_M_S for name in classes])[
        kind
    ]
    car = np.minimum(np.where(np.isnan(posted_m_s), usual, posted_m_s), rough_m_s)
    speeds = np.minimum(car * settings.speed_factor, settings.top_speed_m_s)
    for name, mph in re.findall(r"(\w+)\s*=\s*([\d.]+)", settings.road_speeds or ""):
        speeds[np.isin(streets.road_class, (name, f"{name}_link"))] = float(mph) * MPH_M_S
    return np.asarray(speeds / settings.traffic_factor)
