"""Plan school bus stops and routes. The names in `__all__` are public; all else is private."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ssrp_core.errors import InputError, SettingsError, SsrpError, VerificationError
from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import Roster
from ssrp_core.settings.whole import Settings

if TYPE_CHECKING:
    from ssrp_core.io.maps.load import load_streets
    from ssrp_core.io.plan_file import read_plan, write_plan
    from ssrp_core.io.roster.reader import read_roster
    from ssrp_core.planning.planner import plan_school

__all__ = [
    "InputError",
    "Plan",
    "Roster",
    "Settings",
    "SettingsError",
    "SsrpError",
    "VerificationError",
    "load_streets",
    "plan_school",
    "read_plan",
    "read_roster",
    "write_plan",
]

# These take seconds to import, which the dashboard's server must not wait for.
_ON_FIRST_USE = {
    "load_streets": "io.maps.load",
    "plan_school": "planning.planner",
    "read_plan": "io.plan_file",
    "read_roster": "io.roster.reader",
    "write_plan": "io.plan_file",
}


def __getattr__(name: str) -> Any:
    if name not in _ON_FIRST_USE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_ON_FIRST_USE[name]}"), name)
