"""A district's rules about places."""

from dataclasses import dataclass
from typing import Any

from ssrp_core.errors import SettingsError

RULE_KINDS = {
    "no_walk": "Children may not walk or cross",
    "no_drive": "Buses may not drive",
    "no_stop": "Buses may not stop",
    "stop": "Approved stop",
    "crossing": "Approved crossing",
    "entrance": "School entrance for buses",
}
POINT_KINDS = "stop", "crossing", "entrance"


@dataclass(frozen=True)
class Rule:
    """`wkt` is a point, line or area, in longitude and latitude."""

    kind: str
    wkt: str
    name: str = ""

    def __post_init__(self) -> None:
        import shapely  # slow to import, and most settings have no rules

        if self.kind not in RULE_KINDS:
            raise SettingsError(f"the rule is {self.kind!r}. Use one of: {', '.join(RULE_KINDS)}")
        shape = shapely.from_wkt(self.wkt, on_invalid="ignore")
        if (
            shape is None
            or shape.is_empty
            or not shapely.box(-180, -90, 180, 90).covers(shape.envelope)
        ):
            raise SettingsError("the rule has no shape in longitude and latitude. Draw it again")
        if self.kind in POINT_KINDS and shape.geom_type != "Point":
            raise SettingsError(f"a rule of the kind {self.kind} must be a point. Draw it again")


def rules_from(value: Any) -> tuple[Rule, ...]:
    """From rules, or from the objects that a saved file holds."""
    try:
        return tuple(rule if isinstance(rule, Rule) else Rule(**rule) for rule in value)
    except TypeError as error:
        raise SettingsError("rules must be a list. Load them from a file with --rules.") from error
