"""What to call a stop."""

import numpy as np
import shapely

from ssrp_core.streets.layout import Layout
from ssrp_core.streets.tags import CAR_MPH

_NEARBY_STREET_M = 250


def stop_name(layout: Layout, vertex: int) -> str:
    """Cross streets, the fastest first; or the street and the nearest other; or coordinates."""
    streets, touching = layout.streets, layout.segments_at(vertex)
    segments = sorted(touching, key=lambda s: -CAR_MPH.get(str(streets.road_class[s]), 0))
    here = list(dict.fromkeys(str(name) for name in streets.name[segments] if name))
    if len(here) >= 2:
        return " & ".join(here[:2])
    spot, frontages = shapely.Point(layout.xy[vertex]), streets.named_frontages
    found = frontages.tree.query(spot, predicate="dwithin", distance=_NEARBY_STREET_M)
    away_m = shapely.distance(frontages.tree.geometries[found], spot)
    for name in frontages.names[found[np.lexsort([found, away_m])]]:
        if name not in here:
            return f"{here[0] if here else 'Unnamed street'} near {name}"
    return "{}{:.5f}, {:.5f}".format(f"{here[0]} at " if here else "", *layout.point(vertex))
