"""Every group of settings in one flat object, as files, flags and programs give them."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from difflib import get_close_matches
from typing import Any

from ssrp_core.errors import SettingsError
from ssrp_core.settings.on_streets import Driving, Placing, Walking
from ssrp_core.settings.service import Day, Display, Sharing, Solving, Timing, Vehicles
from ssrp_core.settings.spec import Spec


@dataclass(frozen=True, kw_only=True)
class Settings(Display, Solving, Sharing, Day, Driving, Placing, Timing, Vehicles, Walking):
    """The assumptions and limits of a plan. Distances are in metres and times in seconds."""

    @property
    def by_grade(self) -> bool:
        """Whether any of them differs by grade."""
        limits = self.grade_walks, self.grade_fast_roads, self.grade_wide_roads
        return any(limits) or any(mode.grades for mode in self.modes)


SPECS: dict[str, Spec] = {
    f.name: f.metadata["spec"] for f in fields(Settings) if "spec" in f.metadata
}
_LISTS = {f.name: f.metadata["read"] for f in fields(Settings) if "read" in f.metadata}


def settings_to_json(settings: Settings) -> dict[str, Any]:
    """The settings by field name. JSON has no infinity, so that is the text "inf"."""
    return {name: "inf" if value == math.inf else value for name, value in asdict(settings).items()}


def field_values(given: Mapping[str, Any]) -> dict[str, Any]:
    """Values by field name, from field names in their own units or flags in a person's units."""
    flags = {spec.flag: name for name, spec in SPECS.items()}
    values: dict[str, Any] = {}
    for key, raw in given.items():
        if (listed := key.replace("-", "_")) in _LISTS and raw is not None:
            values[listed] = _LISTS[listed](raw)
            continue
        value = math.inf if raw == "inf" else raw
        name = key if key in SPECS else flags.get(key.lstrip("-").replace("_", "-"))
        if name is None:
            near = get_close_matches(key, [*flags, *SPECS, *_LISTS], n=1)
            remedy = f"Did you mean {near[0]}?" if near else "`ssrp solve --help` lists them."
            raise SettingsError(f"There is no setting called {key}. {remedy}")
        scale = 1 if key in SPECS else SPECS[name].scale()
        values[name] = None if value is None else SPECS[name].checked(value, key, scale)
    return values
