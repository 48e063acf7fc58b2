"""A district's rules, on a map."""

from collections.abc import Sequence

import shapely

from ssrp_core.report import map_layers as layers
from ssrp_core.report.style import GREEN, INK, RED
from ssrp_core.settings.rules import RULE_KINDS, Rule

RULES = "Rules"
_COLOURS = {"no_walk": "#E69F00", "no_drive": RED, "no_stop": INK, "stop": GREEN}
_COLOURS |= {"crossing": "#0072B2", "entrance": "#7B61C4"}


def draw_rules(drawing: layers.Drawing, rules: Sequence[Rule]) -> None:
    """Each rule as a dot, a line or a shaded area, coloured by its kind."""
    for rule in rules:
        shape, colour = shapely.from_wkt(rule.wkt), _COLOURS[rule.kind]
        outline = shape.exterior if shape.geom_type == "Polygon" else shape
        points = [(lat, lon) for lon, lat in shapely.get_coordinates(outline).tolist()]
        tip = f"{RULE_KINDS[rule.kind]}: {rule.name}"
        if len(points) == 1:
            drawing.add(RULES, [layers.dot(points[0], colour, 7, tip)])
        else:
            filled = outline is not shape
            line = layers.lines([points], colour, 6, opacity=0.55, fill=filled, fillOpacity=0.2)
            drawing.add(RULES, [line | {"tip": tip, "className": "ssrp-rule"}])
    for kind in dict.fromkeys(rule.kind for rule in rules):
        drawing.key(RULES, RULE_KINDS[kind], layers.dot((0, 0), _COLOURS[kind], 6))
