"""The safety review: what is allowed, yet worth a site visit, and what the map could not tell."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ssrp_core.model.findings import Finding, finding

if TYPE_CHECKING:  # slow to import, and a report needs only the order of the places
    from ssrp_core.check.inquiry import Inquiry

# Worst first. Each has a place, as `lat` and `lon`.
PLACES = (
    "turn_in_junction", "stop_on_hard_road", "walk_over_rails", "crossing", "reversing",
    "turn_to_start", "turn_to_leave", "unknown_sidewalk", "access_only",
)  # fmt: skip


def review_of(case: "Inquiry", found: Iterable[Finding]) -> tuple[Finding, ...]:
    """One finding for each place, with everyone whom it concerns."""
    merged: dict[object, Finding] = {}
    for item in (item for item in found if item.code in PLACES):
        figures = item.figures
        by_street = (
            item.code in ("unknown_sidewalk", "access_only", "crossing") and figures["street"]
        )
        near = (
            round(figures["lat"], 3 if by_street else 5),
            round(figures["lon"], 3 if by_street else 5),
        )
        key = (
            item.code,
            item.subject,
            figures["street"],
            None if by_street and item.code != "crossing" else near,
        )
        known = merged.setdefault(key, item)
        students = sorted({*known.figures["students"], *figures["students"]})
        merged[key] = replace(known, figures={**known.figures, "students": students})
    places = sorted(
        merged.values(), key=lambda f: (PLACES.index(f.code), -len(f.figures["students"]))
    )
    return *places, *_gaps(case)


def _gaps(case: "Inquiry") -> Iterator[Finding]:
    if (roads := case.safe_roads) is None:
        return
    road, public = (
        roads.facts.road,
        roads.drivable & ~roads.facts.service & ~roads.facts.road.motor_road,
    )
    length_m = case.streets.length_m * public
    no_sidewalk = np.maximum(road.sidewalk_left, road.sidewalk_right) < 0
    shares = (
        round(float(length_m[gap].sum() / max(1, length_m.sum())), 3)
        for gap in (~road.speed_known, no_sidewalk)
    )
    yield finding("map_gaps", no_speed=next(shares), no_sidewalk=next(shares))
    if str(case.streets.source) == "graphml":
        yield finding("graphml_map")
