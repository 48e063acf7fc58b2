import math

import pytest

from ssrp_core import Settings, SettingsError
from ssrp_core.settings.on_streets import Driving
from ssrp_core.settings.whole import field_values


@pytest.mark.parametrize(
    "bad",
    [
        {"capacity": 0}, {"capacity": 7.5}, {"capacity": True}, {"capacity": None}, {"gamma": 2},
        {"beta": math.nan}, {"max_walk_m": "far"}, {"bus_cost": math.inf}, {"bell": "25:00"},
        {"preset": "other"},
    ],
)  # fmt: skip
def test_a_bad_value_is_refused_by_name(bad):
    with pytest.raises(SettingsError, match=next(iter(bad))):
        Settings(**bad)


def test_flags_take_a_persons_units_and_fields_their_own():
    values = field_values({"max-walk": 0.25, "max_ride": 30, "virtual_walk_m": 99, "beta": "inf"})
    assert values == {
        "max_walk_m": 402.336,
        "max_ride_s": 1800,
        "virtual_walk_m": 99,
        "beta": math.inf,
    }


def test_a_misspelt_setting_gets_a_suggestion():
    with pytest.raises(SettingsError, match="Did you mean capacity"):
        field_values({"capacty": 3})


def test_a_group_changes_with_its_own_settings_and_with_no_others():
    plain = Settings().only(Driving)
    assert Settings(capacity=5, max_walk_m=9).only(Driving) == plain
    assert Settings(traffic_factor=2).only(Driving) != plain
    assert Settings(preset="paper").only(Driving) != plain
