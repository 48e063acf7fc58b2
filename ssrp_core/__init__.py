"""Plan school bus stops and routes. The names in `__all__` are public; all else is private."""

from ssrp_core.errors import InputError, SettingsError, SsrpError, VerificationError
from ssrp_core.inputs.roster import read_roster
from ssrp_core.model import Plan, Roster
from ssrp_core.plan_file import read_plan, write_plan
from ssrp_core.planner import plan_school
from ssrp_core.settings import Settings
from ssrp_core.streets.load import load_streets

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
